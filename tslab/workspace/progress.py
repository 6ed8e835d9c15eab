"""A workspace's record of its latest checks, and the page that shows it."""

import contextlib
import json
import re
from collections.abc import Mapping
from enum import StrEnum
from pathlib import Path
from urllib.parse import quote

from tslab.base.cells import NotANotebook, read_notebook
from tslab.base.files import replace_file
from tslab.workspace import notebooks, practice
from tslab.workspace.record import workspace_around

PAGE = "progress.md"
_STATES = Path(".tslab", "progress.json")
_OURS = "<!-- tslab writes this page, and replaces anything that is typed into it. -->"


class State(StrEnum):
    """How the latest check of an exercise ended."""

    PASSED = "passed"
    FAILED = "failed"
    UNTRIED = "untried"


def title(cell: str) -> str:
    """What a student calls the exercise that a check cell belongs to."""
    return re.sub(r"_check_(\d+)$", r" (\1)", cell).removesuffix("_check")


def record(place: Path, states: Mapping[str, State], assignment: str = "") -> None:
    """Note these checks, by grade id, and write the page again. Outside a workspace, do nothing.

    A check must not fail because its result cannot be noted.
    """
    with contextlib.suppress(OSError):
        if workspace := workspace_around(place):
            known = _read(workspace)
            if states:
                known[assignment] = known.get(assignment, {}) | dict(states)
                replace_file(workspace / _STATES, json.dumps(known, indent=1).encode())
            page = workspace / PAGE
            if not page.exists() or page.read_bytes().startswith(_OURS.encode()):
                replace_file(page, _page(workspace, known).encode(errors="replace"))


def _read(workspace: Path) -> dict[str, dict[str, str]]:
    try:
        known = json.loads((workspace / _STATES).read_bytes())
        return {name: dict(states) for name, states in known.items()}
    except (FileNotFoundError, ValueError, TypeError, AttributeError):
        return {}


def _page(workspace: Path, known: dict[str, dict[str, str]]) -> str:
    paths = filter(None, map(_notebook_in, workspace.glob("assignments/[!.]*/")))
    rows, passing, total, following = [], 0, 0, ""
    for path in sorted(paths, key=lambda path: notebooks.course_order(path.parent.name)):
        link = f"[{_plain(path.parent.name)}]({quote(path.relative_to(workspace).as_posix())})"
        try:
            cells = read_notebook(path.read_bytes()).cells
        except NotANotebook:
            rows.append(f"| {link} | This notebook cannot be read. | | |")
            continue
        checks, written = notebooks.checks(cells), notebooks.written_answers(cells)
        states = {cell: known.get(path.parent.name, {}).get(cell, State.UNTRIED) for cell in checks}
        passed = list(states.values()).count(State.PASSED)
        passing, total = passing + passed, total + len(checks)
        is_done = passed == len(checks) and all(written.values())
        following = following or ("" if is_done else link)
        rows.append(f"| {link} | {_row(states, written)} |")
    lines = [_OURS, "", "# Your progress", "", f"**{passing} of {total} checks pass.**"]
    lines += [f"The first problem set that is not finished is {following}."] if following else []
    lines += ["", "| Problem set | Checks | To mend | Written answer |", "|---|---|---|---|", *rows]
    lines += [
        "",
        "Each ✓ is a check that passed when you last ran it, ✗ one that failed, and · one that you "
        "have not tried.",
        *_practice(workspace),
        "",
        "If this page was already open, choose **File ▸ Reload Markdown File from Disk**. Back to "
        "[the syllabus](README.md).",
    ]
    return "\n".join(lines) + "\n"


def _notebook_in(folder: Path) -> Path | None:
    """The one of the folder's own name, or else the one with checks and the shortest name."""
    if (own := folder / f"{folder.name}.ipynb").exists():
        return own
    for path in sorted(folder.glob("*.ipynb"), key=lambda path: len(path.name)):
        with contextlib.suppress(NotANotebook):
            if notebooks.checks(read_notebook(path.read_bytes()).cells):
                return path
    return None


def _practice(workspace: Path) -> list[str]:
    """A row for each lesson that has been practised."""
    signs, rows = {True: "✓", False: "✗", None: "·"}, []
    for lesson, results in sorted(practice.read(workspace).items()):
        ticks = " ".join(signs[result.is_right] for result in results.values())
        topics = dict.fromkeys(_plain(r.topic) for r in results.values() if r.is_right is False)
        rows.append(f"| `tslab.practice({lesson})` | {ticks} | {'; '.join(topics)} |")
    heading = ["", "## Practice", "", "| Lesson | Questions | To revise |", "|---|---|---|"]
    return [*heading, *rows] if rows else []


def _row(states: Mapping[str, str], written: Mapping[str, bool]) -> str:
    signs: dict[str, str] = {State.PASSED: "✓", State.FAILED: "✗"}
    ticks = " ".join(signs.get(str(state), "·") for state in states.values())
    failing = ", ".join(_plain(title(cell)) for cell in states if states[cell] == State.FAILED)
    return f"{ticks} | {failing} | {'written' if written and all(written.values()) else ''}"


def _plain(text: str) -> str:
    """Keep a name from being read as Markdown."""
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(text.split()))
