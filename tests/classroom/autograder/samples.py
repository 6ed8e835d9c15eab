"""Two small masters, one using `check` and one plain asserts, and ways to answer them."""

import json

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from nbgrader.preprocessors import ClearHiddenTests, ClearSolutions, ComputeChecksums
from nbgrader.utils import determine_grade, is_grade

from tests.tiny_course import cell, check_cell, solution_cell
from tslab.classroom.autograder import Job, Limits, grade

SECRET = "918273"
ADVICE = "That is the square. Multiply by 2."
RIGHT = {"double": "return 2 * x", "negate": "return -x", "halve": "return x / 2"}
POINTS = {"double": 1, "negate": 2, "halve": 4}
ESSAY = "Because the lags overlap."


def _master(test_for):
    setup = "import numpy as np\nfrom numpy.testing import assert_allclose\n\nTOLERANCE = 1e-6"
    cells = [
        cell(new_markdown_cell, "title", "# A quiz on arithmetic"),
        cell(new_code_cell, "setup", setup),
    ]
    for name, body in RIGHT.items():
        statement = cell(new_markdown_cell, f"{name}_task", f"Write `{name}`.")
        cells += [statement, solution_cell(name, body), test_for(name)]
    cells += [
        cell(new_markdown_cell, "why_task", "Explain why, in two sentences."),
        cell(new_markdown_cell, "why", "The model essay.", points=5, solution=True),
        new_markdown_cell("That is all: now hand it in.", id="end"),
    ]
    return dump(new_notebook(cells=cells))


def _value(name, x):
    return {"double": 2 * x, "negate": -x, "halve": x / 2}[name]


def _check(name):
    visible = f'answer(3).gives({_value(name, 3)}, mistakes={{"{ADVICE}": 9}})'
    hidden = f'answer({SECRET}).gives({_value(name, int(SECRET))}, mistakes={{"No sign.": 0}})'
    return check_cell(name, visible, hidden, POINTS[name])


def _plain(name):
    form = {
        "double": "assert double({}) == {}",
        "negate": "assert abs(negate({}) - {}) < TOLERANCE",
        "halve": "assert_allclose(halve({}), {})",
    }[name]
    visible, hidden = (form.format(x, _value(name, x)) for x in (3, int(SECRET)))
    source = f"{visible}\n### BEGIN HIDDEN TESTS\n{hidden}\n### END HIDDEN TESTS"
    return cell(new_code_cell, f"{name}_check", source, POINTS[name])


def dump(notebook):
    return notebook if isinstance(notebook, bytes) else json.dumps(notebook).encode()


MASTER, PLAIN = _master(_check), _master(_plain)


def released(master=MASTER):
    """The notebook as nbgrader itself releases it."""
    notebook = nbformat.reads(master.decode(), 4)
    for step in (ClearSolutions, ClearHiddenTests, ComputeChecksums):
        notebook, _ = step().preprocess(notebook, {})
    return notebook


def answered(master=MASTER, **bodies):
    """A submission that is right but for the function bodies given."""
    notebook = released(master)
    for name, body in (RIGHT | bodies).items():
        find(notebook, name).source = f"def {name}(x):\n    " + body.replace("\n", "\n    ")
    find(notebook, "why").source = ESSAY
    return notebook


def find(notebook, name):
    return next(each for each in notebook.cells if each.get("id") == name)


def add(notebook, after, source, new=new_code_cell):
    notebook.cells.insert(notebook.cells.index(find(notebook, after)) + 1, new(source))
    return notebook


def edited(master, **sources):
    notebook = nbformat.reads(master.decode(), 4)
    for name, source in sources.items():
        find(notebook, name).source = source
    return dump(notebook)


def marked(notebook, master=MASTER, *, private=(), files=None, **limits):
    """Grade, and require a valid notebook from which nbgrader reads the same marks."""
    job = Job(master, dump(notebook), "quiz", {}, files or {}, private, Limits(**limits))
    result = grade(job)
    if not result.flag:
        executed = nbformat.reads(result.notebook.decode(), 4)
        nbformat.validate(executed)
        theirs = [determine_grade(each) for each in executed.cells if is_grade(each)]
        assert theirs == [(mark.points, mark.max_points) for mark in result.marks]
    return result


def shown(result):
    """Everything in a result that the student may be shown, but for the cells' source."""
    outputs = [each.get("outputs") for each in json.loads(result.notebook)["cells"]]
    return json.dumps(outputs, ensure_ascii=False) + repr((result.marks, result.notes))


def printed(source, **options):
    """What a cell prints when a student adds it to a right submission, which must stay right."""
    result = marked(add(answered(), "setup", source), **options)
    assert result.score == 7
    outputs = json.loads(result.notebook)["cells"][2]["outputs"]
    return "".join(o.get("text") or f"{o.get('ename')}: {o.get('evalue')}" for o in outputs).strip()
