"""Who is in a class: its students, the other ids that they go by, and their groups."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from nbgrader import api

from tslab.base.errors import CommandError
from tslab.base.files import digest
from tslab.base.text import printable
from tslab.classroom.lms.rosters import Person
from tslab.classroom.lms.terms import ANONYMOUS, Identity, Sent
from tslab.classroom.records.facts import Grouped, Removed
from tslab.classroom.records.store import Gradebook, Setting

_DETAILS = ("first_name", "last_name", "email", "lms_user_id")
_MARKED = re.compile("_[0-9a-f]{6}")  # ends an id that `student_id` has altered


def student_id(text: str) -> str:
    """An id that can be a folder's name. One that had to be altered gets a mark of its own."""
    text = unicodedata.normalize("NFC", text)
    safe = "".join(c if c.isprintable() and c not in '/\\<>"*?:|`#%' else "_" for c in text)
    safe = safe.encode()[:100].decode(errors="ignore").strip(". ")
    return text if text and safe == text else f"{safe}_{digest(ascii(text).encode())[:6]}"


def plain_name(text: str) -> str:
    """Formgrader puts names into its pages unescaped, so they lose their angle brackets."""
    return printable(text).replace("<", "‹").replace(">", "›")[:128]


def _person(student: Any) -> Person:
    details: dict[str, Any] = {column: getattr(student, column) or "" for column in _DETAILS}
    return Person(student.id, **details)


class Roster:
    """The class as it was when this was made. `students` still holds those who were `removed`.

    `aliases` lead from other ids to a student's own, which names their folders. `participants`
    gives the student and the name for each participant number that an LMS's sheet has listed.
    """

    def __init__(self, gradebook: Gradebook) -> None:
        self.gradebook = gradebook
        columns = [getattr(api.Student, column) for column in ("id", *_DETAILS)]
        rows = gradebook.db.query(*columns)
        self.students = {row.id: _person(row) for row in rows}
        self.aliases: dict[str, str] = gradebook.setting(Setting.ALIASES) or {}
        self.removed = {who for who, fact in gradebook.latest(Removed).items() if fact.is_so}
        self.was_imported = bool(gradebook.setting(Setting.ROSTER))

    @cached_property
    def participants(self) -> dict[str, tuple[str, str]]:
        known = self.gradebook.setting(Setting.PARTICIPANTS) or {}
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
        id_, name = self.as_given(student), self.name_of(student)
        return id_ if name in id_ else f"{id_} ({name})"

    def own_id(self, id_: str) -> str:
        """The id under which a student is stored. One that is nobody's comes back unchanged."""
        for each in (id_, student_id(id_)):
            if each in self.students or each in self.aliases:
                return each if each in self.students else self.aliases[each]
        return id_

    def as_given(self, text: str) -> str:
        """Text with each id as it was given: 2021/0456 had to be altered to name a folder."""
        if text in self._given_ids:
            return self._given_ids[text]
        for own, given in self._given_ids.items() if _MARKED.search(text) else ():
            text = text.replace(own, given)
        return text

    @cached_property
    def _given_ids(self) -> dict[str, str]:
        return {
            own: given
            for given, own in self.aliases.items()
            if student_id(given) == own and _MARKED.search(own)
        }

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
        return f" (it is nearest to {self.as_given(near[0])})" if near else ""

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

    def identity(self, student: str, sent: Sequence[Sent] = (), group: str = "") -> Identity:
        """What an LMS's module needs to find a student's row in a sheet."""
        person = self.person(student)
        ids = [student, person.email, *(old for old, own in self.aliases.items() if own == student)]
        return Identity(
            *(student, self.as_given(student), person.first_name, person.last_name),
            ids=frozenset(id_.casefold() for id_ in ids if id_),
            lms_user_id=person.lms_user_id,
            numbers=frozenset(n for n, (who, _) in self.participants.items() if who == student),
            sent=sent,
            group=group,
        )

    def add(self, person: Person) -> str:
        """Add or update a student, and return their own id. The caller commits."""
        id_ = self.own_id(person.id)
        id_ = id_ if id_ in self.students else student_id(id_)
        if (student := self.gradebook.db.get(api.Student, id_)) is None:
            self.gradebook.db.add(student := api.Student(id=id_))
        for column in _DETAILS:
            if value := plain_name(getattr(person, column)):
                setattr(student, column, value)
        self.students[id_] = _person(student)
        if person.id not in self.aliases and id_ != person.id == plain_name(person.id):
            self.add_alias(person.id, id_)
        return id_

    def add_alias(self, other: str, own: str) -> None:
        """The caller commits."""
        self.aliases = {old: own if new == other else new for old, new in self.aliases.items()}
        self.aliases[other] = own
        vars(self).pop("_given_ids", None)
        self.gradebook.set(Setting.ALIASES, self.aliases)
