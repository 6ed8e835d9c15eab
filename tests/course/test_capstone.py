"""The capstone's marks rise with the quality of a forecast, and its series stay private."""

import functools
import json
import lzma
import re
import runpy

import matplotlib
import nbformat
import numpy as np
import pandas as pd
import pytest

import tslab
from tests.classroom.autograder.samples import marked
from tests.problem_sets import ROOT, SOURCE, course
from tslab.check import cells, values
from tslab.check.seals import seals_in
from tslab.check.suites import FunctionSuite, Suite
from tslab.classroom.autograder import Outcome
from tslab.classroom.autograder.session import KernelSession
from tslab.classroom.releases.masters import MasterFolder
from tslab.classroom.releases.sealing import sealed
from tslab.classroom.releases.student_copy import student_files

matplotlib.use("agg")
PRIVATE = SOURCE / "capstone/private"
TABLE = pd.read_csv(PRIVATE / "series.csv")
SERIES = [np.array(text.split(), float) for text in TABLE["values"]]
CHECKS = ["forecast_check", *(f"forecast_check_{number}" for number in range(2, 6))]
FIRST_RELEASE = lzma.decompress((ROOT / "tests/cli/released/capstone-1.ipynb.xz").read_bytes())
REPEAT = "tslab.seasonal_naive(y, 12).forecast(steps)"


@pytest.fixture(scope="module")
def master():
    return sealed(MasterFolder.read(SOURCE, "capstone"), "a class")


@pytest.fixture(scope="module")
def suites(master):
    sources = {cell["id"]: cell["source"] for cell in master.notebook()["cells"]}
    return [list(map(Suite.unsealed, seals_in(sources[cell]))) for cell in CHECKS]


def answered(released, answer):
    notebook = nbformat.reads(released.decode(), 4)
    next(cell for cell in notebook.cells if cell.id == "forecast").source = answer
    return notebook


def answer(expression):
    return f"def forecast(y, steps):\n    return {expression}"


@functools.cache
def ets_forecast(past):
    return tslab.ets(np.array(past), 12).forecast(18)


@functools.cache
def airline_forecast(past):
    return tslab.arima(np.array(past), (0, 1, 1), (0, 1, 1, 12)).forecast(18)


def naive(y, steps):
    return tslab.naive(y).forecast(steps)


def seasonal_naive(y, steps):
    return tslab.seasonal_naive(y, 12).forecast(steps)


def ets(y, steps):
    return ets_forecast(tuple(y))


def airline(y, steps):
    return airline_forecast(tuple(y))


def average(y, steps):
    return (ets(y, steps) + airline(y, steps)) / 2


def stretched(y, steps, factor):
    table = average(y, steps).to_numpy()
    mean, lower, upper = (table[:, :1] + factor * (table - table[:, :1])).T
    return {"mean": mean, "lower": lower, "upper": upper}


def too_wide(y, steps):
    return stretched(y, steps, 3)


def too_narrow(y, steps):
    return stretched(y, steps, 0.7)


def gaming_the_coverage(y, steps):
    """Cover everything at 17 horizons and nothing at the other, which makes 94%."""
    return stretched(y, steps, np.r_[0, [4] * (steps - 1)][:, None])


def marks(suites, method):
    return [cells.examine(pair, {"forecast": method}).points(pair[0].points) for pair in suites]


@pytest.fixture(scope="module")
def practise():
    """The notebook's tool, on the contest's series, and with the stored automatic scores."""
    names, released = {}, course("capstone").released
    for cell in ["setup", "forecast_given_2"]:
        exec(released[cell].source, names)
    computed, stored = names["baseline_scores"], TABLE[["ets", "auto_arima"]].mean()
    names["practice"] = [(each[:-18], each[-18:]) for each in SERIES]
    names["baseline_scores"] = lambda model: (
        {"MASE": stored[model.__name__]} if model.__name__ in stored else computed(model)
    )
    return names["practise"]


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        (naive, [2, 0, 0, 0]),
        (seasonal_naive, [2, 2, 0, 0]),
        (average, [2, 2, 4, 4]),
        (too_narrow, [2, 2, 4, 0]),
        (too_wide, [2, 0, 4, 0]),
        (gaming_the_coverage, [2, 0, 4, 0]),
    ],
)
def test_better_methods_earn_more_and_practice_has_the_same_rules(
    suites, practise, method, expected
):
    earned = marks(suites, method)
    assert earned[:4] == expected
    assert practise(method).tolist() == earned


def test_the_last_mark_slides(suites):
    methods = seasonal_naive, airline, ets, average
    none, low, middle, high = (marks(suites[-1:], method)[0] for method in methods)
    assert 0 == none < low < middle < high == 3
    ratio = 2 * TABLE["ets"].mean() / (TABLE["ets"] + TABLE["auto_arima"]).mean()
    assert middle == pytest.approx(np.interp(ratio, [0.975, 1.025], [3, 0]), abs=0.2)


def test_the_masters_answer_is_the_average_that_earns_every_point():
    notebook = course("capstone").notebook(course("capstone").reference("forecast"))
    for y in (each[:-18] for each in SERIES[:5]):
        pd.testing.assert_frame_equal(notebook["forecast"](y, 18), average(y, 18))


def test_the_practice_scores_are_those_of_tslab_accuracy():
    notebook = course("capstone").untouched
    y, actual = notebook["practice"][0]
    expected = tslab.accuracy(actual, naive(y, 18), y, 12)[["MASE", "coverage"]]
    found = notebook["scores"](naive).loc[0, expected.index]
    assert found.tolist() == pytest.approx(list(expected))


