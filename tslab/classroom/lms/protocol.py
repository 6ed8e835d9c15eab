"""What tslab asks of an LMS. Everything has a default, so a subclass says only what differs."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence

from tslab.base.errors import CommandError
from tslab.classroom.lms.names import heading_key
from tslab.classroom.lms.sheets import ScoreColumn, Sheet, find_column, stated_points
from tslab.classroom.lms.terms import (
    Download,
    Identity,
    IdKind,
    Origin,
    Row,
    Score,
    ScoreSheet,
    Sent,
    Timing,
)


class LMS:
    """`name` is the module's, and is the word for `--format`. Messages use the class's name."""

    def __init__(self, name: str) -> None:
        self.name, self.title = name, type(self).__name__

    # The download of submissions

    id_kind = IdKind.LOGIN
    own_files = ""  # a pattern for the paths in a download that are nobody's work
    numbers_files = False  # whether each `Origin.path` begins with a folder named after `upload`
    namesake_advice = "Say who it is with tslab student {label} --merge-into ID"

    def origin(self, path: str) -> Origin | None:
        """Whose file this is, or None if this LMS gives no file such a path."""
        return None

    def origins(self, download: Download) -> Iterable[tuple[str, Origin]]:
        """Each path with its origin. Override this if one path alone does not say enough."""
        return [(path, origin) for path in download.paths if (origin := self.origin(path))]

    # The roster

    def recognises(self, sheet: Sheet) -> bool:
        """Whether a roster or a sheet of times is this LMS's. Plain headings need no help."""
        return False

    def cells(self, sheet: Sheet, row: Sequence[str]) -> dict[str, str]:
        """One row under a plain roster's headings: username, firstname, lastname, email, group."""
        return sheet.cells(row)

    def roster_rows(self, sheet: Sheet) -> Iterable[dict[str, str]]:
        return [self.cells(sheet, row) for row in sheet.rows]

    def times(self, sheet: Sheet) -> list[Timing]:
        """What each row says of the time of handing in, if the sheet has such times."""
        return []

    # The sheet of scores

    id_headings: tuple[str, ...] = ("Username",)  # the columns that say whose a row is
    name_headings: tuple[str, ...] = ()  # any others that must go back
    score_heading = r"(?P<title>.+?)\s*\[(?P<points>[\d.,]+)\]"  # it may also have a group `id`
    excused = ""  # what the cell of an excused student holds
    delimiters = ","  # those that the LMS can import, with the usual one first
    decimals = 4
    new_sheet_advice = ""
    empty_cell_advice = ""  # completes "These have no score, and"

    def new_headings(self, title: str, full: float) -> list[Row]:
        """The top of a sheet that is made without `--sheet`."""
        return [[self.id_headings[0], title]]

    def new_row(self, score: Score, cell: str | float | None, full: float) -> Row | None:
        """A row of that sheet, or None if the class lacks the id that it needs."""
        return [score.login, cell]

    def column(self, heading: str) -> ScoreColumn | None:
        """What a heading says of its column, if that can take scores."""
        match = re.fullmatch(self.score_heading, heading, re.DOTALL | re.IGNORECASE)
        return match and ScoreColumn(**match.groupdict(""))

    def score_sheet(self, sheet: Sheet, titles: Sequence[str], asked: str | None) -> ScoreSheet:
        """Only the students and one assignment go back, so that no stale score is uploaded."""
        if sheet.place(*map(heading_key, self.id_headings)) is None:
            raise CommandError(
                f"{sheet.path} has no column {self.id_headings[0]!r}. "
                f"Download {self.title}'s grade sheet."
            )
        keys = {heading_key(each) for each in self.id_headings + self.name_headings}
        kept = [place for place, key in enumerate(sheet.keys) if key in keys]
        headings = [unicodedata.normalize("NFKC", each).strip() for each in sheet.headings]
        columns = {i: column for i, each in enumerate(headings) if (column := self.column(each))}
        columns = columns or {
            i: ScoreColumn(each) for i, each in enumerate(headings) if i not in kept
        }
        place = find_column(sheet, columns, titles, asked)
        out_of = stated_points(sheet, columns[place].points)
        return ScoreSheet(sheet.only([*kept, place]), len(kept), out_of)

    def owners(self, sheet: Sheet, students: Sequence[Identity]) -> list[str]:
        """The id of each row's student, or "" where there is any doubt."""
        known = {each.lms_user_id: each.student for each in students if each.lms_user_id}
        known |= {id_: each.student for each in students for id_ in each.ids}
        known |= {each.student: each.student for each in students}

        def owner(cells: dict[str, str]) -> str:
            ids = [cells.get(heading_key(heading), "") for heading in self.id_headings]
            return next((known[x] for id_ in ids for x in (id_, id_.casefold()) if x in known), "")

        return [owner(self.cells(sheet, row)) for row in sheet.rows]

    def objections(self, sheet: Sheet, scores: Sequence[Score | None]) -> dict[int, str]:
        """What the sheet knows that makes a score doubtful, by row."""
        return {}

    def is_status(self, cell: str) -> bool:
        """Whether words in a score's cell are the LMS's own. If not, they are a person's."""
        return False

    # Feedback in bulk, which needs `Origin.return_as`

    feedback_advice = "Return these yourself, through your LMS or by email"
    feedback_note = ""

    def feedback_prefix(self, sent: Sent, student: str) -> str:
        """What begins the path of a page that the LMS will give to this student, or ""."""
        return sent.return_as

    def partners_prefix(self, group: str, numbers: Collection[str]) -> str:
        """`return_as` for a student with these participant numbers, whose partner handed in."""
        return ""
