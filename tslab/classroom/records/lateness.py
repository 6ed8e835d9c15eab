"""The rules for late work. `tslab due --late-rule NAME` chooses one for an assignment.

To add a rule, write its function and list it in `RULES`. Do not change or remove one: a class's
scores and their history are worked out again from the name that it has stored.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from tslab.base.errors import CommandError


@dataclass(frozen=True)
class LateRule:
    """`times(due, handed_in)` says how many times the penalty is taken. It may be 0, or a fraction.

    It is called only for work that is late. `due` is the student's own date, with any extension.
    Both are in the class's zone, so their difference is by the clock on the wall.
    `wording` completes "Late work loses 10% of full marks".
    """

    times: Callable[[datetime, datetime], float]
    wording: str


def days_begun(due: datetime, handed_in: datetime) -> int:
    """A day ends at the time of day of the due date, even if the clocks change in it."""
    return max(1, math.ceil((handed_in - due) / timedelta(days=1)))


def once(due: datetime, handed_in: datetime) -> int:
    return 1


RULES = {
    "daily": LateRule(days_begun, "for each day begun"),
    "once": LateRule(once, "however late it is"),
}


def rule_called(name: str) -> LateRule:
    if name not in RULES:
        raise CommandError(f"There is no late rule {name!r}. Choose from: {', '.join(RULES)}.")
    return RULES[name]
