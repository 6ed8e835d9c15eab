"""Everything that can bear on a score. A fact is added, and never changed or removed.

A later fact about the same thing takes the place of the earlier one. The names of these classes and
of their fields are stored, so a new field needs a default.
"""

from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any, TypeVar

from tslab.classroom.autograder.messages import Outcome
from tslab.classroom.records.receipts import Receipt
from tslab.classroom.written.rubric import RubricItem

FORMGRADER = "Formgrader"  # the author of what is entered through nbgrader, by any of its tools


@dataclass(frozen=True, kw_only=True)
class Fact:
    """A fact with no `student` is about the whole class. The facts of one command share a time."""

    student: str = ""
    author: str = field(default="", compare=False)
    recorded: datetime = field(default=datetime.min.replace(tzinfo=UTC), compare=False)


F = TypeVar("F", bound=Fact)


def amended(fact: F, **changes: Any) -> F:
    """A new fact that differs from an earlier one in these fields. It is yet to be signed."""
    return replace(fact, author=Fact.author, recorded=Fact.recorded, **changes)


@dataclass(frozen=True)
class Released(Fact):
    """The class's master: the points of each graded cell, in order, and a digest of its tests."""

    points: dict[str, float] = field(default_factory=dict)
    tests: str = ""


@dataclass(frozen=True)
class Terms(Fact):
    """`penalty` is a percentage of full marks, and `rule` names the one of `lateness.RULES` to use.

    With no penalty at all, not even 0, one from nbgrader's own plugin counts.
    """

    due: datetime | None = None
    zone: str = ""
    penalty: float | None = None
    cutoff: datetime | None = None
    rule: str = "daily"


@dataclass(frozen=True)
class Extended(Fact):
    until: datetime | None


@dataclass(frozen=True)
class Excused(Fact):
    is_so: bool


@dataclass(frozen=True)
class Grouped(Fact):
    """An empty `group` takes the student out of theirs."""

    group: str


@dataclass(frozen=True)
class Removed(Fact):
    """The student has left the class. It belongs to no assignment."""

    is_so: bool


@dataclass(frozen=True)
class Merged(Fact):
    """This student's id turned out to be another student's."""

    into: str


@dataclass(frozen=True)
class Attempt(Fact):
    """Work that was handed in. A repair or a new time is another fact with the same `number`.

    `files_digest` changes with any of its files, and differs from one attempt to the next.
    `content_digest` is the same for identical work. `time` has no zone if the LMS gave none.
    `stamp` is the text of its timestamp.txt, by which a change to that file is noticed.
    `came_as` is the wrong id that it came under, if the student also had work under their own.
    """

    number: int
    files_digest: str
    content_digest: str = ""
    time: datetime | None = None
    receipt: Receipt = field(default_factory=Receipt)
    stamp: str = ""
    came_as: str = ""


@dataclass(frozen=True)
class Discarded(Fact):
    """Somebody deleted an attempt's folder."""

    number: int


@dataclass(frozen=True)
class Chosen(Fact):
    """The instructor says which attempt counts. With None, the rules decide again."""

    number: int | None


@dataclass(frozen=True)
class AutoScore:
    """What grading gave one cell. `points` is None where a person must mark it."""

    points: float | None
    outcome: Outcome | None = None
    diagnosis: str = ""
    advice: str = ""


@dataclass(frozen=True)
class Graded(Fact):
    """The result of grading an attempt, or the `flag` that says why it has none.

    `work`, `tests` and `grader` are digests of the attempt's files, the master and the grader's
    code. nbgrader's results have no `grader`. `notebook` is a digest of the graded notebook, and
    `answers` of what a marker would see of it: for each question, and under "" for all the code.
    """

    work: str
    tests: str
    grader: str
    verdicts: dict[str, AutoScore] = field(default_factory=dict)
    flag: str = ""
    retry: bool = False
    time: datetime | None = None
    notebook: str = ""
    answers: dict[str, str] = field(default_factory=dict)
    unanswered: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    concerns: tuple[str, ...] = ()

    @property
    def graded_with(self) -> tuple[str, str, str]:
        return self.work, self.tests, self.grader

    @property
    def graded_by_tslab(self) -> bool:
        return bool(self.grader)

    def points_for(self, cell: str) -> float | None:
        return self.verdicts[cell].points if cell in self.verdicts else None

    def answer_to(self, cell: str) -> str:
        return self.answers.get(cell) or self.answers.get("", "")


@dataclass(frozen=True)
class Marked(Fact):
    """A person's mark for a cell, or None to take one away. On a test, it overrides the score.

    `work`, `answer` and `automatic` are what the marker was looking at, as in `Graded`. `items` are
    those of the rubric that were ticked, and `marker` is who did so at the desk. A `revalued` mark
    only followed a change to the rubric, which its author made.
    """

    cell: str
    score: float | None
    out_of: float
    work: str = ""
    answer: str = ""
    automatic: float | None = None
    items: tuple[int, ...] = ()
    revalued: bool = False
    marker: str = ""


@dataclass(frozen=True)
class Commented(Fact):
    cell: str
    text: str


@dataclass(frozen=True)
class Credited(Fact):
    """Extra credit, on top of a cell's score. The other fields are as in `Marked`."""

    cell: str
    points: float
    work: str = ""
    answer: str = ""
    automatic: float | None = None


@dataclass(frozen=True)
class Penalised(Fact):
    """A late penalty in points, from nbgrader's own plugin."""

    points: float


@dataclass(frozen=True)
class RubricKept(Fact):
    """The class's own rubric for a cell. `master` is a digest of the master's when it was kept.

    `last` is the highest id that an item has had. Ids are not used twice, since sheets quote them.
    """

    cell: str
    items: tuple[RubricItem, ...]
    last: int
    master: str


@dataclass(frozen=True)
class FeedbackWritten(Fact):
    """`shown` is a digest of the scores and comments on the student's page."""

    shown: str


@dataclass(frozen=True)
class EarlierChange(Fact):
    """A line of the history that a class of format 2 kept. An empty `cell` is the whole score."""

    cell: str
    before: float | None
    after: float | None
    reason: str


@dataclass(frozen=True)
class Upgraded(Fact):
    """The facts before this one were copied from an older format, and are not history."""
