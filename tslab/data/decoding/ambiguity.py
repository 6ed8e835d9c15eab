"""An error about a file that could mean several things, with the arguments that might settle it."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

Arguments = dict[str, Any]


class SuggestedArguments(NamedTuple):
    """A sentence with {} where arguments go, and the `choices` for them, the likeliest first.

    One choice is shown as an example, unless `each` asks for them all.
    """

    sentence: str
    choices: Sequence[Arguments]
    each: bool = False

    def worded(self, choices: Iterable[Arguments]) -> str:
        """Return the sentence with these choices in it, or "" if there are none."""
        calls = " or ".join(map(as_call, islice(choices, None if self.each else 1)))
        return self.sentence.replace("{}", calls, 1) if calls else ""


class AmbiguousFile(ValueError):
    """`read_series` tries the cures, and offers only those that work. Others see each first one."""

    def __init__(self, cause: str, *cures: SuggestedArguments) -> None:
        self.cause, self.cures = cause, [cure for cure in cures if cure.choices]
        super().__init__(" ".join([cause, *(c.worded(c.choices) for c in self.cures)]))


def as_call(arguments: Arguments) -> str:
    return " with ".join(f"{name}={value!r}" for name, value in arguments.items())
