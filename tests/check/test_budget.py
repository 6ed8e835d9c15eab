"""No edit of an answer may hang, or fill the memory. Each answer here is one edit from doing so."""

import ast
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tslab.check.advice import searching
from tslab.check.advice.budget import Budget, TooMuch
from tslab.check.advice.guarding import BUDGET, guarded

IMPORTS = "import itertools, math, fractions, numpy as np, pandas as pd"
RUNAWAYS = [
    "np.mean(np.r_)",
    "np.array([np.s_])",
    "first, *rest = np.c_",
    "np.r_[: 10**10]",
    "np.r_[0:1:1e-10]",
    "np.mgrid[:100_000, :100_000]",
    "sum(itertools.count())",
    "-1 in itertools.count()",
    "[*itertools.repeat(0)]",
    "list(itertools.permutations(range(20)))",
    "max(iter(int, 1))",
    "np.ones(10**10)",
    "np.ones((400, 400, 400, 400))",
    "np.ones(np.array([50, 60, 70, 80, 90]))",
    "np.eye(100_000)",
    "np.arange(1e10)",
    "np.arange(0, 1, step=1e-10)",
    "np.ones(2).repeat(10**10)",
    "np.bincount(np.array([10**10]))",
    "np.random.default_rng().normal(size=10**10)",
    "x = np.arange(1e5); np.outer(x, x)",
    "x = np.arange(1e5); np.subtract.outer(x, x)",
    "x = np.arange(1e5); x[:, None] - x",
    "x = np.arange(1e5); x[:, None] < x < 0",
    "x = np.arange(1e5); x[:, None] @ x[None]",
    "np.roots(np.arange(1.0, 20_000))",
    "s = pd.Series(np.arange(1e5)); s - s.to_frame()",
    "pd.date_range('2000', periods=10**9, freq='s')",
    "x = np.ones((3, 3)); x[0, 0] = np.inf; np.linalg.pinv(x)",
    "9**9**9",
    "pow(9, 9**9)",
    "1 << 10**11",
    "fractions.Fraction(1, 3) ** 10**9",
    "math.factorial(10**8)",
    "sum(range(10**12))",
    "0.5 in range(10**12)",
    "[0] * 10**10",
    "'-' * 10**11",
    "n = 3\nfor _ in range(99): n *= n",
    "x = [0]\nfor _ in range(99): x += x",
    "x = [0]\nfor _ in range(99): x.extend(x)",
    "x = np.ones(2)\nfor _ in range(99): x = np.r_[x, x]",
    "x = [0]\nfor _ in range(50): x = [x, x]\nnp.array(x)",
    "x = []\nwhile True: x.append(np.arange(9e5))",
    "x = []\nx += [x, x]\nnp.ones(2)[0] = x",
    "[n for n in itertools.count() if n < 0]",
    "def f(n): return n and f(n - 1) + f(n - 1)\nf(99)",
    "while True:\n  try: sum(itertools.count())\n  except BaseException: pass",
]


def run_guarded(source):
    budget = Budget()
    names = {BUDGET: budget}
    exec(IMPORTS, names)
    code = compile(guarded(ast.parse(source)), "<edited>", "exec")
    budget.run(exec, code, names)
    return names


def stop_each_runaway():
    for source in RUNAWAYS:
        print(source, flush=True)
        with pytest.raises((TooMuch, RecursionError)):
            run_guarded(source)


def test_an_operation_that_would_not_end_or_not_fit_is_stopped():
    """It runs in a process with little memory, so that a failure cannot take the machine down."""
    cap = "import resource; resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))"
    program = "from tests.check.test_budget import *\n{}\nstop_each_runaway()"
    command = [sys.executable, "-c", program.format(cap if sys.platform == "linux" else "")]
    root = Path(__file__).parents[2]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=300, cwd=root)
    assert not ran.returncode, ran.stdout.splitlines()[-1] + ran.stderr


def test_guarded_code_computes_what_the_plain_code_does():
    source = """
x = y = np.arange(6.0)
y[1::2] **= 2
table = pd.DataFrame({"a": x}).iloc[::-1, :]
first, *rest = (v for v in table.a if 1 < v <= 9 and v not in {4})
result = [first, *rest, x @ y, 7 // 2 % 2 << 3, f"{x[-1]:.1f}", next(itertools.count(5))]
"""
    assert run_guarded(source)["result"] == [9, 2, 727, 8, "25.0", 5]


INPUTS = "f = Exercise('f')\nf.inputs(lambda rng: [('a', (7,)), ('b', (9,))])"


def test_an_edit_may_be_as_large_as_the_students_own_code(exercise):
    source = "def f(n):\n    return np.linspace(0, n, 30_000).std() {} np.sqrt(n)"
    assert "a sign is wrong" in exercise(source.format("+"), INPUTS).advice(source.format("-"))


def test_the_search_ends_after_a_number_of_steps(exercise, monkeypatch):
    source = "def f(n):\n    return np.sin(n) {} np.sqrt(n)"
    check = exercise(source.format("+"), INPUTS)
    monkeypatch.setattr(searching, "MOST_STEPS", 100)
    assert "line 2" not in check.advice(source.format("-"))


def test_the_search_leaves_a_debugger_and_numpys_settings_alone(exercise):
    before = sys.gettrace(), np.geterr()
    check = exercise("def f(n):\n    return np.arange(n) ** 0.3", INPUTS)
    assert check.verdict("def f(n):\n    return np.r_[1, np.zeros(n)]").share == 0
    assert (sys.gettrace(), np.geterr()) == before
