"""Take in a roster, without making two students out of one."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from shlex import quote

from tslab.base.errors import CommandError
from tslab.base.text import printable
from tslab.classroom.lms.names import name_key, name_words
from tslab.classroom.lms.rosters import Person
from tslab.classroom.records.facts import Grouped, Removed
from tslab.classroom.records.roster import Roster, plain_name
from tslab.classroom.records.store import Gradebook, Setting


def enrol(
    gradebook: Gradebook, people: Sequence[Person], assignment: str = ""
) -> tuple[list[str], list[str]]:
    """Add or update students and their groups. Return the new ids, and what to tell the instructor.

    Nobody is removed. One who is already there under another id keeps that id and their scores.
    """
    roster, added = Roster(gradebook), []
    numbers = dict(roster.participants)
    remarks = _Newcomers(roster, people).recognise()
    for person in people:
        if roster.own_id(person.id) not in roster.students and not person.is_dummy:
            added.append(person.id)
        id_ = roster.add(person)
        if person.is_dummy:
            gradebook.add_fact("", Removed(True, student=id_))
        if person.participant:
            numbers[person.participant] = id_, person.full_name
        if person.group is not None:
            gradebook.add_fact(assignment, Grouped(plain_name(person.group), student=id_))
    gradebook.set(Setting.ALIASES, roster.aliases)
    gradebook.set(Setting.PARTICIPANTS, numbers)
    if not assignment:
        gradebook.set(Setting.ROSTER, True)
    gradebook.db.commit()
    return added, remarks


def _name(person: Person) -> tuple[str, ...]:
    return name_key(person.first_name, person.last_name)


def _clues(person: Person) -> set[Sequence[str]]:
    """What two entries for one student might share. A spreadsheet drops an id's leading zeros."""
    ids = (person.id, person.email, person.lms_user_id)
    return {_name(person), name_key(person.id), *map(_loose, ids)} - {"", ()}


def _loose(id_: str) -> str:
    return re.sub(r"^0+(?=\d+$)", "", id_.casefold())


class _Newcomers:
    """Compares a sheet's new ids with the students whom it does not list."""

    def __init__(self, roster: Roster, people: Sequence[Person]) -> None:
        self.roster, self.people = roster, people
        self.namesakes = Counter(map(_name, people))
        self.senders = {number: who for number, (who, _) in roster.participants.items()}
        self.senders |= roster.gradebook.setting(Setting.SENDERS) or {}
        listed = {roster.own_id(person.id) for person in people}
        self.unlisted = {id_: each for id_, each in roster.students.items() if id_ not in listed}
        self.by_clue: dict[Sequence[str], list[str]] = defaultdict(list)
        for id_, person in self.unlisted.items():
            for clue in _clues(person):
                self.by_clue[clue].append(id_)

    def recognise(self) -> list[str]:
        """Make an alias where it is certain who a new id is, and ask where it is only likely."""
        remarks, spellings = [], dict[str, str]()
        for new in (p for p in self.people if self.roster.own_id(p.id) not in self.roster.students):
            ids = {id_ for clue in _clues(new) for id_ in self.by_clue.get(clue, ())}
            near = [self.unlisted[id_] for id_ in sorted(ids) if id_ in self.unlisted]
            for old in near:
                is_unlike = _name(old) and _name(new) and _name(old) != _name(new)
                if _loose(old.id) == _loose(new.id) and not is_unlike:
                    raise CommandError(
                        printable(
                            f"{new.id} looks like {old.id}, so nothing was imported. Correct the "
                            "ids in the sheet, or list both if they are two students. If they are "
                            f"one: tslab student {quote(new.id)} --merge-into {quote(old.id)}"
                        )
                    )
            if same := next((old for old in near if self._is_same(old, new)), None):
                self.roster.aliases[new.id] = self.unlisted.pop(same.id).id
            elif twin := next(
                (o.id for o in near if _is_alike(o, new)), spellings.get(_loose(new.id))
            ):
                twin = self.roster.as_given(twin)
                remarks.append(
                    f"Is {new.id} the same student as {twin}? If so: "
                    f"tslab student {quote(new.id)} --merge-into {quote(twin)}"
                )
            spellings[_loose(new.id)] = new.id
        return remarks

    def _is_same(self, old: Person, new: Person) -> bool:
        has_the_name, address = _name(old) == _name(new) != (), new.email.casefold()
        if number := new.participant:
            has_the_number = _name(old) == _name(new) and self.senders.get(number) == old.id
        else:
            has_the_number = new.lms_user_id in {old.id, old.lms_user_id} - {""}
        has_the_address = address in {old.id.casefold(), old.email.casefold()} - {""}
        is_named_so = name_words(old.id) == name_words(new.first_name, new.last_name) != ()
        is_alone = self.namesakes[_name(new)] == 1
        return has_the_number or (is_alone and (is_named_so or (has_the_name and has_the_address)))


def _is_alike(old: Person, new: Person) -> bool:
    addresses = {new.email.casefold(), new.id.casefold()} - {""}
    return _name(old) == _name(new) != () or old.email.casefold() in addresses
