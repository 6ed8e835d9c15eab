import json
import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing

import pytest

from tests import tiny_course
from tests.tiny_course import ADVICE, RIGHT, SQUARES


def test_each_submission_gets_its_mark_or_a_flag_and_no_score(term):
    other = tiny_course.new_notebook(cells=[tiny_course.solution_cell("halve", "return x / 2")])
    other.cells.append(
        tiny_course.check_cell("halve", "answer(2).gives(1)", "answer(4).gives(2)", 1)
    )
    tiny_course.write_master(term.source, other, "exam")
    term.hand_in("ann", term.work(essay="Because."))
    term.hand_in("bob", term.work(SQUARES))
    term.hand_in("cut", term.work()[:500])
    term.hand_in("odd", json.dumps(other).encode())
    (term.inbox / "nil.ipynb").write_bytes(term.released)

    ran = term.grade()

    marks = term.marks()
    assert term.scores() == {"ann": "5.0", "bob": "3.0", "cut": "", "nil": "0.0", "odd": ""}
    assert (marks["ann"]["status"], marks["bob"]["status"]) == ("needs marking: why", "graded")
    assert marks["cut"]["status"].startswith("flagged: ") and "exam" in marks["odd"]["status"]
    assert {row["max_score"] for row in marks.values()} == {"10.0"}
    attention = ran.out.partition("Needs your attention")[2]
    assert "cut: flagged" in attention and "odd: flagged" in attention and "bob" not in attention
    assert "onfined" in ran.out and "5/5" in ran.err
    assert (term.folder / "submitted/cut/quiz/quiz.ipynb").read_bytes() == term.work()[:500]
    assert ADVICE in (term.folder / "reports/quiz.html").read_text("utf-8")
    with term.gradebook() as gradebook:
        assert gradebook.find_submission("quiz", "bob").score == 3


def test_only_changed_work_is_marked_again(term):
    term.hand_in("ann", term.work(SQUARES))
    term.hand_in("bob", term.work(SQUARES))
    term.grade()
    assert "0 to mark, 2 unchanged" in term.grade().out
    term.hand_in("bob", term.work())
    assert "1 to mark, 1 unchanged" in term.grade().out
    assert term.scores() == {"ann": "3.0", "bob": "5.0"}
    assert (term.folder / "superseded/bob/quiz/1/quiz.ipynb").read_bytes() == term.work(SQUARES)
    assert "2 to mark" in term.grade(None, "--force").out


def test_marks_and_comments_survive_a_corrected_and_an_added_test(term):
    term.hand_in("ann", term.work(SQUARES, essay="Because."))
    term.grade()
    term.mark_by_hand("ann", 4, "Well argued.")
    master = tiny_course.quiz()
    added = "answer(0).gives(0)", "answer(7).gives(-7)", 1, "negate_more"
    master.cells.insert(5, tiny_course.check_cell("negate", *added))
    tiny_course.write_master(term.source, master, exercises=tiny_course.PASSING_SQUARES)

    term.release()
    assert "under earlier tests" in term.marks()["ann"]["status"]
    term("grade", "quiz")

    ann = term.marks()["ann"]
    assert (ann["score"], ann["max_score"], ann["status"]) == ("10.0", "11.0", "graded")
    term("feedback", "quiz")
    assert "Well argued." in term.feedback_for("ann")


def test_marks_for_a_cell_that_is_removed_are_saved(term):
    term.hand_in("ann", term.work(essay="Because."))
    term.grade()
    term.mark_by_hand("ann", 4, "Well argued.")
    master = tiny_course.quiz()
    del master.cells[-1]
    tiny_course.write_master(term.source, master)
    assert "no longer has why" in term.grade().out
    kept = term("student", "ann").out
    assert "Well argued." in kept and "why none -> 4" in kept
    assert (term.marks()["ann"]["score"], term.marks()["ann"]["max_score"]) == ("5.0", "5.0")
    tiny_course.write_master(term.source, tiny_course.quiz())
    term.grade()
    with term.gradebook() as gradebook:
        assert gradebook.find_submission("quiz", "ann").score == 9
        assert gradebook.find_comment("why", "quiz", "quiz", "ann").comment == "Well argued."


def test_a_mark_stands_but_is_queried_when_its_answer_changes(term):
    term.hand_in("ann", term.work(SQUARES, essay="Because."))
    term.grade()
    term.mark_by_hand("ann", 4)
    term.hand_in("ann", term.work(essay="Because."))
    term.grade()
    assert term.marks()["ann"]["status"] == "graded"
    term.hand_in("ann", term.work(essay="On second thoughts, no."))
    assert "Your mark for why stands" in term.grade().out
    assert (term.scores()["ann"], term.marks()["ann"]["status"]) == ("9.0", "needs marking: why")
    term.mark_by_hand("ann", 1)
    assert (term.scores()["ann"], term.marks()["ann"]["status"]) == ("6.0", "graded")


