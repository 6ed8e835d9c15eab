"""The lists of dependencies are complete and agree, and imports point down the layers."""

import ast
import json
import sys
import tomllib
from functools import cache
from graphlib import TopologicalSorter
from importlib.metadata import distributions, packages_distributions
from importlib.util import resolve_name
from pathlib import Path

import pytest
import yaml
from IPython.core.inputtransformer2 import TransformerManager
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from tslab.base.files import visible_files

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
OWNERS = packages_distributions()
LAYERS = [
    *("cli", "book", "hub", "classroom", "check", "practising", "workspace", "exams", "questions"),
    *("plots", "models", "stats", "data", "base"),
]
UNKNOWN_TO = {
    "check": {"nbgrader"},
    "models": {"matplotlib", "nbgrader"},
    "stats": {"matplotlib", "nbgrader"},
}


def test_the_conda_environment_asks_for_the_same_packages():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    python = "python" + PROJECT["requires-python"]
    from_conda = [text for text in PROJECT["dependencies"] if not text.startswith("nbgrader")]
    wanted = [text.replace("arch>", "arch-py>") for text in from_conda]
    assert listed == [python, *wanted, "pip", {"pip": ["--editable ."]}]


def pinned(file):
    lines = (ROOT / file).read_text("utf-8").splitlines()
    return dict(line.split("==") for line in lines if not line.startswith("#"))


def test_every_dependency_is_pinned_to_a_version_that_it_allows():
    pins = pinned("constraints.txt")
    extras = [text for extra in PROJECT["optional-dependencies"].values() for text in extra]
    for requirement in map(Requirement, PROJECT["dependencies"] + extras):
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier


def test_every_pin_allows_the_oldest_python():
    """Debian 12 has Python 3.11.2, and some packages ask for a later 3.11."""
    pins = pinned("constraints.txt")
    for package in distributions():
        if pins.get(canonicalize_name(package.name)) == package.version:
            allowed = SpecifierSet(package.metadata.get("Requires-Python", ""))
            assert "3.11.2" in allowed, package.name


def test_the_declared_bounds_allow_what_colab_has():
    declared = {r.name: r.specifier for r in map(Requirement, PROJECT["dependencies"])}
    for name, version in pinned(".ci/colab.txt").items():
        assert version in declared[name], name


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def imports_in(code, package=None):
    """The full name of everything that is imported, inside functions too."""
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@cache
def imports(path):
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".ipynb":
        cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
        text = "\n".join(TransformerManager().transform_cell("".join(c["source"])) for c in cells)
    return set(imports_in(text, ".".join(path.parent.relative_to(ROOT).parts)))


def code_in(*folders):
    paths = [path for folder in folders for path in visible_files(ROOT / folder).values()]
    return [path for path in paths if path.suffix in (".py", ".pyi", ".ipynb")]


def test_relative_imports_are_seen():
    code = "from . import a\nfrom ... import cli\ndef f(): from ...plots.style import b"
    seen = set(imports_in(code, "tslab.models.sarima"))
    assert seen == {"tslab.models.sarima.a", "tslab.cli", "tslab.plots.style.b"}


def test_every_package_has_a_layer():
    assert {path.parent.name for path in ROOT.glob("tslab/*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down_the_layers(layer):
    above = {f"tslab.{name}" for name in LAYERS[: LAYERS.index(layer)]}
    banned = tuple(f"{name}." for name in above | UNKNOWN_TO.get(layer, set()))
    files = code_in(f"tslab/{layer}")
    assert files
    assert [(p.name, m) for p in files for m in imports(p) if f"{m}.".startswith(banned)] == []


def test_no_modules_import_each_other():
    paths = {module_name(path): path for path in code_in("tslab") if path.suffix == ".py"}
    needs = {
        module: {name if name in paths else name.rpartition(".")[0] for name in imports(path)}
        for module, path in paths.items()
    }
    assert "tslab.models.simulation" in needs["tslab.models.arma"]
    TopologicalSorter(needs).prepare()  # raises an error that names the cycle


def leans_on_the_locale(call):
    """Whether a call reads or writes a file's text without naming an encoding."""
    if any(keyword.arg == "encoding" for keyword in call.keywords):
        return False
    if getattr(call.func, "id", "") == "open":
        return not any("b" in ast.unparse(mode) for mode in call.args[1:2])
    return {"read_text": 0, "write_text": 1}.get(getattr(call.func, "attr", "")) == len(call.args)


def test_no_file_is_read_or_written_in_the_locales_encoding():
    def found(code):
        calls = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Call)]
        return [ast.unparse(call) for call in calls if leans_on_the_locale(call)]

    assert len(found("p.read_text(), p.write_text(t), open(p, 'w'), open(p, 'rb')")) == 3
    sources = [path for path in code_in("tslab", "source_notebooks") if path.suffix == ".py"]
    assert [call for path in sources for call in found(path.read_bytes())] == []


def undeclared(paths, *extras):
    listed = [text for extra in extras for text in PROJECT["optional-dependencies"][extra]]
    declared = {canonicalize_name(Requirement(r).name) for r in PROJECT["dependencies"] + listed}
    known = {"tslab", "tests", *sys.stdlib_module_names}
    known |= {m for m, owners in OWNERS.items() if declared & set(map(canonicalize_name, owners))}
    known |= {name.replace("-", "_") for name in declared}  # an extra may not be installed
    return {name.partition(".")[0] for path in paths for name in imports(path)} - known


def test_whatever_is_imported_is_declared():
    book, hub = code_in("tslab/book"), code_in("tslab/hub")
    rest = set(code_in("tslab", "course", "source_notebooks")) - {*book, *hub}
    assert undeclared(hub, "hub") == set()
    assert undeclared(rest) == {"distributed"}  # the extra `cluster`
    assert undeclared(book, "book") == {"js", "pyodide", "pyodide_js"}  # a browser has these
    tests = [*code_in("tests"), ROOT / "conftest.py"]
    assert undeclared(tests, *PROJECT["optional-dependencies"]) == set()
