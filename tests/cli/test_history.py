"""What is done through nbgrader becomes a fact, and every change has its time and its author."""

import shutil
from datetime import UTC, datetime, timedelta

import pytest

from tests import tiny_course
from tslab.classroom import autograder
from tslab.classroom.records.facts import Marked
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook

DUE = "2026-01-29 17:00 UTC"


@pytest.fixture
def late(quick):
    """Ann earns 5 of 10, and is in her third day of lateness."""
    quick("due", "quiz", DUE, "--penalty", "10")
    quick.hand_in("ann", quick.work(essay="Because."), "2026-02-01 09:00:00 UTC")
    quick.grade()
    return quick


def extend_in_nbgrader(term, days):
    with term.gradebook() as gradebook:
        gradebook.find_submission("quiz", "ann").extension = days and timedelta(days=days)


def test_each_mark_from_formgrader_has_its_own_time_and_author(late):
    for score in (1, 4):
        late.mark_by_hand("ann", score)
    late.mark_by_hand("ann", 0.5, cell="double_check")
    marked_by = datetime.now(UTC)
    for _ in range(2):  # before and after a command has stored them
        lines = [line.partition("UTC: ")[2] for line in late("student", "ann").out.splitlines()]
        assert lines[-3:] == [
            "why none -> 1 (marked by Formgrader); score 2 -> 3",
            "why 1 -> 4 (marked by Formgrader); score 3 -> 6",
            "double_check 2 -> 0.5 (marked by Formgrader); score 6 -> 4.5",
        ]
        late("due", "quiz")
    with open_gradebook(ClassFolder.open(late.folder)) as gradebook:
        last = gradebook.latest(Marked, "quiz")["ann"]
    assert marked_by - timedelta(minutes=5) < last.recorded <= marked_by


def test_a_decision_is_in_the_history_with_its_author(late, monkeypatch):
    monkeypatch.setenv("LOGNAME", "tess")
    late("due", "quiz", "2026-01-31 17:00", "--student", "ann")
    last = late("student", "ann").out.splitlines()[-1]
    assert last.endswith(
        "2 -> 4 (extension to 2026-01-31 17:00:00 UTC; late penalty 3 -> 1), by tess"
    )


def test_an_extension_is_the_same_from_either_side(late):
    extend_in_nbgrader(late, 3)
    assert late.scores() == {"ann": "5.0"}
    assert "ann has until 2026-02-01 17:00" in late("due", "quiz", "--cutoff", DUE).out
    assert late.scores() == {"ann": "5.0"}
    late("due", "quiz", "2026-02-10 17:00", "--student", "ann")
    extend_in_nbgrader(late, 2)
    assert late.scores() == {"ann": "0.0"}
    late("due", "quiz", "--cutoff", "none")
    extend_in_nbgrader(late, None)
    assert late.scores() == {"ann": "2.0"}


def test_a_due_date_from_formgrader_moves_scores_and_leaves_extensions(late):
    late("due", "quiz", "2026-01-31 17:00", "--student", "ann")
    with late.gradebook() as gradebook:
        gradebook.find_assignment("quiz").duedate = datetime(2026, 1, 30, 17)
    assert "ann has until 2026-01-31 17:00" in late("due", "quiz").out
    with late.gradebook() as gradebook:
        assert gradebook.find_submission("quiz", "ann").extension == timedelta(days=1)
        gradebook.find_assignment("quiz").duedate = datetime(2026, 2, 2, 17)
    assert "ann: 4 -> 5" in late("due", "quiz").out


def test_a_mark_given_while_the_class_is_graded_is_kept(late, monkeypatch):
    def interrupted(jobs, grade_all=autograder.grade_all, **options):
        for result in grade_all(jobs, **options):
            late.mark_by_hand("ann", 4, "Meanwhile.")
            yield result

    monkeypatch.setattr(autograder, "grade_all", interrupted)
    late.grade(None, "--force")
    assert late.scores() == {"ann": "6.0"} and "Meanwhile." in late("student", "ann").out


def test_a_time_edited_or_a_folder_deleted_by_hand_is_noticed(late):
    place = late.folder / "submitted/ann/quiz"
    (place / "timestamp.txt").write_text("2026-01-29 09:00:00 UTC")
    assert "ann: 2 -> 5 (attempt 1 has a new time" in late("due", "quiz").out
    late.hand_in("ann", late.work(tiny_course.SQUARES), "2026-01-29 10:00:00 UTC")
    late.grade()
    shutil.rmtree(place)
    assert "attempt 1 counts" in late("grade", "quiz").out and late.scores() == {"ann": "5.0"}


def test_stale_feedback_is_pointed_out_until_it_is_written_again(late):
    late("feedback", "quiz")
    assert "out of date" not in late("due", "quiz").out + late("grade", "quiz").out
    said = late("due", "quiz", "2026-02-05 17:00", "--student", "ann").out
    assert "Feedback is out of date for ann" in said and "out of date" in late("export").err
    late("feedback", "quiz")
    assert not late("export").err
    late.mark_by_hand("ann", None, "Only a comment.")
    assert "out of date for ann" in late("export").err


def test_another_rule_for_late_work(late):
    assert "10% of full marks however late" in late("due", "quiz", "--late-rule", "once").out
    assert late.scores() == {"ann": "4.0"}
    assert "daily" in late("due", "quiz", "--late-rule", "dayly", code=2).err


def test_a_total_is_final_only_when_nothing_is_in_doubt(late):
    def total(*flags):
        ann = late("export", "--format", "totals", *flags).rows[0]
        return ann["total"], ann["status"]

    late.mark_by_hand("ann", 4)
    assert total() == ("60.0", "final")
    tiny_course.write_master(late.source, tiny_course.quiz(), "quiz2")
    late("due", "quiz2", "2999-01-01 00:00 UTC")
    assert total() == ("60.0", "not final: provisional without quiz2")
    late("grade", "quiz2", late.zip({"bob.ipynb": late.work()}))
    assert total("--weight", "1") == ("60.0", "not final: provisional until quiz2 is due")
    late("due", "quiz2", DUE)
    assert total() == ("30.0", "not final: provisional with equal weights")
    assert total("--weight", "1") == ("30.0", "final")


def test_a_stale_override_is_sent_to_formgrader_and_settled_there(quick):
    quick.hand_in("ann", quick.work(tiny_course.SQUARES))
    quick.grade()
    quick.mark_by_hand("ann", 1, cell="double_check")
    quick.hand_in("ann", quick.work())
    said = quick.grade().out
    assert "now earns 2" in said and "tslab formgrader" in said and "tslab mark" not in said
    assert quick.marks()["ann"]["status"] == "needs marking: double_check"
    quick.mark_by_hand("ann", 1, cell="double_check")
    assert (quick.scores()["ann"], quick.marks()["ann"]["status"]) == ("4.0", "graded")


def test_nbgrader_shows_a_mark_that_partners_share(quick):
    quick("roster", quick.sheet("id,group", "ann,Red", "bob,Red"), "--assignment", "quiz")
    quick.hand_in("ann", quick.work(essay="Because."))
    quick.grade()
    quick.mark_by_hand("ann", 4)
    for _ in range(2):
        quick("due", "quiz")
        with quick.gradebook() as gradebook:
            assert gradebook.find_submission("quiz", "bob").score == 9
        quick.mark_by_hand("bob", None)
    quick.mark_by_hand("ann", 3)
    said = quick("roster", quick.sheet("id,group", "bob,"), "--assignment", "quiz").out
    assert "bob: 9 -> 8" in said and "bob: 8 -> none" in said
