"""What goes into grading one submission, and what comes out. Both travel as JSON."""

import json
from base64 import b64decode, b64encode
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any, Self

FORMAT = 3


@dataclass(frozen=True)
class Limits:
    """What one submission may use. A master's metadata can raise any of these."""

    cell_seconds: float = 30
    total_seconds: float = 600
    memory_mb: int = 2048
    processes: int = 32
    file_mb: int = 64
    disk_mb: int = 256
    output_kb: int = 1024
    notebook_mb: int = 256


@dataclass(frozen=True)
class Job:
    """One submission, and all that is needed to grade it on a machine that has only tslab.

    `assignment` is the master's name, and `others` maps the names of the course's assignments
    to their `signature`, so that a wrong notebook can be named. `files` are put beside the
    notebook, by relative path. `private` lists folders that must stay unreadable even if they
    lie inside Python's own. For a lab, `own_ids` are those whose data the student may use, and
    `classmates` leads from each other id in the class to its student.
    """

    master: bytes
    submission: bytes
    assignment: str = ""
    others: Mapping[str, Sequence[str]] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)
    private: Sequence[str] = ()
    limits: Limits = Limits()
    own_ids: Sequence[str] = ()
    classmates: Mapping[str, str] = field(default_factory=dict)

    def to_bytes(self) -> bytes:
        return _pack(self)

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        fields = _unpack(data)
        return cls(limits=Limits(**fields.pop("limits")), **fields)


class Outcome(StrEnum):
    """How one graded cell ended."""

    PASSED = "passed"
    PARTIAL = "partial"
    NOT_ATTEMPTED = "not_attempted"
    WRONG_FORM = "wrong_form"
    KNOWN_MISTAKE = "known_mistake"
    WRONG_ANSWER = "wrong_answer"
    CRASHED = "crashed"
    TIMED_OUT = "timed_out"
    DIED = "died"
    TAMPERED = "tampered"
    WRITTEN = "written"
    BLANK = "blank"


@dataclass(frozen=True)
class CellScore:
    """The score of one graded cell. `points` is None where a person must read the answer.

    `diagnosis` is plain text that the student may see. `advice` is the constant text of a
    recognised mistake, and empty otherwise. `error` names the exception behind a failure.
    """

    grade_id: str
    points: float | None
    max_points: float
    outcome: Outcome
    diagnosis: str = ""
    advice: str = ""
    error: str = ""


@dataclass(frozen=True)
class Grading:
    """A graded submission, or the `flag` that says why it has no scores and no notebook.

    `marks` holds the cells' scores. `notes` list the repairs, and the student may see them.
    `concerns` are reasons for the instructor to look. `retry` is true when the flag is the grader's
    fault, so that the job is worth running again. `unanswered` holds the ids of the blank answers.

    `notebook` is the executed notebook, for nbgrader's autograded folder. As there, its test
    cells hold the hidden tests; its outputs do not. `seconds` is the cells' own run time.
    """

    flag: str | None = None
    retry: bool = False
    marks: tuple[CellScore, ...] = ()
    notes: tuple[str, ...] = ()
    concerns: tuple[str, ...] = ()
    unanswered: tuple[str, ...] = ()
    notebook: bytes = b""
    seconds: float = 0.0
    confinement: str = ""

    @property
    def score(self) -> float | None:
        """The automatic scores added up, or None for a flagged submission."""
        return None if self.flag else sum(each.points or 0.0 for each in self.marks)

    def to_bytes(self) -> bytes:
        return _pack(self)

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        fields = _unpack(data)
        scores = (each | {"outcome": Outcome(each["outcome"])} for each in fields.pop("marks"))
        return cls(marks=tuple(CellScore(**each) for each in scores), **fields)


def _pack(record: Job | Grading) -> bytes:
    """No file is called "/", so that key can stand for bytes."""
    fields = {"format": FORMAT, **asdict(record)}
    return json.dumps(fields, default=lambda data: {"/": b64encode(data).decode()}).encode()


def _unpack(data: bytes) -> dict[str, Any]:
    fields = json.loads(data, object_hook=lambda d: b64decode(d["/"]) if [*d] == ["/"] else d)
    if fields.pop("format", None) != FORMAT:
        raise ValueError(
            "This record was made by another version of tslab. "
            "Install the same version on every machine that grades."
        )
    return {name: tuple(v) if isinstance(v, list) else v for name, v in fields.items()}
