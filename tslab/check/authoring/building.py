"""Compute the suites of a problem set, from its master and its `exercises.py`."""

import contextlib
import hashlib
import inspect
import itertools
import linecache
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from tslab.base.cells import NotANotebook, as_dict, read_notebook
from tslab.check import calling, plain, seals, values
from tslab.check.advice import mistakes
from tslab.check.authoring.exercises import Exercise, Judgement, Step
from tslab.check.case_runner import CaseResult, CaseRunner
from tslab.check.suites import (
    USUAL_SECONDS,
    CallSuite,
    FunctionSuite,
    JudgementSuite,
    LabData,
    ScoredSuite,
    SealedCase,
    StepSuite,
    Suite,
)

FILE = "exercises.py"
_DRAWS = 20
_MAGIC = re.compile(r"^([ \t]*)[%!].*$", re.MULTILINE)
_cell_numbers = itertools.count()


class FaultyExercise(ValueError):
    """An exercise contradicts itself or its master. The message says which, and how."""


class ProblemSet:
    """A master's folder. Its code runs only once a suite has to be computed."""

    def __init__(self, folder: Path, master: bytes) -> None:
        self.folder = folder.resolve()
        if not (folder / FILE).is_file() or b"BEGIN SOLUTION" not in master:
            raise FaultyExercise(
                f"This check has no inputs. They come from a master and its {FILE}, in one "
                "folder, and are put into the students' copy by `tslab release`."
            )
        try:
            notebook = read_notebook(master)
        except NotANotebook as problem:
            raise FaultyExercise(f"The master in {folder} cannot be read. {problem}") from None
        self.cells = notebook.cells
        limit = as_dict(as_dict(notebook.metadata.get("tslab")).get("limits")).get("cell_seconds")
        self.seconds = max(USUAL_SECONDS, limit if isinstance(limit, int | float) else 0)

    @classmethod
    def read(cls, folder: Path) -> Self:
        """Read the notebook that is named like the folder, or else the first that is there."""
        paths = [folder / f"{folder.name}.ipynb", *sorted(folder.glob("[!.]*.ipynb"))]
        return cls(folder, next((path.read_bytes() for path in paths if path.is_file()), b""))

    @cached_property
    def exercises(self) -> dict[str, Exercise]:
        """The exercises, by the id of their check cells."""
        names: dict[str, Any] = {"__name__": "exercises", "__file__": str(self.folder / FILE)}
        with self._running(FILE):
            run_cell((self.folder / FILE).read_text(encoding="utf-8"), names)
        return {each.cell: each for each in names.values() if isinstance(each, Exercise)}

    @cached_property
    def notebook(self) -> dict[str, Any]:
        """The master's variables, once all but its checks have run."""
        names: dict[str, Any] = {"__name__": "__main__"}
        for cell in self.cells:
            if cell.type == "code" and not cell.is_test and not seals.is_tally(cell.source):
                with self._running(f"cell {cell.id}"):
                    run_cell(_MAGIC.sub(r"\1pass", cell.source), names)
        return names

    def prepare(self) -> None:
        """Run the code that every suite needs. A lab's steps do not need the master's."""
        if not all(isinstance(each, Step) for each in self.exercises.values()):
            _ = self.notebook

    def exercise(self, name: str) -> Exercise:
        """Find an exercise by what its check cell calls it: its own name, or the cell's id."""
        found = self.exercises.get(name) or self.exercises.get(f"{name}_check")
        if found is None:
            raise FaultyExercise(f"{self.folder / FILE} has no exercise {name!r}.")
        return found

    def suite(self, name: str, secret: str = "") -> Suite:
        """Compute the notebook's suite or, given a class's secret, the one that it is graded by.

        A class's inputs are drawn again if the master's own answer does not pass them.
        """
        exercise = self.exercise(name)
        if isinstance(exercise, Step):
            with self._running(exercise.cell):
                return self._step(exercise, bool(secret))
        reference = self.notebook.get(exercise.name)
        with self._running(exercise.cell):
            for attempt in range(_DRAWS if secret else 1):
                seed = f"{self.folder.name} {exercise.name} {secret} {attempt}"
                rng = np.random.default_rng(list(hashlib.sha256(seed.encode()).digest()))
                suite = self._blank(exercise, rng, bool(secret))
                if isinstance(suite, ScoredSuite):
                    return suite
                results = _by_the_judge_alone(suite, reference)
                if not (failures := [result.failure for result in results if result.failure]):
                    return _filled(exercise, suite, results)
            raise ValueError(f"the master's own answer fails.\n{failures[0]}")

    def lab_data(self) -> LabData:
        """The way to draw a lab's data."""
        draws = {each.draw for each in self.exercises.values() if isinstance(each, Step)}
        if len(draws) != 1:
            raise FaultyExercise(f"{self.folder / FILE} needs steps, and all with the same draw.")
        with self._running(FILE):
            draw = values.encode(draws.pop(), trusted=True)
        return LabData(assignment=self.folder.name, seconds=self.seconds, draw=draw)

    def _step(self, step: Step, is_class_draw: bool) -> StepSuite:
        """A step asks for those of its variables that no step above it has."""
        above = itertools.takewhile(lambda cell: cell.grade_id != step.cell, self.cells)
        steps = (self.exercises.get(cell.grade_id) for cell in above)
        earlier = {name for each in steps if isinstance(each, Step) for name in each.variables}
        if not (asked := [name for name in step.variables if name not in earlier]):
            raise ValueError("its judge names no variable of its own")
        common = self._common(step, is_class_draw)
        return StepSuite(**common, variables=step.variables, asked=asked, draw=self.lab_data().draw)

    def _common(self, exercise: Exercise, is_class_draw: bool) -> dict[str, Any]:
        """The fields that every kind of suite has."""
        if not (points := [cell.points for cell in self.cells if cell.grade_id == exercise.cell]):
            raise ValueError("it needs a check cell with this grade id")
        return {
            "assignment": self.folder.name,
            "seconds": self.seconds,
            "exercise": exercise.name,
            "cell": exercise.cell,
            "points": points[0],
            "is_class_draw": is_class_draw,
            "judge": values.encode(exercise.judging, trusted=True),
            "covers": exercise.covers,
        }

    def _blank(
        self, exercise: Exercise, rng: np.random.Generator, is_class_draw: bool
    ) -> CallSuite:
        """The suite without any expected result."""
        cases = [
            SealedCase(
                case.condition,
                values.encode(tuple(case.args), trusted=True),
                values.encode(list(case.also)),
                values.encode(case.truth, trusted=True),
                case.hint,
                values.encode(dict(case.mistakes)),
            )
            for case in exercise.cases(rng, is_class_draw)
        ]
        if not cases:
            raise ValueError("it needs inputs")
        fields: dict[str, Any] = self._common(exercise, is_class_draw) | {
            "parameters": [*inspect.signature(self.notebook[exercise.name]).parameters],
            "cases": cases,
            "comparison": exercise.comparison,
        }
        is_scored = is_class_draw and exercise.scoring
        if isinstance(exercise, Judgement) and not is_scored:
            return JudgementSuite(**fields, choices=exercise.choices)
        has_others = True in exercise.draws and not is_class_draw
        class_cases = len(exercise.cases(rng, True) if has_others else cases)
        fields |= {"without": exercise.without, "parts": exercise.parts, "class_cases": class_cases}
        if is_scored:
            return ScoredSuite(**fields, score=values.encode(exercise.scoring, trusted=True))
        return FunctionSuite(**fields)

    @contextlib.contextmanager
    def _running(self, what: str) -> Iterator[None]:
        try:
            with contextlib.chdir(self.folder), calling.unseen(), calling.captured():
                yield
        except FaultyExercise:
            raise
        except Exception as error:
            cause = error if type(error) is ValueError else f"{type(error).__name__}: {error}"
            raise FaultyExercise(f"{self.folder.name}, {what}: {cause}") from error


