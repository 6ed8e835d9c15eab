"""Read a list of students: the instructor's own, or any LMS's."""

import re
from dataclasses import dataclass

from tslab.base.errors import CommandError
from tslab.classroom.lms import systems
from tslab.classroom.lms.sheets import ID, Sheet

_FIRST = ("firstname", "givenname", "forename")
_LAST = ("lastname", "surname", "familyname")
_WHOLE = ("student", "fullname", "name")
_GROUP = ("group", "groupname", "team")


@dataclass(frozen=True)
class Person:
    """One row. `group` is None if the sheet has no groups, and a dummy is an LMS's test user."""

    id: str
    first_name: str = ""
    last_name: str = ""
    email: str = ""
    lms_user_id: str = ""
    participant: str = ""
    full_name: str = ""
    group: str | None = None
    is_dummy: bool = False


def read_people(sheet: Sheet) -> list[Person]:
    system = next((each for each in systems.every() if each.recognises(sheet)), None)
    if not system and not {*sheet.keys} & {*ID}:
        raise CommandError(
            f"{sheet.path} has no column of ids. Head one with id, student_id, username or email. "
            f"It has: {', '.join(map(repr, sheet.headings[:8]))}."
        )
    people: dict[str, Person] = {}
    for cells in system.roster_rows(sheet) if system else map(sheet.cells, sheet.rows):
        if _is_total(cells):
            continue
        person = _person(cells)
        if not person.id:
            row = ",".join(cells.values())[:60]
            raise CommandError(f"{sheet.path}: the row {row!r} has no id. Give it one.")
        if re.fullmatch(r"\d[.,]\d+[Ee]\+\d+", person.id):
            raise CommandError(
                f"{sheet.path}: a spreadsheet has rounded an id to {person.id}. "
                "Import the file as it was downloaded."
            )
        if people.setdefault(person.id, person) != person:
            raise CommandError(f"{sheet.path}: two students have the id {person.id!r}. Change one.")
    spellings: dict[str, str] = {}
    for group in filter(None, (person.group for person in people.values())):
        if (other := spellings.setdefault(group.casefold(), group)) != group:
            raise CommandError(
                f"{sheet.path} has the groups {other!r} and {group!r}. Spell one group in one way."
            )
    return list(people.values())


def _is_total(cells: dict[str, str]) -> bool:
    """Whether the row is a spreadsheet's footing, with a label and nothing but figures."""
    words = [text.lower() for text in cells.values() if re.search(r"[^\W\d]", text)]
    return words in (["total"], ["average"], ["mean"]) and words[0] == [*cells.values()][0].lower()


def _person(cells: dict[str, str]) -> Person:
    def first_of(*keys: str) -> str:
        return next((cells[key] for key in keys if cells.get(key)), "")

    whole = first_of(*_WHOLE)
    first, _, last = whole.partition(",")[::-1] if "," in whole else whole.rpartition(" ")
    return Person(
        id=first_of(*ID),
        first_name=first_of(*_FIRST) or first.strip(),
        last_name=first_of(*_LAST) or last.strip(),
        email=first_of("email", "emailaddress"),
        lms_user_id=first_of("lmsuserid"),
        participant=first_of("participant"),
        full_name=whole,
        group=first_of(*_GROUP) if {*cells} & {*_GROUP} else None,
        is_dummy=bool(cells.get("isdummy")),
    )
