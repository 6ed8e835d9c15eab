import io
import stat
import zipfile

import pytest

from tests import tiny_course
from tslab.classroom import autograder
from tslab.classroom.intake import uploads
from tslab.classroom.intake.choosing import Expected, choose
from tslab.classroom.releases.masters import MasterFolder
from tslab.classroom.releases.student_copy import student_files


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    master = MasterFolder.read(tiny_course.make_checkout(tmp_path_factory.mktemp("course")), "quiz")
    signatures = {"quiz": autograder.signature(master.content)}
    return Expected("quiz", "quiz", student_files(master)["quiz.ipynb"], signatures)


def choice_among(files, expected):
    return choose(list(uploads.in_zip(zipfile.ZipFile(io.BytesIO(zipped(files))))), expected)


def test_the_worked_notebook_is_found_whatever_it_is_called(expected):
    work = tiny_course.answered(expected.released)
    for files in (
        {"quiz.ipynb": expected.released, "quiz (1).ipynb": work},
        {"quiz.ipynb.txt": work, "essay.pdf": b"%PDF"},
        {"a.ipynb": work, "b.ipynb": work, "lesson.ipynb": b'{"cells": []}'},
        {"all.zip": zipped({"inner/mine.ipynb": work})},
        {"mine.ipynb": work, ".ipynb_checkpoints/quiz.ipynb": b"", "__MACOSX/._a.ipynb": b""},
    ):
        choice = choice_among(files, expected)
        assert (choice.content, choice.concerns) == (work, []), list(files)


def test_a_doubtful_choice_is_reported(expected):
    one, other = (tiny_course.answered(expected.released, essay=text) for text in "ab")
    assert "several" in choice_among({"a.ipynb": one, "b.ipynb": other}, expected).flag
    for rival in (one, one[:200]):
        choice = choice_among({"a.ipynb": rival, "quiz.ipynb": other}, expected)
        assert choice.content == other and "not a.ipynb" in choice.concerns[0]
    assert "essay.pdf" in choice_among({"essay.pdf": b"%PDF"}, expected).flag


def test_links_and_oversized_files_are_not_read(expected, monkeypatch):
    link = zipfile.ZipInfo("quiz.ipynb")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    assert "is a link" in choice_among({link: "../../source/quiz/quiz.ipynb"}, expected).flag
    monkeypatch.setattr(uploads, "FILE_MB", 1)
    assert "limit of 1 MB" in choice_among({"quiz.ipynb": b" " * (2**20 + 1)}, expected).flag
    monkeypatch.setattr(uploads, "STUDENT_FILES", 3)
    assert len(choice_among({f"{n}.csv": b"1" for n in range(9)}, expected).others) == 3


def test_a_damaged_member_is_a_flag(expected):
    archive = bytearray(zipped({"quiz.ipynb": expected.released}))
    archive[100:110] = bytes(10)
    files = list(uploads.in_zip(zipfile.ZipFile(io.BytesIO(archive))))
    assert "quiz.ipynb cannot be read" in choose(files, expected).flag
