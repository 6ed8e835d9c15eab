"""A course that was made for plain nbgrader opens, and gets the marks that nbgrader gives.

It is `nbgrader quickstart`'s, with a header, delimiters and stubs of its own, an old kernel's name,
old metadata and no cell ids.
"""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import datetime
from pathlib import Path

import nbformat
import pytest
from nbgrader.api import Gradebook
from nbgrader.apps.api import NbGraderAPI

from tests import tiny_course
from tests.cli.test_nbgrader import config_of
from tslab.base.cells import read_notebook
from tslab.base.files import visible_files
from tslab.classroom.releases.masters import MasterFolder

SETTINGS = """
c.ClearSolutions.begin_solution_delimeter = "LÖSUNG AB"
c.ClearSolutions.end_solution_delimeter = "LÖSUNG BIS"
c.ClearSolutions.code_stub = dict(python="pass  # Ihr Code")
c.ClearSolutions.text_stub = "Ihre Antwort"
c.ClearHiddenTests.begin_test_delimeter = "GEHEIM AB"
c.ClearHiddenTests.end_test_delimeter = "GEHEIM BIS"
c.CourseDirectory.ignore = [".ipynb_checkpoints", "*.notes"]
c.Execute.kernel_name = "python3"
c.ExecutePreprocessor.timeout = 90
"""
HIDDEN = "\n# GEHEIM AB\nassert len(squares(77)) == 77\n# GEHEIM BIS"
SQUARES = "def squares(n):\n    if n < 1:\n        raise ValueError\n"
SQUARES += "    return [i * i for i in range(1, n + 1)]"
WORK = {
    "right": {
        "squares": SQUARES,
        "sum_of_squares": "sum_of_squares = lambda n: sum(squares(n))",
        "sum_of_squares_equation": "A sum.",
    },
    "short": {
        "squares": SQUARES + "[:50]",
        "sum_of_squares": "sum_of_squares = lambda n: n * (n + 1) * (2 * n + 1) // 6",
    },
    "blank": {},
}
TESTS = ["correct_squares", "squares_invalid_input"]
TESTS += ["correct_sum_of_squares", "sum_of_squares_uses_squares"]
COURSE, NOTEBOOK = Path("course"), "ps1/problem1.ipynb"
# quickstart starts five more Pythons, for comments and for a gradebook outside the course.
WITHOUT_SUBCOMMANDS = """import runpy, subprocess
subprocess.call = lambda *_, **__: open("nbgrader_config.py", "a").close()
runpy.run_module("nbgrader", run_name="__main__")"""


