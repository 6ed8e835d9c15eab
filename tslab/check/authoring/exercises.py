"""An exercise as its author writes it. The reference is the master's answer cell."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Case:
    """One input: the `condition` that it stands for, as in "a negative lag", and the arguments.

    `truth` goes to the judge, and never to the answer. `hint` is shown if this is the first case
    to fail, and no other advice applies. `also` and `mistakes` are as in `Judgement.item`.
    """

    condition: str
    args: tuple[Any, ...]
    truth: Any = None
    hint: str = ""
    also: Sequence[Any] = ()
    mistakes: Mapping[str, Any] = field(default_factory=dict)


Draw = Callable[[np.random.Generator], Iterable[Case | tuple[str, tuple[Any, ...]]]]


class Exercise:
    """A function that is checked on drawn inputs, against the master's.

    `name` is the function's, and `why` explains the worked solution. `without` names modules or
    functions that an answer must not call. Numbers must agree within `rtol` and `atol`. With
    `at="lag", first=1`, messages call a result's first item "lag 1", and `parts` names the items
    of a tuple. `covers` says what a tick leaves open. A function with several check cells has an
    `Exercise` for each, and `cell` tells them apart.
    """

    def __init__(
        self,
        name: str,
        *,
        why: str = "",
        without: Sequence[str] = (),
        rtol: float = 1e-4,
        atol: float = 1e-4,
        at: str = "position",
        first: int = 0,
        parts: Sequence[str] = (),
        covers: str = "",
        cell: str = "",
    ) -> None:
        self.name, self.why, self.cell = name, why, cell or f"{name}_check"
        self.without = [without] if isinstance(without, str) else list(without)
        self.comparison = {"rtol": rtol, "atol": atol, "at": at, "first": first}
        self.parts, self.covers = list(parts), covers
        self.draws: dict[bool, Draw] = {}
        self.mistakes: list[tuple[str, Callable[..., Any]]] = []
        self.right_answers: list[Callable[..., Any]] = []
        self.conventions: list[Callable[..., Any]] = []
        self.judging: Callable[..., Any] | None = None
        self.scoring: Callable[..., Any] | None = None

    def inputs(self, draw: Draw) -> Draw:
        """Decorate `draw(rng)`, which yields a `Case`, or `condition, args`, for each input."""
        self.draws[False] = draw
        return draw

    def graded_inputs(self, draw: Draw) -> Draw:
        """Decorate another `draw(rng)` for grading, where the notebook's cannot serve."""
        self.draws[True] = draw
        return draw

    def mistake(self, advice: str) -> Callable[[Function], Function]:
        """Decorate a wrong answer. Whoever gives its results on every input gets the advice."""

        def add(function: Function) -> Function:
            self.mistakes.append((advice, function))
            return function

        return add

    def right(self, function: Function) -> Function:
        """Decorate a right answer by another method, with which the check is tested."""
        self.right_answers.append(function)
        return function

    def accept(self, function: Function) -> Function:
        """Decorate an answer whose results differ from the master's, and are right as well."""
        self.conventions.append(function)
        return self.right(function)

    def judge(self, function: Function) -> Function:
        """Decorate `judge(result, *args)`, for a result that is not simply compared.

        It may fail the result, with `result.require` or `result.mistake`. What it returns, if
        anything, is compared with what it returns for the master's answer. If the case has a
        `truth`, that comes as a keyword.
        """
        self.judging = function
        return function

    def score(self, function: Function) -> Function:
        """Decorate `score(results, truths)`, which returns a share of the points and a sentence.

        It is used in grading, once the judge has passed every result.
        """
        self.scoring = function
        return function

    def cases(self, rng: np.random.Generator, graded: bool) -> list[Case]:
        """Draw the inputs for the notebook, or for a class."""
        if False not in self.draws:
            raise ValueError("it has no inputs")
        drawn = self.draws.get(graded, self.draws[False])(rng)
        return [case if isinstance(case, Case) else Case(*case) for case in drawn]


class Judgement(Exercise):
    """A function that looks up a choice for each of a few items, and earns credit by item.

    The notebook checks only the items `shown`. `choices` lists the words or numbers allowed,
    if they are few.
    """

    def __init__(
        self, name: str, *, shown: Sequence[str], why: str = "", choices: Sequence[str | int] = ()
    ) -> None:
        super().__init__(name, why=why)
        self.choices = list(choices)
        self.shown = [shown] if isinstance(shown, str) else list(shown)
        self.items: list[Case] = []

    def item(
        self,
        key: str,
        *,
        also: Sequence[Any] = (),
        mistakes: Mapping[str, Any] | None = None,
        hint: str = "",
        truth: Any = None,
    ) -> None:
        """Add an item. The master's choice is right, and so is each in `also`.

        `mistakes` maps advice to a wrong choice, or a set of them, and `hint` is the advice for
        any other. Where a judge decides instead, it is given `truth`.
        """
        self.items.append(Case(key, (key,), truth, hint, also, mistakes or {}))

    def cases(self, rng: np.random.Generator, graded: bool) -> list[Case]:
        return self.items


class Step(Exercise):
    """A step of a lab. Its answer cell is called `name`, and its results are ordinary variables.

    `draw(rng)` returns one student's data, and a sentence that says what it is. Decorate
    `def _(data, order, aicc)` with `.judge`: the parameters after the first name the variables,
    and each comes as a `Result`. They may include those of earlier steps.
    """

    def __init__(
        self, name: str, draw: Callable[..., tuple[Any, str]], *, why: str = "", covers: str = ""
    ) -> None:
        super().__init__(name, why=why, covers=covers)
        self.draw = draw

    @property
    def variables(self) -> list[str]:
        if not self.judging:
            raise ValueError("it has no judge")
        return list(inspect.signature(self.judging).parameters)[1:]
