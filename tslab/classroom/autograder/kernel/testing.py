"""Run a test cell out of reach of IPython's hooks, and describe how it ended."""

import ast
import builtins
import inspect
import math
import os
import re
import sys
import traceback
from collections.abc import Hashable
from numbers import Real
from types import FrameType
from typing import Any

import numpy as np
import pandas as pd
from IPython.core.inputtransformer2 import TransformerManager

from tslab import check
from tslab.classroom.autograder.kernel import equality
from tslab.classroom.autograder.kernel.shell import Shell

_FILE = "<test>"
# These magics change only what a cell shows, but would run it within reach of IPython's hooks.
_WRAPPER = re.compile(r"\A\s*%%(capture([ \t]+--[\w-]+)*|time)[ \t]*$", re.MULTILINE)
_SILENCED = re.compile(r"\s*%%capture(?!.*--no-stderr)")
# Modules that write to stderr for their caller, and the word by which their text is a complaint.
_RELAYS = {"logging": "", "traceback": "", "warnings": "UserWarning", "unittest": "FAILED"}


class InlineTest:
    """One run of a test cell. `given` holds what the master's cells have defined.

    `rebound` names what the test passed on, in place of the master's constants and functions.
    """

    def __init__(self, request: dict[str, Any], shell: Shell, given: dict[str, Any]) -> None:
        self.request, self.shell, self.given = request, shell, given
        self.rebound: list[str] = []

    def run(self) -> float | None:
        """Return the credit, or raise the failure.

        Where the student meant to give a name a new value, the test sees that, as under Run All.
        If it then fails, the name may have been used again by chance, so it gets a second try.
        """
        now, masters = vars(builtins) | self.shell.user_ns, vars(builtins) | self.given
        names = [name for name in self.request["relies_on"] if name in masters]
        originals = {n: masters[n] for n in names if n not in now or now[n] is not masters[n]}
        meant = {n for n in originals if n in now and self._is_meant(n, now[n], originals[n])}
        try:
            credit = self._run_with({n: originals[n] for n in originals.keys() - meant})
        except Exception as failure:
            try:
                if meant:
                    return self._run_with(originals)
            except Exception:
                pass
            raise failure
        kept = (name for name in meant if self.shell.user_ns.get(name) is now[name])
        constants = (n for n in kept if n in self.given and _is_constant(originals[n]))
        self.rebound = [name for name in constants if repr(now[name]) != repr(originals[name])]
        return credit

    def _is_meant(self, name: str, value: Any, original: Any) -> bool:
        """A constant that only the test would read, or a home-made function, changes the test."""
        if callable(original) and getattr(value, "__module__", None) == "__main__":
            return False
        return not _is_constant(original) or name in self.request["students_use"]

    def _run_with(self, originals: dict[str, Any]) -> float | None:
        shell, variables = self.shell, self.shell.user_ns
        students = {name: variables[name] for name in originals.keys() & variables.keys()}
        variables |= originals | {equality.VET: equality.vet, "__builtins__": builtins}
        shell.shown_error, shell.allowed, self.complaint = None, math.inf, ""
        shell.outputs.on_stderr = None if _SILENCED.match(self.request["source"]) else self._listen
        sys.settrace(None)
        sys.setprofile(None)
        try:
            value = self._last_value()
        finally:
            shell.outputs.on_stderr = None
            variables |= students
        if shell.shown_error:  # A magic or a widget has shown it, and did not raise it.
            raise shell.shown_error
        if self.complaint:
            raise AssertionError(self.complaint)
        return _credit(value)

    def _last_value(self) -> Any:
        source = TransformerManager().transform_cell(_WRAPPER.sub("pass", self.request["source"]))
        tree = equality.Vetting(set(self.given)).visit(ast.parse(source, _FILE))
        pieces = {"exec": ast.fix_missing_locations(tree)}
        if tree.body and isinstance(tree.body[-1], ast.Expr) and not source.rstrip().endswith(";"):
            pieces["eval"] = ast.Expression(tree.body.pop().value)
        for mode, piece in pieces.items():
            code = compile(piece, _FILE, mode, ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
            value = eval(code, self.shell.user_ns)
            if code.co_flags & inspect.CO_COROUTINE:
                value = self.shell.loop_runner(value)
        return value

    def _listen(self, text: str, writer: FrameType) -> None:
        """To nbgrader, a test that writes to stderr has failed. What others write is harmless."""
        frames = [frame for frame, _ in traceback.walk_stack(writer)]
        while frames and (word := _RELAYS.get(_package(frames[0]))) is not None and word in text:
            del frames[0]
        in_cells = (frame for frame in frames if frame.f_globals is self.shell.user_ns)
        if frames and all(map(self._is_masters, [frames[0], *in_cells])):
            self.complaint += text[:1000]

    def _is_masters(self, frame: FrameType) -> bool:
        file = frame.f_code.co_filename
        is_beside = os.path.dirname(file).startswith(os.getcwd()) and "-packages" not in file
        is_given_module = is_beside and _package(frame) in self.request["modules"]
        return is_given_module or file == _FILE or file in self.shell.given_files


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


def _credit(value: Any) -> float | None:
    """Read a test's last value as nbgrader's partial credit; None stands for all the points."""
    if isinstance(value, np.ndarray | pd.Series | pd.DataFrame):
        array = np.asarray(value)
        if array.dtype == bool or array.size == 0:
            return None if array.size and array.all() else 0.0
        value = array.item() if array.size == 1 else None
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value) if math.isfinite(value) else 0.0
    return None if value is None or value else 0.0


def _is_constant(value: Any) -> bool:
    """Whether it is a number, a function or the like. `None` and `...` wait to be replaced."""
    return isinstance(value, Hashable) and value is not None and value is not ...


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]
