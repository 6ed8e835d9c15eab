"""Which of a student's attempts counts, and what lateness costs it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import Enum, auto

from tslab.classroom.records.facts import Attempt, Terms
from tslab.classroom.records.lateness import days_begun, rule_called
from tslab.classroom.records.times import zone_called


class Ineligible(Enum):
    """Why an attempt does not count. One `AFTER_CUTOFF` scores 0. The others have no score."""

    AFTER_CUTOFF = auto()
    DRAFT = auto()
    FORMER_GROUP = auto()
    OTHER_ID = auto()


def are_alike(one: Attempt, other: Attempt) -> bool:
    return one == other or "" != one.content_digest == other.content_digest


@dataclass(frozen=True)
class Rules:
    """An assignment's terms, as they apply to one student. `chosen` is an attempt's number."""

    terms: Terms = Terms()
    extension: datetime | None = None
    chosen: int | None = None
    group: str = ""

    @property
    def due(self) -> datetime | None:
        due = self.terms.due
        return due and max(due, self.extension or due)

    @property
    def cutoff(self) -> datetime | None:
        """Never before the student's due date, which an extension or Formgrader may have moved."""
        cutoff = self.terms.cutoff
        return cutoff and max(cutoff, self.due or self.extension or cutoff)

    def time_of(self, attempt: Attempt) -> datetime | None:
        """A time without a zone is in the due date's, and is unknown until there is one."""
        if attempt.time is None or attempt.time.tzinfo:
            return attempt.time
        zone = zone_called(self.terms.zone)
        return attempt.time.replace(tzinfo=zone).astimezone(UTC) if zone else None

    def precedes(self, one: Attempt, other: Attempt) -> bool:
        """Whether it was certainly handed in first, whatever the order of the downloads."""
        if one.receipt.upload and other.receipt.upload:
            return one.receipt.upload < other.receipt.upload
        first, second = self.time_of(one), self.time_of(other)
        if first is None and second is None:
            first, second = one.time, other.time
        return bool(first and second and first < second)

    def latest(self, attempts: Sequence[Attempt]) -> Attempt:
        """The last to arrive, among those that no other is known to follow."""
        last = [one for one in attempts if not any(self.precedes(one, a) for a in attempts)]
        return (last or attempts)[-1]

    def why_ineligible(self, attempt: Attempt) -> Ineligible | None:
        if attempt.number == self.chosen:
            return None
        if attempt.receipt.group not in ("", self.group):
            return Ineligible.FORMER_GROUP
        if attempt.receipt.draft:
            return Ineligible.DRAFT
        if attempt.came_as:
            return Ineligible.OTHER_ID
        time, cutoff = self.time_of(attempt), self.cutoff
        return Ineligible.AFTER_CUTOFF if time and cutoff and time > cutoff else None

    def counting(self, attempts: Sequence[Attempt]) -> Attempt:
        """The instructor's choice, else the latest work, as of when it was first handed in."""
        if chosen := [each for each in attempts if each.number == self.chosen]:
            return chosen[0]
        pool = (
            [each for each in attempts if not self.why_ineligible(each)]
            or [each for each in attempts if self.why_ineligible(each) is Ineligible.AFTER_CUTOFF]
            or attempts
        )
        latest = self.latest(pool)
        same = [each for each in pool if are_alike(each, latest)]
        return next((a for a in same if not any(self.precedes(b, a) for b in same)), same[0])

    def days_late(self, time: datetime | None) -> int:
        return days_begun(*late) if (late := self._late(time)) else 0

    def share_lost(self, time: datetime | None) -> float:
        """The part of full marks that work of this time loses. It may be more than 1."""
        times = rule_called(self.terms.rule).times(*late) if (late := self._late(time)) else 0
        return max(0.0, times * (self.terms.penalty or 0) / 100)

    def _late(self, time: datetime | None) -> tuple[datetime, datetime] | None:
        """For late work, the student's due date and the work's time, by the class's clock."""
        if not (time and self.due and time > self.due):
            return None
        zone = zone_called(self.terms.zone) or UTC
        return self.due.astimezone(zone), time.astimezone(zone)
