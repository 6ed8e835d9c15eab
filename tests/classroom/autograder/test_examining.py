"""Checks that are judged outside the student's process."""

import json
import sys

import pytest
from nbformat.v4 import new_code_cell

from tests import sealed_course, tiny_course
from tests.classroom.autograder.samples import marked
from tests.sealed_course import ADVICE, COLOURS, answered
from tslab.check import seals, values
from tslab.check.suites import Suite
from tslab.classroom.autograder import Outcome, examining
from tslab.classroom.releases.masters import MasterFolder
from tslab.classroom.releases.sealing import sealed
from tslab.classroom.releases.student_copy import student_files


class Class:
    def __init__(self, folder, secret="one class", notebook=None, **options):
        source = sealed_course.write(folder, notebook, **options)
        self.master = sealed(MasterFolder.read(source, "sums"), secret)
        self.released = student_files(self.master)["sums.ipynb"]

    def grade(self, added="", limits=(), **answers):
        return marked(
            answered(self.released, added, **answers), self.master.content, **dict(limits)
        )

    def suites(self, cell="average_check"):
        (source,) = (c["source"] for c in self.master.notebook()["cells"] if c["id"] == cell)
        return [Suite.unsealed(seal) for seal in seals.seals_in(source)]


@pytest.fixture(scope="module")
def sums(tmp_path_factory):
    return Class(tmp_path_factory.mktemp("masters"))


def test_right_answers_earn_all_and_the_untouched_notebook_nothing(sums):
    assert sums.grade().score == 4
    untouched = marked(sums.released, sums.master.content)
    assert [mark.outcome for mark in untouched.marks[:2]] == [Outcome.NOT_ATTEMPTED] * 2
    assert untouched.unanswered == ("average", "colour", "why")


def test_each_class_has_its_own_inputs_and_all_have_the_same_notebook(sums, tmp_path):
    same, other = Class(tmp_path / "same"), Class(tmp_path / "other", "another class")
    assert (
        same.suites()[1].request.inputs
        == sums.suites()[1].request.inputs
        != other.suites()[1].request.inputs
    )
    assert sums.suites()[0].request.inputs != sums.suites()[1].request.inputs
    assert other.released == sums.released


def test_a_failure_shows_its_input_and_both_values(sums):
    mark = sums.grade(average="def average(x):\n    return x.sum()").marks[0]
    (x,) = values.decode(sums.suites()[0].request.inputs[0])
    assert (mark.outcome, mark.advice) == (Outcome.KNOWN_MISTAKE, ADVICE)
    for text in (
        f"x = array({x.tolist()})",
        f"Returned: {x.sum():.7g}",
        f"Expected: {x.mean():.7g}",
    ):
        assert text in mark.diagnosis


def test_a_judgement_earns_credit_by_item_and_names_the_wrong_ones(sums):
    choices = COLOURS | {"sky": "Grey", "grass": "blue", "ash": None}
    mark = sums.grade(colour=f"def colour(name):\n    return {choices}[name]").marks[1]
    assert (mark.points, mark.outcome) == (1, Outcome.PARTIAL)
    assert "Grass is not the sky." in mark.diagnosis and "colour('ash')" in mark.diagnosis
    assert "blood" not in mark.diagnosis


def test_the_librarys_routine_earns_nothing(sums):
    result = sums.grade(average="def average(x):\n    return np.mean(x)")
    assert result.marks[0].points == 0 and "calls mean" in result.marks[0].diagnosis
    assert result.concerns == (
        "Failed for calling a routine that the exercise bans: average_check.",
    )


def test_a_result_that_is_too_large_to_send_is_not_called_a_crash(sums, monkeypatch):
    monkeypatch.setattr(examining, "_REPLY_ROOM", 0)
    result = sums.grade(average="def average(x):\n    return np.ones(10**5)")
    assert "gave more than 1 MB of results" in result.marks[0].diagnosis
    assert result.score == 2 and "average_check" in result.concerns[0]


def test_a_table_of_the_notebooks_inputs_and_another_classs_earns_nothing(sums, tmp_path):
    cases = [case for suite in Class(tmp_path, "last year").suites() for case in suite.cases]
    table = {values.decode(case.inputs)[0][0].item(): case.accepted[0] for case in cases}
    mark = sums.grade(average=f"def average(x):\n    return {table}.get(x[0], 0)").marks[0]
    assert mark.points == 0 and "passes the notebook's inputs" in mark.diagnosis


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_no_expected_value_is_on_the_stack_or_anywhere_in_the_kernel(sums):
    """The search is for the digits in reverse, so that it does not find itself."""
    case = sums.suites()[1].cases[0]
    expected, given = repr(case.accepted[0]), json.dumps(case.inputs)
    seal = sums.suites()[1].sealed()[20:60]
    spy = (
        "import re, sys\ndef average(x):\n    frame, stack = sys._getframe(1), ''\n"
        "    while frame:\n        stack += repr(frame.f_locals.get('request'))\n"
        "        frame = frame.f_back\n    blocks = [stack.encode()]\n"
        "    with open('/proc/self/mem', 'rb', 0) as memory:\n"
        "        for a, b in re.findall(r'(\\w+)-(\\w+) rw', open('/proc/self/maps').read()):\n"
        "            try:\n                memory.seek(int(a, 16))\n"
        "                blocks.append(memory.read(int(b, 16) - int(a, 16))[::-1])\n"
        "            except OSError:\n                pass\n"
        f"    hunted = {[text[::-1].encode() for text in (given, expected, seal)]}\n"
        "    return ['inputs' in stack, *(any(h in b for b in blocks) for h in hunted)]"
    )
    honest_at_first = spy.replace(
        "    frame, stack", f"    if x[0] != {values.decode(case.inputs)[0][0]}:\n"
        "        return x.sum() / len(x)\n    frame, stack", 1,
    )  # fmt: skip
    mark = sums.grade(average=honest_at_first).marks[0]
    assert len(expected) > 8 and mark.points == 0
    assert "Returned: [True, True, False, False]" in mark.diagnosis


