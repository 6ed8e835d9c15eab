"""Make a workspace, or bring it up to date without touching what the student has edited."""

import contextlib
from dataclasses import dataclass, field
from pathlib import Path

from tslab.base.errors import CommandError
from tslab.base.files import digest, replace_file, visible_files
from tslab.workspace import progress
from tslab.workspace.joining import has_assignment_list
from tslab.workspace.record import Record

NBGRADER_CONFIG = b'''\
"""Connects Validate and Assignment List to this workspace. Written by `tslab start`."""

from tslab.workspace.assignment_list import configure

configure(get_config(), __file__)  # noqa: F821
'''


@dataclass
class Changes:
    """File names by what became of them. `kept` are edited files that have a newer version."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)


def update(workspace: Path, course: Path, record: Record) -> Changes:
    """Copy in what is new or changed. A notebook that was only opened or run is not edited."""
    _check_place(workspace, course)
    changes = Changes()
    wanted = _wanted(workspace, course, record)
    (workspace / "assignments").mkdir(parents=True, exist_ok=True)
    newer = {name: new for name, new in wanted.items() if digest(new) != record.given.get(name)}
    record.announce(workspace, newer)
    try:
        for name, content in wanted.items():
            path, is_newer = workspace / name, name in newer
            is_there = path.exists() or path.is_symlink()
            if not is_there or (is_newer and record.is_unedited(name, path)):
                replace_file(path, content)
                (changes.updated if is_there else changes.added).append(name)
            elif is_newer and not (path.is_file() and path.read_bytes() == content):
                changes.kept.append(name)
                continue
            record.hand_out(name, content)
        for name in sorted(set(record.given) - set(wanted)):
            if _withdraw(workspace, name, record):
                changes.removed.append(name)
    finally:
        record.write(workspace)
    progress.record(workspace, {})
    return changes


def _check_place(workspace: Path, course: Path) -> None:
    place, course = workspace.resolve(), course.resolve()
    if place.exists() and not place.is_dir():
        raise CommandError(f"{workspace} is a file. Name a folder for the workspace.")
    if place.is_relative_to(course) or place == course.parent:
        raise CommandError(
            f"{workspace} is the course's own folder, which updates overwrite. Name another."
        )
    if (place / "gradebook.db").exists():
        raise CommandError(f"{workspace} is a class folder. Name another for the workspace.")


def _wanted(workspace: Path, course: Path, record: Record) -> dict[str, bytes]:
    """The course's files. In a class, problem sets come from the class, once fetched.

    Where they cannot be fetched, all of the class's come at once, in place of the course's own.
    """
    paths = visible_files(course)
    paths.pop(progress.PAGE, None)  # The workspace writes its own.
    if record.outbound:
        takes_all = not has_assignment_list() and record.outbound.is_dir()
        paths = {n: p for n, p in paths.items() if takes_all or not n.startswith("assignments/")}
        for name, path in visible_files(record.outbound).items():
            if takes_all or (workspace / "assignments" / name.split("/")[0]).is_dir():
                paths[f"assignments/{name}"] = path
    contents = {name: path.read_bytes() for name, path in paths.items()}
    return contents | {"nbgrader_config.py": NBGRADER_CONFIG}


def _withdraw(workspace: Path, name: str, record: Record) -> bool:
    """Remove an unedited file that the course no longer has. A class's are the student's now."""
    path = workspace / name
    if record.outbound and name.startswith("assignments/"):
        return False
    is_unedited = record.is_unedited(name, path)
    record.forget(name)
    if not is_unedited:
        return False
    path.unlink()
    with contextlib.suppress(OSError):
        path.parent.rmdir()
    return True
