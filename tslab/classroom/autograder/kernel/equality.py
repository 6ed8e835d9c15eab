"""Refuse a result that would pass any test by claiming to equal everything."""

import ast
import os
import sys
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

VET = "__tslab_vet__"
_UNLIKE = [(0.7310585, -81234.5), (104729, -7), ("a?", "b!"), ([0.3], [1, 9]), ((0.3,), (1, 9))]


class EqualToEverything(AssertionError):
    """A result claims to equal values that differ from each other."""


class Vetting(ast.NodeTransformer):
    """Pass what is returned, what is compared, and the student's variables through `vet`."""

    def __init__(self, given: set[str]) -> None:
        self.trusted = given | {"ANY", "super"}

    def visit_Call(self, node: ast.Call | ast.Await) -> ast.AST:
        return self._vetted(self.generic_visit(node))

    visit_Await = visit_Call

    def visit_Name(self, node: ast.Name) -> ast.AST:
        is_read = isinstance(node.ctx, ast.Load)
        return self._vetted(node) if is_read and node.id not in self.trusted else node

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        self.generic_visit(node)
        node.left = self._vetted(node.left)
        return node

    def visit_match_case(self, node: ast.match_case) -> ast.AST:
        return node

    def _vetted(self, node: Any) -> ast.expr:
        return ast.copy_location(ast.Call(ast.Name(VET, ast.Load()), [node], []), node)


def vet(value: Any, depth: int = 3) -> Any:
    kind, items = type(value), list[Any]()
    if kind in (np.ndarray, pd.Series, pd.DataFrame):
        items = list(array.flat[:20]) if (array := np.asarray(value)).dtype == object else []
    elif kind in (list, tuple, set, dict):
        items = list(islice(value.values() if kind is dict else value, 20))
    elif _is_homemade(kind) and any(all(_passes_for(value, x) for x in pair) for pair in _UNLIKE):
        raise EqualToEverything("The result claims to be equal to everything.")
    for item in items if depth else ():
        vet(item, depth - 1)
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