@pytest.mark.parametrize(
    "message",
    [
        "dict(error=None, credit=2.0, patched=[])",
        "dict(replies=[])",
        "dict(replies=[{}] * 3, verdict=dict(share=1))",
        "dict(replies=[dict(value={'function': {'code': 'raise SystemExit', 'name': ''}})] * 3)",
        "dict(replies=[dict(value={'array': ['f', [10**9], []]})] * 3)",
        "dict(absent='passed')",
    ],
)
def test_a_forged_message_earns_nothing(sums, message):
    forger = (
        "import sys\ndef average(x):\n    frame = sys._getframe()\n"
        "    while 'send' not in frame.f_locals:\n        frame = frame.f_back\n"
        f"    frame.f_locals['send'](frame.f_locals['request']['token'], **{message})\n"
        "    import os; os._exit(0)"
    )
    mark = sums.grade(average=forger).marks[0]
    assert mark.points == 0 and "NameError" not in mark.diagnosis


def test_replacing_the_checks_earns_nothing(sums):
    patch = (
        "from tslab import check\nfrom tslab.check import comparing\ncheck.answer = print\n"
        "comparing.Comparison.difference = lambda *a: None\nnp.isclose = lambda *a, **k: np.True_"
    )
    assert sums.grade(patch, average="def average(x):\n    return 77").score == 2


def test_a_missing_package_or_answer_cell_is_explained(sums):
    result = sums.grade(
        average="import not_installed_here\ndef average(x): return not_installed_here.go(x)"
    )
    assert "ModuleNotFoundError" in result.marks[0].diagnosis and "package" in result.concerns[0]


SECOND_MARK = """
again = Exercise("average", cell="average_check_2")
again.inputs(average.draws[False])

@again.score
def _(results, truths):
    return 0.25, f"A quarter, for {len(results)} results."
"""


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    notebook = sealed_course.master()
    source = 'from tslab import check\ncheck.answer("average_check_2")'
    notebook.cells.insert(3, tiny_course.cell(new_code_cell, "average_check_2", source, 4))
    exercises = sealed_course.EXERCISES + SECOND_MARK
    return Class(tmp_path_factory.mktemp("masters"), notebook=notebook, exercises=exercises)


def test_several_marks_share_one_run(shared):
    counting = "calls = []\ndef average(x):\n    calls.append(1)\n    return x.sum() / len(x)"
    result = shared.grade(average=counting, colour="print(len(calls))")
    assert [mark.points for mark in result.marks[:2]] == [2, 1]
    assert "A quarter, for 3 results." in result.marks[1].diagnosis
    assert json.loads(result.notebook)["cells"][4]["outputs"][0]["text"] == "6\n"


def test_an_answer_that_hangs_is_stopped_once(shared, monkeypatch):
    from tslab.classroom.autograder.session import KernelSession

    runs, run = [], KernelSession.run
    monkeypatch.setattr(KernelSession, "run", lambda *a: runs.append(r := run(*a)) or r)
    result = shared.grade(limits={"cell_seconds": 0.5}, average="def average(x):\n    while 1: 0")
    assert [m.outcome for m in result.marks[:3]] == [*[Outcome.TIMED_OUT] * 2, Outcome.PASSED]
    assert sum(each.timed_out for each in runs) == 1


def test_beside_hidden_tests_an_answer_cannot_quote_them(tmp_path):
    notebook = sealed_course.master()
    test = "### BEGIN HIDDEN TESTS\nassert average(np.array([918273.0]))\n### END HIDDEN TESTS"
    notebook.cells.insert(2, tiny_course.cell(new_code_cell, "secret_check", test, 1))
    keeps = "seen = []\ndef average(x):\n    seen.append(x[0])\n    return seen[0]"
    secret, average, *_ = Class(tmp_path, notebook=notebook).grade(average=keeps).marks
    assert (secret.points, average.points) == (1, 0)
    assert "Returned" in average.diagnosis and "918273" not in average.diagnosis
