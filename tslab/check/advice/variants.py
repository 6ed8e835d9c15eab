"""Run an edited copy of a function, for a bounded number of steps, and leave no trace."""

import ast
import contextlib
import copy
import functools
import inspect
import random
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslab.check import calling
from tslab.check.advice.budget import Budget, TooMuch, counted
from tslab.check.advice.edits import Edit, edits
from tslab.check.advice.guarding import BUDGET, guarded
from tslab.check.case_runner import CaseRunner

_STEPS_TO_COMPILE_A_NODE, _STEPS_TO_TRY_A_CASE = 12, 300
_CHANGEABLE = (list, dict, set, np.ndarray, pd.Series, pd.DataFrame, np.random.Generator)


@dataclass(frozen=True)
class Source:
    """A function of the notebook. `first` is the number of its first line in its cell."""

    tree: ast.FunctionDef
    lines: list[str]
    first: int


class Variants:
    """An answer and the notebook's functions that it calls, ready to be edited and tried.

    It `is_whole` unless it also uses code of the notebook that cannot be guarded, like a class.
    """

    def __init__(self, runner: CaseRunner, notebook: dict[str, Any], budget: Budget) -> None:
        self.runner, self.notebook, self.budget = runner, notebook, budget
        self.sources: dict[str, Source] = {}
        self.names: set[str] = set()
        self._gather(runner.suite.exercise)
        self.order = list(range(len(runner.suite.cases)))
        others = (notebook.get(name) for name in self.names - self.sources.keys())
        here = notebook.get("__name__", "__main__")
        self.is_whole = not any(getattr(each, "__module__", None) == here for each in others)
        self._nodes = sum(1 for source in self.sources.values() for _ in ast.walk(source.tree))

    def edits(self) -> Iterator[tuple[Source, Edit]]:
        """Run the answer as it is, to set the scale. Yield its edits, and then its helpers'."""
        self.budget.is_learning = True
        self.passes()
        self.budget.is_learning = False
        for source in self.sources.values():
            for edit in edits(source.tree):
                if self.budget.is_spent:
                    return
                yield source, edit

    def passes(self, edit: Edit | None = None) -> bool:
        """Whether the answer passes every case, once edited."""
        self.budget.charge(self._nodes * _STEPS_TO_COMPILE_A_NODE)
        try:
            with edit.applied() if edit else contextlib.nullcontext():
                module = ast.Module([guarded(each.tree) for each in self.sources.values()], [])
            names = self.notebook | self._copies() | {BUDGET: self.budget, "__numpy__": np}
            self.budget.run(exec, compile(module, "<edited>", "exec"), names)
            passed = (self._passes(number, names) for number in list(self.order))
            return all(list(passed) if self.budget.is_learning else passed)
        except (Exception, TooMuch):
            return False

    def _passes(self, number: int, names: dict[str, Any]) -> bool:
        suite = self.runner.suite
        self.budget.charge(_STEPS_TO_TRY_A_CASE)
        function = functools.partial(self.budget.run, self._result, names[suite.exercise])
        (reply,) = calling.call_on([suite.cases[number].inputs], function, names)
        if not self.budget.run(self.runner.result, number, calling.Reply.from_json(reply)).failure:
            return True
        self.order.sort(key=lambda other: other != number)  # It may stop the next edit too.
        return False

    def _result(self, function: Callable[..., Any], *args: Any) -> Any:
        result = function(*args)
        return self.budget.read(list(result) if isinstance(result, Iterator) else result)

    def _copies(self) -> dict[str, Any]:
        held = {name: self.notebook.get(name) for name in self.names}
        kept = {name: v for name, v in held.items() if isinstance(v, (*_CHANGEABLE, Iterator))}
        return {name: counted(value) for name, value in copy.deepcopy(kept).items()}

    def _gather(self, name: str) -> None:
        function = self.notebook.get(name)
        if name in self.sources or getattr(function, "__globals__", None) is not self.notebook:
            return
        try:
            lines, first = inspect.getsourcelines(function.__code__)  # type: ignore[union-attr]
            (tree,) = ast.parse(textwrap.dedent("".join(lines))).body
        except (OSError, SyntaxError, ValueError):
            return
        if isinstance(tree, ast.FunctionDef) and tree.name == name:
            self.sources[name] = Source(tree, lines, first)
            used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
            self.names |= used
            for other in sorted(used):
                self._gather(other)


@contextlib.contextmanager
def same_random_state() -> Iterator[None]:
    """Put the global random generators back as they were."""
    pythons, numpys = random.getstate(), np.random.get_state()
    try:
        yield
    finally:
        random.setstate(pythons)
        np.random.set_state(numpys)
