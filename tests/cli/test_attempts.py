"""Which of a student's attempts counts, and what is said when that changes."""

import json
import os
from datetime import UTC, datetime

import pytest

from tests import tiny_course
from tests.tiny_course import RIGHT, SQUARES

DUE = "2027-01-29 17:00 UTC"


@pytest.mark.parametrize(
    "names",
    [
        ["a_1_11_quiz.ipynb", "a_1_12_quiz-1.ipynb"],
        ["A_1_assignsubmission_file/quiz.ipynb"] * 2,
        [f"Q_a_attempt_2027-01-2{day}-09-00-00_quiz.ipynb" for day in (1, 2)],
        ["a.ipynb"] * 2,
    ],
)
def test_an_old_download_never_displaces_later_work(quick, names):
    monday, friday = {names[0]: quick.work(SQUARES)}, {names[1]: quick.work()}
    quick.grade(quick.zip(monday))
    assert "3 -> 5 (attempt 2 counts; double_check 0 -> 2)" in quick.grade(quick.zip(friday)).out
    said = quick.grade(quick.zip(monday)).out
    assert "later work stays" in said and said.endswith("No score changed.\n")
    assert list(quick.scores().values()) == ["5.0"]


def test_canvas_orders_downloads_that_come_out_of_order(quick):
    quick.grade(quick.zip({"a_1_12_quiz.ipynb": quick.work()}))
    quick.grade(quick.zip({"a_1_9_quiz.ipynb": quick.work(SQUARES)}))
    assert quick.scores() == {"1": "5.0"}


def test_identical_work_keeps_its_first_time_even_if_it_was_run_again(quick):
    quick("due", "quiz", DUE, "--penalty", "10")
    rerun = json.loads(quick.work())
    rerun["cells"][1]["execution_count"] = 7
    quick.submit("ann", quick.work(), "2027-01-28 10:00:00.000000 UTC")
    quick.submit("ann", json.dumps(rerun).encode(), "2027-02-19 10:00:00.000000 UTC")
    quick("grade", "quiz")
    assert quick.marks()["ann"]["submitted"] == "2027-01-28 10:00:00 UTC"
    assert quick.scores() == {"ann": "5.0"}


def test_a_cut_off_and_a_chosen_attempt(quick):
    quick.submit("ann", quick.work(SQUARES), "2027-01-28 10:00:00 UTC")
    for student in ("ann", "bob"):
        quick.submit(student, quick.work(), "2027-01-30 10:00:00 UTC")
    quick("grade", "quiz")
    said = quick("due", "quiz", DUE, "--cutoff", DUE, "--penalty", "10").out
    assert "bob: 5 -> 0" in said and quick.scores() == {"ann": "", "bob": "0.0"}
    assert "Attempt 1 counts, and not the later 2" in quick("grade", "quiz").out
    assert quick.scores() == {"ann": "3.0", "bob": "0.0"}

    quick("grade", "quiz", "--student", "ann", "--attempt", "2")
    quick("due", "quiz", "2027-01-31 17:00", "--student", "bob")
    quick("grade", "quiz")
    assert quick.scores() == {"ann": "4.0", "bob": "5.0"}
    assert "1, 2" in quick("grade", "quiz", "--student", "ann", "--attempt", "3", code=2).err
    quick("grade", "quiz", "--student", "ann", "--attempt", "latest")
    assert quick.scores()["ann"] == "3.0"
    shown = quick("student", "ann").out
    assert "Attempt 2, of 2027-01-30" in shown and "4 -> 3 (attempt 1 counts" in shown


def test_an_attempt_without_a_notebook_leaves_the_score_to_the_last_whole_one(quick):
    files = {
        "Q_ann_attempt_2027-01-21-09-00-00_quiz.ipynb": quick.work(),
        "Q_ann_attempt_2027-01-22-09-00-00_data.csv": "1",
    }
    quick.grade(quick.zip(files))
    ann = quick.marks()["ann"]
    assert ann["score"] == "5.0" and "no notebook" in ann["status"] and "earlier" in ann["status"]
    assert "0 to mark" in quick.grade(quick.zip(files)).out


def test_one_file_for_one_named_student(quick):
    quick("roster", quick.sheet("id", "ann"))
    quick.submit("ann", quick.work(SQUARES), "2027-01-28 10:00:00 UTC")
    quick("grade", "quiz")
    (late := quick.root / "quiz.ipynb").write_bytes(quick.work())
    assert "does not say whose" in quick.grade(late, code=2).err
    assert "nearest to ann" in quick.grade(late, "--student", "anne", code=2).err
    quick.grade(late, "--student", "ann")
    assert "Left out" not in quick("grade", "quiz").out and quick.scores() == {"ann": "5.0"}


