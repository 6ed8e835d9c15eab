"""Keep an assignment's facts, its folders and nbgrader's columns in agreement."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property

from tslab.base.errors import CommandError
from tslab.classroom.records import from_nbgrader, history, results, shelf, to_nbgrader
from tslab.classroom.records.facts import Fact, Graded, Grouped, Released
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.ledger import Ledger
from tslab.classroom.records.roster import Roster
from tslab.classroom.records.standings import Standing, standing
from tslab.classroom.records.store import Gradebook, Setting


class Records:
    """One assignment's facts, with any that are still only in its folders or nbgrader's columns.

    Reading writes nothing. To change anything, hold the class's lock and call `add`.
    Without `look_in_folders`, work that has been put there by hand is not yet noticed.
    """

    def __init__(
        self, folder: ClassFolder, gradebook: Gradebook, name: str, look_in_folders: bool = True
    ) -> None:
        self.folder, self.gradebook, self.name = folder, gradebook, name
        self.notebook, self.master = gradebook.notebook_of(name), folder.master(name)
        if self.notebook.name != self.master.notebook_name:
            raise CommandError(f"The notebook of {name} has a new name. Run tslab grade {name}.")
        self._look_in_folders, self._is_changing = look_in_folders, False
        with gradebook.transaction(writes=False):
            self._load()

    @cached_property
    def roster(self) -> Roster:
        return Roster(self.gradebook)

    def standing(self, student: str) -> Standing:
        return standing(self.ledger, student, self.gradebook.now)

    def standings(self) -> list[Standing]:
        """One for each student of the class, in order of id."""
        students = {*self.roster.named, *self.senders()} - self.roster.removed
        return [self.standing(student) for student in sorted(students)]

    def senders(self) -> list[str]:
        return sorted(who for who, dossier in self.ledger.dossiers.items() if dossier.attempts)

    def add(self, *facts: Fact) -> None:
        """Store facts, and bring nbgrader's columns into line, in one transaction."""
        with self.changing():
            self._take(facts)

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Inside this, the ledger is up to date and stays so, whatever is done in Formgrader."""
        if self._is_changing:
            yield
            return
        with self.gradebook.transaction():
            self._is_changing = True
            try:
                if self.gradebook.count_facts(self.name) == self._stored:
                    self._take_from_nbgrader()
                else:
                    self._load()
                yield
                self._store()
            finally:
                self._is_changing = False

    def look_in_folders(self, students: Iterable[str]) -> None:
        for student in sorted(students):
            self._take(shelf.news(self.folder, self.ledger, student, self.master.notebook_name))

    def put_forward(self) -> None:
        """Put each student's counting attempt in `submitted/`."""
        self.add()
        for student in self.senders():
            shelf.put_forward(self.folder, self.ledger, student)

    def reconcile(self) -> list[history.ScoreChange]:
        """Finish a command. Return the changes of score that no command has yet reported."""
        self.put_forward()
        with self.changing():
            start = self.gradebook.setting(Setting.REPORTED, self.name) or 0
            self.gradebook.set(Setting.REPORTED, len(self.facts), self.name)
        moved = self._concerned_by(self.facts[start:]) - self.roster.removed
        found = (history.changes_since(self.name, self.facts, who, start) for who in sorted(moved))
        return [change for changes in found for change in changes]

    def _load(self) -> None:
        self.facts = self.gradebook.facts_of(self.name)
        self.ledger, self._stored = Ledger(self.name, self.facts), len(self.facts)
        self._last_written, self._written_for = 0, set[str]()
        cells = {c.name: c.max_score for c in self.notebook.grade_cells + self.notebook.task_cells}
        in_order = {c.grade_id: cells[c.grade_id] for c in self.master.cells if c.grade_id in cells}
        if (released := Released(in_order, self.master.fingerprint)) != self.ledger.released:
            self._take([released])
        if self._look_in_folders:
            self.look_in_folders({*self.folder.students_who_submitted(self.name), *self.senders()})
        self._take_from_nbgrader()

    def _take_from_nbgrader(self) -> None:
        if written := from_nbgrader.written_since(self.gradebook, self.name, self._last_written):
            self._take(from_nbgrader.news(written, self.ledger, self._nbgraders_result))
            self._last_written = written[-1].id
            self._written_for |= {row.student for row in written}

    def _nbgraders_result(self, student: str) -> Graded | None:
        """None if it is the result that the student has, or if nbgrader did not finish."""
        self.look_in_folders([student])
        found = results.of_nbgrader(self.folder, self.gradebook, self.master, student)
        known = self.ledger[student].result
        return found if known is None or found.notebook not in ("", known.notebook) else None

    def _take(self, facts: Iterable[Fact]) -> None:
        for fact in map(self.gradebook.signed, facts):
            self.facts.append(fact)
            self.ledger.apply(fact)

    def _store(self) -> None:
        for fact in (new := self.facts[self._stored :]):
            self.gradebook.add_fact(self.name, fact)
        if new or self._written_for:
            standings = map(self.standing, self._concerned_by(new) | self._written_for)
            to_nbgrader.write_columns(self.gradebook, self.notebook, self.ledger, standings)
        from_nbgrader.forget_written(self.gradebook, self.name)
        self._stored, self._written_for = len(self.facts), set()

    def _concerned_by(self, facts: list[Fact]) -> set[str]:
        """The students whose standing these facts may change."""
        named = {fact.student for fact in facts}
        if "" in named or any(isinstance(fact, Grouped) for fact in facts):
            return set(self.ledger.dossiers)
        partners = {partner for who in named for partner in self.ledger.partners_of(who)}
        return (named | partners) & self.ledger.dossiers.keys()


def of_every_assignment(
    folder: ClassFolder, gradebook: Gradebook
) -> tuple[list[Records], list[str]]:
    """Also return why any cannot be read, such as one that only nbgrader can grade."""
    found, faults = [], []
    for name in gradebook.assignment_names():
        try:
            found.append(Records(folder, gradebook, name))
        except CommandError as error:
            faults.append(f"{name} is left out. {error}")
    return found, faults
