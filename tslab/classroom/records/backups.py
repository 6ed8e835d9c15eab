"""Keep recent copies of a class's gradebook, in `backups/`."""

import os
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from tslab.classroom.records.folder import ClassFolder

LATEST, DAYS = 5, 7


def keep_a_copy(folder: ClassFolder, unless_newer_than: float = 0) -> None:
    """Copy the gradebook if it has changed. Keep the latest copies, and the last of recent days."""
    copies, changed = _copies(folder), folder.gradebook.stat().st_mtime
    if copies and abs(changed - copies[-1].stat().st_mtime) <= unless_newer_than:
        return
    copy(folder, folder.root / "backups" / f"gradebook-{datetime.now(UTC):%Y-%m-%d-%H%M%S}.db")
    copies = _copies(folder)
    last_of_day = {each.name.rpartition("-")[0]: each for each in copies}
    for each in set(copies[:-LATEST]) - set(list(last_of_day.values())[-DAYS:]):
        each.unlink(missing_ok=True)


def copy(folder: ClassFolder, target: Path) -> None:
    """The copy is whole even if another program is writing, and has the gradebook's own time."""
    target.parent.mkdir(mode=0o700, exist_ok=True)
    partial, changed = target.with_name(f".{os.getpid()}.partial"), folder.gradebook.stat()
    try:
        partial.touch(mode=0o600)
        with (
            closing(sqlite3.connect(folder.gradebook, timeout=60)) as original,
            closing(sqlite3.connect(partial)) as made,
        ):
            original.backup(made)
        os.utime(partial, ns=(changed.st_atime_ns, changed.st_mtime_ns))
        os.replace(partial, target)
    finally:
        partial.unlink(missing_ok=True)


def cure(folder: ClassFolder) -> str:
    if copies := _copies(folder):
        return f"copy the latest backup, {copies[-1]}, to {folder.gradebook.name}, and grade again."
    return "restore it from your own backup."


def _copies(folder: ClassFolder) -> list[Path]:
    return sorted((folder.root / "backups").glob("gradebook-????-??-??-??????.db"))
