"""Who is in a class: its students, the other ids that they go by, and their groups."""

import difflib
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from nbgrader import api

from tslab.base.errors import CommandError
from tslab.base.files import digest
from tslab.classroom.lms.names import name_key, name_words
from tslab.classroom.lms.rosters import Person
from tslab.classroom.lms.terms import ANONYMOUS, Identity, Sent
from tslab.classroom.records.facts import Grouped, Removed
from tslab.classroom.records.store import Gradebook

_DETAILS = ("first_name", "last_name", "email", "lms_user_id")


def student_id(text: str) -> str:
    """An id that can be a folder's name. One that had to be altered gets a mark of its own."""
    text = unicodedata.normalize("NFC", text)
    safe = "".join(c if c.isprintable() and c not in '/\\<>"*?:|`#%' else "_" for c in text)
    safe = safe.encode()[:100].decode(errors="ignore").strip(". ")
    return text if text and safe == text else f"{safe}_{digest(ascii(text).encode())[:6]}"


def plain_name(text: str) -> str:
    """Formgrader puts names into its pages unescaped, so they lose their angle brackets."""
    printable = "".join(c if c.isprintable() else " " for c in text)
    return " ".join(printable.replace("<", "‹").replace(">", "›").split())[:128]


def _person(student: Any) -> Person:
    details: dict[str, Any] = {column: getattr(student, column) or "" for column in _DETAILS}
    return Person(student.id, **details)


class Roster:
    """The class as it was when this was made. `students` still holds those who were `removed`.

    `aliases` lead from other ids to a student's own. `participants` gives the student and the name
    for each number that a Moodle worksheet has listed.
    """

    def __init__(self, gradebook: Gradebook) -> None:
        self.gradebook = gradebook
        columns = [getattr(api.Student, column) for column in ("id", *_DETAILS)]
        rows = gradebook.db.query(*columns)
        self.students = {row.id: _person(row) for row in rows}
        self.aliases: dict[str, str] = gradebook.record("aliases") or {}
        self.removed = {who for who, fact in gradebook.latest(Removed).items() if fact.is_so}
        self.was_imported = bool(gradebook.record("roster"))

    @cached_property
    def participants(self) -> dict[str, tuple[str, str]]:
        known = self.gradebook.record("participants") or {}
        return {number: (self.own_id(who), name) for number, (who, name) in known.items()}

    @property
    def named(self) -> set[str]:
        """Everybody but those whom an LMS has yet to give a name."""
        return {student for student in self.students if not student.startswith(ANONYMOUS)}

    def person(self, student: str) -> Person:
        return self.students.get(student) or Person(student)

    def name_of(self, student: str) -> str:
        person = self.person(student)
        return f"{person.first_name} {person.last_name}".strip()

    def label(self, student: str) -> str:
        """The id, with the name if that says more."""
        return student if (name := self.name_of(student)) in student else f"{student} ({name})"

    def own_id(self, id_: str) -> str:
        return id_ if id_ in self.students else self.aliases.get(id_, id_)

    def require(self, given: str) -> str:
        """The id of a student whom the instructor has named."""
        if (id_ := self.own_id(given)) not in self.students:
            raise CommandError(
                f"This class has no student {given!r}{self.hint(given)}. "
                "Check the id, or run tslab roster."
            )
        return id_

    def hint(self, unknown: str) -> str:
        near = difflib.get_close_matches(unknown, self.students.keys() - self.removed, n=1)
        return f" (it is nearest to {near[0]})" if near else ""

    def groups(self, assignment: str = "") -> dict[str, str]:
        """Each student's group for one assignment, or else as the latest roster had it."""
        present = self.students.keys() - self.removed
        known = self.gradebook.latest(Grouped, assignment)
        return {who: fact.group for who, fact in known.items() if fact.group and who in present}

    def known_as(self) -> dict[str, str]:
        """Leads from each id, number and address that a student goes by to their own id."""
        details = {
            detail: who
            for who, person in self.students.items()
            for detail in (person.email.partition("@")[0], person.email, person.lms_user_id)
            if detail
        }
        return details | self.aliases | {who: who for who in self.students}

    def identity(self, student: str, sent: Sequence[Sent], group: str) -> Identity:
        """What an LMS's module needs to find a student's row in a sheet."""
        person = self.person(student)
        ids = [student, person.email, *(old for old, own in self.aliases.items() if own == student)]
        return Identity(
            *(student, person.first_name, person.last_name),
            ids=frozenset(id_.casefold() for id_ in ids if id_),
            lms_user_id=person.lms_user_id,
            numbers=frozenset(n for n, (who, _) in self.participants.items() if who == student),
            sent=sent,
            group=group,
        )

    def add(self, person: Person) -> None:
        """Add or update a student. The caller commits."""
        if (student := self.gradebook.db.get(api.Student, person.id)) is None:
            self.gradebook.db.add(student := api.Student(id=person.id))
        for column in _DETAILS:
            if value := plain_name(getattr(person, column)):
                setattr(student, column, value)
        self.students[person.id] = _person(student)

    def add_alias(self, other: str, own: str) -> None:
        """The caller commits."""
        self.aliases = {old: own if new == other else new for old, new in self.aliases.items()}
        self.aliases[other] = own
        self.gradebook.set_record("aliases", "", "", self.aliases)


def enrol(gradebook: Gradebook, people: Sequence[Person], assignment: str = "") -> list[str]:
    """Add or update students and their groups, and return the new ids. Nobody is removed.

    One who first appeared in an LMS's zip keeps the id that their scores are under.
    """
    roster, added = Roster(gradebook), []
    listed = {roster.own_id(student_id(person.id)) for person in people}
    unlisted = {id_: each for id_, each in roster.students.items() if id_ not in listed}
    namesakes = Counter(name_key(person.first_name, person.last_name) for person in people)
    numbers = dict(roster.participants)
    senders = gradebook.record("senders") or {}

    def earlier_self(person: Person) -> str | None:
        key = name_key(person.first_name, person.last_name)
        for id_, known in unlisted.items():
            has_the_name = name_key(known.first_name, known.last_name) == key
            if person.participant:
                sent_by = (
                    senders.get(person.participant) or numbers.get(person.participant, [""])[0]
                )
                has_the_number = has_the_name and sent_by == id_
            else:
                has_the_number = person.lms_user_id in {id_, known.lms_user_id} - {""}
            is_named_so = name_words(id_) == name_words(person.first_name, person.last_name)
            if has_the_number or (key and is_named_so and namesakes[key] == 1):
                return unlisted.pop(id_).id
        return None

    for person in people:
        id_ = roster.own_id(given := student_id(person.id))
        if id_ not in roster.students and (earlier := earlier_self(person)):
            roster.add_alias(given, id_ := earlier)
        if id_ not in roster.students and not person.is_dummy:
            added.append(id_)
        roster.add(replace(person, id=id_))
        if person.is_dummy:
            gradebook.add_fact("", Removed(True, student=id_))
        if person.participant:
            numbers[person.participant] = id_, person.full_name
        if person.group is not None:
            gradebook.add_fact(assignment, Grouped(plain_name(person.group), student=id_))
    gradebook.set_record("participants", "", "", numbers)
    if not assignment:
        gradebook.set_record("roster", "", "", True)
    gradebook.db.commit()
    return added
