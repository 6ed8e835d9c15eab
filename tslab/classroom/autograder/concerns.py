"""Say what happened as a notebook ran, and point out losses that may not be deserved."""

import re
from collections.abc import Iterable

from tslab.base.cells import as_text
from tslab.classroom.autograder import syntax
from tslab.classroom.autograder.messages import CellScore, Outcome
from tslab.classroom.autograder.repair import Repaired
from tslab.classroom.autograder.running import Runs
from tslab.classroom.autograder.session import Run
from tslab.classroom.autograder.verdicts import BANNED_ROUTINE

_PERHAPS_OUR_FAULT = {
    "ModuleNotFoundError": "for want of a package that is not installed here",
    "FileNotFoundError": "for want of a file that was not handed in",
    "PermissionError": "on something that confinement forbids",
    "URLError": "for want of the network",
    "ConnectionError": "for want of the network",
    "EOFError": "for want of a keyboard, or of a manager process",
    BANNED_ROUTINE: "for calling a routine that the exercise bans",
}


def report(
    repaired: Repaired, scores: list[CellScore], showing: Runs, scoring: Runs, stopped: Runs
) -> None:
    """Add to the repair's notes and concerns."""

    def concern(what: str, names: list[str]) -> None:
        repaired.concerns += [f"{what}: {', '.join(names)}."] if names else []

    def ending(*outcomes: Outcome) -> list[str]:
        return [score.grade_id for score in scores if score.outcome in outcomes]

    for step, run in stopped.items():
        name = step.part and step.part.grade_id
        note = f"{f'The cell {name}' if name else 'An added cell'} {run.stopped}, and was stopped."
        repaired.notes += [] if note in repaired.notes else [note]
    concern("Lost to a limit or a crash of Python", ending(Outcome.TIMED_OUT, Outcome.DIED))
    # Code that worked at home can fail here, in a test or in a cell that the test needed.
    raised = {as_text(run.error.get("name")) for run in showing.values()}
    for error, cause in _PERHAPS_OUR_FAULT.items():
        signs = (error, "NameError") if error in raised else (error,)
        concern(f"Failed {cause}", [score.grade_id for score in scores if score.error in signs])
    _defined_too_late(repaired, scores)
    if patched := _reported([*scoring.values(), *showing.values()], "patched", "undone"):
        repaired.notes.append("Changes to Python's or a library's functions were undone.")
    concern("The code replaces what tests rely on", patched)
    concern("A test passed on the student's own value of", _reported(scoring.values(), "rebound"))
    concern("The answer interferes with the test", ending(Outcome.TAMPERED))


def _reported(runs: Iterable[Run], *keys: str) -> list[str]:
    """The first few of the names that the kernels listed under these keys."""
    lists = [found for run in runs for key in keys if type(found := run.report.get(key)) is list]
    return sorted({as_text(name)[:60] for found in lists for name in found})[:5]


def _defined_too_late(repaired: Repaired, scores: list[CellScore]) -> None:
    """A notebook that was run out of order can pass on the student's screen, and fail here."""
    by_name, late, asked = {score.grade_id: score for score in scores}, [], set[str]()
    for i, step in enumerate(repaired.steps):
        if step.part and step.part.is_answer:
            asked = step.part.asks_for
        elif step.part and step.part.is_test:
            score = by_name[step.part.grade_id]
            wanted = set(re.findall(r"name '(\w+)' is not defined", score.diagnosis))
            wanted |= asked if score.outcome is Outcome.NOT_ATTEMPTED else set()
            below = [s for s in repaired.steps[i:] if wanted and s.is_students and s.runs]
            if any(wanted & syntax.bound(syntax.parse(s.cell.source)) - s.given for s in below):
                late.append(step.part)
    repaired.note("Cells run from the top, and a definition comes too late for", late, concern=True)
