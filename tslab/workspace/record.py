"""What a workspace remembers: the files that it was given, and its class."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from tslab.base.errors import CommandError
from tslab.base.files import digest, read_versioned, replace_file
from tslab.workspace import notebooks

FORMAT = 2
RECORD = Path(".tslab", "workspace.json")
_ANNOUNCED = Path(".tslab", "announced.json")


@dataclass
class Record:
    """`given` maps each file to the digest it had when handed out, which is how edits are told.

    `cells` has the `cells_digest` of each notebook. Format 1 lacks it, and is otherwise the same.
    """

    given: dict[str, str] = field(default_factory=dict)
    cells: dict[str, str] = field(default_factory=dict)
    exchange: str | None = None
    course_id: str | None = None
    student: str | None = None

    @classmethod
    def read(cls, workspace: Path) -> Self:
        """The record, with whatever an update had handed out before it was killed."""
        record, announced = (cls._read(workspace / name) for name in (RECORD, _ANNOUNCED))
        for name, given in announced.given.items():
            if announced.is_unedited(name, workspace / name):
                record.given[name] = given
                record.cells |= {name: announced.cells[name]} if name in announced.cells else {}
        return record

    @classmethod
    def _read(cls, path: Path) -> Self:
        if not path.exists():
            return cls()
        cure = "Delete it and run tslab start again; your notebooks will not be touched."
        try:
            return cls(**read_versioned(path, FORMAT, cure))
        except TypeError:
            raise CommandError(f"{path} is damaged. {cure}") from None

    def write(self, workspace: Path) -> None:
        self._write(workspace / RECORD)
        (workspace / _ANNOUNCED).unlink(missing_ok=True)

    def announce(self, workspace: Path, files: dict[str, bytes]) -> None:
        """Note the files that are about to be written, so that none is later taken for an edit."""
        self.write(workspace)
        announced = Record()
        for name, content in files.items():
            announced.hand_out(name, content)
        announced._write(workspace / _ANNOUNCED)

    def _write(self, path: Path) -> None:
        text = json.dumps({"format": FORMAT, **asdict(self)}, indent=1, sort_keys=True)
        replace_file(path, text.encode())

    def hand_out(self, name: str, content: bytes) -> None:
        """Remember a file as it is given."""
        self.given[name] = digest(content)
        if name.endswith(".ipynb") and (cells := notebooks.cells_digest(content)):
            self.cells[name] = cells

    def forget(self, name: str) -> None:
        del self.given[name]
        self.cells.pop(name, None)

    def is_unedited(self, name: str, path: Path) -> bool:
        """Whether a file is as it was given. A notebook may since have been opened or run."""
        if name not in self.given or path.is_symlink() or not path.is_file():
            return False
        content = path.read_bytes()
        if name in self.cells:
            return notebooks.cells_digest(content) == self.cells[name]
        forms = [content, *([notebooks.before_it_ran(content)] if path.suffix == ".ipynb" else [])]
        return self.given[name] in map(digest, forms)

    @property
    def outbound(self) -> Path | None:
        """Where the class's problem sets are handed out, if there is a class."""
        if self.exchange and self.course_id:
            return Path(self.exchange, self.course_id, "outbound")
        return None


def workspace_around(path: Path) -> Path | None:
    """The workspace that a file or folder lies in."""
    path = path.resolve()
    return next((each for each in (path, *path.parents) if (each / RECORD).is_file()), None)
