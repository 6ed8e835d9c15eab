"""Take from a sheet what some downloads leave out: times, extensions and drafts.

The dates of a zip's entries are not used: they have no zone, and may be those of the download.
"""

from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from pathlib import Path

from tslab.base.errors import CommandError
from tslab.classroom.lms import systems
from tslab.classroom.lms.names import squeezed
from tslab.classroom.lms.protocol import LMS
from tslab.classroom.lms.sheets import Sheet, cell_text, read_sheet
from tslab.classroom.lms.written_dates import read_written
from tslab.classroom.records.attempts import Rules, are_alike
from tslab.classroom.records.facts import Attempt, Extended, amended
from tslab.classroom.records.ledger import Ledger
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.roster import Roster
from tslab.classroom.records.times import read_deadline, show


@dataclass
class _Line:
    """One row, for the `students` whom it was found to be about."""

    given: str
    students: list[str] = field(default_factory=list)
    time: datetime | None = None
    extension: datetime | None = None
    is_draft: bool | None = None


def read_times(records: Records, path: Path) -> list[str]:
    """Give the collected work its times, and return what to tell the instructor."""
    roster, ledger = records.roster, records.ledger
    if not ledger.terms.zone:
        raise CommandError(
            f"Times are read in the due date's zone. Set {records.name}'s due date first."
        )
    work = {who: ledger.attempts_of(who) for who in records.senders()}
    sheet = read_sheet(path)
    timers = (each for each in systems.every() if each.recognises(sheet) and each.times(sheet))
    lms = next(timers, None)
    lines = (partial(_lms_lines, lms) if lms else _own_lines)(sheet, roster, ledger, work)
    said, timed = [], set()
    for line in lines:
        if line.time and not any(student in work for student in line.students):
            said.append(f"{line.given} has a time, but no work. Check the id, or run tslab grade.")
        for student in line.students:
            said += _extend(records, student, line.extension)
            if student not in work:
                continue
            if lms and (doubt := _doubt(work[student], line, ledger.rules_for(student))):
                said.append(f"{student}: {doubt} To change it, give a sheet of your own.")
            else:
                _stamp(records, work[student], line)
                timed |= {student} if line.time else set()
    return [*said, f"Times were set for {len(timed)} of {len(work)} submissions."]


def _newest(attempts: list[Attempt]) -> Attempt:
    return max(attempts, key=lambda attempt: (attempt.receipt.upload, attempt.number))


def _stamp(records: Records, attempts: list[Attempt], line: _Line) -> None:
    newest = _newest(attempts)
    twins = [a for a in attempts if are_alike(a, newest) and a.receipt.late and a.time is None]
    if line.time:
        records.add(*(amended(each, time=line.time) for each in twins if each != newest))
    draft = newest.receipt.draft if line.is_draft is None else line.is_draft
    news = amended(
        newest, time=line.time or newest.time, receipt=replace(newest.receipt, draft=draft)
    )
    if news != newest:
        records.add(news)


def _doubt(attempts: list[Attempt], line: _Line, rules: Rules) -> str:
    """A worksheet can be older or newer than the zip, and its time then is other work's."""
    newest, zone = _newest(attempts), rules.terms.zone
    if line.time is None or line.time == (first := rules.time_of(newest)):
        return ""
    if any(time and time >= line.time for time in map(rules.time_of, attempts)):
        return f"the worksheet's time, {show(line.time, zone)}, is older than one already given."
    if first and not newest.receipt.draft:
        return (
            f"this work keeps its first time, {show(first, zone)}. "
            "If they have handed in other work since, grade a new download first."
        )
    return ""


def _extend(records: Records, student: str, until: datetime | None) -> list[str]:
    if until is None or (known := records.ledger[student].extended.until) == until:
        return []
    if known and known > until:
        return [f"{student} keeps your extension, which is longer than the sheet's."]
    records.add(Extended(until, student=student))
    return []


def _lms_lines(
    lms: LMS, sheet: Sheet, roster: Roster, ledger: Ledger, work: dict[str, list[Attempt]]
) -> list[_Line]:
    groups = roster.groups(ledger.assignment)
    everyone = [
        roster.identity(who, [a.receipt for a in work.get(who, [])]) for who in roster.students
    ]
    lines = []
    for row, student in zip(lms.times(sheet), lms.owners(sheet, everyone), strict=True):
        is_theirs = student and squeezed(row.group) in ("", squeezed(groups.get(student)))
        time, until = (_moment(sheet, text, ledger) for text in (row.submitted, row.extension))
        lines.append(_Line(row.name, [student] if is_theirs else [], time, until, row.is_draft))
    return lines + _partners_lines(lines, ledger, work)


def _partners_lines(
    lines: list[_Line], ledger: Ledger, work: dict[str, list[Attempt]]
) -> list[_Line]:
    """An LMS that knows nothing of a group gives a time only to the member who handed in."""
    timed = {who: line for line in lines if line.time for who in line.students if who in work}
    return [
        replace(line, students=[partner], extension=None)
        for who, line in timed.items()
        for partner in ledger.partners_of(who)
        if partner in work.keys() - timed.keys()
        and are_alike(_newest(work[partner]), _newest(work[who]))
    ]


def _own_lines(
    sheet: Sheet, roster: Roster, ledger: Ledger, work: dict[str, list[Attempt]]
) -> list[_Line]:
    who, when = sheet.place("studentid", "id"), sheet.place("submitted")
    if who is None or when is None:
        raise CommandError(
            f"{sheet.path} must be an LMS's sheet that has times, or have columns headed id and "
            "submitted."
        )
    groups = roster.groups(ledger.assignment)
    by_label = {
        all_[-1].receipt.who: who for who, all_ in work.items() if not all_[-1].receipt.group
    }
    lines = []
    for row in sheet.rows:
        given = cell_text(row[who])
        student = roster.own_id(given)
        student = student if student in work else by_label.get(given, student)
        partners = [id_ for id_, group in groups.items() if group in (given, groups.get(student))]
        lines.append(_Line(given, partners or [student], _moment(sheet, row[when], ledger)))
    return lines


def _moment(sheet: Sheet, text: str, ledger: Ledger) -> datetime | None:
    if (text := cell_text(text)) in ("", "-"):
        return None
    try:
        return read_deadline(str(read_written(text) or text), ledger.terms.zone)[0]
    except CommandError as error:
        raise CommandError(f"{sheet.path}: {error}") from None
