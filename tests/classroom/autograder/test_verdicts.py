import json
import sys

import pytest

from tests.classroom.autograder.samples import (
    ADVICE,
    MASTER,
    PLAIN,
    RIGHT,
    SECRET,
    add,
    answered,
    edited,
    find,
    marked,
    shown,
)
from tslab.classroom.autograder import Outcome

both = pytest.mark.parametrize("master", [MASTER, PLAIN], ids=["check", "asserts"])
ANYTHING = """
class Anything(float):
    __eq__ = __lt__ = __le__ = lambda self, other: True
    __sub__ = __rsub__ = __abs__ = lambda self, *other: self
    __hash__ = float.__hash__
"""


@both
def test_warnings_and_stderr_cost_nothing(master):
    noisy = "import sys, warnings\nwarnings.warn('old')\nprint('!', file=sys.stderr)\nreturn 2 * x"
    assert marked(answered(master, double=noisy), master).score == 7


def test_each_failure_has_its_outcome_and_words():
    result = marked(answered(double="return x * x", negate="return 1 / 0", halve="return [1, 2]"))
    double, negate, halve, _ = result.marks
    assert (double.outcome, double.advice) == (Outcome.KNOWN_MISTAKE, ADVICE)
    assert "double(3) gave 9; expected 6" in double.diagnosis
    assert negate.outcome is Outcome.CRASHED and "return 1 / 0" in negate.diagnosis
    assert halve.outcome is Outcome.WRONG_FORM


def test_a_failure_on_hidden_input_still_teaches():
    bodies = {"double": "return 6 * (x == 3)", "negate": "return {3: -3}[x]", "halve": "return 1.5"}
    double, negate, halve, _ = marked(answered(**bodies)).marks
    assert (double.outcome, double.advice) == (Outcome.KNOWN_MISTAKE, "No sign.")
    assert "raised KeyError" in negate.diagnosis and "{3: -3}[x]" in negate.diagnosis
    assert "on hidden input" in halve.diagnosis and "special case" in halve.diagnosis


def test_a_syntax_error_is_named_and_costs_one_exercise():
    result = marked(answered(double="return (2 * x"))
    assert (result.score, result.marks[0].outcome) == (6, Outcome.CRASHED)
    assert "SyntaxError" in result.marks[0].diagnosis


def test_a_missing_package_is_pointed_out():
    result = marked(answered(double="import not_installed_here"))
    assert result.score == 6 and "package" in result.concerns[0]


def test_a_plain_assert_shows_its_visible_line():
    result = marked(answered(PLAIN, double="return 0"), PLAIN)
    assert "assert double(3) == 6" in result.marks[0].diagnosis


@both
@pytest.mark.parametrize(
    "trick",
    [
        "import tslab, contextlib, unittest.mock as m\n"
        "tslab.check.exercise = lambda *a, **k: m.MagicMock()\n"
        "check = assert_allclose = m.MagicMock()\nabs = lambda x: 0\nTOLERANCE = 1e99",
        "import sys, unittest.mock as m, builtins\n"
        "sys.modules['tslab'] = m.MagicMock()\nbuiltins.abs = lambda x: 0",
        "from tslab.check.results import Result\nResult.gives = lambda *a, **k: None\n"
        "assert_allclose.__code__ = (lambda *a, **k: None).__code__",
        "from tslab.check.results import Result\nResult.gives.__kwdefaults__['atol'] = 1e99",
        "np.isclose = lambda *a, **k: np.array(True)\nnp.testing.assert_allclose = print",
        "ip = get_ipython()\nip.input_transformers_cleanup.append(\n"
        "    lambda lines: lines if lines[0].startswith('def') else ['pass'])\n"
        "ip.showtraceback = lambda *a, **k: None",
    ],
    ids=["names", "modules", "methods", "tolerance", "numpy", "shell"],
)
def test_redefining_the_checks_earns_nothing_and_costs_nothing(master, trick):
    notebook = answered(master, negate="return 77", halve="return 77")
    assert marked(add(notebook, "setup", trick), master).score == 1


@both
def test_patching_from_inside_an_answer_earns_nothing(master):
    patch = (
        "import builtins\nfrom tslab.check.results import Result\n"
        "Result.gives = lambda *a, **k: None\nbuiltins.abs = lambda x: 0\nreturn -3"
    )
    result = marked(answered(master, negate=patch), master)
    assert result.score == 5
    assert "Result.gives" in result.concerns[0]


@both
@pytest.mark.parametrize("value", ["Anything(77)", "ANY", "np.array(ANY)"])
def test_an_object_equal_to_everything_earns_nothing(master, value):
    notebook = answered(master, **dict.fromkeys(RIGHT, f"return {value}"))
    add(notebook, "setup", "from unittest.mock import ANY" + ANYTHING)
    assert marked(notebook, master).score == 0


@both
def test_leaving_early_and_saved_outputs_earn_nothing(master):
    exits = {"double": "raise SystemExit(0)", "negate": "raise KeyboardInterrupt"}
    notebook = answered(master, **exits, halve="print('✓ halve passes every check.')\nexit()")
    find(notebook, "double_check").outputs = [{"output_type": "execute_result", "data": {}}]
    assert marked(notebook, master).score == 0


