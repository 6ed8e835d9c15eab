import json

import pytest

from tests import tiny_course
from tslab.base.files import visible_files


def published(term):
    folder = term.source.parent / "course" / "assignments"
    return {name: path.read_bytes() for name, path in visible_files(folder).items()}


def test_students_get_stubs_visible_tests_and_data_only(term, tslab, written_out):
    for name in ("__pycache__/attempts.pyc", "attempts.py~", "quiz-Copy1.ipynb", "data/x.csv"):
        (term.source / "quiz" / name).parent.mkdir(exist_ok=True)
        (term.source / "quiz" / name).write_text("1")
    tslab("release", "--source", term.source)
    files = published(term)
    assert set(files) == {"quiz/quiz.ipynb", "quiz/data/x.csv"}
    for secret in (tiny_course.HIDDEN_INPUT, "2 * x", "model essay", "hide("):
        assert secret not in files["quiz/quiz.ipynb"].decode()
    test = json.loads(files["quiz/quiz.ipynb"])["cells"][4]
    assert test["source"][-1] == "    answer(1).gives(-1)"
    assert test["metadata"]["tags"] == ["raises-exception"]
    assert test["metadata"]["jupyter"] == {"source_hidden": True}


def test_check_notices_a_changed_master_and_writes_nothing(term, tslab):
    tslab("release", "--source", term.source)
    tslab("release", "--source", term.source, "--check")
    before, master = published(term), tiny_course.quiz()
    master.cells[0].source += " Mind the sign."
    tiny_course.write_master(term.source, master)
    assert "quiz is out of date" in tslab("release", "--source", term.source, "--check", code=1).out
    assert published(term) == before


def test_check_notices_a_release_without_a_master(term, tslab):
    tslab("release", "--source", term.source)
    tiny_course.write_master(term.source.parent / "course/assignments", tiny_course.quiz(), "old")
    assert "old has no master" in tslab("release", "--source", term.source, "--check", code=1).out


@pytest.mark.parametrize(
    "cell, old, new",
    [
        (1, "### END SOLUTION", ""),
        (2, "### BEGIN HIDDEN TESTS", "### BEGIN HIDEN TESTS"),
        (2, "HIDDEN TESTS", "hidden tests"),
        (2, "answer(3)", "answer.hide()\n    answer(3)"),
        (0, "# Quiz", "### BEGIN SOLUTION\n42\n### END SOLUTION"),
    ],
)
def test_a_faulty_master_leaves_the_old_release(term, written_out, tslab, cell, old, new):
    tslab("release", "--source", term.source)
    term.release()
    before, master = published(term), tiny_course.written_out_quiz()
    master.cells[cell].source = master.cells[cell].source.replace(old, new)
    tiny_course.write_master(term.source, master)
    assert "quiz" in tslab("release", "--source", term.source, code=2).err
    term("release", code=2)
    assert published(term) == before
    for place in ("release", "exchange/class/outbound"):
        assert (term.folder / place / "quiz/quiz.ipynb").read_bytes() == term.released


def test_a_class_gets_no_attempts_and_shows_other_users_only_its_exchange(term):
    term.release()
    assert not list(term.folder.rglob("*attempts*"))
    open_to_others = {path.name for path in term.folder.iterdir() if path.stat().st_mode & 0o077}
    assert open_to_others <= {"exchange", "class.json", "nbgrader_config.py", ".gitignore"}


def test_edits_to_the_class_copy_of_a_master_are_saved(term):
    term.release()
    (term.folder / "source/quiz/quiz.ipynb").write_text("an hour's work")
    assert "is saved as" in term.release().out
    assert [p.read_text("utf-8") for p in (term.folder / "superseded").iterdir()] == [
        "an hour's work"
    ]


def test_a_class_from_a_later_version_is_refused(term):
    term.release()
    (term.folder / "class.json").write_text('{"format": 99}')
    assert "Upgrade" in term("export", code=2).err


def outbound(term):
    return set(visible_files(term.folder / "exchange/class/outbound"))


def test_a_release_lists_its_files_and_holds_back_what_looks_like_answers(term):
    master = tiny_course.quiz()
    picture = {"image/png": "U0VDUkVU"}
    master.cells[0].source += " ![](attachment:given.png)"
    master.cells[0].attachments = {"given.png": {"image/png": "R0lWRU4="}, "old.png": picture}
    master.cells[-1].source = "So: ![](attachment:a.png) and ![](fig1.png)"
    master.cells[-1].attachments = {"a.png": picture}
    master.metadata.tslab = {"release": ["survey_answers.csv"]}
    tiny_course.write_master(term.source, master)
    held = dict.fromkeys(["quiz.pdf", "AnswerKey.txt", "solutions/1.py", "b.ipynb", "fig1.png"], "")
    held |= {"notes.py": master.cells[1].source}
    held |= {"n.txt": "BEGIN MARK SCHEME"}
    given = ["login_attempts.csv", "high_resolution.csv", "quiz.csv", "survey_answers.csv"]
    for name, text in (held | dict.fromkeys([*given, "private/x.csv"], "1")).items():
        (term.source / "quiz" / name).parent.mkdir(exist_ok=True)
        (term.source / "quiz" / name).write_text(text, "utf-8")
    said = term.release().out
    assert outbound(term) == {f"quiz/{name}" for name in [*given, "quiz.ipynb"]}
    assert all(f"Held back: {name}" in said for name in held) and all(n in said for n in given)
    notebook = (term.folder / "release/quiz/quiz.ipynb").read_text("utf-8")
    assert "R0lWRU4=" in notebook and "U0VDUkVU" not in notebook


@pytest.mark.parametrize(
    "test, cause",
    [
        (
            "### BEGIN HIDDEN TESTS\nduoble(1)\n### END HIDDEN TESTS",
            "own test",
        ),
        ("### AUTOTEST double(2)", "does not expand"),
    ],
)
def test_a_test_that_cannot_tell_right_from_wrong_is_not_released(term, tslab, test, cause):
    master = tiny_course.quiz()
    master.cells[2].source = test
    tiny_course.write_master(term.source, master)
    assert cause in term("release", "--source", term.source, code=2).err
    assert cause in tslab("release", "--source", term.source, code=2).err
    assert not outbound(term) and not published(term)


def test_a_test_that_the_stub_passes_is_pointed_out(term):
    master = tiny_course.quiz()
    master.cells[2].source = "assert callable(double)"
    tiny_course.write_master(term.source, master)
    assert "untouched notebook earns points from double_check" in term.release().out


def test_an_exam_goes_out_only_by_name_and_can_be_withdrawn(term, tslab):
    secret = tiny_course.quiz()
    secret.metadata.tslab = {"private": True}
    tiny_course.write_master(term.source, secret, "week9")
    tiny_course.write_master(term.source, tiny_course.quiz(), "midterm")
    assert "workspace will now hold: quiz." in tslab("release", "--source", term.source).out
    assert "is private" in tslab("release", "week9", "--source", term.source, code=2).err
    assert "first time: quiz." in term("release", "--source", term.source).out
    assert outbound(term) == set(published(term)) == {"quiz/quiz.ipynb"}

    tiny_course.write_master(term.root / "exams", tiny_course.quiz(), "paper")
    term("release", "paper", "--source", term.root / "exams")
    term("release", "--check")
    term("release", "quiz", "paper", "--withdraw")
    assert "was withdrawn" in term("release").out and not outbound(term)
    term("release", "quiz", "paper")
    assert outbound(term) == {"quiz/quiz.ipynb", "paper/paper.ipynb"}
    tslab("release", "quiz", "--withdraw", "--source", term.source)
    assert not published(term)
