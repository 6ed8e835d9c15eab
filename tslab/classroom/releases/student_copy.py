"""Make the students' version of an assignment, with nbgrader's own preprocessors."""

import logging
import re
from pathlib import Path
from urllib.parse import unquote

import nbformat
from nbformat import NotebookNode
from nbgrader import preprocessors
from nbgrader.nbgraderformat import MetadataValidator, SchemaTooNewError, ValidationError

from tslab.base.cells import Cell
from tslab.base.errors import CommandError
from tslab.base.files import replace_file, visible_files
from tslab.check import seals
from tslab.classroom.releases.masters import MasterFolder
from tslab.classroom.releases.sealing import sealed

REGIONS = ("SOLUTION", "HIDDEN TESTS", "MARK SCHEME")
AUTOTEST = re.compile(r"^\s*#+\s*(HASHED\s+)?AUTOTEST\b", re.MULTILINE)
LEFT_BEHIND = re.compile(r"#\s*(begin|end)[\s_]*(solution|hidden)|\banswer\.hide\(", re.IGNORECASE)


def student_files(master: MasterFolder) -> dict[str, bytes]:
    """All that a student gets, by file name. The same master always gives the same bytes."""
    text = nbformat.writes(student_notebook(master)) + "\n"
    return {**master.files, f"{master.notebook_name}.ipynb": text.encode()}


def student_notebook(master: MasterFolder) -> NotebookNode:
    """The master without its solutions, hidden tests and outputs."""
    notebook = without_solutions(master)
    _apply(master, notebook, preprocessors.ClearHiddenTests, preprocessors.ClearMarkScheme)
    for cell in notebook.cells:
        if LEFT_BEHIND.search(cell.source):
            raise CommandError(
                f"{master.name}, cell {cell.id}: a solution or hidden test would be released. "
                "Check the spelling and place of its ### BEGIN and ### END lines."
            )
        _drop_unused_pictures(cell)
        if Cell.of(cell).is_test:
            cell.source = seals.tidied(cell.source.rstrip())
            cell.metadata.tags = sorted({*cell.metadata.get("tags", []), "raises-exception"})
            cell.metadata.setdefault("jupyter", {})["source_hidden"] = True
    _apply(master, notebook, preprocessors.ComputeChecksums)
    return notebook


def _drop_unused_pictures(cell: NotebookNode) -> None:
    """A picture pasted into a solution or a mark scheme is stored apart from its text."""
    text = unquote(cell.source)
    for name in list(cell.get("attachments", {})):
        if not re.search(rf"attachment:{re.escape(unquote(name))}(?![\w.-])", text):
            del cell.attachments[name]


def without_solutions(master: MasterFolder) -> NotebookNode:
    """The master with stubs for answers but all its tests: what the gradebook records."""
    notebook = nbformat.from_dict(sealed(master).notebook())
    notebook.nbformat_minor = max(notebook.get("nbformat_minor", 5), 5)
    notebook.setdefault("metadata", {}).pop("widgets", None)
    if (kernel := notebook.metadata.get("kernelspec", {})).get("language"):
        if "python" not in kernel.language.lower():
            raise CommandError(f"{master.name} is in {kernel.language}. tslab grades only Python.")
        kernel.language = "python"
    for place, cell in enumerate(notebook.cells, start=1):
        cell.setdefault("id", f"cell-{place}")
        cell.setdefault("metadata", {}).pop("execution", None)
        if cell.cell_type == "code" and AUTOTEST.search(cell.source):
            raise CommandError(
                f"{master.name}, cell {cell.id}: tslab does not expand ### AUTOTEST, so the line "
                "would test nothing. Write the test as an assert."
            )
        for region in REGIONS:
            if cell.source.count(f"BEGIN {region}") != cell.source.count(f"END {region}"):
                raise CommandError(
                    f"{master.name}, cell {cell.id}: BEGIN {region} and END {region} do not pair "
                    "up. Add the missing line."
                )
    try:
        MetadataValidator().validate_nb(notebook)
    except (ValidationError, SchemaTooNewError, TypeError) as error:
        fault = str(error).partition("\n")[0]
        raise CommandError(f"{master.name}: faulty nbgrader metadata: {fault}") from None
    steps = preprocessors.LockCells, preprocessors.ClearSolutions, preprocessors.ClearOutput
    _apply(master, notebook, *steps)
    for cell in notebook.cells:
        cell.source = cell.metadata.pop("skeleton", cell.source)
    _apply(master, notebook, preprocessors.ComputeChecksums)
    return notebook


def _apply(master: MasterFolder, notebook: NotebookNode, *steps: type) -> None:
    silent = logging.Logger("nbgrader", logging.CRITICAL)  # its log would quote whole solutions
    for step in steps:
        try:
            step(log=silent).preprocess(notebook, {})
        except (RuntimeError, ValueError) as error:
            raise CommandError(f"{master.name} cannot be released: {error}") from None


def is_current(folder: Path, files: dict[str, bytes]) -> bool:
    """Whether a folder holds exactly these files."""
    return {name: path.read_bytes() for name, path in visible_files(folder).items()} == files


def write_release(folder: Path, files: dict[str, bytes]) -> None:
    """Make a folder hold these files. The old notebook stays until all else is in place."""
    for name, content in files.items():
        replace_file(folder / name, content, mode=0o644)
    for name, path in visible_files(folder).items():
        if name not in files:
            path.unlink()
