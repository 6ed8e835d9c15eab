"""Write standings into nbgrader's columns, for Formgrader and `nbgrader` to show."""

from collections.abc import Iterable
from datetime import UTC, datetime

from nbgrader import api

from tslab.classroom.records.ledger import Ledger
from tslab.classroom.records.standings import Standing
from tslab.classroom.records.store import Gradebook


def write_columns(
    gradebook: Gradebook, notebook: api.Notebook, ledger: Ledger, standings: Iterable[Standing]
) -> None:
    """A student has rows only once they have a result, since nbgrader reads no marks as zero."""
    db, due = gradebook.db, ledger.terms.due
    notebook.assignment.duedate = _naive_utc(due)
    names = dict(db.query(api.BaseCell.id, api.BaseCell.name).filter_by(notebook_id=notebook.id))
    for standing in standings:
        if not (result := standing.result):
            continue
        own, cells = ledger[standing.student], {cell.name: cell for cell in standing.cells}
        sent, work = _rows_for(gradebook, notebook, standing.student)
        sent.timestamp = _naive_utc(standing.time)
        if due and standing.rules.due:
            sent.extension = standing.rules.due - due if own.extended.until else None
        if ledger.terms.penalty is not None:
            work.late_submission_penalty = standing.penalty or None
        if result.concerns and result.recorded == gradebook.now:
            work.flagged = True
        for grade in db.query(api.Grade).filter_by(notebook_id=work.id):
            name = names[grade.cell_id]
            grade.auto_score = result.points_for(name)
            if cell := cells.get(name):
                grade.manual_score = cell.mark.score if cell.mark else None
                grade.extra_credit = cell.extra_credit or None
                grade.needs_manual_grade = cell.waits
        for comment in db.query(api.Comment).filter_by(notebook_id=work.id):
            comment.manual_comment = standing.comments.get(name := names[comment.cell_id])
            if result.graded_by_tslab:
                comment.auto_comment = "No response." if name in result.unanswered else None


def _rows_for(
    gradebook: Gradebook, notebook: api.Notebook, student: str
) -> tuple[api.SubmittedAssignment, api.SubmittedNotebook]:
    """As nbgrader's `add_submission`, but without its commit."""
    db, key = gradebook.db, {"assignment_id": notebook.assignment_id, "student_id": student}
    if (sent := db.query(api.SubmittedAssignment).filter_by(**key).one_or_none()) is None:
        db.merge(api.Student(id=student))
        db.add(sent := api.SubmittedAssignment(id=api.new_uuid(), **key))
    key = {"assignment_id": sent.id, "notebook_id": notebook.id}
    if (work := db.query(api.SubmittedNotebook).filter_by(**key).one_or_none()) is None:
        db.add(work := api.SubmittedNotebook(id=api.new_uuid(), **key))
        for cell in notebook.grade_cells + notebook.task_cells:
            db.add(api.Grade(cell_id=cell.id, notebook_id=work.id))
        for cell in notebook.solution_cells + notebook.task_cells:
            db.add(api.Comment(cell_id=cell.id, notebook_id=work.id))
    return sent, work


def _naive_utc(time: datetime | None) -> datetime | None:
    return time.astimezone(UTC).replace(tzinfo=None) if time else None
