"""Fold an assignment's facts into what now holds."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from tslab.classroom.records import facts
from tslab.classroom.records.attempts import Rules


@dataclass
class Dossier:
    """The facts that hold for one student. Marks, comments and credit are by cell.

    `by_work` leads from each digest that an attempt's files have had to its last known state.
    """

    attempts: dict[int, facts.Attempt] = field(default_factory=dict)
    by_work: dict[str, facts.Attempt] = field(default_factory=dict)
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
                earlier = own.attempts.get(fact.number)
                own.by_work |= {work: fact for work, was in own.by_work.items() if was is earlier}
                own.attempts[fact.number] = own.by_work[fact.files_digest] = fact
            case facts.Discarded():
                own.attempts.pop(fact.number, None)
                own.chosen = facts.Chosen(None) if own.chosen.number == fact.number else own.chosen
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

    def seen(self, student: str, cell: str) -> tuple[str, str, float | None]:
        """What somebody who marks this cell now is looking at."""
        result = self[student].result or facts.Graded("", "", "")
        return result.work, result.answer_to(cell), result.points_for(cell)

    def mark(self, student: str, cell: str, score: float | None) -> facts.Marked:
        out_of = self.released.points.get(cell, 0.0)
        return facts.Marked(cell, score, out_of, *self.seen(student, cell), student=student)
