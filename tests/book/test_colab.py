"""The copies for Colab, run by IPython in a Python that has the libraries and no tslab."""

import csv
import os
import subprocess
import sysconfig
import venv
from pathlib import Path

import nbformat
import pytest

from tests.browser.static_site import served
from tslab.base.errors import CommandError
from tslab.book import colab
from tslab.cli import main

ROOT = Path(__file__).parents[2]
COURSE = ROOT / "course"
PS02, SOLUTIONS = "assignments/ps02/ps02.ipynb", "assignments/ps02/ps02-solutions.json"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("host") / "course"
    with served(folder) as server:
        colab.build(COURSE, folder / "colab", server.url, {SOLUTIONS: b"for ps02"})
        server.copy = lambda name: nbformat.read(folder / "colab" / name, 4)
        yield server


def test_the_first_cell_adds_tslab_and_nothing_else(site, tmp_path):
    venv.create(tmp_path / "venv")
    base = dict.fromkeys(["base", "platbase"], str(tmp_path / "venv"))
    packages, programs = (Path(sysconfig.get_path(n, "venv", base)) for n in ("purelib", "scripts"))
    libraries = tmp_path / "libraries"
    libraries.mkdir()
    for path in Path(sysconfig.get_path("purelib")).iterdir():
        if "tslab" not in path.name:
            (libraries / path.name).symlink_to(path)
    (packages / "libraries.pth").write_text(str(libraries), "utf-8")
    before = sorted(libraries.iterdir())
    (tmp_path / "example_series.csv").write_text("mine")
    firsts = [site.copy(name).cells[0].source for name in (PS02, "lessons/your_own_series.ipynb")]
    cells = [*firsts, "import tslab; print(tslab.__file__, len(tslab.load('air_passengers')))"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbformat.write(notebook, tmp_path / "copy.ipynb")

    done = subprocess.run(
        [programs / "python", "-m", "IPython", "-c", "%run copy.ipynb"],
        cwd=tmp_path,
        env=os.environ | {"PIP_NO_INDEX": "1", "IPYTHONDIR": str(tmp_path / "ipython")},
        capture_output=True,
        text=True,
    )
    assert f"{packages / 'tslab' / '__init__.py'} 144" in done.stdout, done
    assert {path.name.split("-")[0] for path in packages.iterdir()} == {"libraries.pth", "tslab"}
    assert sorted(libraries.iterdir()) == before
    assert (tmp_path / "ps02-solutions.json").read_text("utf-8") == "for ps02"
    assert "example_series.csv" in firsts[1]
    assert (tmp_path / "example_series.csv").read_text("utf-8") == "mine"


def test_every_notebook_has_a_copy_with_the_same_code(site):
    for path in COURSE.rglob("[!.]*/*.ipynb"):
        copy, original = site.copy(path.relative_to(COURSE)), nbformat.read(path, 4)
        nbformat.validate(copy)
        assert "--no-deps" in copy.cells[0].source
        for new, old in zip(copy.cells[1:], original.cells, strict=True):
            assert new.id == old.id and (new.cell_type != "code" or new.source == old.source)


def test_a_lesson_links_to_the_pages_of_the_site(site):
    prose = "".join(cell.source for cell in site.copy("lessons/02_stationarity.ipynb").cells)
    assert f"]({site.url}assignments/ps02/ps02.html)" in prose
    assert ".ipynb)" not in prose


def test_a_copy_is_graded_like_the_original(site, tmp_path, capsys):
    notebook = site.copy(PS02)
    [answer] = [cell for cell in notebook.cells if cell.id == "walk_correlation"]
    answer.source = "def walk_correlation(s, t): return min(s, t) / np.sqrt(s * t)"
    nbformat.write(notebook, path := tmp_path / "ps02.ipynb")
    course = ["--class", str(tmp_path / "class"), "--source", str(ROOT / "source_notebooks")]
    site.sent.clear()
    assert main(["grade", "ps02", str(path), "--student", "ann", *course]) == 0
    capsys.readouterr()
    assert main(["export", *course]) == 0
    [row] = csv.DictReader(capsys.readouterr().out.splitlines())
    assert float(row["score"]) == 2 and site.sent == []


@pytest.mark.parametrize(
    "address", ["", "example.org/ts", "https://example.org/a b", "http://a/$b"]
)
def test_what_is_not_a_plain_address_is_refused(address, tmp_path):
    with pytest.raises(CommandError, match="not the address of a site"):
        colab.build(COURSE, tmp_path, address, {})
    assert list(tmp_path.iterdir()) == []
