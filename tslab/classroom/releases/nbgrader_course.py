"""Read a master that was written for plain nbgrader as if it had been written for tslab.

The instructor's files stay as they are. What their course's settings ask for is put into the
notebook as it is read, so that nothing else has to know of those settings.
"""

import copy
import json
import logging
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from jupyter_core.paths import jupyter_config_path
from traitlets.config import Config, PyFileConfigLoader

from tslab.base.cells import Cell, NotANotebook, as_dict, read_notebook
from tslab.base.errors import CommandError

CONFIG_FILE = "nbgrader_config.py"
COPY_FILE = ".tslab-copy"  # lies beside a class's copy of a master, to which no setting applies
_SETS_SOMETHING = re.compile(r"(?m)^[^#\n]*(\bClear[A-Z]|HeaderFooter|\.ignore\b|\.timeout\b)")
_SETS_COURSE_ID = re.compile(r"""(?m)^[^#\n]*\.course_id *= *["']([A-Za-z0-9_-]+)["']""")
_MOVES_A_STORE = re.compile(
    r"""(?mx) ^[^\#\n]*\. (?: db_url \ *=(?!.*sqlite:///(\./)?gradebook\.db)
    | (source|submitted|autograded)_directory \ *=(?!\ *["']\2["']) ).*"""
)
_DELIMITERS = {
    "SOLUTION": ("ClearSolutions", "solution"),
    "HIDDEN TESTS": ("ClearHiddenTests", "test"),
    "MARK SCHEME": ("ClearMarkScheme", "mark_scheme"),
}
_SCHEMA = 3


def is_nbgraders(source: Path) -> bool:
    """Whether a folder of masters is part of an nbgrader course."""
    return source.name == "source" or (source.parent / CONFIG_FILE).is_file()


def adopt(root: Path) -> str:
    """Check that an nbgrader course can be a class folder, and return its id if it has one."""
    path = root / CONFIG_FILE
    text = path.read_text("utf-8", errors="replace") if path.is_file() else ""
    if moved := _MOVES_A_STORE.search(text):
        raise CommandError(
            f"{path} has `{moved[0].strip()}`, and a class keeps to nbgrader's usual places. "
            "Put it in the usual place and remove that line, or name a new class folder."
        )
    return ["", *_SETS_COURSE_ID.findall(text)][-1]


def config_for(folder: Path) -> Config:
    """The settings that nbgrader would apply to the master in this folder."""
    config, source = Config(), folder.parent
    if is_nbgraders(source) and not (folder / COPY_FILE).exists():
        for place in reversed([source.parent, *map(Path, jupyter_config_path())]):
            if (path := place / CONFIG_FILE).is_file():
                config.merge(copy.deepcopy(_run(path, path.read_text("utf-8", errors="replace"))))
    return config


@cache
def _run(path: Path, text: str) -> Config:
    """Most such files only name folders and servers, and need not be run."""
    try:
        return (
            PyFileConfigLoader(str(path)).load_config()
            if _SETS_SOMETHING.search(text)
            else Config()
        )
    except Exception as error:
        raise CommandError(
            f"{path} says how the masters are to be read, but it stops with "
            f"{type(error).__name__}: {error}. Mend it, so that nbgrader could run here."
        ) from None


def adapted(path: Path, config: Config) -> bytes:
    """The master at this path. It has the file's own bytes unless something had to change."""
    original = _read(path)
    notebook = copy.deepcopy(original)
    if header := config.IncludeHeaderFooter.get("header"):
        notebook["cells"][:0] = _read(path.parents[2] / header)["cells"]
    if footer := config.IncludeHeaderFooter.get("footer"):
        notebook["cells"] += _read(path.parents[2] / footer)["cells"]
    ids = set()
    for place, cell in enumerate(notebook["cells"], start=1):
        if "id" in cell and cell["id"] in ids:
            cell["id"] = f"cell-{place}"
        ids.add(cell.get("id"))
        _add_usual_delimiters(cell, config)
    stubs = {key: value for key, value in config.ClearSolutions.items() if key.endswith("_stub")}
    cells = map(Cell.of, notebook["cells"])
    schemas = [cell.nbgrader.get("schema_version") for cell in cells if "nbgrader" in cell.metadata]
    if stubs or any(schema != _SCHEMA for schema in schemas):
        notebook = _upgraded(path, notebook, stubs)
    seconds = config.Execute.get("timeout", config.ExecutePreprocessor.get("timeout"))
    if isinstance(seconds, int) and seconds > 0:
        settings = as_dict(notebook.setdefault("metadata", {}).setdefault("tslab", {}))
        settings.setdefault("limits", {"cell_seconds": seconds, "total_seconds": 4 * seconds})
    return path.read_bytes() if notebook == original else json.dumps(notebook, indent=1).encode()


def _read(path: Path) -> dict[str, Any]:
    try:
        notebook = read_notebook(path.read_bytes()).stored
    except (NotANotebook, OSError) as error:
        cause = str(error).partition(" Hand ")[0].rstrip(".")
        raise CommandError(f"{path} is not a readable notebook ({cause}). Restore it.") from None
    if "cells" not in notebook or not all("cell_type" in cell for cell in notebook["cells"]):
        raise CommandError(f"{path} is in an old or odd format. Open it in Jupyter, and save it.")
    return notebook


def _add_usual_delimiters(cell: dict[str, Any], config: Config) -> None:
    """The course's own delimiter stays on its line, where nbgrader still looks for it."""
    for region, (section, kind) in _DELIMITERS.items():
        for edge in ("begin", "end"):
            usual = f"{edge.upper()} {region}"
            if own := config[section].get(f"{edge}_{kind}_delimeter"):
                lines = Cell.of(cell).source.split("\n")
                marked = (f"{x} {usual}" if own in x and usual not in x else x for x in lines)
                cell["source"] = "\n".join(marked)


def _upgraded(path: Path, stored: dict[str, Any], stubs: dict[str, Any]) -> dict[str, Any]:
    """Do what `nbgrader update` does, and give each answer the course's own stub."""
    import nbformat
    from nbgrader.nbgraderformat import MetadataValidator
    from nbgrader.preprocessors import ClearSolutions

    notebook = nbformat.from_dict({"metadata": {}} | stored)
    silent = logging.Logger("nbgrader", logging.CRITICAL)
    for cell in notebook.cells:
        cell.update(source=Cell.of(cell).source, metadata=Cell.of(cell).metadata)
    validator = MetadataValidator()
    validator.log = validator.v2.log = silent
    try:
        validator.upgrade_notebook_metadata(notebook)
    except (TypeError, ValueError) as error:
        raise CommandError(f"{path} has faulty nbgrader metadata: {error}") from None
    with suppress(RuntimeError, ValueError):  # A release reports such a fault.
        clearing = ClearSolutions(config=Config(ClearSolutions=stubs), log=silent)
        cleared, _ = clearing.preprocess(copy.deepcopy(notebook), {})
        for cell, stub in zip(notebook.cells, cleared.cells, strict=True):
            if stubs and Cell.of(cell).is_answer:
                cell.metadata.setdefault("skeleton", stub.source)
    return notebook
