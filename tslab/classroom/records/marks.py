"""Give and change the marks for one question, across a class.

Scores and comments are kept in nbgrader's own rows. A record beside them holds the rubric items
behind a score, and counts only while the score is still the one that they gave.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from nbgrader import api

from tslab.base.cells import Cell
from tslab.base.errors import CommandError
from tslab.classroom.records.class_rubric import ClassRubric
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import Gradebook
from tslab.classroom.records.hand_marks import HandMark, read_hand_marks
from tslab.classroom.records.history import record_mark
from tslab.classroom.records.roster import Roster
from tslab.classroom.written.questions import WrittenAnswer, answer_to, questions_in
from tslab.classroom.written.rubric import RubricItem


class Stale(CommandError):
    """What the marker was looking at has since changed."""


@dataclass(frozen=True)
class MarkEdit:
    """What a marker entered. None leaves a thing as it is.

    `items` sets the score to their sum, unless `score` is given too. With no item it is zero.
    """

    items: Sequence[int] | None = None
    score: float | None = None
    comment: str | None = None
    clear: bool = False


class MarkBook:
    """One question's rubric and marks. Its changes belong inside `writing`."""

    def __init__(
        self, folder: ClassFolder, gradebook: Gradebook, assignment: str, question: str = ""
    ) -> None:
        """With no `question`, take the assignment's first."""
        self.folder, self.gradebook, self.assignment = folder, gradebook, assignment
        gradebook.assignment_called(assignment)
        self._master = list(map(Cell.of, folder.master(assignment).notebook()["cells"]))
        self.questions = questions_in(self._master)
        if not self.questions:
            raise CommandError(f"{assignment} has no question that a person marks.")
        if question and question not in self.questions:
            raise CommandError(
                f"{assignment} has no question {question!r} that a person marks. "
                f"It has: {', '.join(self.questions)}."
            )
        self.question = self.questions[question or next(iter(self.questions))]
        notebook = gradebook.find_notebook(assignment, assignment)
        cells = {cell.name: cell for cell in notebook.grade_cells + notebook.task_cells}
        if self.question.name not in cells:
            raise CommandError(f"The master has changed. Run tslab grade {assignment} first.")
        self._cell = cells[self.question.name]
        self.max_score: float = self._cell.max_score
        self.rubric = ClassRubric(gradebook, assignment, self.question.name, self.question.rubric)
        self._roster = Roster(gradebook)
        # Read once, so that a version describes the very work that is shown with it.
        self.answer = lru_cache(maxsize=1)(self._read_answer)

    @cached_property
    def _with_removed(self) -> dict[str, HandMark]:
        groups = self._roster.groups(self.assignment)
        found = read_hand_marks(self.gradebook, self.assignment, self._cell, groups)
        return {each.code: each for each in found}

    @cached_property
    def markings(self) -> dict[str, HandMark]:
        """The answers of the class as it now is, by code and in order of code."""
        removed = self._roster.removed
        return {code: m for code, m in self._with_removed.items() if m.student not in removed}

    def marking(self, code: str) -> HandMark:
        if code not in self.markings:
            raise CommandError(
                f"The class has no answer {code!r} to {self.question.name}. "
                "Its student may have been removed, or have joined a group."
            )
        return self.markings[code]

    def _read_answer(self, student: str) -> WrittenAnswer:
        place = self.folder.of("autograded", student, self.assignment)
        try:
            notebook = (place / f"{self.assignment}.ipynb").read_bytes()
            return answer_to(self.question.name, self._master, notebook)
        except (OSError, ValueError, KeyError, TypeError):
            return WrittenAnswer([], [], "")

    def save(self, code: str, version: str, change: MarkEdit, marker: str) -> HandMark:
        """Make a change, unless the answer or its mark is no longer the one that was seen."""
        old = self.marking(code)
        new, answer = self._changed(old, change, marker), self.answer(old.student)
        if not answer.digest:
            raise CommandError("The graded notebook is missing. Run tslab grade again.")
        current = old.version(answer)
        version = version.replace(f"v{answer.former_digest[:8]}", f"v{answer.digest[:8]}")
        if version == current:
            self._write(old, new, f"marked by {marker}")
            return new
        if version.partition("-")[0] != current.partition("-")[0]:
            raise Stale("The student has handed in different work since you were shown this.")
        if new.version(answer) != current:
            raise Stale(f"This answer has changed since you were shown it. {self._describe(old)}")
        return old

    def revise(self, edits: Sequence[RubricItem], marker: str) -> list[tuple[HandMark, HandMark]]:
        """Change the rubric, and return each mark that changes with it, before and after.

        Removed students' marks change too, since they may come back.
        """
        everyone, before = self._with_removed.values(), self.rubric.values
        holders = Counter(item for each in everyone for item in each.items)
        self.rubric.edit(edits, holders, self.max_score)
        after = self.rubric.values
        changes = []
        for old in everyone:
            if step := round(sum(after[i] - before[i] for i in old.items), 6):
                score = round((old.score or 0.0) + step, 6)
                # A mark above a maximum that was lowered may come down in several steps.
                if score < 0 or score > max(self.max_score, old.score or 0.0):
                    raise CommandError(
                        f"That would give answer {old.code} {score:g} out of {self.max_score:g}. "
                        "Change another item at the same time."
                    )
                changes.append((old, replace(old, score=score)))
        self.rubric.keep()
        for old, new in changes:
            self._write(old, new, f"rubric item revalued by {marker}")
        return changes

    def _changed(self, old: HandMark, change: MarkEdit, marker: str) -> HandMark:
        new = old
        if change.comment is not None:
            new = replace(new, comment=change.comment.encode(errors="replace").decode().strip())
        if change.clear:
            return replace(new, score=None, items=(), marker="", to_review=False)
        if change.items is None and change.score is None:
            return new
        values = self.rubric.values
        items = old.items if change.items is None else tuple(sorted(set(change.items)))
        if set(items) - values.keys():
            raise Stale("One of the items that you ticked is no longer in the rubric.")
        total = round(float(sum(values[item] for item in items)), 6)
        score = total if change.score is None else change.score
        if not 0 <= score <= self.max_score:
            raise CommandError(f"A mark must be from 0 to {self.max_score:g}, and not {score:g}.")
        return replace(new, score=score, items=items, marker=marker, to_review=False)

    def _describe(self, marking: HandMark) -> str:
        comment = f" Its comment is: {marking.comment}" if marking.comment else ""
        if marking.score is None:
            return f"It now has no mark.{comment}"
        source = f"from {marking.marker or 'Formgrader'}"
        return f"It now has {marking.score:g} out of {self.max_score:g} {source}.{comment}"

    def _write(self, old: HandMark, new: HandMark, reason: str) -> None:
        gradebook, assignment, name = self.gradebook, self.assignment, self.question.name
        is_marked = replace(new, comment="") != replace(old, comment="")
        for student in (new.student, *new.partners):
            grade = gradebook.find_grade(name, assignment, assignment, student)
            if new.comment != old.comment:
                self._comment_beside(grade).manual_comment = new.comment or None
            if is_marked:
                grade.manual_score, grade.needs_manual_grade = new.score, new.waits
                record_mark(gradebook, assignment, student, name, old.counted, new.counted, reason)
                record = {"score": new.score, "items": new.items, "marker": new.marker}
                gradebook.set_record(f"marking:{name}", assignment, student, record)
        if is_marked and self.rubric.items and not self.rubric.is_kept:
            self.rubric.keep()
        if new.code in self.markings:
            self.markings[new.code] = new
        self._with_removed[new.code] = new

    def _comment_beside(self, grade: api.Grade) -> api.Comment:
        comments = self.gradebook.db.query(api.Comment).filter_by(notebook_id=grade.notebook_id)
        if comment := comments.join(api.BaseCell).filter_by(name=self.question.name).first():
            return comment
        raise CommandError("nbgrader keeps comments only for answer cells and task cells.")
