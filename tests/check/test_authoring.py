import re
from pathlib import Path

import pytest

from tslab.check.authoring.building import FaultyExercise
from tslab.check.suites import Suite

DOUBLE = "def f(x):\n    return 2 * x"
INPUTS = """
f = Exercise("f")

@f.inputs
def _(rng):
    yield "a number", (rng.uniform(3, 9),)
"""


@pytest.mark.parametrize(
    ("more", "says"),
    [
        ("@f.mistake('A')\ndef _(x): return x + x", "no input catches the mistake 'A'"),
        ("@f.mistake('A')\ndef _(x): return y", "never returns"),
        ("@f.mistake('A')\ndef _(x): return x\n@f.mistake('B')\ndef _(x): return x", "tells"),
        ("@f.judge\ndef _(result, x): result.require(False, 'No.')", "own answer fails"),
        ("f.inputs(lambda rng: [('a function', (lambda: 1,))])", "cannot travel"),
        ("f.inputs(lambda rng: [])", "needs inputs"),
        ("del f", "has no exercise 'f'"),
        ("1 / 0", "exercises.py: ZeroDivisionError"),
    ],
)
def test_a_faulty_exercise_is_refused_with_the_cause(exercise, more, says):
    with pytest.raises(FaultyExercise, match=says):
        exercise(DOUBLE, INPUTS + more)


def test_a_second_convention_is_accepted(exercise):
    check = exercise(DOUBLE, INPUTS + "@f.accept\ndef _(x): return -2 * x")
    assert [check.verdict(f"def f(x): return {k} * x").share for k in (2, -2, 3)] == [1, 1, 0]


def test_a_judge_and_a_function_travel_with_what_they_use(exercise):
    exercises = """
    from functools import partial
    from math import hypot
    SLACK = 0.01
    f = Exercise("f")

    def distance(x, to):
        return hypot(x - to, 0)

    @f.inputs
    def _(rng):
        to = rng.uniform(3, 9)
        yield Case("a bowl", (partial(distance, to=to),), truth=to)

    @f.judge
    def _(result, loss, truth):
        result.require(distance(result.number(), truth) < SLACK, "That is not the bottom.")
    """
    check = exercise("def f(loss):\n    return loss(0)", exercises)
    check.suite = Suite.unsealed(check.suite.sealed())
    assert check.verdict("def f(loss): return 20 - loss(20)").share == 1
    assert check.advice("def f(loss): return 20").startswith("That is not the bottom.")


def test_the_notebook_holds_only_the_items_of_a_judgement_that_it_shows(exercise):
    exercises = """
    f = Judgement("f", shown=["A"])
    f.item("A")
    f.item("B", hint="Look at lag 77.")
    """
    check = exercise("def f(name):\n    return {'A': (1, 0), 'B': (77, 2)}[name]", exercises)
    assert "77" not in repr(check.suite.cases)
    answer = "def f(name): return {{'A': [1, 0], 'B': {}}}[name]"
    assert "only 1 of its 2 items" in check.verdict(answer.format((5, 5))).tick
    assert "f('B') is not filled in" in str(check.verdict(answer.format(None)))
    assert "expected 2 numbers" in str(check.verdict(answer.format((5, 0, 5))))


def test_the_authors_example_works(exercise):
    page = (Path(__file__).parents[2] / "docs/author.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1].replace("growth", "f")
    check = exercise("def f(y):\n    return 100 * (y[1:] / y[:-1] - 1)", example)
    assert "Multiply by 100" in check.advice("def f(y): return y[1:] / y[:-1] - 1")
