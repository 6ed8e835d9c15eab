"""Exams for the tests of each format, and replies whose marks are known."""

import functools

from tslab.exams.choosing import Exam, ExamQuestion, compose
from tslab.questions import catalogue
from tslab.questions.figures import correlogram
from tslab.questions.record import Blank, Draw, Figure, Mistake, Option
from tslab.questions.writing import Question

TITLE = 'Q&A <b>"1/2"</b> ]]> é'
ADVICE = r"Use $\frac{a}{b} < \{c\}$ ~ #2 & 50% }"


@functools.cache
def exam():
    """One question of each lesson, then three with awkward text and values."""
    lessons = catalogue.lessons()
    items = compose(TITLE, lessons, len(lessons), 1, "seed").items
    tiny = Blank("$a$", -0.00002, 5, 1e-5, (Mistake(1200, ADVICE), Mistake(0.5, "Second.")))
    whole = Blank("$q$", 3, 0, 0, (Mistake(4, ADVICE),))
    options = (Option("$x < 1$", False, ADVICE), Option("this", True), Option("no", False, "No."))
    figure = Figure((correlogram([0.5, -0.2], title='"A"'),))
    for blanks, choice in [((tiny,), ()), ((tiny, whole, whole), ()), ((), options)]:
        draw = Draw("Is $a < b$?", blanks, choice, "Since $$a & b.$$", figure, {})
        question = Question("00-awkward", 0, "In/out", 2, None)
        items += (ExamQuestion(len(items) + 1, question, (draw,)),)
    return Exam(TITLE, "seed", items)


def replies(blank):
    """Pairs of a number and whether it is right."""
    edge = blank.tolerance
    yield from [(blank.answer + 0.99 * sign * edge, True) for sign in (-1, 0, 1)]
    yield from [(blank.answer + sign * (1.01 * edge + 1e-7), False) for sign in (-1, 1)]
    yield from [(mistake.value, False) for mistake in blank.mistakes]
