import json
import random

import pytest

from tests import marking_class, tiny_course
from tests.marking_class import DOT, Page, nbgrader_rows, stored
from tslab.cli import main


def test_each_kind_of_question_shows_its_own_cells(to_mark):
    why, draw, task = (Page(to_mark, "Ida", "ann", q).shown for q in ("why", "draw", "explore"))
    assert why["questions"] == ["why", "draw", "explore"]
    assert "Why difference?" in why["content"]["statement"]
    assert why["content"]["model"] == "<p>The model essay.</p>\n"
    assert "<math" in why["content"]["work"] and DOT in why["content"]["work"]
    assert "drawn" not in why["content"]["work"] and why["content"]["plots"] == 1

    assert '<img alt="Plot"' in draw["content"]["work"] and "trend" not in draw["content"]["work"]
    assert "&lt;b&gt;drawn&lt;/b&gt;\n</pre>" in draw["content"]["work"]
    assert draw["rubric"] == [] and "Why" not in draw["content"]["statement"]

    assert ">42\n</pre>" in task["content"]["work"] and "Plot" not in task["content"]["work"]
    assert [item["points"] for item in task["rubric"]] == [1.5, 0.5]


@pytest.mark.parametrize("question", ["why", "explore"])
def test_a_mark_is_stored_where_nbgrader_reads_it(to_mark, question, capsys):
    Page(to_mark, "Ida", "ann", question).save(items=[1, 2], comment="Good.")
    with nbgrader_rows(to_mark, "ann", question) as (grade, comment):
        assert (grade.score, grade.needs_manual_grade, comment.comment) == (2, False, "Good.")
    assert main(["student", "ann", "--class", str(to_mark / "class")]) == 0
    assert f"{question} none -> 2 (marked by Ida)" in capsys.readouterr().out


def test_a_typed_mark_must_be_a_number_in_range(to_mark):
    page = Page(to_mark, "Ida", "ann")
    page.save(score="0,5")
    for bad in ("3.01", "-1", "half", "nan"):
        assert "error" in page.save(score=bad, comment="Lost?")
    assert stored(to_mark, "ann") == (0.5, None)
    assert page.save(score="")["answer"]["waits"]
    with nbgrader_rows(to_mark, "ann") as (grade, _):
        assert (grade.manual_score, grade.needs_manual_grade) == (None, True)


def test_moving_on_visits_each_waiting_answer_and_marks_none(to_mark):
    page = Page(to_mark, "Ida")
    seen = {page.ask("show", go="waiting", names=True)["answer"]["label"] for _ in range(4)}
    assert seen == {"ann", "bob", "cyd"}
    assert [stored(to_mark, student)[0] for student in seen] == [None] * 3


def test_hidden_names_are_not_sent_and_do_not_set_the_order(to_mark):
    marking_class.enlarge(to_mark, 30)
    page = Page(to_mark, "Ida", "cyd")
    assert "cyd" not in json.dumps(page.shown) and "student1" not in json.dumps(page.shown)
    order = [each["label"] for each in page.ask("show", names=True)["pile"]]
    numbers = [int(name[7:]) for name in order if name.startswith("student")]
    assert len(order) == 34 and order != sorted(order) and numbers != sorted(numbers)


def test_a_stale_page_is_told_and_overwrites_nothing(to_mark):
    ida, joe = Page(to_mark, "Ida", "ann"), Page(to_mark, "Joe", "ann")
    ida.save(items=[1, 2], comment="Hers.")
    reply = joe.save(items=[3])
    assert reply["stale"] and "2 out of 3 from Ida. Its comment is: Hers." in reply["error"]
    assert stored(to_mark, "ann") == (2, "Hers.")
    assert joe.save(items=[3])["notice"] == "You replaced the mark of 2 from Ida."
    assert stored(to_mark, "ann") == (1, "Hers.")


def test_a_mark_from_formgrader_is_seen_and_kept(to_mark):
    page = Page(to_mark, "Ida", "ann")
    page.save(items=[1])
    with nbgrader_rows(to_mark, "ann") as (grade, _):
        grade.manual_score = 2.5
    assert "2.5 out of 3 from Formgrader" in page.save(items=[1, 2])["error"]
    assert (page.answer["status"], page.answer["items"]) == ("Marked in Formgrader.", ())
    page.save(comment="Fair.")
    assert "No score changed" in page.revise((1, "Trend", "0.5"))["notice"]
    assert stored(to_mark, "ann") == (2.5, "Fair.")


