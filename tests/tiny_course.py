"""A tiny made-up course, and students' answers to it, for the tests of the commands.

The checks of `quiz` are computed from an `exercises.py`, as the course's own are. Those of
`written_out_quiz` are typed into the master, with `check.exercise` and hidden tests.
"""

import json

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

HIDDEN_INPUT = "918273"
RIGHT = {"double": "return 2 * x", "negate": "return -x"}
SQUARES = RIGHT | {"double": "return x * x"}
ADVICE = "That is the square. Multiply by 2."
EXERCISES = f'''
from tslab.check.authoring import Exercise

double, negate = Exercise("double"), Exercise("negate")


@double.inputs
@negate.inputs
def _(rng):
    yield "a small number", (3,)
    yield "a large number", (int(rng.integers(10**5, 10**6)),)


@double.mistake("{ADVICE}")
def _(x):
    return x * x
'''
PASSING_SQUARES = """
from tslab.check.authoring import Exercise

double, negate = Exercise("double"), Exercise("negate")
double.inputs(lambda rng: [("zero", (0,)), ("two", (2,))])
negate.inputs(lambda rng: [("a small number", (3,))])
"""


def cell(new, name, source, points=None, solution=False):
    marks = {"grade_id": name, "schema_version": 3, "task": False, "solution": solution}
    marks |= {"grade": points is not None, "locked": not solution}
    if points is not None:
        marks["points"] = points
    return new(source, id=name, metadata={"nbgrader": marks})


def solution_cell(name, body):
    source = f"def {name}(x):\n    ### BEGIN SOLUTION\n    {body}\n    ### END SOLUTION"
    return cell(new_code_cell, name, source, solution=True)


def sealed_cell(name, points):
    source = f'from tslab import check\n\ncheck.answer("{name}")'
    return cell(new_code_cell, f"{name}_check", source, points)


def check_cell(name, visible, hidden, points, cell_name=None):
    source = (
        f'from tslab import check\n\nwith check.exercise("{name}") as answer:\n    {visible}\n\n'
        f"    ### BEGIN HIDDEN TESTS\n    answer.hide()\n    {hidden}\n    ### END HIDDEN TESTS"
    )
    return cell(new_code_cell, cell_name or f"{name}_check", source, points)


def quiz():
    """Worth 2 + 3 automatic points, and 5 for the written answer."""
    cells = [
        cell(new_markdown_cell, "title", "# Quiz\n\nReturn $2x$. [Lesson](../../lessons/01.ipynb)"),
        solution_cell("double", RIGHT["double"]),
        sealed_cell("double", 2),
        solution_cell("negate", RIGHT["negate"]),
        sealed_cell("negate", 3),
        cell(new_markdown_cell, "why", "The model essay.", points=5, solution=True),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def written_out_quiz():
    notebook = quiz()
    visible = f'answer(3).gives(6, mistakes={{"{ADVICE}": 9}})'
    notebook.cells[2] = check_cell("double", visible, f"answer({HIDDEN_INPUT}).gives(1836546)", 2)
    hidden = f"answer(-{HIDDEN_INPUT}).gives(918273)"
    notebook.cells[4] = check_cell("negate", "answer(1).gives(-1)", hidden, 3)
    return notebook


def write_master(source, notebook, name="quiz", exercises=EXERCISES):
    """Only a master whose checks are computed gets the `exercises`."""
    (source / name).mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, source / name / f"{name}.ipynb")
    if any("check.answer(" in each.source for each in notebook.cells):
        (source / name / "exercises.py").write_text(exercises, "utf-8")
    else:
        (source / name / "exercises.py").unlink(missing_ok=True)


def make_checkout(root):
    """Write the masters and an empty course under `root`, and return the masters' folder."""
    source = root / "source_notebooks"
    write_master(source, quiz())
    (source / "quiz" / "attempts.py").write_text("def double(x):\n    return x + x\n")
    (root / "course").mkdir()
    return source


def answered(released, answers=RIGHT, essay=None):
    """The bytes of a released notebook with these function bodies and this essay filled in."""
    notebook = json.loads(released)
    for each in notebook["cells"]:
        if each["id"] in answers:
            each["source"] = f"def {each['id']}(x):\n    {answers[each['id']]}"
        elif each["id"] == "why" and essay:
            each["source"] = essay
    return json.dumps(notebook).encode()
