import json
import os
import shutil
from types import SimpleNamespace
from unittest import mock

import pytest

from tslab.base.files import visible_files

FILES = (
    "README.md",
    "lessons/01.ipynb",
    "assignments/ps01/ps01.ipynb",
    "assignments/ps02/ps02.ipynb",
)


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")


@pytest.fixture
def course(tmp_path, monkeypatch):
    course = tmp_path / "installed" / "course"
    for name in (*FILES, "lessons/.ipynb_checkpoints/01-checkpoint.ipynb"):
        write(course / name, "first")
    monkeypatch.setattr("tslab.cli.start.bundled", lambda _: course)
    return course


@pytest.fixture
def workspace(course, tslab, tmp_path):
    tslab("start", "--no-launch")
    return tmp_path / "workspace"


def test_a_new_workspace_is_the_course(workspace):
    assert set(visible_files(workspace)) == {*FILES, "nbgrader_config.py", "progress.md"}
    assert not list(workspace.rglob("*checkpoint*"))


def test_an_update_adds_and_refreshes_but_keeps_edits(workspace, course, tslab):
    write(workspace / FILES[2], "my answers")
    write(workspace / FILES[3], "more answers")
    write(workspace / "lessons/02.ipynb", "my own notebook")
    for name in (FILES[1], FILES[2], "lessons/02.ipynb", "lessons/03.ipynb"):
        write(course / name, "second")

    out = tslab("start", "--no-launch").out

    texts = {name: path.read_text("utf-8") for name, path in visible_files(workspace).items()}
    assert texts[FILES[1]] == texts["lessons/03.ipynb"] == "second"
    assert (texts[FILES[2]], texts["lessons/02.ipynb"]) == ("my answers", "my own notebook")
    assert f"Kept your edited {FILES[2]}" in out and FILES[3] not in out

    (workspace / FILES[2]).rename(workspace / "mine.ipynb")
    tslab("start", "--no-launch")
    assert (workspace / FILES[2]).read_text("utf-8") == "second"


def test_a_withdrawn_file_goes_only_if_unedited(workspace, course, tslab):
    write(workspace / FILES[2], "my answers")
    shutil.rmtree(course / "assignments")
    tslab("start", "--no-launch")
    assert [path.name for path in (workspace / "assignments").iterdir()] == ["ps01"]


def test_inside_a_workspace_it_makes_no_second_one(workspace, tslab, monkeypatch):
    monkeypatch.chdir(workspace / "lessons")
    assert "nothing to add" in tslab("start", "--no-launch").out


def test_joining_a_class_leaves_one_copy_of_each_problem_set(workspace, term, tslab):
    write(workspace / FILES[2], "my answers")
    term.release()
    assert "You have begun ps01" in term("start", "--no-launch").out
    assert "Class class" in tslab("start", "--no-launch").out
    assert list(visible_files(workspace / "assignments")) == ["ps01/ps01.ipynb"]
    assert (workspace / FILES[2]).read_text("utf-8") == "my answers"


def test_on_windows_the_sets_of_a_class_come_at_once(workspace, course, term, monkeypatch):
    write(course / "assignments/quiz/quiz.ipynb", "the course's own edition")
    term.tslab("start", "--no-launch")
    term.release()
    monkeypatch.setattr("tslab.workspace.joining.sys", SimpleNamespace(platform="win32"))
    out = term("start", "--no-launch").out
    assert "upload its .ipynb" in out and "Assignment List" not in out
    assert {*FILES, "assignments/quiz/quiz.ipynb"} <= set(visible_files(workspace))
    term.folder.rename("unplugged")
    assert "cannot be reached" in term.tslab("start", "--no-launch").out
    assert (workspace / "assignments/quiz/quiz.ipynb").read_bytes() == term.released


def test_what_a_killed_update_wrote_is_not_taken_for_an_edit(workspace, course, tslab, tmp_path):
    def photograph(source, target, replace=os.replace):
        replace(source, target)
        killed.append(shutil.copytree(workspace, tmp_path / f"killed{len(killed)}"))

    killed = []
    write(workspace / FILES[2], "my answers")
    for name in FILES:
        write(course / name, lesson("second"))
    with mock.patch("os.replace", photograph):
        tslab("start", "--no-launch")
    for name in FILES:
        write(course / name, "third")
    assert len(killed) >= 3
    for each in killed:
        tslab("start", each, "--no-launch")
        texts = [(each / name).read_text("utf-8") for name in FILES]
        assert texts == ["third", "third", "my answers", "third"]


def test_a_lost_record_loses_no_work(workspace, tslab):
    write(workspace / FILES[2], "my answers")
    write(workspace / ".tslab/workspace.json", "{")
    assert "Delete it" in tslab("start", "--no-launch", code=2).err
    (workspace / ".tslab/workspace.json").unlink()
    tslab("start", "--no-launch")
    assert (workspace / FILES[2]).read_text("utf-8") == "my answers"


def test_unsuitable_places_are_refused(course, term, tslab):
    term.release()
    for place in (course, course.parent, course / "README.md", term.folder):
        tslab("start", place, "--no-launch", code=2)
    assert "not a class" in tslab("start", "--no-launch", "--class", course, code=2).err
    assert "student id" in term("start", "--no-launch", "--student", "../a+b", code=2).err


def lesson(source, ran=False):
    """A lesson as the course stores it, or as JupyterLab saves it after Run All."""
    kernel = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
    cell = {"cell_type": "code", "id": "a", "metadata": {}, "source": [source]}
    cells = [cell | {"outputs": [], "execution_count": None}]
    metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    if ran:
        output = {"output_type": "stream", "name": "stdout", "text": ["1\n"]}
        cells = [cells[0] | {"outputs": [output], "execution_count": 1}, cells[0] | {"source": []}]
        metadata["language_info"]["version"] = "3.11.7"
    notebook = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, indent=1, sort_keys=True) + "\n"


@pytest.mark.parametrize("version", [1, 2])
def test_a_lesson_that_was_only_run_is_updated(workspace, course, tslab, version):
    names = "lessons/run.ipynb", "lessons/edited.ipynb"
    for name in names:
        write(course / name, lesson("print(1)"))
    tslab("start", "--no-launch")
    if version == 1:
        record = json.loads((workspace / ".tslab/workspace.json").read_text("utf-8"))
        del record["cells"]
        write(workspace / ".tslab/workspace.json", json.dumps(record | {"format": 1}))
    write(workspace / names[0], lesson("print(1)", ran=True))
    write(workspace / names[1], lesson("print(1)  # my note", ran=True))
    if version == 2:
        tslab("start", "--no-launch")
        assert "stream" in (workspace / names[0]).read_text("utf-8"), (
            "with nothing new, outputs stay"
        )

    for name in names:
        write(course / name, lesson("print(2)"))
    out = tslab("start", "--no-launch").out
    assert (workspace / names[0]).read_text("utf-8") == lesson("print(2)")
    assert "my note" in (workspace / names[1]).read_text("utf-8") and names[1] in out
