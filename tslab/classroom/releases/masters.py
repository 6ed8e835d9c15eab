"""Find and read the instructor's masters."""

import json
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from tslab.base.cells import Cell
from tslab.base.errors import CommandError
from tslab.base.files import digest, visible_files
from tslab.classroom.releases.screening import Screen
from tslab.data.locations import bundled

AUTHORS_FILES = ("attempts.py", "exercises.py", "private/")
_SOLUTION = re.compile(rb"(?ms)^([ \t]*)#+ *BEGIN SOLUTION.*?END SOLUTION[^\r\n]*")
_STUB = rb"\1# YOUR CODE HERE\n\1raise NotImplementedError()"


@dataclass(frozen=True)
class MasterFolder:
    """One assignment: the notebook with its solutions, and the files that go with it.

    Students get `files`. `held` gives the reason for each file that they do not get, other than
    the `AUTHORS_FILES`. `answer_files` are those that they complete, here with their solutions.
    """

    source: Path
    name: str
    content: bytes
    files: dict[str, bytes] = field(default_factory=dict)
    held: dict[str, str] = field(default_factory=dict)
    answer_files: dict[str, bytes] = field(default_factory=dict)

    @classmethod
    def read(cls, source: Path, name: str) -> Self:
        names = assignments_in(source)
        if name not in names:
            raise CommandError(
                f"There is no assignment called {name!r} in {source}. "
                f"It has: {', '.join(names) or 'none'}."
            )
        beside = visible_files(source / name)
        master = cls(source, name, beside.pop(f"{name}.ipynb").read_bytes())
        screen = Screen(name, master.notebook()["cells"])
        wanted, to_complete = (master._listed(key, beside) for key in ("release", "answer_files"))
        for relative, path in beside.items():
            if relative.startswith(AUTHORS_FILES):
                continue
            content = path.read_bytes()
            if relative in to_complete:
                master.answer_files[relative] = content
                master.files[relative] = _stub_of(content, path)
            elif relative not in wanted and (reason := screen.reason_to_hold(relative, content)):
                master.held[relative] = reason
            else:
                master.files[relative] = content
        return master

    @cached_property
    def cells(self) -> list[Cell]:
        return list(map(Cell.of, self.notebook()["cells"]))

    @cached_property
    def settings(self) -> dict[str, Any]:
        """What the notebook's metadata holds under "tslab"."""
        settings = self.notebook().get("metadata", {}).get("tslab")
        return settings if isinstance(settings, dict) else {}

    @property
    def notebook_name(self) -> str:
        """What its notebook is called, without the ending."""
        return self.name

    @property
    def is_private(self) -> bool:
        """Whether it goes out only by name: it says so, or else it is called like an exam."""
        like_an_exam = re.search(
            r"exam(?!ple)|mid-?term|(?<![a-z])(final|resit)", self.name.lower()
        )
        return bool(self.settings.get("private", like_an_exam))

    @property
    def is_lab(self) -> bool:
        """Whether it draws each student's data from their id."""
        return b"check.data(student_id" in self.content

    @property
    def title(self) -> str:
        """The first heading."""
        prose = (c["source"] for c in self.notebook()["cells"] if c["cell_type"] == "markdown")
        heading = re.search(r"(?m)^#+ (.+)", "\n".join(prose))
        return heading[1] if heading else self.name

    def _listed(self, key: str, present: dict[str, Path]) -> list[str]:
        names = self.settings.get(key, [])
        if not isinstance(names, list) or not all(str(each) in present for each in names):
            raise CommandError(
                f"The master of {self.name} sets {key} to {names!r}. "
                "That must be a list of files that lie beside it."
            )
        return names

    @cached_property
    def fingerprint(self) -> str:
        """Changes whenever the notebook or one of its files does."""
        files = [(name, digest(content)) for name, content in sorted(self.files.items())]
        return digest(json.dumps([digest(self.content), files]).encode())

    def notebook(self) -> dict[str, Any]:
        """A fresh copy of the notebook, with each cell's source as one string."""
        try:
            notebook = json.loads(self.content)
            for cell in notebook["cells"]:
                cell["source"] = "".join(cell["source"])
        except (ValueError, KeyError, TypeError) as error:
            raise CommandError(
                f"The master of {self.name} is not a readable notebook ({error}). Restore it."
            ) from None
        return notebook


def _stub_of(module: bytes, path: Path) -> bytes:
    stub = _SOLUTION.sub(_STUB, module)
    if re.search(rb"(?i)#\s*(begin|end)[\s_]*(solution|hidden)", stub):
        raise CommandError(
            f"{path}: a solution would be released. Check its ### BEGIN and ### END lines."
        )
    return stub


def assignments_in(source: Path) -> list[str]:
    """The names of the assignments in a folder of masters, each `NAME/NAME.ipynb`."""
    return sorted(p.stem for p in source.glob("*/*.ipynb") if p.stem == p.parent.name)


def find_source(given: Path | None) -> Path:
    """The folder of masters: the one given, else the one in this checkout."""
    if given is not None:
        if not given.is_dir():
            raise CommandError(f"The masters are not at {given}. Name their folder with --source.")
        return given.resolve()
    for folder in (Path.cwd(), *Path.cwd().parents, bundled("course").parent):
        if (folder / "source_notebooks").is_dir():
            return folder / "source_notebooks"
    raise CommandError(
        "The masters are not installed with tslab. Run this in a checkout, or pass --source DIR."
    )
