import numpy as np
import pytest

REFERENCE = "def f(x, k):\n    return k * (x[1:] - x[:-1]) + 100 * abs(k)"
INPUTS = """
f = Exercise("f")

@f.inputs
def _(rng):
    yield "a positive k", (rng.uniform(1, 9, 5).round(2), 2.5)
    yield "a positive k", (rng.uniform(1, 9, 6).round(2), 3.3)
    yield Case("a negative k", (rng.uniform(1, 9, 4).round(2), -1.7), hint="Mind the sign.")
"""
MISTAKE = """
@f.mistake("k is missing.")
def _(x, k):
    return np.diff(x) + 100 * abs(k)
"""
RIGHT = "(k * np.diff(x) + 100 * abs(k))"


@pytest.fixture
def changes(exercise):
    return exercise(REFERENCE, INPUTS + MISTAKE)


def test_a_mistake_is_named_only_if_it_agrees_on_every_input(changes):
    answer = "def f(x, k):\n    return pd.Series(np.diff(x) + 100 * {})"
    assert changes.advice(answer.format("abs(k)")) == "k is missing."
    assert "k is missing" not in changes.advice(answer.format("max(k, 0)"))


@pytest.mark.parametrize(
    ("result", "says"),
    [
        ("-R", "wrong sign"),
        ("100 * R", "100 times"),
        ("R / 4", "divided by 4"),
        ("R + 7", "too high by 7"),
        ("R * k", "multiplied by `k`"),
        ("R / len(x)", "divided by `len(x)`"),
        ("R * len(x) / (len(x) - 1)", "n / (n - 1)"),
        ("R ** 2", "square of"),
        ("R ** 0.5", "square root of"),
        ("np.log(R)", "logarithm"),
        ("R[::-1]", "reverse"),
        ("np.r_[0, R[:-1]]", "one place too late"),
        ("np.r_[np.nan, R]", "too many, at the start"),
        ("np.r_[R, 3]", "too many, at the end"),
        ("R[1:]", "lacks its first"),
        ("R[:-1]", "lacks its last"),
        ("np.r_[R[:-1], np.nan]", "NaN"),
        ("R.round(0)", "rounded"),
        ("print(R)", "prints its result"),
    ],
)
def test_a_relation_to_the_right_result_is_named(changes, result, says):
    assert says in changes.advice(f"def f(x, k):\n    return {result.replace('R', RIGHT)}")


def test_parts_and_tables_have_relations_too(exercise):
    pair = exercise("def f(x, k):\n    return x.sum(), np.outer(x, [1, k])", INPUTS)
    answer = "def f(x, k):\n    total, table = x.sum(), np.outer(x, [1, k])\n    return "
    assert "wrong order" in pair.advice(answer + "table, total")
    assert "item [1] has its rows and columns swapped" in pair.advice(answer + "total, table.T")
    assert "item [0] right, but not item [1]" in pair.advice(answer + "total, np.sin(table)")


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("d = k * (x[1:] + x[:-1])", "a sign is wrong"),
        ("d = k * (x[:-1] - x[1:])", "line 3"),
        ("d = k * x[1:] - x[:-1]", "brackets"),
        ("d = k * (x[1:] - x[: n - 2])", "off by one"),
        ("d = n * (x[1:] - x[:-1])", "one variable where another"),
        ("d = 2.5 * (x[1:] - x[:-1])", "fixed number"),
        ("d = k / (x[1:] - x[:-1])", "operator"),
    ],
)
def test_one_small_edit_is_located_and_not_given(changes, line, says):
    advice = changes.advice(
        f"def f(x, k):\n    n = len(x)\n    {line}\n    return d + 100 * abs(k)"
    )
    assert "line 3" in advice and says in advice and advice.endswith(line)


def test_a_change_in_place_is_not_taken_for_a_missing_abs(changes):
    answer = "def f(x, k):\n    d = x[1:]\n    d -= x[:-1]\n"
    advice = changes.advice(answer + "    return k * (x[1:] - x[:-1]) + 100 * abs(k)")
    assert "line 3" in advice and "in place" in advice


def test_a_wrong_part_is_called_by_its_name(exercise):
    named = INPUTS.replace('Exercise("f"', 'Exercise("f", parts=["the sum", "the scale"]')
    pair = exercise("def f(x, k):\n    return x.sum(), k", named)
    (failure,) = pair.verdict("def f(x, k):\n    return [x.sum(), np.sin(k)]").failures
    assert failure.place == " for 'the scale'"
    (failure,) = pair.verdict("def f(x, k):\n    return x.sum(), k, k").failures
    assert failure.expected == "2 numbers"


def test_the_search_reaches_a_helper(changes):
    answer = (
        "def step(x):\n    return x[1:] + x[:-1]\ndef f(x, k):\n    return k*step(x) + 100*abs(k)"
    )
    assert "line 2 in step" in changes.advice(answer)


def test_the_search_ends_is_quiet_and_changes_nothing(changes, capsys):
    answer = (
        "calls = []\ndef f(x, k):\n    calls.append(np.random.rand())\n    print('here')\n"
        "    i = 0\n    while i < 3:\n        try:\n            i += 1\n"
        "        except BaseException:\n            pass\n    return np.sin(x[1:]) * k"
    )
    np.random.seed(1)
    changes.verdict(answer)
    after = np.random.rand()
    np.random.seed(1)
    assert [*changes.notebook["calls"], after] == list(np.random.rand(4))
    assert capsys.readouterr() == ("", "")


def test_an_answer_that_writes_a_file_is_not_searched(changes, tmp_path):
    log = tmp_path / "log"
    changes.verdict(f"def f(x, k):\n    open({str(log)!r}, 'a').write('.')\n    return x[1:] + k")
    assert log.read_text("utf-8") == "..."


def test_otherwise_the_failing_condition_is_named(changes):
    advice = changes.advice(
        "def f(x, k):\n    return np.diff(x) * abs(k) + 100 * np.hypot(k, min(k, 0))"
    )
    assert advice == "It is right for a positive k. It is wrong for a negative k.\nMind the sign."
    assert "never uses `k`" in changes.advice("def f(x, k):\n    return np.cos(x[1:])")


@pytest.mark.parametrize(
    "result", ["(v for v in R)", "map(float, R)", "dict(enumerate(R)).values()"]
)
def test_right_values_pass_in_any_container(changes, result):
    assert not changes.verdict(f"def f(x, k):\n    return {result.replace('R', RIGHT)}").failures
