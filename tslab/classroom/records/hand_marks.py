"""Read how each answer to one question has been marked so far."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from nbgrader import api
from sqlalchemy import text

from tslab.base.files import digest
from tslab.classroom.records.class_rubric import ticks_behind
from tslab.classroom.records.entries import Entry
from tslab.classroom.records.gradebook import Gradebook
from tslab.classroom.written.questions import WrittenAnswer


@dataclass(frozen=True)
class HandMark:
    """One student's answer to a question, as marked so far.

    `code` is random, so it can stand for the student when names are hidden. `score` is what a
    person gave, and `automatic` is the zero that grading gives to an answer left blank. The
    `partners` are the other members of a group, who have the same answer and share its mark.
    """

    code: str
    student: str
    name: str
    score: float | None
    automatic: float | None
    extra_credit: float
    items: tuple[int, ...]
    comment: str
    marker: str
    to_review: bool
    partners: tuple[str, ...] = ()

    @property
    def counted(self) -> float | None:
        return self.automatic if self.score is None else self.score

    @property
    def waits(self) -> bool:
        return self.to_review or self.counted is None

    def label(self, names: bool) -> str:
        if not names:
            return self.code
        label = f"{self.name} ({self.student})" if self.name else self.student
        return f"{label}, with {', '.join(self.partners)}" if self.partners else label

    def version(self, answer: WrittenAnswer) -> str:
        """What a page or a sheet must quote to change this mark."""
        mark = digest(json.dumps([self.score, self.items, self.comment]).encode())
        return f"v{answer.digest[:8]}-{mark[:8]}"


def read_hand_marks(
    gradebook: Gradebook, assignment: str, cell: api.BaseCell, groups: Mapping[str, str]
) -> list[HandMark]:
    """In order of code, which says nothing about the student. A group's answer is there once."""
    entries = gradebook.student_records("entry", assignment) if groups else {}
    alike: dict[object, list[HandMark]] = {}
    for each in _of_each_student(gradebook, assignment, cell):
        answer = Entry(**entries.get(each.student) or {}).answer_in(cell.name)
        group = groups.get(each.student)
        alike.setdefault((group, answer) if group and answer else each.code, []).append(each)
    found = (marking for members in alike.values() for marking in _joined(members))
    return sorted(found, key=lambda each: each.code)


def _joined(members: list[HandMark]) -> list[HandMark]:
    """Members who were given different marks or comments, as Formgrader allows, stay apart."""
    marked = [each for each in members if each.score is not None]
    comments = {each.comment for each in members} - {""}
    if len({(each.score, each.items) for each in marked}) > 1 or len(comments) > 1:
        return members
    first, *others = members
    joined = replace(
        (marked or members)[0],
        code=first.code,
        student=first.student,
        name=first.name,
        comment="".join(comments),
        to_review=any(each.to_review for each in members),
        partners=tuple(each.student for each in others),
    )
    return [joined]


def _of_each_student(
    gradebook: Gradebook, assignment: str, cell: api.BaseCell
) -> Iterator[HandMark]:
    """In the order that they were first graded, so a group keeps its code when somebody joins."""
    db, grade, comment, student = gradebook.db, api.Grade, api.Comment, api.Student
    records = gradebook.student_records(f"marking:{cell.name}", assignment)
    comments = db.query(comment.notebook_id, comment.manual_comment).join(api.BaseCell)
    comments = comments.filter_by(name=cell.name, notebook_id=cell.notebook_id)
    said = {submitted: words or "" for submitted, words in comments}
    rows = (
        db.query(grade.id, grade.notebook_id, grade.manual_score, grade.auto_score)
        .add_columns(grade.extra_credit, grade.needs_manual_grade)
        .add_columns(student.id, student.first_name, student.last_name)
        .select_from(grade)
        .join(api.SubmittedNotebook)
        .join(api.SubmittedAssignment)
        .join(student)
        .filter(grade.cell_id == cell.id)
        .order_by(text("grade.rowid"))
    )
    for id_, submitted, score, automatic, extra, waits, who, *names in rows:
        record = ticks_behind(score, records.get(who))
        yield HandMark(
            code=f"A{id_[:10]}",
            student=who,
            name=" ".join(filter(None, names)),
            score=score,
            automatic=automatic,
            extra_credit=extra or 0.0,
            items=tuple(record.get("items", ())),
            comment=said.get(submitted, ""),
            marker=record.get("marker", ""),
            to_review=score is not None and (waits or score > cell.max_score),
        )
