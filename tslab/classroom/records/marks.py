"""Give and change the marks for one question, across a class."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from tslab.base.errors import CommandError
from tslab.classroom.records.class_rubric import ClassRubric
from tslab.classroom.records.facts import FORMGRADER, Commented, Fact, amended
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.hand_marks import HandMark, read_hand_marks
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.store import Gradebook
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
        self.records = Records(folder, gradebook, assignment, look_in_folders=False)
        self.questions = questions_in(self.records.master.cells)
        if not self.questions:
            raise CommandError(f"{assignment} has no question that a person marks.")
        if question and question not in self.questions:
            raise CommandError(
                f"{assignment} has no question {question!r} that a person marks. "
                f"It has: {', '.join(self.questions)}."
            )
        self.question = self.questions[question or next(iter(self.questions))]
        ledger = self.records.ledger
        if self.question.name not in ledger.released.points:
            raise CommandError(f"The master has changed. Run tslab grade {assignment} first.")
        self.max_score = ledger.released.points[self.question.name]
        self.rubric = ClassRubric(ledger, self.question.name, self.question.rubric)
        # Read once, so that a version describes the very work that is shown with it.
        self.answer = lru_cache(maxsize=1)(self._read_answer)

    @cached_property
    def _with_removed(self) -> dict[str, HandMark]:
        return {each.code: each for each in read_hand_marks(self.records, self.question.name)}

    @cached_property
    def markings(self) -> dict[str, HandMark]:
        """The answers of the class as it now is, by code and in order of code."""
        removed = self.records.roster.removed
        return {code: m for code, m in self._with_removed.items() if m.student not in removed}

    def marking(self, code: str) -> HandMark:
        if code not in self.markings:
            raise CommandError(
                f"The class has no answer {code!r} to {self.question.name}. "
                "Its student may have been removed, or have joined a group."
            )
        return self.markings[code]

    def _read_answer(self, student: str) -> WrittenAnswer:
        master = self.records.master
        try:
            notebook = self.folder.graded_notebook(master, student)
            return answer_to(self.question.name, master.cells, notebook)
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
            self._write(old, new, marker)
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
        self.records.add(replace(self.rubric.kept(), author=marker))
        for old, new in changes:
            self._write(old, new, marker, revalued=True)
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
        source = f"from {marking.marker or FORMGRADER}"
        return f"It now has {marking.score:g} out of {self.max_score:g} {source}.{comment}"

    def _write(self, old: HandMark, new: HandMark, author: str, revalued: bool = False) -> None:
        name, entered = self.question.name, list[Fact]()
        with self.records.changing():
            ledger = self.records.ledger
            is_marked = replace(new, comment="") != replace(old, comment="")
            if is_marked and self.rubric.items and name not in ledger.rubrics:
                entered.append(self.rubric.kept())
            for student in (new.student, *new.partners):
                if new.comment != old.comment:
                    entered.append(Commented(name, new.comment, student=student))
                if revalued and (earlier := ledger[student].marks.get(name)):
                    entered.append(amended(earlier, score=new.score, revalued=True))
                elif is_marked and not revalued:
                    mark, seen = ledger.mark(student, name, new.score), self.answer(new.student)
                    mark = replace(mark, items=new.items, marker=new.marker, answer=seen.digest)
                    entered.append(mark)
            self.records.add(*(replace(fact, author=author) for fact in entered))
        if new.code in self.markings:
            self.markings[new.code] = new
        self._with_removed[new.code] = new
