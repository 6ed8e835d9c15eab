"""A class folder that commit d056bec made opens whole, and its term goes on.

The archive holds the class, its masters, the LMSs' downloads, a marking sheet that is filled in
but not yet taken, and `printed/`, which is what that commit said of the class. Only the path of the
masters and the class's secret are made up. `sums` is sealed, and `quiz` is written out.

| | sums (Canvas and Moodle) | quiz (Blackboard and the exchange) |
|---|---|---|
| ann | two attempts | the first of two attempts was chosen |
| bob | late on an extension; a mark whose points changed | late on nbgrader's extension |
| cy | marked by two markers; then a broken resubmission | late; a blank essay |
| di | a damaged file, repaired | graded by `nbgrader autograde` |
| ed | excused | an override and extra credit in Formgrader |
| fay | in a group with gus | the same, after the last command |
| hal | a new essay after the mark | came through the exchange |
| ivy | after the cut-off | |
| jo | waits for the sheet | marked as jjo, and then merged |
| kit | marked, and then removed | |
| max | a draft | |

Lee handed in nothing, and zed was not on the roster. The rubric of `sums` was edited midway.
"""

import csv
import json
import re
import subprocess
import sys
import tarfile
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from nbgrader.api import Gradebook

CLASS, PRINTED = Path("ts101"), Path("printed")
SCORED = ", which has the score"
QUESTIONS = {"sums": ["why", "how"], "quiz": ["why"]}


@pytest.fixture
def old(tslab, tmp_path):
    with tarfile.open(Path(__file__).with_name("class-2.tar.xz")) as archive:
        archive.extraction_filter = getattr(tarfile, "tar_filter", None)  # 3.11.2 has none
        archive.extractall(tmp_path)
    return lambda *words, code=0: tslab(*words, "--class", CLASS, code=code)


def printed(name):
    return (PRINTED / name).read_text("utf-8")


def tables(old, kind, but=()):
    """Today's export and the released one, in the columns that it had."""
    then = list(csv.DictReader(printed(f"{kind}.csv").splitlines()))
    columns = [column for column in then[0] if column not in but]
    now = old("export", "--format", kind).rows
    return [[[row[column] for column in columns] for row in rows] for rows in (now, then)]


def scores(old):
    return {(row["student_id"], row["assignment"]): row["score"] for row in old("export").rows}


def changes(before, after):
    return {key: score for key, score in after.items() if score != before.get(key)}


