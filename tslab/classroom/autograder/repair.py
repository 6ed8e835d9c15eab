"""Build the notebook that runs: the master's cells, with the student's answers and additions."""

import re
import textwrap
from collections import defaultdict
from dataclasses import dataclass, field, replace

from tslab.base.cells import Cell
from tslab.check import seals
from tslab.classroom.autograder import syntax
from tslab.classroom.autograder.master import Master, Part
from tslab.classroom.autograder.matching import Matching, resembles, same_text
from tslab.classroom.autograder.reading import Ungradable
from tslab.classroom.written.questions import is_blank

_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)


@dataclass(frozen=True, eq=False)
class RepairedCell:
    """A cell of the repaired notebook. `part` is None for a cell that the student added."""

    cell: Cell
    part: Part | None = None
    missing: bool = False

    @property
    def is_students(self) -> bool:
        return self.part is None or self.part.is_answer

    @property
    def given(self) -> set[str]:
        """The names that the cell already defined when it was handed out."""
        return self.part.asks_for if self.part else set()

    @property
    def runs(self) -> bool:
        source = self.part.full if self.part and self.part.is_test else self.cell.source
        is_idle = self.missing or not source.strip() or (self.part and seals.is_tally(source))
        return self.cell.type == "code" and not is_idle


@dataclass
class Repaired:
    """The cells to run, and what `Grading` reports about how they were found."""

    steps: list[RepairedCell] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    concerns: list[str] = field(default_factory=list)
    unanswered: list[str] = field(default_factory=list)

    def note(self, what: str, parts: list[Part], *, concern: bool = False) -> None:
        """Record one sentence about all of the parts, if there are any."""
        names = list(dict.fromkeys(part.grade_id or "a cell with no name" for part in parts))
        if names:
            more = f" and {len(names) - 8} more" if len(names) > 8 else ""
            self.notes.append(f"{what}: {', '.join(names[:8])}{more}.")
            self.concerns += self.notes[-1:] if concern else []


def repair(master: Master, cells: list[Cell]) -> Repaired:
    """Return the master's cells in the master's order, with the student's own among them."""
    parts, cells = master.parts, list(cells)
    match = Matching(parts, cells)
    answers = [p for p, part in enumerate(parts) if part.is_answer]
    if answers and not any(p in match.found for p in answers):
        raise Ungradable("None of the notebook's cells could be identified as an answer.")
    if unsure := ", ".join(parts[p].grade_id for p in sorted(match.ambiguous)):
        raise Ungradable(
            f"The notebook has lost its metadata, and it is ambiguous which cell answers {unsure}. "
            "Leave one cell for each answer, under its question."
        )
    repaired = Repaired()
    _describe(match, repaired)
    added = _added(match)
    for p in answers:
        if p in match.found and parts[p].type == "code":
            _mend_code(p, match, cells, added, repaired)
        elif p in match.found:
            _mend_text(p, match, cells, added, repaired)

    before = _places(match, added)
    typed_into: list[Part] = []
    for p, part in enumerate(parts):
        repaired.steps += [RepairedCell(cells[c]) for c in before[p]]
        if part.is_answer and p in match.found:
            repaired.steps.append(RepairedCell(cells[match.found[p]], part))
            continue
        own = _typed_into(part, cells[match.found[p]]) if p in match.found else []
        given = [RepairedCell(part, part, missing=part.is_answer)]
        repaired.steps += own + given if part.is_test else given + own
        typed_into += [part] if own else []
    repaired.steps += [RepairedCell(cells[c]) for c in before[len(parts)]]
    repaired.note("Additions typed into a locked cell were given a cell of their own", typed_into)
    _find_unanswered(master, repaired)
    return repaired


def _describe(match: Matching, repaired: Repaired) -> None:
    parts, cells, found = match.parts, match.cells, match.found
    lost = [part for p, part in enumerate(parts) if p not in found]
    kept = [(parts[p], cells[c]) for p, c in sorted(found.items())]
    locked = ((part, cell) for part, cell in kept if part.is_locked)
    edited = [p for p, c in locked if c.type != p.type or not same_text(c.source, p.source)]
    unnamed = [p for p, c in sorted(found.items()) if parts[p].is_answer and not cells[c].grade_id]
    by_cell_id = [parts[p] for p in unnamed if p not in match.guessed]
    guessed, doubtful = ([parts[p] for p in sorted(ps)] for ps in (match.guessed, match.doubtful))
    copied = [parts[p] for p in sorted(found) if match.copies[p]]
    retyped = [part for part, cell in kept if part.is_answer and cell.type != part.type]
    note = repaired.note
    note("Missing cells were restored", [part for part in lost if part.is_locked])
    note("Cells that differ from the current release were restored", edited)
    note("Metadata was missing, so answers were matched by cell id", by_cell_id)
    note("Metadata was missing, so answers were matched by place and content", guessed)
    note("Duplicated or split cells were taken from top to bottom", copied)
    note("Answers in the wrong type of cell were converted where possible", retyped)
    note("No answer cell was found for", [part for part in lost if part.is_answer], concern=True)
    note("Several cells could be the answer to", doubtful, concern=True)
    order = [found[p] for p in sorted(found)]
    if order != sorted(order):
        repaired.notes.append("Cells that had been moved were put back in order.")


