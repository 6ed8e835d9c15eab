import os
import subprocess
import sys
from pathlib import Path

from nbformat.v4 import new_markdown_cell

from tests import sealed_course, tiny_course
from tests.tiny_course import ADVICE, HIDDEN_INPUT, RIGHT, SQUARES


def test_the_page_has_marks_diagnoses_comments_and_maths(term):
    term.hand_in("ann", term.work(SQUARES, essay=r"Since $\frac{1}{n}$ is *small*."))
    term.hand_in("cut", b"{")
    term.grade()
    term.mark_by_hand("ann", 4.5, "Say why n < 3 & <b>so on.")
    term("feedback", "quiz")
    page = term.feedback_for("ann")
    for expected in ("7.5 / 10", ADVICE, "<mfrac>", "<em>small</em>", "n &lt; 3 &amp;"):
        assert expected in page
    for absent in ("<script", "://", "model essay", "check.answer"):
        assert absent not in page
    assert "could not be graded" in term.feedback_for("cut")
    assert "/ 10" not in term.feedback_for("cut")


def test_no_hidden_input_shows_even_if_the_answer_tries(term, written_out):
    term.hand_in("raises", term.work(RIGHT | {"double": "return 6 if x == 3 else {}[x]"}))
    term.hand_in("prints", term.work(RIGHT | {"double": "print(x); return 6"}))
    keeps = {"double": "__import__('sys').kept = x; return 6"}
    keeps["negate"] = "return -x\nprint(__import__('sys').kept)"
    term.hand_in("keeps", term.work(keeps))
    term.grade()
    term("feedback", "quiz")
    for student in ("raises", "prints", "keeps"):
        assert "hidden input" in term.feedback_for(student)
        assert HIDDEN_INPUT not in term.feedback_for(student)


def test_the_page_shows_the_failing_input_and_the_students_own_outputs(term):
    source = sealed_course.write(term.root / "masters")
    term("release", "sums", "--source", source)
    released = (term.folder / "release/sums/sums.ipynb").read_bytes()
    drawing = "import matplotlib.pyplot as plt\nprint('<b>', 6 * 7)\nplt.plot([0, 1]);"
    choices = f"def colour(name):\n    return {sealed_course.COLOURS | {'ash': 'red'}}[name]"
    answers = {"average": "def average(x):\n    return x.sum()", "colour": choices}
    (term.root / "ann.ipynb").write_bytes(sealed_course.answered(released, drawing, **answers))
    term("grade", "sums", term.root / "ann.ipynb")
    term("feedback", "sums")
    page = (term.folder / "feedback/ann/sums/sums.html").read_text("utf-8")
    for text in (
        "x = array([",
        "Returned:",
        "Expected:",
        "&lt;b&gt; 42",
        "data:image/png",
        "1.5 / 5",
    ):
        assert text in page
    assert "check.answer" not in page

    with term.gradebook() as gradebook:
        gradebook.remove_submission("sums", "ann")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    stock = [sys.executable, "-m", "nbgrader", "autograde", "sums", "--force"]
    subprocess.run(stock, cwd=term.folder, check=True, env=os.environ | {"PATH": path})
    with term.gradebook() as gradebook:
        grades = gradebook.find_submission_notebook("sums", "sums", "ann").grades
        assert {g.name: g.auto_score for g in grades} == {
            "average_check": 0,
            "colour_check": 1.5,
            "why": 0,
        }


def test_the_marker_sees_a_mark_scheme_and_the_student_does_not(term):
    master = tiny_course.quiz()
    scheme = "Discuss.\n=== BEGIN MARK SCHEME ===\nOne for zebras.\n=== END MARK SCHEME ==="
    master.cells.append(tiny_course.cell(new_markdown_cell, "essay", scheme, points=2))
    master.cells[-1].metadata.nbgrader.update(task=True, grade=False)
    tiny_course.write_master(term.source, master)
    term.release()
    term.released = (term.folder / "release/quiz/quiz.ipynb").read_bytes()
    term.hand_in("ann", term.work())
    term.grade()
    term("feedback", "quiz")
    assert "zebras" in (term.folder / "autograded/ann/quiz/quiz.ipynb").read_text("utf-8")
    assert "zebras" not in term.released.decode() + term.feedback_for("ann")
    assert "Discuss." in term.feedback_for("ann") and term.marks()["ann"]["notes"] == ""
