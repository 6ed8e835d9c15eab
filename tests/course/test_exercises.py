"""The checks are themselves tested: each meets right, wrong, empty and nearly right answers."""

import ast
import difflib
import json
import os
import re
from pathlib import Path

import matplotlib
import pytest

from tests.problem_sets import NAMES, as_a_cell, course
from tslab import check
from tslab.check import calling, cells, values
from tslab.check.advice.budget import Budget
from tslab.check.advice.variants import Variants
from tslab.check.authoring import Judgement
from tslab.check.case_runner import CaseRunner
from tslab.check.outcomes import error_for

matplotlib.use("agg")
CLASSES = int(os.environ.get("TSLAB_CLASSES", "1"))
CHECKS = [
    pytest.param(name, cell.id, id=f"{name}-{cell.id}")
    for name in NAMES
    for cell in course(name).master.cells
    if cell.is_test
]
each_check = pytest.mark.parametrize(("name", "cell"), CHECKS)
each_set = pytest.mark.parametrize("name", NAMES)


@each_check
def test_a_released_check_tells_an_empty_answer(name, cell):
    problem_set = course(name)
    (failure,) = problem_set.verdict(cell, "").failures
    assert isinstance(error_for(failure), check.NotAttempted)
    assert len(problem_set.released[cell].source.splitlines()) == 2


@each_check
def test_right_answers_pass_in_the_notebook_and_in_any_class(name, cell):
    problem_set = course(name)
    exercise = problem_set.master.exercise(cell)
    answers = [as_a_cell(function, exercise.name) for function in exercise.right_answers]
    # A score needs a contest's worth of fits, and has a test of its own.
    secrets = [] if exercise.scoring or exercise.covers else range(CLASSES)
    classes = [problem_set.master.suite(cell, f"class {number}") for number in secrets]
    for answer in [problem_set.reference(exercise.name), *answers]:
        for more in [[suite] for suite in classes] or [[]]:
            verdict = problem_set.verdict(cell, answer, *more)
            assert verdict.share == 1, f"{answer}\n{verdict}"
        assert not isinstance(exercise, Judgement) or problem_set.verdict(cell, answer).share == 1


@each_check
def test_each_mistake_earns_its_own_advice(name, cell):
    problem_set = course(name)
    exercise = problem_set.master.exercise(cell)
    for advice, function in exercise.mistakes:
        (failure,) = problem_set.verdict(cell, as_a_cell(function, exercise.name)).failures
        assert (failure.advice, failure.known) == (advice, True), str(failure)
    if isinstance(exercise, Judgement):
        whole = CaseRunner(problem_set.master.suite(cell, "any"))
        for number, item in enumerate(exercise.items):
            for advice, wrong in item.mistakes.items():
                for choice in wrong if isinstance(wrong, set) else [wrong]:
                    assert whole.result(number, calling.Reply(choice)).failure.advice == advice


@each_check
def test_a_table_of_all_the_public_results_earns_nothing(name, cell):
    problem_set = course(name)
    exercise, public = problem_set.master.exercise(cell), problem_set.suite(cell)
    if isinstance(exercise, Judgement) or exercise.covers:
        return  # A judgement is such a table, and the capstone has a test of its own.
    notebook = problem_set.notebook(problem_set.reference(exercise.name))
    reference, table = notebook[exercise.name], {}

    def key(args):
        named = [getattr(arg, "__name__", "") if callable(arg) else arg for arg in args]
        return json.dumps(values.encode(named, trusted=True))

    def remember(*args):
        known = key(args)
        return table.setdefault(known, reference(*args))

    graded = problem_set.master.suite(cell, "secret")
    assert cells.examine([public], notebook | {exercise.name: remember}).share == 1
    cheat = {exercise.name: lambda *args: table[key(args)]}
    assert cells.examine([public, graded], cheat).share == 0


def mutants_that_pass(problem_set, cell):
    """Each single edit of the reference that the notebook's check does not catch."""
    suite = problem_set.suite(cell)
    notebook = problem_set.notebook(problem_set.reference(suite.exercise))
    variants = Variants(CaseRunner(suite), notebook, Budget())
    for source, edit in variants.edits():
        if not edit.adds and variants.passes(edit):
            before = ast.unparse(source.tree).splitlines()
            with edit.applied():
                after = ast.unparse(source.tree).splitlines()
            changed = [line[2:].strip() for line in difflib.ndiff(before, after) if line[0] == "+"]
            if changed:
                yield f"{suite.exercise}: {'; '.join(changed)}"
    assert variants.passes()


@each_check
def test_each_mutant_is_caught_or_is_listed_as_equivalent(name, cell, monkeypatch):
    monkeypatch.setattr("sys.settrace", lambda _: None)  # Counting libraries' calls is slow.
    problem_set = course(name)
    exercise = problem_set.master.exercise(cell)
    if isinstance(exercise, Judgement) or exercise.covers:
        return  # The notebook checks only a part of these, and says so.
    listing = Path(__file__).with_name("equivalent") / f"{name}.txt"
    lines = listing.read_text("utf-8").splitlines() if listing.exists() else []
    listed = {line for line in lines if line.startswith(f"{exercise.name}: ")}
    with calling.captured():
        passing = set(mutants_that_pass(problem_set, cell))
    assert not passing - listed, "\n".join(["These pass:", *sorted(passing - listed)])


@each_set
def test_a_problem_set_has_its_parts(name):
    master = course(name).master
    answers = {cell.id: cell.type for cell in master.cells if cell.is_answer}
    functions = {key for key, kind in answers.items() if kind == "code"}
    text = {cell.id: cell.source for cell in master.cells}
    assert len(functions) in ([1] if name == "capstone" else [5, 6, 7])
    assert {exercise.name for exercise in master.exercises.values()} == functions
    (written,) = answers.keys() - functions
    assert "**Rubric.**" in text[f"{written}_task"]
    assert "check.tally()" in text["tally"] and "](../" in text["closing"]
    assert all(cell.grade_id in ("", cell.id) for cell in master.cells)
    for function in functions:
        exercise = master.exercise(function)
        assert "<summary>Hint</summary>" in text[f"{function}_task"]
        assert len(exercise.why.split()) >= 20, f"{function} needs a few sentences on why it works"
        if not isinstance(exercise, Judgement):
            assert exercise.right_answers, f"{function} needs a differently written right answer"
            assert len(exercise.mistakes) >= 3 or exercise.judging, f"{function} needs mistakes"


@each_set
def test_the_points_that_are_stated_are_those_that_are_given(name):
    cells_ = course(name).master.cells
    points = {cell.id: cell.points for cell in cells_ if cell.is_graded}
    total = re.search(r"for (\d+) points", cells_[0].source)
    assert float(total[1]) == sum(points.values())
    for cell in cells_:
        question = cell.id.removesuffix("_task")
        given = [p for key, p in points.items() if re.fullmatch(rf"{question}(_check.*)?", key)]
        if cell.id.endswith("_task") and given:
            stated = re.search(r"(?m)^#+ .*\((\d+) points?", cell.source)
            assert float(stated[1]) == sum(given), question
