"""Moodle: its zip of submissions, its grading worksheet, and the files that it takes back.

Moodle gives each student a new participant number for each assignment. A group's folder has the
group's number in the same place, and that may equal some participant's.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from tslab.base.errors import CommandError
from tslab.classroom.lms.names import name_key, squeezed
from tslab.classroom.lms.protocol import LMS
from tslab.classroom.lms.sheets import Sheet, cell_text, number_in, stated_points
from tslab.classroom.lms.terms import Identity, IdKind, Origin, Row, Score, ScoreSheet, Sent, Timing

_HIDDEN_NAMES = ("participant", "participante", "partecipante", "teilnehmerin", "deelnemer")
_FILE = re.compile(r"([^/]*?)(?:_(\d+))?_assignsubmission_(?:file|onlinetext)(?:_/?|/)(.+)", re.S)
_STATUS = (
    *("status", "statut", "estado", "estatus", "estat", "stato"),
    *("статус", "状态", "ステータス"),
)
_GROUP = ("group", "gruppe", "groupe", "grupo", "gruppo", "groep", "grupa", "grup", "группа")
_NO = ("no", "nein", "non", "não", "nee", "nie", "ne", "nej", "нет", "否")
_DATE = re.compile(r"\d{4}.*\d[:.]\d\d")


@dataclass(frozen=True)
class Participant:
    """One row of a worksheet. `submitted` and `extension` hold dates as Moodle wrote them."""

    number: str
    name: str
    email: str
    group: str
    submitted: str
    extension: str
    is_draft: bool
    is_locked: bool


class Moodle(LMS):
    id_kind = IdKind.NUMBER_AND_NAME
    namesake_advice = "Import Moodle's grading worksheet for {assignment} with tslab roster"
    delimiters = ",;\t"
    new_sheet_advice = (
        "This sheet is in English, and Moodle reads only the language of your own account. Moodle "
        "skips any student who has a grade or feedback, unless you let it update newer records."
    )
    feedback_advice = "In Moodle, after the grades, choose Upload multiple feedback files in a zip"

    def origin(self, path: str) -> Origin | None:
        """Read `Jane Doe_17_assignsubmission_file/ps01.ipynb`. The default group has no number."""
        if not (match := _FILE.fullmatch(path)):
            return None
        label, who, file = match.groups("")
        is_hidden = squeezed(label) in _HIDDEN_NAMES
        return Origin(who, file, label, is_anonymous=is_hidden, return_as=_return_as(label, who))

    def recognises(self, sheet: Sheet) -> bool:
        """In any language, a worksheet's first column has one word and a number in each row."""
        if "identifier" in sheet.keys:
            return all(
                re.fullmatch(r"\D+\d+", sheet.cells(row)["identifier"]) for row in sheet.rows
            )
        found = [re.fullmatch(r"(\D{3,})\d+", cell_text(row[0])) for row in sheet.rows]
        is_numbered = all(found) and len({match[1] for match in found if match}) == 1
        return is_numbered and _maximum_column(sheet) is not None and bool(_date_columns(sheet))

    def roster_rows(self, sheet: Sheet) -> list[dict[str, str]]:
        """The participants under a plain roster's headings."""
        rows = []
        for row, each in zip(sheet.rows, _participants(sheet), strict=True):
            cells = (
                sheet.cells(row) if "identifier" in sheet.keys else {"identifier": row[0].strip()}
            )
            if not each.name and not each.email and len({*cells} & {"username", "idnumber"}) == 0:
                raise CommandError(
                    f"{sheet.path} names nobody, since its marking is anonymous. Grade the zip "
                    "without it, or reveal the students' identities and download it again."
                )
            cells |= {"fullname": each.name, "email": each.email}
            cells |= {"lmsuserid": each.number, "participant": each.number}
            rows.append(cells | ({"group": each.group} if each.group else {}))
        return rows

    def times(self, sheet: Sheet) -> list[Timing]:
        return [
            Timing(
                r.name or f"Participant {r.number}", r.submitted, r.extension, r.is_draft, r.group
            )
            for r in _participants(sheet)
        ]

    def new_headings(self, title: str, full: float) -> list[Row]:
        return [["Identifier", "Full name", "Grade", "Maximum Grade", "Last modified (grade)"]]

    def new_row(self, score: Score, cell: str | float | None, full: float) -> Row | None:
        number, name = _sent_as(score)[0], f"{score.first_name} {score.last_name}".strip()
        return [f"Participant {number}", name, cell, full, "-"] if number else None

    def score_sheet(self, sheet: Sheet, titles: Sequence[str], asked: str | None) -> ScoreSheet:
        """A worksheet is for one assignment, and does not say which."""
        maximum = _maximum_column(sheet)
        grade = sheet.place("grade") if "identifier" in sheet.keys else maximum and maximum - 1
        if not self.recognises(sheet) or grade is None:
            raise CommandError(
                f"{sheet.path} is not a grading worksheet. Download Moodle's, from the assignment."
            )
        if asked:
            raise CommandError("A Moodle worksheet has one column of grades. Leave out --column.")
        stated = "" if maximum is None else sheet.rows[0][maximum]
        if maximum is not None and (sheet.keys[maximum] == "scale" or "\n" in stated.strip()):
            raise CommandError(
                f"{sheet.path} grades on a scale ({', '.join(stated.splitlines())}), which takes "
                "no number. Set the assignment's grade type to Point, and download it again."
            )
        return ScoreSheet(sheet, grade, stated_points(sheet, stated))

    def owners(self, sheet: Sheet, students: Sequence[Identity]) -> list[str]:
        """Work that came with a participant's number belongs in that row and in no other.

        That fails only if the row shows that the number was a group's or somebody else's.
        """
        rows = _participants(sheet)
        by_work = {_sent_as(each)[0]: each for each in students if _sent_as(each)[0]}
        by_number = {number: each for each in students for number in each.numbers}
        by_id = {id_: each for each in students for id_ in each.ids}
        by_name: dict[tuple[str, ...], list[Identity]] = {}
        for each in students:
            by_name.setdefault(name_key(each.first_name, each.last_name), []).append(each)
        in_sheet = Counter(name_key(row.name) for row in rows)
        labels = {squeezed(cell) for row in sheet.rows for cell in row if len(cell) < 200}
        groups = labels - {squeezed(row.name) for row in rows} - {""}

        def owner(row: Participant, cells: dict[str, str]) -> str:
            logins = [row.email, cells.get("username", ""), cells.get("idnumber", "")]
            by_login = next((by_id[x.casefold()] for x in logins if x.casefold() in by_id), None)
            namesakes = by_name.get(name_key(row.name), []) if row.name else []
            if (sender := by_work.get(row.number)) and squeezed(_sent_as(sender)[1]) not in groups:
                has_its_name = name_key(_sent_as(sender)[1]) == name_key(row.name)
                is_anothers = by_login or namesakes
                if sender is by_login or has_its_name or sender in namesakes or not is_anothers:
                    return sender.student
            found = by_login or (by_number.get(row.number) if namesakes else None)
            if found is None and len(namesakes) == in_sheet[name_key(row.name)] == 1:
                has_another_address = row.email and any("@" in id_ for id_ in namesakes[0].ids)
                found = None if has_another_address else namesakes[0]
            is_sure = found and not _sent_as(found)[0] and (by_login or found in namesakes)
            return found.student if found and is_sure else ""

        return [owner(row, sheet.cells(cells)) for row, cells in zip(rows, sheet.rows, strict=True)]

    def objections(self, sheet: Sheet, scores: Sequence[Score | None]) -> dict[int, str]:
        found = {}
        for place, (row, score) in enumerate(zip(_participants(sheet), scores, strict=True)):
            if score is None:
                continue
            if row.is_locked:
                found[place] = "Moodle says that the grade cannot be changed"
            elif row.is_draft and not score.is_chosen and (_sent_as(score)[0] or score.group):
                found[place] = "Moodle has only a draft. Accept it with tslab grade --attempt"
            elif row.extension and score.is_penalised and not score.has_extension:
                found[place] = "Moodle has an extension. Read it with tslab due --times"
            elif score.group and row.group and squeezed(score.group) != squeezed(row.group):
                found[place] = f"the score is for {score.group}, and Moodle has them in {row.group}"
        return found

    def feedback_prefix(self, sent: Sent, student: str) -> str:
        """A group's work goes back under the group's number, which older receipts did not keep."""
        if sent.group and not sent.who and squeezed(sent.name) == squeezed(sent.group):
            return ""
        return sent.return_as or _return_as(student, sent.who)

    def partners_prefix(self, group: str, numbers: Collection[str]) -> str:
        """Work in one student's name shows that Moodle has no groups for this assignment."""
        return _return_as(group, max(numbers, key=int, default=""))


