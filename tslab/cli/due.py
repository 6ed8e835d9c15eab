"""`tslab due`: set or show an assignment's due date, cut-off, penalty and exceptions."""

from argparse import Namespace
from dataclasses import replace

from tslab.base.errors import CommandError
from tslab.classroom.intake.times_sheet import read_times
from tslab.classroom.records import assignments
from tslab.classroom.records.attempts import Rules
from tslab.classroom.records.facts import Excused, Extended, Terms
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook
from tslab.classroom.records.lateness import rule_called
from tslab.classroom.records.ledger import Ledger
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.standings import Status
from tslab.classroom.records.times import read_deadline, show
from tslab.cli import changes
from tslab.cli.wording import counted, one_line

_SETTING = ("when", "student", "excuse", "cutoff", "penalty", "late_rule", "times")


def run(arguments: Namespace) -> int:
    folder, name = ClassFolder.open(arguments.class_folder), arguments.assignment
    asked = [vars(arguments)[flag] for flag in _SETTING]
    if folder.why_read_only() and asked == [None] * len(asked):
        with open_gradebook(folder) as gradebook:
            print(*map(one_line, _in_words(Records(folder, gradebook, name).ledger)), sep="\n")
        return 0
    with folder.locked(), open_gradebook(folder) as gradebook:
        assignments.require(folder, gradebook, name, arguments.source)
        records = Records(folder, gradebook, name)
        with records.changing():
            if arguments.student:
                _set_for_one(records, records.roster.require(arguments.student), arguments)
            elif (terms := _new_terms(records.ledger, arguments)) != records.ledger.terms:
                records.add(terms)
            said = read_times(records, arguments.times) if arguments.times else []
        for line in _in_words(records.ledger) + said:
            print(one_line(records.roster.as_given(line)))
        if waiting := sum(each.status is Status.NOT_GRADED for each in records.standings()):
            print(f"Run tslab grade {name}, for {counted(waiting, 'submission')} not yet graded.")
        changes.finish(records)
    return 0


def _new_terms(ledger: Ledger, arguments: Namespace) -> Terms:
    old = ledger.terms
    if arguments.excuse is not None:
        raise CommandError("--excuse goes with --student ID.")
    due, zone = read_deadline(arguments.when, old.zone) if arguments.when else (old.due, old.zone)
    penalty = old.penalty if arguments.penalty is None else arguments.penalty
    terms = Terms(due, zone, penalty, old.cutoff, arguments.late_rule or old.rule)
    rule_called(terms.rule)
    if arguments.late_rule and not penalty:
        raise CommandError("A late rule needs a penalty. Give one with --penalty PERCENT.")
    if arguments.cutoff == "none":
        terms = replace(terms, cutoff=None)
    elif arguments.cutoff:
        if not due:
            raise CommandError(f"{ledger.assignment} has no due date. Set that before a cut-off.")
        terms = replace(
            terms, cutoff=read_deadline(arguments.cutoff, zone)[0], penalty=penalty or 0.0
        )
    if (arguments.when or arguments.cutoff) and terms.cutoff and due and terms.cutoff < due:
        raise CommandError("The cut-off cannot come before the due date. Move it with --cutoff.")
    return terms


def _set_for_one(records: Records, student: str, arguments: Namespace) -> None:
    terms, own = records.ledger.terms, records.ledger[student]
    is_for_all = arguments.penalty is not None or arguments.cutoff or arguments.late_rule
    if is_for_all or (not arguments.when and arguments.excuse is None):
        raise CommandError(
            "--student takes a new date or --excuse, and no --penalty, --late-rule or --cutoff."
        )
    if arguments.excuse not in (None, own.excused.is_so):
        records.add(Excused(arguments.excuse, student=student))
    if not arguments.when:
        return
    if not terms.due:
        raise CommandError(f"{records.name} has no due date to extend. Set that first.")
    until, _ = read_deadline(arguments.when, terms.zone)
    if until < terms.due:
        due = show(terms.due, terms.zone)
        raise CommandError(f"An extension cannot end before the due date, {due}.")
    if until != own.extended.until:
        records.add(Extended(until, student=student))


def _in_words(ledger: Ledger) -> list[str]:
    name, terms, everyone = ledger.assignment, ledger.terms, sorted(ledger.dossiers.items())
    zone, due = terms.zone, terms.due
    lines = [f"{name} is due {show(due, zone)}." if due else f"{name} has no due date."]
    if terms.penalty:
        how_often = rule_called(terms.rule).wording
        lines.append(f"Late work loses {terms.penalty:g}% of full marks {how_often}.")
    if cutoff := Rules(terms).cutoff:
        lines.append(f"Work after {show(cutoff, zone)} does not count.")
    for who, own in everyone:
        lines += [f"{who} has until {show(until, zone)}."] if (until := own.extended.until) else []
    return lines + [f"{who} is excused." for who, own in everyone if own.excused.is_so]
