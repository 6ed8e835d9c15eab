"""Read a notebook's cells, whoever wrote the file, or say why that cannot be done.

nbformat refuses much of what students hand in, and a check that runs in a browser does not have it.
"""

import json
import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

_OTHER_FILES = {
    b"%PDF": "a PDF",
    b"PK\x03\x04": "a zip archive or an Office document",
    b"\x1f\x8b": "a compressed archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x00\x05\x16\x07": "a macOS resource file",
    b"{\\rtf": "a rich-text document",
    b"<": "a web page",
}


class NotANotebook(ValueError):
    """The message says what the file is instead, in words for the student who made it."""


@dataclass(frozen=True)
class Cell:
    """One cell, with its source as one string. `type` is code, markdown or raw."""

    type: str
    source: str
    id: str = ""
    metadata: dict[str, Any] = field(default_factory=dict)
    attachments: dict[str, Any] = field(default_factory=dict)
    outputs: list[dict[str, Any]] = field(default_factory=list)

    @classmethod
    def of(cls, stored: dict[str, Any]) -> Self:
        """From a cell as JSON or nbformat holds it."""
        kind, outputs = as_text(stored.get("cell_type")) or "code", stored.get("outputs")
        return cls(
            type=kind if kind in ("code", "raw") else "markdown",
            source=as_text(stored.get("source", stored.get("input"))).replace("\r\n", "\n"),
            id=as_text(stored.get("id")),
            metadata=as_dict(stored.get("metadata")),
            attachments=as_dict(stored.get("attachments")),
            outputs=list(map(as_dict, outputs)) if isinstance(outputs, list) else [],
        )

    @property
    def nbgrader(self) -> dict[str, Any]:
        return as_dict(self.metadata.get("nbgrader"))

    @cached_property
    def grade_id(self) -> str:
        return as_text(self.nbgrader.get("grade_id"))

    @property
    def is_answer(self) -> bool:
        """Whether students fill it in."""
        return bool(self.nbgrader.get("solution"))

    @property
    def is_task(self) -> bool:
        """Whether it sets work that students do in cells of their own, for a person to mark."""
        return bool(self.nbgrader.get("task"))

    @property
    def is_graded(self) -> bool:
        """Whether it has points."""
        return bool(self.nbgrader.get("grade")) or self.is_task

    @property
    def is_test(self) -> bool:
        """Whether running it decides its points."""
        return self.is_graded and self.type == "code" and not (self.is_answer or self.is_task)

    @property
    def is_locked(self) -> bool:
        return not self.is_answer and (self.is_graded or bool(self.nbgrader.get("locked")))

    @property
    def points(self) -> float:
        return float(self.nbgrader.get("points") or 0)


@dataclass(frozen=True)
class Notebook:
    """`notes` say what was unusual about the file. `stored` is its JSON, to edit and write back."""

    cells: list[Cell]
    metadata: dict[str, Any]
    notes: list[str]
    stored: dict[str, Any]


def read_notebook(data: bytes) -> Notebook:
    """Read a notebook in format 3 or 4, in any encoding that an editor is likely to use."""
    notes: list[str] = []
    stored = as_dict(_parse(data, notes))
    cells = stored.get("cells")
    if cells is None and isinstance(stored.get("worksheets"), list):
        sheets = [as_dict(sheet).get("cells") for sheet in stored["worksheets"]]
        cells = [cell for sheet in sheets if isinstance(sheet, list) for cell in sheet]
        notes.append("The notebook was converted from an old format.")
    if not isinstance(cells, list):
        raise NotANotebook("The file is JSON, but not a notebook: it has no list of cells.")
    for number, cell in enumerate(map(as_dict, cells), 1):
        if not cell or not isinstance(cell.get("source", cell.get("input")), str | list | None):
            raise NotANotebook(f"The notebook is damaged: cell {number} cannot be read.")
    return Notebook(list(map(Cell.of, cells)), as_dict(stored.get("metadata")), notes, stored)


def as_dict(value: object) -> dict[str, Any]:
    """Return the value if it is a dict, and otherwise an empty one."""
    return value if isinstance(value, dict) else {}


def as_text(value: object) -> str:
    """Return a string, or a list of lines, as text that UTF-8 can hold; anything else as ""."""
    if isinstance(value, list):
        value = "".join(line for line in value if isinstance(line, str))
    return value.encode(errors="replace").decode() if isinstance(value, str) else ""


def _parse(data: bytes, notes: list[str]) -> object:
    if not data.strip():
        raise NotANotebook("The file is empty.")
    for start, kind in _OTHER_FILES.items():
        if data[:200].lstrip().startswith(start):
            raise NotANotebook(f"The file is {kind}, not a notebook. Hand in the .ipynb file.")
    encoding: str = json.detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        encoding = "cp1252" if encoding == "utf-8" else encoding
        text = data.decode(encoding, errors="replace")
    if encoding not in ("utf-8", "utf-8-sig"):
        notes.append(f"The file is not in UTF-8, and was read as {encoding}.")
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    try:
        return json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        raise NotANotebook(_damage(text, error)) from None


def _damage(text: str, error: Exception) -> str:
    if re.search(r"^<{7} ", text, re.MULTILINE):
        return "The file holds the markers of an unresolved git merge, so it is not valid JSON."
    if not text.lstrip().startswith("{"):
        return "The file is not JSON, so it is not a notebook. Hand in the .ipynb file."
    place = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
    return f"The file is truncated or damaged: its JSON breaks off{place}. Hand it in again."