def _return_as(name: str, participant: str) -> str:
    """Moodle goes by the number alone, which must follow the first underscore."""
    label = re.sub(r"[^\w '-]|_", " ", name).strip() or "Participant"
    return f"{label}_{participant}_assignsubmission_file_" if participant else ""


def _sent_as(student: Identity) -> tuple[str, str]:
    """The participant number and the name on a student's own work."""
    sent = [each for each in student.sent if each.via == "moodle" and each.who and not each.group]
    return (sent[-1].who, sent[-1].name or student.student) if sent else ("", "")


def _participants(sheet: Sheet) -> list[Participant]:
    """Columns are known by their English headings, and else by their order and content."""
    is_english = "identifier" in sheet.keys
    maximum = _maximum_column(sheet)
    status, group = sheet.place(*_STATUS), sheet.place(*_GROUP)
    if is_english:
        name, locked = sheet.place("fullname"), sheet.place("gradecanbechanged")
        submitted = sheet.place("lastmodifiedsubmission")
    else:
        assert maximum is not None
        status = (group or maximum - 1) - 1 if status is None else status
        name, dates = 1 if status > 1 else None, _date_columns(sheet)
        submitted, locked = dates[0] if dates[1:] else None, dates[0] - 1
    email = _first_column(sheet, lambda cell: bool(re.fullmatch(r"\S+@\S+", cell)))
    places = sheet.place("identifier") or 0, name, email, group, submitted, status, locked
    found = []
    for row in sheet.rows:
        cells = ["" if place is None else cell_text(row[place]) for place in places]
        state, *remarks = cells[5].split(" - ")
        found.append(
            Participant(
                number=re.sub(r"\D", "", cells[0]),
                name=cells[1],
                email=cells[2],
                group=cells[3],
                submitted=cells[4].strip("-"),
                extension=next((each for each in remarks if _DATE.search(each)), ""),
                is_draft=bool(re.search("[(（]", state)),  # "Draft (not submitted)", and its like
                is_locked=cells[6].casefold() in _NO,
            )
        )
    return found