def test_a_broken_resubmission_says_which_submission_the_score_is_for(term):
    term.hand_in("ann", term.work(), "2027-01-29 09:00:00 UTC")
    term.grade()
    term.hand_in("ann", b"{", "2027-01-29 10:00:00 UTC")
    term.grade()
    ann = term.marks()["ann"]
    assert ann["score"] == "5.0" and ann["status"].startswith("flagged")
    assert ann["status"].endswith("for the earlier submission of 2027-01-29 09:00:00 UTC.")


def test_an_instructors_repair_is_not_undone_by_the_same_download(term):
    term.hand_in("ann", term.work()[:-1])
    term.grade()
    (term.folder / "submitted/ann/quiz/quiz.ipynb").write_bytes(term.work())
    assert term.marks()["ann"]["status"].startswith("not graded")
    term.grade()
    assert term.scores() == {"ann": "5.0"}


def test_an_older_download_does_not_replace_later_work(term):
    term.hand_in("ann", term.work(), "2027-01-29 10:00:00 UTC")
    term.grade()
    term.hand_in("ann", term.work(SQUARES), "2027-01-29 09:00:00 UTC")
    assert "later work stays" in term.grade().out
    assert term.scores() == {"ann": "5.0"}


def test_work_put_into_submitted_by_hand_is_graded(term):
    term.release()
    (term.folder / "submitted/ann/quiz").mkdir(parents=True)
    (term.folder / "submitted/ann/quiz/quiz (1).ipynb").write_bytes(term.work())
    term("grade", "quiz")
    assert term.scores() == {"ann": "5.0"}


def test_a_slip_is_one_line_and_makes_no_class(term):
    assert "no " in term.grade(term.root / "nowhere", code=2).err
    assert "It has: quiz" in term("grade", "quz", "--source", term.source, code=2).err
    assert "not a class folder" in term("export", code=2).err
    assert not term.folder.exists()
    (term.root / "half.zip").write_bytes(term.zip({"ann.ipynb": term.work()}).read_bytes()[:99])
    assert "Download it again" in term.grade(term.root / "half.zip", code=2).err
    assert "tslab grade" in term("feedback", "quiz", code=2).err
    (term.folder / "gradebook.db").write_text("not a database" * 20, "utf-8")
    assert "backup" in term("export", code=2).err


def marked_so_far(term):
    if not (term.folder / "gradebook.db").exists():
        return 0
    with closing(sqlite3.connect(term.folder / "gradebook.db", timeout=60)) as db:
        return db.execute("SELECT count(*) FROM submitted_assignment").fetchone()[0]


def test_a_killed_run_is_finished_by_two_more_at_once(term):
    students = {f"s{n}": (RIGHT, SQUARES)[n % 2] for n in range(6)}
    for student, answers in students.items():
        slow = answers | {"negate": "__import__('time').sleep(0.2); return -x"}
        term.hand_in(student, term.work(slow))
    command = [sys.executable, "-m", "tslab", "grade", "quiz", term.inbox, "--workers", "1"]
    command += ["--class", term.folder, "--source", term.source]

    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as first:
        while first.poll() is None and not marked_so_far(term):
            time.sleep(0.05)
        os.kill(first.pid, signal.SIGKILL)
    done = marked_so_far(term)
    assert 0 < done < 6
    assert sum(row["status"].startswith("not graded") for row in term.marks().values()) == 6 - done

    pair = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(2)]
    said = "".join(run.communicate(timeout=600)[0] for run in pair)
    assert [run.returncode for run in pair] == [0, 0]
    assert f"{6 - done} to mark, {done} unchanged" in said and "0 to mark, 6 unchanged" in said
    assert term.scores() == {s: "5.0" if a is RIGHT else "3.0" for s, a in students.items()}


def test_one_notebook_and_an_empty_folder(term):
    (term.inbox / "ann").mkdir(parents=True)
    (term.root / "bob.ipynb").write_bytes(term.work())
    term.grade()
    term.grade(term.root / "bob.ipynb")
    assert term.scores() == {"ann": "", "bob": "5.0"}
    assert "folder is empty" in term.marks()["ann"]["status"]


def test_on_a_dask_cluster(term):
    distributed = pytest.importorskip("distributed")
    term.hand_in("ann", term.work(SQUARES))
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, processes=False, **local) as cluster:
        assert "onfined" in term.grade(None, "--scheduler", cluster.scheduler_address).out
    assert term.scores() == {"ann": "3.0"}
