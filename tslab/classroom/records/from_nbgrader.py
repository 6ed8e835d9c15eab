"""The one door by which what is done in Formgrader, or with `nbgrader`, becomes facts.

Triggers in the gradebook note each value that is written to one of nbgrader's columns, and when.
tslab clears the notes of its own writing, so those that remain are somebody else's.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from tslab.classroom.records import facts
from tslab.classroom.records.facts import FORMGRADER, Fact
from tslab.classroom.records.ledger import Ledger
from tslab.classroom.records.standings import cell_standing
from tslab.classroom.records.store import Gradebook

_OF_WORK = """FROM submitted_notebook work
    JOIN submitted_assignment sent ON sent.id = work.assignment_id
    JOIN assignment ON assignment.id = sent.assignment_id"""
_OF_CELL = f"""assignment.name, sent.student_id, cell.name {_OF_WORK}, base_cell cell
    WHERE work.id = NEW.notebook_id AND cell.id = NEW.cell_id"""
# For each table: the columns to watch, and how a row leads to its assignment, student and cell.
_WATCHED = {
    "assignment": (["duedate"], "NEW.name, '', ''"),
    "submitted_assignment": (
        ["timestamp", "extension"],
        "name, NEW.student_id, '' FROM assignment WHERE id = NEW.assignment_id",
    ),
    "submitted_notebook": (
        ["notebook_id", "late_submission_penalty"],
        f"assignment.name, sent.student_id, '' {_OF_WORK} WHERE work.id = NEW.id",
    ),
    "grade": (["auto_score", "manual_score", "extra_credit", "needs_manual_grade"], _OF_CELL),
    "comment": (["manual_comment"], _OF_CELL),
}
_SIGNS_OF_GRADING = ("notebook_id", "timestamp", "auto_score")
TRIGGERS = {
    f"tslab_{event}_{table}_{column}": f"""AFTER {when} BEGIN
        INSERT INTO tslab_written (time, field, value, assignment, student, cell)
        SELECT strftime('%Y-%m-%d %H:%M:%f', 'now'), '{column}', NEW.{column}, {whose}; END"""
    for table, (columns, whose) in _WATCHED.items()
    for column in columns
    for event, when in {
        "new": f"INSERT ON {table} WHEN NEW.{column} IS NOT NULL",
        "changed": f"UPDATE OF {column} ON {table}",
    }.items()
}


def watch(gradebook: Gradebook) -> None:
    """Set the triggers, and have them note every value that is there already."""
    gradebook.sql(
        """CREATE TABLE IF NOT EXISTS tslab_written (
        id INTEGER PRIMARY KEY AUTOINCREMENT, time, field, value, assignment, student, cell)"""
    )
    for name, trigger in TRIGGERS.items():
        gradebook.db.connection().exec_driver_sql(f"CREATE TRIGGER IF NOT EXISTS {name} {trigger}")
    for table, (columns, _) in _WATCHED.items():
        for column in columns:
            gradebook.sql(f"UPDATE {table} SET {column} = {column} WHERE {column} IS NOT NULL")


def written_since(gradebook: Gradebook, assignment: str, last_id: int) -> Sequence[Any]:
    query = "SELECT * FROM tslab_written WHERE assignment = :name AND id > :last ORDER BY id"
    return gradebook.sql(query, name=assignment, last=last_id).all()


def forget_written(gradebook: Gradebook, assignment: str) -> None:
    gradebook.sql("DELETE FROM tslab_written WHERE assignment = :name", name=assignment)


def news(
    written: Sequence[Any], ledger: Ledger, result_of: Callable[[str], facts.Graded | None]
) -> Iterator[Fact]:
    """The facts in these notes. The caller applies each to the ledger before it takes the next.

    nbgrader grades in many writes. Its result is read after the last, with `result_of(student)`.
    """
    last_signs = {row.student: row.id for row in written if row.field in _SIGNS_OF_GRADING}
    for row in written:
        is_graded = last_signs.get(row.student) == row.id
        if fact := result_of(row.student) if is_graded else _fact_in(row, ledger):
            author = "nbgrader" if is_graded else FORMGRADER
            yield replace(fact, student=row.student, author=author, recorded=_moment(row.time))


def _fact_in(row: Any, ledger: Ledger) -> Fact | None:
    """None if the value is the one that the facts already give."""
    own, due, value = ledger[row.student], ledger.terms.due, row.value
    mark, credit = own.marks.get(row.cell), own.credit.get(row.cell)
    comment, seen = own.comments.get(row.cell), ledger.seen(row.student, row.cell)
    match row.field:
        case "duedate" if (new := value and _moment(value)) != due:
            return replace(ledger.terms, due=new)
        case "extension" if due:  # nbgrader keeps a length of time, as a date after 1970
            until = value and due + (_moment(value) - datetime.fromtimestamp(0, UTC))
            return (
                facts.Extended(until)
                if (until or due) != ledger.rules_for(row.student).due
                else None
            )
        case "late_submission_penalty" if ledger.terms.penalty is None:
            return facts.Penalised(value or 0.0) if (value or 0) != own.penalised.points else None
        case "manual_score" if value != (mark and mark.score):
            return ledger.mark(row.student, row.cell, value)
        case "needs_manual_grade" if not value and _is_queried(row, ledger):  # saved again, so kept
            if mark:
                return replace(ledger.mark(row.student, row.cell, mark.score), items=mark.items)
            return credit and facts.Credited(row.cell, credit.points, *seen)
        case "extra_credit" if (value or 0) != (credit.points if credit else 0):
            return facts.Credited(row.cell, value or 0.0, *seen)
        case "manual_comment" if (value or "") != (comment.text if comment else ""):
            return facts.Commented(row.cell, value or "")
    return None


def _is_queried(row: Any, ledger: Ledger) -> bool:
    if row.cell not in ledger.released.points:
        return False
    cell = cell_standing(ledger, row.student, row.cell)
    return cell.to_review or bool(cell.mark and cell.mark.out_of != cell.max_score)


def _moment(stored: str) -> datetime:
    return datetime.fromisoformat(stored).replace(tzinfo=UTC)
