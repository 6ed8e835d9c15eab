"""Tell a workspace which class it belongs to."""

import re
import shutil
import sys
from pathlib import Path

from tslab.base.errors import CommandError
from tslab.base.files import digest, read_versioned, visible_files
from tslab.workspace.record import Record

CLASS_FILE = "class.json"
CLASS_FORMAT = 3


def has_assignment_list() -> bool:
    """nbgrader's exchange, and so its page for fetching and submitting, refuses Windows."""
    return sys.platform != "win32"


def read_course_id(class_folder: Path) -> str:
    """The name of a class, from the one file in its folder that everybody may read."""
    if not (class_folder / CLASS_FILE).is_file():
        raise CommandError(
            f"{class_folder} is not a class folder. Check the path: "
            "a class is made by tslab release --class, tslab roster or tslab grade."
        )
    fields = read_versioned(class_folder / CLASS_FILE, CLASS_FORMAT, "Restore it from a backup.")
    if not fields.get("course_id"):
        raise CommandError(f"{class_folder / CLASS_FILE} is damaged. Restore it from a backup.")
    return str(fields["course_id"])


def join(workspace: Path, record: Record, class_folder: Path, student: str | None) -> list[str]:
    """Record the class, and return the problem sets that stay because they were worked on.

    The untouched ones are removed. The class's own are fetched to the same place, so there is
    only ever one ps01. Where nothing can be fetched, `update` puts them there.
    """
    if student is not None and not re.fullmatch(r"\w[\w.@-]{0,63}", student):
        raise CommandError(f"{student!r} cannot be a student id. Use letters, digits and . @ - _")
    exchange = str(class_folder.resolve() / "exchange")
    moving = exchange != record.exchange and has_assignment_list()
    record.course_id, record.exchange = read_course_id(class_folder), exchange
    record.student = student or record.student
    kept = []
    for folder in sorted((workspace / "assignments").glob("*/")) if moving else []:
        prefix = f"assignments/{folder.name}/"
        given = {name: known for name, known in record.given.items() if name.startswith(prefix)}
        present = {prefix + n: digest(p.read_bytes()) for n, p in visible_files(folder).items()}
        if present == given and _holds_nothing_else(folder, set(given.values())):
            shutil.rmtree(folder)
            for name in given:
                record.forget(name)
        elif given:
            kept.append(folder.name)
    return kept


def _holds_nothing_else(folder: Path, digests: set[str]) -> bool:
    """Whether even the hidden files, such as checkpoints, are copies of what was handed out."""
    files = [path for path in folder.rglob("*") if path.is_file()]
    return not folder.is_symlink() and all(digest(p.read_bytes()) in digests for p in files)
