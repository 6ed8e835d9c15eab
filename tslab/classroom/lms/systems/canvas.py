"""Canvas: its zip of submissions, its gradebook, its groups, and the files that it takes back."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from tslab.base.errors import CommandError
from tslab.classroom.lms.names import heading_key, name_words
from tslab.classroom.lms.protocol import LMS
from tslab.classroom.lms.sheets import ScoreColumn, Sheet, find_column, stated_points
from tslab.classroom.lms.terms import (
    ANONYMOUS,
    Download,
    Identity,
    IdKind,
    Origin,
    Row,
    Score,
    ScoreSheet,
)

# Canvas's importer needs these in this spelling and order.
_HEADINGS = (
    *("Student", "LastName", "FirstName", "ID", "SIS User ID", "SIS Login ID"),
    *("Integration ID", "Root Account", "Section"),
)
_IDENTITY = {heading_key(heading): heading for heading in _HEADINGS}
_ENDING = r"_(?P<upload>\d+(?=_)|text|link)[_.](?P<path>[^/]+)"
_ANONYMOUS = re.compile(rf"(?P<late>LATE_|late_)?anon_(?P<who>[A-Za-z0-9]+){_ENDING}")
_NAMED = re.compile(rf"(?P<name>[^/]*?)(?P<late>_LATE|_late)?_(?P<who>\d+){_ENDING}")


class Canvas(LMS):
    id_kind = IdKind.USER_NUMBER
    numbers_files = True
    score_heading = r"(?P<title>.*?)\s*\((?P<id>\d+)\)"
    excused = "EX"
    delimiters = ",;"
    new_sheet_advice = "Canvas will offer to make a new assignment, and ask for its points."
    empty_cell_advice = "Canvas clears any score that it has for them, so use a fresh download"
    feedback_advice = "In Canvas, choose Re-Upload Submissions"
    feedback_note = (
        "Canvas names each page after the student's upload. Tell them to save it as .html."
    )

    def origins(self, download: Download) -> Iterable[tuple[str, Origin]]:
        """One student called a_1_2_b among others does not make a folder Canvas's."""
        found = {path: each for path in download.paths if (each := _origin(path, download.known))}
        loose = [path for path in download.paths if "/" not in path and path.endswith(".ipynb")]
        return found.items() if 2 * sum(path in found for path in loose) >= len(loose) else []

    def recognises(self, sheet: Sheet) -> bool:
        has_names = "student" in sheet.keys or {"LastName", "FirstName"} <= {*sheet.headings}
        is_gradebook = "id" in sheet.keys and (has_names or "sisloginid" in sheet.keys)
        return is_gradebook or "canvasuserid" in sheet.keys

    def roster_rows(self, sheet: Sheet) -> list[dict[str, str]]:
        """The students of a gradebook or of a list of groups, under a plain roster's headings."""
        rows = []
        for row in sheet.rows:
            if _is_about_assignments(sheet, row):
                continue
            cells = sheet.cells(row)
            cells["lmsuserid"] = cells.get("lmsuserid") or cells.get(
                "canvasuserid", cells.get("id", "")
            )
            cells["identifier"], login = cells["lmsuserid"], cells.get("sisloginid", "")
            is_so_called = name_words(*map(cells.get, ("student", "lastname", "firstname"))) in (
                ("student", "test"),
                ("test", "student"),
            )
            if re.fullmatch("[0-9a-f]{40}", login) or (is_so_called and not login):
                cells["isdummy"] = (
                    "" if cells.get("sisuserid") else "yes"
                )  # Student View's own user
            rows.append(cells)
        return rows

    def new_headings(self, title: str, full: float) -> list[Row]:
        """There is no row of points, since Canvas would change the assignment's to match it."""
        return [["Student", "ID", "SIS User ID", "SIS Login ID", "Section", title]]

    def new_row(self, score: Score, cell: str | float | None, full: float) -> Row | None:
        name = ", ".join(filter(None, [score.last_name, score.first_name]))
        return [name, score.lms_user_id, "", "", "", cell] if score.lms_user_id else None

    def score_sheet(self, sheet: Sheet, titles: Sequence[str], asked: str | None) -> ScoreSheet:
        """Only the students and one assignment go back: Canvas would act on any stale cell."""
        if "id" not in sheet.keys:
            raise CommandError(f"{sheet.path} has no column 'ID'. Download Canvas's grade sheet.")
        headings = [unicodedata.normalize("NFKC", heading).strip() for heading in sheet.headings]
        numbered = {i: each for i, h in enumerate(headings) if (each := self.column(h))}
        others = {
            i: ScoreColumn(h) for i, h in enumerate(headings) if sheet.keys[i] not in _IDENTITY
        }
        about = [row for row in sheet.rows if _is_about_assignments(sheet, row)]
        points = next((row for row in about if sheet.cells(row).get(_label_column(sheet))), None)
        students = [row for row in sheet.rows if row not in about]
        kept = _identities(replace(sheet, rows=students))
        try:
            column = find_column(sheet, numbered or others, titles, asked)
        except CommandError:
            if numbered or asked:
                raise
            return ScoreSheet(kept.with_column(titles[0]), len(kept.headings), None)

        heading = "{} ({})".format(*numbered[column]) if numbered else headings[column]
        rows = [[*short, row[column]] for short, row in zip(kept.rows, students, strict=True)]
        out_of = stated_points(sheet, points[column]) if points else None
        if out_of is not None:
            rows.insert(0, ["Points Possible", *[""] * (len(kept.headings) - 1), f"{out_of:.2f}"])
        filled = replace(kept, headings=[*kept.headings, heading], rows=rows)
        return ScoreSheet(filled, len(kept.headings), out_of)

    def owners(self, sheet: Sheet, students: Sequence[Identity]) -> list[str]:
        """By Canvas's id, or by a login if the class has no such id for the student."""
        by_number = {each.lms_user_id: each.student for each in students if each.lms_user_id}
        by_id = {id_: each.student for each in students if not each.lms_user_id for id_ in each.ids}
        found = []
        for cells in map(sheet.cells, sheet.rows):
            logins = [cells.get(key, "").casefold() for key in ("sisloginid", "sisuserid", "id")]
            by_login = next((by_id[login] for login in logins if login in by_id), "")
            found.append(by_number.get(cells["id"], by_login))
        return found


