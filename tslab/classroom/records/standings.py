"""Where each student stands on an assignment: the one view behind exports, feedback and reports."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from nbgrader import api

from tslab.classroom.lms.rosters import Person
from tslab.classroom.lms.terms import ANONYMOUS
from tslab.classroom.records.attempts import Attempt, Rules, attempts_of, latest
from tslab.classroom.records.deadlines import Deadline
from tslab.classroom.records.entries import Entry
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import Gradebook
from tslab.classroom.records.receipts import Receipt
from tslab.classroom.records.roster import Roster


@dataclass
class Item:
    """One graded cell. `score` is None until somebody has marked it out of `max_score`.

    A mark given by hand is `kept_under` the student's own id, or a partner's.
    """

    name: str
    max_score: float
    score: float | None = None
    by_hand: bool = False
    to_review: bool = False
    outcome: str = ""
    diagnosis: str = ""
    advice: str = ""
    kept_under: str = ""
    extra_credit: float = 0.0


@dataclass
class Standing:
    """`raw_score` is None, never 0, for work that is missing or could not be graded.

    `receipt` is that of the attempt that counts. `scored` is the attempt that has the score, which
    is an earlier one if that was flagged, and `basis` says what it was graded with.
    """

    student: str
    assignment: str
    first_name: str
    last_name: str
    lms_user_id: str
    items: list[Item]
    receipt: Receipt = field(default_factory=Receipt)
    group: str = ""
    attempts: list[Attempt] = field(default_factory=list)
    scored: Attempt | None = None
    basis: dict[str, str] = field(default_factory=dict)
    excused: bool = False
    current: bool = True
    flag: str = ""
    scored_label: str = ""
    raw_score: float | None = None
    time: datetime | None = None
    days_late: int = 0
    penalty: float = 0.0
    comments: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    concerns: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        """The id, with the name if that says more."""
        name = f"{self.first_name} {self.last_name}".strip()
        return self.student if name in self.student else f"{self.student} ({name})"

    @property
    def handed_in(self) -> bool:
        return bool(self.attempts)

    @property
    def max_score(self) -> float:
        return sum(item.max_score for item in self.items)

    @property
    def score(self) -> float | None:
        return None if self.raw_score is None or self.excused else self.raw_score - self.penalty

    @property
    def unmarked(self) -> list[str]:
        """The cells that wait for a person."""
        waiting = [item.name for item in self.items if item.score is None or item.to_review]
        return waiting if self.score is not None else []

    @property
    def status(self) -> str:
        """Begins with graded, needs marking, flagged, not graded, missing or excused."""
        if self.excused:
            return "excused"
        if not self.handed_in and self.raw_score is None:
            return "missing"
        if self.current and not self.flag:
            return f"needs marking: {', '.join(self.unmarked)}" if self.unmarked else "graded"
        status = f"flagged: {self.flag}" if self.current else "not graded: run tslab grade."
        return f"{status} The score is {self.scored_label}." if self.scored_label else status


def standings(
    folder: ClassFolder, gradebook: Gradebook, name: str, only: str = ""
) -> Iterator[Standing]:
    """One for each student of the class, in order of id."""
    reader = _Reader(folder, gradebook, name)
    if only:
        return iter([reader.standing(only)])
    roster, senders = reader.roster, folder.students_who_submitted(name)
    named = {student for student in roster.students if not student.startswith(ANONYMOUS)}
    return map(reader.standing, sorted({*named, *senders} - roster.removed))


class _Reader:
    """Reads an assignment's part of the gradebook at once, since a query a student is slow."""

    def __init__(self, folder: ClassFolder, gradebook: Gradebook, name: str) -> None:
        self.folder, self.name, self.roster = folder, name, Roster(gradebook)
        self.deadline, self.groups = Deadline.read(gradebook, name), self.roster.groups(name)
        master, notebook = folder.master(name), gradebook.find_notebook(name, name)
        self.tests = master.fingerprint
        maxima = {cell.name: cell.max_score for cell in notebook.grade_cells + notebook.task_cells}
        marks = (cell["metadata"].get("nbgrader", {}) for cell in master.notebook()["cells"])
        self.maxima = {id_: maxima[id_] for m in marks if (id_ := m.get("grade_id")) in maxima}
        records = gradebook.student_records("entry", name)
        self.entries = defaultdict(Entry, {who: Entry(**e or {}) for who, e in records.items()})

        work, sent = api.SubmittedNotebook, api.SubmittedAssignment
        columns = sent.student_id, sent.timestamp, sent.extension, work.late_submission_penalty
        found = gradebook.db.query(work.id, *columns).join(sent, sent.id == work.assignment_id)
        self.submissions = {r.student_id: r for r in found.filter(work.notebook_id == notebook.id)}
        owners = {row.id: student for student, row in self.submissions.items()}
        cells = gradebook.cell_names(notebook.id)

        def by_student(table: Any, *columns: str) -> dict[str, dict[str, Any]]:
            wanted = (getattr(table, column) for column in ("notebook_id", "cell_id", *columns))
            rows: dict[str, dict[str, Any]] = defaultdict(dict)
            for row in gradebook.db.query(*wanted).filter(table.cell_id.in_(cells)):
                rows[owners.get(row.notebook_id, "")][cells[row.cell_id]] = row
            return rows

        scores = "auto_score", "manual_score", "extra_credit", "needs_manual_grade"
        self.grades = by_student(api.Grade, *scores)
        self.comments = by_student(api.Comment, "manual_comment")

    def standing(self, student: str) -> Standing:
        person = self.roster.students.get(student, Person(student))
        items = [Item(cell, points) for cell, points in self.maxima.items()]
        names = person.first_name, person.last_name
        standing = Standing(student, self.name, *names, person.lms_user_id, items)
        standing.group = self.groups.get(student, "")
        standing.excused = student in self.deadline.excused
        standing.attempts = attempts_of(self.folder, student, self.name, self.deadline.zone)
        rules, entry = Rules(student, self.deadline, standing.group), self.entries[student]
        ours = entry.describes(self.folder, self.name, student)
        if ours:
            standing.basis, standing.notes = entry.scored, list(entry.notes)
            same = (each for each in standing.attempts if each.work == entry.scored["work"])
            standing.scored = next(same, None)
        if student in self.submissions:
            self._read_marks(standing, entry, ours)
            self._read_lateness(standing, rules)
        if standing.attempts:
            self._read_state(standing, rules, entry, ours)
        return standing

    def _read_marks(self, standing: Standing, entry: Entry, ours: bool) -> None:
        """A member of a group who has no mark or comment of their own takes their partners'."""
        student = standing.student
        partners = [
            other
            for other, group in self.groups.items()
            if group == standing.group and other != student
        ]
        for item in standing.items:
            if ours and (mark := entry.marks.get(item.name)):
                item.outcome, item.diagnosis = mark["outcome"], mark["diagnosis"]
                item.advice = mark["advice"]
            grade, marker = self.grades[student].get(item.name), student
            if grade and grade.manual_score is None:
                shared = self._shared(student, partners, item.name, self.grades, "manual_score")
                grade, marker = (
                    (self.grades[shared][item.name], shared) if shared else (grade, marker)
                )
            if grade:
                _read_grade(item, grade, self.entries[marker], standing.concerns)
                item.kept_under = marker
        for cell, row in self.comments[student].items():
            shared = self._shared(student, partners, cell, self.comments, "manual_comment")
            if text := row.manual_comment or (
                shared and self.comments[shared][cell].manual_comment
            ):
                standing.comments[cell] = text
        if ours or any(item.score is not None for item in standing.items):
            standing.raw_score = sum(item.score or 0.0 for item in standing.items)

    def _shared(self, student: str, partners: list[str], cell: str, rows: Any, column: str) -> str:
        """A partner with the same answer and an entry for it, unless partners' entries differ."""
        entered = {
            value: partner
            for partner in partners
            if (value := getattr(rows[partner].get(cell), column, None)) is not None
            and self.entries[partner].answer_in(cell) == self.entries[student].answer_in(cell)
        }
        return entered.popitem()[1] if len(entered) == 1 else ""

    def _read_lateness(self, standing: Standing, rules: Rules) -> None:
        submission, deadline = self.submissions[standing.student], self.deadline
        if standing.scored:
            standing.time = standing.scored.time
        elif submission.timestamp:
            standing.time = submission.timestamp.replace(tzinfo=UTC)
        standing.days_late = deadline.days_late(
            standing.student, standing.time, submission.extension
        )
        score = standing.raw_score or 0.0
        if standing.scored and rules.is_too_late(standing.scored):
            standing.penalty = score
            standing.notes.append("It was handed in after the cut-off, so it earns nothing.")
            standing.concerns.append(standing.notes[-1])
        elif deadline.penalty is None:
            standing.penalty = submission.late_submission_penalty or 0.0  # from nbgrader's plugin
        else:
            standing.penalty = deadline.deduction(standing.days_late, score, standing.max_score)

    def _read_state(self, standing: Standing, rules: Rules, entry: Entry, ours: bool) -> None:
        counting, scored = rules.counting(standing.attempts), standing.scored
        standing.receipt = counting.receipt
        if standing.raw_score is not None and not entry.work:
            return  # graded by nbgrader alone
        standing.current = (entry.work, entry.tests) == (counting.work, self.tests)
        if standing.current:
            standing.flag = entry.flag
            standing.concerns += entry.concerns
        standing.concerns += _about_attempts(standing, rules, counting)
        if bar := rules.bar(counting):
            standing.current = True
            standing.flag = (
                f"{bar} To accept it, grade with --student and --attempt {counting.number}."
            )
        is_void = scored and scored is not counting and not rules.eligible([scored])
        if bar or is_void:
            standing.raw_score, standing.penalty = None, 0.0
        elif standing.raw_score is not None and not ours:
            standing.scored_label = "from nbgrader autograde"
        elif standing.raw_score is not None:
            which = "the" if scored is counting else "the earlier"
            label = scored.label(self.deadline.zone) if scored else entry.scored["label"]
            standing.scored_label = f"for {which} submission {label}"
            if entry.scored["tests"] != self.tests:
                standing.scored_label += ", under earlier tests"


