"""What goes into marking one submission, and what comes out. Both travel as JSON."""

import base64
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any, Self

FORMAT = 2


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
    """One submission, and all that is needed to mark it on a machine that has only tslab.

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
        return _pack(
            master=_text(self.master),
            submission=_text(self.submission),
            assignment=self.assignment,
            others={name: list(marks) for name, marks in self.others.items()},
            files={name: _text(content) for name, content in self.files.items()},
            private=[str(path) for path in self.private],
            limits=asdict(self.limits),
            own_ids=list(self.own_ids),
            classmates=dict(self.classmates),
        )

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        fields = _unpack(data)
        return cls(
            master=base64.b64decode(fields["master"]),
            submission=base64.b64decode(fields["submission"]),
            assignment=fields["assignment"],
            others=fields["others"],
            files={name: base64.b64decode(text) for name, text in fields["files"].items()},
            private=tuple(fields["private"]),
            limits=Limits(**fields["limits"]),
            own_ids=tuple(fields["own_ids"]),
            classmates=fields["classmates"],
        )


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
    """The mark for one graded cell. `points` is None where a person must read the answer.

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
    """A marked submission, or the `flag` that says why it has no marks and no notebook.

    `notes` list the repairs, and the student may see them. `concerns` are reasons for the
    instructor to look at a submission that does have marks. `retry` is true when the flag is
    the grader's fault, so that the same job is worth running again. `unanswered` holds the
    grade ids of the answer cells left as released.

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
        """The automatic marks added up, or None for a flagged submission."""
        return None if self.flag else sum(mark.points or 0.0 for mark in self.marks)

    def to_bytes(self) -> bytes:
        return _pack(**asdict(self) | {"notebook": _text(self.notebook)})

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        fields = _unpack(data)
        fields["marks"] = [
            CellScore(**mark | {"outcome": Outcome(mark["outcome"])}) for mark in fields["marks"]
        ]
        fields["notebook"] = base64.b64decode(fields["notebook"])
        for name in ("marks", "notes", "concerns", "unanswered"):
            fields[name] = tuple(fields[name])
        return cls(**fields)


def _text(data: bytes) -> str:
    return base64.b64encode(data).decode("ascii")


def _pack(**fields: Any) -> bytes:
    return json.dumps({"format": FORMAT, **fields}).encode("ascii")


def _unpack(data: bytes) -> dict[str, Any]:
    fields = json.loads(data)
    if fields.pop("format", None) != FORMAT:
        raise ValueError(
            "This record was made by another version of tslab. "
            "Install the same version on every machine that grades."
        )
    return fields
