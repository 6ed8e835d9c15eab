"""Put a standing into words. Nothing reads these words back."""

import json
from datetime import datetime

from tslab.base.files import digest
from tslab.classroom.records.attempts import Ineligible, Rules, are_alike
from tslab.classroom.records.facts import Attempt
from tslab.classroom.records.standings import CellStanding, Standing, Status
from tslab.classroom.records.times import show


def points(score: float | None) -> str:
    return "none" if score is None else f"{round(score, 4):g}"


def status_line(standing: Standing) -> str:
    """It begins with the status's own word."""
    match status := standing.status:
        case Status.NEEDS_MARKING:
            return f"{status}: {', '.join(standing.unmarked)}"
        case Status.FLAGGED | Status.NOT_GRADED:
            why = flag(standing) or "run tslab grade."
            return f"{status}: {why} {score_source(standing)}".rstrip()
    return str(status)


def flag(standing: Standing) -> str:
    """Why the attempt that counts cannot be graded, or nothing."""
    if standing.barred and (counting := standing.counting):
        cure = f"To accept it, grade with --student and --attempt {counting.number}."
        return f"{_why_not(standing.rules, counting)} {cure}"
    return standing.current.flag if standing.current else ""


def score_source(standing: Standing) -> str:
    """Says which work a score is for, when that may not be the latest."""
    result, scored = standing.result, standing.scored
    if result is None or standing.raw_score is None:
        return ""
    if not result.graded_by_tslab:
        return "The score is from nbgrader autograde."
    which = (
        "the" if (now := standing.counting) and now.files_digest == result.work else "the earlier"
    )
    label = _label(standing, standing.time, scored)
    tests = "" if result.tests == standing.tests else ", under earlier tests"
    return f"The score is for {which} submission {label}{tests}."


def attempt_label(standing: Standing, attempt: Attempt) -> str:
    """Completes "the submission"."""
    return _label(standing, standing.rules.time_of(attempt), attempt)


def notes(standing: Standing) -> list[str]:
    """What the student should know about the grading."""
    own = list(standing.result.notes) if standing.result else []
    return own + _about_cutoff(standing)


def concerns(standing: Standing) -> list[str]:
    """Reasons for the instructor to look at work, whether or not it has a score."""
    found = [_why_set_aside(cell) for cell in standing.cells if cell.is_set_aside]
    found += _about_cutoff(standing)
    found += standing.current.concerns if standing.current else ()
    if not (counting := standing.counting):
        return found + ["The files that were graded have been deleted."] * bool(standing.scored)
    rules = standing.rules
    if not are_alike(last := rules.latest(standing.attempts), counting):
        why = "You chose that one." if rules.chosen == counting.number else _why_not(rules, last)
        found.append(f"Attempt {counting.number} counts, and not the later {last.number}. {why}")
    if counting.receipt.late and rules.time_of(counting) is None:
        found.append(
            f"{counting.receipt.via.title()} says that it was late, but not when. "
            "For a penalty, use tslab due --times."
        )
    return found


def feedback_digest(standing: Standing) -> str:
    """Changes with anything that makes a student's feedback page out of date."""
    cells = [(c.name, c.max_score, c.score, c.mark and c.mark.items) for c in standing.cells]
    work = standing.result and standing.result.work
    shown = [
        standing.status,
        standing.score,
        standing.penalty,
        work,
        cells,
        sorted(standing.comments.items()),
    ]
    return digest(json.dumps(shown).encode())[:16]


def _label(standing: Standing, time: datetime | None, attempt: Attempt | None) -> str:
    if time:
        return f"of {show(time, standing.rules.terms.zone)}"
    return f"called {attempt and attempt.receipt.file or f'{standing.assignment}.ipynb'}"


def _why_not(rules: Rules, attempt: Attempt) -> str:
    group, lms = attempt.receipt.group, attempt.receipt.via.title()
    return {
        Ineligible.AFTER_CUTOFF: "It was handed in after the cut-off.",
        Ineligible.DRAFT: f"{lms} has only a draft, which was not submitted.",
        Ineligible.FORMER_GROUP: f"This is the work of {group}, which is no longer their group.",
        Ineligible.OTHER_ID: f"It came under the id {attempt.came_as}.",
        None: "",
    }[rules.why_ineligible(attempt)]


def _about_cutoff(standing: Standing) -> list[str]:
    return ["It was handed in after the cut-off, so it earns nothing."] * standing.is_cut_off


def _why_set_aside(cell: CellStanding) -> str:
    assert cell.mark
    given, out_of, most = map(points, (cell.mark.score, cell.mark.out_of, cell.max_score))
    if cell.mark.out_of != cell.max_score:
        return f"Mark {cell.name} again: it had {given} of {out_of}, and is now out of {most}."
    return f"Mark {cell.name} again: {given} is not from 0 to {most}."
