"""A failed check as a record, and the words that a student sees."""

import textwrap
from dataclasses import dataclass
from enum import StrEnum


class Reason(StrEnum):
    """Why an answer failed."""

    UNDEFINED = "undefined"
    NOT_A_FUNCTION = "not_a_function"
    NOT_ATTEMPTED = "not_attempted"
    UNFINISHED = "unfinished"
    NEEDS_ANOTHER = "needs_another"
    NOT_FILLED_IN = "not_filled_in"
    CRASHED = "crashed"
    LIBRARY = "library"
    WRONG_FORM = "wrong_form"
    UNCHECKABLE = "uncheckable"
    WRONG_VALUE = "wrong_value"
    UNSUPPORTED = "unsupported"
    NOT_RIGHT = "not_right"
    LOW_SCORE = "low_score"


@dataclass(frozen=True)
class Failure:
    """All that is known of one failure.

    `subject` is how to speak of the call, and `got`, `expected` and `place` describe the first
    difference. `error`, `function` and `line` say what was raised, and where. `known` means that
    `advice` names a familiar mistake, in the same words for all who make it. `details` are
    labelled lines, such as the whole input.
    """

    reason: Reason
    exercise: str
    subject: str = ""
    got: str = ""
    expected: str = ""
    place: str = ""
    error: str = ""
    function: str = ""
    line: str = ""
    advice: str = ""
    known: bool = False
    details: tuple[tuple[str, str], ...] = ()

    @property
    def headline(self) -> str:
        """What happened, in one sentence."""
        facts = vars(self) | {"subject": self.subject or self.exercise}
        if self.reason is Reason.CRASHED and not self.got:
            return "{subject} raised {error}.".format_map(facts)
        return _HEADLINES[self.reason].format_map(facts)

    @property
    def explanation(self) -> str:
        """What to do about it."""
        where = f"In {self.function}, at: {self.line}" if self.line else f"In {self.function}."
        usual = _USUAL_ADVICE.get(self.reason, "").format_map(vars(self))
        is_located = self.reason is Reason.CRASHED and self.function
        return "\n".join(filter(None, [where if is_located else "", self.advice or usual]))

    def __str__(self) -> str:
        return layout(self.headline, self.explanation, self.details)


def layout(headline: str, advice: str, details: tuple[tuple[str, str], ...] = ()) -> str:
    """Return the lines that a student sees."""
    lines = [advice] if advice else []
    lines += [f"{label + ':':10}" + text.replace("\n", "\n" + " " * 10) for label, text in details]
    return "\n".join([f"✗ {headline}", *(textwrap.indent(line, "  ") for line in lines)])


SPECIAL_CASE = "Look for a special case that your code misses, or a number that it takes as fixed."
NO_RETURN = "Does every path through it end in `return`?"
_HEADLINES = {
    Reason.UNDEFINED: "{exercise} is not defined.",
    Reason.NOT_A_FUNCTION: "{exercise} is not a function.",
    Reason.NOT_ATTEMPTED: "{exercise}: not attempted yet.",
    Reason.UNFINISHED: "{exercise}: not attempted yet.",
    Reason.NEEDS_ANOTHER: "{exercise} calls {function}, which is not attempted yet.",
    Reason.NOT_FILLED_IN: "{subject} is not filled in yet.",
    Reason.CRASHED: "{subject} raised {error}: {got}",
    Reason.LIBRARY: "{exercise} calls {function}.",
    Reason.WRONG_FORM: "{subject} gave {got}; expected {expected}.",
    Reason.UNCHECKABLE: "{subject} gave a result that could not be checked.",
    Reason.WRONG_VALUE: "{subject} gave {got}{place}; expected {expected}.",
    Reason.UNSUPPORTED: "{subject} gave {got}, an answer that the evidence does not support.",
    Reason.NOT_RIGHT: "{subject} is not right yet.",
    Reason.LOW_SCORE: "{exercise} does not earn all of these points.",
}
_USUAL_ADVICE = {
    Reason.UNDEFINED: "Run the cell that holds your answer, and keep the name that it was given.",
    Reason.NOT_A_FUNCTION: (
        "Has a later line used that name for something else? Run its cell again."
    ),
    Reason.UNFINISHED: "If you have written it, delete the line `raise NotImplementedError()`.",
    Reason.LIBRARY: "This exercise asks you to write the routine, so the library's does not count.",
    Reason.UNCHECKABLE: "Checking it raised {error}.",
}
