"""Standings as rows for a spreadsheet, or as scores for an LMS. An unknown score is left empty."""

from collections.abc import Iterable, Iterator

from tslab.classroom.lms.terms import Row, Score
from tslab.classroom.records import wording
from tslab.classroom.records.roster import Roster
from tslab.classroom.records.standings import Standing
from tslab.classroom.records.times import show


def scores(standings: Iterable[Standing], roster: Roster) -> Iterator[Row]:
    yield [
        *("student_id", "assignment", "score", "max_score", "status", "last_name", "first_name"),
        *("raw_score", "late_penalty", "submitted", "notes"),
    ]
    for each in standings:
        person = roster.person(each.student)
        yield [
            *(roster.as_given(each.student), each.assignment, each.score, each.max_score),
            *(wording.status_line(each), person.last_name, person.first_name, each.raw_score),
            None if each.raw_score is None else each.penalty,
            show(each.time) if each.time else "",
            " ".join(dict.fromkeys(wording.concerns(each) + wording.notes(each))),
        ]


def exercises(standings: Iterable[Standing], roster: Roster) -> Iterator[Row]:
    yield [
        *("student_id", "assignment", "exercise", "score", "max_score", "status"),
        *("outcome", "mistake"),
    ]
    for each in standings:
        status = wording.status_line(each)
        for cell in each.cells:
            yield [
                *(
                    roster.as_given(each.student),
                    each.assignment,
                    cell.name,
                    cell.score,
                    cell.max_score,
                ),
                *(status, cell.verdict.outcome, cell.verdict.advice),
            ]


def for_lms(standings: Iterable[Standing], roster: Roster) -> Iterator[Score]:
    for each in standings:
        receipts = [attempt.receipt for attempt in each.attempts]
        group = each.counting.receipt.group if each.counting else ""
        yield Score(
            **vars(roster.identity(each.student, receipts, group)),
            value=each.score,
            caveat="" if each.status.is_final else wording.status_line(each),
            is_excused=each.is_excused,
            is_penalised=bool(each.penalty),
            has_extension=each.rules.extension is not None,
            is_chosen=each.rules.chosen is not None,
        )
