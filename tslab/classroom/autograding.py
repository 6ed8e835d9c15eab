"""Decide which submissions need grading, have them graded, and enter the results."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from tslab.base.errors import CommandError
from tslab.base.files import digest, replace_file
from tslab.classroom import autograder
from tslab.classroom.intake import pictures
from tslab.classroom.intake.choosing import Choice, Expected
from tslab.classroom.intake.storing import stored
from tslab.classroom.records import assignments, results, shelf
from tslab.classroom.records.attempts import are_alike
from tslab.classroom.records.facts import Attempt, Graded
from tslab.classroom.records.merging import marks_that_return
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.store import Setting
from tslab.classroom.releases import self_test
from tslab.classroom.releases.jobs import file_concerns, grader_digest, job_for
from tslab.classroom.releases.masters import MasterFolder, notebooks_in


@dataclass
class _Task:
    """One attempt to grade. It `stands_in` if the attempt that counts could not be graded."""

    attempt: Attempt
    stands_in: bool = False
    concerns: list[str] = field(default_factory=list)


@dataclass
class Batch:
    """One run of the grader over one assignment. Only this process writes to the class.

    `private` are more folders that no submission may read.
    """

    records: Records
    master: MasterFolder
    private: list[Path] = field(default_factory=list)
    workers: int | None = None
    scheduler: str | None = None

    @cached_property
    def expected(self) -> Expected:
        name = self.master.name
        known = map(Path, self.records.gradebook.settings_by_assignment(Setting.SOURCE).values())
        signatures = {}
        for source in dict.fromkeys([*known, self.master.source]):
            for other, path in notebooks_in(source).items():
                with suppress(OSError, ValueError):  # next week's master may be half written
                    signatures[other] = autograder.signature(path.read_bytes())
        try:
            signatures.pop(name, None)
            signatures = {name: autograder.signature(self.master.content), **signatures}
        except ValueError as error:
            raise CommandError(str(error)) from None
        stem = self.master.notebook_name
        released = self.records.folder.root / "release" / name / f"{stem}.ipynb"
        return Expected(name, stem, released.read_bytes(), signatures)

    def waiting(self, students: Iterable[str], force: bool = False) -> list[str]:
        """The students for whom the work, the tests or the grader have changed."""
        return [student for student in students if force or not self._is_done(student)]

    def grade(self, waiting: list[str]) -> Generator[autograder.Grading, None, None]:
        """Yield each result once it is safely in the gradebook."""
        flagged = []
        with closing(
            self._run([_Task(self._counting(student)) for student in waiting])
        ) as finished:
            for task, result in finished:
                flagged += [task.attempt.student] if result.flag and not result.retry else []
                yield result
        stand_ins = [_Task(each, True) for student in flagged if (each := self._stand_in(student))]
        for _ in self._run(stand_ins) if stand_ins else ():
            pass

    def _counting(self, student: str) -> Attempt:
        ledger = self.records.ledger
        return ledger.rules_for(student).counting(ledger.attempts_of(student))

    def _stored(self, attempt: Attempt) -> Choice:
        places = shelf.places(self.records.folder, attempt.student, self.master.name)
        return stored(places[attempt.number], attempt.receipt, self.expected)

    def _stand_in(self, student: str) -> Attempt | None:
        """The attempt that would count if only whole notebooks of this assignment did."""
        rules, counting = self.records.ledger.rules_for(student), self._counting(student)
        whole = [
            each
            for each in self.records.ledger.attempts_of(student)
            if not rules.why_ineligible(each)
            and not are_alike(each, counting)
            and (content := self._stored(each).content)
            and autograder.recognise(content, self.expected.signatures) == self.master.name
        ]
        return rules.counting(whole) if whole else None

    def _basis(self, attempt: Attempt) -> Graded:
        """A result that so far says only what is graded, and with what."""
        time = self.records.ledger.rules_for(attempt.student).time_of(attempt)
        digests = attempt.files_digest, self.records.ledger.released.tests, grader_digest()
        return Graded(*digests, time=time, student=attempt.student)

    def _is_done(self, student: str) -> bool:
        own, counting = self.records.ledger[student], self._counting(student)

        def is_for(result: Graded | None, attempt: Attempt) -> bool:
            basis = self._basis(attempt)
            return bool(result and not result.retry and result.graded_with == basis.graded_with)

        if not (last := own.result_for(counting)) or not is_for(last, counting):
            return False
        if not (scored := self._stand_in(student) if last.flag else counting):
            return True
        notebook = digest(self.records.folder.graded_notebook(self.master, student))
        return bool(own.result and is_for(own.result, scored) and own.result.notebook == notebook)

    def _enter(self, task: _Task, grading: autograder.Grading) -> None:
        """Write the notebook, then the result. A crash in between only repeats the grading."""
        basis = replace(self._basis(task.attempt), concerns=tuple(task.concerns))
        marks = [] if grading.flag else marks_that_return(self.records, task.attempt)
        if not grading.flag:
            place = self.records.folder.of("autograded", basis.student, self.master.name)
            replace_file(place / f"{self.master.notebook_name}.ipynb", grading.notebook)
        self.records.add(results.of_tslab(basis, grading, self.records.master), *marks)

    def _run(self, tasks: list[_Task]) -> Generator[tuple[_Task, autograder.Grading], None, None]:
        """The master's self-test is among the first jobs. Nothing is entered until it passes."""
        is_tried = assignments.self_test_warnings(self.records.gradebook, self.master) is not None
        own_jobs = {} if is_tried else self_test.jobs_for(self.master)
        tried: dict[str, autograder.Grading] = {}
        ready: list[tuple[_Task, autograder.Grading]] = []

        def jobs() -> Iterator[tuple[str | _Task, autograder.Job]]:
            yield from own_jobs.items()
            for task in tasks:
                if isinstance(job := self._job(task), autograder.Job):
                    yield task, job
                else:
                    ready.append((task, job))

        def enter_ready() -> Iterator[tuple[_Task, autograder.Grading]]:
            while ready and len(tried) == len(own_jobs):
                task, result = ready.pop(0)
                if not (task.stands_in and result.flag):
                    self._enter(task, result)
                yield task, result

        stream = autograder.grade_all(jobs(), workers=self.workers, scheduler=self.scheduler)
        with closing(stream) as finished:
            for key, result in finished:
                if isinstance(key, _Task):
                    ready.append((key, result))
                else:
                    tried[key] = result
                    if len(tried) == len(own_jobs):
                        warnings = self_test.judge(self.master, tried)
                        assignments.record_self_test(self.records.gradebook, self.master, warnings)
                yield from enter_ready()
        yield from enter_ready()

    def _job(self, task: _Task) -> autograder.Job | autograder.Grading:
        """The job for an attempt, or its flag if it holds no notebook."""
        choice = self._stored(task.attempt)
        if choice.content is None:
            return autograder.Grading(flag=choice.flag)
        own = choice.files_beside()
        notebook, lost = pictures.embed(choice.content, self.expected.released, own)
        task.concerns = choice.concerns + file_concerns(self.master, own) + lost
        job = job_for(self.master, notebook, own, self.expected.signatures, self._hidden)
        return self._with_ids(job, task.attempt.student) if self.master.is_lab else job

    def _with_ids(self, job: autograder.Job, student: str) -> autograder.Job:
        """In a lab, a student may use their own data, or that of anyone in their group."""
        known, groups = self._ids
        mine = groups.get(student)
        team = {student} | {who for who, group in groups.items() if group == mine}
        own = [student, *(id_ for id_, who in known.items() if who in team)]
        others = {id_: who for id_, who in known.items() if who not in team}
        return replace(job, own_ids=own, classmates=others)

    @cached_property
    def _ids(self) -> tuple[dict[str, str], dict[str, str]]:
        roster = self.records.roster
        return roster.known_as(), roster.groups(self.master.name)

    @cached_property
    def _hidden(self) -> list[str]:
        sources = map(Path, self.records.gradebook.settings_by_assignment(Setting.SOURCE).values())
        return [str(path.resolve()) for path in (self.records.folder.root, *sources, *self.private)]
