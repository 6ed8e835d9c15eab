import json

import pytest

from tests.classroom.autograder.samples import (
    MASTER,
    PLAIN,
    add,
    answered,
    dump,
    find,
    marked,
    printed,
    shown,
)
from tslab.classroom.autograder import Job, Limits, Outcome, grade, launching
from tslab.classroom.autograder.master import read_master

STUBBORN = "while True:\n    try:\n        while True: time.sleep(0.01)\n    except: pass"
FAULTS = {
    "loop": ("while True: pass", Outcome.TIMED_OUT),
    "bare except": (STUBBORN, Outcome.TIMED_OUT),
    "exit": ("os._exit(0)", Outcome.DIED),
    "segfault": ("import ctypes\nctypes.string_at(0)", Outcome.DIED),
    "one array": ("np.ones(10**10)", Outcome.DIED),
    "kept memory": ("while True: kept.append(np.empty(10**6))", Outcome.DIED),
    "closed files": ("os.closerange(3, 200)", Outcome.DIED),
    "disk": ("for i in range(9): open(str(i), 'w').write('x' * 10**6)", Outcome.DIED),
}
SMALL = {"cell_seconds": 1, "memory_mb": 200, "disk_mb": 4}


def with_fault(fault, master=MASTER):
    """The last exercise needs what was defined before the fault."""
    notebook = answered(master, negate=f"{fault}\nreturn -x", halve="return double(x) / four")
    return add(notebook, "setup", "import os, time\nkept, four = [], 4")


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_in_one_answer_costs_only_that_exercise(name):
    fault, outcome = FAULTS[name]
    result = marked(with_fault(fault), **SMALL)
    assert (result.score, result.marks[1].outcome) == (5, outcome)
    assert "negate_check" in result.concerns[0]


def test_a_crash_under_plain_asserts_costs_only_that_exercise():
    assert marked(with_fault("os._exit(0)", PLAIN), PLAIN).score == 5


def test_a_crash_before_the_definition_is_blamed_on_the_answer_cell():
    notebook = answered()
    find(notebook, "negate").source = "import os\nos._exit(1)\ndef negate(x):\n    return -x"
    result = marked(notebook)
    assert (result.score, result.marks[1].outcome) == (5, Outcome.DIED)


def test_a_hanging_added_cell_costs_nothing_and_keeps_what_it_had_defined():
    notebook = answered(double="return two * x")
    result = marked(add(notebook, "setup", f"import time\ntwo = 2\n{STUBBORN}"), **SMALL)
    assert result.score == 7
    assert "An added cell ran for more than 1 seconds" in result.notes[0]


def test_many_hanging_cells_share_one_allowance():
    notebook = answered()
    for _ in range(5):
        add(notebook, "setup", "import time\ntime.sleep(99)")
    assert marked(notebook, cell_seconds=1, total_seconds=4).score == 7


def test_running_out_of_time_altogether_is_a_flag():
    notebook = answered()
    find(notebook, "double").source += "\nimport time\ntime.sleep(0.3)"
    assert "total_seconds" in marked(notebook, total_seconds=0.2).flag


def test_a_master_can_raise_a_limit_but_not_lower_one():
    asked = {"tslab": {"limits": {"cell_seconds": 180, "memory_mb": 1}}}
    master = read_master(dump(json.loads(MASTER) | {"metadata": asked}))
    assert master.raise_limits(Limits()) == Limits(cell_seconds=180)


@pytest.mark.parametrize("source", ["input('Name?')", "import getpass\ngetpass.getpass()"])
def test_asking_for_input_does_not_hang(source):
    assert "Nobody can type" in printed(source)


def test_nothing_is_installed():
    lines = [
        "%pip install a",
        "!pip3 install b",
        "!{sys.executable} -m pip uninstall c",
        "%conda x",
    ]
    assert printed("\n".join(["import sys", *lines])).count("Skipped") == 4


def test_magics_shell_commands_and_help_work():
    text = printed("%matplotlib widget\nn = 6\n!echo {n * 7}\n%time m = 1\nlen?\nexit()")
    assert "42" in text and "Wall time" in text and "number of items" in text


def test_the_habits_of_notebook_users_raise_no_concern():
    habits = [
        "%load_ext autoreload\n%autoreload 2\n%config InlineBackend.figure_format = 'retina'",
        "import warnings, pandas as pd\nwarnings.filterwarnings('ignore')\n%precision 3",
        "pd.set_option('display.max_rows', 5)\nnp.set_printoptions(precision=2)",
        "from tqdm.auto import tqdm\nfrom tslab import *\nfor _ in tqdm(range(3)): pass",
        "import matplotlib\nmatplotlib.use('Agg')\nimport tslab.plots.lines, arch",
        "%%capture\nprint(1)",
        "%%writefile mine.py\nx = 1",
        "%%bash\necho hello",
    ]
    notebook = answered()
    for source in reversed(habits):
        add(notebook, "setup", source)
    result = marked(notebook)
    assert (result.score, result.notes, result.concerns) == (7, (), ())
    assert '"error"' not in shown(result)


def test_figures_tables_and_widgets_are_kept():
    source = (
        "import matplotlib.pyplot as plt, pandas as pd, ipywidgets\n"
        "ipywidgets.interact(lambda n=1: print('n is', n))\n"
        "plt.plot([1, 2])\npd.DataFrame({'a': [1]})"
    )
    text = shown(marked(add(answered(), "halve_check", source)))
    assert text.count("image/png") == 1 and "<table" in text and '"error"' not in text


def test_huge_output_is_cut_and_says_so():
    notebook = answered(double="print('x' * 10**7)\nreturn 2 * x")
    add(notebook, "setup", "print('x' * 2 * 10**8)")
    add(notebook, "setup", "'x' * 10**7")
    result = marked(notebook)
    assert result.score == 7 and len(result.notebook) < 2**20 + 20_000
    assert "Output was cut" in shown(result) and "was cut" in result.notes[0]


def test_output_in_many_cells_is_bounded_in_all():
    notebook = answered()
    for _ in range(40):
        add(notebook, "setup", "print('x' * 9000)")
    assert len(marked(notebook, output_kb=10).notebook) < 16 * 10_240 + 30_000


def test_a_file_cannot_outgrow_its_limit():
    assert "too large" in printed("open('big', 'wb').write(bytes(3 * 2**20))", file_mb=1)


def test_the_assignments_files_are_beside_the_notebook():
    assert printed("print(open('data/a.csv').read())", files={"data/a.csv": b"1,2"}) == "1,2"
    with pytest.raises(ValueError, match="outside"):
        marked(answered(), files={"../a.csv": b""})


def test_no_state_passes_between_students_and_unseeded_code_repeats():
    source = (
        "import os\nprint(hasattr(np, 'mine'), os.listdir(), len(In), np.random.rand())\n"
        "np.mine = open('mine', 'w')"
    )
    first = printed(source)
    assert first.startswith("False [] 3") and printed(source) == first


def test_without_fork_marking_works_and_says_that_it_is_unconfined(monkeypatch):
    monkeypatch.setattr(launching, "FORKS", False)
    master = MASTER.replace(b"HIDDEN TESTS", b"MORE")
    notebook = answered(master, halve="while True: pass")
    result = grade(Job(master, dump(notebook), limits=Limits(cell_seconds=2)))
    assert (result.score, result.marks[2].outcome) == (3, Outcome.TIMED_OUT)
    assert result.confinement.startswith("Not confined")
