"""What every question of the bank must satisfy. docs/questions.md explains each test."""

import importlib
import itertools
import re
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest

from tslab.base import markdown
from tslab.questions import catalogue, figures
from tslab.questions.typeset import num

SEEDS, FIGURE_SEEDS, MATHS_SEEDS = 200, 12, 8
QUESTIONS = [q for lesson in catalogue.lessons() for q in catalogue.questions(lesson)]
NUMBER = re.compile(r"\d+(?:\.\d+)?")
SIGNED = re.compile(r"(?:-\s*)?\d+(?:\.\d+)?")
SLIPS = {
    "two signs in a row": r"[-+] +[-+−]\s*\d|\+-\d|\\times\s*-",
    "a coefficient of 1 or 0": r"(?<![\w.^{-])[01](?:[Bz]\b|[yx]_|\\varepsilon)",
    "an unrounded number": r"\d\.\d{7}|\de-\d",
    "minus zero": r"(?<![\w)}] )[-−]0(?:\.0+)?(?![\d.])",
    "a Python value": r"np\.(?:float|int)|\bnan\b|\bNone\b(?! of)|\{[a-z_]+\(",
    "a control character, from a string that is not raw": r"[\x00-\x09\x0b-\x1f]",
}


def each(condition=lambda draw: True):
    chosen = [question for question in QUESTIONS if condition(question.draw(0))]
    return pytest.mark.parametrize("question", chosen, ids=lambda question: question.id)


@cache
def drawn(question):
    """Its draws, and how many attempts they took."""
    attempts = []
    counted = replace(question, write=lambda rng: attempts.append(1) or question.write(rng))
    return [counted.draw(seed) for seed in range(SEEDS)], len(attempts)


def draws(question):
    return drawn(question)[0]


def route(question, suffix=""):
    module = importlib.import_module(f"tests.questions.lesson{question.lesson:02}")
    return getattr(module, question.write.__name__ + suffix, None)


def cases(question):
    """Draws, each with what a student is given: the printed values and the drawn axes."""
    if question.draw(0).figure is None:
        return [(draw, draw.given) for draw in draws(question)]
    few = draws(question)[:FIGURE_SEEDS]
    return [(draw, {**draw.given, "axes": figures.render(draw.figure).axes}) for draw in few]


def texts(draw):
    yield from (draw.statement, draw.solution)
    for blank in draw.blanks:
        yield from (blank.label, *(mistake.advice for mistake in blank.mistakes))
    for option in draw.options:
        yield from (option.text, option.advice)


def numbers_in(value):
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple | np.ndarray):
        return [number for item in value for number in numbers_in(item)]
    return [] if value is None or isinstance(value, str) else [float(value)]


@pytest.mark.parametrize("lesson", catalogue.lessons(), ids="{:02}-".format)
def test_a_lesson_has_six_questions(lesson):
    assert len(catalogue.questions(lesson)) >= 6


@each()
def test_the_answer_agrees_with_an_independent_route(question):
    solve = route(question)
    assert solve, f"tests/questions/lesson{question.lesson:02}.py lacks {question.write.__name__}"
    for draw, given in cases(question):
        found = solve(**given)
        if draw.options:
            fits = [found(o.text) if callable(found) else found in o.text for o in draw.options]
            assert fits == [option.is_right for option in draw.options], draw
        else:
            for blank, value in zip(draw.blanks, np.ravel(found), strict=True):
                assert abs(value - blank.answer) <= blank.tolerance / 2 + 1e-7, draw
        for ax in given.get("axes", []):
            assert ax.get_xlabel() or ax.get_ylabel() or ax.get_title(), "a panel has no label"
            for data, view in zip(
                ax.dataLim.get_points().T, ax.viewLim.get_points().T, strict=True
            ):
                assert min(view) <= data[0] and data[1] <= max(view), "data lies outside the panel"


@each()
def test_the_given_values_are_printed_in_full(question):
    for draw in draws(question):
        text = " ".join([draw.statement, *(option.text for option in draw.options)])
        printed = {0, 1, *map(float, NUMBER.findall(text))}
        assert {round(abs(x), 9) for x in numbers_in(dict(draw.given))} <= printed, draw


