"""Find a simple relation between an answer's results and the right ones, on every input."""

import itertools
from collections.abc import Callable, Iterator
from numbers import Real

import numpy as np
import pandas as pd

from tslab.check import plain
from tslab.check.advice import parts
from tslab.check.case_runner import CaseResult, CaseRunner

PRINTED = "It prints its result, but does not return it. End with `return`, not `print`."
Array = np.ndarray
# Each takes (got, expected), and returns two arrays that agree if the relation holds.
Relation = Callable[[Array, Array], tuple[Array, Array]]

_OF_SHAPE: dict[str, Relation] = {
    "has one value too many, at the start": lambda g, e: (g[1:], e),
    "has one value too many, at the end": lambda g, e: (g[:-1], e),
    "lacks its first value": lambda g, e: (g, e[1:]),
    "lacks its last value": lambda g, e: (g, e[:-1]),
    "has its rows and columns swapped": lambda g, e: (g.T, e),
    "has missing values (NaN) that should be left out": lambda g, e: (g[~np.isnan(g)], e),
    "leaves out the missing values (NaN), which should stay": lambda g, e: (g, e[~np.isnan(e)]),
    "has extra values at the start": lambda g, e: (g[-len(e) :], e),
    "has extra values at the end": lambda g, e: (g[: len(e)], e),
    "stops too early": lambda g, e: (g, e[: len(g)]),
    "starts too late": lambda g, e: (g, e[-len(g) :]),
    "is a whole sequence, of which only the last value is wanted": lambda g, e: (g[-1], e),
    "is a whole sequence, of which only the first value is wanted": lambda g, e: (g[0], e),
    "is a whole sequence, whose sum is wanted": lambda g, e: (g.sum(), e),
    "is a whole sequence, whose mean is wanted": lambda g, e: (g.mean(), e),
    "is only the last of the values that are wanted": lambda g, e: (g, e[-1]),
    "is only the first of the values that are wanted": lambda g, e: (g, e[0]),
}
_OF_VALUE: dict[str, Relation] = {
    "has the wrong sign": lambda g, e: (g, -e),
    "is in reverse order": lambda g, e: (g[::-1], e),
    "has lost its sign: it is the absolute value of the right one": lambda g, e: (g, abs(e)),
    "keeps a sign, where the absolute value is wanted": lambda g, e: (abs(g), e),
    "is the square of the right one. A square root is missing": lambda g, e: (g, e**2),
    "is the square root of the right one": lambda g, e: (g, np.sqrt(e)),
    "is one divided by the right one: a ratio is upside down": lambda g, e: (1 / g, e),
    "is one minus the right one": lambda g, e: (g, 1 - e),
    "is the logarithm of the right one. Undo the log": lambda g, e: (np.exp(g), e),
    "is the exponential of the right one": lambda g, e: (np.log(g), e),
    "is shifted: each value comes one place too late": lambda g, e: (g[1:], e[:-1]),
    "is shifted: each value comes one place too early": lambda g, e: (g[:-1], e[1:]),
    "is the running total of the right one": lambda g, e: (g, e.cumsum()),
    "lacks a running total: its cumulative sum is the right one": lambda g, e: (g.cumsum(), e),
    "is cut to whole numbers. Is it held in an array of integers": lambda g, e: (g, np.trunc(e)),
    "is rounded. Return all of its digits": lambda g, e: (g, e.round(_decimals(g))),
}


def relate(runner: CaseRunner, results: list[CaseResult]) -> str:
    """Describe the relation, or return nothing if none holds."""
    if any(result.reply.error for result in results):
        return ""
    if all(result.reply.value is None and result.reply.printed for result in results):
        return PRINTED
    if any(result.expected is None for result in results):
        return ""
    pieces = parts.split(runner, results)
    wrong = [name for name in pieces if not parts.are_right(runner, pieces[name])]
    for a, b in itertools.combinations(wrong, 2):
        crossed = [(g, e) for (g, _), (_, e) in zip(pieces[a], pieces[b], strict=True)]
        if parts.are_right(runner, crossed):
            return f"The parts are in the wrong order: {b} is where {a} should be."
    whole = {"your result": [(result.got, result.expected) for result in results]}
    for name, pairs in (whole | {name: pieces[name] for name in wrong}).items():
        if words := _relation(runner, results, pairs):
            return f"On every input, {name} {words}{'?' if '. Is ' in words else '.'}"
    return ""


