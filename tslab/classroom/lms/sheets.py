"""Read a spreadsheet of students, and find one assignment's column in it."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

from tslab.base.errors import CommandError
from tslab.classroom.lms.names import heading_key, title_key
from tslab.data.decoding import read_table

# Headings of a student's id, as `heading_key` gives them. The first that a row fills is used.
ID = (
    *("username", "studentid", "sisloginid", "loginid", "login", "id", "idnumber"),
    *("emailaddress", "email", "identifier"),
)


@dataclass(frozen=True)
class Sheet:
    """Each row is as long as the headings. `guess` is an encoding that had to be guessed.

    `title` is the first row, if any stood above the headings.
    """

    path: Path
    headings: list[str]
    rows: list[list[str]]
    delimiter: str = ","
    guess: str = ""
    title: Sequence[str] = ()

    @cached_property
    def keys(self) -> list[str]:
        return [heading_key(heading) for heading in self.headings]

    def place(self, *keys: str) -> int | None:
        """The column under the first of these headings that the sheet has."""
        return next((self.keys.index(key) for key in keys if key in self.keys), None)

    def cells(self, row: Sequence[str]) -> dict[str, str]:
        return dict(zip(self.keys, map(cell_text, row), strict=True))

    def only(self, columns: Sequence[int]) -> Self:
        headings, *rows = ([row[i] for i in columns] for row in [self.headings, *self.rows])
        return replace(self, headings=headings, rows=rows)

    def with_column(self, heading: str, cell: str = "") -> Self:
        rows = [[*row, cell] for row in self.rows]
        return replace(self, headings=[*self.headings, heading], rows=rows)


class ScoreColumn(NamedTuple):
    """What a heading says: an assignment's title, the LMS's id for it, and its full score."""

    title: str
    id: str = ""
    points: str = ""


def read_sheet(path: Path) -> Sheet:
    """Read from the first row that heads a column of ids."""
    try:
        table = read_table(path, is_heading=_is_heading)
    except ValueError as error:
        raise CommandError(f"{path}: {error}") from None
    if not table.is_clear:
        raise CommandError(
            f"{path}: its encoding cannot be told, so names could be garbled. "
            "Open it in a spreadsheet, and save it as CSV UTF-8."
        )
    rows = [row for row in table.rows if any(map(str.isalnum, "".join(row)))]
    heads = (i for i, row in enumerate(rows) if _is_heading(row))
    title = rows[0] if (top := next(heads, 0)) else []
    headings, *rows = rows[top:] or [[]]
    if not rows:
        raise CommandError(f"{path} lists nobody. It needs a row of headings, then the students.")
    width = len(headings)
    if long := next((row for row in rows if "".join(row[width:]).strip()), None):
        raise CommandError(
            f"{path}: the row {','.join(long)[:60]!r} has more cells than there are headings. "
            "Put quotation marks around any cell that holds a comma."
        )
    rows = [(row + [""] * width)[:width] for row in rows if row != headings]
    guess = "" if (table.encoding or "utf").startswith("utf") else table.encoding
    return Sheet(path, headings, rows, table.delimiter or ",", guess or "", title)


def _is_heading(row: Sequence[str]) -> bool:
    return any(heading_key(cell) in ID for cell in row)


def cell_text(cell: str) -> str:
    """A cell without stray spaces, or the ".0" that some programs add to a numeric id."""
    return re.sub(r"^(\d+)\.0+$", r"\1", " ".join(unicodedata.normalize("NFC", cell).split()))


def number_in(cell: str) -> float | None:
    """A cell's number, or None. The last point or comma in it is the decimal mark."""
    text = re.sub(r"[\s'’]", "", unicodedata.normalize("NFKC", cell)).replace("٫", ".")
    text = re.sub(r"[.,](?=.*[.,])", "", text).replace(",", ".")
    return float(text) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?", text) else None


def stated_points(sheet: Sheet, cell: str) -> float | None:
    """What a sheet says that the assignment is out of, if it says."""
    if cell.strip() and ((points := number_in(cell)) is None or points < 0):
        raise CommandError(f"{sheet.path} gives {cell!r} as the full score, which is not a number.")
    return number_in(cell)


def find_column(
    sheet: Sheet, columns: Mapping[int, ScoreColumn], titles: Sequence[str], asked: str | None
) -> int:
    """The one column with the assignment's title, or else the title, heading or id `asked` for."""
    wanted = set(map(title_key, [asked] if asked else titles))
    found = [
        place
        for place, (title, id_, _) in columns.items()
        if wanted & {title_key(title), title_key(sheet.headings[place])} or (id_ and asked == id_)
    ]
    if len(found) == 1:
        return found[0]
    listed = [columns[place] for place in found or columns]
    choices = ", ".join(f"{title!r} ({id_})" if id_ else repr(title) for title, id_, _ in listed)
    raise CommandError(
        f"{sheet.path} has {'several columns' if found else 'no column'} called "
        f"{asked or titles[0]!r}. Give the right one's title or number with --column, or make it "
        f"in the LMS and download again. It has: {choices or 'none'}."
    )
