"""Checks, the tally, worked solutions and the page of progress, as a student meets them."""

import json
import shutil

import pytest

from tests import sealed_course
from tests.sealed_course import ADVICE, COLOURS, MODEL, RIGHT, answered
from tslab import check
from tslab.check import cells
from tslab.check.authoring.building import run_cell

SUM = "def average(x):\n    return x.sum()"


class Student:
    """Has a workspace made from a checkout, and a kernel in the problem set's folder."""

    def __init__(self, root, tslab, monkeypatch, capsys):
        self.checkout, self.workspace, self.capsys = root / "checkout", root / "workspace", capsys
        self.source = sealed_course.write(self.checkout / "source_notebooks")
        (self.checkout / "course").mkdir()
        for module in ("cli.start", "check.solutions", "classroom.checking"):
            monkeypatch.setattr(f"tslab.{module}.bundled", lambda _: self.checkout / "course")
        monkeypatch.setattr(cells, "checked", {})
        tslab("release", "--source", self.source)
        tslab("start", "--no-launch")
        self.path = self.workspace / "assignments/sums/sums.ipynb"
        self.released = self.path.read_bytes()
        self.cells = {c["id"]: "".join(c["source"]) for c in json.loads(self.released)["cells"]}
        self.variables = {"__name__": "__main__", "check": check}
        monkeypatch.chdir(self.path.parent)

    def run(self, *sources):
        """Run cells, by id or by source, and return what they show."""
        for source in sources:
            try:
                run_cell(self.cells.get(source, source), self.variables)
            except check.CheckFailed as failure:
                print(failure)
        return self.capsys.readouterr().out

    @property
    def progress(self):
        return (self.workspace / "progress.md").read_text("utf-8")


@pytest.fixture
def student(tmp_path, tslab, monkeypatch, capsys):
    return Student(tmp_path, tslab, monkeypatch, capsys)


def test_a_check_is_two_lines_and_needs_no_other_file(student, tmp_path, monkeypatch):
    shutil.rmtree(student.checkout)
    shutil.rmtree(student.workspace)
    monkeypatch.chdir(tmp_path)
    assert student.cells["average_check"].count("\n") == 1
    assert b"Divide" not in student.released and b"green" not in student.released
    assert ADVICE in student.run(SUM, "average_check")
    assert student.run(RIGHT["average"], "average_check") == "✓ average passes all 3 inputs.\n"
    assert "make lab" in student.run("check.solution('average')")


def test_a_judgement_is_handed_out_as_a_dictionary(student):
    assert '"grass": None,' in student.cells["colour"]
    assert student.run("colour", "colour_check") == "✗ colour: not attempted yet.\n"


def test_the_tally_and_the_page_follow_the_checks(student):
    assert "0 of 2 checks pass" in student.progress
    student.run(SUM, "average_check", RIGHT["colour"], "colour_check")
    assert "| ✗ ✓ | average |" in student.progress
    assert student.run("tally").splitlines()[:2] == ["1 of 2 checks pass.", "  ✗ average"]
    assert "average: run its check" in student.run(RIGHT["average"], "tally")
    assert "2 of 2 checks pass" in student.run("average_check", "tally")
    assert "2 of 2 checks pass" in student.progress


def test_a_page_of_the_students_own_is_not_overwritten(student):
    (student.workspace / "progress.md").write_text("My diary")
    student.run(SUM, "average_check")
    assert student.progress == "My diary"


def test_a_solution_follows_an_attempt(student):
    for name in ("average", "colour"):
        assert "first" in student.run(name, f"check.solution('{name}')")
        assert "first" in student.run(f"{name}_check", f"check.solution('{name}')")
    shown = student.run(SUM, "average_check", "check.solution('average')")
    assert "x.sum() / len(x)" in shown and "The sum is shared out." in shown
    wrong = f"def colour(name):\n    return {COLOURS | {'grass': 'blue'}}[name]"
    assert "Grass is not the sky." in student.run(wrong, "colour_check", "check.solution('colour')")
    assert "There are: average, colour, why" in student.run("check.solution('other')")

    assert MODEL not in student.run("check.solution('why')")
    student.path.write_bytes(answered(student.released, why="My own words."))
    shown = student.run("check.solution('why')")
    assert MODEL in shown and "One point for: a reason" in shown


def test_in_a_class_solutions_wait_for_the_instructor(student, tslab, tmp_path):
    folder = ["--class", tmp_path / "class"]
    student.path.write_bytes(answered(student.released))
    tslab("release", "sums", "--source", student.source, *folder)
    tslab("start", "--no-launch", *folder)
    ask = SUM, "average_check", "check.solution('average')"
    assert "has not opened" in student.run(*ask)
    handed_out = tslab("solutions", "sums", *folder).out.split()[-1]
    assert "x.sum() / len(x)" in student.run(*ask)
    shutil.copy(handed_out, tmp_path)
    tslab("solutions", "sums", "--withdraw", *folder)
    assert "has not opened" in student.run(*ask)
    shutil.move(tmp_path / "sums-solutions.json", student.path.parent)
    assert "x.sum() / len(x)" in student.run(*ask)


def test_the_command_takes_a_name_and_skips_what_is_untouched(
    student, tslab, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    assert tslab("check", "workspace").out == "Skipped 1 that you have not begun.\n"
    student.path.write_bytes(answered(student.released, average=SUM))
    out = tslab("check", "sums", code=1).out
    assert ADVICE in out and "only 1 of its 4 items" in out and "Passed 1 of 2" in out
    assert "| ✗ ✓ | average |" in student.progress

    monkeypatch.setattr("tslab.cli.check._LINES_ON_A_SCREEN", 5)
    first = tslab("check", "workspace", code=1).out.splitlines()[0]
    assert first == "✗ sums      1 of 2; mend average; no written answer"
