"""`tslab start`: make or update a workspace, and open it."""

from argparse import Namespace
from pathlib import Path

from tslab.base.errors import CommandError
from tslab.cli.wording import counted
from tslab.data.locations import bundled
from tslab.workspace.joining import has_assignment_list, join
from tslab.workspace.lab import open_lab
from tslab.workspace.record import Record, workspace_around
from tslab.workspace.update import update


def run(arguments: Namespace) -> int:
    workspace = arguments.folder or workspace_around(Path.cwd()) or Path("workspace")
    record = Record.read(workspace)
    if arguments.class_folder:
        for name in join(workspace, record, arguments.class_folder, arguments.student):
            print(f"You have begun {name}, so your copy stays, and is the one that you submit.")
    elif arguments.student:
        raise CommandError("--student goes with --class DIR.")

    changes = update(workspace, bundled("course"), record)
    done = {"added": changes.added, "updated": changes.updated, "removed": changes.removed}
    summary = [f"{counted(len(names), 'file')} {verb}" for verb, names in done.items() if names]
    print(f"Workspace {workspace.resolve()}: {', '.join(summary) or 'nothing to add'}.")
    for name in changes.kept:
        print(f"Kept your edited {name}. For the newer version, rename yours and run this again.")
    if record.outbound and not record.outbound.is_dir():
        print(f"Class {record.course_id} cannot be reached at {record.exchange} just now.")
    elif record.outbound and has_assignment_list():
        print(f"Class {record.course_id}: fetch and submit in Nbgrader > Assignment List.")
    elif record.outbound:
        print(f"Class {record.course_id}: its problem sets are in assignments/.")
        print("Run tslab start again for new ones. To hand one in, upload its .ipynb file.")
    return 0 if arguments.no_launch else open_lab(workspace, "/lab/tree/README.md")
