"""Keep a student's variables and those of a written-out check apart."""

import builtins
import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

import tslab


class Namespaces:
    """A notebook's variables as the student left them, and as a check cell sees them.

    A check cell shares its globals with the student's code. Without this, the check's `n` would
    replace the student's, and the student's `sum = 3` would break the check.
    """

    def __init__(self, shared: dict[str, Any]) -> None:
        self.shared = shared
        self.students = dict(shared)

    def enter_check(self) -> None:
        """Hide redefined builtins, and make `np`, `pd` and `tslab` mean what they should."""
        for name in vars(builtins).keys() & self.shared.keys():
            if not name.startswith("_") and name not in ("get_ipython", "display"):
                del self.shared[name]
        self.shared.update(np=np, pd=pd, tslab=tslab)

    def leave_check(self) -> None:
        """Put back the student's variables and remove the check's."""
        self._show(self.students)

    @contextlib.contextmanager
    def as_student(self) -> Iterator[None]:
        """Show only the student's variables for a while."""
        checks = dict(self.shared)
        self._show(self.students)
        try:
            yield
        finally:
            self.students = dict(self.shared)
            self._show(checks)

    def _show(self, variables: dict[str, Any]) -> None:
        for name in self.shared.keys() - variables.keys():
            del self.shared[name]
        self.shared.update(variables)
