"""Show a worked solution to a student who has tried, and may see it."""

import sys
from pathlib import Path
from typing import Any

from tslab.base.cells import read_notebook
from tslab.base.errors import CommandError
from tslab.base.files import read_versioned
from tslab.check import calling, cells
from tslab.check.authoring import worked
from tslab.check.authoring.building import FaultyExercise, ProblemSet
from tslab.check.suites import Suite
from tslab.data.locations import bundled
from tslab.workspace import notebooks, progress
from tslab.workspace.record import Record, workspace_around


class _Refused(Exception):
    """The solution cannot be shown. The message says what the student can do."""


def solution(name: str) -> None:
    """Show the worked solution to an exercise, or the model answer to a written question.

    `name` is the exercise's function, or the name that the question gives. You must have tried it
    first. In a class, your instructor decides when solutions can be seen.
    """
    notebook = sys._getframe(1).f_globals
    name, folder = getattr(name, "__name__", name), Path.cwd()
    assignment = next((last.suite.assignment for last in reversed(cells.checked.values())), "")
    try:
        found = _look_up(assignment or folder.name, name, folder)
        _require_an_attempt(name, found, notebook, folder / f"{assignment or folder.name}.ipynb")
    except (_Refused, CommandError, FaultyExercise) as refusal:
        return print(refusal)
    _display(found["text"])
    if found["seal"]:
        print(cells.examine([Suite.unsealed(found["seal"])], notebook))


def _look_up(assignment: str, name: str, folder: Path) -> dict[str, Any]:
    workspace = workspace_around(folder)
    outbound = Record.read(workspace).outbound if workspace else None
    places = [folder, *([outbound.with_name("solutions")] if outbound else [])]
    for path in (place / worked.file_name(assignment) for place in places):
        if path.is_file():
            listed = read_versioned(path, worked.FORMAT, "Ask your instructor for a new copy.")
            return listed["solutions"][_known(name, list(listed["solutions"]))]
    if outbound:
        raise _Refused(f"Your instructor has not opened the solutions to {assignment} yet.")
    for root in (bundled("course").parent, *folder.parents):
        try:
            problem_set = ProblemSet.read(root / "source_notebooks" / assignment)
        except (FaultyExercise, OSError):
            continue
        return worked.solution(problem_set, _known(name, worked.names(problem_set)))
    raise _Refused(
        "The solutions are not installed here.\n"
        f"In a class: ask your instructor for {worked.file_name(assignment)}, and put it beside "
        "this notebook.\nStudying alone: get a copy of the course's repository, which has them, "
        "and start with `make lab` there."
    )


def _known(name: str, names: list[str]) -> str:
    if name not in names:
        raise _Refused(f"There is no exercise {name!r} here. There are: {', '.join(names)}.")
    return name


def _require_an_attempt(
    name: str, found: dict[str, Any], notebook: dict[str, Any], saved: Path
) -> None:
    if found["written"]:
        try:
            answers = notebooks.written_answers(read_notebook(saved.read_bytes()).cells)
        except (OSError, ValueError):
            raise _Refused(f"Save this notebook as {saved.name}, and ask again.") from None
        if not answers.get(name):
            raise _Refused("Write your own answer first, and save the notebook. Then ask again.")
        return
    states = [last.state for last in cells.checked.values() if last.suite.exercise == name]
    is_written = not found["seal"] and not calling.absence(notebook.get(name))
    if not (set(states) - {progress.State.UNTRIED} if states else is_written):
        raise _Refused(f"Try {name} first, and run its check. Then ask again.")


def _display(markdown: str) -> None:
    if "IPython" in sys.modules and sys.modules["IPython"].get_ipython():
        from IPython.display import display

        display({"text/markdown": markdown, "text/plain": markdown}, raw=True)
    else:
        print(markdown)
