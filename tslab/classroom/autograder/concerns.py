"""Say what happened as a notebook ran, and point out losses that may not be deserved."""

import re

from tslab.base.cells import as_dict, as_text
from tslab.classroom.autograder import syntax
from tslab.classroom.autograder.messages import CellScore, Outcome
from tslab.classroom.autograder.repair import Repaired, RepairedCell
from tslab.classroom.autograder.session import Run

_PERHAPS_OUR_FAULT = {
    "ModuleNotFoundError": "for want of a package that is not installed here",
    "FileNotFoundError": "for want of a file that was not handed in",
    "PermissionError": "on something that confinement forbids",
    "URLError": "for want of the network",
}
Runs = dict[RepairedCell, Run]


def report(
    repaired: Repaired, marks: list[CellScore], showing: Runs, marking: Runs, stopped: Runs
) -> None:
    """Add to the repair's notes and concerns."""
    for step, run in stopped.items():
        which = f"The cell {step.part.name}" if step.part and step.part.name else "An added cell"
        if (note := f"{which} {run.stopped}, and was stopped.") not in repaired.notes:
            repaired.notes.append(note)
    lost = [m.grade_id for m in marks if m.outcome in (Outcome.TIMED_OUT, Outcome.DIED)]
    if lost:
        repaired.concerns.append(f"Lost to a limit or a crash of Python: {', '.join(lost)}.")
    _surroundings(repaired, marks, showing)
    _defined_too_late(repaired, marks)
    reports = [run.report for run in (*marking.values(), *showing.values())]
    lists = [report.get(key) for report in reports for key in ("patched", "undone")]
    names = sorted({as_text(n)[:60] for found in lists if isinstance(found, list) for n in found})
    if names:
        repaired.notes.append("Changes to Python's or a library's functions were undone.")
        repaired.concerns.append(f"The code replaces what tests rely on: {', '.join(names[:5])}.")
    if tampered := [mark.grade_id for mark in marks if mark.outcome is Outcome.TAMPERED]:
        repaired.concerns.append(f"The answer interferes with the test: {', '.join(tampered)}.")


def _surroundings(repaired: Repaired, marks: list[CellScore], showing: Runs) -> None:
    """Code that worked at home can fail here, in a test or in a cell that the test needed."""
    raised = {as_text(as_dict(run.report.get("error")).get("name")) for run in showing.values()}
    for error, cause in _PERHAPS_OUR_FAULT.items():
        signs = (error, "NameError") if error in raised else (error,)
        if failed := [m.grade_id for m in marks if m.error in signs]:
            repaired.concerns.append(f"Failed {cause}: {', '.join(failed)}.")


def _defined_too_late(repaired: Repaired, marks: list[CellScore]) -> None:
    """A notebook that was run out of order can pass on the student's screen, and fail here."""
    by_name, late = {mark.grade_id: mark for mark in marks}, []
    asked: frozenset[str] = frozenset()
    for i, step in enumerate(repaired.steps):
        if step.part and step.part.is_answer:
            asked = step.part.asks_for
        elif step.part and step.part.is_test:
            mark = by_name[step.part.name]
            wanted = set(re.findall(r"name '(\w+)' is not defined", mark.diagnosis))
            wanted |= asked if mark.outcome is Outcome.NOT_ATTEMPTED else set()
            below = [s for s in repaired.steps[i:] if wanted and s.is_students and s.runs]
            if any(wanted & syntax.bound(syntax.parse(s.cell.source)) for s in below):
                late.append(step.part)
    repaired.note("Cells run from the top, and a definition comes too late for", late, concern=True)