def _read_grade(item: Item, grade: Any, entry: Entry, concerns: list[str]) -> None:
    """A mark that was given out of other points, or is out of range, does not count."""
    mark, waits = grade.manual_score, grade.needs_manual_grade
    if mark is not None and waits and item.name in entry.marked_out_of:
        concerns.append(
            f"Mark {item.name} again: it had {mark:g} of {entry.marked_out_of[item.name]:g}, "
            f"and is now out of {item.max_score:g}."
        )
    elif mark is not None and not 0 <= mark <= item.max_score:
        concerns.append(f"Mark {item.name} again: {mark:g} is not from 0 to {item.max_score:g}.")
    elif (points := grade.auto_score if mark is None else mark) is not None:
        item.extra_credit = grade.extra_credit or 0.0
        item.score = min(points, item.max_score) + item.extra_credit
        item.by_hand, item.to_review = mark is not None, waits and item.name in entry.to_review


def _about_attempts(standing: Standing, rules: Rules, counting: Attempt) -> list[str]:
    concerns, last = [], latest(standing.attempts)
    if not last.is_like(counting):
        why = "It was handed in after the cut-off." if rules.is_too_late(last) else rules.bar(last)
        why = "You chose that one." if rules.is_chosen(counting) else why
        concerns.append(f"Attempt {counting.number} counts, and not the later {last.number}. {why}")
    if counting.receipt.late and counting.time is None:
        concerns.append(
            "The LMS says that it was late, but not when. For a penalty, use tslab due --times."
        )
    return concerns
