import pytest

from tests.classroom.records.made_up import attempt, day, graded, standing_of, terms
from tslab.classroom.records import facts
from tslab.classroom.records.totals import total_of

CATEGORIES, WEIGHTS = {"ps*": ["ps1", "ps2"], "exam": ["exam"]}, {"ps*": 1, "exam": 3}
STATES = {
    "missing": [terms()],
    "to come": [facts.Terms(day(40))],
    "extended": [terms(), facts.Extended(day(40), student="ann")],
    "excused": [facts.Excused(True, student="ann")],
    "not graded": [attempt(1)],
}


@pytest.mark.parametrize(
    "ps1, ps2, exam, dropped, total",
    [
        (20, 60, 40, 0, 40),
        (20, 60, 40, 1, 45),
        (20, 60, 40, 5, 45),  # one is always kept
        ("missing", 60, 40, 0, 37.5),
        ("missing", 60, 40, 1, 45),
        ("to come", 60, 40, 0, 45),
        ("extended", 60, 40, 0, 45),
        ("excused", 60, 40, 1, 45),
        (20, 60, "to come", 0, 40),
        (20, 60, "missing", 0, 10),
        (20, "not graded", 40, 0, None),
        ("excused", "excused", "excused", 0, None),
    ],
)
def test_the_total(ps1, ps2, exam, dropped, total):
    def of(state):
        return standing_of(STATES.get(state) or [attempt(1), graded(1, state / 10, essay=0)])

    own = {"ps1": of(ps1), "ps2": of(ps2), "exam": of(exam)}
    assert total_of(own, CATEGORIES, WEIGHTS, {"ps*": dropped}).value == pytest.approx(total)
