"""Run a written-out check: call the student's function, and report how the block ended."""

import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from types import TracebackType
from typing import Any

import numpy as np
import pandas as pd

from tslab.check import calling, pace
from tslab.check.failures import Failure, Reason
from tslab.check.outcomes import CheckFailed, error_for
from tslab.check.results import Result
from tslab.check.suites import USUAL_SECONDS
from tslab.check.written_out.hiding import HiddenFailure, hidden_call
from tslab.check.written_out.namespaces import Namespaces


def exercise(name: str, *, without: Sequence[str] = ()) -> "CheckedFunction":
    """Check the function called `name` in the notebook; use it in a `with` statement.

    `without` names modules ("statsmodels") or functions ("autocorr") that it must not call.
    """
    return CheckedFunction(name, without, sys._getframe(1).f_globals)


class CheckedFunction:
    """A student's function. Calling it gives a `Result` to judge."""

    def __init__(self, name: str, without: Sequence[str], notebook: dict[str, Any]) -> None:
        self._name = name
        self._without = [without] if isinstance(without, str) else without
        self._variables = Namespaces(notebook)
        self._function: Any = notebook.get(name)
        self._hidden = False
        self._seconds: list[float] = []  # of each call

    def __enter__(self) -> "CheckedFunction":
        if reason := calling.absence(self._function):
            raise error_for(Failure(reason, self._name))
        self._variables.enter_check()
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self._variables.leave_check()
        if error is None:
            if not self._seconds:
                raise RuntimeError(f"This check never calls {self._name}, so it cannot fail.")
            which = "the visible and hidden tests here" if self._hidden else "the visible checks"
            print(f"✓ {self._name} passes {which}.")
            # The hidden tests are taken to be as much work again.
            further = 0 if self._hidden else len(self._seconds)
            if warning := pace.of_calls(self._seconds, further, USUAL_SECONDS):
                print(f"{warning}\n  Your instructor may have set a higher limit.")
        elif self._hidden and isinstance(error, CheckFailed):
            if error.failure:
                raise error_for(HiddenFailure(**vars(error.failure))) from None
        elif self._hidden and isinstance(error, Exception):  # A traceback would quote the tests.
            failure = HiddenFailure(Reason.UNCHECKABLE, self._name, error=type(error).__name__)
            raise error_for(failure) from None

    def hide(self) -> None:
        """Begin the hidden tests: from here on, no message shows an input or a value."""
        self._hidden = True

    def __call__(self, *args: Any, **kwargs: Any) -> Result:
        shown = [*map(_brief, args), *(f"{key}={_brief(value)}" for key, value in kwargs.items())]
        call = hidden_call(self._name) if self._hidden else f"{self._name}({', '.join(shown)})"
        started = time.monotonic()
        with self._variables.as_student():
            reply = calling.call(
                self._function, args, kwargs, self._variables.shared, self._without
            )
        self._seconds.append(time.monotonic() - started)
        if not self._hidden:
            print(reply.printed, end="")
        if failure := reply.failure(self._name):
            raise error_for(replace(failure, subject=call))
        return Result(reply.value, call, self._name)


def _brief(value: Any) -> str:
    """Show an argument in a few characters."""
    if isinstance(value, pd.Series) and isinstance(value.name, str):
        return value.name
    if isinstance(value, pd.Series | np.ndarray | list | tuple):
        whole = repr(value if isinstance(value, list | tuple) else value.tolist())
        size = "×".join(map(str, value.shape if isinstance(value, np.ndarray) else [len(value)]))
        return whole if len(whole) <= 44 else f"<{size} values>"
    if isinstance(value, pd.DataFrame):
        return f"<table of {len(value)} rows>"
    if isinstance(value, np.random.Generator):
        return "rng"
    if isinstance(value, float):
        return f"{value:.6g}"
    shown = getattr(value, "__name__", None) or repr(value)
    return shown if len(shown) <= 44 and "\n" not in shown else f"<{type(value).__name__}>"