def test_the_exchange_in_other_zones_and_what_it_skips(quick):
    stamps = {"est": "EST", "gulf": "+04", "sure": "CST", "unsure": "CST", "half": "UTC"}
    places = {
        who: quick.submit(who, quick.work(), f"2027-01-28 10:00:00.000000 {zone}")
        for who, zone in stamps.items()
    }
    written = datetime(2027, 1, 28, 2, tzinfo=UTC).timestamp()
    os.utime(places["sure"] / "timestamp.txt", (written, written))
    (places["half"] / "timestamp.txt").unlink()
    said = quick("grade", "quiz").out
    hours = {who: row["submitted"][11:13] for who, row in quick.marks().items()}
    assert hours == {"est": "15", "gulf": "06", "sure": "02", "unsure": ""}
    assert "half+quiz" in said and "unsure: Its time" in said


def test_a_question_that_is_reweighted_needs_marking_again(quick):
    def reweigh(points):
        master = tiny_course.quiz()
        master.cells[-1].metadata.nbgrader.points = points
        tiny_course.write_master(quick.source, master)
        said, ann = quick.grade().out, quick.marks()["ann"]
        return ann["score"], ann["status"], "it had 4 of 5" in said

    quick.hand_in("ann", quick.work(essay="Because."))
    quick.grade()
    quick.mark_by_hand("ann", 4)
    assert reweigh(2) == reweigh(20) == ("5.0", "needs marking: why", True)
    assert reweigh(5) == ("9.0", "graded", False)
    quick.mark_by_hand("ann", 40)
    assert quick.marks()["ann"]["status"] == "needs marking: why"


@pytest.mark.parametrize("command", ["grade", "release"])
def test_a_mark_that_is_set_aside_as_soon_as_given_is_listed(quick, command):
    quick.hand_in("ann", quick.work(essay="Because."))
    quick.grade()
    quick.mark_by_hand("ann", 4)
    master = tiny_course.quiz()
    master.cells[-1].metadata.nbgrader.points = 2
    tiny_course.write_master(quick.source, master)
    assert "ann: 9 -> 5 (the tests or their points changed" in quick(command, "quiz").out


def test_a_change_to_the_grader_grades_again(quick, monkeypatch):
    quick.hand_in("ann", quick.work())
    quick.grade()
    monkeypatch.setattr("tslab.classroom.autograding.grader_digest", lambda: "mended")
    assert quick.marks()["ann"]["status"] == "graded"
    assert "1 to mark" in quick.grade().out


def test_a_broken_test_changes_no_score_and_a_hard_one_is_pointed_out(quick):
    for student in ("ann", "bob"):
        quick.hand_in(student, quick.work(SQUARES))
    assert "double_check: Nobody passes" in quick.grade().out
    master = tiny_course.written_out_quiz()
    master.cells[4].source = master.cells[4].source.replace("gives(918273)", "gives(981273)")
    tiny_course.write_master(quick.source, master)
    assert "fails its own test negate_check" in quick.grade(code=2).err
    assert quick.scores() == {"ann": "3.0", "bob": "3.0"}


def test_a_module_that_students_complete(term, written_out):
    master = tiny_course.written_out_quiz()
    master.cells[1] = tiny_course.solution_cell("double", "import mine; return mine.two() * x")
    tiny_course.write_master(term.source, master)
    module = "def two():\n    ### BEGIN SOLUTION\n    return 2\n    ### END SOLUTION\n"
    (term.source / "quiz/mine.py").write_text("def two():\n    raise NotImplementedError\n")
    work = term.work(RIGHT | {"double": "import mine; return mine.two() * x"})
    download = term.zip({"a_1_11_quiz.ipynb": work, "a_1_12_mine-1.py": "two = lambda: 2"})
    assert "Their own mine.py differs" in term.grade(download).out
    assert term.scores() == {"1": "3.0"}

    master.metadata.tslab = {"answer_files": ["mine.py"]}
    tiny_course.write_master(term.source, master)
    (term.source / "quiz/mine.py").write_text(module, "utf-8")
    term.grade(download)
    assert term.scores() == {"1": "5.0"}
    for copy in ("release", "source"):
        assert "return 2" not in (term.folder / copy / "quiz/mine.py").read_text("utf-8")


def test_pictures_reach_the_marker_and_the_student(quick):
    essay = '<img src="my%20plot.png" width=9> ![](figs/b.png) ![](gone.png)'
    files = {
        "my plot.png": b"\x89PNG one",
        "b.png": b"GIF89 two",
        "x.ipynb": quick.work(essay=essay),
    }
    said = quick.grade(
        quick.zip({f"a_1_1{n}_{k}": v for n, (k, v) in enumerate(files.items())})
    ).out
    assert "cannot be shown: gone.png." in said
    quick("feedback", "quiz")
    page = quick.feedback_for("1")
    assert "image/png;base64,iVBORyBvbmU=" in page and "image/gif;base64,R0lGODkgdHdv" in page
