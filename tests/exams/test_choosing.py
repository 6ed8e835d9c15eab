from collections import Counter

import pytest

from tslab.exams.choosing import choose, compose
from tslab.questions import catalogue
from tslab.questions.writing import Question, ask, whole


@pytest.mark.parametrize("seed", range(20))
def test_questions_are_spread_over_lessons_and_topics(seed):
    lessons = catalogue.lessons()[: 2 + seed]
    count = 1 + seed * 7 % (5 * len(lessons))
    chosen = choose(lessons, count, str(seed))
    assert len(set(chosen)) == count
    assert [q.lesson for q in chosen] == sorted(q.lesson for q in chosen)
    each = [sum(q.lesson == lesson for q in chosen) for lesson in lessons]
    assert max(each) - min(each) <= 1
    for lesson, number in zip(lessons, each, strict=True):
        on_offer = {q.topic for q in catalogue.questions(lesson)}
        assert len({q.topic for q in chosen if q.lesson == lesson}) == min(number, len(on_offer))


def test_any_question_can_be_chosen():
    chosen = Counter(q for seed in range(200) for q in choose([2, 4], 3, str(seed)))
    assert chosen.keys() == {*catalogue.questions(2), *catalogue.questions(4)}


def test_copies_differ_and_more_copies_leave_the_first_alone():
    few, many = (compose("", [4], 6, copies, "s") for copies in (3, 25))
    for short, long in zip(few.items, many.items, strict=True):
        assert short.draws == long.draws[:3]
        assert len({(d.statement, d.figure, frozenset(d.options)) for d in long.draws}) == 25


def test_a_question_with_few_versions_gives_them_all_and_is_then_drawn_once_a_copy(monkeypatch):
    drawn = []

    def write(rng):
        drawn.append(value := rng.shuffled(range(5))[0])
        return ask(f"Say {value}.", whole("it", value), solution="So.", given={})

    monkeypatch.setattr(catalogue, "questions", lambda _: [Question("01-a", 1, "Topic", 1, write)])
    assert compose("", [1], 1, 1000, "s").items[0].different == 5
    assert len(drawn) < 1500