def run_cell(source: str, names: dict[str, Any]) -> None:
    """Run code as a notebook would, so that its functions' source can be looked up."""
    name = f"<cell {next(_cell_numbers)}>"
    linecache.cache[name] = (len(source), None, f"{source}\n".splitlines(keepends=True), name)
    exec(compile(source, name, "exec"), names)


def _results(suite: CallSuite, function: Any) -> list[CaseResult]:
    encoded = calling.call_on(suite.request.inputs, function, getattr(function, "__globals__", {}))
    return CaseRunner(suite).results(map(calling.Reply.from_json, encoded))


def _by_the_judge_alone(suite: CallSuite, function: Any) -> list[CaseResult]:
    return _results(replace(suite, cases=[replace(c, accepted=[]) for c in suite.cases]), function)


def _filled(exercise: Exercise, suite: CallSuite, reference: list[CaseResult]) -> CallSuite:
    columns = [reference, *(_by_the_judge_alone(suite, f) for f in exercise.conventions)]
    cases = []
    for case, *results in zip(suite.cases, *columns, strict=True):
        compared = [r for r in results if r.measured or not (suite.judge or r.failure)]
        accepted = [values.rounded(values.encode(_expectation(r))) for r in compared]
        cases.append(replace(case, accepted=accepted + case.accepted))
    suite = replace(suite, cases=cases)
    if suite.is_class_draw:
        return suite
    if isinstance(exercise, Judgement):
        return _with_only(exercise.shown, suite)
    assert isinstance(suite, FunctionSuite)
    for advice, function in exercise.mistakes:
        suite = _with_mistake(suite, advice, function)
    return suite


def _with_mistake(suite: FunctionSuite, advice: str, function: Callable[..., Any]) -> FunctionSuite:
    results = _results(suite, function)
    if not any(result.failure for result in results):
        raise ValueError(f"no input catches the mistake {advice!r}")
    if all(result.reply.error for result in results):
        raise ValueError(f"the mistake {advice!r} never returns.\n{results[0].failure}")
    if (twin := mistakes.recognise(suite, results)) not in ("", advice):
        raise ValueError(f"no input tells the mistake {advice!r} from {twin!r}")
    replies = [calling.Reply(each.got, error=each.reply.error).to_json() for each in results]
    return replace(suite, mistakes=[*suite.mistakes, (advice, values.rounded(replies, 7))])


def _expectation(result: CaseResult) -> Any:
    """Only a judge can ask for a Series with the right dates. Otherwise the values are enough."""
    return result.got if result.measured else plain.lenient(result.got)


def _with_only(shown: list[str], suite: CallSuite) -> CallSuite:
    """Leave out all that is known of the other items. They must have the form of the first."""
    form = next(case.accepted[:1] for case in suite.cases if case.condition == shown[0])
    cases = [
        case
        if case.condition in shown
        else SealedCase(case.condition, case.inputs, [] if suite.judge else form, checked=False)
        for case in suite.cases
    ]
    return replace(suite, cases=cases)
