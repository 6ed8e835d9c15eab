"""Tell which of the files beside a master look like answers, and so are held back."""

import io
import re
import zipfile
from fnmatch import fnmatch
from pathlib import PurePosixPath
from urllib.parse import unquote

from tslab.base.cells import Cell, NotANotebook, read_notebook

_SECRET = re.compile(
    r"[^\n]*BEGIN (SOLUTION|HIDDEN TESTS|MARK SCHEME)[^\n]*\n(.*?)\n[^\n]*END \1", re.DOTALL
)
_TELLING_WORDS = re.compile(
    r"solution|answer(s|key|\b)|mark ?scheme|rubric"
    r"|\b(solns?|sols?|solved|key|marking|grading|gradebook|hidden|private|instructors?)\b"
)
_DOCUMENTS = {".html", ".htm", ".pdf", ".py", ".md", ".tex", ".docx", ".rst", ".qmd", ".rmd"}
_SEARCHED_BYTES = 2**23
_SHORTEST_TELLING_CODE = 16


class Screen:
    """Knows what one master keeps from its students.

    `names` are the assignment's and its notebook's. `ignored` has nbgrader's patterns for files
    that never go out. With `gives_notebooks`, a notebook that asks for nothing is a file like any.
    """

    def __init__(
        self, names: set[str], cells: list[Cell], ignored: list[str], gives_notebooks: bool
    ) -> None:
        self.names = {name.lower() for name in names}
        self.ignored, self.gives_notebooks = ignored, gives_notebooks
        self.public = unquote("\n".join(map(_public_text, cells)))
        self.prose = unquote("\n".join(cell.source for cell in cells if cell.type != "code"))
        code = [cell.source for cell in cells if cell.type == "code"]
        regions = {_squeezed(match[2]) for source in code for match in _SECRET.finditer(source)}
        shown = _squeezed(self.public)
        self.code = [r for r in regions if len(r) >= _SHORTEST_TELLING_CODE and r not in shown]

    def reason_to_hold(self, relative: str, content: bytes) -> str:
        """Why students should not get this file, or "" if they may."""
        if any(fnmatch(part, each) for each in self.ignored for part in relative.split("/")):
            return "nbgrader_config.py says to ignore it"
        text, name = content[:_SEARCHED_BYTES].decode(errors="replace"), relative
        if self.gives_notebooks and relative.endswith(".ipynb"):
            cells = cells_if_any(content)
            if cells and not any(cell.is_graded or cell.is_answer for cell in cells):
                text, name = "\n".join(cell.source for cell in cells), f"{relative[:-6]}.md"
        if reason := self._by_name(name):
            return reason
        if relative in self.prose and relative not in self.public:
            return "only a model answer or a mark scheme refers to it"
        if relative.lower().endswith(".zip") and any(map(self._by_name, _names_in(content))):
            return "it packs a file that would be held back"
        if re.search(r"BEGIN (SOLUTION|HIDDEN TESTS|MARK SCHEME)", text):
            return "it marks a solution, a hidden test or a mark scheme"
        if not relative.lower().endswith(".csv") and any(map(_squeezed(text).count, self.code)):
            return "it holds the code of a solution or a hidden test"
        return ""

    def _by_name(self, relative: str) -> str:
        path = PurePosixPath(relative.lower())
        if ".ipynb" in path.name:
            return "it is another notebook, and only one is graded"
        if "attempts" in path.name and ".py" in path.name:
            return "it holds attempts at the exercises"
        stem = re.sub(r"[\W_]+(copy|old|final|backup|v)?[\W\d]*$", "", path.stem)
        if self.names & {path.stem, stem} and path.suffix in _DOCUMENTS:
            return "it looks like an export of the master"
        spaced = re.sub(
            r"(?<=[a-z])(?=[A-Z])|[\W\d_]+", " ", relative.rpartition(".")[0] or relative
        )
        if word := _TELLING_WORDS.search(spaced.lower().replace("resolution", "")):
            return f"its name has the word {word[0]!r}"
        return ""


def cells_if_any(content: bytes) -> list[Cell]:
    try:
        return read_notebook(content).cells
    except NotANotebook:
        return []


def _public_text(cell: Cell) -> str:
    """A cell without its secrets. An answer with no marked solution is secret as a whole."""
    is_secret = cell.is_answer and "BEGIN SOLUTION" not in cell.source
    return "" if is_secret else _SECRET.sub("", cell.source)


def _squeezed(code: str) -> str:
    return "".join(code.split())


def _names_in(archive: bytes) -> list[str]:
    try:
        return zipfile.ZipFile(io.BytesIO(archive)).namelist()
    except zipfile.BadZipFile:
        return []
