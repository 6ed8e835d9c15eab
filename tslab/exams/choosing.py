"""Choose an exam's questions, and draw the numbers of each copy."""

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from tslab.questions import catalogue
from tslab.questions.generator import Generator
from tslab.questions.record import Draw
from tslab.questions.writing import Question

_TRIES = 60  # for numbers that no earlier copy has
_USED_UP = 4  # copies in a row that found none, after which each copy has one try


@dataclass(frozen=True)
class ExamQuestion:
    """A question in its place in the exam, with one draw for each copy."""

    number: int
    question: Question
    draws: tuple[Draw, ...]

    @property
    def different(self) -> int:
        """How many of the draws differ from each other."""
        return len(set(map(_content, self.draws)))


@dataclass(frozen=True)
class Exam:
    """Every copy has the same questions in the same order. Only their numbers differ."""

    title: str
    seed: str
    items: tuple[ExamQuestion, ...]

    @property
    def copies(self) -> int:
        return len(self.items[0].draws)

    @property
    def points(self) -> int:
        return sum(item.question.points for item in self.items)


def compose(title: str, lessons: Sequence[int], count: int, copies: int, seed: str) -> Exam:
    """An exam of `count` questions. Asking for more copies leaves the first ones as they were."""
    items = (
        ExamQuestion(number, question, _draws(question, copies, seed))
        for number, question in enumerate(choose(lessons, count, seed), 1)
    )
    return Exam(title, seed, tuple(items))


def choose(lessons: Sequence[int], count: int, seed: str) -> list[Question]:
    """Spread the questions evenly over the lessons, and over the topics of each."""
    pool = [question for lesson in sorted(set(lessons)) for question in catalogue.questions(lesson)]
    if count > len(pool):
        raise ValueError(
            f"Those lessons have {len(pool)} questions, and you asked for {count}. "
            "Ask for fewer, or add lessons."
        )
    rng = Generator(f"exam/{seed}")
    turn = {lesson: place for place, lesson in enumerate(rng.shuffled(sorted(set(lessons))))}
    left, used = rng.shuffled(pool), Counter[object]()
    for _ in range(count):
        best = min(left, key=lambda q: (used[q.lesson], turn[q.lesson], used[q.lesson, q.topic]))
        left.remove(best)
        used.update([best.lesson, (best.lesson, best.topic)])
    return [question for question in pool if question not in left]


def _draws(question: Question, copies: int, seed: str) -> tuple[Draw, ...]:
    """Numbers are repeated only when the question has no new ones to give."""
    stream = (question.draw(f"exam/{seed}/{n}") for n in itertools.count())
    draws: list[Draw] = []
    seen, repeats = set(), 0
    for _ in range(copies):
        for draw in itertools.islice(stream, _TRIES if repeats < _USED_UP else 1):
            if _content(draw) not in seen:
                break
        draws.append(draw)
        repeats = repeats + 1 if _content(draw) in seen else 0
        seen.add(_content(draw))
    return tuple(draws)


def _content(draw: Draw) -> object:
    """What a student reads and must answer. The order of the options is no real difference."""
    return (
        draw.statement,
        draw.figure and draw.figure.alt,
        frozenset(draw.options),
        tuple(blank.answer for blank in draw.blanks),
    )
