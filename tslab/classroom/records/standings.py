"""Where a student stands on an assignment: the one function behind every score that is shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum

from tslab.classroom.autograder.messages import Outcome
from tslab.classroom.records.attempts import Ineligible, Rules
from tslab.classroom.records.facts import Attempt, AutoScore, Credited, Graded, Marked
from tslab.classroom.records.ledger import Ledger


class Status(StrEnum):
    GRADED = "graded"
    NEEDS_MARKING = "needs marking"
    FLAGGED = "flagged"
    NOT_GRADED = "not graded"
    MISSING = "missing"
    EXCUSED = "excused"

    @property
    def is_final(self) -> bool:
        return self in (Status.GRADED, Status.MISSING, Status.EXCUSED)


@dataclass(frozen=True)
class CellStanding:
    """One graded cell. It is `to_review` if a person gave points for something that has changed."""

    name: str
    max_score: float
    verdict: AutoScore = AutoScore(None)
    mark: Marked | None = None
    to_review: bool = False
    extra_credit: float = 0.0

    @property
    def is_set_aside(self) -> bool:
        """A mark that was given out of other points, or is out of range, does not count."""
        mark, most = self.mark, self.max_score
        return mark is not None and (mark.out_of != most or not 0 <= (mark.score or 0) <= most)

    @property
    def score(self) -> float | None:
        points = self.mark.score if self.mark else self.verdict.points
        if points is None or self.is_set_aside:
            return None
        return min(points, self.max_score) + self.extra_credit

    @property
    def is_test(self) -> bool:
        """Whether the grader gave its points by running it. The desk does not show such a cell."""
        return self.verdict.points is not None and self.verdict.outcome not in (None, Outcome.BLANK)

    @property
    def waits(self) -> bool:
        return self.score is None or self.to_review


@dataclass(frozen=True)
class Standing:
    """`result` has the scores. It is for an earlier attempt if the one that counts has none yet.

    `scored` is the attempt that the result is for, even if it has since been edited or deleted.
    `current` is the result, or the flag, for the attempt that counts under today's `tests`.
    `is_open` says that the student's due date is still to come.
    """

    assignment: str
    student: str
    rules: Rules
    tests: str
    attempts: tuple[Attempt, ...]
    cells: tuple[CellStanding, ...]
    comments: Mapping[str, str]
    result: Graded | None
    scored: Attempt | None
    current: Graded | None
    is_excused: bool
    is_open: bool
    penalty: float = 0.0

    @property
    def counting(self) -> Attempt | None:
        return self.rules.counting(self.attempts) if self.attempts else None

    @property
    def barred(self) -> Ineligible | None:
        """Why the attempt that counts can have no score at all."""
        why = self.rules.why_ineligible(counting) if (counting := self.counting) else None
        return None if why is Ineligible.AFTER_CUTOFF else why

    @property
    def is_cut_off(self) -> bool:
        scored = self.scored
        return scored is not None and self.rules.why_ineligible(scored) is Ineligible.AFTER_CUTOFF

    @property
    def time(self) -> datetime | None:
        if scored := self.scored:
            return self.rules.time_of(scored)
        return self.result.time if self.result else None

    @property
    def days_late(self) -> int:
        return self.rules.days_late(self.time)

    @property
    def max_score(self) -> float:
        return sum(cell.max_score for cell in self.cells)

    @property
    def raw_score(self) -> float | None:
        """None, and never 0, for work that is missing or could not be graded."""
        scores, scored = [c.score for c in self.cells if c.score is not None], self.scored
        is_void = scored and scored != self.counting and self.rules.why_ineligible(scored)
        if not self.result or self.barred or is_void:
            return None
        return sum(scores, 0.0) if scores or self.result.graded_by_tslab else None

    @property
    def score(self) -> float | None:
        return None if self.is_excused or (raw := self.raw_score) is None else raw - self.penalty

    @property
    def unmarked(self) -> list[str]:
        """The cells that wait for a person."""
        return [] if self.score is None else [cell.name for cell in self.cells if cell.waits]

    @property
    def status(self) -> Status:
        return Status.EXCUSED if self.is_excused else self.status_of_work

    @property
    def status_of_work(self) -> Status:
        """The status as it would be without an excusal."""
        if not self.attempts and self.raw_score is None:
            return Status.MISSING
        if self.barred or (self.current and self.current.flag):
            return Status.FLAGGED
        if not self.current or self.raw_score is None:
            return Status.NOT_GRADED
        return Status.NEEDS_MARKING if any(c.waits for c in self.cells) else Status.GRADED


def standing(ledger: Ledger, student: str, now: datetime) -> Standing:
    own, rules = ledger[student], ledger.rules_for(student)
    attempts, partners = ledger.attempts_of(student), ledger.partners_of(student)
    counting = rules.counting(attempts) if attempts else None
    current = own.result_for(counting) if counting else own.result
    by_work = own.by_work | ({counting.files_digest: counting} if counting else {})
    if current and attempts:
        is_replaced = not current.flag and current is not own.result
        current = None if is_replaced or current.tests != ledger.released.tests else current
    found = Standing(
        ledger.assignment,
        student,
        rules,
        ledger.released.tests,
        tuple(attempts),
        tuple(cell_standing(ledger, student, name, partners) for name in ledger.released.points),
        comments_for(ledger, student, partners),
        own.result,
        by_work.get(own.result.work) if own.result else None,
        current,
        own.excused.is_so,
        is_open=bool(rules.due and now <= rules.due),
    )
    if (raw := found.raw_score) is None:
        return found
    if found.is_cut_off:
        return replace(found, penalty=raw)
    lost = found.max_score * rules.share_lost(found.time)
    if ledger.terms.penalty is None and not (found.time and rules.due and found.time <= rules.due):
        lost = own.penalised.points
    return replace(found, penalty=max(0.0, min(raw, lost)))


def cell_standing(
    ledger: Ledger, student: str, name: str, partners: Sequence[str] = ()
) -> CellStanding:
    """With no mark of their own, a student has their partners', unless those differ."""
    own, most = ledger[student], ledger.released.points[name]
    if (result := own.result) is None:
        return CellStanding(name, most)
    sharing = [ledger[who] for who in partners if ledger.share_answer(student, who, name)]

    holders = {each.marks[name].score: each for each in sharing if name in each.marks}
    holder = holders.popitem()[1] if name not in own.marks and len(holders) == 1 else own
    mark, credit = holder.marks.get(name), own.credit.get(name) or holder.credit.get(name)
    given = mark or (credit if credit and credit.points else None)
    return CellStanding(
        name,
        most,
        result.verdicts.get(name, AutoScore(None)),
        mark,
        to_review=bool(given and holder.result and _has_changed(given, holder.result)),
        extra_credit=credit.points if credit else 0.0,
    )


def comments_for(ledger: Ledger, student: str, partners: Sequence[str] = ()) -> dict[str, str]:
    """By cell, which may be an answer that has no points itself. They are shared as marks are."""
    shared: dict[str, set[str]] = {}
    for who in partners:
        for cell, comment in ledger[who].comments.items():
            if comment.text and ledger.share_answer(student, who, cell):
                shared.setdefault(cell, set()).add(comment.text)
    own = {cell: each.text for cell, each in ledger[student].comments.items() if each.text}
    return {cell: texts.pop() for cell, texts in shared.items() if len(texts) == 1} | own


def _has_changed(mark: Marked | Credited, result: Graded) -> bool:
    """The same work may print something else when it is run again, and its mark then stands."""
    is_other_answer = mark.work != result.work and mark.answer != result.answer_to(mark.cell)
    return is_other_answer or mark.automatic != result.points_for(mark.cell)