def _origin(name: str, known: Collection[str] = ()) -> Origin | None:
    """Read `doejane_LATE_101_9001_ps01.ipynb`: the name, the user's id and the upload's.

    The number in a `known` name, such as that of the group Team_1, is not a user's id.
    """
    for label in (re.sub(r"\W", "", each.lower()) for each in known if "_" in each):
        shorter = label.replace("_", "") + name[len(label) :]
        if name.startswith(f"{label}_") and re.search(r"_\d+$", label) and _origin(shorter):
            return _origin(shorter)
    if not (match := _ANONYMOUS.fullmatch(name) or _NAMED.fullmatch(name)):
        return None
    upload = int(match["upload"]) if match["upload"].isdecimal() else 0
    return Origin(
        match["who"] if match.re is _NAMED else ANONYMOUS + match["who"],
        f"{match['upload']}/{match['path']}",
        match.groupdict().get("name", ""),
        late=bool(match["late"]),
        upload=upload,
        return_as=name[: match.start("path")] if upload else "",
    )


def _is_about_assignments(sheet: Sheet, row: list[str]) -> bool:
    """The rows of points and of posting policies have no id, and in any language no student."""
    cells = sheet.cells(row)
    label = _label_column(sheet)
    if "id" not in cells or any(cells.get(key) for key in _IDENTITY if key != label):
        return False
    has_points = any(value for key, value in cells.items() if key not in _IDENTITY)
    is_labelled = cells.get(label, "") in ("", "Points Possible")
    return is_labelled or (has_points and row in sheet.rows[:2])


def _label_column(sheet: Sheet) -> str:
    return "student" if "student" in sheet.keys else "lastname"


def _identities(sheet: Sheet) -> Sheet:
    """The columns that name the students. Any that Canvas needs and the sheet lacks are empty."""
    keys = {*sheet.keys, "section"}
    if "student" in keys or not keys & {"lastname", "firstname"}:
        keys = keys - {"lastname", "firstname"} | {"student"}
    else:
        keys |= {"lastname", "firstname"}
    if keys & {"sisuserid", "integrationid", "rootaccount"}:
        keys |= {"sisuserid", "sisloginid"}
    kept = [key for key in _IDENTITY if key in keys]
    rows = [[cells.get(key, "") for key in kept] for cells in map(sheet.cells, sheet.rows)]
    return replace(sheet, headings=[_IDENTITY[key] for key in kept], rows=rows)
