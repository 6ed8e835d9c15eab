from datetime import UTC, datetime

import pytest

from tests import tiny_course
from tests.hub.mock_lms import GRADES, SCOPE


@pytest.fixture
def graded(linked):
    """Out of 10, ann has 5 + 4, bob has 3 + 0, and cy has handed in nothing."""
    linked.sign_in("tess", "Instructor")
    for who, answers in {"ann": tiny_course.RIGHT, "bob": tiny_course.SQUARES}.items():
        linked.sign_in(who)
        linked.term.hand_in(who, linked.term.work(answers, "An essay."))
    linked.term.grade()
    linked.term.mark_by_hand("ann", 4)
    linked.term.mark_by_hand("bob", 0)
    return linked


def test_it_says_what_it_will_send_and_sends_only_when_told(graded):
    plan = (
        "Time series: a new column 'quiz', out of 10.\n"
        "To send: 2 scores.\n  ann: empty -> 9\n  bob: empty -> 3\n"
        "Not to send: 1 student.\n  cy: missing\n"
    )
    assert graded.term("send", "quiz").out.startswith(f"{plan}Nothing has been sent.")
    assert graded.lms.columns == []
    assert graded.term("send", "quiz", "--yes").out == f"{plan}Sent 2 scores.\n"
    assert "Already in the LMS: 2 scores" in graded.term("send", "quiz", "--yes").out
    assert graded.lms.results == {"quiz": {"user-ann": 9, "user-bob": 3}}


def test_only_final_scores_of_known_users_go(graded):
    term = graded.term
    term.hand_in("cy", term.work())
    term.hand_in("bob", term.work(essay="Another essay."))
    term.grade()
    term.mark_by_hand("cy", 0)
    term("due", "quiz", "--student", "ann", "--excuse")
    out = term("send", "quiz", "--yes").out
    assert "ann: excused" in out and "bob: needs marking" in out and "cy: has never opened" in out
    assert graded.lms.results == {}


def test_a_new_mark_goes_but_not_over_one_entered_in_the_lms(graded):
    term = graded.term
    term("send", "quiz", "--yes")
    results = graded.lms.results["quiz"]
    results["user-bob"] = 0
    term.mark_by_hand("ann", 5)
    out = term("send", "quiz", "--yes").out
    assert "ann: 9 -> 10" in out and "bob: the LMS has 0, which tslab did not send" in out
    assert results == {"user-ann": 10, "user-bob": 0}
    assert "bob: 0 -> 3" in term("send", "quiz", "--yes", "--overwrite").out
    assert results == {"user-ann": 10, "user-bob": 3}


def test_a_score_makes_no_submission_and_says_when_the_work_came(linked):
    term = linked.term
    linked.sign_in("tess", "Instructor")
    times = {"ann": "2021-03-01 09:30:00 +0100", "bob": None, "cy": "2999-01-01 00:00:00 UTC"}
    for who, time in times.items():
        linked.sign_in(who)
        term.hand_in(who, term.work(essay="An essay."), time)
    term.grade()
    for who in times:
        term.mark_by_hand(who, 4)
    assert "Sent 3 scores" in term("send", "quiz", "--yes").out
    assert linked.lms.submissions == []
    ann, bob, _ = linked.lms.posted
    stated = datetime.fromisoformat(ann["submission"]["submittedAt"])
    assert stated == datetime(2021, 3, 1, 8, 30, tzinfo=UTC)
    assert "submission" not in bob


@pytest.mark.parametrize("entered", [None, 9, 2], ids=["sent", "typed alike", "typed otherwise"])
def test_an_excusal_that_emptied_a_cell_stands(graded, entered):
    lms, term = graded.lms, graded.term
    lms.add_column("quiz", 10)
    lms.add_column("Spare", 10)
    if entered:
        lms.results["quiz"]["user-ann"] = entered
    term("send", "quiz", "--yes")
    lms.excuse("quiz", "user-ann")
    term("send", "quiz", "--column", "Spare", "--yes")
    term.mark_by_hand("ann", 5)
    out = term("send", "quiz", "--column", "quiz", "--yes").out
    assert "ann: the score was removed or excused in the LMS" in out
    assert lms.excused == {("quiz", "user-ann")}
    term("send", "quiz", "--column", "quiz", "--yes", "--overwrite")
    assert (lms.excused, lms.results["quiz"]["user-ann"]) == (set(), 10)


def test_it_warns_of_an_excusal_that_it_cannot_see(graded):
    graded.lms.add_column("quiz", 10)
    graded.lms.excuse("quiz", "user-ann")
    assert "An empty cell can be an excusal" in graded.term("send", "quiz").out


def test_an_lms_can_name_the_audience_of_the_request_for_a_token(graded):
    graded.lms.audience = "https://api.lms.example/auth/token"
    assert "400" in graded.term("send", "quiz", code=2).err
    graded.register(token_audience=graded.lms.audience)
    assert "Sent 2 scores" in graded.term("send", "quiz", "--yes").out


def test_a_named_column_is_scaled_to_and_remembered(graded):
    graded.lms.add_column("Homework 1", 3.33)
    assert "'Homework 1'" in graded.term("send", "quiz", "--column", "Homework", code=2).err
    assert "scaled from 10" in graded.term("send", "quiz", "--column", "Homework 1", "--yes").out
    assert "Already in the LMS: 2" in graded.term("send", "quiz", "--yes").out
    assert graded.lms.results == {"Homework 1": {"user-ann": 3.0, "user-bob": 1.0}}


def test_one_refusal_stops_no_other_score(graded):
    graded.lms.left.add("user-ann")
    out = graded.term("send", "quiz", "--yes", code=1).out
    assert "Sent 1 score.\nFailed: 1 student.\n  ann: The LMS refused" in out
    assert graded.lms.results == {"quiz": {"user-bob": 3}}


def test_an_lms_that_does_not_know_the_key_is_reported(graded):
    graded.lms.get_registration().set_tool_key_set(graded.lms.get_jwks())
    assert "401" in graded.term("send", "quiz", "--yes", code=2).err


def test_it_says_what_is_yet_to_be_set_up(linked):
    term = linked.term
    assert "Run tslab grade" in term("send", "quiz", code=2).err
    term.hand_in("ann", term.work())
    term.grade()
    assert "No instructor has opened" in term("send", "quiz", code=2).err
    linked.sign_in("tess", "Instructor", **{GRADES: {"scope": [f"{SCOPE}score"]}})
    assert "Allow all three" in term("send", "quiz", code=2).err


def test_a_class_without_a_hub_is_pointed_to_export(quick):
    quick.hand_in("ann", quick.work())
    quick.grade()
    assert "tslab export" in quick("send", "quiz", code=2).err
