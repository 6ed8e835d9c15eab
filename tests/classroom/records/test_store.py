"""Every kind of fact comes back from the gradebook as it went in."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from tests.classroom.records.made_up import RELEASED, attempt, day, graded, marked, terms
from tslab.classroom.autograder import Outcome
from tslab.classroom.records import facts
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook
from tslab.classroom.written.rubric import RubricItem

EXAMPLES = [
    RELEASED,
    terms(cutoff=2),
    attempt(1, 0.5, who="17", beside={"a.csv": "other_files/1_a.csv"}, seen=["x"], late=True),
    replace(attempt(2), time=day(1).replace(tzinfo=None)),
    replace(
        graded(1, notes=("差分",)), verdicts={"test": facts.AutoScore(0, Outcome.CRASHED, "\ud800")}
    ),
    marked(2.5, items=(1, 3), marker="Ida", author="Ida", recorded=day(3)),
    facts.RubricKept("essay", (RubricItem(1, "Says $x$", 0.5),), 4, "digest"),
    *(facts.Extended(None), facts.Excused(True), facts.Grouped("Red"), facts.Removed(False)),
    *(facts.Merged("bob"), facts.Discarded(1), facts.Chosen(2), facts.Commented("essay", ":a '")),
    *(facts.Credited("essay", 1), facts.Penalised(2), facts.FeedbackWritten("digest")),
    *(facts.EarlierChange("", None, 3, "graded"), facts.Upgraded()),
]


@pytest.fixture
def folder(tmp_path):
    return ClassFolder.open_or_make(tmp_path / "class")


def test_each_kind_of_fact_is_kept_with_an_author_and_a_time(folder, monkeypatch):
    assert set(map(type, EXAMPLES)) == set(facts.Fact.__subclasses__())
    monkeypatch.setenv("LOGNAME", "tess")
    with open_gradebook(folder) as gradebook, gradebook.transaction():
        for fact in EXAMPLES:
            gradebook.add_fact("quiz", fact)
        now = gradebook.now
    with open_gradebook(folder) as gradebook:
        stored = gradebook.facts_of("quiz")
    assert stored == EXAMPLES
    assert {(fact.author, fact.recorded) for fact in stored} == {("tess", now), ("Ida", day(3))}


def test_a_transaction_that_fails_keeps_nothing(folder):
    with open_gradebook(folder) as gradebook:
        with pytest.raises(ZeroDivisionError), gradebook.transaction():
            with gradebook.transaction():
                gradebook.add_fact("quiz", RELEASED)
            raise ZeroDivisionError
        assert gradebook.facts_of("quiz") == []


@pytest.mark.parametrize("change", ["UPDATE tslab_fact SET json = ''", "DELETE FROM tslab_fact"])
def test_a_fact_cannot_be_changed_or_removed(folder, change):
    with open_gradebook(folder) as gradebook, gradebook.transaction():
        gradebook.add_fact("quiz", RELEASED)
    with closing(sqlite3.connect(folder.gradebook)) as db, pytest.raises(sqlite3.IntegrityError):
        db.execute(change)