def nbgrader(place, *words, run=("-m", "nbgrader")):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])  # for alembic
    command, variables = [sys.executable, *run, *words], os.environ | {"PATH": path}
    ran = subprocess.run(command, cwd=place, env=variables, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr


def gradebook_of(course):
    return Gradebook(f"sqlite:///{course}/gradebook.db", "stats1")


def edit(path, change, target=None):
    notebook = json.loads(path.read_bytes())
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"])
        change(cell, cell["metadata"].get("nbgrader", {}))
    notebook["metadata"]["kernelspec"]["name"] = "conda-env-stats-py"
    (target or path).parent.mkdir(parents=True, exist_ok=True)
    (target or path).write_text(json.dumps(notebook))


def in_own_words(cell, marks):
    text = (
        cell["source"].replace("BEGIN SOLUTION", "LÖSUNG AB").replace("END SOLUTION", "LÖSUNG BIS")
    )
    cell["source"] = text + (HIDDEN if marks.get("grade_id") == TESTS[0] else "")


def aged(cell, marks):
    if marks and not marks.get("task"):
        marks["schema_version"] = 1 if marks["grade"] else 2


def answering(answers):
    return lambda cell, marks: cell.update(
        source=answers.get(marks.get("grade_id"), cell["source"])
    )


@pytest.fixture(scope="module")
def graded_by_nbgrader(tmp_path_factory):
    root = tmp_path_factory.mktemp("nbgrader")
    nbgrader(root, "quickstart", "stats1", run=("-c", WITHOUT_SUBCOMMANDS))
    course, source = root / "stats1", root / "stats1/source"
    with (course / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        config.write(SETTINGS)
    (source / "ps1/problem2.ipynb").rename(course / "problem2.ipynb")
    shutil.copy(source / "header.ipynb", source / "ps1/about.ipynb")
    (source / "ps1/class.notes").write_text("Not for students.")
    edit(source / NOTEBOOK, in_own_words)
    nbgrader(course, "generate_assignment", "ps1")
    for student, answers in WORK.items():
        place = course / "submitted" / student
        shutil.copytree(course / "release/ps1", place / "ps1", ignore=lambda *_: ["about.ipynb"])
        edit(course / "release" / NOTEBOOK, answering(answers), place / NOTEBOOK)
        (place / "ps1/timestamp.txt").write_text("2026-01-29 09:00:00.000000 UTC")
    nbgrader(course, "autograde", "ps1")
    with gradebook_of(course) as gradebook:
        key = "sum_of_squares_equation", "problem1", "ps1", "right"
        grade = gradebook.find_grade(*key)
        grade.manual_score, grade.needs_manual_grade = 0.5, False
        gradebook.find_comment(*key).manual_comment = "Write it out."
        gradebook.update_or_create_student("right", first_name="Ann", last_name="Fake")
        gradebook.update_or_create_assignment("ps1", duedate=datetime(2026, 1, 30, 17))
    edit(source / NOTEBOOK, aged)
    return course


@pytest.fixture
def course(graded_by_nbgrader, tslab):
    return Path(shutil.copytree(graded_by_nbgrader, COURSE))


def nbgraders_marks(course):
    with gradebook_of(course) as gradebook:
        notebooks = gradebook.notebook_submissions("problem1", "ps1")
        return {(n.student.id, grade.name): grade.score for n in notebooks for grade in n.grades}


def marks(tslab, folder):
    rows = tslab("export", "--format", "exercises", "--class", folder).rows
    return {(row["student_id"], row["exercise"]): float(row["score"] or 0) for row in rows}


def flagged_in(said):
    return [student for student in WORK if f"\n  {student}" in said]


def contents(folder):
    return {name: path.read_bytes() for name, path in visible_files(folder).items()}


def sources(path):
    return [cell.source.rstrip() for cell in read_notebook(path.read_bytes()).cells]


def test_a_new_class_gets_nbgraders_release_and_marks(course, tslab):
    before, into = contents(course), ["--class", "class"]
    tslab("release", "--source", course / "source", *into)
    release = Path("class/release")
    assert set(contents(release)) == set(contents(course / "release"))
    assert sources(release / NOTEBOOK) == sources(course / "release" / NOTEBOOK)
    assert MasterFolder.read(course / "source", "ps1").settings["limits"]["cell_seconds"] == 90

    said = tslab("grade", "ps1", course / "submitted", *into).out
    assert flagged_in(said) == ["blank"] and contents(course) == before
    expected = nbgraders_marks(course) | {("right", "sum_of_squares_equation"): 0}
    assert marks(tslab, "class") == expected
    assert [expected["short", test] for test in TESTS] == [0, 1, 0.5, 0]
    assert "0 to mark" in tslab("grade", "ps1", *into).out

    tslab("feedback", "ps1", *into)
    page = Path("class/feedback/short/ps1/problem1.html").read_text("utf-8")
    assert "squares(77)" not in page and "sum(squares(n))" not in page

    tslab("start", "--no-launch", *into)
    shutil.copytree(course / "submitted/right/ps1", "workspace/assignments/ps1", dirs_exist_ok=True)
    assert "Passed 4 of 4" in tslab("check", "ps1").out
    assert f"[ps1](assignments/{NOTEBOOK}) | ✓ ✓ ✓ ✓ |" in Path("workspace/progress.md").read_text(
        "utf-8"
    )


def test_the_course_itself_is_a_class_and_keeps_its_files_and_marks(course, tslab):
    expected, into = nbgraders_marks(course), ["--class", course]
    before = contents(course)
    assert marks(tslab, course) == expected
    assert "due 2026-01-30 17:00" in tslab("due", "ps1", *into).out
    said = tslab("grade", "ps1", *into).out
    assert "3 to mark" in said and "No score changed" in said and flagged_in(said) == ["blank"]
    assert marks(tslab, course) == expected == nbgraders_marks(course)
    tslab("feedback", "ps1", *into)
    assert "Write it out." in (course / "feedback/right/ps1/problem1.html").read_text("utf-8")
    assert "Ann Fake" in tslab("student", "right", *into).out
    after = contents(course)
    changed = {name.split("/")[0] for name in before if before[name] != after[name]}
    assert changed == {"gradebook.db", "autograded"}
    assert "superseded/gradebook-of-nbgrader.db" in after
    assert json.loads(after["class.json"])["course_id"] == "stats1"

    generated = contents(course / "release/ps1")
    tslab("release", *into)
    assert contents(course / "superseded/ps1-release") == generated
    nbgrader(course, "autograde", "ps1", "--student", "short", "--force")
    assert marks(tslab, course) == expected


def test_the_courses_settings_leave_masters_from_elsewhere_alone(course, tslab):
    source, into = tiny_course.make_checkout(Path("checkout")), ["--class", course]
    tslab("release", "quiz", "--source", source, *into)
    released = (course / "release/quiz/quiz.ipynb").read_bytes()
    Path("right.ipynb").write_bytes(tiny_course.answered(released))
    tslab("grade", "quiz", "right.ipynb", *into)
    rows = {row["student_id"]: row for row in tslab("export", "quiz", *into).rows}
    assert (rows["right"]["score"], rows["right"]["status"]) == ("5.0", "graded")
    assert "Ihre Antwort" not in released.decode()
    tslab("release", "ps1", *into)


def test_several_notebooks_with_points_are_refused_by_name(course, tslab):
    (course / "problem2.ipynb").rename(course / "source/ps1/problem2.ipynb")
    said = tslab("release", "ps1", "--source", course / "source", "--class", "class", code=2).err
    assert "problem1.ipynb, problem2.ipynb" in said and "ps1-2/problem2.ipynb" in said

    (course / "source/ps1/problem2.ipynb").unlink()
    with gradebook_of(course) as gradebook:
        gradebook.add_notebook("problem2", "ps1")
        gradebook.add_grade_cell(TESTS[0], "problem2", "ps1", max_score=1, cell_type="code")
    for command in ("export", "grade"):
        assert "problem1, problem2" in tslab(command, "ps1", "--class", course, code=2).err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("c.CourseDirectory.db_url = 'sqlite:///marks/all.db'", "usual place"),
        ("c.CourseDirectory.submitted_directory = 'abgaben'", "usual place"),
        ("import absent_plugin", "absent_plugin"),
        ("c.IncludeHeaderFooter.footer = 'source/end.ipynb'", "end.ipynb"),
    ],
)
def test_a_setting_that_cannot_be_followed_is_named(course, tslab, line, cause):
    with (course / "nbgrader_config.py").open("a") as config:
        config.write(line)
    assert cause in tslab("export", "--class", course, code=2).err