def _added(match: Matching) -> set[int]:
    """The student's own cells, which leaves out copies of the master's and withdrawn tests."""
    cells = match.cells
    added = {c for c in match.free if not _is_test(cells[c], match)}
    for p, c in match.found.items():
        part = match.parts[p]
        for copy in match.copies[p]:
            if part.is_answer or not resembles(cells[copy].source, part.source):
                added.add(copy)
        # An unlocked cell is the student's to edit, and may hold an import that they need.
        is_open = not part.is_answer and not part.is_locked
        if is_open and not same_text(cells[c].source, part.source):
            added.add(c)
    return added


def _is_test(cell: Cell, match: Matching) -> bool:
    copies = (part.is_test and same_text(cell.source, part.source) for part in match.parts)
    return cell.is_test or any(copies)


def _typed_into(part: Part, cell: Cell) -> list[RepairedCell]:
    """Most editors ignore nbgrader's locks, so students type in the set-up, or under a question."""
    if not part.is_locked or same_text(cell.source, part.source):
        return []
    if part.type == "code":
        source = syntax.additions(cell.source, part.full, assignments=not part.is_test)
    else:
        source = cell.source.partition(part.source.strip() or "\0")[2].strip()
    return [RepairedCell(Cell(part.type, source, attachments=cell.attachments))] if source else []


def _mend_code(
    p: int, match: Matching, cells: list[Cell], added: set[int], repaired: Repaired
) -> None:
    """Make an answer a code cell again, and rejoin it if it was split inside a block."""
    c = match.found[p]
    if cells[c].type != "code":
        cells[c] = replace(cells[c], type="code", source=_FENCE.sub("", cells[c].source))

    def continues(i: int) -> bool:
        is_own = i in added or i == c
        return is_own and cells[i].type == "code" and cells[i].source.lstrip("\n")[:1] in " \t"

    first = last = c
    while continues(first) and first - 1 in added and cells[first - 1].type == "code":
        first -= 1
    while continues(last + 1):
        last += 1
    pieces = [cell.source for cell in cells[first : last + 1]]
    whole = "\n".join(pieces)
    if not all(syntax.parse(textwrap.dedent(piece)) for piece in pieces) and syntax.parse(whole):
        cells[c] = replace(cells[c], source=whole)
        added -= set(range(first, last + 1))
        repaired.note("A cell that was split inside a block was joined", [match.parts[p]])


def _mend_text(
    p: int, match: Matching, cells: list[Cell], added: set[int], repaired: Repaired
) -> None:
    """Gather the pieces of a written answer into the one cell that the marker is shown."""
    stub, c = match.parts[p], match.found[p]

    def has_words(i: int) -> bool:
        return bool(cells[i].source.strip()) and not same_text(cells[i].source, stub.source)

    pieces = list(filter(has_words, sorted([c, *match.copies[p]])))
    beside = [i for i in (c - 1, c + 1) if i in added and cells[i].type != "code" and has_words(i)]
    if beside and not pieces:
        pieces = beside
        repaired.note("Text beside an empty answer cell was taken as the answer", [match.parts[p]])
    source = "\n\n".join(dict.fromkeys(cells[i].source for i in pieces)) or stub.source
    pictures = {name: data for i in pieces for name, data in cells[i].attachments.items()}
    cells[c] = Cell(stub.type, source, attachments=pictures)
    added -= {*pieces, *match.copies[p]}


def _places(match: Matching, added: set[int]) -> dict[int, list[int]]:
    """Map each part to the added cells that run just before it.

    An added cell follows the cell that it followed, but precedes every answer that it preceded.
    """
    part_at = {c: p for p, c in match.found.items()}
    answers = [(c, p) for c, p in part_at.items() if match.parts[p].is_answer]
    before, place = defaultdict(list), 0
    for c in range(len(match.cells)):
        place = part_at[c] + 1 if c in part_at else place
        if c in added:
            before[min([place, *(p for later, p in answers if later > c)])].append(c)
    return before


def _find_unanswered(master: Master, repaired: Repaired) -> None:
    """List the answers left as released, and point out any that were written somewhere else."""
    steps, elsewhere = repaired.steps, []
    cells = [replace(s.cell, metadata=s.part.metadata if s.part else {}) for s in steps]
    own = [s for s in steps if s.is_students]
    worked = [s for s in own if not any(same_text(s.cell.source, p.source) for p in master.parts)]
    defined = [syntax.defined(s.cell.source) - s.given for s in worked]
    answers = [(s.cell.source, s.part) for s in steps if s.part and s.part.is_answer]
    for source, part in answers:
        if source.strip() and not same_text(source, part.source):
            continue
        if any(part.asks_for & names for names in defined):
            elsewhere.append(part)
        elif not part.is_graded or is_blank(part.grade_id, master.parts, cells):
            repaired.unanswered.append(part.grade_id)
    repaired.note("Another cell seems to hold the answer to", elsewhere, concern=True)
    if answers and len(repaired.unanswered) == len(answers):
        repaired.concerns.append("Nothing is answered. Was the notebook saved before it was sent?")
