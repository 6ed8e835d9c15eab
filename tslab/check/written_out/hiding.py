"""The words for a failure on hidden input."""

from dataclasses import replace

from tslab.check.failures import SPECIAL_CASE, Failure, Reason

_HEADLINES = {
    Reason.NEEDS_ANOTHER: "{subject} reached code that is not written yet.",
    Reason.CRASHED: "{subject} raised {error}.",
    Reason.LIBRARY: "{subject} calls the library's routine.",
    Reason.WRONG_FORM: "{subject} gave a result of the wrong type or size.",
    Reason.WRONG_VALUE: "{subject} gave a wrong result.",
    Reason.UNSUPPORTED: "{subject} gave an answer that the evidence does not support.",
}


def hidden_call(exercise: str) -> str:
    return f"{exercise}, on hidden input,"


class HiddenFailure(Failure):
    """A failure that shows no input and no value."""

    @property
    def headline(self) -> str:
        if not self.subject:
            return replace(self, subject=hidden_call(self.exercise)).headline
        template = _HEADLINES.get(self.reason)
        return template.format_map(vars(self)) if template else super().headline

    @property
    def explanation(self) -> str:
        usual = SPECIAL_CASE if self.reason is Reason.WRONG_VALUE else ""
        return super().explanation or usual
