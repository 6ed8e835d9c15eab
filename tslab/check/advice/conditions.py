"""Say what is right, so that the student knows where to look for what is not."""

from collections.abc import Iterable

import numpy as np

from tslab.check import plain
from tslab.check.advice import parts
from tslab.check.case_runner import CaseResult, CaseRunner


def describe(runner: CaseRunner, results: list[CaseResult]) -> str:
    """Name the conditions, parts or places that are right, and those that are wrong."""
    failed = [result for result in results if result.failure]
    wrong = [result.case.condition for result in failed]
    right = [result.case.condition for result in results if result.case.condition not in wrong]
    sentences = []
    if right:
        sentences.append(f"It is right for {_listed(right)}. It is wrong for {_listed(wrong)}.")
    if not any(result.reply.error or result.expected is None for result in results):
        sentences.append(_right_parts(runner, results) or _right_places(runner, failed))
    return "\n".join(filter(None, [*sentences, failed[0].case.hint]))


def _right_parts(runner: CaseRunner, results: list[CaseResult]) -> str:
    pieces = parts.split(runner, results)
    right = [name for name in pieces if parts.are_right(runner, pieces[name])]
    wrong = [name for name in pieces if name not in right]
    return f"You have {_listed(right)} right, but not {_listed(wrong)}." if right and wrong else ""


def _right_places(runner: CaseRunner, failed: list[CaseResult]) -> str:
    rtol, atol = runner.comparison.rtol, runner.comparison.atol
    try:
        pairs = [(result.got, plain.numbers(result.expected)) for result in failed]
        right = [np.isclose(plain.numbers(g, e.shape), e, rtol, atol, True) for g, e in pairs]
    except plain.Unreadable:
        return ""
    if any(each.ndim != 1 for each in right) or max(map(len, right)) < 3:
        return ""
    if all(each[1:].all() for each in right):
        return "Only the first value is wrong. Look at how it starts."
    if all(each[:-1].all() for each in right):
        return "Only the last value is wrong. Look at how it ends."
    if all(each[:1].all() for each in right):
        return "The first value is right, and later ones are not."
    return ""


def _listed(names: Iterable[str]) -> str:
    *others, last = dict.fromkeys(names)
    if len(others) > 3:
        others, last = others[:3], "others"
    return f"{'; '.join(others)}{';' if len(others) > 1 else ''} and {last}" if others else last
