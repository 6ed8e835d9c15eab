import csv
import io
import zipfile
from contextlib import contextmanager
from dataclasses import dataclass

import pytest
from nbgrader.api import Gradebook

from tests import tiny_course
from tests.cli import stand_in
from tslab.classroom.releases.masters import MasterFolder
from tslab.classroom.releases.student_copy import student_files
from tslab.cli import main


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


@pytest.fixture
def tslab(capsys, tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder, and check its exit code."""
    monkeypatch.chdir(tmp_path)

    def run(*words, code=0):
        ran = Ran(main([str(word) for word in words]), *capsys.readouterr())
        assert ran.code == code, ran
        assert code != 2 or (ran.err.startswith("tslab: ") and ran.err.count("\n") == 1), ran
        return ran

    return run


class Term:
    """An instructor with the tiny course, a class folder, and a folder of submissions."""

    def __init__(self, root, tslab):
        self.root, self.tslab = root, tslab
        self.source = tiny_course.make_checkout(root / "checkout")
        self.folder, self.inbox = root / "class", root / "inbox"
        self.use(tiny_course.quiz())

    def __call__(self, *words, code=0):
        return self.tslab(*words, "--class", self.folder, code=code)

    def use(self, master):
        """Make this the quiz's master, and the one that students answer."""
        tiny_course.write_master(self.source, master)
        self.released = student_files(MasterFolder.read(self.source, "quiz"))["quiz.ipynb"]

    def work(self, answers=tiny_course.RIGHT, essay=None):
        return tiny_course.answered(self.released, answers, essay)

    def hand_in(self, student, content, time=None):
        (self.inbox / student).mkdir(parents=True, exist_ok=True)
        (self.inbox / student / "quiz.ipynb").write_bytes(content)
        if time:
            (self.inbox / student / "timestamp.txt").write_text(time, "utf-8")

    def zip(self, files):
        with zipfile.ZipFile(self.root / "download.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        return self.root / "download.zip"

    def submit(self, student, content, stamp):
        """Leave work in the exchange, as Assignment List does."""
        place = self.folder / f"exchange/class/inbound/{student}+quiz+{stamp}+abc"
        place.mkdir()
        (place / "quiz.ipynb").write_bytes(content)
        (place / "timestamp.txt").write_text(stamp, "utf-8")
        return place

    def sheet(self, *lines):
        (self.root / "sheet.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return self.root / "sheet.csv"

    def release(self):
        return self("release", "quiz", "--source", self.source)

    def grade(self, submissions=None, *flags, code=0):
        words = ["grade", "quiz", submissions or self.inbox, "--source", self.source, *flags]
        return self(*words, code=code)

    def marks(self):
        return {row["student_id"]: row for row in self("export").rows}

    def scores(self):
        return {student: row["score"] for student, row in self.marks().items()}

    @contextmanager
    def gradebook(self):
        with Gradebook(f"sqlite:///{self.folder}/gradebook.db", "class") as gradebook:
            yield gradebook
            gradebook.db.commit()

    def mark_by_hand(self, student, score, comment=None, cell="why"):
        """Make the changes that Formgrader makes."""
        with self.gradebook() as gradebook:
            grade = gradebook.find_grade(cell, "quiz", "quiz", student)
            grade.manual_score, grade.needs_manual_grade = score, False
            if comment:
                gradebook.find_comment(cell, "quiz", "quiz", student).manual_comment = comment

    def feedback_for(self, student):
        return (self.folder / "feedback" / student / "quiz" / "quiz.html").read_text("utf-8")


@pytest.fixture
def term(tmp_path, tslab):
    return Term(tmp_path, tslab)


@pytest.fixture
def written_out(term):
    """Makes the term's quiz one whose tests are typed into the master."""
    term.use(tiny_course.written_out_quiz())


@pytest.fixture
def quick(term, monkeypatch):
    """A term that is graded without kernels, for tests of everything but the grader."""
    monkeypatch.setattr("tslab.classroom.autograder.grade_all", stand_in.grade_all)
    monkeypatch.setattr("tslab.classroom.autograder.warm_up", lambda: None)
    term.release()
    return term
