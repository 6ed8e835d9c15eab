"""The rules behind a standing, as tables. No folder, gradebook or kernel is needed."""

import random
from dataclasses import replace

import pytest

from tests.classroom.records.made_up import (
    RELEASED,
    attempt,
    day,
    graded,
    marked,
    standing_of,
    terms,
)
from tslab.classroom.records import facts
from tslab.classroom.records.standings import Status

GRADED, WAITS, FLAGGED = Status.GRADED, Status.NEEDS_MARKING, Status.FLAGGED
NOT_GRADED, MISSING, EXCUSED = Status.NOT_GRADED, Status.MISSING, Status.EXCUSED
FIRST = [attempt(1, -1), graded(1)]
MARKED = [*FIRST, marked(3)]
LATE = [attempt(1, 1.5), graded(1), marked(3)]
BROKEN = facts.Graded("work 2", "tests", "grader", flag="Damaged.", student="ann")
RED = [facts.Grouped("Red", student=who) for who in ("ann", "bob", "cy")]


def ann(kind, *values):
    return kind(*values, student="ann")


def partner(who, score, answer="words"):
    work = [attempt(7, student=who), graded(7, answer=answer, student=who)]
    return [*work, replace(marked(score, 7, who), answer=answer)]


CASES = {
    "nothing handed in": ([], None, MISSING),
    "not yet graded": ([attempt(1)], None, NOT_GRADED),
    "an essay waits": (FIRST, 6, WAITS),
    "a blank essay": ([attempt(1), graded(1, essay=0)], 6, GRADED),
    "marked": (MARKED, 9, GRADED),
    "a mark of 0": ([*FIRST, marked(0)], 6, GRADED),
    "a mark taken away": ([*MARKED, marked(None)], 6, WAITS),
    "a mark out of range": ([*FIRST, marked(5)], 6, WAITS),
    "extra credit": ([*MARKED, ann(facts.Credited, "essay", 2)], 11, GRADED),
    "an override": ([*MARKED, ann(facts.Marked, "test", 1, 6, "work 1", "code 1", 6)], 4, GRADED),
    "excused": ([*MARKED, ann(facts.Excused, True)], None, EXCUSED),
    "excused no longer": (
        [*MARKED, ann(facts.Excused, True), ann(facts.Excused, False)],
        9,
        GRADED,
    ),
    # Later work and later tests
    "later work waits": ([*MARKED, attempt(2, 0)], 9, NOT_GRADED),
    "later code keeps the mark": ([*MARKED, attempt(2), graded(2, 2)], 5, GRADED),
    "a later essay queries it": ([*MARKED, attempt(2), graded(2, answer="new")], 9, WAITS),
    "the same work prints anew": ([*MARKED, graded(1, answer="new")], 9, GRADED),
    "a later blank queries extra credit": (
        [
            *FIRST,
            ann(facts.Credited, "essay", 2, "work 1", "words"),
            attempt(2),
            graded(2, essay=0, answer=""),
        ],
        8,
        WAITS,
    ),
    "later work is broken": ([*MARKED, attempt(2), BROKEN], 9, FLAGGED),
    "the only work is broken": ([attempt(2), BROKEN], None, FLAGGED),
    "new tests": ([*MARKED, replace(RELEASED, tests="new")], 9, NOT_GRADED),
    "new points": ([*MARKED, replace(RELEASED, points={"test": 6, "essay": 8})], 6, WAITS),
    "the old points again": ([*MARKED, facts.Released({"essay": 8}), RELEASED], 9, GRADED),
    "a draft": ([attempt(1, draft=True), graded(1)], None, FLAGGED),
    "a draft accepted": ([attempt(1, draft=True), graded(1), ann(facts.Chosen, 1)], 6, WAITS),
    # Lateness
    "in time": ([terms(), *MARKED], 9, GRADED),
    "two days begun": ([terms(), *LATE], 7, GRADED),
    "no lower than 0": ([terms(60), *LATE], 0, GRADED),
    "no time": ([terms(cutoff=0), attempt(1), graded(1)], 6, WAITS),
    "an extension": ([terms(), *LATE, ann(facts.Extended, day(1))], 8, GRADED),
    "an extension before the due date": ([terms(), *LATE, ann(facts.Extended, day(-5))], 7, GRADED),
    "after the cut-off": ([terms(cutoff=1), *LATE], 0, GRADED),
    "extended past the cut-off": ([terms(cutoff=1), *LATE, ann(facts.Extended, day(2))], 9, GRADED),
    "chosen after the cut-off": ([terms(cutoff=1), *LATE, ann(facts.Chosen, 1)], 7, GRADED),
    "an earlier attempt beats the cut-off": ([terms(cutoff=1), *MARKED, attempt(2, 3)], 9, GRADED),
    "a cut-off voids the later score": (
        [attempt(1, -1), attempt(2, 3), graded(2), terms(cutoff=1)],
        None,
        NOT_GRADED,
    ),
    "nbgrader's penalty": ([terms(None), *LATE, ann(facts.Penalised, 4)], 5, GRADED),
    "ours replaces nbgrader's": ([terms(0), *LATE, ann(facts.Penalised, 4)], 9, GRADED),
    "nbgrader's, and then an extension": (
        [terms(None), *LATE, ann(facts.Penalised, 4), ann(facts.Extended, day(2))],
        9,
        GRADED,
    ),
    "a due date moved past the cut-off": ([replace(terms(cutoff=1), due=day(2)), *LATE], 9, GRADED),
    "edited after the cut-off": (
        [terms(cutoff=1), *LATE, replace(LATE[0], files_digest="new")],
        0,
        NOT_GRADED,
    ),
    "deleted after the cut-off": ([terms(cutoff=1), *LATE, ann(facts.Discarded, 1)], None, MISSING),
    "a choice ends with its attempt": (
        [terms(cutoff=1), attempt(1), ann(facts.Chosen, 1), ann(facts.Discarded, 1), *LATE],
        0,
        GRADED,
    ),
    # Groups
    "a partner's mark": ([*RED, *FIRST, *partner("bob", 2)], 8, GRADED),
    "one's own comes first": ([*RED, *MARKED, *partner("bob", 2)], 9, GRADED),
    "partners' marks differ": ([*RED, *FIRST, *partner("bob", 2), *partner("cy", 1)], 6, WAITS),
    "a partner's other answer": ([*RED, *FIRST, *partner("bob", 2, "other")], 6, WAITS),
    "not a partner": ([*FIRST, *partner("bob", 2)], 6, WAITS),
    "a former group's work": ([attempt(1, group="Red"), graded(1)], None, FLAGGED),
}


