"""Standings as rows for a spreadsheet, or as scores for an LMS. An unknown score is left empty."""

from collections.abc import Iterable, Iterator

from tslab.classroom.lms.terms import Row, Score
from tslab.classroom.records.deadlines import Deadline
from tslab.classroom.records.roster import Roster
from tslab.classroom.records.standings import Standing
from tslab.classroom.records.times import show


def scores(standings: Iterable[Standing]) -> Iterator[Row]:
    yield [
        *("student_id", "assignment", "score", "max_score", "status", "last_name", "first_name"),
        *("raw_score", "late_penalty", "submitted", "notes"),
    ]
    for each in standings:
        yield [
            *(each.student, each.assignment, each.score, each.max_score, each.status),
            *(each.last_name, each.first_name, each.raw_score),
            None if each.raw_score is None else each.penalty,
            show(each.time) if each.time else "",
            " ".join(dict.fromkeys(each.concerns + each.notes)),
        ]


def exercises(standings: Iterable[Standing]) -> Iterator[Row]:
    yield [
        *("student_id", "assignment", "exercise", "score", "max_score", "status"),
        *("outcome", "mistake"),
    ]
    for each in standings:
        for item in each.items:
            yield [
                *(each.student, each.assignment, item.name, item.score, item.max_score),
                *(each.status, item.outcome, item.advice),
            ]


def for_lms(standings: Iterable[Standing], roster: Roster, deadline: Deadline) -> Iterator[Score]:
    for each in standings:
        receipts = [attempt.receipt for attempt in each.attempts]
        yield Score(
            **vars(roster.identity(each.student, receipts, each.receipt.group)),
            value=each.score,
            caveat="" if each.status in ("graded", "missing", "excused") else each.status,
            is_excused=each.excused,
            is_penalised=bool(each.penalty),
            has_extension=each.student in deadline.extensions,
            is_chosen=each.student in deadline.chosen,
        )
