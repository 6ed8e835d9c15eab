"""`tslab.practice`, worked through its widgets as a student would."""

from collections import Counter

import pytest

import tslab
from tslab.base.markdown import to_inline_html
from tslab.practising import card as cards
from tslab.practising.replies import advice, read_number
from tslab.practising.session import Session
from tslab.questions import catalogue
from tslab.questions.record import Blank, Mistake
from tslab.workspace import practice
from tslab.workspace.record import Record


@pytest.fixture
def workspace(tmp_path):
    Record().write(tmp_path)
    return tmp_path


def asking(name, place):
    session = Session(int(name[:2]), place, seed=0)
    while session.question.id != name:
        session.move_on()
    return cards.Card(session)


def reply(card, *texts):
    for box, text in zip(card.inputs, texts, strict=True):
        box.value = str(text)
    card.check.click()


def press(card, label):
    next(b for b in card.children[3].children if b.description == label).click()


@pytest.mark.parametrize(
    ("text", "value"),
    [(" 0.25 ", 0.25), ("−.5", -0.5), ("0,125", 0.125), ("12,5", 12.5), ("-3 / 8", -0.375)]
    + [("+2.", 2), ("1200", 1200), ("1/-4", -0.25)],
)
def test_numbers_are_read_as_people_write_them(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1/0", "1,200", "1 2", "1.2.3", "2**3", "<b>", "9" * 400, "-", "5%"]
)
def test_anything_else_is_refused_in_words(text):
    with pytest.raises(ValueError, match=r"^(Type|That) .*\.$"):
        read_number(text)


@pytest.mark.parametrize(
    ("value", "words"), [(0.8, "Named"), (-0.5, "sign"), (0.53, "close"), (0.7, "not the answer")]
)
def test_advice(value, words):
    assert words in advice(Blank("x", 0.5, 2, 0.01, (Mistake(0.8, "Named."),)), value)


def test_a_mistake_is_named_and_a_second_try_does_not_count(workspace):
    card = asking("04-ma1_acf", workspace)
    theta = card.session.draw.given["theta"]
    reply(card, theta)
    assert "✗ That is" in card.verdicts[0].value and not card.working.value
    reply(card, round(theta / (1 + theta**2), 2))
    assert "✓" in card.verdicts[0].value and "Neighbouring values share" in card.working.value
    page = (workspace / "progress.md").read_text("utf-8")
    assert "| `tslab.practice(4)` | ✗ · · · · · · · | The ACF of a moving average |" in page

    press(card, "Same question, new numbers")
    assert (card.inputs[0].value, card.verdicts[0].value, card.working.value) == ("", "", "")
    reply(card, card.session.draw.blanks[0].answer)
    assert "1 of 8" in card.heading.value
    assert "| ✓ · · · · · · · |  |" in (workspace / "progress.md").read_text("utf-8")


def test_a_reply_that_cannot_be_read_is_not_an_attempt_and_gives_nothing_away(workspace):
    card = asking("04-forecast", workspace)
    reply(card, card.session.draw.blanks[0].answer, "")
    assert card.verdicts[0].value == "" and "Type a number" in card.verdicts[1].value
    press(card, "Another question")
    assert card.session.question.id != "04-forecast" and practice.read(workspace) == {}


def test_every_blank_must_be_right(workspace):
    card = asking("04-forecast", workspace)
    reply(card, card.session.draw.blanks[0].answer, 0)
    assert "✓" in card.verdicts[0].value and "the mean remains" in card.verdicts[1].value
    assert practice.read(workspace)[4]["04-forecast"].is_right is False


def test_a_wrong_option_gets_its_advice(workspace):
    card = asking("04-is_it_invertible", workspace)
    options = card.session.draw.options
    for i in sorted(range(3), key=lambda i: options[i].is_right):
        assert not card.working.value
        card.inputs[i].click()
        assert (to_inline_html(options[i].advice) or "✓") in card.verdicts[i].value
    assert "Factorise" in card.working.value
    assert card.session.results["04-is_it_invertible"] is False


def test_seeing_the_working_first_counts_as_wrong(workspace):
    card = asking("04-read_the_order", workspace)
    assert "<img alt=" in card.statement.value
    card.show.click()
    assert card.working.value and card.check.disabled
    assert card.session.results["04-read_the_order"] is False


def test_what_was_got_wrong_comes_back_most_in_a_later_session(workspace):
    topics = {question.id: question.topic for question in catalogue.questions(4)}
    for name in topics:
        practice.note(workspace, 4, topics, name, name != "04-forecast")
    session, asked = Session(4, workspace, seed=1), []
    for _ in range(400):
        session.move_on()
        asked.append(session.question.id)
    (first, most), (_, next_most) = Counter(asked).most_common(2)
    assert first == "04-forecast" and most > 2 * next_most
    assert set(asked) == set(topics) and all(a != b for a, b in zip(asked, asked[1:], strict=False))


def test_two_notebooks_keep_each_others_results(workspace):
    both = [asking("04-forecast", workspace), asking("04-ma1_acf", workspace)]
    for card in both:
        card.show.click()
    assert [r.is_right for r in practice.read(workspace)[4].values()].count(False) == 2


@pytest.mark.parametrize("content", [b"", b"[]", b'{"4": 3}', b'{"4": {"a": [1]}}', b"\xff"])
def test_a_damaged_record_does_not_stop_practice(workspace, content):
    (workspace / ".tslab/practice.json").write_bytes(content)
    asking("04-forecast", workspace).show.click()
    assert practice.read(workspace)[4]["04-forecast"].is_right is False


def test_outside_a_workspace_nothing_is_written(tmp_path, monkeypatch):
    shown = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cards, "display", shown.append)
    tslab.practice(4)
    shown[0].show.click()
    assert False in shown[0].session.results.values() and list(tmp_path.iterdir()) == []


def test_a_wrong_lesson_is_explained():
    with pytest.raises(ValueError, match="no questions on lesson 99. The lessons that have some"):
        tslab.practice(99)
    with pytest.raises(TypeError, match=r"as in tslab.practice\(5\), not 'ps05'"):
        tslab.practice("ps05")
