"""Judge a step of a lab: some of the notebook's variables, against the student's own data."""

import warnings
from typing import Any

import numpy as np

from tslab.check import draws, values
from tslab.check.calling import Reply
from tslab.check.failures import Failure, Reason
from tslab.check.outcomes import CheckFailed
from tslab.check.results import Result
from tslab.check.suites import StepSuite


def student_of(reply: Reply) -> str:
    """The id whose data the variables in this reply were computed from."""
    return draws.plain_id(_variables(reply).get(draws.ID))


def failure(suite: StepSuite, reply: Reply) -> Failure | None:
    """Return the first thing that is wrong with the variables."""
    step, found = suite.exercise, _variables(reply)
    if crash := reply.failure(step):
        return crash
    if not found.keys() & suite.asked:
        return Failure(Reason.NOT_ATTEMPTED, step)
    if not (who := student_of(reply)):
        advice = "Type it at the top of the notebook, and run all the cells again."
        return Failure(Reason.NOT_FILLED_IN, step, draws.ID, advice=advice)
    for name in suite.variables:
        if name not in found:
            advice = "" if name in suite.asked else "This step needs it, from an earlier step."
            return Failure(Reason.NOT_FILLED_IN, step, name, advice=advice)
    results = [Result(found[name], name, step) for name in suite.variables]
    try:
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            values.decode(suite.judge, trusted=True)(draws.draw(suite, who)[0], *results)
    except CheckFailed as error:
        return error.failure
    except Exception as error:  # The student's model may be one that cannot be fitted.
        return Failure(Reason.UNCHECKABLE, step, step, error=f"{type(error).__name__}: {error}")
    return None


def _variables(reply: Reply) -> dict[Any, Any]:
    return reply.value if isinstance(reply.value, dict) else {}
