"""A class folder: an ordinary nbgrader course, with its exchange inside."""

import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from filelock import FileLock, Timeout

from tslab.base.errors import CommandError
from tslab.base.files import replace_file
from tslab.classroom.releases import nbgrader_course
from tslab.classroom.releases.masters import MasterFolder
from tslab.workspace.joining import CLASS_FILE, CLASS_FORMAT, read_course_id
from tslab.workspace.record import RECORD

NBGRADER_CONFIG = b'''\
"""Connects nbgrader and Formgrader to this class. Add your own settings at the end."""

from tslab.classroom.formgrader import configure

c = get_config()  # noqa: F821
configure(c, __file__)
'''
PRIVATE = (
    *("source", "release", "submitted", "autograded", "feedback", "solution"),
    *("reports", "superseded", "backups", ".tslab"),
)


@dataclass(frozen=True)
class ClassFolder:
    root: Path
    course_id: str

    @classmethod
    def open(cls, path: Path) -> Self:
        """A course with nbgrader's own gradebook is a class too."""
        if not (path / CLASS_FILE).exists() and (path / "gradebook.db").is_file():
            return cls._named_after(path.resolve())
        return cls(path.resolve(), read_course_id(path))

    @classmethod
    def _named_after(cls, root: Path) -> Self:
        plain = re.sub(r"[^A-Za-z0-9_-]+", "-", root.name).strip("-")
        return cls(root, nbgrader_course.adopt(root) or plain or "class")

    @classmethod
    def open_or_make(cls, path: Path) -> Self:
        """A new folder becomes a class when its gradebook is first opened."""
        if (path / CLASS_FILE).exists():
            return cls.open(path)
        root = path.resolve()
        if (root / RECORD).exists() or (root / "source_notebooks").exists() or root.is_file():
            raise CommandError(f"{path} is in use for something else. Name a new class folder.")
        folder = cls._named_after(root)
        if not root.exists():
            replace_file(root / ".gitignore", b"*\n")
        folder.mend_modes()
        if not (root / "nbgrader_config.py").exists():
            replace_file(root / "nbgrader_config.py", NBGRADER_CONFIG)
        return folder

    def mend_modes(self) -> None:
        """Other users of the machine may pass through to the exchange, and read nothing else.

        A copy or a zip of a class loses these modes, and its empty folders.
        """
        shared = self.exchange
        modes = {shared.parent: 0o1777, shared: 0o755, shared / "outbound": 0o755}
        modes |= {shared / "inbound": 0o3733, shared / "feedback": 0o711}
        for name in PRIVATE:
            (self.root / name).mkdir(mode=0o700, exist_ok=True)
        for each in modes:
            each.mkdir(exist_ok=True)
        if sys.platform == "win32":
            return
        if any(_mode_of(each) != mode for each, mode in modes.items()):
            public = [*shared.glob("outbound/**/*"), *shared.glob("feedback/*")]
            public += [*shared.glob("solutions"), *shared.glob("solutions/*")]
            modes |= {each: 0o755 if each.is_dir() else 0o644 for each in public}
        modes[self.root], modes[self.root / CLASS_FILE] = _mode_of(self.root) | 0o111, 0o644
        for each in (self.gradebook, *(self.root / name for name in PRIVATE)):
            is_for_a_team = _mode_of(each) & 0o020  # assistants may share the instructor's group
            modes[each] = _mode_of(each) & (0o7770 if is_for_a_team else 0o7700)
        for each, mode in modes.items():
            if _mode_of(each) != mode and not each.is_symlink():
                with suppress(PermissionError, FileNotFoundError):
                    each.chmod(mode)

    def write_identity(self) -> None:
        identity = json.dumps({"format": CLASS_FORMAT, "course_id": self.course_id})
        replace_file(self.root / CLASS_FILE, identity.encode(), mode=0o644)

    @property
    def format(self) -> int | None:
        """None until the folder has become a class."""
        path = self.root / CLASS_FILE
        return json.loads(path.read_bytes())["format"] if path.exists() else None

    def why_read_only(self) -> str:
        """Empty if the class can be changed."""
        for path in (self.root, self.gradebook):
            if path.exists() and not (os.access(path, os.W_OK) and _mode_of(path) & 0o222):
                return f"{path} is read-only. Make it writable, or work on a copy of the class."
        return ""

    @property
    def gradebook(self) -> Path:
        return self.root / "gradebook.db"

    @property
    def exchange(self) -> Path:
        return self.root / "exchange" / self.course_id

    def of(self, step: str, student: str, assignment: str) -> Path:
        """A student's folder under `submitted`, `autograded`, `feedback` or `superseded`."""
        return self.root / step / student / assignment

    def students_who_submitted(self, assignment: str) -> list[str]:
        """Between two steps of a command, all of a student's attempts may be in `superseded`."""
        current = (self.root / "submitted").glob("*/")
        shelves = (self.root / "superseded").glob("*/")
        found = {each.name for each in current if (each / assignment).is_dir()}
        return sorted(found | {e.name for e in shelves if any((e / assignment).glob("[0-9]*/"))})

    def master(self, assignment: str) -> MasterFolder:
        """The class's copy of a master, as it was when last released or graded."""
        return MasterFolder.read(self.root / "source", assignment)

    def has_original(self, assignment: str) -> bool:
        """Whether its master is the instructor's own, in `source/`, and not tslab's copy."""
        place = self.root / "source" / assignment
        return any(place.glob("*.ipynb")) and not (place / nbgrader_course.COPY_FILE).exists()

    def graded_notebook(self, master: MasterFolder, student: str) -> bytes:
        """Empty if there is none."""
        path = self.of("autograded", student, master.name) / f"{master.notebook_name}.ipynb"
        return path.read_bytes() if path.is_file() else b""

    @contextmanager
    def locked(self, patience: float | None = None) -> Iterator[None]:
        """Let one command at a time change the class. The lock ends with its process.

        With `patience`, give up after that many seconds.
        """
        if refusal := self.why_read_only():
            raise CommandError(refusal)
        lock = FileLock(self.root / ".tslab" / "lock")
        try:
            lock.acquire(timeout=patience or 0)
        except Timeout:
            if patience is not None:
                raise CommandError("Another tslab command is changing this class.") from None
            print("Waiting for another tslab command on this class.", file=sys.stderr, flush=True)
            lock.acquire()
        try:
            yield
        finally:
            lock.release()


def _mode_of(path: Path) -> int:
    return path.stat().st_mode & 0o7777 if path.exists() else 0
