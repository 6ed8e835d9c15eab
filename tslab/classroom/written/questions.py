"""The questions that a person marks, and the cells of a submission that answer them."""

import json
import re
from dataclasses import dataclass
from typing import Any

from tslab.base.files import digest
from tslab.classroom.written.rubric import RubricItem, read_rubric

Cell = dict[str, Any]
_SCHEME = re.compile(r"(?s)[^\n]*BEGIN MARK SCHEME[^\n]*\n(.*?)[^\n]*END MARK SCHEME[^\n]*")
_SOLUTION_LINE = re.compile(r"(?m)^.*(BEGIN|END) SOLUTION.*\n?")


@dataclass(frozen=True)
class WrittenQuestion:
    """A written answer, a manually graded code cell, or a task. `name` is its grade id.

    `statement` and `model` are cells of the master. `rubric` is the master's, which markers may
    since have changed.
    """

    name: str
    statement: list[Cell]
    model: list[Cell]
    scheme: str
    rubric: tuple[RubricItem, ...]


@dataclass(frozen=True)
class WrittenAnswer:
    """A student's cells for one question, and their others.

    `digest` changes when the student changes any cell, and not when the notebook is run again.
    """

    cells: list[Cell]
    elsewhere: list[Cell]
    digest: str


def questions_in(master: list[Cell]) -> dict[str, WrittenQuestion]:
    """By grade id, in the master's order."""
    found = {}
    for place, cell in enumerate(master):
        marks = _nbgrader(cell)
        is_test = cell["cell_type"] == "code" and not (marks.get("solution") or marks.get("task"))
        if not _is_graded(cell) or is_test:
            continue
        start, end = _section(master, place)
        section = master[start:end]
        scheme = "\n".join(text for each in section for text in _SCHEME.findall(each["source"]))
        if cell["cell_type"] == "code":
            scheme = re.sub(r"(?m)^[ \t]*#+ ?", "", scheme)
        statement = [_bare(each) for each in section if not _is_answer(each)]
        model = [_bare(each) for each in section if _is_answer(each)]
        wording = "\n\n".join(each["source"] for each in statement if each["cell_type"] != "code")
        rubric = read_rubric(wording, scheme, marks.get("points", 0))
        found[marks["grade_id"]] = WrittenQuestion(
            marks["grade_id"], statement, model, scheme, rubric
        )
    return found


def answer_to(question: str, master: list[Cell], notebook: bytes) -> WrittenAnswer:
    """Read a graded notebook. The master says which of its cells are the student's own."""
    cells = [cell | {"source": "".join(cell["source"])} for cell in json.loads(notebook)["cells"]]
    by_name = {_name(cell): place for place, cell in enumerate(master) if _name(cell)}
    by_text = {cell["source"]: place for place, cell in enumerate(master)}
    start, end = _section(master, by_name[question])
    is_last = not any(map(_is_graded, master[end:]))

    here: list[Cell] = []
    elsewhere: list[Cell] = []
    written, place = [], -1
    for cell in cells:
        original = by_name.get(_name(cell))
        if original is None and by_text.get(cell["source"], -1) > place:
            original = by_text[cell["source"]]
        place = place if original is None else original  # an added cell goes with the one above
        is_own = original is None or _is_answer(master[original])
        if is_own and cell["source"].strip():
            written.append([cell["source"], cell.get("attachments") or {}])
        elif plots := [output for output in cell.get("outputs", []) if is_plot(output)]:
            cell = cell | {"source": "", "outputs": plots}  # a given cell may draw their results
        else:
            continue
        belongs = start <= place and (place < end or is_last)
        (here if belongs else elsewhere).append(cell)
    return WrittenAnswer(here, elsewhere, digest(json.dumps(written).encode()))


def is_plot(output: dict[str, Any]) -> bool:
    return any(kind.startswith("image/") for kind in output.get("data", {}))


def _section(master: list[Cell], place: int) -> tuple[int, int]:
    """A question runs from its heading, or the last graded cell, to the next given text."""
    start, end = place, place + 1
    while start and not _has_heading(master[start]) and not _is_graded(master[start - 1]):
        start -= 1
    if _nbgrader(master[place]).get("task"):
        # The cells between two tasks are the work for the first.
        before = [i for i in range(start, place) if _is_given_text(master[i])]
        start = before[0] if before else place
    while end < len(master) and not _is_graded(master[end]) and not _is_given_text(master[end]):
        end += 1
    return start, end


def _nbgrader(cell: Cell) -> dict[str, Any]:
    return cell.get("metadata", {}).get("nbgrader", {})


def _name(cell: Cell) -> str:
    return _nbgrader(cell).get("grade_id", "")


def _is_graded(cell: Cell) -> bool:
    return bool(_nbgrader(cell).get("grade") or _nbgrader(cell).get("task"))


def _is_answer(cell: Cell) -> bool:
    return bool(_nbgrader(cell).get("solution"))


def _is_given_text(cell: Cell) -> bool:
    return cell["cell_type"] != "code" and not _is_answer(cell)


def _has_heading(cell: Cell) -> bool:
    return _is_given_text(cell) and bool(re.search(r"(?m)^#{1,6} ", cell["source"]))


def _bare(cell: Cell) -> Cell:
    """A master's cell without its mark scheme, and without the lines that fence a solution."""
    return cell | {"source": _SOLUTION_LINE.sub("", _SCHEME.sub("", cell["source"])).strip("\n")}
