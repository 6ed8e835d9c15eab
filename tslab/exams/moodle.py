"""Moodle XML: a category for each question, which holds its copies.

The format is what `question/format/xml/format.php` of Moodle imports. Several numbers become
embedded answers (cloze), as `question/type/multianswer/questiontype.php` reads them.

Their advice goes into a pop-up (`multianswer/renderer.php`), where maths is not typeset. So advice
with maths is given in the general feedback instead.
"""

import base64
import html
import re

from tslab.base.markdown import to_inline_html
from tslab.exams.choosing import Exam, ExamQuestion
from tslab.exams.rendering import (
    exact,
    lms_html,
    lms_image,
    lms_inline,
    lms_mistakes,
    points,
    render,
)
from tslab.questions import figures
from tslab.questions.record import Blank, Draw

_TYPES = {"number": "numerical", "numbers": "cloze", "choice": "multichoice"}
_FIGURE = "figure.png"
_SEE_BELOW = "This is a usual mistake. The feedback below explains it."
# Moodle's emoticon filter would make a picture of the (y) in diff(y). It passes over maths,
# <pre> and a span of the class nolink.
_EMOTICON = re.compile(
    r"(?s)(?P<safe>\\\(.*?\\\)|\$\$.*?\$\$|<pre.*?</pre>|<[^>]*>)"
    r"|\(([hyn ]|heart|grr|martin)\)|:o?[()]|[:;8BPV^|}]-[()./|\[\]DIPXop]|xx-P"
)


def files(exam: Exam) -> dict[str, bytes]:
    categories = [
        (_category(exam, item), item, [_question(item, draw) for draw in item.draws])
        for item in exam.items
    ]
    xml = render("moodle.xml", categories=categories, figure_name=_FIGURE, inline=_inline)
    return {"moodle.xml": xml}


def _category(exam: Exam, item: ExamQuestion) -> str:
    name = f"Question {item.number:02}: {item.question.topic} ({points(item.question.points)})"
    # Moodle reads // as a slash in a name, and cannot read one at the end of a name.
    path = [html.escape(part, quote=False).strip(" /") for part in (exam.title, name)]
    return "/".join(["$course$", "top", *(part.replace("/", "//") for part in path)])


def _question(item: ExamQuestion, draw: Draw) -> dict[str, object]:
    text, solution, picture = (
        _without_emoticons(lms_html(draw.statement)),
        lms_html(draw.solution),
        "",
    )
    if draw.figure:
        text += lms_image(draw.figure, f"@@PLUGINFILE@@/{_FIGURE}")
        picture = base64.b64encode(figures.png(draw.figure)).decode()
    if draw.kind == "numbers":
        weight = max(1, item.question.points // len(draw.blanks))
        for blank in draw.blanks:
            text += f"<p>{_inline(blank.label)}: {_embedded(blank, weight)}</p>"
            if any(_has_maths(mistake.advice) for mistake in blank.mistakes):
                solution += (
                    f"<p>Usual mistakes in {lms_inline(blank.label)}:</p>{lms_mistakes(blank)}"
                )
    texts = {"text": text, "solution": _without_emoticons(solution)}
    return texts | {"type": _TYPES[draw.kind], "picture": picture, "draw": draw}


def _embedded(blank: Blank, weight: int) -> str:
    margin = exact(blank.tolerance)
    wrong = (f"~%0%{exact(m.value)}:{margin}#{_quoted(m.advice)}" for m in blank.mistakes)
    return f"{{{weight}:NUMERICAL:={exact(blank.answer)}:{margin}{''.join(wrong)}}}"


def _quoted(advice: str) -> str:
    """Moodle decodes entities once in this feedback, which a bare } or ~ would end."""
    shown = _SEE_BELOW if _has_maths(advice) else _inline(advice)
    return html.escape(shown).translate({ord(c): f"&#{ord(c)};" for c in "{}~\\"})


def _has_maths(text: str) -> bool:
    return lms_inline(text) != to_inline_html(text, lambda formula, is_block: "")


def _inline(text: str) -> str:
    return _without_emoticons(lms_inline(text))


def _without_emoticons(page: str) -> str:
    return _EMOTICON.sub(
        lambda found: found["safe"] or f'<span class="nolink">{found[0]}</span>', page
    )
