"""Recognise a familiar mistake by its results."""

from tslab.check import plain
from tslab.check.calling import Reply
from tslab.check.case_runner import CaseResult
from tslab.check.comparing import Comparison
from tslab.check.suites import FunctionSuite


def recognise(suite: FunctionSuite, results: list[CaseResult]) -> str:
    """Return the advice for the mistake that agrees with the answer on every input."""
    comparison = Comparison(**suite.comparison)
    for advice, replies in suite.mistakes:
        pairs = zip(results, map(Reply.from_json, replies), strict=True)
        if all(_agree(comparison, result, reply) for result, reply in pairs):
            return advice
    return ""


def _agree(comparison: Comparison, result: CaseResult, mistake: Reply) -> bool:
    if result.reply.error or mistake.error:
        return result.reply.error == mistake.error
    try:
        return comparison.agree(result.got, plain.lenient(mistake.value))
    except (TypeError, ValueError):  # The mistake's own result is ragged, or is not data.
        return plain.describe(result.got) == plain.describe(mistake.value)
