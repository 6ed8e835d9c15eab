"""`tslab student`: show one student's attempts and history, or merge or remove them."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import nullcontext

from tslab.base.errors import CommandError
from tslab.classroom.records import shelf, wording
from tslab.classroom.records.facts import Removed
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook
from tslab.classroom.records.history import history_lines
from tslab.classroom.records.merging import merge
from tslab.classroom.records.reconciling import Records, of_every_assignment
from tslab.classroom.records.roster import Roster, student_id
from tslab.cli import changes
from tslab.cli.wording import one_line


def run(arguments: Namespace) -> int:
    folder = ClassFolder.open(arguments.class_folder)
    is_change = arguments.merge_into or arguments.remove is not None
    with folder.locked() if is_change else nullcontext(), open_gradebook(folder) as gradebook:
        roster = Roster(gradebook)
        if arguments.merge_into:
            _merge(folder, roster, student_id(arguments.student), arguments)
        elif arguments.remove is not None:
            student = roster.require(arguments.student)
            with gradebook.transaction():
                gradebook.add_fact("", Removed(arguments.remove, student=student))
            undo = "Their work and marks are kept, and --no-remove brings them back."
            state = f"removed. {undo}" if arguments.remove else "back."
            print(one_line(f"{roster.as_given(student)} is {state}"))
        else:
            _show(folder, roster, roster.require(arguments.student))
    return 0


def _merge(folder: ClassFolder, roster: Roster, old: str, arguments: Namespace) -> None:
    """The old id need not be a student's: it may be on work that was left out."""
    new = roster.require(arguments.merge_into)
    if old == new or arguments.remove is not None:
        raise CommandError("--merge-into takes another student's id, and no --remove.")
    is_known = old in roster.students
    for line in merge(folder, roster, old, new):
        print(one_line(roster.as_given(line.replace(old, arguments.student))))
    if not is_known:
        print("The class had no such student. Grade again any work that came under that id.")
    for name in roster.gradebook.assignment_names():
        changes.finish(Records(folder, roster.gradebook, name), in_full=True)


def _show(folder: ClassFolder, roster: Roster, student: str) -> None:
    person = roster.students[student]
    is_removed = "(removed)" if student in roster.removed else ""
    id_, full_name = roster.as_given(student), roster.name_of(student)
    print(one_line(f"{id_} {full_name} {person.email} {is_removed}"))
    everything, faults = of_every_assignment(folder, roster.gradebook)
    for fault in faults:
        print(one_line(fault))
    for records in everything:
        name, standing = records.name, records.standing(student)
        group = f", in {standing.rules.group}" if standing.rules.group else ""
        out_of = f"{wording.points(standing.score)} of {wording.points(standing.max_score)}"
        print(one_line(f"{name}{group}: {out_of}, {wording.status_line(standing)}"))
        for line in _past(records, student):
            print(f"  {one_line(line)}")


def _past(records: Records, student: str) -> Iterator[str]:
    """The student's attempts and history, and the history of any id that was merged into theirs."""
    standing, places = (
        records.standing(student),
        shelf.places(records.folder, student, records.name),
    )
    for each in standing.attempts:
        label = wording.attempt_label(standing, each)
        has_score = ", which has the score" if each == standing.scored else ""
        place = places[each.number].relative_to(records.folder.root)
        yield f"Attempt {each.number}, {label}{has_score}: {place}"
    for other, own in records.roster.aliases.items():
        lines = history_lines(records.name, records.facts, other) if own == student else []
        yield from (f"As {other}, {line}" for line in lines)
    yield from history_lines(records.name, records.facts, student)
