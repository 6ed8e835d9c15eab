"""D2L Brightspace: its zip of submissions, its export of grades, and the files that it takes back.

The number in a zip's names is in no export, so work is matched to the roster by name.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from tslab.classroom.lms.protocol import LMS
from tslab.classroom.lms.sheets import Sheet
from tslab.classroom.lms.terms import IdKind, Origin, Row, Score, ScoreSheet
from tslab.classroom.lms.written_dates import read_written

_FIELD = r"(?:(?! - )[^/])"
_FILE = re.compile(
    rf"(?P<who>\d+)-\d+ ?- (?P<name>{_FIELD}+)(?: - {_FIELD}+)??"  # a group, and then its sender
    rf" - (?P<time>{_FIELD}*\b20\d\d\b{_FIELD}*)(?:/| - )(?P<path>.+)"
)
_CLOCK = re.compile(r"(?<= )(\d\d?) ?[h_.]? ?(\d\d)(?=\D*$)")  # a file's name can hold no colon
_END = "End-of-Line Indicator"


class Brightspace(LMS):
    id_kind = IdKind.NUMBER_AND_NAME
    own_files = r"index\.html"
    id_headings = ("Username", "OrgDefinedId")
    score_heading = r"(?P<title>.+) Points Grade(?: <Numeric MaxPoints: ?(?P<points>[\d.,]+).*>)?"
    new_sheet_advice = "Brightspace will offer to make a new grade item, if none has this name."
    feedback_advice = "In Brightspace, open the assignment and choose Add Feedback Files"

    def origin(self, path: str) -> Origin | None:
        """Read `101-77 - Jane Doe - Jan 29, 2027 1005 AM/ps01.ipynb`, or the same with " - "."""
        if not (match := _FILE.fullmatch(path)):
            return None
        time = read_written(_CLOCK.sub(r"\1:\2", match["time"]))
        return Origin(
            match["who"],
            match["path"],
            match["name"],
            time=time,
            is_anonymous=bool(re.fullmatch(r"Anonymous User \d+", match["name"])),
            return_as=path[: match.start("path")],
            concern="" if time else f"Its time, {match['time']!r}, cannot be read.",
        )

    def recognises(self, sheet: Sheet) -> bool:
        return sheet.place("orgdefinedid", "endoflineindicator") is not None

    def cells(self, sheet: Sheet, row: Sequence[str]) -> dict[str, str]:
        """An export puts # before each id, so that a spreadsheet keeps it as text."""
        cells = {key: text.removeprefix("#") for key, text in sheet.cells(row).items()}
        number = cells.get("orgdefinedid", "")
        return cells | {"username": cells.get("username") or number, "lmsuserid": number}

    def new_headings(self, title: str, full: float) -> list[Row]:
        heading = f"{title} Points Grade <Numeric MaxPoints:{full:g}>"
        return [["OrgDefinedId", "Username", heading, _END]]

    def new_row(self, score: Score, cell: str | float | None, full: float) -> Row | None:
        """A student who is known only by the name in a zip has no id that Brightspace knows."""
        number, login = score.lms_user_id, score.login
        ids = [number, "" if login == number or " " in login else login]
        return [*(id_ and f"#{id_}" for id_ in ids), cell, "#"] if any(ids) else None

    def score_sheet(self, sheet: Sheet, titles: Sequence[str], asked: str | None) -> ScoreSheet:
        cut = super().score_sheet(sheet, titles, asked)
        return replace(cut, sheet=cut.sheet.with_column(_END, "#"))
