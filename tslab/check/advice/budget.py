"""Bound the work and the memory of code that nobody wrote.

An edit can turn `np.ones(n)` into `np.ones(10**n)`. Once a library's compiled code has begun,
nothing can stop it, and a browser has no second thread or process to end. So each operation is
looked at before it starts, and is refused unless it is small, or like one in the student's own run.
Work is counted in steps, so that the advice does not depend on the speed of the machine.
"""

import math
import operator
import re
import sys
import time
import traceback
from collections.abc import Callable, Iterator, Sequence, Sized
from numbers import Integral, Rational
from types import FrameType
from typing import Any

import numpy as np
import pandas as pd

_MOST_ITEMS = 1_000_000
_MOST_BITS = 4096
_LONGEST_SIDE = 500  # A routine may take time as the cube of this.
_ITEMS_IN_A_STEP = 50
_LEAST_STEPS_IN_A_RUN = 200_000
_LAST_RESORT_SECONDS = 20  # for an answer whose every step is slow
_ARRAYS = (np.ndarray, pd.Series, pd.DataFrame, pd.Index)
_FLOATS = {float, complex, np.float64, np.complex128}
_NUMBERS = {*_FLOATS, int, bool, np.int64, np.bool_}
_GROWING = (operator.pow, operator.ipow, operator.lshift, operator.ilshift)
# These do no more than read their arguments, however large the numbers in them are.
_READERS = re.compile(
    "abs|all|any|append|argmax|argmin|array|asarray|astype|concatenate|copy|cumsum|enumerate|"
    "float|int|len|list|max|mean|median|min|print|range|std|sum|to_numpy|tuple|var|zip"
)
_FACTORISERS = {"svd", "lstsq"}  # Given an infinity, these may never return.


class TooMuch(BaseException):
    """The code has asked for more work or memory than it may have."""


class Budget:
    """The steps that a search has left. A step is a turn of a loop, or a call at any depth.

    While it `is_learning`, the code is the student's own, and sets the scale for its edits.
    """

    def __init__(self, steps: float = math.inf) -> None:
        self.is_learning = False
        self._steps, self._most = 0, steps
        self._deadline = time.monotonic() + (_LAST_RESORT_SECONDS if steps < math.inf else steps)
        self._end_of_run, self._longest_run = steps, 0
        self._own: dict[object, tuple[int, int]] = {}

    @property
    def is_spent(self) -> bool:
        return self._steps > self._most or time.monotonic() > self._deadline

    def charge(self, steps: int) -> None:
        self._steps += steps

    def run(self, function: Callable[..., Any], *args: Any) -> Any:
        """Call the function, and count every call of Python code below it, in libraries too."""
        start, tracer = self._steps, sys.gettrace()
        allowed = max(_LEAST_STEPS_IN_A_RUN, 10 * self._longest_run)
        self._end_of_run = self._most if self.is_learning else min(start + allowed, self._most)
        sys.settrace(self._count)
        try:
            return function(*args)
        finally:
            sys.settrace(tracer)
            if self.is_learning:
                self._longest_run = max(self._longest_run, self._steps - start)

    def _count(self, frame: FrameType, event: str, _: Any) -> None:
        self._steps += 1
        if self._steps > self._end_of_run and not _is_importing(frame):
            raise TooMuch
        if frame.f_code.co_name in _FACTORISERS and not _is_finite(frame.f_locals.get("a")):
            self._refuse()

    # `guarding` puts calls of the next six into the code.

    slice = slice

    def step(self) -> bool:
        """Stop code that has had its steps, even if it has caught `TooMuch` before."""
        self._steps += 1
        if self._steps > self._end_of_run or time.monotonic() > self._deadline:
            self._refuse()
        return True

    def read(self, value: Any) -> Any:
        """Pass on a value that is about to be read through, unless it is huge or has no end."""
        if type(value) not in _NUMBERS:
            self._allow_items(_size(value))
        return value

    def index(self, value: Any) -> Any:
        """Pass on a subscript, which can make an array: `np.r_[:n]`, `x[rows, columns]`."""
        if type(value) is not int:
            parts = value if type(value) is tuple else [value]
            self._allow("[]", [_span(p) if type(p) is slice else _size(p) for p in parts], 0)
        return value

    def call(self, function: Any, /, *args: Any, **options: Any) -> Any:
        """Call a function, taking any number that it is given for a length."""
        self.step()
        name, owner = getattr(function, "__name__", ""), getattr(function, "__self__", None)
        operands = [*args, *options.values(), *([owner] if isinstance(owner, _ARRAYS) else [])]
        if _READERS.fullmatch(name) or (isinstance(function, np.ufunc) and len(operands) == 1):
            self._allow_items(sum(map(_size, operands)))
        elif name == "arange":
            limits = [*args, *(options[key] for key in ("start", "stop", "step") if key in options)]
            self._allow(name, [_span(slice(*limits[:3]))], 0)
        else:
            reaches = list(map(_reach, operands))
            self._allow(name, reaches, max(reaches, default=0))
        result = function(*args, **options)
        if isinstance(result, (*_ARRAYS, list, range)):
            self._allow_items(len(result) if isinstance(result, list | range) else result.size)
        return counted(result)

    def operate(self, name: str, left: Any, right: Any) -> Any:
        """Apply a function of the module `operator`."""
        function, kinds = getattr(operator, name), (type(left), type(right))
        if kinds == (int, int):
            growth = right if function in _GROWING and right > 0 else 1
            if max(left.bit_length() * growth, right.bit_length()) > _MOST_BITS:
                self._refuse()
        elif kinds[0] in _NUMBERS and kinds[1] in _NUMBERS:
            pass
        elif (size := _broadcast(name, left, right)) is not None:
            self._allow_items(size)
        else:  # A list may be repeated, and tables may be joined.
            self._allow(kinds, [_reach(left), _reach(right)], 0)
        return function(left, right)

    def _allow_items(self, count: int) -> None:
        if count > _MOST_ITEMS:
            self._allow("items", [count], 0)
        self._steps += count // _ITEMS_IN_A_STEP

    def _allow(self, what: object, lengths: list[int], side: int) -> None:
        """The result may have the product of the `lengths` as its size, or be `side` by `side`."""
        product = math.prod(max(length, 1) for length in lengths)
        own_product, own_side = self._own.get(what, (0, 0))
        if self.is_learning:
            self._own[what] = max(product, own_product), max(side, own_side)
        elif product > max(2 * own_product, _MOST_ITEMS) or side > max(2 * own_side, _LONGEST_SIDE):
            self._refuse()
        elif side > 2 * own_side:
            self._steps += side**3 // 2000
        self._steps += min(product, _MOST_ITEMS) // _ITEMS_IN_A_STEP**2

    def _refuse(self) -> None:
        self._end_of_run = -1
        sys.settrace(None)  # Let libraries tidy up.
        raise TooMuch


