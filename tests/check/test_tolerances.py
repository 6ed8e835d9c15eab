"""By default a number may be out by 0.0001, plus 0.0001 of its size, and by no more."""

import pytest

from tslab.check import CheckFailed
from tslab.check.results import Result

NEAR_THE_EDGE = pytest.mark.parametrize(
    ("right", "given", "passes"),
    [
        (0, 0.00009, True),
        (0, 0.00011, False),
        (0, -0.00011, False),
        (1000, 1000.09, True),
        (1000, 1000.11, False),
        (-1000, -999.89, False),
    ],
)
INPUTS = "f = Exercise('f'{})\nf.inputs(lambda rng: [('nothing', ())])"


@NEAR_THE_EDGE
def test_of_an_exercise(exercise, right, given, passes):
    check = exercise(f"def f(): return [1, {right}]", INPUTS.format(""))
    assert check.verdict(f"def f(): return [1, {given}]").share == passes


@NEAR_THE_EDGE
def test_of_a_judgement(exercise, right, given, passes):
    check = exercise(f"def f(key): return {right}", "f = Judgement('f', shown='A')\nf.item('A')")
    assert check.verdict(f"def f(key): return {given}").share == passes


@NEAR_THE_EDGE
def test_of_a_judge_or_a_written_out_check(right, given, passes):
    try:
        Result(given, "f()", "f").gives(right)
    except CheckFailed:
        assert not passes
    else:
        assert passes


@pytest.mark.parametrize(("given", "passes"), [(102.9, True), (103.1, False), (96.9, False)])
def test_an_exercises_own_tolerances_add_up(exercise, given, passes):
    check = exercise("def f(): return 100", INPUTS.format(", rtol=0.01, atol=2"))
    assert check.verdict(f"def f(): return {given}").share == passes
