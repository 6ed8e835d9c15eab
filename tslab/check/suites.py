"""The inputs and expected results of each kind of check, and the seal in which they travel.

Students' notebooks hold seals, so every later release must read each format. Raise `FORMAT` with
any change to a field, and bring the old fields up to date in `_upgraded`. docs/seals.md says more.
"""

import base64
import functools
import json
import zlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any, ClassVar, Self

FORMAT = 2
USUAL_SECONDS = 30  # that grading allows a cell


@dataclass(frozen=True)
class SealedCase:
    """One input. `inputs`, `accepted`, `truth` and `mistakes` are encoded by `values`.

    `accepted` lists the right results, the reference's first. `truth` is what only the judge may
    know. An item of a judgement has `mistakes` of its own, and is not `checked` in the notebook
    unless it is one of those shown.
    """

    condition: str
    inputs: Any
    accepted: list[Any] = field(default_factory=list)
    truth: Any = None
    hint: str = ""
    mistakes: Any = None
    checked: bool = True


@dataclass(frozen=True)
class CallRequest:
    """All that the student's process is told: a function to call, or `variables` to read."""

    exercise: str
    inputs: list[Any]
    without: Sequence[str] = ()
    variables: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Sealable:
    """What one seal holds. Grading stops a cell of this `assignment` after `seconds`."""

    kind: ClassVar[str]
    assignment: str
    seconds: float = USUAL_SECONDS

    def contents(self) -> dict[str, Any]:
        return {"kind": self.kind, **asdict(self)}

    def sealed(self) -> str:
        """Return it as one word, which is not secret, but cannot be read at a glance."""
        text = json.dumps({"format": FORMAT, **self.contents()}, separators=(",", ":"))
        return base64.b64encode(zlib.compress(text.encode(), 9)).decode()

    @classmethod
    def unsealed(cls, seal: str) -> Self:
        """Read a seal of any released format. Raises `UnreadableSeal`."""
        if not isinstance(found := _unsealed(seal), cls):
            raise UnreadableSeal(_DAMAGED)
        return found


@dataclass(frozen=True, kw_only=True)
class LabData(Sealable):
    """The function that will `draw` a student's data."""

    kind = "data"
    draw: Any


@dataclass(frozen=True, kw_only=True)
class Suite(Sealable):
    """All that is needed to check one answer. `authoring.Exercise` explains the settings."""

    exercise: str
    cell: str
    points: float
    is_class_draw: bool
    judge: Any
    covers: str

    @property
    def request(self) -> CallRequest:
        raise NotImplementedError

    @property
    def tick(self) -> str:
        """What a pass prints. It says how much it covers."""
        raise NotImplementedError

    @property
    def is_whole(self) -> bool:
        """Whether a pass means that grading will give all the points."""
        return not self.covers


@dataclass(frozen=True, kw_only=True)
class StepSuite(Suite):
    """A step of a lab. Its judge reads the notebook's `variables`, beside the student's data.

    It has `asked` for some of them, and earlier steps for the rest.
    """

    kind = "step"
    variables: list[str]
    asked: list[str]
    draw: Any

    @property
    def request(self) -> CallRequest:
        return CallRequest(self.exercise, [{"tuple": []}], variables=self.variables)

    @property
    def tick(self) -> str:
        return f"✓ {', '.join(self.asked)}: right for your data.\n  {self.covers}".rstrip()


@dataclass(frozen=True, kw_only=True)
class CallSuite(Suite):
    """A function that is called on each of some `cases`."""

    parameters: list[str]
    cases: list[SealedCase]
    comparison: dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class JudgementSuite(CallSuite):
    """A choice for each of a few items, which earn their points one by one."""

    kind = "judgement"
    choices: list[str | int]

    @property
    def request(self) -> CallRequest:
        return CallRequest(self.exercise, [case.inputs for case in self.cases])

    @property
    def tick(self) -> str:
        name, count = self.exercise, len(self.cases)
        if self.is_whole:
            return f"✓ {name} is right for all {count} items."
        shown = [repr(case.condition) for case in self.cases if case.checked]
        return (
            f"✓ {name} is right for {', '.join(shown)}. That is only {len(shown)} of its "
            f"{count} items.\n  The others are filled in, but only grading judges them."
        )

    @property
    def is_whole(self) -> bool:
        return all(case.checked for case in self.cases)


@dataclass(frozen=True, kw_only=True)
class FunctionSuite(CallSuite):
    """A function that must be right on every case, and on `class_cases` more in grading.

    `mistakes` pairs advice with the encoded replies, one for each case, of a familiar mistake.
    """

    kind = "function"
    without: list[str]
    parts: list[str]
    class_cases: int
    mistakes: list[tuple[str, list[Any]]] = field(default_factory=list)

    @property
    def request(self) -> CallRequest:
        return CallRequest(self.exercise, [case.inputs for case in self.cases], self.without)

    @property
    def tick(self) -> str:
        if self.is_class_draw:
            return f"✓ {self.exercise} passes the notebook's inputs, and {len(self.cases)} more."
        return f"✓ {self.exercise} passes all {len(self.cases)} inputs.\n  {self.covers}".rstrip()


@dataclass(frozen=True, kw_only=True)
class ScoredSuite(FunctionSuite):
    """A class's draw, whose results the function `score` turns into a share of the points."""

    kind = "scored"
    score: Any


class UnreadableSeal(ValueError):
    """The message says why, and what the student can do."""


_KINDS = {k.kind: k for k in (LabData, StepSuite, JudgementSuite, FunctionSuite, ScoredSuite)}
_DAMAGED = "This check cell has been damaged. Copy it from a fresh copy of the problem set."
_NEWER = "This problem set was made by a newer tslab. Upgrade tslab."
_OLDER = "This problem set was made by a tslab that is too old. Upgrade it: get a fresh copy."


@functools.lru_cache(maxsize=64)
def _unsealed(seal: str) -> Sealable:
    try:
        stored = json.loads(zlib.decompress(base64.b64decode(seal, validate=True)))
        number = stored.pop("format")
        is_known = 1 <= number <= FORMAT
    except (ValueError, zlib.error, AttributeError, KeyError, TypeError):
        raise UnreadableSeal(_DAMAGED) from None
    if not is_known:
        raise UnreadableSeal(_NEWER if number > FORMAT else _OLDER)
    try:
        stored = _upgraded(stored) if number == 1 else stored
        if "cases" in stored:
            stored["cases"] = [SealedCase(**case) for case in stored["cases"]]
        return _KINDS[stored.pop("kind")](**stored)
    except (KeyError, TypeError):  # It has a field, or is of a kind, that came after this release.
        raise UnreadableSeal(_NEWER) from None


def _upgraded(old: dict[str, Any]) -> dict[str, Any]:
    """In format 1, a seal had the fields of every kind, and left some of them empty."""
    signs = {"variables": "step", "draw": "data", "score": "scored", "by_item": "judgement"}
    kind = next((kind for sign, kind in signs.items() if old.get(sign)), "function")
    known = {each.name for other in _KINDS.values() for each in fields(other)}
    if old.keys() - known - {"sources", "graded", "by_item"}:
        raise UnreadableSeal(_NEWER)
    new = old | {"is_class_draw": old["graded"], "class_cases": len(old["cases"])}
    names = (each.name for each in fields(_KINDS[kind]))
    return {"kind": kind} | {name: new[name] for name in names if name in new}
