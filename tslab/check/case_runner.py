"""Set one reply beside its case, and say whether it is right."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tslab.check import plain, values
from tslab.check.calling import Reply
from tslab.check.comparing import Comparison
from tslab.check.failures import Failure, Reason
from tslab.check.outcomes import CheckFailed, error_for
from tslab.check.results import Result
from tslab.check.suites import CallSuite, FunctionSuite, JudgementSuite, SealedCase


@dataclass(frozen=True)
class CaseResult:
    """One case, judged.

    `got` is what was compared: the result, or what the suite's judge read from it. It is
    `measured` in that case. `expected` is None where the judge alone decides.
    """

    case: SealedCase
    args: tuple[Any, ...]
    reply: Reply
    got: Any
    expected: Any = None
    measured: bool = False
    failure: Failure | None = None


class CaseRunner:
    """A suite, unpacked and ready to judge replies."""

    def __init__(self, suite: CallSuite) -> None:
        self.suite = suite
        self.comparison = Comparison(**suite.comparison)
        self.judge = values.decode(suite.judge, trusted=True)
        self.parts = suite.parts if isinstance(suite, FunctionSuite) else []
        self._unpacked = functools.cache(self._unpack)

    def result(self, number: int, reply: Reply) -> CaseResult:
        """Judge the reply to `suite.cases[number]`."""
        name, case = self.suite.exercise, self.suite.cases[number]
        args, accepted, truth = self._unpacked(number)
        judged = CaseResult(case, args, reply, reply.value, accepted[0] if accepted else None)
        subject = f"{name}({args[0]!r})" if isinstance(self.suite, JudgementSuite) else name
        if failure := reply.failure(name):
            return replace(judged, failure=replace(failure, subject=subject))
        result = Result(reply.value, subject, name)
        try:
            if isinstance(self.suite, JudgementSuite):
                self._require_a_choice(result, self.suite.choices)
            if self.judge and case.checked:
                secret = {} if truth is None else {"truth": truth}
                with np.errstate(all="ignore"):
                    reading = self.judge(result, *args, **secret)
                if reading is not None:
                    judged = replace(judged, got=reading, measured=True)
            if accepted:
                self._compare(replace(result, value=judged.got), case, accepted)
        except CheckFailed as error:
            return replace(judged, failure=error.failure)
        except Exception as error:  # A result can be too strange for the judge's own arithmetic.
            failure = Failure(Reason.UNCHECKABLE, name, subject, error=type(error).__name__)
            return replace(judged, failure=failure)
        return judged

    def results(self, replies: Iterable[Reply]) -> list[CaseResult]:
        """Judge a reply to each case."""
        return [self.result(number, reply) for number, reply in enumerate(replies)]

    def _unpack(self, number: int) -> tuple[tuple[Any, ...], list[Any], Any]:
        case = self.suite.cases[number]
        args, truth = values.decode([case.inputs, case.truth], trusted=True)
        return args, values.decode(case.accepted), truth

    def _require_a_choice(self, result: Result, choices: list[str | int]) -> None:
        """An item must be filled in, with a word from the list if there is one."""
        value = result.value
        if value is None:
            raise _error(result, Reason.NOT_FILLED_IN)
        if choices and not any(self.comparison.agree(value, choice) for choice in choices):
            got = f"{value!r:.60}" if isinstance(value, str) else plain.describe(value)
            wanted = "one of " + ", ".join(map(repr, choices))
            raise _error(result, Reason.WRONG_FORM, got=got, expected=wanted)

    def _compare(self, result: Result, case: SealedCase, accepted: list[Any]) -> None:
        if not case.checked:  # All that the notebook knows of this item is its form.
            with result.reading():
                self.comparison.difference(result.value, accepted[0])
        elif isinstance(self.suite, JudgementSuite):
            result.one_of(*accepted, mistakes=values.decode(case.mistakes), hint=case.hint)
        elif not any(self.comparison.agree(result.value, other) for other in accepted):
            got, expected = self._by_name(result.value, accepted[0])
            replace(result, value=got).gives(expected, **vars(self.comparison))

    def _by_name(self, got: Any, expected: Any) -> tuple[Any, Any]:
        """Both as dicts, if their parts have names, so that a message can name the wrong one."""
        if not (names := self.parts):
            return got, expected
        try:
            named_got = dict(zip(names, plain.items(got, len(names)), strict=True))
            named_expected = dict(zip(names, plain.items(expected, len(names)), strict=True))
        except plain.Unreadable:
            return got, expected
        if self.comparison.agree(named_got, named_expected):  # Only the form of the whole is wrong.
            return got, expected
        return named_got, named_expected


def _error(result: Result, reason: Reason, **facts: Any) -> CheckFailed:
    return error_for(Failure(reason, result.exercise, result.call, **facts))
