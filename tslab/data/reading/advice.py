"""Turn a failure into advice. Each cure is tried on the file before it is offered."""

from collections.abc import Callable, Iterator

from tslab.data.decoding.ambiguity import AmbiguousFile, Arguments, SuggestedArguments, as_call

_MOST_TRIALS = 24


class Adviser:
    """`read` reads the file with any arguments, and `given` are those with which it failed."""

    def __init__(self, read: Callable[[Arguments], object], given: Arguments) -> None:
        self.read, self.given, self.trials = read, given, 0

    def advice(self, error: ValueError, last_resort: SuggestedArguments) -> str:
        """Return the cause, and a sentence for each cure that leads to a series."""
        cures = error.cures if isinstance(error, AmbiguousFile) else []
        offers = list(self._offers(cures, self.given)) or list(
            self._offers([last_resort], self.given)
        )
        if cures and not offers:
            choice = _added(cures[0].choices[0], self.given)
            failure = self._failure(self.given | choice)
            if failure and _cause(failure) != _cause(error):
                offers = [f"Passing {as_call(choice)} is not enough: {_cause(failure)}"]
        return " ".join([_cause(error), *offers])

    def _offers(self, cures: list[SuggestedArguments], arguments: Arguments) -> Iterator[str]:
        for cure in cures:
            choices = (_added(choice, arguments) for choice in cure.choices)
            fresh = (choice for choice in choices if arguments | choice != arguments)
            if offer := cure.worded(c for c in fresh if self._works(arguments | c)):
                yield offer

    def _works(self, arguments: Arguments) -> bool:
        """Say whether the arguments give a series, at once or after further questions."""
        self.trials += 1
        if self.trials > _MOST_TRIALS:
            return False
        failure = self._failure(arguments)
        if not isinstance(failure, AmbiguousFile):
            return failure is None
        # A later answer may add to the earlier ones, but one that replaces them proves nothing.
        settled = {name for name, value in arguments.items() if value != self.given[name]}
        adding = [
            SuggestedArguments(
                cure.sentence, [c for c in cure.choices if not settled & _replaced_by(c)]
            )
            for cure in failure.cures
        ]
        return any(self._offers(adding, arguments))

    def _failure(self, arguments: Arguments) -> ValueError | None:
        try:
            self.read(arguments)
        except ValueError as error:
            return error
        return None


def _added(choice: Arguments, arguments: Arguments) -> Arguments:
    """Keep the marks for a missing value that have been named already."""
    earlier = arguments["missing"]
    if earlier is None or "missing" not in choice:
        return choice
    return choice | {"missing": list(dict.fromkeys(earlier + choice["missing"]))}


def _replaced_by(choice: Arguments) -> set[str]:
    return {name for name, value in choice.items() if not isinstance(value, list | dict)}


def _cause(error: ValueError) -> str:
    return error.cause if isinstance(error, AmbiguousFile) else str(error)