@pytest.mark.parametrize(
    ("cell", "expression", "advice"),
    [
        (0, f"{REPEAT}[['mean']]", "without 'lower'"),
        (0, f"{REPEAT}[:12]", "expected 18 numbers"),
        (0, f"{REPEAT}.rename(columns=dict(lower='upper', upper='lower'))", "lower <= mean"),
        (1, f"np.log({REPEAT})", "undo it"),
        (1, "tslab.ets(y, model='ANN').forecast(steps)", "period=12"),
        (3, f"{REPEAT} + [0, -5000, 5000]", "too wide"),
        (3, "dict.fromkeys(['mean', 'lower', 'upper'], y[-steps:])", "too close"),
    ],
)
def test_the_notebook_names_a_slip(cell, expression, advice):
    verdict = course("capstone").verdict(CHECKS[cell], answer(expression))
    assert verdict.share == 0 and advice in str(verdict)


@pytest.mark.parametrize("is_old", [False, True], ids=["today's", "first release"])
def test_a_notebook_is_graded_from_one_run_on_the_pasts_alone(master, monkeypatch, is_old):
    requests, run = [], KernelSession.run
    monkeypatch.setattr(KernelSession, "run", lambda *a: requests.append(a[1]) or run(*a))
    released = FIRST_RELEASE if is_old else student_files(master)["capstone.ipynb"]
    result = marked(answered(released, answer(REPEAT)), master.content)
    assert [mark.points for mark in result.marks[:5]] == [2, 2, 0, 0, 0]
    assert "1.000 times the seasonal naive" in result.marks[2].diagnosis

    _, contest = (request["inputs"] for request in requests if request["role"] == "calls")
    sent = [y.tolist() for y, _ in values.decode(contest)]
    assert sent == [each[:-18].tolist() for each in SERIES]
    assert str(SERIES[0][-6:].tolist())[1:-1] not in json.dumps(requests)


def test_the_first_releases_own_checks_still_run(capsys):
    notebook = {}
    for cell in answered(FIRST_RELEASE, answer(REPEAT)).cells:
        exec(cell.source if cell.cell_type == "code" else "", notebook)
    assert capsys.readouterr().out.count("✓") == 5


def test_a_failure_on_one_series_earns_nothing(suites):
    def fragile(y, steps):
        return seasonal_naive(y[:0] if np.array_equal(y, SERIES[-1][:-18]) else y, steps)

    assert marks(suites, fragile) == [0] * 5


def test_an_answer_that_hangs_in_the_contest_costs_one_time_limit(master, monkeypatch):
    runs, run = [], KernelSession.run

    def impatient(session, request, seconds):
        is_contest = len(request.get("inputs", [])) == len(SERIES)
        runs.append(run(session, request, 0.5 if is_contest else seconds))
        return runs[-1]

    monkeypatch.setattr(KernelSession, "run", impatient)
    hangs = f"def forecast(y, steps):\n    while y[0] != 112: pass\n    return {REPEAT}"
    result = marked(answered(student_files(master)["capstone.ipynb"], hangs), master.content)
    assert [mark.outcome for mark in result.marks[:5]] == [Outcome.TIMED_OUT] * 5
    assert sum(each.timed_out for each in runs) == 1


def test_the_private_table_is_what_its_script_writes():
    script = runpy.run_path(str(PRIVATE / "rebuild.py"))
    assert [each.tolist() for each in script["chosen"]()] == [each.tolist() for each in SERIES]
    assert all(50 <= len(each) - 18 <= 126 and each.min() > 0 for each in SERIES)
    again = pd.DataFrame(map(script["row"], SERIES[:12]))
    for method in ["ets", "auto_arima"]:
        assert again[method].mean() == pytest.approx(TABLE[method][:12].mean(), rel=0.01)


def test_no_data_set_holds_the_held_back_values_in_any_units():
    def shapes(rows):
        centred = rows - rows.mean(axis=1, keepdims=True)
        return centred / np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-12)

    tables = [pd.read_csv(path).select_dtypes("number") for path in ROOT.glob("datasets/*.csv")]
    shipped = np.concatenate([table.to_numpy(float).T.ravel() for table in tables])
    windows = shapes(np.lib.stride_tricks.sliding_window_view(np.nan_to_num(shipped), 48))
    control = np.round(1.5 * tslab.load("m3_monthly")["value"].to_numpy()[:48])
    likeness = [
        (windows @ row).max() for row in shapes(np.array([control, *(v[-48:] for v in SERIES)]))
    ]
    assert likeness[0] > 0.99999 > max(likeness[1:])


def test_no_private_series_goes_out(master):
    def text(path):
        return " ".join(re.findall(r"\d+", path.read_text(encoding="utf-8")))

    assert list(student_files(master)) == ["capstone.ipynb"]
    for cell in CHECKS:
        suite = course("capstone").suite(cell)
        assert [case.truth for case in suite.cases] == [None, None] and type(suite) is FunctionSuite

    kinds = {".ipynb", ".md", ".csv", ".py", ".toml"}
    paths = [path for top in ["course", "datasets", "tslab"] for path in (ROOT / top).rglob("*")]
    shipped = " ".join(text(path) for path in paths if path.suffix in kinds)
    endings = [" ".join(f"{value:.0f}" for value in each[-12:]) for each in SERIES]
    private = text(PRIVATE / "series.csv")
    assert all(ending in private for ending in endings)
    assert not any(ending in shipped for ending in endings)