def counted(value: Any) -> Any:
    """Make each item of an iterator cost a step, since `itertools.count()` has no last one."""
    return (item for item in value) if isinstance(value, Iterator) else value


def _size(value: Any) -> int:
    """The number of items in a value, at any depth."""
    if type(value) in _NUMBERS or isinstance(value, np.generic):
        return 1
    if isinstance(value, _ARRAYS):
        return value.size
    if isinstance(value, list | tuple) and not set(map(type, value)) <= _NUMBERS:
        return sum(map(_size, value))  # Each costs a step, so a list may even hold itself.
    if isinstance(value, Sized):
        return len(value)
    if hasattr(type(value), "__getitem__"):  # Such as `np.r_`, which has an item at every index.
        raise TooMuch
    return 1


def _reach(value: Any) -> int:
    """The largest length that a value could stand for: as data, as a count, or as a shape."""
    if type(value) in _FLOATS:
        return 1
    if isinstance(value, Rational):
        return max(abs(int(value.numerator)), int(value.denominator))
    size = _size(value)
    if isinstance(value, _ARRAYS):
        array = np.asarray(value)
        value = array.ravel().tolist() if array.dtype.kind in "iuO" else []
    if not isinstance(value, list | tuple | range) or not value or size > _MOST_ITEMS:
        return size
    kinds = set(map(type, value))
    if all(issubclass(kind, Integral) for kind in kinds):
        counts = list(map(abs, map(int, value)))
        return max(size, math.prod(filter(None, counts)) if size <= 64 else max(counts))
    return size if kinds <= _FLOATS else max(size, *map(_reach, value))


def _is_finite(value: Any) -> bool:
    is_data = isinstance(value, (*_ARRAYS, list))
    return not is_data or bool(np.isfinite(np.asarray(value, complex)).all())


def _span(part: slice) -> int:
    """How many numbers lie in a range whose limits may be fractions."""
    if isinstance(part.step, complex):  # To `np.r_`, that is the count itself.
        return int(abs(part.step))
    start, stop = (0, part.start) if part.stop is None else (part.start or 0, part.stop)
    try:
        return int((stop - start) / (part.step or 1))
    except (TypeError, ValueError):  # The limits are labels, or there are none.
        return 1


def _broadcast(name: str, left: Any, right: Any) -> int | None:
    """The size of arithmetic on arrays of numbers. None if these are anything else."""
    shapes: list[Sequence[int]] = []
    for value in (left, right):
        if type(value) in _NUMBERS or isinstance(value, np.generic):
            shapes.append(())
        elif isinstance(value, np.ndarray | pd.Series) and value.dtype.kind != "O":
            shapes.append(value.shape)
        else:
            return None
    if isinstance(left, pd.Series) and isinstance(right, pd.Series):
        return left.size + right.size if left.index.is_unique else None
    if "matmul" in name:
        return math.prod(shapes[0]) * math.prod(shapes[1]) // max([*shapes[0][-1:], 1])
    if shapes[0] == shapes[1] or not all(shapes):
        return max(math.prod(shapes[0]), math.prod(shapes[1]))
    return math.prod(np.broadcast_shapes(*shapes))


def _is_importing(frame: FrameType) -> bool:
    """An import that is cut short can leave a library broken for the rest of the session."""
    return any(each.f_code.co_name == "_find_and_load" for each, _ in traceback.walk_stack(frame))