@each(lambda draw: draw.blanks)
def test_a_rounded_answer_is_accepted_and_a_rounded_misconception_is_named(question):
    for draw in draws(question):
        worked = set(map(float, NUMBER.findall(draw.solution)))
        for blank in draw.blanks:
            rounded = float(num(blank.answer, blank.places))
            assert blank.accepts(rounded), draw
            assert abs(rounded) in worked, f"the solution never reaches {rounded}: {draw}"
            for mistake in blank.mistakes:
                reply = (
                    float(num(mistake.value, blank.places)) if blank.tolerance else mistake.value
                )
                assert not blank.accepts(reply) and not blank.accepts(mistake.value), draw
                assert mistake.advice and blank.advice(reply) == mistake.advice, draw
        assert any(blank.mistakes for blank in draw.blanks), f"it has no misconception: {draw}"
    if by_hand := route(question, "_by_hand"):
        for draw, given in cases(question):
            for blank, value in zip(draw.blanks, np.ravel(by_hand(**given)), strict=True):
                assert blank.accepts(float(num(value, blank.places))), draw


@each(lambda draw: draw.blanks)
def test_no_one_reply_is_usually_right(question):
    answers = np.array([[blank.answer for blank in draw.blanks] for draw in draws(question)])
    tolerances = np.array([[blank.tolerance for blank in draw.blanks] for draw in draws(question)])
    accepted = (np.abs(answers[:, None] - answers) <= tolerances).all(axis=2)
    assert accepted.mean(axis=1).max() <= 0.5


def guesses(options):
    """Ways to guess without thought, each with the options that it would pick among."""
    words = [option.text.replace("−", "-") for option in options]
    lengths = list(map(len, words))
    for i, text in enumerate(words):
        yield f"place {i + 1}", i
        yield f"the wording {NUMBER.sub('#', text)!r}", i
        yield f"the text {text!r}", i
        if lengths[i] == max(lengths):
            yield "the longest", i
        if lengths[i] == min(lengths):
            yield "the shortest", i
    values = [[float(x.replace(" ", "")) for x in SIGNED.findall(text)] for text in words]
    if all(values):
        for name, measure in [("value", sum), ("size", lambda xs: sum(map(abs, xs)))]:
            sizes = list(map(measure, values))
            for rank, i in itertools.product(range(len(sizes)), repeat=2):
                if sizes[i] == sorted(sizes)[rank]:
                    yield f"rank {rank + 1} by {name}", i


@each(lambda draw: draw.options)
def test_the_right_option_cannot_be_guessed(question):
    gain = Counter()
    for draw in draws(question):
        assert sum(option.is_right for option in draw.options) == 1
        assert all(option.is_right or option.advice for option in draw.options), draw
        picks = defaultdict(list)
        for way, i in guesses(draw.options):
            picks[way].append(draw.options[i].is_right)
        for way, picked in picks.items():
            gain[way] += (sum(picked) / len(picked) - 1 / len(draw.options)) / SEEDS
    way, best = gain.most_common(1)[0]
    assert best <= 0.2, f"picking {way} beats chance by {best:.0%}"


@each()
def test_draws_vary_in_their_numbers_and_not_in_their_form(question):
    all_draws, attempts = drawn(question)
    assert len({(d.statement, frozenset(d.options), d.figure) for d in all_draws}) >= 30
    assert len({(len(d.blanks), len(d.options), d.figure is None) for d in all_draws}) == 1
    assert attempts <= 8 * SEEDS, "most draws are thrown away, so some seed will find none"
    assert [question.draw(seed) for seed in range(3)] == all_draws[:3]


@each()
def test_the_text_is_well_typeset(question):
    for text in {text for draw in draws(question) for text in texts(draw)}:
        prose = re.sub(r"```.*?```|`[^`]*`", "", text, flags=re.DOTALL)
        for slip, pattern in SLIPS.items():
            assert not re.search(pattern, prose), f"{slip}: {text}"
    for draw in draws(question)[:MATHS_SEEDS]:
        assert draw.figure is None or all(panel.alt for panel in draw.figure.panels)
        for text in texts(draw):
            page = re.sub(r"<code>.*?</code>", "", markdown.to_html(text), flags=re.DOTALL)
            shown = "".join(ElementTree.fromstring(f"<div>{page}</div>").itertext())
            assert not re.search(r"[\\$&]|---", shown), f"markup is left over in {shown}"
