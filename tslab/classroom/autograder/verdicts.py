"""Turn the reports on a test cell into its mark.

A check that is judged outside the kernel brings its own verdict. But a kernel that has run
hidden tests could quote them, so none of its words reach the student: the diagnosis comes from a
run of the visible tests, or is put together here from the failure's record.
"""

import builtins
import re
from typing import TYPE_CHECKING

from tslab.base.cells import as_dict, as_text
from tslab.check.failures import NO_RETURN, SPECIAL_CASE, Failure, Reason
from tslab.check.outcomes import error_for
from tslab.check.suites import Suite
from tslab.classroom.autograder import syntax
from tslab.classroom.autograder.master import Part
from tslab.classroom.autograder.messages import CellScore, Outcome
from tslab.classroom.autograder.session import Run

if TYPE_CHECKING:
    from tslab.check.judging import Verdict

_OUTCOMES = {
    "NotAttempted": Outcome.NOT_ATTEMPTED,
    "NotImplementedError": Outcome.NOT_ATTEMPTED,
    "WrongForm": Outcome.WRONG_FORM,
    "KnownMistake": Outcome.KNOWN_MISTAKE,
    "WrongAnswer": Outcome.WRONG_ANSWER,
    "AssertionError": Outcome.WRONG_ANSWER,
    "EqualToEverything": Outcome.TAMPERED,
}
_OTHER_ERRORS = ("LinAlgError", "URLError")
_REASONS = {Outcome.CRASHED: Reason.CRASHED, Outcome.NOT_ATTEMPTED: Reason.NEEDS_ANOTHER}


def passed(run: Run) -> bool:
    """Whether the cell reached its end, with nothing that it relies on replaced."""
    return run.report.get("error", "unknown") is None and not run.report.get("patched")


def mark_test(part: Part, run: Run, visible: Run | None, students_code: str) -> CellScore:
    """Mark a test by `run`, and explain a failure by the `visible` tests' run if that failed."""

    def nothing(outcome: Outcome, diagnosis: str, advice: str = "") -> CellScore:
        advice = advice if outcome is Outcome.KNOWN_MISTAKE else ""
        error = as_dict(run.report.get("error"))
        return CellScore(part.name, 0.0, part.points, outcome, diagnosis, advice, _cause(error))

    if run.stopped:
        return mark_stopped(part, run, "The test")
    if run.verdict:
        return _by_verdict(part, run.verdict)
    if passed(run):
        return _credit(part, run.report.get("credit"))
    if run.report.get("patched"):
        return nothing(Outcome.TAMPERED, "✗ Code that the test relies on was replaced as it ran.")
    if visible and (error := as_dict(visible.report.get("error"))):
        return nothing(*_in_its_own_words(part, error))
    return nothing(*_in_known_words(part, as_dict(run.report.get("error")), students_code))


def mark_stopped(part: Part, run: Run, culprit: str) -> CellScore:
    """Return the mark for a test that was lost because a cell had to be stopped."""
    outcome = Outcome.TIMED_OUT if run.timed_out else Outcome.DIED
    advice = "\n  Look for a loop that never ends." if run.timed_out else ""
    return CellScore(part.name, 0.0, part.points, outcome, f"✗ {culprit} {run.stopped}.{advice}")


def _by_verdict(part: Part, verdict: "Verdict") -> CellScore:
    if not verdict.failures:
        return CellScore(part.name, part.points, part.points, Outcome.PASSED, verdict.tick)
    points, error = verdict.points(part.points), error_for(verdict.failures[0])
    outcome = Outcome.PARTIAL if points else _OUTCOMES.get(type(error).__name__, Outcome.CRASHED)
    is_known = type(error).__name__ == "KnownMistake"
    advice = (verdict.failures[0].advice or error.advice) if is_known else ""
    cause = _cause({"failure": vars(verdict.failures[0])})
    return CellScore(part.name, points, part.points, outcome, str(verdict), advice, cause)


def _cause(error: dict[str, object]) -> str:
    """The name of the error behind a failure. A missing answer counts as a NameError."""
    failure = as_dict(error.get("failure"))
    if failure.get("reason") == Reason.UNDEFINED:
        return "NameError"
    name = as_text(failure.get("error") if failure else error.get("name"))
    return name if name in _OTHER_ERRORS or _is_builtin_error(name) else ""


def _is_builtin_error(name: str) -> bool:
    return name.endswith("Error") and hasattr(builtins, name)


def _credit(part: Part, credit: object) -> CellScore:
    if credit is None or (isinstance(credit, float) and 0 < credit >= part.points):
        return CellScore(part.name, part.points, part.points, Outcome.PASSED, _tick(part))
    if isinstance(credit, float) and credit > 0:
        words = f"The test gave {credit:g} of {part.points:g} points."
        return CellScore(part.name, credit, part.points, Outcome.PARTIAL, words)
    return CellScore(
        part.name, 0.0, part.points, Outcome.WRONG_ANSWER, "✗ The test gave no points."
    )


def _tick(part: Part) -> str:
    if part.seals:
        return Suite.unsealed(part.seals[0]).tick
    which = "the visible and hidden tests here" if part.has_hidden_tests else "the visible checks"
    return f"✓ {_subject(part)} passes {which}."


def _subject(part: Part) -> str:
    named = re.search(r"""check\.exercise\(\s*["'](\w+)""", part.cell.source)
    return named[1] if named else "Your answer"


def _in_its_own_words(part: Part, error: dict[str, object]) -> tuple[Outcome, str, str]:
    name, text = as_text(error.get("name"))[:100], as_text(error.get("text"))[:4000]
    outcome = _OUTCOMES.get(name, Outcome.CRASHED)
    if "advice" in error:
        return outcome, text, as_text(error["advice"])[:2000]
    if outcome is Outcome.NOT_ATTEMPTED:
        return outcome, "✗ Not attempted yet.", ""
    lines = dict(enumerate(part.cell.source.lstrip("\n").split("\n"), 1))
    line = lines.get(number, "") if isinstance(number := error.get("line"), int) else ""
    where = f"\n  In the test, at: {line.strip()}" if line else ""
    return outcome, f"✗ {name}{': ' if text.strip() else ''}{text.strip()}{where}", ""


def _in_known_words(
    part: Part, error: dict[str, object], students_code: str
) -> tuple[Outcome, str, str]:
    """Rebuild the record of a hidden failure, from only those fields that can hold no secret."""
    facts = {key: as_text(value) for key, value in as_dict(error.get("failure")).items()}
    outcome = _OUTCOMES.get(as_text(error.get("name")), Outcome.CRASHED)
    if outcome is Outcome.TAMPERED:
        return outcome, f"✗ {_subject(part)} gave a result that claims to equal everything.", ""
    reasons = {reason.value: reason for reason in Reason}
    reason = reasons.get(facts.get("reason", ""), _REASONS.get(outcome, Reason.WRONG_VALUE))
    advice, function, line = (facts.get(key, "") for key in ("advice", "function", "line"))
    if advice != NO_RETURN and not syntax.says(syntax.parse(part.full), advice):
        advice = ""
    if not (function.isidentifier() and f"def {function}" in students_code):
        function = ""
    failure = Failure(
        reason,
        _subject(part),
        error=_cause(error) or "an error",
        function=function,
        line=line if line in students_code else "",
        advice=advice,
        hidden=True,
    )
    if outcome is Outcome.KNOWN_MISTAKE and not failure.explanation.removesuffix(SPECIAL_CASE):
        outcome = Outcome.WRONG_ANSWER
    return outcome, str(failure), failure.explanation
