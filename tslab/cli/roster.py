"""`tslab roster`: add or update the students of a class, and their groups."""

from argparse import Namespace

from tslab.base.errors import CommandError
from tslab.classroom.lms.rosters import read_people
from tslab.classroom.lms.sheets import read_sheet
from tslab.classroom.records import assignments
from tslab.classroom.records.enrolling import enrol
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.roster import Roster
from tslab.cli import changes
from tslab.cli.wording import counted, one_line


def run(arguments: Namespace) -> int:
    sheet, name = read_sheet(arguments.file), arguments.assignment or ""
    people = read_people(sheet)
    groups = {person.group for person in people if person.group}
    if name and all(person.group is None for person in people):
        raise CommandError(f"--assignment sets groups, but {sheet.path} has no column 'group'.")
    folder = ClassFolder.open_or_make(arguments.class_folder)
    with folder.locked(), open_gradebook(folder) as gradebook:
        if name:
            assignments.require(folder, gradebook, name, None)
            Records(folder, gradebook, name).add()  # marks from Formgrader were for the old groups
        had_students = bool(Roster(gradebook).students)
        added, doubts = enrol(gradebook, people, name)
        students = sum(not person.is_dummy for person in people)
        print(f"Read {counted(students, 'student')}: {len(added)} new to {folder.course_id}.")
        if added and had_students:
            print(one_line(f"New: {', '.join(added)}."))
        for doubt in doubts:
            print(one_line(doubt))
        if students < len(people):
            print("Left out the LMS's test student.")
        if name:
            print(f"{name} has {counted(len(groups), 'group')}. Grade any download of it again.")
            changes.finish(Records(folder, gradebook, name))
        elif groups:
            print(f"Read {counted(len(groups), 'group')}, for work that comes in a group's name.")
    if sheet.guess:
        print(
            f"The file was taken to be in {sheet.guess}. If names look wrong, save it as CSV UTF-8."
        )
    return 0
