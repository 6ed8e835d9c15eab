"""Tests that run in the student's kernel: plain asserts, and `with check.exercise(...)`.

All that the grader knows of them is here, and in `kernel.testing`, which runs them. A kernel that
has run hidden tests could quote them, so none of its words reach the student. The diagnosis comes
from a run of the visible tests, or is put together here from the failure's record.
"""

import re
from typing import Any

from tslab.base.cells import as_dict, as_text
from tslab.check.failures import NO_RETURN, SPECIAL_CASE, Reason
from tslab.check.suites import Suite
from tslab.check.written_out.hiding import HiddenFailure
from tslab.classroom.autograder import syntax, verdicts
from tslab.classroom.autograder.master import Master, Part
from tslab.classroom.autograder.messages import CellScore, Outcome
from tslab.classroom.autograder.session import Run

_REASONS = {Outcome.CRASHED: Reason.CRASHED, Outcome.NOT_ATTEMPTED: Reason.NEEDS_ANOTHER}
_Words = tuple[Outcome, str, str]  # the outcome, the diagnosis and the advice


def request(master: Master, part: Part, hidden: bool, students: set[str]) -> dict[str, Any]:
    """Ask for a run of the test. Without `hidden`, not even a name of the hidden tests is sent.

    It `relies_on` names from Python or the master's other cells, of which the student has made
    use of some. `modules` are those that the master imports, less those that students complete.
    """
    code = [part for part in master.parts if part.type == "code" and not part.is_answer]
    given = [syntax.parse(each.full if hidden else each.source) for each in code]
    source = part.full if hidden else part.source
    names = syntax.used(syntax.parse(source)).union(*map(syntax.used_in_functions, given))
    answers = (cell for cell in master.solved if cell.is_answer and cell.type == "code")
    names = names.difference(*(syntax.bound(syntax.parse(cell.source)) for cell in answers))
    to_complete = {re.split("[./]", str(path))[0] for path in master.setting("answer_files") or ()}
    return {
        "source": source,
        "relies_on": sorted(names),
        "students_use": sorted(names & students),
        "modules": sorted(set[str]().union(*map(syntax.imported, given)) - to_complete),
    }


def score(part: Part, run: Run, visible: Run | None, students_code: str) -> CellScore:
    """Score a test by `run`, and explain a failure by the `visible` tests' run if that failed."""
    if run.report.get("error", "unknown") is None and not run.report.get("patched"):
        return _credit(part, run.report.get("credit"))
    if run.report.get("patched"):
        words = Outcome.TAMPERED, "✗ Code that the test relies on was replaced as it ran.", ""
    elif visible and visible.error:
        words = _in_its_own_words(part, visible.error)
    else:
        words = _in_known_words(part, run.error, students_code)
    outcome, diagnosis, advice = words
    advice = advice if outcome is Outcome.KNOWN_MISTAKE else ""
    return CellScore(part.grade_id, 0.0, part.points, outcome, diagnosis, advice, _cause(run.error))


def _credit(part: Part, credit: object) -> CellScore:
    name, most = part.grade_id, part.points
    if credit is None or (isinstance(credit, float) and 0 < credit >= most):
        which = "and hidden tests here" if part.has_hidden_tests else "checks"
        tick = f"✓ {_subject(part)} passes the visible {which}."
        tick = Suite.unsealed(part.seals[0]).tick if part.seals else tick
        return CellScore(name, most, most, Outcome.PASSED, tick)
    if isinstance(credit, float) and credit > 0:
        words = f"The test gave {credit:g} of {most:g} points."
        return CellScore(name, credit, most, Outcome.PARTIAL, words)
    return CellScore(name, 0.0, most, Outcome.WRONG_ANSWER, "✗ The test gave no points.")


def _subject(part: Part) -> str:
    named = re.search(r"""check\.exercise\(\s*["'](\w+)""", part.source)
    return named[1] if named else "Your answer"


def _cause(error: dict[str, Any]) -> str:
    failure = as_dict(error.get("failure")) or {"error": error.get("name")}
    return verdicts.cause(as_text(failure.get("reason")), as_text(failure.get("error")))


def _in_its_own_words(part: Part, error: dict[str, Any]) -> _Words:
    name, text = as_text(error.get("name"))[:100], as_text(error.get("text"))[:4000]
    outcome = verdicts.OUTCOMES.get(name, Outcome.CRASHED)
    if "advice" in error:
        return outcome, text, as_text(error["advice"])[:2000]
    if outcome is Outcome.NOT_ATTEMPTED:
        return outcome, "✗ Not attempted yet.", ""
    lines = dict(enumerate(part.source.lstrip("\n").split("\n"), 1))
    line = lines.get(number, "") if isinstance(number := error.get("line"), int) else ""
    where = f"\n  In the test, at: {line.strip()}" if line else ""
    return outcome, f"✗ {name}{': ' if text.strip() else ''}{text.strip()}{where}", ""


def _in_known_words(part: Part, error: dict[str, Any], students_code: str) -> _Words:
    """Rebuild the record of a hidden failure, from only those fields that can hold no secret."""
    facts = {key: as_text(value) for key, value in as_dict(error.get("failure")).items()}
    outcome = verdicts.OUTCOMES.get(as_text(error.get("name")), Outcome.CRASHED)
    if outcome is Outcome.TAMPERED:
        return outcome, f"✗ {_subject(part)} gave a result that claims to equal everything.", ""
    reasons = {reason.value: reason for reason in Reason}
    advice, function, line = (facts.get(key, "") for key in ("advice", "function", "line"))
    failure = HiddenFailure(
        reasons.get(facts.get("reason", ""), _REASONS.get(outcome, Reason.WRONG_VALUE)),
        _subject(part),
        error=_cause(error) or "an error",
        function=function if function.isidentifier() and f"def {function}" in students_code else "",
        line=line if line in students_code else "",
        advice=advice if advice == NO_RETURN or syntax.says(part.full, advice) else "",
    )
    if outcome is Outcome.KNOWN_MISTAKE and not failure.explanation.removesuffix(SPECIAL_CASE):
        outcome = Outcome.WRONG_ANSWER
    return outcome, str(failure), failure.explanation
