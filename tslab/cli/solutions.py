"""`tslab solutions`: let a class see an assignment's worked solutions, or stop it."""

from argparse import Namespace

from tslab.base.errors import CommandError
from tslab.base.files import replace_file
from tslab.check.authoring import worked
from tslab.check.authoring.building import FaultyExercise, ProblemSet
from tslab.classroom.records import assignments
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook
from tslab.classroom.releases.masters import MasterFolder
from tslab.cli.wording import one_line


def run(arguments: Namespace) -> int:
    folder = ClassFolder.open(arguments.class_folder)
    with folder.locked(), open_gradebook(folder) as gradebook:
        name = gradebook.assignment_called(arguments.assignment).name
        path = folder.exchange / "solutions" / worked.file_name(name)
        if arguments.withdraw:
            path.unlink(missing_ok=True)
            print(f"The solutions to {name} are closed. Students keep what they have seen.")
            return 0
        master = MasterFolder.read(assignments.source_for(folder, gradebook, None, name), name)
        try:
            content = worked.whole_file(ProblemSet(master.source / name, master.content))
        except FaultyExercise as fault:
            raise CommandError(one_line(str(fault))) from None
        replace_file(path, content, mode=0o644)
        path.parent.chmod(0o755)
    print(f"Students who joined this class can now see the solutions to {name}, once they try.")
    print(f"Give the others this file, to put beside their notebook: {path}")
    return 0
