"""Let the instructor say which of a student's attempts counts."""

from dataclasses import replace
from pathlib import Path

from tslab.base.errors import CommandError
from tslab.classroom.intake.collecting import Collector
from tslab.classroom.lms.rosters import Person
from tslab.classroom.records.attempts import are_alike
from tslab.classroom.records.facts import Chosen


def override(collector: Collector, given: str, work: Path | None, attempt: str | None) -> list[str]:
    """Make a file or a numbered attempt count, and return the student with any partners.

    The attempt "latest" undoes such a choice. With neither, nothing is changed.
    """
    records, roster = collector.records, collector.roster
    if work and not roster.was_imported and roster.own_id(given) not in roster.students:
        roster.add(Person(given))
    if (student := roster.require(given)) in roster.removed:
        raise CommandError(f"{given} was removed. Undo that with tslab student --no-remove.")
    numbers = collector.collect_one(work, student) if work else {}
    ledger = records.ledger
    members = [student, *sorted(set(ledger.partners_of(student)) - roster.removed)]
    if not (own := {str(each.number): each for each in ledger.attempts_of(student)}):
        raise CommandError(f"{given} has not handed in {records.name}. Name their file or folder.")

    if attempt and attempt != "latest":
        if attempt not in own:
            raise CommandError(
                f"{given} has no attempt {attempt!r}. Choose latest, or: {', '.join(own)}."
            )
        same = (a for who in members for a in ledger.attempts_of(who) if are_alike(a, own[attempt]))
        numbers = {each.student: each.number for each in reversed([*same])}
        numbers[student] = int(attempt)
    for who in members if work or attempt else []:
        rules, number = replace(ledger.rules_for(who), chosen=None), numbers.get(who)
        if number and not attempt:
            counting = rules.counting(ledger.attempts_of(who))
            counts_anyway = counting.number == number and not rules.why_ineligible(counting)
            number = None if counts_anyway else number
        if number != ledger[who].chosen.number:
            records.add(Chosen(number, student=who))
    return members
