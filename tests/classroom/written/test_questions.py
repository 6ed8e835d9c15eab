"""What counts as an answer, and when it has changed, on notebooks that the grader has run."""

import functools

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tests.classroom.autograder.samples import add, dump, find, released
from tests.tiny_course import cell
from tslab.base.cells import read_notebook
from tslab.classroom.autograder import Job, Outcome, grade
from tslab.classroom.written.questions import answer_to

PLOT = "plt.figure(figsize=(1, 1)).gca().plot(fitted);"
TASK = {"nbgrader": {"grade_id": "style", "task": True, "points": 1, "schema_version": 3}}
MASTER = dump(
    new_notebook(
        cells=[
            cell(new_code_cell, "setup", "import matplotlib.pyplot as plt\nfitted = [0, 0]"),
            new_markdown_cell("Keep your code tidy.", id="style", metadata=TASK),
            cell(new_markdown_cell, "fit_task", "## Fit"),
            cell(new_code_cell, "fit", "fitted = [1, 2]", solution=True),
            cell(new_code_cell, "fit_check", "assert len(fitted) == 2", 1),
            cell(new_markdown_cell, "plot_task", "## Plot the fit"),
            cell(new_code_cell, "plot", PLOT, points=2, solution=True),
            cell(new_markdown_cell, "why_task", "## Conclude"),
            cell(new_markdown_cell, "why", "It rises.", points=2, solution=True),
            cell(new_markdown_cell, "end", "Now hand it in."),
        ]
    )
)


def blank(notebook):
    grading = grade(Job(MASTER, dump(notebook)))
    found = [score.grade_id for score in grading.marks if score.outcome is Outcome.BLANK]
    assert set(found) == set(grading.unanswered) - {"fit"}
    return found


@pytest.mark.parametrize(
    ("after", "source", "still_blank"),
    [
        ("plot_task", PLOT, ["why"]),
        ("plot", PLOT, ["why"]),
        ("why_task", "# It rises.", ["plot"]),
        ("why", "print('It rises.')", ["plot"]),
        ("end", "# It rises.", ["plot"]),
        ("end", "print('The fitted line rises.')", ["plot"]),
        ("end", f"import numpy as np\n{PLOT}", ["plot", "why"]),
        ("fit_check", PLOT, ["plot", "why"]),
        ("plot", " \n", ["plot", "why"]),
    ],
)
def test_work_in_an_added_cell_is_not_blank(after, source, still_blank):
    assert blank(add(released(MASTER), after, source)) == still_blank


def test_an_answer_typed_under_the_question_itself_is_not_blank():
    notebook = released(MASTER)
    find(notebook, "why_task").source += "\n\nIt rises."
    assert blank(notebook) == ["plot"]


@functools.cache
def digests(fit="fitted = [1, 2]", plot=PLOT, scratch="", beside="", picture="AAAA"):
    notebook = add(add(released(MASTER), "fit", scratch), "plot", beside)
    find(notebook, "fit").source, find(notebook, "plot").source = fit, plot
    find(notebook, "why").source = "![](attachment:a.png)"
    find(notebook, "why").attachments = {"a.png": {"image/png": picture}}
    graded, master = grade(Job(MASTER, dump(notebook))).notebook, read_notebook(MASTER).cells
    return {name: answer_to(name, master, graded).digest for name in ("style", "plot", "why")}


@pytest.mark.parametrize(
    ("change", "changed"),
    [
        ({"fit": "fitted = [2, 1]"}, ["style", "plot"]),
        ({"fit": "fitted = list(range(1, 3))"}, ["style"]),
        ({"scratch": "x = 1"}, ["style"]),
        ({"beside": "# It rises."}, ["style", "plot"]),
        ({"picture": "BBBB"}, ["style", "why"]),
    ],
)
def test_the_digest_changes_with_what_the_marker_sees(change, changed):
    before, after = digests(), digests(**change)
    assert [name for name in before if before[name] != after[name]] == changed


RESTLESS = f"""%%time
import logging, time, warnings, tqdm, statsmodels.api as sm
%config InlineBackend.figure_format = 'svg'
{PLOT}
model = sm.OLS([1.0, 2, 4], [1.0, 2, 3]).fit()
print(model, model.summary(), model.summary2())
display(model.summary())
warnings.warn("rough")
logging.basicConfig(format="%(asctime)s %(message)s"), logging.error("done")
for _ in tqdm.trange(3): time.sleep(0.4)
1 / 0"""


def test_the_digest_ignores_what_differs_from_run_to_run():
    first, second = (digests(plot=RESTLESS, scratch=code) for code in ("", "x = [0] * 99"))
    assert first["plot"] == second["plot"]


def test_the_dates_of_the_data_are_not_ignored():
    show = "print('Date:', fitted[0], 'at', fitted[1])"
    fits = "fitted = '1994-03-01', '12:00:00'", "fitted = '1994-04-01', '12:00:00'"
    assert len({digests(fit=fit, plot=show)["plot"] for fit in fits}) == 2
