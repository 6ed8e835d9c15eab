"""An instructor's notebook, as grading needs it: with its tests, and without its solutions."""

import functools
import hashlib
import math
from dataclasses import asdict, dataclass, replace
from typing import Any

from tslab.base.cells import Cell, as_dict, as_text
from tslab.check import seals
from tslab.classroom.autograder import syntax
from tslab.classroom.autograder.messages import Limits
from tslab.classroom.autograder.reading import Ungradable, read

CODE_STUB = "# YOUR CODE HERE\nraise NotImplementedError()"
TEXT_STUB = "YOUR ANSWER HERE"


@dataclass(frozen=True)
class Part(Cell):
    """One cell of a master, as released. `full` is its source with the hidden tests.

    `seals` are those of a `check.answer` cell.
    `with_scheme` is the source of a locked cell that has a mark scheme, for the marker's copy.
    """

    full: str = ""
    seals: tuple[str, ...] = ()
    with_scheme: str = ""

    @functools.cached_property
    def asks_for(self) -> set[str]:
        """The names that an answer should define."""
        return syntax.defined(self.source) if self.is_answer and self.type == "code" else set()

    @property
    def has_hidden_tests(self) -> bool:
        return self.full != self.source

    @property
    def is_judged_outside(self) -> bool:
        """Whether it has a class's inputs, and so is never run where the student's code is."""
        return len(self.seals) > 1

    @property
    def checksum(self) -> str:
        """nbgrader's checksum, by which it knows an answer that was left as released."""
        graded = bool(self.nbgrader.get("grade"))
        locked = not self.is_answer and (graded or bool(self.nbgrader.get("locked")))
        facts = [self.with_scheme or self.full, self.type, graded, self.is_answer, locked]
        text = "".join(map(str, [*facts, self.grade_id, self.points if graded else ""]))
        return hashlib.md5(text.encode(), usedforsecurity=False).hexdigest()


@dataclass(frozen=True)
class Master:
    """The parts of an assignment, in order, and the `solved` cells that they were made from."""

    parts: tuple[Part, ...]
    metadata: dict[str, Any]
    solved: tuple[Cell, ...]

    def setting(self, name: str) -> Any:
        return as_dict(self.metadata.get("tslab")).get(name)

    def raise_limits(self, limits: Limits) -> Limits:
        """Return the limits, raised to any that the master's metadata asks for."""
        given = asdict(limits)
        for name, value in as_dict(self.setting("limits")).items():
            if name not in given or type(value) not in (int, float) or not 0 < value < math.inf:
                raise ValueError(
                    f"The master sets the limit {name!r} to {value!r}. "
                    f"A limit is a positive number, and one of: {', '.join(given)}."
                )
            given[name] = max(given[name], value)
        return Limits(**given)


@functools.lru_cache(maxsize=32)
def read_master(data: bytes) -> Master:
    """Read a master, or the notebook released from it. Raises ValueError if it is faulty."""
    try:
        notebook = read(data)
    except Ungradable as problem:
        raise ValueError(f"The master cannot be read. {problem}") from None
    parts = [_part(cell) for cell in notebook.cells]
    names = [part.grade_id for part in parts if part.is_answer or part.is_locked]
    for name in names:
        if not name or names.count(name) > 1:
            raise ValueError(f"Each nbgrader cell of the master needs an id of its own: {name!r}.")
    return Master(tuple(parts), notebook.metadata, tuple(notebook.cells))


def _part(cell: Cell) -> Part:
    part = Part(cell.type, cell.source, cell.id, cell.metadata, cell.attachments, full=cell.source)
    if cell.nbgrader.get("grade") and not isinstance(cell.nbgrader.get("points"), int | float):
        raise ValueError(f"The master's cell {cell.grade_id!r} needs a number of points.")
    if seals.named_in(cell.source) and cell.is_test:
        source = seals.tidied(_without(cell.source, "HIDDEN TESTS"))
        return replace(part, source=source, full=source, seals=seals.seals_in(cell.source))
    stub = CODE_STUB if cell.type == "code" else TEXT_STUB
    unsolved = _without(cell.source, "SOLUTION", stub)
    full = _without(unsolved, "MARK SCHEME")
    is_released = cell.nbgrader.get("checksum") == part.checksum
    if cell.is_answer and "BEGIN SOLUTION" not in cell.source and not is_released:
        full = stub
    full = as_text(cell.metadata.get("skeleton")) or full
    with_scheme = unsolved if not cell.is_answer and "BEGIN MARK SCHEME" in cell.source else ""
    return replace(part, source=_without(full, "HIDDEN TESTS"), full=full, with_scheme=with_scheme)


def _without(source: str, region: str, stub: str = "") -> str:
    """Replace each fenced region by the stub, exactly as nbgrader does."""
    lines, inside = [], False
    for line in source.split("\n"):
        if f"BEGIN {region}" in line:
            inside = True
            indent = line[: len(line) - len(line.lstrip())]
            lines += [indent + stub_line for stub_line in stub.splitlines()]
        elif f"END {region}" in line:
            inside = False
        elif not inside:
            lines.append(line)
    if inside:
        raise ValueError(f"A cell of the master has BEGIN {region} without END {region}.")
    return "\n".join(lines)
