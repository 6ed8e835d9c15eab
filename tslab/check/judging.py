"""Give the verdict on an answer, from its replies. The notebook and the grader both use this."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from tslab.check import steps, values
from tslab.check.advice import conditions, mistakes, relations
from tslab.check.calling import Reply
from tslab.check.case_runner import CaseResult, CaseRunner
from tslab.check.failures import SPECIAL_CASE, Failure, Reason
from tslab.check.results import Result
from tslab.check.showing import show
from tslab.check.suites import (
    CallSuite,
    FunctionSuite,
    JudgementSuite,
    ScoredSuite,
    StepSuite,
    Suite,
)

Search = Callable[[CaseRunner, list[CaseResult]], str]
_WHOLE_ANSWER = (Reason.UNFINISHED, Reason.NEEDS_ANOTHER, Reason.LIBRARY)
_ITEMS_IN_A_NOTEBOOK, _ITEMS_IN_FEEDBACK = 24, 300


@dataclass(frozen=True)
class Verdict:
    """The `share` of the points that an answer earns, and why not all. `tick` is for a pass."""

    share: float
    failures: tuple[Failure, ...] = ()
    tick: str = ""

    def __str__(self) -> str:
        return "\n".join(map(str, self.failures)) or self.tick

    def points(self, most: float) -> float:
        return round(self.share * most, 2)


def verdict(
    suites: Sequence[Suite], run: Callable[[Suite], list[Reply]], search: Search | None = None
) -> Verdict:
    """Judge the notebook's suite, and then the class's if there is one.

    `run` calls the answer on a suite's inputs. `search` looks in the answer's code for a slip.
    """
    last = suites[-1]
    if isinstance(last, StepSuite):
        failure = steps.failure(last, *run(last))
        return Verdict(0, (failure,)) if failure else Verdict(1, tick=last.tick)
    most = _ITEMS_IN_FEEDBACK if last.is_class_draw else _ITEMS_IN_A_NOTEBOOK
    for suite in [last] if isinstance(last, JudgementSuite) else suites:
        assert isinstance(suite, FunctionSuite | JudgementSuite)
        runner = CaseRunner(suite)
        results = runner.results(run(suite))
        failed = [result for result in results if result.failure]
        for result in failed:
            if result.failure and result.failure.reason in _WHOLE_ANSWER:
                return Verdict(0, (result.failure,))
        if failed:
            if isinstance(suite, JudgementSuite):
                return _by_item(suite, results)
            failure = _explained(suite, runner, results, search)
            return Verdict(0, (replace(failure, details=_details(suite, failed[0], most)),))
        if isinstance(suite, ScoredSuite):
            return _scored(suite, results)
    return Verdict(1, tick=last.tick)


def _explained(
    suite: FunctionSuite, runner: CaseRunner, results: list[CaseResult], search: Search | None
) -> Failure:
    """The first failure, with the first kind of advice that applies."""
    first = next(result for result in results if result.failure)
    assert first.failure
    if advice := mistakes.recognise(suite, results):
        return replace(first.failure, advice=advice, known=True)
    if first.failure.known:
        return first.failure
    own = first.failure.advice
    advice = relations.relate(runner, results) or (search(runner, results) if search else "")
    if not advice and suite.is_class_draw and not own:
        advice = f"It passes the notebook's inputs, but not this one. {SPECIAL_CASE}"
    elif not advice:
        advice = conditions.describe(runner, results)
    keeps_own = first.failure.reason is Reason.NOT_RIGHT or not advice
    return replace(
        first.failure, advice="\n".join(filter(None, [own if keeps_own else "", advice]))
    )


def _details(suite: CallSuite, result: CaseResult, most: int) -> tuple[tuple[str, str], ...]:
    pairs = zip(suite.parameters, result.args, strict=False)
    lines = {
        "Case": result.case.condition,
        "Input": ", ".join(f"{name} = {show(value, most)}" for name, value in pairs),
        "Printed": result.reply.printed.strip()[:600],
        "Returned": "" if result.reply.error else show(result.reply.value, most),
        "Read as": show(result.got, most) if result.measured else "",
        "Expected": "" if result.expected is None else show(result.expected, most),
    }
    return tuple((label, text) for label, text in lines.items() if text)


def _by_item(suite: JudgementSuite, results: list[CaseResult]) -> Verdict:
    failures = []
    for result in results:
        if result.failure and suite.is_class_draw and result.expected is not None:
            accepted = " or ".join(show(v, 9) for v in values.decode(result.case.accepted))
            failures.append(replace(result.failure, details=(("Expected", accepted),)))
        elif result.failure:
            failures.append(result.failure)
    if sum(failure.reason is Reason.NOT_FILLED_IN for failure in failures) == len(results):
        if any(result.reply.printed for result in results):
            return Verdict(0, (replace(failures[0], advice=relations.PRINTED),))
        return Verdict(0, (Failure(Reason.NOT_ATTEMPTED, suite.exercise),))
    share = 1 - len(failures) / len(results)
    alike = {replace(failure, subject="", got="") for failure in failures}
    is_one_fault = not share and len(alike) == 1 and failures[0].reason is not Reason.UNSUPPORTED
    return Verdict(share, tuple(failures[:1] if is_one_fault else failures))


def _scored(suite: ScoredSuite, results: list[CaseResult]) -> Verdict:
    returned = [Result(result.reply.value, suite.exercise, suite.exercise) for result in results]
    truths = [values.decode(case.truth, trusted=True) for case in suite.cases]
    share, words = values.decode(suite.score, trusted=True)(returned, truths)
    if share >= 1:
        return Verdict(1, tick=f"✓ {words}")
    failure = Failure(Reason.LOW_SCORE, suite.exercise, advice=words)
    return Verdict(float(share) if share > 0 else 0, (failure,))
