"""Decide which submissions need grading, have them graded, and enter the results."""

from collections.abc import Generator, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from tslab.base.errors import CommandError
from tslab.classroom import autograder
from tslab.classroom.intake import pictures
from tslab.classroom.intake.choosing import Expected
from tslab.classroom.intake.storing import stored
from tslab.classroom.records import assignments
from tslab.classroom.records.attempts import Attempt, Rules, attempts_of
from tslab.classroom.records.entries import Basis, Entry, enter
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import Gradebook
from tslab.classroom.records.roster import Roster
from tslab.classroom.releases import self_test
from tslab.classroom.releases.jobs import file_concerns, grader_digest, job_for
from tslab.classroom.releases.masters import MasterFolder, assignments_in


@dataclass
class _Task:
    """One attempt to grade. It `stands_in` if the attempt that counts could not be graded."""

    rules: Rules
    attempt: Attempt
    stands_in: bool = False
    concerns: list[str] = field(default_factory=list)


@dataclass
class Batch:
    """One run of the grader over one assignment. Only this process writes to the class.

    `private` are more folders that no submission may read.
    """

    folder: ClassFolder
    gradebook: Gradebook
    master: MasterFolder
    private: list[Path] = field(default_factory=list)
    workers: int | None = None
    scheduler: str | None = None

    @cached_property
    def expected(self) -> Expected:
        name = self.master.name
        known = map(Path, self.gradebook.records("source").values())
        signatures = {}
        for source in dict.fromkeys([*known, self.master.source]):
            for other in assignments_in(source):
                try:
                    content = (source / other / f"{other}.ipynb").read_bytes()
                    signatures[other] = autograder.signature(content)
                except (OSError, ValueError):
                    continue  # next week's master may be half written
        try:
            signatures.pop(name, None)
            signatures = {name: autograder.signature(self.master.content), **signatures}
        except ValueError as error:
            raise CommandError(str(error)) from None
        released = (self.folder.root / "release" / name / f"{name}.ipynb").read_bytes()
        return Expected(name, self.master.notebook_name, released, signatures)

    def waiting(self, rules: Mapping[str, Rules], force: bool = False) -> list[Rules]:
        """The students for whom the work, the tests or the grader have changed."""
        return [each for each in rules.values() if force or not self._is_done(each)]

    def grade(self, waiting: list[Rules]) -> Generator[autograder.Grading, None, None]:
        """Yield each result once it is safely in the gradebook."""
        flagged = []
        with closing(self._run([_Task(each, self._counting(each)) for each in waiting])) as results:
            for task, result in results:
                flagged += [task.rules] if result.flag and not result.retry else []
                yield result
        stand_ins = [_Task(each, a, True) for each in flagged if (a := self._stand_in(each))]
        for _ in self._run(stand_ins) if stand_ins else ():
            pass

    def _attempts(self, rules: Rules) -> list[Attempt]:
        return attempts_of(self.folder, rules.student, self.master.name, rules.deadline.zone)

    def _counting(self, rules: Rules) -> Attempt:
        return rules.counting(self._attempts(rules))

    def _stand_in(self, rules: Rules) -> Attempt | None:
        """The attempt that would count if only whole notebooks of this assignment did."""
        attempts = self._attempts(rules)
        counting = rules.counting(attempts)
        whole = [
            each
            for each in rules.eligible(attempts)
            if not each.is_like(counting)
            and (content := stored(each, self.expected).content)
            and autograder.recognise(content, self.expected.signatures) == self.master.name
        ]
        return rules.counting(whole) if whole else None

    def _basis(self, rules: Rules, attempt: Attempt) -> Basis:
        label = attempt.label(rules.deadline.zone)
        digests = attempt.work, self.master.fingerprint, grader_digest()
        return Basis(rules.student, *digests, label, attempt.time)

    def _is_done(self, rules: Rules) -> bool:
        name = self.master.name
        entry = Entry.read(self.gradebook, name, rules.student)
        basis = self._basis(rules, self._counting(rules))
        if entry.retry or (entry.work, entry.tests, entry.grader) != basis.digests:
            return False
        if entry.flag:
            if not (stand_in := self._stand_in(rules)):
                return True
            basis = self._basis(rules, stand_in)
        scored = tuple(entry.scored.get(key) for key in ("work", "tests", "grader"))
        return scored == basis.digests and entry.describes(self.folder, name, rules.student)

    def _run(self, tasks: list[_Task]) -> Generator[tuple[_Task, autograder.Grading], None, None]:
        """The master's trial runs among the first jobs, and nothing is entered until it passes."""
        is_tried = assignments.trial_warnings(self.gradebook, self.master) is not None
        trial_jobs = {} if is_tried else self_test.jobs_for(self.master)
        tried: dict[str, autograder.Grading] = {}
        ready: list[tuple[_Task, autograder.Grading]] = []

        def jobs() -> Iterator[tuple[str | _Task, autograder.Job]]:
            yield from trial_jobs.items()
            for task in tasks:
                if isinstance(job := self._job(task), autograder.Job):
                    yield task, job
                else:
                    ready.append((task, job))

        def enter_ready() -> Iterator[tuple[_Task, autograder.Grading]]:
            while ready and len(tried) == len(trial_jobs):
                task, result = ready.pop(0)
                if not (task.stands_in and result.flag):
                    result = replace(result, concerns=(*task.concerns, *result.concerns))
                    basis = self._basis(task.rules, task.attempt)
                    enter(
                        self.folder, self.gradebook, self.master.name, basis, result, task.stands_in
                    )
                yield task, result

        stream = autograder.grade_all(jobs(), workers=self.workers, scheduler=self.scheduler)
        with closing(stream) as results:
            for key, result in results:
                if isinstance(key, _Task):
                    ready.append((key, result))
                else:
                    tried[key] = result
                    if len(tried) == len(trial_jobs):
                        warnings = self_test.judge(self.master.name, tried)
                        assignments.record_trial(self.gradebook, self.master, warnings)
                yield from enter_ready()
        yield from enter_ready()

    def _job(self, task: _Task) -> autograder.Job | autograder.Grading:
        """The job for an attempt, or its flag if it holds no notebook."""
        choice = stored(task.attempt, self.expected)
        if choice.content is None:
            return autograder.Grading(flag=choice.flag)
        own = choice.files_beside()
        notebook, lost = pictures.embed(choice.content, self.expected.released, own)
        task.concerns = choice.concerns + file_concerns(self.master, own) + lost
        job = job_for(self.master, notebook, own, self.expected.signatures, self._hidden)
        return self._with_ids(job, task.rules.student) if self.master.is_lab else job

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
        roster = Roster(self.gradebook)
        return roster.known_as(), roster.groups(self.master.name)

    @cached_property
    def _hidden(self) -> list[str]:
        sources = map(Path, self.gradebook.records("source").values())
        return [str(path.resolve()) for path in (self.folder.root, *sources, *self.private)]
