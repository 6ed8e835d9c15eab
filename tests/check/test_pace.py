"""An answer that grading may stop for its time does not get a bare tick. No real time passes."""

import json
import time
from types import SimpleNamespace

import pytest
from IPython.core.events import EventManager, available_events

from tests.check.test_checks import run
from tslab.check import pace
from tslab.check.authoring.building import ProblemSet
from tslab.check.suites import USUAL_SECONDS
from tslab.classroom.autograder import Limits

INPUTS = "f = Exercise('f')\nf.inputs(lambda rng: [('a number', (n,)) for n in range(4)])\n"
SLOW = "import time\ndef f(n):\n    time.sleep({})\n    return n"


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    slept = [1.0]
    monkeypatch.setattr(time, "sleep", slept.append)
    monkeypatch.setattr(time, "monotonic", lambda: sum(slept))


def test_the_limit_is_the_graders():
    assert Limits().cell_seconds == USUAL_SECONDS


@pytest.mark.parametrize(("each", "warns"), [(0, False), (1.8, False), (2, True), (8, True)])
def test_the_warning_comes_at_half_the_limit_for_both_draws(exercise, each, warns):
    verdict = exercise("def f(n): return n", INPUTS).verdict(SLOW.format(each))
    assert verdict.share == 1 and str(verdict).startswith("✓")
    assert ("after 30 seconds" in str(verdict)) == warns


def test_a_masters_own_limit_and_the_size_of_its_classs_draw_count(exercise, tmp_path):
    more = "f.graded_inputs(lambda rng: [('a number', (n,)) for n in range(96)])"
    check = exercise("def f(n): return n", INPUTS + more)
    assert "about 20" in str(check.verdict(SLOW.format(0.2)))
    master = json.loads((tmp_path / "quiz/quiz.ipynb").read_bytes())
    master["metadata"]["tslab"] = {"limits": {"cell_seconds": 600}}
    check.suite = ProblemSet(tmp_path / "quiz", json.dumps(master).encode()).suite("f")
    assert "slow" not in str(check.verdict(SLOW.format(2.9)))
    assert "after 600 seconds" in str(check.verdict(SLOW.format(3.1)))


@pytest.mark.parametrize(("seconds", "warns"), [(7, False), (8, True)])
def test_a_written_out_check_warns_too(capsys, seconds, warns):
    run(SLOW.format(seconds), "answer(1).gives(1)")
    assert ("too slow" in capsys.readouterr().out) == warns


def test_one_slow_import_is_counted_once(exercise):
    verdict = exercise("def f(n): return n", INPUTS).verdict(SLOW.format("0 if n else 10"))
    assert "slow" not in str(verdict)


@pytest.mark.parametrize(
    ("source", "seconds", "warnings"),
    [("fit = slow()", 16, 1), ("fit = slow()", 14, 0), ('check.answer("f")', 16, 0)],
)
def test_a_slow_cell_is_warned_of_once(monkeypatch, capsys, source, seconds, warnings):
    events = EventManager(None, available_events)
    monkeypatch.setattr("IPython.get_ipython", lambda: SimpleNamespace(events=events))
    pace.watch_cells(30)
    pace.watch_cells(30)
    cell = SimpleNamespace(raw_cell=source)
    events.trigger("pre_run_cell", cell)
    time.sleep(seconds)
    events.trigger("post_run_cell", SimpleNamespace(success=True, info=cell))
    assert capsys.readouterr().out.count("This cell took 16.0 seconds") == warnings