def test_a_gradebook_of_an_older_nbgrader_is_left_for_it_to_upgrade(course, tslab):
    with closing(sqlite3.connect(course / "gradebook.db")) as db:
        db.execute("ALTER TABLE student DROP COLUMN lms_user_id")
    before = contents(course)
    assert "nbgrader db upgrade" in tslab("export", "--class", course, code=2).err
    assert contents(course) == before


def test_a_notebook_without_points_goes_out_unless_it_holds_answers(term):
    master, folder = tiny_course.quiz(), term.source / "week1"
    master.cells[1].source = master.cells[1].source.replace("2 * x", "sum([x, x, 0, 0, 0])")
    texts = {"notes": "print(1)", "tried": "def f(x):\n    return sum([x, x, 0, 0, 0])"}
    texts |= {"solutions": "print(2)"}
    folder.mkdir()
    (folder / "exercises.py").write_text(tiny_course.EXERCISES)
    nbformat.write(master, folder / "Sheet 1.ipynb")
    for name, text in texts.items():
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(text)])
        nbformat.write(notebook, folder / f"{name}.ipynb")
    said = term("release", "week1", "--source", term.source).out
    assert set(contents(term.folder / "release/week1")) == {"Sheet 1.ipynb", "notes.ipynb"}
    assert "Held back: tried.ipynb" in said and "Held back: solutions.ipynb" in said

    (folder / "Sheet 1.ipynb").rename(folder / "sheet.ipynb")
    term("release", "week1")
    assert set(contents(term.folder / "release/week1")) == {"sheet.ipynb", "notes.ipynb"}

    assert NbGraderAPI(config=config_of(term.folder)).generate_assignment("week1")["success"]
    assert sources(term.folder / "release/week1/notes.ipynb") == ["print(1)"]


def test_a_test_that_needs_a_file_that_is_held_back_says_so(term):
    master = tiny_course.written_out_quiz()
    master.cells[2].source = "from answers import six\nassert double(3) == six"
    master.cells[1].id = master.cells[0].id  # as after a merge
    (term.source / "quiz/quiz.ipynb").write_text(json.dumps(master))
    (term.source / "quiz/answers.py").write_text("six = 6")
    assert "held back (answers.py)" in term("release", "--source", term.source, code=2).err


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda master: master.metadata.kernelspec.update(language="R"), "only Python"),
        (lambda master: master.cells[1].metadata.nbgrader.update(schema_version=9), "too new"),
        (lambda master: master.cells[2].metadata.nbgrader.pop("grade_id"), "a grade_id"),
    ],
)
def test_a_master_that_cannot_be_graded_here_is_refused_in_words(term, change, cause):
    change(master := tiny_course.written_out_quiz())
    tiny_course.write_master(term.source, master)
    assert cause in term("release", "quiz", "--source", term.source, code=2).err
