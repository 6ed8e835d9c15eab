"""`tslab send`: say which scores would go to the LMS, and with --yes send them."""

import sys
from argparse import Namespace

from tslab.base.errors import CommandError
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.roster import Roster
from tslab.classroom.records.standings import Standing
from tslab.cli.wording import counted, one_line
from tslab.hub.extra import require_extra


def run(arguments: Namespace) -> int:
    require_extra()
    from tslab.hub import sending
    from tslab.hub.grade_service import GradeService

    folder = ClassFolder.open(arguments.class_folder)
    with folder.locked(), open_gradebook(folder) as gradebook:
        records = Records(folder, gradebook, name := arguments.assignment)
        everyone, roster = records.standings(), records.roster
        if not any(each.raw_score is not None and each.max_score for each in everyone):
            raise CommandError(f"{name} has no scores yet. Run tslab grade first.")
        lms, full = GradeService(gradebook), everyone[0].max_score
        column = sending.column_for(lms, gradebook, name, full, arguments.column)
        plan = sending.plan(lms, gradebook, column, everyone, arguments.overwrite)

        which = f"{'the' if column.url else 'a new'} column {column.title!r}"
        scaled = "" if column.out_of == full else f", scaled from {full:g}"
        print(f"{one_line(lms.course)}: {which}, out of {column.out_of:g}{scaled}.")
        print(f"To send: {counted(len(plan.transfers), 'score')}.")
        for each in plan.transfers:
            old = "empty" if each.old is None else f"{round(each.old, 4):g}"
            print(f"  {one_line(roster.label(each.standing.student))}: {old} -> {each.new:g}")
        if plan.unchanged:
            print(f"Already in the LMS: {counted(plan.unchanged, 'score')}.")
        _list("Not to send", plan.held, roster)
        if not plan.transfers:
            return 0
        if not arguments.yes:
            if column.url and any(each.old is None for each in plan.transfers):
                print("An empty cell can be an excusal in the LMS, which a score would end.")
                print("Excuse any such student here first, with tslab due --student ID --excuse.")
            print("Nothing has been sent. To send these scores, add --yes.")
            return 0
        sys.stdout.flush()
        failed = sending.carry_out(lms, gradebook, plan)
    print(f"Sent {counted(len(plan.transfers) - len(failed), 'score')}.")
    _list("Failed", failed, roster)
    return 1 if failed else 0


def _list(heading: str, students: list[tuple[Standing, str]], roster: Roster) -> None:
    if students:
        print(f"{heading}: {counted(len(students), 'student')}.")
    for standing, why in students:
        print(f"  {one_line(f'{roster.label(standing.student)}: {why}')}")
