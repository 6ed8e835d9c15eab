"""The machinery of the bank, and that the bank's own tests can fail."""

import doctest
import random
import re
import sys

import matplotlib.pyplot as plt
import pytest
from scipy import stats

from tests.questions import test_bank
from tslab.base import markdown
from tslab.questions import catalogue, figures, typeset
from tslab.questions.generator import Generator
from tslab.questions.record import Figure, Panel
from tslab.questions.writing import Question, ask, choice, number, require, whole


def made(write):
    return Question("02-trial", 2, "Trial", 1, write)


def asked(*parts, statement="Find it.", solution="", **given):
    return ask(statement, *parts, solution=solution, given=given)


def test_the_examples_of_typesetting():
    failed, tried = doctest.testmod(typeset)
    assert tried and not failed


def test_the_generator_uses_only_the_stream_that_python_promises_to_keep():
    stream, rng = random.Random("seed"), Generator("seed")
    assert [rng.integer(1, 6) for _ in range(50)] == [
        1 + int(6 * stream.random()) for _ in range(50)
    ]
    assert rng.noise(3) == pytest.approx(stats.norm.ppf([stream.random() for _ in "abc"]), abs=1e-6)


def test_friendly_numbers_reach_both_ends_and_print_cleanly():
    rng = Generator(0)
    assert {str(rng.number(0.7, 1.1)) for _ in range(99)} == {"0.7", "0.8", "0.9", "1", "1.1"}
    assert {rng.signed(1, 2, 1) for _ in range(99)} == {-2, -1, 1, 2}
    with pytest.raises(TypeError, match="order of a set"):
        rng.pick({"a", "b"})


def test_numbers_are_drawn_again_when_a_misconception_gives_the_answer():
    def write(rng):
        x = rng.integer(0, 3)
        return asked(number("x", x * x, (2 * x, "Doubled."), (None, "Absent.")), x=x)

    assert {made(write).draw(seed).given["x"] for seed in range(50)} == {1, 3}


def test_a_question_with_no_good_numbers_says_why():
    with pytest.raises(RuntimeError, match="02-trial .* same value: 'A.' and 'B.'"):
        made(lambda rng: asked(number("x", 1, (2, "A."), (2.02, "B.")))).draw(0)
    with pytest.raises(RuntimeError, match="too steep"):
        made(lambda rng: require(False, "too steep")).draw(0)


def test_the_statement_says_how_to_round():
    draw = asked(number("$a$", 1, places=1), whole("$q$", 2), number("$b$", 1, places=0))
    assert draw.statement.endswith("$a$ to 1 decimal place, and $b$ to the nearest whole number.")
    assert asked(whole("$q$", 2)).statement == "Find it."


def test_indented_text_keeps_its_tables_and_outputs():
    printed = typeset.output("   coef  $x$\nar1  <0.5")
    statement = f"""One
        sentence, with $a*b*c < 1$. {typeset.table(["$t$", 1], ["y", -2.5])}
        Then {printed}
        Last."""
    page = markdown.to_html(
        asked(whole("q", 1), statement=statement).statement, lambda x, _: f"[{x}]"
    )
    assert "<p>One sentence, with [a*b*c < 1].</p>" in page
    assert re.findall(r"<t[hd] .*?>(.*?)</t", page) == ["[t]", "1", "y", "−2.5"]
    assert "<code>   coef  $x$\nar1  &lt;0.5\n</code></pre>\n<p>Last.</p>" in page


def test_a_figure_is_drawn_only_on_demand_and_leaves_nothing_open():
    painted, before = [], plt.get_fignums()
    draw = asked(whole("q", 1), Panel("Left.", painted.append), Panel("Right.", painted.append))
    assert (painted, draw.figure.alt) == ([], "Left. Right.")
    assert figures.png(draw.figure).startswith(b"\x89PNG")
    assert len(painted) == 2 and plt.get_fignums() == before
    assert 'alt="&lt;a&quot;"' in figures.img_tag(Figure((Panel('<a"', id),)))


def test_a_lesson_with_no_questions_names_those_that_have_some(monkeypatch):
    monkeypatch.setattr(catalogue, "lessons", lambda: [1, 2, 3, 7])
    with pytest.raises(ValueError, match="no questions on lesson 5.* 1 to 3, 7"):
        catalogue.questions(5)


def options_around(rng):
    x = rng.integer(20, 80)
    return asked(choice(str(x), {str(x - 5): "Low.", str(x + 5): "High."}))


FAULTY = {
    "rank 2": ("the_right_option_cannot_be_guessed", options_around),
    "beats chance": (
        "the_right_option_cannot_be_guessed",
        lambda rng: asked(choice("a" * rng.integer(5, 40), {"b": "No.", "c": "No."})),
    ),
    "0.5": ("no_one_reply_is_usually_right", lambda rng: asked(whole("q", rng.pick([1, 1, 2])))),
    "0.123": (
        "the_given_values_are_printed_in_full",
        lambda rng: asked(whole("q", 1), statement="Take 0.12.", x=0.123),
    ),
    "never reaches": (
        "a_rounded_answer_is_accepted_and_a_rounded_misconception_is_named",
        lambda rng: asked(number("x", 0.25), solution="0.52"),
    ),
    "30": ("draws_vary_in_their_numbers_and_not_in_their_form", lambda rng: asked(whole("q", 1))),
}
SLIPS = {"two signs": "$1 + -0.5B$", "of 1 or 0": "$1 - 1B$", "unrounded": str(0.1 + 0.2)}
SLIPS |= {"left over": r"$\thta$", "control": "$\theta$", "minus zero": "$x = -0.00$"}
for slip, text in SLIPS.items():
    FAULTY[slip] = (
        "the_text_is_well_typeset",
        lambda rng, text=text: asked(whole("q", 1), statement=text),
    )


@pytest.mark.parametrize("fault", FAULTY)
def test_a_faulty_question_is_caught(fault):
    name, write = FAULTY[fault]
    with pytest.raises(AssertionError, match=fault):
        getattr(test_bank, f"test_{name}")(made(write))


@pytest.mark.parametrize("name", ["pacf_at_lag_two", "read_a_lag_plot"])
def test_a_route_that_disagrees_is_caught(name, monkeypatch):
    question = next(q for q in catalogue.questions(2) if q.id.endswith(name))
    module = sys.modules[test_bank.route(question).__module__]
    monkeypatch.setattr(module, name, lambda **given: "0.5" if "axes" in given else 0.5)
    with pytest.raises(AssertionError):
        test_bank.test_the_answer_agrees_with_an_independent_route(question)


def test_a_label_reads_as_part_of_the_sentence_on_rounding():
    blanks = number("The modulus", 1.5), number("AIC", 20, places=1)
    statement = ask("Find both.", *blanks, solution="", given={}).statement
    assert statement.endswith("Give the modulus to 2 decimal places, and AIC to 1 decimal place.")


def test_a_function_is_set_apart_from_its_argument():
    assert "<mspace" in markdown.to_html(r"$\log L$")
    assert "<mspace" not in markdown.to_html(r"$\log(n)$")
