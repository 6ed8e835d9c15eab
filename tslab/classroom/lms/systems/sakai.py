"""Sakai: the zip of Download All, its grades.csv, and the Gradebook's export."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime

from tslab.base.errors import CommandError
from tslab.classroom.lms.protocol import LMS
from tslab.classroom.lms.sheets import Sheet, cell_text
from tslab.classroom.lms.terms import Download, Origin, Row, Score, ScoreSheet, Timing

_WORK = "Submission attachment(s)"
_FILE = re.compile(
    r"(?P<folder>(?P<name>[^/]+?) ?\((?P<who>[^()/]+)\))"
    rf"(?:(?:/(?![^/]*[Ff]eedback)[^/]+/|_{re.escape(_WORK)}_)(?P<path>.+)"
    r"|/[^/]*_submissionText\.html)"
)
_SIGN = re.compile(rf"grades\.(csv|xls)$|[^/]+\)[/_]{re.escape(_WORK)}")
_GROUP_ID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
_COLUMNS = ("displayid", "id", "lastname", "firstname", "grade", "submissiondate")
_POINTS = "SCORE_GRADE_TYPE"
_UPLOAD = "Name this grades.csv, zip it inside a folder, and choose Upload All with Grade file."


class Sakai(LMS):
    own_files = (
        r"grades\.(csv|xls)|.*\)[/_](timestamp\.txt|comments\.txt|[Ff]eedback.*|.*Text\.html)"
    )
    id_headings = ("Student ID", "Username")
    name_headings = ("Name", "Student Name")
    delimiters = ",;"
    decimals = 2
    new_sheet_advice = _UPLOAD
    empty_cell_advice = "Sakai may clear any score that it has for them, so use a fresh download"
    feedback_advice = "In Sakai, choose Upload All, with only Feedback Attachment(s) ticked"

    def origins(self, download: Download) -> Iterable[tuple[str, Origin]]:
        """Read `Doe, Jane(jdoe)/Submission attachment(s)/ps01.ipynb`, in any language."""
        if not any(map(_SIGN.match, download.paths)):
            return
        for match in filter(None, map(_FILE.fullmatch, download.paths)):
            folder, (last, comma, first) = match["folder"], match["name"].partition(",")
            stamp = download.text(f"{folder}/timestamp.txt").strip()
            if not match["path"] and not stamp:
                continue  # Sakai writes an empty text for those who handed in nothing
            who = match["name"] if not comma and _GROUP_ID.fullmatch(match["who"]) else match["who"]
            file, name = match["path"] or "submissionText.html", f"{first} {last}".strip()
            time, back = _moment(stamp), f"feedback/{folder}/Feedback Attachment(s)/"
            concern = f"Its time, {stamp[:40]!r}, cannot be read." if stamp and not time else ""
            yield match[0], Origin(who, file, name, time, return_as=back, concern=concern)

    def recognises(self, sheet: Sheet) -> bool:
        """Whether it is a grades.csv. The Gradebook's export has plain headings."""
        is_titled = any(cell.strip().endswith("_GRADE_TYPE") for cell in sheet.title)
        return len(sheet.keys) > 4 and (is_titled or "displayid" in sheet.keys)

    def cells(self, sheet: Sheet, row: Sequence[str]) -> dict[str, str]:
        if not self.recognises(sheet):
            return sheet.cells(row)
        cells = dict(zip(_COLUMNS, (cell_text(row[i]) for i in _order(sheet)), strict=False))
        if _GROUP_ID.fullmatch(cells["id"]):
            raise CommandError(f"{sheet.path} lists groups. Use the export of Sakai's Gradebook.")
        return cells | {"username": cells["id"]}

    def times(self, sheet: Sheet) -> list[Timing]:
        rows = self.roster_rows(sheet) if len(sheet.keys) >= len(_COLUMNS) else []
        return [Timing(cells["id"], cells["submissiondate"]) for cells in rows]

    def new_headings(self, title: str, full: float) -> list[Row]:
        return [[title, _POINTS], [""], ["Display ID", "ID", "Last Name", "First Name", "grade"]]

    def new_row(self, score: Score, cell: str | float | None, full: float) -> Row:
        return [score.login, score.login, score.last_name, score.first_name, cell]

    def score_sheet(self, sheet: Sheet, titles: Sequence[str], asked: str | None) -> ScoreSheet:
        """Sakai skips three lines of a grades.csv, and then knows its columns by their order."""
        if not self.recognises(sheet):
            return super().score_sheet(sheet, titles, asked)
        if any(cell.endswith("_GRADE_TYPE") and cell != _POINTS for cell in sheet.title):
            raise CommandError(f"{sheet.path} takes no number. Set the grade scale to Points.")
        if asked:
            raise CommandError("Sakai's grades.csv has one column of grades. Leave out --column.")
        title: Row = [*filter(None, sheet.title)] or [titles[0], _POINTS]
        return ScoreSheet(sheet.only(_order(sheet)), 4, None, _UPLOAD, above=[title, [""]])


def _order(sheet: Sheet) -> list[int]:
    """Put back any columns that were moved. In another language, they are taken as they stand."""
    named = [sheet.keys.index(key) for key in _COLUMNS if key in sheet.keys]
    first = named if {*_COLUMNS[:5]} <= {*sheet.keys} else []
    return first + [place for place in range(len(sheet.keys)) if place not in first]


def _moment(stamp: str) -> datetime | None:
    """Sakai has written both 20270129163000123 and 2027-01-29T16:30:00Z. Both are in UTC."""
    with suppress(ValueError):
        if re.fullmatch(r"\d{17}", stamp):
            return datetime.strptime(stamp, "%Y%m%d%H%M%S%f").replace(tzinfo=UTC)
        return datetime.fromisoformat(stamp) if "-" in stamp else None
    return None