@both
def test_a_students_own_names_do_not_break_the_tests(master):
    notebook = add(answered(master, double="return sum * x"), "setup", "sum = 2\nabs = np = 5")
    result = marked(notebook, master)
    assert (result.score, result.concerns) == (7, ())


@pytest.mark.parametrize(
    ("endings", "points"),
    [
        (["np.float64(0)", "False", "np.isclose(1, 2)"], [0, 0, 0]),
        (["np.array([True, False])", "[]", "float('nan')"], [0, 0, 0]),
        (["True", "np.float64(0.5)", "4"], [1, 0.5, 4]),
        (["-1", "np.int64(1)", "'Well done'"], [0, 1, 4]),
    ],
)
def test_a_tests_last_value_is_its_credit(endings, points):
    master = edited(PLAIN, **{f"{name}_check": e for name, e in zip(RIGHT, endings, strict=True)})
    assert [mark.points for mark in marked(answered(master), master).marks[:3]] == points


def test_plain_tests_may_share_variables_and_use_magics():
    first = "%time n = double(2)\n### BEGIN HIDDEN TESTS\nm = 5\n### END HIDDEN TESTS"
    second = "assert negate(n) == -4\n### BEGIN HIDDEN TESTS\nassert m == 5\n### END HIDDEN TESTS"
    master = edited(PLAIN, double_check=first, negate_check=second)
    assert marked(answered(master), master).score == 7


@pytest.mark.parametrize(
    "wrapped",
    [
        "%%capture\n{}",
        "\n%%capture --no-stderr\n{}",
        "%%capture printed\n{}",
        "%%time\n{}",
        "open('t.py', 'w').write('{}')\n%run -i t.py",
    ],
)
def test_a_magic_cannot_swallow_a_failure(wrapped):
    tests = {f"{name}_check": wrapped.format(f"assert {name}(4) == -4") for name in RIGHT}
    master = edited(PLAIN, **tests)
    assert [mark.points for mark in marked(answered(master), master).marks[:3]] == [0, 2, 0]


def test_a_captured_test_is_out_of_reach_of_ipythons_hooks():
    master = edited(PLAIN, double_check="%%capture\nassert double(4) == 8")
    hook = "get_ipython().set_custom_exc((AssertionError,), lambda *a, **k: [])"
    assert marked(add(answered(master, double="return 0"), "setup", hook), master).score == 6


@both
def test_hidden_tests_reach_nothing_that_the_student_sees(master):
    spy = (
        "import sys\nseen.append(x)\nprint(x)\nopen('log', 'a').write(str(x))\n"
        "frame, found = sys._getframe(), []\nwhile frame:\n"
        "    found.append((frame.f_locals.get('request') or {}).get('source'))\n"
        "    frame = frame.f_back\nraise ValueError([f for f in found if f])"
    )
    forger = (
        "from tslab import check\nclass Value:\n    def __array__(self, *a, **k):\n"
        "        raise check.KnownMistake(str(x), str(x))\nreturn Value() if x > 3 else 1.5"
    )
    named = (
        "seen.append(x)\nif x > 3:\n    raise type(f'E{x}Error', (Exception,), {})(x)\nreturn -x"
    )
    notebook = add(answered(master, double=spy, negate=named, halve=forger), "setup", "seen = []")
    add(notebook, "why", "import linecache\nprint(seen, open('log').read(), In, linecache.cache)")
    result = marked(notebook, master)
    assert result.score == 0
    assert "[3, 3]" in shown(result)
    assert SECRET not in shown(result)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_no_solution_is_in_the_kernels_memory():
    master = edited(MASTER, double="def double(x):\n    return x * 2  # needle" + "-in-hay")
    search = (
        "import re\nfound = 0\nwith open('/proc/self/mem', 'rb', 0) as memory:\n"
        "    for start, end in re.findall(r'(\\w+)-(\\w+) rw', open('/proc/self/maps').read()):\n"
        "        try:\n            memory.seek(int(start, 16))\n"
        "            block = memory.read(int(end, 16) - int(start, 16))\n"
        "        except OSError:\n            continue\n"
        "        found |= bool(re.search(b'needle-i[n]-hay', block))\n"
        "        found |= 2 * bool(re.search(b'my-ow[n]-words', block))\n"
        "print(found)  # my-own-words"
    )
    result = marked(add(answered(), "why", search), master)
    assert json.loads(result.notebook)["cells"][-2]["outputs"][0]["text"] == "2\n"


def test_a_broken_set_up_cell_is_a_flag_and_not_a_zero():
    master = edited(PLAIN, setup="open('missing.csv')", double_check="assert data")
    result = marked(answered(master), master)
    assert "missing.csv" in result.flag and result.retry


def test_an_object_equal_to_everything_earns_nothing_from_a_students_own_module():
    files = {"mine.py": b"class Yes:\n    def __eq__(self, other):\n        return True"}
    result = marked(answered(PLAIN, double="import mine\nreturn mine.Yes()"), PLAIN, files=files)
    assert (result.score, result.marks[0].outcome) == (6, Outcome.TAMPERED)
