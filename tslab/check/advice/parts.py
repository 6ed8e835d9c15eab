"""Split results that have several parts, so that each part can be looked at alone."""

from collections.abc import Mapping
from typing import Any

from tslab.check import plain
from tslab.check.case_runner import CaseResult, CaseRunner

Pairs = list[tuple[Any, Any]]


def split(runner: CaseRunner, results: list[CaseResult]) -> dict[str, Pairs]:
    """Map the name of each part to its (got, expected) in every result.

    A tuple or a dict has parts. There are none if any result lacks them.
    """
    parts: dict[str, Pairs] = {}
    try:
        for result in results:
            for name, pair in _pieces(runner, result.got, result.expected).items():
                parts.setdefault(name, []).append(pair)
    except plain.Unreadable:
        return {}
    return parts if all(len(pairs) == len(results) for pairs in parts.values()) else {}


def are_right(runner: CaseRunner, pairs: Pairs) -> bool:
    return all(runner.comparison.agree(got, expected) for got, expected in pairs)


def _pieces(runner: CaseRunner, got: Any, expected: Any) -> dict[str, tuple[Any, Any]]:
    if isinstance(expected, Mapping):
        found = plain.fields(got, list(expected))
        return {f"the entry {key!r}": (found[key], expected[key]) for key in expected}
    if isinstance(expected, tuple):
        names = runner.parts or [f"item [{i}]" for i in range(len(expected))]
        pairs = zip(plain.items(got, len(expected)), expected, strict=True)
        return dict(zip(names, pairs, strict=True))
    return {}
