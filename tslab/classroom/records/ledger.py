"""Fold an assignment's facts into what now holds."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from tslab.classroom.records import facts
from tslab.classroom.records.attempts import Rules


@dataclass
class Dossier:
    """The facts that hold for one student. Marks, comments and credit are by cell."""

    attempts: dict[int, facts.Attempt] = field(default_factory=dict)
    results: list[facts.Graded] = field(default_factory=list)
    marks: dict[str, facts.Marked] = field(default_factory=dict)
    comments: dict[str, facts.Commented] = field(default_factory=dict)
    credit: dict[str, facts.Credited] = field(default_factory=dict)
    extended: facts.Extended = facts.Extended(None)
    excused: facts.Excused = facts.Excused(False)
    chosen: facts.Chosen = facts.Chosen(None)
    grouped: facts.Grouped = facts.Grouped("")
    penalised: facts.Penalised = facts.Penalised(0.0)
    feedback: facts.FeedbackWritten | None = None

    @property
    def result(self) -> facts.Graded | None:
        """The last result with scores, whose notebook is the one in `autograded/`."""
        return next((each for each in reversed(self.results) if not each.flag), None)

    def result_for(self, attempt: facts.Attempt) -> facts.Graded | None:
        return next((r for r in reversed(self.results) if r.work == attempt.files_digest), None)


class Ledger:
    """One assignment, as some facts leave it. `ledger[student]` is that student's dossier."""

    def __init__(self, assignment: str, known: Iterable[facts.Fact] = ()) -> None:
        self.assignment = assignment
        self.released, self.terms = facts.Released(), facts.Terms()
        self.rubrics: dict[str, facts.RubricKept] = {}
        self.dossiers: dict[str, Dossier] = {}
        for fact in known:
            self.apply(fact)

    def __getitem__(self, student: str) -> Dossier:
        return self.dossiers.get(student) or Dossier()

    def apply(self, fact: facts.Fact) -> None:
        own = self.dossiers.setdefault(fact.student, Dossier()) if fact.student else Dossier()
        match fact:
            case facts.Released():
                self.released = fact
            case facts.Terms():
                self.terms = fact
            case facts.RubricKept():
                self.rubrics[fact.cell] = fact
            case facts.Attempt():
                own.attempts[fact.number] = fact
            case facts.Discarded():
                own.attempts.pop(fact.number, None)
            case facts.Graded():
                own.results.append(fact)
            case facts.Marked(score=None):
                own.marks.pop(fact.cell, None)
            case facts.Marked():
                own.marks[fact.cell] = fact
            case facts.Commented():
                own.comments[fact.cell] = fact
            case facts.Credited():
                own.credit[fact.cell] = fact
            case facts.Extended():
                own.extended = fact
            case facts.Excused():
                own.excused = fact
            case facts.Chosen():
                own.chosen = fact
            case facts.Grouped():
                own.grouped = fact
            case facts.Penalised():
                own.penalised = fact
            case facts.FeedbackWritten():
                own.feedback = fact
            case facts.Merged():
                del self.dossiers[fact.student]

    def rules_for(self, student: str) -> Rules:
        own = self[student]
        return Rules(self.terms, own.extended.until, own.chosen.number, own.grouped.group)

    def attempts_of(self, student: str) -> list[facts.Attempt]:
        """In the order of their arrival."""
        return [attempt for _, attempt in sorted(self[student].attempts.items())]

    def partners_of(self, student: str) -> list[str]:
        group = self[student].grouped.group
        members = (who for who, own in self.dossiers.items() if own.grouped.group == group)
        return [who for who in members if who != student] if group else []

    def share_answer(self, one: str, other: str, cell: str) -> bool:
        """Whether one mark can serve two students."""
        ours, theirs = self[one].result, self[other].result
        if ours is None or theirs is None:
            return False
        return "" != ours.work == theirs.work or "" != ours.answer_to(cell) == theirs.answer_to(
            cell
        )

    def mark(self, student: str, cell: str, score: float | None) -> facts.Marked:
        """A mark for the student's work as it was last graded."""
        result = self[student].result or facts.Graded("", "", "")
        seen = result.work, result.answer_to(cell), result.points_for(cell)
        return facts.Marked(
            cell, score, self.released.points.get(cell, 0.0), *seen, student=student
        )
