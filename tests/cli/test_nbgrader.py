"""A class folder and a workspace, driven through nbgrader itself, as its buttons do."""

import json
import runpy

import pytest
from nbgrader.apps.api import NbGraderAPI
from nbgrader.auth import Authenticator
from nbgrader.coursedir import CourseDirectory
from nbgrader.exchange import ExchangeFactory
from nbgrader.validator import Validator
from traitlets.config import Config

from tests import tiny_course
from tests.tiny_course import ADVICE, HIDDEN_INPUT, SQUARES


@pytest.fixture(autouse=True)
def restore_config_path(monkeypatch):
    monkeypatch.setenv("JUPYTER_CONFIG_PATH", "")


def config_of(folder):
    config = Config()
    runpy.run_path(str(folder / "nbgrader_config.py"), {"get_config": lambda: config})
    return config


def student_does(action, workspace, **options):
    config = config_of(workspace)
    config.CourseDirectory.assignment_id = "quiz"
    parts = {"coursedir": CourseDirectory(config=config), "authenticator": Authenticator()}
    return getattr(ExchangeFactory(config=config), action)(
        config=config, **parts, **options
    ).start()


@pytest.fixture
def workspace(term):
    term.release()
    term("start", "--no-launch", "--student", "ann")
    student_does("FetchAssignment", term.root / "workspace")
    return term.root / "workspace"


def test_fetch_submit_twice_and_read_the_feedback(term, workspace):
    notebook = workspace / "assignments/quiz/quiz.ipynb"
    notebook.with_name("Untitled.ipynb").write_text('{"cells": []}')
    for work in (term.work(), term.work(SQUARES)):
        notebook.write_bytes(work)
        student_does("Submit", workspace)
    term("grade", "quiz")
    assert "Released 1" in term("feedback", "quiz").out
    assert term.scores() == {"ann": "3.0"}

    [listed] = student_does("List", workspace, cached=True)
    assert [each["has_exchange_feedback"] for each in listed["submissions"]] == [False, True]
    student_does("FetchFeedback", workspace)
    [page] = notebook.parent.glob("feedback/*/quiz.html")
    assert ADVICE in page.read_text("utf-8")

    term.hand_in("ann", term.work())
    term.grade()
    assert "0 to mark" in term("grade", "quiz").out


def test_a_link_in_the_exchange_is_not_followed(term, workspace):
    student_does("Submit", workspace)
    [notebook] = term.folder.glob("exchange/class/inbound/*/quiz.ipynb")
    notebook.unlink()
    notebook.symlink_to(term.source / "quiz/quiz.ipynb")
    term("grade", "quiz")
    assert term.scores() == {"ann": ""} and "is a link" in term.marks()["ann"]["status"]


def test_a_corrected_problem_set_reaches_a_student_who_has_not_begun(term, tslab, workspace):
    master = tiny_course.quiz()
    master.cells[0].source = "# Quiz, corrected"
    tiny_course.write_master(term.source, master)
    term.release()
    assert "1 file updated" in tslab("start", "--no-launch").out
    assert "corrected" in (workspace / "assignments/quiz/quiz.ipynb").read_text("utf-8")


def test_validate_ignores_an_unknown_kernel_name(term, workspace):
    notebook = json.loads(term.work(SQUARES, essay="Because."))
    notebook["metadata"]["kernelspec"]["name"] = "conda-base-py"
    path = workspace / "assignments/quiz/quiz.ipynb"
    path.write_text(json.dumps(notebook))
    [failure] = Validator(config=config_of(workspace)).validate(str(path))["failed"]
    assert ADVICE in failure["raw_error"]


def test_check_uses_the_class_copy_to_restore_a_deleted_test(term, tslab, workspace):
    notebook = json.loads(term.work(SQUARES))
    del notebook["cells"][2]
    path = workspace / "assignments/quiz/quiz.ipynb"
    path.write_text(json.dumps(notebook))
    assert ADVICE in tslab("check", path, code=1).out
    assert json.loads(path.read_text("utf-8")) == notebook


@pytest.mark.parametrize("master", [tiny_course.quiz, tiny_course.written_out_quiz])
def test_formgraders_buttons_work_and_leak_nothing(term, master):
    term.use(master())
    term.hand_in("ann", term.work(SQUARES, essay="Because."), "2027-01-29 09:00:00 UTC")
    term.grade()
    term.mark_by_hand("ann", 4)
    api = NbGraderAPI(config=config_of(term.folder))
    assert api.get_autograded_students("quiz") == {"ann"}

    for result in (api.generate_assignment("quiz"), api.release_assignment("quiz")):
        assert result["success"], result
    outbound = term.folder / "exchange/class/outbound/quiz"
    assert {path.name: path.read_bytes() for path in outbound.iterdir()} == {
        "quiz.ipynb": term.released
    }

    for result in (api.autograde("quiz", "ann"), api.generate_feedback("quiz")):
        assert result["success"], result
    assert term.scores() == {"ann": "7.0"}
    assert ADVICE in term.feedback_for("ann") and HIDDEN_INPUT not in term.feedback_for("ann")
    assert "1 to mark" in term.grade().out
