"""A class folder made by the first release opens whole.

The archive holds the class, its masters, and marks.csv, which is what that release exported. Only
the path of the masters has been changed. Ann sent two Canvas downloads and has a mark and a
comment, Bob has an extension and is late, Cy's file is broken, Di waits for a mark, and Ed
is missing.
"""

import json
import tarfile
from pathlib import Path

import pytest

from tests.tiny_course import SQUARES


@pytest.fixture
def old(term, written_out):
    with tarfile.open(Path(__file__).with_name("class-1.tar.xz")) as archive:
        archive.extraction_filter = getattr(tarfile, "tar_filter", None)  # 3.11.2 has none
        archive.extractall(term.root)
    return term


def exported(term):
    return term("export").out.splitlines()


def test_scores_and_statuses_are_as_they_were(old):
    before = (old.folder / "gradebook.db").read_bytes()
    assert (
        exported(old) == (old.root / "marks.csv").read_text("utf-8").splitlines() == exported(old)
    )
    assert json.loads((old.folder / "class.json").read_text("utf-8")) == {
        "format": 3,
        "course_id": "old",
    }
    assert (old.folder / "superseded/gradebook-format-1.db").stat().st_size >= len(before)
    assert "Changed" not in old("feedback", "quiz").out
    assert "Well argued." in old.feedback_for("ann")


def test_the_term_goes_on(old):
    first_download = {"fakeann_1_11_quiz.ipynb": old.work(SQUARES)}
    said = old("grade", "quiz", old.zip(first_download)).out
    assert "later work stays" in said and said.endswith("No score changed.\n")
    assert "0 to mark" in old("grade", "quiz").out
    assert exported(old) == (old.root / "marks.csv").read_text("utf-8").splitlines()
    assert "Attempt 3" not in old("student", "ann").out + old("student", "bob").out
    assert (
        "not on the roster" in old("grade", "quiz", old.zip({"nan.ipynb": old.work()}), code=2).err
    )


def test_a_student_can_join_before_the_instructor_has_upgraded(old):
    old("start", "--no-launch")
    assert json.loads((old.folder / "class.json").read_text("utf-8"))["format"] == 1
