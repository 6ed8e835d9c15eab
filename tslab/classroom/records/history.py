"""The history of a score, read by playing its facts again."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from tslab.classroom.records import facts
from tslab.classroom.records.facts import Fact
from tslab.classroom.records.ledger import Ledger
from tslab.classroom.records.standings import Standing, standing
from tslab.classroom.records.times import show
from tslab.classroom.records.wording import points, status_line

_BY_HAND = facts.Marked, facts.Credited, facts.Commented, facts.RubricKept
_ALWAYS_TOLD = facts.Extended, facts.Excused, facts.Chosen, facts.Commented, facts.Marked


@dataclass(frozen=True)
class ScoreChange:
    """What some `causes`, such as the facts of one command, did to a student's standing."""

    causes: Sequence[Fact]
    before: Standing
    after: Standing

    @property
    def moves_score(self) -> bool:
        return points(self.before.score) != points(self.after.score)

    @property
    def is_routine(self) -> bool:
        """A first score, or first marks."""
        are_first = all(before is None for _, before, _ in self._moved_cells())
        return self.before.result is None or (self._is_by_hand and are_first)

    @property
    def reason(self) -> str:
        details = []
        if self.before.raw_score is not None and self.after.raw_score is not None:
            if self.before.penalty != self.after.penalty:
                details.append(_arrow("late penalty", self.before.penalty, self.after.penalty))
            details += [_arrow(*moved) for moved in self._moved_cells()]
        return "; ".join([self._causes_in_words(), *details])

    @property
    def line(self) -> str:
        last, scores = self.causes[-1], (self.before.score, self.after.score)
        if not self._is_by_hand:
            return f"{show(last.recorded)}: {_arrow('', *scores)} ({self.reason}), by {last.author}"
        cells = ", ".join(_arrow(*moved) for moved in self._moved_cells())
        total = f"; {_arrow('score', *scores)}" if self.moves_score else ""
        words = f"{cells} ({self._causes_in_words()})" if cells else self._causes_in_words()
        return f"{show(last.recorded)}: {words}{total}"

    @property
    def _is_by_hand(self) -> bool:
        return all(isinstance(fact, _BY_HAND) for fact in self.causes)

    def _causes_in_words(self) -> str:
        told = sorted(self.causes, key=lambda fact: not isinstance(fact, facts.Graded))
        words = dict.fromkeys(filter(None, map(self._words_for, told)))
        return "; ".join(words) or status_line(self.after)

    def _moved_cells(self) -> list[tuple[str, float | None, float | None]]:
        old, new = ({c.name: c.score for c in each.cells} for each in (self.before, self.after))
        return [(n, old.get(n), new.get(n)) for n in old | new if old.get(n) != new.get(n)]

    def _words_for(self, fact: Fact) -> str:
        before, is_own = self.before, fact.student in ("", self.after.student)
        match fact:
            case facts.Marked(revalued=True):
                return f"rubric item revalued by {fact.author}"
            case facts.Marked():
                done = "marked" if fact.score is not None else "mark removed"
                is_moved = self._moved_cells() or fact.score is None
                marker = fact.marker or fact.author
                return (
                    f"{done} by {marker}" if is_moved else f"{marker} kept the mark for {fact.cell}"
                )
            case facts.Credited():
                return f"extra credit from {fact.author}"
            case facts.Commented():
                return f"comment on {fact.cell} by {fact.author}: {fact.text or 'none'}"
            case _ if not is_own:
                return ""
            case facts.Graded() if fact is self.after.result:
                return self._why_graded(fact)
            case facts.Released() if before.result:
                return "the tests or their points changed"
            case facts.Terms() | facts.Penalised() if before.result:
                return "the dates or the late penalty changed"
            case facts.Extended(until=until):
                zone = self.after.rules.terms.zone
                return f"extension to {show(until, zone)}" if until else "no extension"
            case facts.Excused():
                return "excused" if fact.is_so else "no longer excused"
            case facts.Chosen(number=number):
                return f"attempt {number} was chosen" if number else "the choice was undone"
            case facts.Grouped() if before.result:
                return f"joined {fact.group}" if fact.group else "left their group"
            case facts.Attempt():
                times = [each.time for each in before.attempts if each.number == fact.number]
                return (
                    f"attempt {fact.number} has a new time"
                    if times not in ([], [fact.time])
                    else ""
                )
            case facts.Discarded():
                return f"attempt {fact.number} was deleted"
            case facts.Merged():
                return f"merged into {fact.into}"
        return ""

    def _why_graded(self, result: facts.Graded) -> str:
        earlier, scored = self.before.result, self.after.scored
        if not result.graded_by_tslab:
            return "graded by nbgrader"
        if earlier is None:
            return "graded"
        if earlier.work != result.work and scored:
            is_edit = (self.before.scored or scored).number == scored.number
            return "the submission was edited" if is_edit else f"attempt {scored.number} counts"
        if earlier.tests != result.tests:
            return "the tests or their points changed"
        return "graded again" if earlier.grader == result.grader else "the grader changed"


def history_of(assignment: str, known: Sequence[Fact], student: str) -> list[ScoreChange]:
    """Each command that moved the student's score, and each decision that a person made on it."""
    start = next((n + 1 for n, fact in enumerate(known) if isinstance(fact, facts.Upgraded)), 0)

    def command(fact: Fact) -> object:
        """A comment is saved many times as it is typed."""
        return fact.author, fact.cell if isinstance(fact, facts.Commented) else fact.recorded

    return [
        change
        for change in _replay(assignment, known, student, start, command)
        if change.moves_score
        or any(isinstance(f, _ALWAYS_TOLD) and f.student == student for f in change.causes)
    ]


def history_lines(assignment: str, known: Sequence[Fact], student: str) -> list[str]:
    earlier = [
        f"{show(fact.recorded)}: {_arrow(fact.cell, fact.before, fact.after)} ({fact.reason})"
        for fact in known
        if isinstance(fact, facts.EarlierChange) and fact.student == student
    ]
    return earlier + [change.line for change in history_of(assignment, known, student)]


def changes_since(
    assignment: str, known: Sequence[Fact], student: str, start: int
) -> list[ScoreChange]:
    """What the facts from this place on did to a score. Marks in a row are taken together."""

    def command(fact: Fact) -> object:
        return isinstance(fact, _BY_HAND) or fact.recorded

    return [c for c in _replay(assignment, known, student, start, command) if c.moves_score]


def _replay(
    assignment: str, known: Sequence[Fact], student: str, start: int, step: Callable[[Fact], object]
) -> Iterator[ScoreChange]:
    """Only the class's facts, the student's and any partner's can bear on their score."""
    joined = [fact for fact in known if isinstance(fact, facts.Grouped) and fact.group]
    groups = {fact.group for fact in joined if fact.student == student}
    concerned = {"", student, *(fact.student for fact in joined if fact.group in groups)}
    ledger = Ledger(assignment, (fact for fact in known[:start] if fact.student in concerned))
    for _, grouped in groupby((f for f in known[start:] if f.student in concerned), step):
        causes = _last_comments(list(grouped))
        before = standing(ledger, student, now := causes[-1].recorded)
        for fact in causes:
            ledger.apply(fact)
        yield ScoreChange(causes, before, standing(ledger, student, now))


def _last_comments(causes: list[Fact]) -> list[Fact]:
    last = {(f.student, f.cell): f for f in causes if isinstance(f, facts.Commented)}
    return [f for f in causes if not isinstance(f, facts.Commented) or last[f.student, f.cell] is f]


def _arrow(label: str, before: float | None, after: float | None) -> str:
    return f"{label} {points(before)} -> {points(after)}"
