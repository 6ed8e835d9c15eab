"""Enter one submission's result in the gradebook, leaving the instructor's own entries alone."""

import json
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any, Self

from nbgrader import api

from tslab.base.files import digest, replace_file
from tslab.classroom.autograder import Grading
from tslab.classroom.records.deadlines import naive_utc
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import Gradebook


@dataclass(frozen=True)
class Basis:
    """What was graded, by which tests and grader, as digests. `label` names the work for people."""

    student: str
    work: str
    tests: str
    grader: str
    label: str
    time: datetime | None

    @property
    def digests(self) -> tuple[str, str, str]:
        return self.work, self.tests, self.grader


@dataclass
class Entry:
    """What tslab knows of a student's latest submission, beyond nbgrader's columns.

    The fields from `scored` on describe the submission that has the marks. If the latest was
    flagged, that is an earlier one. `marked_out_of` holds the points that a cell had when it was
    marked, if they have changed since.
    """

    work: str = ""
    tests: str = ""
    grader: str = ""
    flag: str = ""
    retry: bool = False
    concerns: list[str] = field(default_factory=list)
    scored: dict[str, str] = field(default_factory=dict)
    marks: dict[str, dict[str, Any]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)
    to_review: list[str] = field(default_factory=list)
    marked_out_of: dict[str, float] = field(default_factory=dict)

    @classmethod
    def read(cls, gradebook: Gradebook, assignment: str, student: str) -> Self:
        return cls(**gradebook.record("entry", assignment, student) or {})

    def answer_in(self, cell: str) -> tuple[str, ...]:
        """Digests of what a mark for this cell rests on: its own text, or else every answer."""
        if cell in self.answers:
            return (self.answers[cell],)
        return tuple(sorted(self.answers.values()))

    def describes(self, folder: ClassFolder, assignment: str, student: str) -> bool:
        """False once something else, such as `nbgrader autograde`, has marked the work."""
        path = folder.of("autograded", student, assignment) / f"{assignment}.ipynb"
        return path.is_file() and digest(path.read_bytes()) == self.scored.get("notebook")


def enter(
    folder: ClassFolder,
    gradebook: Gradebook,
    name: str,
    basis: Basis,
    result: Grading,
    stands_in: bool = False,
) -> None:
    """Write the notebook, then commit the marks. A crash in between only repeats the grading.

    An earlier attempt that `stands_in` for a flagged one gives the score, and leaves the flag.
    """
    entry = Entry.read(gradebook, name, basis.student)
    if not stands_in:
        entry.work, entry.tests, entry.grader = basis.digests
        entry.flag, entry.retry = result.flag or "", result.retry
        entry.concerns = list(result.concerns)
    if not result.flag:
        place = folder.of("autograded", basis.student, name)
        replace_file(place / f"{name}.ipynb", result.notebook)
    if not result.flag and not stands_in:
        copy_stamps(folder, basis.student, name, "autograded")
    if gradebook.db.get(api.Student, basis.student) is None:
        gradebook.db.add(api.Student(id=basis.student))
    if not result.flag:
        _enter_marks(gradebook, name, basis, result, entry)
    gradebook.set_record("entry", name, basis.student, asdict(entry))
    gradebook.db.commit()


def query_marks(gradebook: Gradebook, name: str, cell: Any, points: float) -> None:
    """Ask for a cell to be marked again, since it is about to be worth other points.

    The marks are kept, and count again if the points are changed back. The caller commits.
    """
    for grade in gradebook.db.query(api.Grade).filter_by(cell_id=cell.id).all():
        if grade.manual_score is None:
            continue
        entry = Entry.read(gradebook, name, student := grade.student.id)
        if not grade.needs_manual_grade:
            entry.to_review = [each for each in entry.to_review if each != cell.name]
        if not grade.needs_manual_grade or cell.name not in entry.marked_out_of:
            entry.marked_out_of[cell.name] = cell.max_score
        if entry.marked_out_of[cell.name] == points:
            del entry.marked_out_of[cell.name]
        grade.needs_manual_grade = cell.name in [*entry.marked_out_of, *entry.to_review]
        gradebook.set_record("entry", name, student, asdict(entry))


