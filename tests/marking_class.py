"""A made-up class with every kind of question that a person marks, graded once and then copied."""

import json
import shutil
from contextlib import contextmanager

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell
from nbgrader import api

from tests import tiny_course
from tslab.classroom.pages.desk.actions import Desk
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook
from tslab.classroom.releases.masters import MasterFolder
from tslab.classroom.releases.student_copy import student_files
from tslab.cli import main

DOT = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR4"
    "2mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg=="
)
STATEMENT = """## Why difference?

Say why $y_t - y_{t-1}$ helps.

**Rubric.** One point each for: naming the trend; giving the variance $\\sigma^2$; proposing a test.
"""
TASK = """## Explore

Show the series in any way that you like.

=== BEGIN MARK SCHEME ===
- 1.5 points for a plot
- A sentence about it (0.5 points)
=== END MARK SCHEME ===
"""
ESSAYS = {
    "ann": "It removes the **trend**, and leaves $\\sigma^2$.\n\n![sketch](attachment:dot.png)",
    "bob": '=1+1; "so", <script>document.title = "ran"</script> <img src=x onerror=alert(1)>',
    "cyd": "Größe; 0,5; 差分",
    "dee": None,
}
PLOT = "import matplotlib.pyplot as plt\nplt.plot([1, 3, 2])\nprint('<b>drawn</b>')"


def master():
    """Its questions are `why` (3 points), `draw` (code, 2, no rubric) and `explore` (a task, 2)."""
    notebook, cell = tiny_course.quiz(), tiny_course.cell
    task = cell(new_markdown_cell, "explore", TASK, points=2)
    task.metadata.nbgrader |= {"grade": False, "task": True}
    drawing = "### BEGIN SOLUTION\ndef draw(y):\n    plt.plot(y)\n### END SOLUTION"
    notebook.cells[3:] = [
        cell(new_markdown_cell, "why_task", STATEMENT),
        cell(new_markdown_cell, "why", "The model essay.", points=3, solution=True),
        cell(new_markdown_cell, "draw_task", "## Draw it"),
        cell(new_code_cell, "draw", drawing, points=2, solution=True),
        task,
        cell(new_markdown_cell, "closing", "Now hand it in."),
    ]
    return notebook


def hand_in(root, student, essay):
    released = student_files(MasterFolder.read(root / "source_notebooks", "quiz"))["quiz.ipynb"]
    notebook = json.loads(tiny_course.answered(released, essay=essay))
    cells = {cell["id"]: cell for cell in notebook["cells"]}
    if student == "ann":
        cells["why"]["attachments"] = {"dot.png": {"image/png": DOT}}
        cells["draw"]["source"] = PLOT
        notebook["cells"].insert(-1, nbformat.v4.new_code_cell("print(6 * 7)"))
    (root / "inbox").mkdir(exist_ok=True)
    (root / "inbox" / f"{student}.ipynb").write_text(json.dumps(notebook))


def grade(root):
    words = ["grade", "quiz", root / "inbox", "--source", root / "source_notebooks"]
    assert main([*map(str, words), "--class", str(root / "class"), "--workers", "1"]) == 0


def make(root):
    tiny_course.write_master(root / "source_notebooks", master())
    for student, essay in ESSAYS.items():
        hand_in(root, student, essay)
    grade(root)
    return root


def enlarge(root, more):
    """Add students who hand in what cyd did, without running each notebook."""
    with open_gradebook(ClassFolder.open(root / "class")) as gradebook:
        db, notebook = gradebook.db, gradebook.find_notebook("quiz", "quiz")
        for student in (f"student{number}" for number in range(more)):
            shutil.copytree(root / "class/autograded/cyd", root / "class/autograded" / student)
            handed, marked = api.new_uuid(), api.new_uuid()
            owner = {"assignment_id": notebook.assignment_id, "student_id": student}
            db.add(api.Student(id=student))
            db.add(api.SubmittedAssignment(id=handed, **owner))
            db.add(api.SubmittedNotebook(id=marked, assignment_id=handed, notebook_id=notebook.id))
            for cell in notebook.grade_cells + notebook.task_cells:
                db.add(api.Grade(cell_id=cell.id, notebook_id=marked))
            for cell in notebook.solution_cells + notebook.task_cells:
                db.add(api.Comment(cell_id=cell.id, notebook_id=marked))
        db.commit()


@contextmanager
def nbgrader_rows(root, student, question="why"):
    """The grade and comment that Formgrader reads and writes."""
    with api.Gradebook(f"sqlite:///{root}/class/gradebook.db", "class") as gradebook:
        key = question, "quiz", "quiz", student
        yield gradebook.find_grade(*key), gradebook.find_comment(*key)
        gradebook.db.commit()


def stored(root, student, question="why"):
    with nbgrader_rows(root, student, question) as (grade, comment):
        return grade.manual_score, comment.manual_comment


def code_of(root, student, question="why"):
    with nbgrader_rows(root, student, question) as (grade, _):
        return f"A{grade.id[:10]}"


class Page:
    """Asks for what the desk's script asks for, and remembers what it was last shown."""

    def __init__(self, root, marker, student="", question="why"):
        self.root, self.folder = root, ClassFolder.open(root / "class")
        self.request = {"marker": marker, "question": question, "code": ""}
        self.request |= {"names": False, "everyone": False, "whole": False}
        self.ask("show", go=code_of(root, student, question) if student else None)

    def ask(self, action, **details):
        with open_gradebook(self.folder) as gradebook:
            reply = Desk(self.folder, gradebook, "quiz").respond(action, self.request | details)
        if reply.get("answer"):
            self.shown, self.answer = json.loads(json.dumps(reply)), reply["answer"]
            self.request |= {key: self.answer[key] for key in ("code", "version")}
            self.request["rubric"] = reply["rubricVersion"]
        return reply

    def save(self, **change):
        return self.ask("save", change=change)

    def revise(self, *edits, **details):
        edits = [dict(zip(("id", "text", "points"), edit, strict=True)) for edit in edits]
        return self.ask("rubric", edits=edits, **details)
