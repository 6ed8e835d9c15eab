"""Turn the verdict on a check, or the stopping of a cell, into a score."""

import builtins
from typing import TYPE_CHECKING

from tslab.check.failures import Reason
from tslab.check.outcomes import error_for
from tslab.classroom.autograder.master import Part
from tslab.classroom.autograder.messages import CellScore, Outcome
from tslab.classroom.autograder.session import Run

if TYPE_CHECKING:
    from tslab.check.judging import Verdict

OUTCOMES = {
    "NotAttempted": Outcome.NOT_ATTEMPTED,
    "NotImplementedError": Outcome.NOT_ATTEMPTED,
    "WrongForm": Outcome.WRONG_FORM,
    "KnownMistake": Outcome.KNOWN_MISTAKE,
    "WrongAnswer": Outcome.WRONG_ANSWER,
    "AssertionError": Outcome.WRONG_ANSWER,
    "EqualToEverything": Outcome.TAMPERED,
}
BANNED_ROUTINE = "BannedRoutine"


def score_stopped(part: Part, run: Run, culprit: str) -> CellScore:
    """Return the score of a test that was lost because a cell had to be stopped."""
    outcome = Outcome.TIMED_OUT if run.timed_out else Outcome.DIED
    words = f"✗ {culprit} {run.stopped}." + "\n  Look for a loop that never ends." * run.timed_out
    return CellScore(part.grade_id, 0.0, part.points, outcome, words)


def score_verdict(part: Part, verdict: "Verdict") -> CellScore:
    if not verdict.failures:
        return CellScore(part.grade_id, part.points, part.points, Outcome.PASSED, verdict.tick)
    first, points = verdict.failures[0], verdict.points(part.points)
    error = error_for(first)
    kind = OUTCOMES.get(type(error).__name__, Outcome.CRASHED)
    advice = (first.advice or error.advice) if kind is Outcome.KNOWN_MISTAKE else ""
    outcome, why = Outcome.PARTIAL if points else kind, cause(first.reason, first.error)
    return CellScore(part.grade_id, points, part.points, outcome, str(verdict), advice, why)


def cause(reason: str, error: str) -> str:
    """Name the error behind a failure, unless the student's code could have made the name up."""
    if reason in (Reason.UNDEFINED, Reason.LIBRARY):
        return "NameError" if reason == Reason.UNDEFINED else BANNED_ROUTINE
    is_builtin = error.endswith("Error") and hasattr(builtins, error)
    return error if is_builtin or error in ("LinAlgError", "URLError") else ""
