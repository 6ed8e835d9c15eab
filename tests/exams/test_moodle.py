"""Read the file by the rules of Moodle's importer, and mark replies with what was read."""

import base64
import html
import re
from xml.etree import ElementTree

import pytest

from tests.exams.made import exam, replies
from tslab.exams import moodle
from tslab.exams.choosing import Exam, ExamQuestion
from tslab.questions.record import Blank, Draw, Mistake, Option
from tslab.questions.writing import Question

NUMBER = r"-?\d+(?:\.\d+)?"
# An embedded answer ends at the first } with no backslash before it, and a reply at such a ~.
EMBEDDED = re.compile(r"\{(\d*):NUMERICAL:(.*?)(?<!\\)\}", re.DOTALL)
REPLY = re.compile(rf"(=|%0%)({NUMBER}):({NUMBER})(?:#(.*))?", re.DOTALL)
SHOWN = r"Use \(\frac{a}{b} &lt; \lbrace c\rbrace \) ~ #2 &amp; 50% }"


@pytest.fixture(scope="module")
def nodes():
    return list(ElementTree.fromstring(moodle.files(exam())["moodle.xml"]))


def written(*draws):
    question = Question("00-made", 0, "Topic", 2, None)
    made = Exam("T", "s", tuple(ExamQuestion(1, question, (draw,)) for draw in draws))
    return list(ElementTree.fromstring(moodle.files(made)["moodle.xml"]))


def fields(node):
    """For each number asked for, its (value, tolerance, is right, feedback) in order."""
    if node.get("type") == "numerical":
        return [
            [
                (
                    float(answer.findtext("text")),
                    float(answer.findtext("tolerance")),
                    answer.get("fraction") == "100",
                    answer.findtext("feedback/text", ""),
                )
                for answer in node.iter("answer")
            ]
        ]
    found = []
    for _, listed in EMBEDDED.findall(node.findtext("questiontext/text")):
        parts = [REPLY.fullmatch(each).groups("") for each in re.split(r"(?<!\\)~", listed)]
        found.append(
            [
                (float(x), float(margin), sign == "=", html.unescape(said).replace(r"\}", "}"))
                for sign, x, margin, said in parts
            ]
        )
    return found


def marked(field, reply):
    near = ((right, said) for x, margin, right, said in field if abs(reply - x) <= margin)
    return next(near, (False, ""))


def test_replies_get_the_marks_and_advice_of_the_bank(nodes):
    for item, node in zip(exam().items, nodes[1::2], strict=True):
        draw = item.draws[0]
        assert node.findtext("generalfeedback/text").startswith("<")
        assert float(node.findtext("defaultgrade")) == item.question.points
        for blank, field in zip(draw.blanks, fields(node), strict=True):
            for reply, is_right in replies(blank):
                assert marked(field, reply)[0] == is_right
            assert all(marked(field, mistake.value)[1] for mistake in blank.mistakes)
        if draw.options:
            assert node.get("type") == "multichoice"
            assert [
                (answer.get("fraction"), bool(answer.findtext("feedback/text")))
                for answer in node.iter("answer")
            ] == [("100", False) if option.is_right else ("0", True) for option in draw.options]


def test_awkward_text_arrives_whole(nodes):
    single, numbers, choice = nodes[-5::2]
    assert numbers.get("type") == "cloze"
    assert marked(fields(single)[0], 1200) == (False, SHOWN)
    assert "feedback below" in marked(fields(numbers)[0], 1200)[1]
    assert f": {SHOWN}</li>" in numbers.findtext("generalfeedback/text")
    assert choice.findtext("answer/feedback/text") == SHOWN
    assert r"Is \(a &lt; b\)?" in choice.findtext("questiontext/text")
    path = re.split("(?<!/)/(?!/)", nodes[-2].findtext("category/text"))
    assert [html.unescape(part.replace("//", "/")) for part in path[:3]] == (
        ["$course$", "top", exam().title]
    )
    assert path[3].endswith(": In//out (2 points)")


def test_a_pop_up_holds_no_maths_and_keeps_awkward_text(nodes):
    advice = [said for n in nodes if n.get("type") == "cloze" for f in fields(n) for *_, said in f]
    assert len(advice) > 20 and not [said for said in advice if "\\(" in said or "$$" in said]
    blank = Blank("a", 1, 0, 0, (Mistake(2, "Not ~ #2 & 50% } of `diff(y)`."),))
    node = written(Draw("Find.", (blank, blank), (), "So.", None, {}))[1]
    assert marked(fields(node)[0], 2)[1] == (
        'Not ~ #2 &amp; 50% } of <code>diff<span class="nolink">(y)</span></code>.'
    )


def test_nothing_is_left_for_the_emoticon_filter():
    said = "Is `diff(y)` of $f(y)$ right (n) :)"
    numbers = (Blank(said, 1, 0, 0, (Mistake(2, said),)), Blank("b", 1, 0, 0, ()))
    parts = [(numbers, ()), (numbers[:1], ()), ((), (Option(said, False, said),))]
    nodes = written(*(Draw(said, *each, said, None, {}) for each in parts))
    texts = " ".join(html.unescape(text.text or "") for n in nodes[1::2] for text in n.iter("text"))
    passed_over = r'(?s)\\\(.*?\\\)|\$\$.*?\$\$|<pre.*?</pre>|<span class="nolink">.*?</span>'
    filtered = re.sub(passed_over, "x", texts)
    assert "nolink" in texts
    assert [face for face in ("(y)", "(n)", "(h)", "( )", ":)", ":(") if face in filtered] == []


def test_each_figure_travels_with_its_question(nodes):
    for item, node in zip(exam().items, nodes[1::2], strict=True):
        files = {file.get("name"): file.text for file in node.findall("questiontext/file")}
        named = re.findall('src="@@PLUGINFILE@@/(.*?)"', node.findtext("questiontext/text"))
        assert list(files) == named and len(named) == bool(item.draws[0].figure)
        assert all(base64.b64decode(text).startswith(b"\x89PNG") for text in files.values())
