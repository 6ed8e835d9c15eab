from tests.tiny_course import ADVICE, RIGHT, SQUARES


def test_only_the_visible_tests_decide(term, tslab, written_out):
    (term.root / "quiz.ipynb").write_bytes(term.work(RIGHT | {"double": "return 6"}))
    out = tslab("check", "quiz.ipynb").out
    assert "Passed 2 of 2" in out and "still blank" in out


def test_a_folder_is_checked_problem_set_by_problem_set(term, tslab):
    term.hand_in("right", term.work())
    term.hand_in("wrong", term.work(SQUARES))
    (term.inbox / "lesson.ipynb").write_text('{"cells": []}')
    out = tslab("check", term.inbox, code=1).out
    assert ADVICE in out and "1 of 2 problem sets pass" in out and "lesson" not in out


def test_what_cannot_be_checked_does_not_pass(term, tslab):
    (term.root / "cut.ipynb").write_bytes(term.work()[:300])
    assert "cannot be graded" in tslab("check", "cut.ipynb", code=1).out
    (term.root / "empty.ipynb").write_text('{"cells": [], "metadata": {}, "nbformat": 4}')
    tslab("check", "empty.ipynb", code=1)
    tslab("check", "absent.ipynb", code=2)
    tslab("check", term.source.parent / "course", code=2)