@contextmanager
def desk(assignment):
    """Start `tslab mark`, and yield a function that asks it what the page would."""
    command = [sys.executable, "-m", "tslab", "mark", assignment, "--class", CLASS, "--no-launch"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = next(line for line in server.stdout if "token=" in line)
            site, token = re.search(r"(http://[\d.:]+)/\?token=(\w+)", address).groups()

            def ask(action, question, **details):
                page = {"marker": "nobody", "question": question, "code": "", "names": True}
                body = json.dumps(page | {"everyone": False, "whole": False} | details).encode()
                request = Request(f"{site}/{action}", body, {"Authorization": f"token {token}"})
                with build_opener(ProxyHandler({})).open(request) as reply:
                    return json.load(reply)

            yield ask
        finally:
            server.terminate()


@pytest.mark.parametrize("kind", ["scores", "exercises", "totals"])
def test_the_exports_are_as_they_were(old, kind):
    for _ in range(2):
        now, then = tables(old, kind, but=["status"] if kind == "totals" else [])
        assert now == then


def test_every_attempt_and_line_of_history_is_there_in_order(old):
    for page in sorted(PRINTED.glob("student-*.txt")):
        # That release did not say which attempt had a score from nbgrader.
        then = page.read_text("utf-8").replace(
            ": submitted/di/quiz", f"{SCORED}: submitted/di/quiz"
        )
        then = then.splitlines()
        now = old("student", then[0].split()[0]).out.splitlines()
        assert [line for line in now if line in then] == then


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_dates_are_as_they_were(old, name):
    terms = printed(f"due-{name}.txt").partition("Changed")[0].splitlines()
    assert set(terms) <= set(old("due", name).out.splitlines())


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_desk_has_every_mark_comment_item_and_share(old, name):
    with desk(name) as ask:
        for question in QUESTIONS[name]:
            then = json.loads(printed("desk.json"))[f"{name} {question}"]
            shown = ask("show", question)
            assert [[i["id"], i["text"], i["points"]] for i in shown["rubric"]] == then["rubric"]
            assert sorted(each["label"] for each in shown["pile"]) == sorted(then["answers"])
            for answer in then["answers"].values():
                now = ask("show", question, go=answer["code"])["answer"]
                assert {key: now[key] for key in answer} == answer
            for marker, share in then["shares"].items():
                pile = ask("show", question, marker=marker)["pile"]
                assert sorted(each["code"] for each in pile) == share
    for question in QUESTIONS[name]:
        said = old("mark", name, "--question", question, "--sheet-out", f"{question}.csv").out
        assert printed(f"mark-{name}-{question}.txt") in said


def test_nbgrader_still_has_the_marks(old):
    old("due", "quiz")
    with Gradebook(f"sqlite:///{CLASS}/gradebook.db", "ts101") as gradebook:
        for student, marks in {"ed": (1, 0.5), "fay": (2, 1)}.items():
            grade = gradebook.find_grade("double_check", "quiz", "quiz", student)
            assert (grade.auto_score, grade.manual_score, grade.extra_credit) == (0, *marks)
        assert gradebook.find_comment("double", "quiz", "quiz", "ed").manual_comment == "Nearly."
        bob = gradebook.find_submission("quiz", "bob")
        assert (bob.extension.days, bob.score, bob.notebooks[0].late_submission_penalty) == (
            2,
            9,
            2,
        )


def test_feedback_has_the_comments_and_the_edited_rubric(old):
    before = scores(old)
    wanted = {
        "sums": {"ann": "a sound reason", "bob": "Größe matters.", "gus": "Good work, both."},
        "quiz": {"ed": "Nearly.", "jo": "Under the wrong id.", "di": "Di argues."},
    }
    for name, texts in wanted.items():
        pages = {who: CLASS / "feedback" / who / name / f"{name}.html" for who in texts}
        for page in pages.values():
            page.unlink()
        old("feedback", name)
        assert [who for who in texts if texts[who] not in pages[who].read_text("utf-8")] == []
    assert scores(old) == before


def test_the_sheet_that_was_out_comes_back(old):
    before = scores(old)
    assert "Took 2 rows" in old("mark", "sums", "--sheet-in", "sheet.csv", "--marker", "Joe").out
    assert changes(before, scores(old)) == {("di", "sums"): "6.0", ("jo", "sums"): "3.0"}
    assert "why none -> 1 (marked by Joe)" in old("student", "jo").out


def test_the_dates_still_rule_and_decisions_can_be_undone(old):
    before = scores(old)
    old("due", "sums", "--penalty", "20", "--cutoff", "none")
    old("due", "sums", "2026-02-06 17:00", "--student", "ivy")
    old("due", "quiz", "--penalty", "10")
    old("student", "kit", "--no-remove")
    assert changes(before, scores(old)) == {
        ("bob", "sums"): "3.8",  # 6 of 11, one day after his extension
        ("ivy", "sums"): "4.0",
        ("bob", "quiz"): "8.0",  # three days late, with two forgiven
        ("cy", "quiz"): "4.0",
        ("kit", "quiz"): "5.0",
        ("kit", "sums"): "5.5",
    }


def test_the_same_downloads_change_nothing_and_new_work_counts(old):
    for download in ("sums-canvas-1", "sums-moodle-2", "quiz-blackboard"):
        old("grade", download[:4], f"downloads/{download}.zip", "--workers", "1")
    now, then = tables(old, "scores", but=["notes", "submitted"])
    assert now == then
    assert "Attempt 3" not in "".join(old("student", who).out for who in ("ann", "cy", "hal"))

    before = scores(old)
    old("grade", "sums", CLASS / "submitted/hal/sums/sums.ipynb", "--student", "lee")
    old("grade", "sums", "--student", "max", "--attempt", "1")
    old("grade", "quiz", "--student", "ann", "--attempt", "latest")
    after = {("lee", "sums"): "4.0", ("max", "sums"): "4.0", ("ann", "quiz"): "8.0"}
    assert changes(before, scores(old)) == after