def test_resubmitted_work_is_not_marked_unseen(to_mark):
    bob, cyd, ann = (Page(to_mark, "Ida", student) for student in ("bob", "cyd", "ann"))
    cyd.save(items=[1])
    for student in ("bob", "cyd"):
        marking_class.hand_in(to_mark, student, "Second thoughts.")
    marking_class.grade(to_mark)
    reply = bob.save(items=[1])
    assert "different work" in reply["error"] and "Second thoughts." in reply["content"]["work"]
    assert stored(to_mark, "bob") == (None, None)
    assert "error" not in ann.save(items=[1])

    assert "Second thoughts." in cyd.revise((1, "Trend", "0.5"))["content"]["work"]
    cyd.save(comment="Hm.")
    assert cyd.answer["toReview"] and cyd.answer["waits"]
    assert not cyd.save(score="0.5")["answer"]["waits"] and cyd.answer["items"] == (1,)


def test_a_new_value_reaches_everyone_who_has_the_item(to_mark):
    Page(to_mark, "Ida", "ann").save(items=[1, 2, 3])
    Page(to_mark, "Ida", "bob").save(items=[1], score="1.25")
    page = Page(to_mark, "Joe", "cyd")
    page.save(items=[3])
    assert "4 out of 3" in page.revise((1, "Trend", "2"))["error"]
    assert "cannot be removed" in page.revise((1, "", ""))["error"]
    notice = page.revise((1, "Trend", "1,5"), (2, "Variance", "0.5"), names=True)["notice"]
    assert notice.splitlines()[1:] == ["bob: 1.25 → 1.75"]
    assert [stored(to_mark, each)[0] for each in ("ann", "bob", "cyd")] == [3, 1.75, 1]


def test_a_page_with_an_old_rubric_ticks_nothing(to_mark):
    ida, joe, kim = (Page(to_mark, name, "ann") for name in ("Ida", "Joe", "Kim"))
    ida.revise((3, "", ""), (0, "Units", "1"))
    assert [item["id"] for item in ida.shown["rubric"]] == [1, 2, 4]
    assert "changed the rubric" in joe.save(items=[1])["error"]
    assert "changed the rubric" in kim.revise((1, "Mine", "1"))["error"]
    assert stored(to_mark, "ann") == (None, None)


def test_a_refusal_shows_all_that_saving_again_would_replace(to_mark):
    late = Page(to_mark, "Joe", "bob")
    marking_class.hand_in(to_mark, "bob", "Second thoughts.")
    marking_class.grade(to_mark)
    ida = Page(to_mark, "Ida", "bob")
    ida.save(items=[1], comment="Hers.")
    ida.revise((1, "Trend", "1.5"))
    assert late.save(items=[2], comment="His.")["error"].splitlines() == [
        "The student has handed in different work since you were shown this.",
        "Another marker has changed the rubric. Look at it again.",
        "It now has 1.5 out of 3 from Ida. Its comment is: Hers.",
        "✓ Trend",
    ]


def test_ticks_keep_their_meaning_when_the_masters_rubric_changes(to_mark):
    page, notebook = Page(to_mark, "Ida", "ann"), marking_class.master()
    page.save(items=[1])
    notebook.cells[3].source = "**Rubric.** One point each for: style; spelling; length."
    tiny_course.write_master(to_mark / "class/source", notebook)
    shown = page.ask("show")
    assert shown["rubric"][0]["text"] == "Naming the trend" and "has changed" in shown["rubricNote"]


def test_a_save_gives_way_to_a_command_that_is_changing_the_class(to_mark, monkeypatch):
    monkeypatch.setattr("tslab.classroom.records.gradebook._PATIENCE", 0.01)
    page = Page(to_mark, "Ida", "ann")
    with page.folder.locked():
        assert "Another tslab command" in page.save(items=[1])["error"]
    assert page.save(items=[1])["answer"]["score"] == 1


def test_random_marking_leaves_each_score_the_sum_of_its_items(to_mark):
    rng, values, ticks = random.Random(5), {1: 1, 2: 1, 3: 1}, {}
    students = ["ann", "bob", "cyd"]
    pages = [(each, Page(to_mark, marker, each)) for marker in "XY" for each in students]
    refused = 0
    for _ in range(60):
        student, page = rng.choice(pages)
        if rng.random() < 0.25:
            item, value = rng.choice([1, 2, 3]), rng.choice([-0.5, 0.1, 0.7, 1, 2])
            if "error" not in (reply := page.revise((item, "Text", str(value)))):
                values[item] = value
        else:
            items = rng.sample([1, 2, 3], rng.randrange(4))
            if "error" not in (reply := page.save(items=items)):
                ticks[student] = items
        refused += "error" in reply
    assert 10 < refused < 50 and len(ticks) == 3
    for student, items in ticks.items():
        assert 0 <= stored(to_mark, student)[0] == round(sum(values[i] for i in items), 6) <= 3
