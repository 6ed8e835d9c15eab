"""Tell the instructor which scores have changed, and whose feedback is out of date."""

from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.wording import feedback_digest, points
from tslab.cli.wording import counted, one_line


def list_changes(records: Records, in_full: bool = False) -> bool:
    """Finish a command's work on an assignment, and say whether any score changed.

    First scores and first marks are only counted, unless the list is wanted `in_full`.
    """
    name, changes = records.name, records.reconcile()
    listed = [each for each in changes if in_full or not each.is_routine]
    if routine := len({each.after.student for each in changes if each.is_routine and not in_full}):
        print(f"New in {name}: {counted(routine, 'score')} graded or marked for the first time.")
    if listed:
        print(f"Changed in {name}: {counted(len({c.after.student for c in listed}), 'score')}.")
    for each in listed:
        scores = f"{points(each.before.score)} -> {points(each.after.score)}"
        line = f"{records.roster.label(each.after.student)}: {scores} ({each.reason})"
        print(f"  {one_line(line)}")
    return bool(changes)


def stale_feedback(records: Records) -> list[str]:
    """A reminder, if any page no longer shows what its student has."""
    written = {who: own.feedback for who, own in records.ledger.dossiers.items() if own.feedback}
    stale = [
        who
        for who in sorted(written.keys() - records.roster.removed)
        if written[who].shown != feedback_digest(records.standing(who))
    ]
    whose = ", ".join(stale[:5]) + (f" and {len(stale) - 5} more" if stale[5:] else "")
    reminder = f"Feedback is out of date for {whose}. Run tslab feedback {records.name} again."
    return [one_line(records.roster.as_given(reminder))] if stale else []


def finish(records: Records, in_full: bool = False) -> bool:
    """As `list_changes`, with the reminder."""
    has_changed = list_changes(records, in_full)
    for line in stale_feedback(records):
        print(line)
    return has_changed
