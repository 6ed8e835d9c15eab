"""The class report: scores by exercise, and the mistakes worth teaching again."""

import statistics
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from tslab.base.files import replace_file
from tslab.classroom.pages import render
from tslab.classroom.pages.titles import titles_in
from tslab.classroom.records import wording
from tslab.classroom.records.class_rubric import earned_items
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.ledger import Ledger
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.standings import Standing, Status
from tslab.classroom.written.rubric import RubricItem

_NOT_TRIED = ("", "not_attempted", "blank", "written")


@dataclass
class ExerciseTally:
    """`earned` counts those who have each rubric item, among the `by_rubric` who were marked so."""

    title: str
    max_score: float
    scores: list[float] = field(default_factory=list)
    outcomes: Counter[str] = field(default_factory=Counter)
    earned: Counter[RubricItem] = field(default_factory=Counter)
    by_rubric: int = 0

    @property
    def mean(self) -> float | None:
        return statistics.fmean(self.scores) if self.scores else None

    @property
    def full_marks(self) -> int:
        return sum(score >= self.max_score for score in self.scores)


@dataclass
class Report:
    """`attention` pairs a student with a reason to look at their work."""

    assignment: str
    exercises: dict[str, ExerciseTally]
    max_score: float = 0.0
    scores: list[float] = field(default_factory=list)
    mistakes: Counter[tuple[str, str]] = field(default_factory=Counter)
    attention: list[tuple[str, str]] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    flagged: int = 0
    unmarked: int = 0
    late: int = 0
    untimed: int = 0

    def add(self, standing: Standing, label: str, ledger: Ledger) -> None:
        self.max_score, status = standing.max_score, standing.status
        if status is Status.EXCUSED:
            return
        if status is Status.MISSING:
            self.missing.append(label)
        elif status in (Status.FLAGGED, Status.NOT_GRADED):
            self.flagged += status is Status.FLAGGED
            self.attention.append((label, wording.status_line(standing)))
        self.attention += [(label, concern) for concern in wording.concerns(standing)]
        if standing.score is None:
            return
        self.scores.append(standing.score)
        self.unmarked += any(cell.waits and not cell.is_test for cell in standing.cells)
        self.late += standing.days_late > 0
        self.untimed += standing.time is None
        for cell in standing.cells:
            exercise = self.exercises[cell.name]
            exercise.outcomes[cell.verdict.outcome or ""] += 1
            if cell.score is not None:
                exercise.scores.append(cell.score)
            if items := earned_items(ledger, cell):
                exercise.by_rubric += 1
                exercise.earned.update({item: int(has_it) for item, has_it in items})
            if cell.verdict.advice:
                self.mistakes[exercise.title, cell.verdict.advice] += 1
            title = cell.name if exercise.title == cell.name else f"“{exercise.title}”"
            if cell.waits and cell.is_test:
                reason = f"{title} now earns {wording.points(cell.verdict.points)}"
                cure = "Keep or change your own points for it in tslab formgrader."
                self.attention.append((label, f"{reason}. {cure}"))
            elif cell.to_review and not cell.is_set_aside:
                reason = "stands, but the work or its test has changed"
                self.attention.append((label, f"Your mark for {title} {reason}."))


def summarise(records: Records) -> Report:
    left_out = records.gradebook.left_out(records.name)
    titles, points = titles_in(records.master.cells), records.ledger.released.points
    exercises = {name: ExerciseTally(titles.get(name, name), points[name]) for name in points}
    report = Report(records.name, exercises, attention=[("Left out", f"{w}.") for w in left_out])
    for standing in records.standings():
        report.add(standing, records.roster.label(standing.student), records.ledger)
    for name, exercise in exercises.items():
        tried = exercise.outcomes.total() - sum(exercise.outcomes[o] for o in _NOT_TRIED)
        if tried > 1 and not exercise.outcomes["passed"] and not any(exercise.scores):
            reason = f"Nobody passes {exercise.title}, though {tried} tried. Check that it is fair."
            report.attention.append((name, reason))
    return report


def write(folder: ClassFolder, report: Report) -> Path:
    path = folder.root / "reports" / f"{report.assignment}.html"
    median = statistics.median(report.scores) if report.scores else None
    replace_file(path, render("report.html", report=report, median=median))
    return path
