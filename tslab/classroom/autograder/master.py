"""An instructor's notebook, as marking needs it: with its tests, and without its solutions."""

import builtins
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
class Part:
    """One cell of a master. `cell` is as released, and `full` is its source with hidden tests.

    `relies_on` holds the names that a test takes from Python or from the master's other cells,
    and `asks_for` those that an answer should define. `seals` are those of a `check.answer` cell.
    `with_scheme` is the source of a locked cell that has a mark scheme, for the marker's copy.
    """

    cell: Cell
    full: str
    is_check: bool = False
    relies_on: tuple[str, ...] = ()
    asks_for: frozenset[str] = frozenset()
    seals: tuple[str, ...] = ()
    with_scheme: str = ""

    @property
    def name(self) -> str:
        return self.cell.grade_id

    @property
    def is_answer(self) -> bool:
        return bool(self.cell.nbgrader.get("solution"))

    @property
    def is_graded(self) -> bool:
        return bool(self.cell.nbgrader.get("grade") or self.cell.nbgrader.get("task"))

    @property
    def is_test(self) -> bool:
        return self.is_graded and not self.is_answer and self.cell.type == "code"

    @property
    def is_locked(self) -> bool:
        return not self.is_answer and (self.is_graded or bool(self.cell.nbgrader.get("locked")))

    @property
    def has_hidden_tests(self) -> bool:
        return self.full != self.cell.source

    @property
    def is_judged_outside(self) -> bool:
        """Whether it has a class's inputs, and so is never run where the student's code is."""
        return len(self.seals) > 1

    @property
    def points(self) -> float:
        return float(self.cell.nbgrader.get("points", 0))

    @property
    def checksum(self) -> str:
        """nbgrader's checksum, by which it knows an answer that was left as released."""
        graded = bool(self.cell.nbgrader.get("grade"))
        locked = not self.is_answer and (graded or bool(self.cell.nbgrader.get("locked")))
        source = self.with_scheme or self.full
        facts = [source, self.cell.type, graded, self.is_answer, locked, self.name]
        text = "".join(map(str, [*facts, self.points] if graded else facts))
        return hashlib.md5(text.encode(), usedforsecurity=False).hexdigest()


@dataclass(frozen=True)
class Master:
    """The parts of an assignment, in order."""

    parts: tuple[Part, ...]
    metadata: dict[str, Any]

    def raise_limits(self, limits: Limits) -> Limits:
        """Return the limits, raised to any that the master's metadata asks for."""
        given = asdict(limits)
        for name, value in as_dict(as_dict(self.metadata.get("tslab")).get("limits")).items():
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
    names = [part.name for part in parts if part.is_answer or part.is_locked]
    for name in names:
        if not name or names.count(name) > 1:
            raise ValueError(f"Each nbgrader cell of the master needs an id of its own: {name!r}.")

    code = [(p, syntax.parse(c.source)) for p, c in zip(parts, notebook.cells, strict=True)]
    code = [(part, tree) for part, tree in code if part.cell.type == "code"]
    answers = set().union(*(syntax.bound(tree) for part, tree in code if part.is_answer))
    helpers = set().union(*(syntax.used(t) for p, t in code if not p.is_answer and not p.is_test))
    parts = [_with_names(part, answers, helpers) if part.is_test else part for part in parts]
    return Master(tuple(parts), notebook.metadata)


def _part(cell: Cell) -> Part:
    points = cell.nbgrader.get("points")
    if cell.nbgrader.get("grade") and not isinstance(points, int | float):
        raise ValueError(f"The master's cell {cell.grade_id!r} needs a number of points.")
    if seals.named_in(cell.source) and cell.nbgrader.get("grade"):
        source = seals.tidied(_without(cell.source, "HIDDEN TESTS"))
        return Part(replace(cell, source=source), source, True, seals=seals.seals_in(cell.source))
    stub = CODE_STUB if cell.type == "code" else TEXT_STUB
    full = _without(_without(cell.source, "SOLUTION", stub), "MARK SCHEME")
    is_answer = cell.nbgrader.get("solution")
    is_released = cell.nbgrader.get("checksum") == Part(cell, cell.source).checksum
    if is_answer and "BEGIN SOLUTION" not in cell.source and not is_released:
        full = stub
    full = as_text(cell.metadata.get("skeleton")) or full
    released = replace(cell, source=_without(full, "HIDDEN TESTS"))
    asks_for = syntax.defined(full) if is_answer and cell.type == "code" else ()
    has_scheme = not is_answer and "BEGIN MARK SCHEME" in cell.source
    with_scheme = _without(cell.source, "SOLUTION", stub) if has_scheme else ""
    return Part(released, full, asks_for=frozenset(asks_for), with_scheme=with_scheme)


def _with_names(test: Part, answers: set[str], helpers: set[str]) -> Part:
    if test.is_check:
        return test
    tree = syntax.parse(test.full)
    if syntax.is_check(tree):
        # `check` itself looks after these, and lets the student's function see the student's own.
        names = syntax.used(tree) - syntax.bound(tree) - {"np", "pd", "tslab", *vars(builtins)}
    else:
        names = syntax.used(tree) | helpers
    return replace(test, is_check=syntax.is_check(tree), relies_on=tuple(sorted(names - answers)))


def _without(source: str, region: str, stub: str = "") -> str:
    """Replace each marked region by the stub, exactly as nbgrader does."""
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
