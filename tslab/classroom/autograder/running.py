"""Run a repaired notebook so that one cell's loop, crash or blow-up costs only that cell.

When a kernel is lost, a new one repeats what had run, up to the statement that was at fault.
"""

import math
from collections.abc import Sequence
from typing import Any

from tslab.classroom.autograder import inline_tests, syntax
from tslab.classroom.autograder.examining import Examiner
from tslab.classroom.autograder.master import Master
from tslab.classroom.autograder.reading import Ungradable
from tslab.classroom.autograder.repair import RepairedCell
from tslab.classroom.autograder.session import KernelSession, KernelSetting, Run

_ALL = 10**9
Runs = dict[RepairedCell, Run]


class OutOfTime(Ungradable):
    """The cells other than the tests have used up `total_seconds`."""


class Runner:
    """Runs one submission's cells, perhaps more than once, and remembers which were stopped."""

    def __init__(self, master: Master, setting: KernelSetting) -> None:
        self.master, self.setting, self.limits = master, setting, setting.limits
        self.stopped: Runs = {}
        self.statements: dict[RepairedCell, int] = {}
        self.is_first = True
        self.examiner = Examiner()

    def run(self, steps: Sequence[RepairedCell], *, hidden: bool) -> Runs:
        """Run the steps in order. With `hidden`, run the hidden tests too and keep no output."""
        self.seconds = self.added_seconds = 0.0
        runs: Runs = {}
        tests = [step.part for step in steps if step.part and step.part.is_test]
        self.is_guarded = not all(test.is_judged_outside for test in tests)
        # A released notebook does not say which names the master's answers assign, so any may be.
        names_in = syntax.bound if self.setting.folder else syntax.used
        own = [syntax.parse(s.cell.source) for s in steps if s.is_students and self.is_guarded]
        self.students_names = set[str]().union(*map(names_in, own))
        session: KernelSession | None = None
        past: list[RepairedCell] = []
        try:
            for step in steps:
                if step.part and (earlier := self.examiner.stopped_before(step.part)):
                    runs[step] = earlier
                    continue
                while session is None:
                    session = self._start(past, hidden)
                runs[step] = self._run(session, step, hidden, keep_output=not hidden)
                if not (step.part and step.part.seals):
                    past.append(step)
                if runs[step].stopped:
                    lost, session = session, None
                    lost.close()
        except OutOfTime:
            if self.is_first:  # A later run only gathers outputs, and need not finish.
                raise
        finally:
            if session:
                session.close()
        self.is_first = False
        return runs

    def _start(self, past: list[RepairedCell], hidden: bool) -> KernelSession | None:
        """Return a kernel that has repeated the past, or None if that was stopped in its turn."""
        session = KernelSession(self.setting)
        try:
            if not any(self._run(session, step, hidden).stopped for step in past):
                return session
        except BaseException:
            session.close()
            raise
        session.close()
        return None

    def _run(
        self, session: KernelSession, step: RepairedCell, hidden: bool, keep_output: bool = False
    ) -> Run:
        allowed = self.statements.get(step, _ALL)
        if allowed == 0:
            return Run()
        if self.seconds > self.limits.total_seconds:
            raise OutOfTime(
                f"The notebook's cells ran for more than {self.limits.total_seconds:g} seconds in "
                "all, so grading was not finished. Remove the slow cells, or raise total_seconds."
            )
        room = math.ceil(self.limits.output_kb * 1024) if keep_output else 0
        if step.part and step.part.is_judged_outside:
            run = self.examiner.examine(step.part, session, self.limits.cell_seconds)
        else:
            bounds = {"statements": allowed, "room": room, "is_guarded": self.is_guarded}
            run = session.run(self._request(step, hidden) | bounds, self._seconds_for(step))
        is_test = bool(step.part and step.part.is_test)
        self.seconds += 0 if is_test else run.seconds
        self.added_seconds += 0 if step.part else run.seconds
        if run.stopped:
            self.stopped.setdefault(step, run)
            self.statements[step] = 0 if is_test else min(run.statements, allowed - 1)
        return run

    def _request(self, step: RepairedCell, hidden: bool) -> dict[str, Any]:
        if step.part and step.part.is_test:
            test = inline_tests.request(self.master, step.part, hidden, self.students_names)
            return {"role": "test", **test}
        return {"role": "student" if step.is_students else "given", "source": step.cell.source}

    def _seconds_for(self, step: RepairedCell) -> float:
        """Once added cells have had their share of the time, each gets enough to define things."""
        if step.part is None and self.added_seconds > self.limits.total_seconds / 5:
            return self.limits.cell_seconds / 10
        return self.limits.cell_seconds
