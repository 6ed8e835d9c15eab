"""The questions that a person marks, and the cells of a submission that answer them."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from tslab.base.cells import Cell, as_dict, as_text, read_notebook
from tslab.base.files import digest
from tslab.classroom.written.rubric import RubricItem, read_rubric

_SCHEME = re.compile(r"(?s)[^\n]*BEGIN MARK SCHEME[^\n]*\n(.*?)[^\n]*END MARK SCHEME[^\n]*")
_SOLUTION_LINE = re.compile(r"(?m)^.*(BEGIN|END) SOLUTION.*\n?")
_WORDS = re.compile(r"#|\w \w+ \w+ \w.*[\"']|\"{3}")  # a comment, or a sentence in a string
_OF_ONE_RUN = re.compile(
    r"""(?mx)
      \bat\ 0x[0-9a-fA-F]+                                      # an object's address
    | <ipython-input-[\w-]+> | ipykernel_\d+[/\\]\d+ | \bIn\ ?\[\d+\]  # a cell's number
    | \btslab-\w{8}\b                                           # the scratch folder
    | \b\w{3},\ \d\d\ \w{3}\ \d{4} | \bTime:\D{0,40}\d\d:\d\d:\d\d     # a model's summary
    | \bDate:\D{0,40}\d{4}-\d\d-\d\d\ \d\d:\d\d(?!:)
    | \d{4}-\d\d-\d\d[\ T]\d\d:\d\d:\d\d[.,]\d{3,6}             # a line of a log
    | ^(CPU\ times|Wall\ time):.* | ^.*\ per\ loop\ \(mean.*    # %time and %timeit
    | \r[^\r\n]*\[[\d:]+[<,][^\r\n]*                            # a progress bar
    | (?<=["\#])(image|[pm])[0-9a-f]{10}\b                      # an id in an SVG
    """
)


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

    `digest` stands for what a marker sees in `cells`, less what differs from run to run. For a
    task under which the student wrote nothing, it stands for all of their work.
    """

    cells: list[Cell]
    elsewhere: list[Cell]
    digest: str
    former_digest: str = ""  # of all that they wrote, which sheets of a format 2 class quote


def questions_in(master: Sequence[Cell]) -> dict[str, WrittenQuestion]:
    """By grade id, in the master's order."""
    found = {}
    for place, cell in enumerate(master):
        if not cell.is_graded or cell.is_test:
            continue
        section = [master[i] for i in _section(master, place)]
        scheme = "\n".join(text for each in section for text in _SCHEME.findall(each.source))
        if cell.type == "code":
            scheme = re.sub(r"(?m)^[ \t]*#+ ?", "", scheme)
        statement = [_bare(each) for each in section if not each.is_answer]
        model = [_bare(each) for each in section if each.is_answer]
        wording = "\n\n".join(each.source for each in statement if each.type != "code")
        rubric = read_rubric(wording, scheme, cell.points)
        found[cell.grade_id] = WrittenQuestion(cell.grade_id, statement, model, scheme, rubric)
    return found


def answer_to(question: str, master: Sequence[Cell], notebook: bytes) -> WrittenAnswer:
    """Read a graded notebook. The master says which of its cells are the student's own."""
    here: list[Cell] = []
    elsewhere: list[Cell] = []
    written = []
    for cell, original, belongs in _placed(question, master, read_notebook(notebook).cells):
        if (original is None or original.is_answer) and cell.source.strip():
            (here if belongs else elsewhere).append(cell)
            written.append([cell.source, cell.attachments])
        elif plots := list(filter(is_plot, cell.outputs)):  # A given cell may draw their results.
            (here if belongs else elsewhere).append(replace(cell, source="", outputs=plots))
    is_task = any(cell.is_task and cell.grade_id == question for cell in master)
    judged = here + elsewhere if is_task and not any(cell.source for cell in here) else here
    seen, former = (json.dumps(each).encode() for each in (list(map(_as_seen, judged)), written))
    return WrittenAnswer(here, elsewhere, digest(seen), digest(former))


def is_blank(question: str, released: Sequence[Cell], cells: Sequence[Cell]) -> bool:
    """Whether the cells that `answer_to` would show hold nothing that the student wrote."""
    return all(
        cell.source.split() in ([], original and original.source.split())
        for cell, original, belongs in _placed(question, released, cells)
        if belongs and (original is None or original.is_answer)
    )


def is_plot(output: dict[str, Any]) -> bool:
    return any(kind.startswith("image/") for kind in as_dict(output.get("data")))


def _placed(
    question: str, master: Sequence[Cell], cells: Sequence[Cell]
) -> Iterator[tuple[Cell, Cell | None, bool]]:
    """Each cell, the master's cell that it stands for, and whether it is part of the question.

    An added cell goes with the cell above it, and also with an answer cell right below it.
    The last question also gets those at the end of the notebook that could answer it.
    """
    by_name = {cell.grade_id: place for place, cell in enumerate(master) if cell.grade_id}
    section = _section(master, by_name[question])
    is_last = not any(cell.is_graded for cell in master[section.stop :])
    wants_words = master[by_name[question]].type != "code" and not master[by_name[question]].is_task
    place = -1
    for cell in cells:
        later = range(place + 1, len(master))
        same = (i for i in later if not master[i].grade_id and master[i].source == cell.source)
        found = by_name.get(cell.grade_id, next(same, None) if cell.source.strip() else None)
        place = place if found is None else found
        is_above = found is None and place + 1 == section.start and master[place + 1].is_answer
        could_answer = not wants_words or cell.type != "code" or bool(_WORDS.search(cell.source))
        is_below = is_last and place >= section.stop and could_answer
        belongs = place in section or is_above or is_below
        yield cell, None if found is None else master[found], belongs


def _section(master: Sequence[Cell], place: int) -> range:
    """A question runs from its heading, or the last graded cell, to the next given text."""
    start, end = place, place + 1
    while start and not _has_heading(master[start]) and not master[start - 1].is_graded:
        start -= 1
    if master[place].is_task:
        # The cells between two tasks are the work for the first.
        start = next((i for i in range(start, place) if _is_given_text(master[i])), place)
    while end < len(master) and not master[end].is_graded and not _is_given_text(master[end]):
        end += 1
    return range(start, end)


def _as_seen(cell: Cell) -> list[object]:
    pictures = {name: _content({"data": bundle}) for name, bundle in cell.attachments.items()}
    return [cell.type, cell.source.rstrip(), sorted(pictures.items()), *map(_content, cell.outputs)]


def _content(output: dict[str, Any]) -> str:
    """An output's picture if it has one, else its prose, else its plain text."""
    data = as_dict(output.get("data"))
    kinds = [*sorted(kind for kind in data if kind.startswith("image/")), "text/markdown"]
    forms = [*map(data.get, [*kinds, "text/latex", "text/plain"]), output.get("text")]
    error = f"{output.get('ename')}: {output.get('evalue')}"
    return _OF_ONE_RUN.sub("", next(filter(None, map(as_text, forms)), error)).strip()


def _is_given_text(cell: Cell) -> bool:
    return cell.type != "code" and not cell.is_answer


def _has_heading(cell: Cell) -> bool:
    return _is_given_text(cell) and bool(re.search(r"(?m)^#{1,6} ", cell.source))


def _bare(cell: Cell) -> Cell:
    """A master's cell without its mark scheme, and without the lines that fence a solution."""
    return replace(cell, source=_SOLUTION_LINE.sub("", _SCHEME.sub("", cell.source)).strip("\n"))