@pytest.mark.parametrize("known, score, status", CASES.values(), ids=CASES)
def test_score_and_status(known, score, status):
    standing = standing_of(known)
    assert (standing.score, standing.status) == (score, status)


COUNTING = {
    "the last to arrive": ([attempt(1), attempt(2)], 2),
    "the later by its time": ([attempt(1, -1), attempt(2, -2)], 1),
    "the later by the LMS's number": ([attempt(1, -2, upload=9), attempt(2, -1, upload=8)], 1),
    "the same work, first": ([attempt(1, -1, "x"), attempt(2, 0), attempt(3, 1, "x")], 1),
    "not a draft": ([attempt(1), attempt(2, draft=True)], 1),
    "too late, but not a draft": ([terms(cutoff=0), attempt(1, 1), attempt(2, 2, draft=True)], 1),
    "the choice": ([attempt(1), attempt(2), ann(facts.Chosen, 1)], 1),
    "the choice undone": (
        [attempt(1), attempt(2), ann(facts.Chosen, 1), ann(facts.Chosen, None)],
        2,
    ),
    "not one that came under another id": ([attempt(1), replace(attempt(2), came_as="nan")], 1),
    "not one that was deleted": ([attempt(1), attempt(2), ann(facts.Discarded, 2)], 1),
}


@pytest.mark.parametrize("known, number", COUNTING.values(), ids=COUNTING)
def test_which_attempt_counts(known, number):
    assert standing_of(known).counting.number == number


def test_a_time_without_a_zone_follows_the_due_dates():
    naive = replace(attempt(1), time=day(0).replace(tzinfo=None))
    scores = [
        standing_of([replace(terms(), zone=zone), naive, graded(1)]).score
        for zone in ("", "Europe/Paris", "America/Lima")
    ]
    assert scores == [6, 6, 5]


def test_more_time_never_lowers_the_score_of_one_attempt():
    rng = random.Random(3)
    for _ in range(300):
        rules = terms(rng.choice([0, 5, 40]), rng.choice([None, 0, 2]))
        known = [rules, attempt(1, rng.uniform(-1, 5)), graded(1, rng.randint(0, 6))]
        untils = sorted(rng.uniform(0, 6) for _ in range(3))
        scores = [standing_of([*known, ann(facts.Extended, day(u))]).score for u in [0, *untils]]
        assert scores == sorted(scores) and 0 <= scores[0] <= scores[-1] <= 6
