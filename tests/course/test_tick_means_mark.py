"""Right answers, dressed as students dress them, go through a real kernel and the grader."""

import ast
import textwrap

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell

from tests.problem_sets import ROOT, SOURCE, course
from tslab.base.cells import Cell
from tslab.classroom.autograder import Job, Outcome, grade
from tslab.classroom.releases.masters import MasterFolder
from tslab.classroom.releases.sealing import sealed

# Cells that are added below the set-up.
HABITS = [
    "%matplotlib inline\n%load_ext autoreload\n%autoreload 2\n%config Completer.use_jedi = False",
    "import asyncio, getpass, itertools, logging, multiprocessing, os, sys, warnings\n"
    "from concurrent.futures import ThreadPoolExecutor\nimport matplotlib.pyplot as plt\n"
    "import joblib, pandas, tqdm.auto, tqdm.notebook\nfrom IPython.display import clear_output",
    "logging.basicConfig(level=logging.INFO)\nwarnings.simplefilter('always')\ntqdm.tqdm.pandas()",
    "memory = joblib.Memory('cache', verbose=0)\ncalls = itertools.count()",
    "%%time\npause = asyncio.sleep\nsys.setrecursionlimit(5000)",
    "await pause(0)\nprint(not_defined)",
]
# Lines at the top of each function.
ALWAYS = """
print("working ✓", flush=True)
print("careful", file=sys.stderr)
logging.getLogger("mine").info("called")
warnings.warn("rough")
for _ in tqdm.tqdm(range(2), desc="fitting"):
    pass
"""
# Slower lines, which run in one call of every few.
SOMETIMES = """
list(tqdm.auto.trange(2)), list(tqdm.notebook.tqdm([1], leave=False))
pandas.Series([1, 2]).progress_apply(abs)
display(pandas.DataFrame({"a": [1]}))
clear_output(wait=True)
plt.plot([1, 2]), plt.savefig("mine.png"), plt.show()
joblib.Parallel(n_jobs=2)(joblib.delayed(abs)(i) for i in range(2))
joblib.Parallel(n_jobs=-1, prefer="threads")(joblib.delayed(abs)(i) for i in range(2))
memory.cache(os.path.basename)("a")
with ThreadPoolExecutor() as threads:
    list(threads.map(abs, [1, 2]))
sys.stdout.isatty(), os.cpu_count() + 1, getpass.getuser(), multiprocessing.Value("i", 0)
"""
# The seasonal naive forecast, with the paths behind it in one form or another.
FORECAST = """
def forecast(y, steps):
    table = tslab.seasonal_naive(y, 12).forecast(steps)
    paths = np.random.default_rng(1).normal(size=(steps, 2000))
    if len(y) % 10:
        return {"paths": paths, "model": tslab.naive(y), "y": np.longdouble(y), **table}
    return pd.concat([pd.DataFrame(paths[:, :300], table.index), table], axis=1)
"""


def dressed(source, every):
    """The code, with a student's lines at the top of each function that it defines."""
    lines = f"{ALWAYS}\nif next(calls) % {every} == 0:{textwrap.indent(SOMETIMES, '    ')}"
    tree = ast.parse(source)
    for statement in tree.body:
        if isinstance(statement, ast.FunctionDef):
            statement.body[:0] = ast.parse(lines).body
    return ast.unparse(tree)


def handed_in(name, every, **answers):
    notebook = nbformat.read(ROOT / f"course/assignments/{name}/{name}.ipynb", 4)
    cells, habits = [], list(map(new_code_cell, HABITS))
    for cell in notebook.cells:
        if cell.cell_type == "code" and Cell.of(cell).is_answer:
            key = Cell.of(cell).grade_id
            cell.source = dressed(answers.get(key) or course(name).reference(key), every)
            cells += [*habits, new_markdown_cell("My try:"), cell, new_code_cell("dir()[:3]")]
            habits = []
        else:
            cells.append(cell)
    notebook.cells = cells
    return notebook


def ticked(notebook, folder):
    """Whether each check prints a tick under Run All."""
    here = {"metadata": {"path": str(folder)}}
    NotebookClient(notebook, kernel_name="python3", allow_errors=True, resources=here).execute()
    tests = [cell for cell in map(Cell.of, notebook.cells) if cell.is_test]
    return {
        cell.grade_id: any(output.get("text", "").startswith("✓") for output in cell.outputs)
        for cell in tests
    }


def graded(name, notebook):
    master = sealed(MasterFolder.read(SOURCE, name), "a class")
    job = Job(master.content, nbformat.writes(notebook).encode(), name, files=master.files)
    return grade(job)


@pytest.mark.parametrize(
    ("name", "answers"),
    [("ps15", {}), ("lab1", {"student_id": "student_id = 'ann'"})],
    ids=["functions under bans", "a lab"],
)
def test_what_ticks_in_jupyter_earns_its_points(name, answers, tmp_path):
    notebook = handed_in(name, every=100, **answers)
    ticks, grading = ticked(notebook, tmp_path), graded(name, notebook)
    scores = [score for score in grading.marks if score.grade_id in ticks]
    assert ticks and all(ticks.values())
    assert [score.diagnosis for score in scores if score.outcome is not Outcome.PASSED] == []
    assert (len(scores), grading.concerns) == (len(ticks), ())


def test_a_result_may_hold_more_than_is_asked_for(tmp_path):
    notebook = handed_in("capstone", every=500, forecast=FORECAST)
    assert all(ticked(notebook, tmp_path).values())
    # The seasonal naive forecast is valid, and as good as itself, but no better.
    assert [score.points for score in graded("capstone", notebook).marks[:5]] == [2, 2, 0, 0, 0]
