"""What can be told from a notebook's file: whether it was edited, and what it asks for."""

import json
import re
from collections.abc import Iterable

from tslab.base.cells import Cell, read_notebook
from tslab.base.files import digest

_BLANK = re.compile(r"YOUR ANSWER HERE|# YOUR CODE HERE|raise NotImplementedError\(\)")
_COURSE_METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
_WRITTEN_BY_JUPYTER = ("collapsed", "scrolled", "execution", "trusted")
_NOT_A_NOTEBOOK = (ValueError, KeyError, TypeError, AttributeError)


def cells_digest(content: bytes) -> str | None:
    """A digest of what the cells say, which opening or running the notebook does not change.

    Workspaces store it, so it is taken of the cells as stored, with their own line ends.
    """
    try:
        cells = [
            [cell["cell_type"], source, cell.get("attachments") or None]
            for cell in read_notebook(content).stored["cells"]
            if (source := "".join(cell["source"])).strip()
        ]
    except _NOT_A_NOTEBOOK:
        return None
    return digest(json.dumps(cells).encode())


def before_it_ran(content: bytes) -> bytes:
    """Return the bytes that a notebook of the course had before Jupyter ran and saved it.

    A workspace of format 1 knows its notebooks only by the digests of those bytes.
    """
    try:
        notebook = read_notebook(content).stored
        notebook["cells"] = [cell for cell in notebook["cells"] if "".join(cell["source"])]
        own = {key: value for key, value in notebook["metadata"].items() if key == "tslab"}
        notebook["metadata"] = _COURSE_METADATA | own
        for cell in notebook["cells"]:
            for key in _WRITTEN_BY_JUPYTER:
                cell["metadata"].pop(key, None)
            if cell["cell_type"] == "code":
                cell.update(outputs=[], execution_count=None)
    except _NOT_A_NOTEBOOK:
        return content
    text = json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n"
    return text.encode(errors="replace")


def checks(cells: Iterable[Cell]) -> list[str]:
    """The grade ids of the check cells."""
    return list(dict.fromkeys(cell.grade_id for cell in cells if cell.is_test))


def written_answers(cells: Iterable[Cell]) -> dict[str, bool]:
    """Whether each question that a person marks has an answer."""
    return {
        cell.grade_id: bool(_BLANK.sub("", cell.source).strip())
        for cell in cells
        if cell.is_graded and cell.is_answer
    }


def course_order(assignment: str) -> tuple[bool, bool, str]:
    """A key that sorts the problem sets first, then the labs, and then the rest."""
    return not assignment.startswith("ps"), not assignment.startswith("lab"), assignment
