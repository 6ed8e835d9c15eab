import csv
import re
import shlex
from pathlib import Path

from tests import tiny_course
from tslab.cli.arguments import parser

DOCS = Path(__file__).parents[2] / "docs"


def commands(page):
    blocks = re.findall(r"```sh\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)
    lines = [line for block in blocks for line in block.splitlines()]
    assert lines and all(line.startswith("tslab ") for line in lines)
    return lines


def test_the_instructors_term_runs_as_written(term, tslab, monkeypatch):
    async def serve(desk, *_):
        opened.append(desk.folder.root)

    opened = []
    monkeypatch.setattr("tslab.cli.mark._serve", serve)
    monkeypatch.setattr("tslab.cli.formgrader.open_lab", lambda root, _: opened.append(root) or 0)
    tiny_course.write_master(term.root / "source_notebooks", tiny_course.quiz(), "ps01")
    tiny_course.write_master(term.root / "exams", tiny_course.quiz(), "midterm")
    students = [f"{who},{number},{who}" for number, who in enumerate(["ann", "bob", "cy", "di"], 1)]
    Path("roster.csv").write_text("\n".join(["Student,ID,SIS Login ID", *students]), "utf-8")
    Path("fresh.csv").write_text("Student,ID,Homework 1 (7)\nPoints Possible,,20\nann,1,\n")
    Path("groups.csv").write_text("id,group\nann,Red\n")
    Path("from-email.ipynb").write_bytes(term.work(tiny_course.SQUARES))
    term.zip({"ann_1_9001_ps01.ipynb": term.work()}).rename("submissions.zip")
    term.zip({"ann_1_9002_midterm.ipynb": term.work(tiny_course.SQUARES)}).rename("midterms.zip")

    for line in commands("instructor.md") + commands("lms.md"):
        command, _, target = line.partition(" > ")
        ran = tslab(*shlex.split(command)[1:])
        if target:
            Path(target).write_text(ran.out, "utf-8")

    tslab("formgrader", "--class", "classes/ts101")
    assert opened == [term.root / "classes/ts101"] * 2

    def column(file, name):
        return [row[name] for row in csv.DictReader(Path(file).read_text("utf-8").splitlines())]

    assert column("marks.csv", "status") == ["graded", "missing", "excused"]
    assert column("upload.csv", "ps01") == ["5.0", "", "EX", ""]
    assert column("homework.csv", "Homework 1 (7)") == ["20.00", "10.0"]
    assert column("totals.csv", "total") == ["38.0", "0.0", "0.0"]  # 40% of 50, and 60% of 30
    assert column("exercises.csv", "score")[:3] == ["2.0", "3.0", "0.0"]
    for made in ("release/ps01/ps01.ipynb", "feedback/ann/ps01/ps01.html", "reports/ps01.html"):
        assert (opened[0] / made).is_file()


def test_the_students_commands_exist():
    used = {
        parser().parse_args(shlex.split(line)[1:]).command
        for line in commands("../course/student.md")
    }
    assert used == {"start", "check"}
