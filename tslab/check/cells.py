"""The check under each exercise, and the tally at the end of a problem set."""

import functools
import sys
import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from tslab.check import calling, judging, pace
from tslab.check.advice import searching
from tslab.check.failures import Failure
from tslab.check.outcomes import CheckFailed, NotAttempted, error_for
from tslab.check.suites import FunctionSuite, Suite
from tslab.workspace import progress


@dataclass
class Checked:
    """The latest check of one cell in this session: of which function, and how it ended."""

    suite: Suite
    function: Any
    state: progress.State


checked: dict[str, Checked] = {}
_latest_run: tuple[Any, list[Any], list[calling.Reply]] = (None, [], [])


def answer(name: str, *seals: str) -> float | None:
    """Check the notebook's function called `name`, or that step of a lab, and print a tick or
    raise `CheckFailed`.

    `tslab release` writes the `seals`, which hold the inputs and the expected results. Under
    `nbgrader autograde`, an answer that earns only some of the points returns them.
    """
    notebook = sys._getframe(1).f_globals
    suites = [Suite.unsealed(seal) for seal in seals] or _of_the_master_here(name)
    pace.watch_cells(suites[0].seconds)
    try:
        verdict = examine(suites, notebook)
        if verdict.failures and not (
            suites[-1].is_class_draw and verdict.points(suites[-1].points)
        ):
            raise _error(verdict)
    except CheckFailed as error:
        untried = isinstance(error, NotAttempted)
        _remember(suites[0], notebook, progress.State.UNTRIED if untried else progress.State.FAILED)
        raise error from None
    _remember(suites[0], notebook, progress.State.PASSED)
    print(verdict)
    return verdict.points(suites[-1].points) if verdict.failures else None


def examine(suites: list[Suite], notebook: dict[str, Any]) -> judging.Verdict:
    """Call the notebook's answer here, and judge it. Only a student's own check searches."""
    first, is_graded = suites[0], suites[-1].is_class_draw
    function = calling.answer_in(notebook, first.exercise, first.request.variables)
    if reason := calling.absence(function):
        return judging.Verdict(0, (Failure(reason, first.exercise),))
    seconds: list[float] = []
    search = functools.partial(searching.search, notebook=notebook)
    run = functools.partial(_run, function=function, notebook=notebook, seconds=seconds)
    with calling.captured():
        verdict = judging.verdict(suites, run, None if is_graded else search)
    further = first.class_cases if isinstance(first, FunctionSuite) else 0
    if is_graded or not (warning := pace.of_calls(seconds, further, first.seconds)):
        return verdict
    return replace(verdict, tick=f"{verdict.tick}\n{warning}")


def tally(*cells: str) -> None:
    """Print how the latest check of each exercise ended. `tslab release` names the `cells`."""
    notebook = sys._getframe(1).f_globals
    lines = [_line(cell, notebook) for cell in cells or checked]
    print(f"{sum(line[0] == '✓' for line in lines)} of {len(lines)} checks pass.")
    print(*(f"  {line}" for line in lines), sep="\n")
    progress.record(Path.cwd(), {})


def _line(cell: str, notebook: dict[str, Any]) -> str:
    name, last = progress.title(cell), checked.get(cell)
    if not last or notebook.get(last.suite.exercise) is not last.function:
        return f"· {name}: run its check"
    if last.state is progress.State.UNTRIED:
        return f"· {name}: not attempted yet"
    if last.state is progress.State.FAILED:
        return f"✗ {name}"
    return f"✓ {name}" + ("" if last.suite.is_whole else ": grading checks more than the notebook")


def _run(
    suite: Suite, function: Any, notebook: dict[str, Any], seconds: list[float]
) -> list[calling.Reply]:
    """Add the time of each call to `seconds`. Cells that score the same run, in turn, share it."""
    global _latest_run
    request, replies = suite.request, []
    if suite.is_class_draw and _latest_run[0] is function and _latest_run[1] == request.inputs:
        return _latest_run[2]
    started = time.monotonic()
    for encoded in calling.call_on(request.inputs, function, notebook, request.without):
        replies.append(calling.Reply.from_json(encoded))
        seconds.append(time.monotonic() - started)
        started += seconds[-1]
    if suite.is_class_draw:
        _latest_run = function, request.inputs, replies
    return replies


def _error(verdict: judging.Verdict) -> CheckFailed:
    error = error_for(verdict.failures[0])
    error.others = verdict.failures[1:]
    return error


def _remember(suite: Suite, notebook: dict[str, Any], state: progress.State) -> None:
    checked[suite.cell] = Checked(suite, notebook.get(suite.exercise), state)
    progress.record(Path.cwd(), {suite.cell: state}, suite.assignment)


def _of_the_master_here(name: str) -> list[Suite]:
    """In a master, a check is built as it runs, from the saved notebook and `exercises.py`."""
    from tslab.check.authoring.building import ProblemSet

    return [ProblemSet.read(Path.cwd()).suite(name)]
