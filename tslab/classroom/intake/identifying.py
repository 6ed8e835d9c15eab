"""Match each hand-in to the students whose work it is, or say why that cannot be done."""

import re
from collections import Counter
from collections.abc import Sequence
from shlex import quote

from tslab.classroom.intake.layouts import GRADE_ALONE, HandIn
from tslab.classroom.intake.mentions import Mentions
from tslab.classroom.lms import systems
from tslab.classroom.lms.names import name_key, name_words, squeezed
from tslab.classroom.lms.rosters import Person
from tslab.classroom.lms.terms import ANONYMOUS, IdKind, Origin
from tslab.classroom.records.facts import Grouped
from tslab.classroom.records.receipts import Receipt
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.roster import student_id
from tslab.classroom.records.store import Setting


class Unplaced(Exception):
    """Work has no certain owner. The message says why, and what would settle it."""


class Identifier:
    """Places the hand-ins of one download. It adds students and groups, and the caller commits."""

    def __init__(self, records: Records, mentions: Mentions, hand_ins: Sequence[HandIn]) -> None:
        roster, ledger = records.roster, records.ledger
        self.roster, self.mentions = roster, mentions
        self.assignment, self.notebook = records.name, records.master.notebook_name
        self.remarks: list[str] = []
        self.groups, self.usual_groups = roster.groups(self.assignment), roster.groups()
        self.earlier = {
            student: ledger.rules_for(student).counting(attempts).receipt
            for student in ledger.dossiers
            if (attempts := ledger.attempts_of(student))
        }
        self.senders = {
            each.who: student
            for student, each in self.earlier.items()
            if systems.find(each.via).id_kind is IdKind.NUMBER_AND_NAME
            and not (each.group or student.startswith(ANONYMOUS))
        }
        self.labels = {each.origin.who for each in hand_ins} | {
            r.who for r in self.earlier.values()
        }
        senders = {(each.origin.who, each.origin.name) for each in hand_ins}
        self.in_download = Counter(name_key(name) for _, name in senders)
        self.exactly = Counter(name_words(name) for _, name in senders)
        self.by_number = {p.lms_user_id: id_ for id_, p in roster.students.items() if p.lms_user_id}
        self.by_name: dict[tuple[str, ...], list[str]] = {}
        for id_, person in roster.students.items():
            if key := name_key(person.first_name, person.last_name):
                self.by_name.setdefault(key, []).append(id_)

    def owners(self, hand_in: HandIn) -> tuple[str, str]:
        """The student who sent the work, and the group that it is for. Either may be empty."""
        origin = hand_in.origin
        kind = systems.find(origin.via).id_kind
        if kind is IdKind.USER_NUMBER:
            student = self._by_user_number(origin)
        elif group := self._group_named_by(origin, kind):
            return "", group
        else:
            student = self._by_id(origin) if kind is IdKind.LOGIN else self._by_name(hand_in)
        if student in self.roster.removed:
            raise Unplaced(
                f"{self.roster.as_given(student)} is not a member of the class, having been removed"
            )
        return student, self.groups.get(student, "")

    def members(self, group: str) -> list[str]:
        return sorted(student for student, theirs in self.groups.items() if theirs == group)

    def _group_named_by(self, origin: Origin, kind: IdKind) -> str:
        if kind is IdKind.LOGIN:
            is_student = self.roster.own_id(origin.who) in self.roster.students
            return "" if is_student else self._group_called(origin.who)
        _, name = self.roster.participants.get(origin.who, ("", ""))
        return "" if name_key(name) == name_key(origin.name) else self._group_called(origin.name)

    def _group_called(self, label: str) -> str:
        """Work in a group's name fixes its members for this assignment, whatever they are later."""
        known = {*self.groups.values(), *self.usual_groups.values()}
        fitting = {g for g in known if g == label} or {
            g for g in known if squeezed(g) == squeezed(label)
        }
        if len(fitting) > 1:
            raise Unplaced(f"{label} could be any of the groups {', '.join(sorted(fitting))}")
        if not fitting or not squeezed(label):
            return ""
        group = fitting.pop()
        usual = sorted(student for student, theirs in self.usual_groups.items() if theirs == group)
        if not self.members(group):
            for student in set(usual) - self.groups.keys():
                self.groups[student] = group
                self.roster.gradebook.add_fact(self.assignment, Grouped(group, student=student))
        if usual and usual != self.members(group):
            self.remarks.append(
                f"For this assignment, {group} stays {', '.join(self.members(group)) or 'empty'}. "
                f"To change that: tslab roster SHEET --assignment {self.assignment}"
            )
        return group

    def _by_id(self, origin: Origin) -> str:
        if (id_ := self.roster.own_id(origin.who)) in self.roster.students:
            return id_
        # JDoe.ipynb is jdoe's, unless jdoe has handed in too.
        students, given = self.roster.students, id_.casefold()
        alike = [
            who for who in students if given in (who.casefold(), students[who].email.casefold())
        ]
        if len(alike) == 1 and alike[0] not in self.labels:
            return alike[0]
        # With nobody else in the class, somebody is trying out the grader on their own notebook.
        is_unnamed = re.sub(r" ?\(\d+\)$", "", id_) in (self.assignment, self.notebook)
        if is_unnamed and (students or len(self.labels) > 1):
            raise Unplaced(f"{origin.path} does not say whose it is. {GRADE_ALONE}")
        if self.roster.was_imported and origin.via not in systems.available():  # a person typed it
            raise Unplaced(
                f"{id_} is not on the roster{self.roster.hint(id_)}. Add them with tslab roster, "
                f"or say who they are with tslab student {quote(id_)} --merge-into ID, "
                "and grade again"
            )
        return self._add(id_, origin.name)

    def _by_user_number(self, origin: Origin) -> str:
        student = self.by_number.get(origin.who) or self.roster.own_id(origin.who)
        if student not in self.roster.students:
            self._add(student, number=origin.who if origin.who.isdecimal() else "")
        person = self.roster.students[student]
        if squeezed(self.usual_groups.get(student)) == squeezed(origin.name) != "":
            self._group_called(self.usual_groups[student])
        words, label = name_words(person.first_name, person.last_name), squeezed(origin.name)
        if (
            words
            and label
            and not any(word in label for word in words)
            and student not in self.groups
        ):
            self.remarks.append(
                f"{student} handed in as {origin.name!r}. If that is a group, list its members "
                f"with tslab roster SHEET --assignment {self.assignment}, and grade this again."
            )
        return student

    def _by_name(self, hand_in: HandIn) -> str:
        """A number may hold for one assignment only, so it is believed together with the name."""
        number, name = hand_in.origin.who, hand_in.origin.name
        key, is_hidden = name_key(name), hand_in.origin.is_anonymous
        listed, listed_as = self.roster.participants.get(number, ("", ""))
        if listed and (is_hidden or name_key(listed_as) == key):
            return listed
        sender = self.senders.get(number, "")
        if sender and name_key(self.earlier[sender].name or name) == key:
            return sender
        if is_hidden:
            id_ = self.roster.own_id(ANONYMOUS + number)
            return id_ if id_ in self.roster.students else self._add(id_)

        if (merged := self.roster.own_id(_label(hand_in.origin))) in self.roster.students:
            return self._claim(merged, hand_in)
        namesakes = self.by_name.get(key, [])
        if not namesakes and self.roster.was_imported:  # the label may hold an id beside the name
            namesakes = sorted(self.mentions.in_field(name) & self.roster.students.keys())
        if self.by_number.get(number) in namesakes:
            return self.by_number[number]
        if number and (only := self._only_bearer(name, namesakes)):
            return self._claim(only, hand_in)
        if not number or self.roster.participants or (namesakes and self.roster.was_imported):
            raise self._unsure(hand_in)

        id_ = name
        if (
            not key
            or namesakes
            or self.in_download[key] > 1
            or student_id(name) in self.roster.students
        ):
            id_ = _label(hand_in.origin)
            hand_in.concerns += ["Several students have this name, so check whose this is."]
        if (id_ := self.roster.own_id(id_)) not in self.roster.students:
            id_ = self._add(id_, name)
        gradebook = self.roster.gradebook
        gradebook.set(Setting.SENDERS, (gradebook.setting(Setting.SENDERS) or {}) | {number: id_})
        return self._claim(id_, hand_in)

    def _only_bearer(self, name: str, namesakes: list[str]) -> str:
        """Ann Lee and Lee Ann can be told apart only if the LMS itself has listed them."""
        if len(namesakes) == self.in_download[name_key(name)] == 1:
            return "" if namesakes[0] in self.senders.values() else namesakes[0]
        listed = self.roster.participants.values()
        so_listed = {student for student, each in listed if name_words(each) == name_words(name)}
        are_all_listed = {*namesakes} <= {student for student, _ in listed}
        is_alone = are_all_listed and len(so_listed) == self.exactly[name_words(name)] == 1
        return so_listed.pop() if is_alone else ""

    def _claim(self, student: str, hand_in: HandIn) -> str:
        """One student cannot have two numbers for one assignment."""
        if student in self.senders.values() and self.senders.get(hand_in.origin.who) != student:
            raise self._unsure(hand_in)
        self.senders[hand_in.origin.who] = student
        self.earlier[student] = Receipt(name=hand_in.origin.name)
        return student

    def _unsure(self, hand_in: HandIn) -> Unplaced:
        label, advice = _label(hand_in.origin), systems.find(hand_in.origin.via).namesake_advice
        return Unplaced(
            f"{label} is not certainly any one student or group. "
            f"{advice.format(label=quote(label), assignment=self.assignment)}, and grade again"
        )

    def _add(self, id_: str, name: str = "", number: str = "") -> str:
        first, _, last = name.rpartition(" ")
        stored = self.roster.add(Person(id_, first, last, lms_user_id=number))
        if id_.startswith(ANONYMOUS):
            self.remarks.append(
                "Anonymous work is graded under the LMS's own ids. Once the LMS shows the names, "
                "grade a new download, and the scores and marks move to their students."
            )
        elif self.roster.was_imported:
            self.remarks.append(
                f"{id_} is not on the roster, and was added. If they are there under another "
                f"id: tslab student {quote(id_)} --merge-into ID"
            )
        return stored


def _label(origin: Origin) -> str:
    return f"{origin.name or 'Participant'} ({origin.who or 'no number'})"
