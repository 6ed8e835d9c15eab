"""Plain nbgrader masters. Each expected score is what Run All and nbgrader's own rule give."""

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tests.classroom.autograder.samples import dump, find, marked, released
from tests.tiny_course import cell
from tslab.classroom.autograder import check_notebook


def master(setup, solution, test):
    work = f"### BEGIN SOLUTION\n{solution}\n### END SOLUTION"
    cells = [
        cell(new_code_cell, "setup", f"import sys\nimport numpy as np, pandas as pd\n{setup}"),
        cell(new_code_cell, "work", work, solution=True),
        cell(new_code_cell, "work_test", test, 2),
    ]
    return dump(new_notebook(cells=cells))


def answered(master, answer):
    notebook = released(master)
    find(notebook, "work").source = answer
    return notebook


def graded(setup, solution, test, answer, **options):
    made = master(setup, solution, test)
    return marked(answered(made, answer), made, **options)


SALES = "sales = pd.Series([3.0, None, 5.0])", "sales.dropna(inplace=True)"
LAG = "def lag(x):\n    return x[m:]"


@pytest.mark.parametrize(
    ("setup", "solution", "test", "answer"),
    [
        (*SALES, "assert list(sales) == [3, 5]", "sales = sales.dropna()"),
        (*SALES, "assert list(sales) == [3, 5]", "sales = [3, 5]"),
        ("x = [2, 1]\nok = lambda: x == [1, 2]", "x.sort()", "assert ok()", "x = sorted(x)"),
        ("m = 4\ny = np.ones(m)", "lag = lambda x: x[1:]", "assert lag([1, 2]) == [2]",
         f"m = 1\n{LAG}"),
        ("", "f = np.sum", "assert abs(f([[1, 2]])) == sum([3])",
         "from numpy import *\nf = lambda x: sum(x, axis=None)"),
    ],
    ids=["new copy", "typed out", "through a helper", "own constant", "star import"],
)  # fmt: skip
def test_a_name_from_the_set_up_may_be_given_a_new_value(setup, solution, test, answer):
    grading = graded(setup, solution, test, answer)
    assert (grading.score, grading.concerns) == (2, ())


def test_a_wrong_new_value_still_fails():
    assert graded(*SALES, "assert list(sales) == [3, 5]", "sales = sales.fillna(0)").score == 0


def test_a_name_that_was_used_again_by_chance_costs_nothing():
    test = "assert total == y.sum()"
    assert graded("y = np.ones(3)", "total = 3", test, "total = 3\ny = np.zeros(2)").score == 2


def test_a_pass_on_a_changed_constant_is_pointed_out():
    grading = graded("n = 3", "x = [0] * n", "assert len(x) == n", "n = 5\nx = [0] * n")
    assert (grading.score, grading.concerns) == (
        2,
        ("A test passed on the student's own value of: n.",),
    )


def test_a_students_own_check_knows_that_the_answer_assigns_a_name_from_the_set_up(tmp_path):
    made = master("total = 0", "total = 6", "assert total == 6")
    (tmp_path / "hw.ipynb").write_bytes(dump(answered(made, "total = 6")))
    assert check_notebook(tmp_path / "hw.ipynb", dump(released(made))).score == 2


NOISY = """import logging, warnings, tqdm
def double(x):
    print("hm", file=sys.stderr), warnings.warn("old"), logging.error("!"), list(tqdm.trange(2))
    say("from a helper")
    return 2 * x
"""
UNITTEST = """import unittest
class Test(unittest.TestCase):
    def test(self):
        self.assertEqual(double(3), 6)
unittest.main(argv=[""], exit=False);"""


@pytest.mark.parametrize(
    "test",
    [
        "if double(3) != 6:\n    print('It should be 6.', file=sys.stderr)",
        "### BEGIN HIDDEN TESTS\nif double(3) != 6: sys.stderr.write('no')\n### END HIDDEN TESTS",
        "if double(3) != 6:\n    say('no')",
        "import judge\njudge.expect(double(3), 6)",
        "import logging\nif double(3) != 6:\n    logging.error('no')",
        "import warnings\nnp.log(np.zeros(1))\nif double(3) != 6:\n    warnings.warn('no')",
        "import traceback\ntry:\n    assert double(3) == 6\nexcept: traceback.print_exc()",
        UNITTEST,
    ],
    ids=["print", "hidden", "helper", "module", "logging", "warning", "traceback", "unittest"],
)
def test_a_test_fails_by_writing_to_stderr_but_a_student_does_not(test):
    files = {"judge.py": b"import sys\ndef expect(a, b):\n    if a != b: sys.stderr.write('no')"}
    given = "def say(text):\n    print(text, file=sys.stderr)", "double = lambda x: 2 * x", test
    assert graded(*given, NOISY, files=files).score == 2
    assert graded(*given, "double = lambda x: x * x", files=files).score == 0


def test_a_students_own_module_may_write_to_stderr():
    files = {"mine.py": b"import sys\ndef f():\n    sys.stderr.write('hm')\n    return 1"}
    assert graded("", "f = lambda: 1", "assert f()", "from mine import f", files=files).score == 2


@pytest.mark.parametrize(
    ("test", "points"),
    [
        ("assert await latest() == 3", 2),
        ("assert await latest() == 4", 0),
        ("import asyncio\nassert await asyncio.gather(latest()) == [3]\nawait latest() / 2", 1.5),
        ("assert 'sleep' in In[-2] and 'sleep' in _i", 2),
    ],
)
def test_a_test_may_do_what_a_cell_may(test, points):
    answer = "import asyncio\nasync def latest():\n    return await asyncio.sleep(0, 3)"
    assert graded("", answer, test, answer).score == points


@pytest.mark.parametrize("second", ["", "gap = 1\nsize = 4\ngap /= 500"], ids=["untouched", "half"])
def test_a_given_line_that_two_answers_share_is_no_misplaced_answer(second):
    cells = []
    for name, given in ("first", "gap = 1"), ("second", "gap = 1\nsize = 4"):
        source = f"{given}\n### BEGIN SOLUTION\ngap /= 500\n### END SOLUTION"
        cells += [cell(new_code_cell, name, source, solution=True)]
        cells += [cell(new_code_cell, f"{name}_test", "assert gap < 0.01", 1)]
    notebook = released(made := dump(new_notebook(cells=cells)))
    find(notebook, "second").source = second or find(notebook, "second").source
    grading = marked(notebook, made)
    assert [each[:19] for each in grading.concerns] == ([] if second else ["Nothing is answered"])
    assert grading.score == bool(second)
