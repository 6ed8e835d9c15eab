"""What one call of a student's function returned, and the ways to judge it."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tslab.check import plain
from tslab.check.comparing import Comparison
from tslab.check.failures import NO_RETURN, Failure, Reason
from tslab.check.outcomes import error_for


@dataclass(frozen=True)
class Result:
    """The value from one call. `call` is how to speak of that call in a message."""

    value: Any = field(repr=False)
    call: str
    exercise: str

    def gives(
        self,
        expected: Any,
        *,
        mistakes: Mapping[str, Any] | None = None,
        rtol: float = 1e-4,
        atol: float = 1e-4,
        at: str = "position",
        first: int = 0,
        hint: str = "",
    ) -> None:
        """Require the value `expected`.

        `mistakes` maps advice to the value that a familiar mistake gives, and `hint` is the advice
        for any other. With `at="lag", first=1`, messages call the first item "lag 1".
        """
        comparison = Comparison(rtol, atol, at, first)
        try:
            found = comparison.difference(self.value, expected)
        except plain.Unreadable as problem:
            failure = self._wrong_form(problem, hint)
        else:
            if found is None:
                return
            failure = self._failure(Reason.WRONG_VALUE, hint, **vars(found))
        for advice, value in (mistakes or {}).items():
            if comparison.agree(self.value, value):
                raise error_for(replace(failure, advice=advice, known=True))
        raise error_for(failure)

    def one_of(
        self, *accepted: Any, mistakes: Mapping[str, Any] | None = None, hint: str = ""
    ) -> None:
        """Require any of several defensible values, without saying what they are.

        `mistakes` maps advice to a wrong value, or to a set of wrong values.
        """
        comparison = Comparison()
        if any(comparison.agree(self.value, value) for value in accepted):
            return
        with self.reading():
            comparison.difference(self.value, accepted[0])
        failure = self._failure(Reason.UNSUPPORTED, hint, got=f"{self.value!r:.60}")
        for advice, wrong in (mistakes or {}).items():
            values = wrong if isinstance(wrong, set) else [wrong]
            if any(comparison.agree(self.value, value) for value in values):
                raise error_for(replace(failure, advice=advice, known=True))
        raise error_for(failure)

    def require(self, holds: bool, advice: str) -> None:
        """Fail with this advice unless a property of the result holds."""
        if not holds:
            raise error_for(self._failure(Reason.NOT_RIGHT, advice))

    def mistake(self, made: bool, advice: str) -> None:
        """Fail with this advice if the result shows a familiar mistake."""
        if made:
            raise error_for(self._failure(Reason.NOT_RIGHT, advice, known=True))

    def number(self) -> float:
        """Return the result as one finite number."""
        return float(self.array(()))

    def array(
        self, shape: int | tuple[int, ...] | None = None, *, gaps: bool = False
    ) -> np.ndarray:
        """Return the result as an array of finite real numbers; `gaps` allows NaN."""
        with self.reading():
            found = plain.numbers(self.value, (shape,) if isinstance(shape, int) else shape)
            if np.iscomplexobj(found):
                raise plain.Unreadable("complex numbers", "real ones")
            if np.isinf(found).any() or (np.isnan(found).any() and not gaps):
                raise plain.Unreadable("a missing or infinite value", "finite numbers")
        return found

    def parts(self, count: int) -> list["Result"]:
        """Split a tuple or list into `count` results, to be judged one by one."""
        with self.reading():
            found = plain.items(self.value, count)
        return [
            replace(self, value=v, call=f"Item [{i}] of {self.call}") for i, v in enumerate(found)
        ]

    def __getitem__(self, key: str) -> "Result":
        """Pick an entry of a dict or Series, or a column of a table."""
        with self.reading():
            found = plain.fields(self.value, [key])[key]
        return replace(self, value=found, call=f"The {key!r} of {self.call}")

    @contextlib.contextmanager
    def reading(self) -> Iterator[None]:
        """Turn a result that `plain` cannot read into a failure of the wrong form."""
        try:
            yield
        except plain.Unreadable as problem:
            raise error_for(self._wrong_form(problem)) from None

    def _wrong_form(self, problem: plain.Unreadable, hint: str = "") -> Failure:
        advice = NO_RETURN if self.value is None else hint
        return self._failure(Reason.WRONG_FORM, advice, got=problem.got, expected=problem.wanted)

    def _failure(self, reason: Reason, advice: str, **facts: Any) -> Failure:
        return Failure(reason, self.exercise, self.call, advice=advice, **facts)
