"""Each rule for late work, as a table. The expected values are counted on a calendar."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from tslab.classroom.records.attempts import Rules
from tslab.classroom.records.facts import Terms

ZONE = "America/New_York"


def share_lost(rule, due, handed_in):
    """The part of full marks that is lost with a penalty of 10%, for times on New York's clocks."""
    due, handed_in = (datetime.fromisoformat(each) for each in (due, handed_in))
    due, handed_in = (t if t.tzinfo else t.replace(tzinfo=ZoneInfo(ZONE)) for t in (due, handed_in))
    return Rules(Terms(due, ZONE, 10, rule=rule)).share_lost(handed_in.astimezone(ZoneInfo("UTC")))


@pytest.mark.parametrize(
    "due, handed_in, days",
    [
        ("2027-01-29 17:00", "2027-01-20 09:00", 0),
        ("2027-01-29 17:00", "2027-01-29 17:00", 0),
        ("2027-01-29 17:00", "2027-01-29 17:00:01", 1),
        ("2027-01-29 17:00", "2027-01-30 17:00", 1),
        ("2027-01-29 17:00", "2027-01-30 17:00:01", 2),
        ("2026-10-31 20:00", "2026-11-01 19:30", 1),  # 24.5 hours, since the clocks go back
        ("2026-10-31 20:00", "2026-11-01 20:01", 2),
        ("2026-10-30 20:00", "2026-11-04 20:00", 5),
        ("2027-03-13 20:00", "2027-03-14 20:00", 1),
        ("2027-03-13 20:00", "2027-03-14 20:30", 2),  # 23.5 hours, since they go forward
        ("2026-11-01 01:30-04:00", "2026-11-01 01:10-05:00", 1),  # in the hour that comes twice
    ],
)
def test_daily(due, handed_in, days):
    assert share_lost("daily", due, handed_in) == pytest.approx(days / 10)


@pytest.mark.parametrize(
    "handed_in, share",
    [("2027-01-29 17:00", 0), ("2027-01-29 17:01", 0.1), ("2027-03-01 09:00", 0.1)],
)
def test_once(handed_in, share):
    assert share_lost("once", "2027-01-29 17:00", handed_in) == pytest.approx(share)