def _relation(runner: CaseRunner, results: list[CaseResult], pairs: parts.Pairs) -> str:
    try:
        arrays = [(plain.numbers(got), plain.numbers(expected)) for got, expected in pairs]
    except plain.Unreadable:
        return ""
    arrays = [(g.reshape(e.shape) if g.squeeze().shape == e.shape else g, e) for g, e in arrays]

    def holds(relations: Iterator[Relation]) -> bool:
        return _agree(runner, (f(*pair) for f, pair in zip(relations, arrays, strict=False)))

    if holds(itertools.repeat(lambda g, e: (g, e))):
        return ""  # The numbers are right, and something else is not.
    with np.errstate(all="ignore"):
        for words, relation in (_OF_SHAPE | _OF_VALUE).items():
            if holds(itertools.repeat(relation)):
                return words
        if any(g.shape != e.shape for g, e in arrays):
            return ""
        for words, factors, offsets in _linear(runner, results, arrays):
            lines = zip(arrays, factors, offsets, strict=False)
            if _agree(runner, (((g - b) / a, e) for (g, e), a, b in lines)):
                return words
    return _missing_values(arrays)


def _agree(runner: CaseRunner, pairs: Iterator[tuple[Array, Array]]) -> bool:
    """Agreement counts only on enough different numbers to rule out chance."""
    rtol, atol, seen = runner.comparison.rtol, runner.comparison.atol, set()
    try:
        for a, b in pairs:
            if np.shape(a) != np.shape(b) or not np.allclose(a, b, rtol, atol, equal_nan=True):
                return False
            seen |= {x for x in np.ravel(b)[:50] if np.isfinite(x) and abs(x) > 2 * atol}
    except (IndexError, TypeError, ValueError):
        return False
    return len(seen) >= 3


def _linear(
    runner: CaseRunner, results: list[CaseResult], arrays: list[tuple[Array, Array]]
) -> Iterator[tuple[str, Array, Array]]:
    """Yield words, and a factor and an offset for each result, that may relate the results."""
    ones = np.ones(len(results))
    got, expected = (np.concatenate([np.ravel(p[i]) for p in arrays]).real for i in (0, 1))
    usable = np.isfinite(got) & np.isfinite(expected)
    if not usable.any():
        return
    largest = np.argmax(np.where(usable, abs(expected), -1))
    factor, offset = got[largest] / expected[largest], np.median((got - expected)[usable])
    if abs(factor) >= 1:
        yield f"is {factor:.4g} times the right one", factor * ones, 0 * ones
    elif factor:
        yield f"is the right one divided by {1 / factor:.4g}", factor * ones, 0 * ones
    yield f"is too {'high' if offset > 0 else 'low'} by {abs(offset):.4g}", ones, offset * ones
    for name, size in _sizes(runner, results):
        for words, by in {"": size, " squared": size**2, "'s square root": size**0.5}.items():
            yield f"is the right one multiplied by {name}{words}", by, 0 * ones
            yield f"is the right one divided by {name}{words}", 1 / by, 0 * ones
        for words, by in {
            "": size / (size - 1),
            "the square root of ": (1 - 1 / size) ** -0.5,
        }.items():
            ratio = f"{words}n / (n - 1), where n is {name}. Check what you divide by"
            yield f"is too large by a factor of {ratio}", by, 0 * ones
            yield f"is too small by a factor of {ratio}", 1 / by, 0 * ones
        yield f"is too high by exactly {name}", ones, size
        yield f"is too low by exactly {name}", ones, -size


def _sizes(runner: CaseRunner, results: list[CaseResult]) -> Iterator[tuple[str, Array]]:
    """The arguments that are numbers, and the lengths of those that are sequences."""
    columns = zip(*(result.args for result in results), strict=False)
    for name, column in zip(runner.suite.parameters, columns, strict=False):
        if all(isinstance(value, Real) for value in column):
            yield f"`{name}`", np.array(column, float)
        elif all(isinstance(value, list | np.ndarray | pd.Series) for value in column):
            yield f"`len({name})`", np.array(list(map(len, column)), float)


def _decimals(got: Array) -> int:
    return next((d for d in range(4) if np.array_equal(got, got.round(d), equal_nan=True)), 15)


def _missing_values(arrays: list[tuple[Array, Array]]) -> str:
    if all((np.isnan(got) & ~np.isnan(expected)).any() for got, expected in arrays):
        return (
            "has NaN where a number is wanted. Look for a missing value that a shift or a "
            "difference leaves behind, 0 / 0, or the root or log of a negative number"
        )
    return ""
