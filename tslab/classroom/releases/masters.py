"""Find and read the instructor's masters."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from tslab.base.cells import Cell, as_dict, as_text, read_notebook
from tslab.base.errors import CommandError
from tslab.base.files import digest, visible_files
from tslab.classroom.releases import nbgrader_course
from tslab.classroom.releases.screening import Screen, cells_if_any
from tslab.data.locations import bundled

AUTHORS_FILES = ("attempts.py", "exercises.py", "private/")
_SOLUTION = re.compile(rb"(?ms)^([ \t]*)#+ *BEGIN SOLUTION.*?END SOLUTION[^\r\n]*")
_EXAM = re.compile(r"exam(?!ple)|mid-?term|(?<![a-z])(final|resit)")
_STUB = rb"\1# YOUR CODE HERE\n\1raise NotImplementedError()"


@dataclass(frozen=True)
class MasterFolder:
    """One assignment: the notebook with its solutions, and the files that go with it.

    `notebook_name` is what the notebook is called, without the ending.
    Students get `files`. `held` gives the reason for each file that they do not get, other than
    the `AUTHORS_FILES`. `answer_files` are those that they complete, here with their solutions.
    """

    source: Path
    name: str
    notebook_name: str
    content: bytes
    files: dict[str, bytes] = field(default_factory=dict)
    held: dict[str, str] = field(default_factory=dict)
    answer_files: dict[str, bytes] = field(default_factory=dict)

    @classmethod
    def read(cls, source: Path, name: str) -> Self:
        if name not in (each.parent.name for each in source.glob("[!.]*/[!.]*.ipynb")):
            raise CommandError(
                f"There is no assignment called {name!r} in {source}. "
                f"It has: {', '.join(assignments_in(source)) or 'none'}."
            )
        notebook, beside = notebook_in(source / name), visible_files(source / name)
        config = nbgrader_course.config_for(source / name)
        content = nbgrader_course.adapted(beside.pop(notebook.name), config)
        master = cls(source, name, notebook.stem, content)
        screen = Screen(
            {name, notebook.stem},
            master.cells,
            ignored=list(config.CourseDirectory.get("ignore", [])),
            gives_notebooks=notebook.stem != name or nbgrader_course.is_nbgraders(source),
        )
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
        return read_notebook(self.content).cells

    @cached_property
    def settings(self) -> dict[str, Any]:
        """What the notebook's metadata holds under "tslab"."""
        return as_dict(read_notebook(self.content).metadata.get("tslab"))

    @property
    def is_private(self) -> bool:
        """Whether it goes out only by name: it says so, or else it is called like an exam."""
        like_an_exam = _EXAM.search(f"{self.name} {self.notebook_name}".lower())
        return bool(self.settings.get("private", like_an_exam))

    @property
    def is_lab(self) -> bool:
        """Whether it draws each student's data from their id."""
        return b"check.data(student_id" in self.content

    @property
    def title(self) -> str:
        """The first heading."""
        prose = (cell.source for cell in self.cells if cell.type == "markdown")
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
        notebook = read_notebook(self.content).stored
        for cell in notebook["cells"]:
            cell["source"] = as_text(cell.get("source"))
        return notebook


def _stub_of(module: bytes, path: Path) -> bytes:
    stub = _SOLUTION.sub(_STUB, module)
    if re.search(rb"(?i)#\s*(begin|end)[\s_]*(solution|hidden)", stub):
        raise CommandError(
            f"{path}: a solution would be released. Check its ### BEGIN and ### END lines."
        )
    return stub


def assignments_in(source: Path) -> list[str]:
    """The folders that hold a notebook of their own name, or one with points."""
    found = source.glob("[!.]*/[!.]*.ipynb")
    return sorted({p.parent.name for p in found if p.stem == p.parent.name or _graded_ids(p)})


def notebook_in(folder: Path) -> Path:
    """An assignment's one notebook with points. A copy of `NAME/NAME.ipynb` is not another."""
    paths, own = sorted(folder.glob("[!.]*.ipynb")), folder / f"{folder.name}.ipynb"
    if len(paths) > 1:
        ids = {path: _graded_ids(path) for path in paths}
        graded = [p for p in paths if ids[p] and (p == own or not ids[p] & ids.get(own, set()))]
        if own in paths and not (graded and cells_if_any(own.read_bytes())):
            return own  # If it is damaged, no older copy may take its place.
        paths = graded or paths
    if len(paths) > 1:
        raise CommandError(
            f"{folder} has several notebooks: {', '.join(path.name for path in paths)}. tslab "
            "grades one in each assignment. Move each other one into a folder of its own, as "
            f"{folder.name}-2/{paths[1].name}, or put all the exercises into one notebook."
        )
    return paths[0]


def notebooks_in(source: Path) -> dict[str, Path]:
    """Each assignment's notebook, wherever that can be told."""
    found = {}
    for name in assignments_in(source):
        with suppress(CommandError):
            found[name] = notebook_in(source / name)
    return found


def _graded_ids(path: Path) -> set[str]:
    cells = cells_if_any(path.read_bytes()) if path.is_file() else []
    return {cell.grade_id for cell in cells if cell.is_graded}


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
