"""Judge an answer from outside its kernel.

The kernel is sent inputs, and sends back plain data. It holds no expected value and gives no
verdict, so the only message that earns points is one with the right results in it.
"""

import re
from typing import TYPE_CHECKING, Any

from tslab.check.failures import Failure, Reason
from tslab.check.suites import StepSuite, Suite
from tslab.classroom.autograder.master import Part
from tslab.classroom.autograder.session import KernelSession, Run

if TYPE_CHECKING:
    from tslab.check.calling import Reply

_REPLY_ROOM = 63 * 2**16  # for 64 MB of results
_ABSENCES = (Reason.UNDEFINED, Reason.NOT_A_FUNCTION, Reason.NOT_ATTEMPTED)


class _NoReplies(Exception):
    """The kernel was stopped, or has no such function."""


class Examiner:
    """Examines one submission. A function is run once on any inputs, and stopped only once."""

    def __init__(self) -> None:
        self.replies: list[tuple[str, list[Any], list[Any]]] = []
        self.stopped: dict[str, Run] = {}
        self.lab_ids: dict[str, str] = {}  # whose data each check of a lab was judged on

    def stopped_before(self, part: Part) -> Run | None:
        """How an earlier check of the same function was stopped, if one was."""
        if not (self.stopped and part.is_judged_outside):
            return None
        return self.stopped.get(Suite.unsealed(part.seals[0]).exercise)

    def examine(self, part: Part, session: KernelSession, seconds: float) -> Run:
        """Return the run of one check, with its verdict unless it was stopped."""
        from tslab.check import calling, judging, steps  # They load pandas, which takes a moment.

        suites, total = [Suite.unsealed(seal) for seal in part.seals], Run()
        seen: list[calling.Reply] = []

        def run(suite: Suite) -> list[calling.Reply]:
            encoded = self._replies(suite, _judged(suite, seen), session, seconds, total)
            replies = list(map(calling.Reply.from_json, encoded))
            seen.extend(replies)
            if isinstance(suite, StepSuite):
                self.lab_ids[part.grade_id] = steps.student_of(replies[0])
            return replies

        try:
            total.verdict = judging.verdict(suites, run)
        except _NoReplies as absent:
            if total.stopped:
                self.stopped[suites[0].exercise] = total
            else:
                total.verdict = judging.Verdict(0, (Failure(absent.args[0], suites[0].exercise),))
        return total

    def _replies(
        self, suite: Suite, judged: list[str], session: KernelSession, seconds: float, total: Run
    ) -> list[Any]:
        for exercise, inputs, earlier in self.replies:
            if exercise == suite.exercise and inputs == suite.request.inputs:
                return earlier
        request = vars(suite.request) | {"judged": judged, "role": "calls", "room": _REPLY_ROOM}
        run = session.run(request, seconds)
        total.seconds += run.seconds
        total.stopped, total.timed_out = run.stopped, run.timed_out
        replies = run.report.get("replies")
        if not isinstance(replies, list) or len(replies) != len(suite.request.inputs):
            absent = (reason for reason in _ABSENCES if reason == run.report.get("absent"))
            raise _NoReplies(next(absent, Reason.UNDEFINED))
        self.replies.append((suite.exercise, suite.request.inputs, replies))
        return replies


def _judged(suite: Suite, earlier: list["Reply"]) -> list[str]:
    """The entries that the check names, among those of the answer's results so far."""
    tables = (reply.value for reply in earlier if hasattr(reply.value, "items"))
    keys = {key for table in tables for key, _ in table.items() if isinstance(key, str)}
    text = repr(suite) if keys else ""
    named = (key for key in keys if re.search(rf"""['"]{re.escape(key)}\W""", text))
    return [*suite.request.variables, *named]
