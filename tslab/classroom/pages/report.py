"""The class report: scores by exercise, and the mistakes worth teaching again."""

import statistics
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from tslab.base.files import replace_file
from tslab.classroom.pages import render
from tslab.classroom.records import wording
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.standings import Standing, Status

_NOT_TRIED = ("", "not_attempted", "blank", "written")


@dataclass
class Exercise:
    max_score: float
    scores: list[float] = field(default_factory=list)
    outcomes: Counter[str] = field(default_factory=Counter)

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
    max_score: float = 0.0
    scores: list[float] = field(default_factory=list)
    exercises: dict[str, Exercise] = field(default_factory=dict)
    mistakes: Counter[tuple[str, str]] = field(default_factory=Counter)
    attention: list[tuple[str, str]] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    flagged: int = 0
    unmarked: int = 0
    late: int = 0
    untimed: int = 0

    def add(self, standing: Standing, label: str) -> None:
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
        self.unmarked += bool(standing.unmarked)
        self.late += standing.days_late > 0
        self.untimed += standing.time is None
        for cell in standing.cells:
            exercise = self.exercises.setdefault(cell.name, Exercise(cell.max_score))
            exercise.outcomes[cell.verdict.outcome or ""] += 1
            if cell.score is not None:
                exercise.scores.append(cell.score)
            if cell.verdict.advice:
                self.mistakes[cell.name, cell.verdict.advice] += 1
            if cell.to_review and not cell.is_set_aside:
                reason = f"Your mark for {cell.name} stands, but the work or its test has changed."
                self.attention.append((label, reason))


def summarise(records: Records) -> Report:
    left_out = records.gradebook.left_out(records.name)
    report = Report(records.name, attention=[("Left out", f"{why}.") for why in left_out])
    for standing in records.standings():
        report.add(standing, records.roster.label(standing.student))
    for name, exercise in report.exercises.items():
        tried = exercise.outcomes.total() - sum(exercise.outcomes[o] for o in _NOT_TRIED)
        if tried > 1 and not exercise.outcomes["passed"] and not any(exercise.scores):
            reason = f"Nobody passes this test, though {tried} tried. Check that it is fair."
            report.attention.append((name, reason))
    return report


def write(folder: ClassFolder, report: Report) -> Path:
    path = folder.root / "reports" / f"{report.assignment}.html"
    median = statistics.median(report.scores) if report.scores else None
    replace_file(path, render("report.html", report=report, median=median))
    return path
