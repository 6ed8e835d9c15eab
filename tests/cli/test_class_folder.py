"""A class that has been damaged, copied, restored or locked away."""

import shutil
import sys
from datetime import UTC, datetime, timedelta

import pytest
from nbgrader.api import Gradebook

from tests import tiny_course
from tests.tiny_course import SQUARES

needs_modes = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no modes")


@pytest.fixture
def graded(quick):
    quick("due", "quiz", "2026-01-29 17:00 UTC", "--penalty", "10")
    quick.hand_in("ann", quick.work(SQUARES, essay="Because."), "2026-01-30 09:00:00 UTC")
    quick.grade()
    quick.mark_by_hand("ann", 4)
    assert quick.scores() == {"ann": "6.0"}
    return quick


def copies(term):
    return sorted((term.folder / "backups").glob("*.db"))


def made_anew_by_nbgrader(path):
    path.unlink()
    Gradebook(f"sqlite:///{path}", "class").close()


LOSSES = {
    "deleted": lambda path: path.unlink(),
    "emptied": lambda path: path.write_bytes(b""),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:9000]),
    "made anew": made_anew_by_nbgrader,
}


@pytest.mark.parametrize("lose", LOSSES.values(), ids=LOSSES)
def test_a_lost_gradebook_is_refused_and_can_be_restored(graded, lose, monkeypatch):
    scripts = sys.executable.rpartition("python")[0]  # nbgrader runs alembic
    monkeypatch.setenv("PATH", scripts, prepend=";" if sys.platform == "win32" else ":")
    lose(graded.folder / "gradebook.db")
    roster = graded.sheet("id", "ann")
    for words in (["grade", "quiz"], ["export"], ["roster", roster], ["release", "quiz"]):
        assert str(copies(graded)[-1]) in graded(*words, code=2).err
    shutil.copy(copies(graded)[-1], graded.folder / "gradebook.db")
    assert graded.scores() == {"ann": "6.0"}


def test_work_that_came_after_a_restored_copy_is_found_and_not_taken_as_graded(graded):
    earlier = copies(graded)[-1].read_bytes()
    graded.hand_in("ann", graded.work(essay="Because."), "2026-01-30 10:00:00 UTC")
    graded.grade()
    (graded.folder / "gradebook.db").write_bytes(earlier)
    assert graded.marks()["ann"]["status"].startswith("not graded")
    graded("grade", "quiz")
    assert graded.scores() == {"ann": "8.0"}


def test_the_latest_copies_are_kept_and_one_for_each_recent_day(graded):
    for each in copies(graded):
        each.unlink()
    days = [f"{datetime.now(UTC) - timedelta(days=n):%Y-%m-%d}" for n in range(9, 0, -1)]
    names = [f"gradebook-{day}-{hour}0000.db" for day in days for hour in (10, 11, 12)]
    for name in [*names, "mine.db"]:
        (graded.folder / "backups" / name).touch()
    graded("due", "quiz", "--penalty", "20")
    *earlier, new, mine = (each.name for each in copies(graded))
    assert earlier == [*names[11:-4:3], *names[-4:]] and mine == "mine.db"
    graded("export")
    assert [each.name for each in copies(graded)] == [*earlier, new, mine]


@needs_modes
def test_a_class_from_a_zip_gets_its_modes_and_its_empty_folders_back(graded):
    def modes():
        paths = [
            graded.folder / name for name in ("gradebook.db", "source", "submitted", "backups")
        ]
        paths += [graded.folder / "exchange", *(graded.folder / "exchange").rglob("*")]
        return {path: path.stat().st_mode for path in paths}

    before = modes()
    shutil.make_archive("copy", "zip", graded.folder)
    shutil.rmtree(graded.folder)
    shutil.unpack_archive("copy.zip", graded.folder)
    shutil.rmtree(graded.folder / ".tslab")
    (graded.folder / "exchange/class/inbound").rmdir()
    (graded.folder / "exchange/class/outbound/quiz/quiz.ipynb").chmod(0o600)
    graded("due", "quiz")
    assert modes() == before and before[graded.folder / "gradebook.db"] & 0o077 == 0


@needs_modes
def test_a_read_only_class_can_be_read_and_not_changed(graded):
    def contents():
        return {path: path.read_bytes() for path in graded.folder.rglob("*") if path.is_file()}

    graded.mark_by_hand("ann", 5)
    before = contents()
    for path in (graded.folder / "gradebook.db", graded.folder):
        path.chmod(0o500)
    assert graded.scores() == {"ann": "7.0"} and "why 4 -> 5" in graded("student", "ann").out
    assert "loses 10%" in graded("due", "quiz").out
    assert "read-only" in graded("due", "quiz", "--penalty", "0", code=2).err
    assert contents() == before
    graded.folder.chmod(0o700)


def test_an_assignment_without_its_master_does_not_hide_the_others(graded):
    tiny_course.write_master(graded.source, tiny_course.quiz(), "other")
    graded("release", "other")
    shutil.rmtree(graded.folder / "source/other")
    assert graded.scores() == {"ann": "6.0"} and "other is left out" in graded("export").err
    assert "quiz: 6 of 10" in graded("student", "ann").out
    assert "other is left out" in graded("export", "--format", "totals", code=2).err
    (graded.folder / "class.json").write_text('{"format": 3}')
    assert "class.json is damaged" in graded("export", code=2).err
