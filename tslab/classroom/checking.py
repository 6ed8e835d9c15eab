"""Run a student's visible tests, after the same repairs as the grader makes."""

from functools import cached_property
from pathlib import Path

from tslab.classroom import autograder
from tslab.classroom.autograder import Outcome
from tslab.classroom.releases.masters import notebooks_in
from tslab.data.locations import bundled
from tslab.workspace import progress
from tslab.workspace.notebooks import cells_digest
from tslab.workspace.progress import State
from tslab.workspace.record import Record, workspace_around

_STATES = {Outcome.PASSED: State.PASSED, Outcome.NOT_ATTEMPTED: State.UNTRIED}


class Checker:
    """Checks notebooks against the problem sets as they were handed out to this place."""

    def __init__(self, place: Path) -> None:
        workspace = workspace_around(place)
        outbound = Record.read(workspace).outbound if workspace else None
        self._paths = notebooks_in(bundled("course") / "assignments")
        self._paths |= notebooks_in(outbound) if outbound else {}
        self.released = {name: path.read_bytes() for name, path in self._paths.items()}

    @cached_property
    def signatures(self) -> dict[str, tuple[str, ...]]:
        return {name: autograder.signature(content) for name, content in self.released.items()}

    def check(self, notebook: Path) -> autograder.Grading:
        """A notebook that is none of those problem sets is checked by its own test cells."""
        own = self._name_of(notebook)
        # A lesson may define the one function that a problem set asks for.
        likely = {
            name: signs if name == own else [s for s in signs if s[:4] != "def:"]
            for name, signs in self.signatures.items()
        }
        name = autograder.recognise(notebook.read_bytes(), likely) or ""
        if name and own in self.released:
            name = own  # what it will be handed in as
        released = self.released.get(name)
        result = autograder.check_notebook(
            notebook, released, assignment=name, others=self.signatures
        )
        tests = [m for m in result.marks if m.outcome not in (Outcome.WRITTEN, Outcome.BLANK)]
        states = {score.grade_id: _STATES.get(score.outcome, State.FAILED) for score in tests}
        progress.record(notebook, states, name or own)
        return result

    def _name_of(self, notebook: Path) -> str:
        """A class's assignment may have a notebook of another name."""
        folder = notebook.resolve().parent.name
        is_its_own = folder in self._paths and self._paths[folder].name == notebook.name
        return folder if is_its_own else notebook.stem

    def is_untouched(self, notebook: Path) -> bool:
        """Whether its cells are as they were handed out."""
        workspace, released = workspace_around(notebook), self.released.get(self._name_of(notebook))
        if released and cells_digest(notebook.read_bytes()) == cells_digest(released):
            return True
        if workspace is None:
            return False
        name = notebook.resolve().relative_to(workspace).as_posix()
        return Record.read(workspace).is_unedited(name, notebook)