def _first_column(sheet: Sheet, holds: Callable[[str], bool]) -> int | None:
    columns = enumerate(zip(*sheet.rows, strict=True))
    return next((i for i, cells in columns if any(holds(cell.strip()) for cell in cells)), None)


def _maximum_column(sheet: Sheet) -> int | None:
    """The maximum or the scale is the same in each row. The grade is before it, and words after."""
    if "identifier" in sheet.keys:
        return sheet.place("maximumgrade", "scale")
    columns = [[cell.strip() for cell in cells] for cells in zip(*sheet.rows, strict=True)]
    for place in reversed(range(3, len(columns) - 2)):
        before, (first, *rest), after = columns[place - 1 : place + 2]
        is_same = all(cell == first for cell in rest)
        is_points = number_in(first) and all(not c or number_in(c) is not None for c in before)
        is_scale = "\n" in first and all(not cell or cell in first for cell in before)
        if is_same and (is_points or is_scale) and all(re.search(r"[^\W\d]", c) for c in after):
            return place
    return None


def _date_columns(sheet: Sheet) -> list[int]:
    """When the work last changed, if it is handed in online, and when its grade did."""
    places = range((_maximum_column(sheet) or 0) + 2, len(sheet.headings))
    return [i for i in places if all(r[i].strip() == "-" or _DATE.search(r[i]) for r in sheet.rows)]
