"""Find which of a student's cells stands for each cell of the master.

The evidence, strongest first: nbgrader's id, the cell's id, the same text, the function that
it defines, similar text, and its place between cells already found.
"""

import difflib
from collections.abc import Sequence

from tslab.base.cells import Cell
from tslab.classroom.autograder import syntax
from tslab.classroom.autograder.master import Part


def same_text(a: str, b: str) -> bool:
    """Whether two sources differ at most in their white space."""
    return a.split() == b.split()


def resembles(source: str, original: str) -> bool:
    """Whether the source is the original lightly edited, or a piece of it."""
    words, known = source.split(), original.split()
    if not words or len(words) > 2 * len(known):
        return False
    piece = set(source.strip().splitlines()) <= set(original.splitlines())
    return piece or difflib.SequenceMatcher(None, words, known).ratio() >= 0.7


class Matching:
    """`found` maps a part's position to its cell's, and `copies` to those of further cells.

    `guessed` holds the answers found without an id. Of those, `ambiguous` holds the ones whose
    score would depend on the guess, and `doubtful` the ones that a marker will read anyway.
    """

    def __init__(self, parts: Sequence[Part], cells: Sequence[Cell]) -> None:
        self.parts, self.cells = parts, cells
        self.found: dict[int, int] = {}
        self.copies: dict[int, list[int]] = {}
        self.guessed: set[int] = set()
        self.ambiguous: set[int] = set()
        self.doubtful: set[int] = set()
        self.free = set(range(len(cells)))
        for step in (self._by_id, self._by_text, self._by_name, self._by_likeness, self._by_place):
            for p in range(len(parts)):
                if p not in self.found:
                    step(p)

    def _take(self, p: int, c: int, copies: Sequence[int] = (), *, guess: bool = True) -> None:
        self.found[p] = c
        self.copies[p] = [other for other in copies if other != c]
        self.free -= {c, *copies}
        if guess and self.parts[p].is_answer:
            self.guessed.add(p)

    def _by_id(self, p: int) -> None:
        part, cells = self.parts[p], self.cells
        ids = {part.grade_id, part.id} - {""}
        claims = [
            c for c in sorted(self.free) if part.grade_id and cells[c].grade_id == part.grade_id
        ]
        claims = claims or [
            c
            for c in sorted(self.free)
            if cells[c].id in ids and not cells[c].grade_id and not self._is_other(c, part)
        ]
        if claims:
            # A student may copy a locked cell only to type over it.
            likely = [c for c in claims if same_text(cells[c].source, part.source)]
            if part.is_answer:
                likely = self._worked(part, claims)
            original = [c for c in likely or claims if cells[c].id in ids]
            self._take(p, (original or likely or claims)[0], claims, guess=False)

    def _worked(self, part: Part, candidates: list[int]) -> list[int]:
        """Leave out the copies of an answer cell that are still as they were released."""
        return [c for c in candidates if not same_text(self.cells[c].source, part.source)]

    def _is_other(self, c: int, part: Part) -> bool:
        """Whether an id misleads, as it may when an editor has numbered the cells afresh."""
        source = self.cells[c].source
        return not same_text(source, part.source) and any(
            same_text(source, other.source) for other in self.parts if not other.is_answer
        )

    def _by_text(self, p: int) -> None:
        part = self.parts[p]
        same = [c for c in sorted(self.free) if same_text(self.cells[c].source, part.source)]
        twins = sum(same_text(other.source, part.source) for other in self.parts) > 1
        same = sorted({*same} & {*self._gap(p)}) if twins else same
        if same and not part.is_answer:
            self._take(p, same[0])

    def _by_name(self, p: int) -> None:
        names = self.parts[p].asks_for
        defining = [c for c in sorted(self.free) if names & syntax.defined(self.cells[c].source)]
        defining = [c for c in defining if self.cells[c].type == "code"] or defining
        defining = self._worked(self.parts[p], defining) or defining
        if defining:
            self._take(p, min({*defining} & {*self._gap(p)} or defining))
            versions = [syntax.definitions(self.cells[c].source, names) for c in defining]
            if any(len({v[name] for v in versions if name in v}) > 1 for name in names):
                self.ambiguous.add(p)

    def _by_likeness(self, p: int) -> None:
        part = self.parts[p]
        for c in [] if part.is_answer else self._gap(p):
            cell = self.cells[c]
            if cell.type == part.type and resembles(cell.source, part.source):
                return self._take(p, c)

    def _by_place(self, p: int) -> None:
        part = self.parts[p]
        if not part.is_answer:
            return
        kind = part.type
        gap = [c for c in self._gap(p) if self.cells[c].source.strip()]
        fitting = [c for c in gap if self.cells[c].type == kind]
        fitting = fitting or [c for c in gap if kind != "code" and self.cells[c].type == "raw"]
        if not fitting:
            return
        after = min((q for q in self.found if q > p), default=len(self.parts))
        waiting = [q for q in self.parts[p:after] if q.is_answer and q.type == kind]
        is_last_text = len(waiting) == 1 and kind != "code"
        self._take(p, fitting[0], fitting if is_last_text else ())
        if len(fitting) == len(waiting):
            return
        if len(waiting) > 1 and not part.asks_for:
            self.ambiguous.add(p)
        elif part.is_graded:
            self.doubtful.add(p)

    def _gap(self, p: int) -> list[int]:
        """The free cells between those found for the part's nearest neighbours."""
        before = max((q for q in self.found if q < p), default=None)
        start = -1 if before is None else self.found[before]
        later = [self.found[q] for q in sorted(self.found) if q > p and self.found[q] > start]
        return [c for c in range(start + 1, (later or [len(self.cells)])[0]) if c in self.free]
