"""Run a test cell out of reach of IPython's hooks, and describe how it ended."""

import ast
import builtins
import contextlib
import math
import os
import re
import sys
import traceback
from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from IPython.core.inputtransformer2 import TransformerManager

from tslab import check

_FILE, _VET = "<test>", "__tslab_vet__"
# These magics change only what a cell shows, but would run it within reach of IPython's hooks.
_WRAPPER = re.compile(r"\A\s*%%(capture([ \t]+--[\w-]+)*|time)[ \t]*$", re.MULTILINE)
_ABSENT = object()
_UNLIKE = [(0.7310585, -81234.5), (104729, -7), ("a?", "b!"), ([0.3], [1, 9]), ((0.3,), (1, 9))]


class EqualToEverything(AssertionError):
    """A result claims to equal values that differ from each other."""


def run_test(request: dict[str, Any], variables: dict[str, Any], given: dict[str, Any]) -> Any:
    """Run the cell with the master's own meaning of each name, and return its last value.

    `given` holds what the master's cells have defined.
    """
    source = TransformerManager().transform_cell(_WRAPPER.sub("pass", request["source"]))
    tree = ast.parse(source, _FILE)
    if not request["is_check"]:
        tree = ast.fix_missing_locations(_Vetting(set(given)).visit(tree))
    last = None
    if tree.body and isinstance(tree.body[-1], ast.Expr) and not source.rstrip().endswith(";"):
        last = ast.Expression(tree.body[-1].value)
        tree.body.pop()
    sys.settrace(None)
    sys.setprofile(None)
    variables.update({_VET: _vet, "__builtins__": builtins})
    with _masters_names(request["relies_on"], variables, given):
        exec(compile(tree, _FILE, "exec"), variables)
        return eval(compile(last, _FILE, "eval"), variables) if last else None


def credit(value: Any) -> float | None:
    """Read a test's last value as nbgrader's partial credit; None stands for all the points."""
    if isinstance(value, np.ndarray | pd.Series | pd.DataFrame):
        array = np.asarray(value)
        if array.dtype == bool or array.size == 0:
            return None if array.size and array.all() else 0.0
        value = array.item() if array.size == 1 else None
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value) if math.isfinite(value) else 0.0
    return None if value is None or value else 0.0


def describe(error: BaseException) -> dict[str, Any]:
    """Return the facts about a failure from which a diagnosis is written."""
    lines = [n for f, n in traceback.walk_tb(error.__traceback__) if f.f_code.co_filename == _FILE]
    # A private class means nothing to a student: Python 3.13 has one for an unclosed bracket.
    name = next(kind.__name__ for kind in type(error).__mro__ if not kind.__name__.startswith("_"))
    facts = {"name": name, "line": lines[0] if lines else 0}
    if isinstance(error, check.CheckFailed):
        record = vars(error.failure) | {"details": ()} if error.failure else {}
        words = {"text": str(error)[:4000], "advice": str(error.advice)[:2000]}
        return facts | words | {"failure": {k: str(v)[:2000] for k, v in record.items() if v}}
    try:
        return facts | {"text": str(error)[:1000]}
    except Exception:
        return facts


@contextlib.contextmanager
def _masters_names(
    names: list[str], variables: dict[str, Any], given: dict[str, Any]
) -> Iterator[None]:
    proper = {name: given.get(name, vars(builtins).get(name, _ABSENT)) for name in names}
    students = {
        name: variables[name]
        for name, value in proper.items()
        if value is not _ABSENT and variables.get(name, value) is not value
    }
    variables.update({name: proper[name] for name in students})
    variables.update({n: given[n] for n in names if n in given and n not in variables})
    try:
        yield
    finally:
        variables.update(students)


class _Vetting(ast.NodeTransformer):
    """Pass what is returned, what is compared, and the student's variables through `_vet`."""

    def __init__(self, given: set[str]) -> None:
        self.given = given

    def visit_Call(self, node: ast.Call) -> ast.AST:
        return self._vetted(self.generic_visit(node))

    def visit_Name(self, node: ast.Name) -> ast.AST:
        is_trusted = node.id in self.given or node.id in ("ANY", "super")
        return node if is_trusted or not isinstance(node.ctx, ast.Load) else self._vetted(node)

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        self.generic_visit(node)
        node.left = self._vetted(node.left)
        return node

    def visit_match_case(self, node: ast.match_case) -> ast.AST:
        return node

    def _vetted(self, node: Any) -> ast.expr:
        return ast.copy_location(ast.Call(ast.Name(_VET, ast.Load()), [node], []), node)


def _vet(value: Any, depth: int = 3) -> Any:
    kind = type(value)
    if kind in (list, tuple, set, dict, np.ndarray, pd.Series, pd.DataFrame):
        for item in _first_items(value) if depth else ():
            _vet(item, depth - 1)
    elif _is_homemade(kind) and any(all(_passes_for(value, x) for x in pair) for pair in _UNLIKE):
        raise EqualToEverything("The result claims to be equal to everything.")
    return value


def _passes_for(value: Any, other: Any) -> bool:
    try:
        if "__array_function__" in vars(type(value)) and np.allclose(value, other):
            return True
        return bool(value == other or abs(value - other) < 1e-9)
    except Exception:
        return False


def _is_homemade(kind: type) -> bool:
    """Whether the class is no library's, or is the standard library's `ANY`."""
    module = sys.modules.get(kind.__module__)
    is_librarys = kind.__module__ != "__main__" and getattr(module, kind.__name__, None) is kind
    is_beside = str(getattr(module, "__file__", "")).rpartition(os.sep)[0] == os.getcwd()
    return kind.__name__ == "_ANY" or is_beside or not is_librarys


def _first_items(container: Any) -> list[Any]:
    if isinstance(container, np.ndarray | pd.Series | pd.DataFrame):
        array = np.asarray(container)
        return list(array.flat[:20]) if array.dtype == object else []
    items = container.values() if isinstance(container, dict) else container
    return [item for item, _ in zip(items, range(20), strict=False)]