def copy_stamps(folder: ClassFolder, student: str, name: str, step: str) -> None:
    """Carry along the two small files by which nbgrader tells submissions apart."""
    for file in ("timestamp.txt", "submission_secret.txt"):
        original = folder.of("submitted", student, name) / file
        if original.is_file():
            replace_file(folder.of(step, student, name) / file, original.read_bytes())
        else:
            (folder.of(step, student, name) / file).unlink(missing_ok=True)


def _enter_marks(
    gradebook: Gradebook, name: str, basis: Basis, result: Grading, entry: Entry
) -> None:
    notebook = _submitted_notebook(gradebook, name, basis)
    marks = {mark.grade_id: mark for mark in result.marks}
    answers = _answers(result.notebook)
    changed = {cell for cell in answers if entry.answers.get(cell, answers[cell]) != answers[cell]}
    cells = gradebook.cell_names(notebook.notebook_id)
    code_changed = bool(changed - marks.keys())

    to_review = []
    for grade in gradebook.db.query(api.Grade).filter_by(notebook_id=notebook.id):
        cell = cells[grade.cell_id]
        points = marks[cell].points if cell in marks else None
        if grade.manual_score is None or not grade.needs_manual_grade:
            entry.marked_out_of.pop(cell, None)
        if grade.manual_score is None:
            grade.needs_manual_grade = points is None
        else:
            # The instructor's mark stands, but was given for something that has since changed.
            differs = cell in changed if cell in answers else code_changed
            if differs or (entry.scored and points != grade.auto_score):
                grade.needs_manual_grade = True
                to_review.append(cell)
            elif grade.needs_manual_grade and cell in entry.to_review:
                to_review.append(cell)
        grade.auto_score = points
    for comment in gradebook.db.query(api.Comment).filter_by(notebook_id=notebook.id):
        blank = cells[comment.cell_id] in result.unanswered
        comment.auto_comment = "No response." if blank else None
    notebook.flagged = notebook.flagged or bool(result.concerns)

    entry.scored = {"notebook": digest(result.notebook), "label": basis.label}
    entry.scored |= {"work": basis.work, "tests": basis.tests, "grader": basis.grader}
    entry.marks = {cell: asdict(mark) for cell, mark in marks.items()}
    entry.notes, entry.answers, entry.to_review = list(result.notes), answers, to_review


def _submitted_notebook(gradebook: Gradebook, name: str, basis: Basis) -> api.SubmittedNotebook:
    """As nbgrader's `add_submission`, but without its commit: no marks would read as zero."""
    db, notebook = gradebook.db, gradebook.find_notebook(name, name)
    submission = gradebook.submission(notebook.assignment_id, basis.student)
    if submission is None:
        key = {"assignment_id": notebook.assignment_id, "student_id": basis.student}
        db.add(submission := api.SubmittedAssignment(id=api.new_uuid(), **key))
    submission.timestamp = naive_utc(basis.time)
    key = {"assignment_id": submission.id, "notebook_id": notebook.id}
    submitted = db.query(api.SubmittedNotebook).filter_by(**key).one_or_none()
    if submitted is None:
        db.add(submitted := api.SubmittedNotebook(id=api.new_uuid(), **key))
        for cell in notebook.grade_cells + notebook.task_cells:
            db.add(api.Grade(cell_id=cell.id, notebook_id=submitted.id))
        for cell in notebook.solution_cells + notebook.task_cells:
            db.add(api.Comment(cell_id=cell.id, notebook_id=submitted.id))
    return submitted


def _answers(notebook: bytes) -> dict[str, str]:
    """A digest of the text of each answer cell."""
    return {
        marks["grade_id"]: digest(ascii("".join(cell["source"])).encode())[:16]
        for cell in json.loads(notebook)["cells"]
        if (marks := cell["metadata"].get("nbgrader", {})).get("solution")
    }
