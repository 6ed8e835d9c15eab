"""How each answer to one question has been marked so far."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace

from tslab.base.files import digest
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.standings import cell_standing, comments_for
from tslab.classroom.written.questions import WrittenAnswer

# In the order of their first grading, so that a group keeps its code when somebody joins.
_GRADES = """SELECT grade.id, sent.student_id FROM grade
    JOIN base_cell cell ON cell.id = grade.cell_id
    JOIN submitted_notebook work ON work.id = grade.notebook_id
    JOIN submitted_assignment sent ON sent.id = work.assignment_id
    WHERE cell.notebook_id = :notebook AND cell.name = :cell ORDER BY grade.rowid"""


@dataclass(frozen=True)
class HandMark:
    """One student's answer to a question, as marked so far.

    `code` is random, so it can stand for the student when names are hidden. `score` is what a
    person gave, and `automatic` is the zero that grading gives to an answer left blank. The
    `partners` are the other members of a group, who have the same answer and share its mark.
    """

    code: str
    student: str
    given_id: str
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
        label = f"{self.name} ({self.given_id})" if self.name else self.given_id
        return f"{label}, with {', '.join(self.partners)}" if self.partners else label

    def version(self, answer: WrittenAnswer) -> str:
        """What a page or a sheet must quote to change this mark."""
        mark = digest(json.dumps([self.score, self.items, self.comment]).encode())
        return f"v{answer.digest[:8]}-{mark[:8]}"


def read_hand_marks(records: Records, cell: str) -> list[HandMark]:
    """In order of code, which says nothing about the student. A group's answer is there once."""
    ledger, removed = records.ledger, records.roster.removed
    alike: dict[str, list[HandMark]] = {}
    for each in _of_each_student(records, cell):
        partners = [] if each.student in removed else ledger.partners_of(each.student)
        firsts = (who for who in partners if who in alike and who not in removed)
        first = next((who for who in firsts if ledger.share_answer(who, each.student, cell)), None)
        alike.setdefault(first or each.student, []).append(each)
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


def _of_each_student(records: Records, name: str) -> Iterator[HandMark]:
    for id_, student in records.gradebook.sql(_GRADES, notebook=records.notebook.id, cell=name):
        cell = cell_standing(records.ledger, student, name)
        yield HandMark(
            code=f"A{id_[:10]}",
            student=student,
            given_id=records.roster.as_given(student),
            name=records.roster.name_of(student),
            score=cell.mark.score if cell.mark else None,
            automatic=cell.verdict.points,
            extra_credit=cell.extra_credit,
            items=cell.mark.items if cell.mark else (),
            comment=comments_for(records.ledger, student).get(name, ""),
            marker=cell.mark.marker if cell.mark else "",
            to_review=cell.to_review or cell.is_set_aside,
        )
