"""Tell from its content which assignment a notebook is."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence

from tslab.base.cells import Cell
from tslab.classroom.autograder import syntax
from tslab.classroom.autograder.master import read_master
from tslab.classroom.autograder.reading import Ungradable, read

_KINDS = ("id:", "text:", "def:")


def signature(master: bytes) -> tuple[str, ...]:
    """Return an assignment's cell ids, digests of its text, and the names that it asks for.

    A master and the notebook released from it have the same signature.
    """
    parts = read_master(master).parts
    signs = {f"id:{part.grade_id}" for part in parts if part.grade_id}
    signs |= {_digest(p) for p in parts if not p.is_answer and p.source.strip()}
    signs |= {f"def:{name}" for part in parts for name in part.asks_for}
    return tuple(sorted(signs))


def recognise(submission: bytes, signatures: Mapping[str, Sequence[str]]) -> str | None:
    """Name the assignment that the notebook is, or return None if it is unreadable or none."""
    try:
        return closest(read(submission).cells, signatures)
    except Ungradable:
        return None


def closest(cells: Iterable[Cell], signatures: Mapping[str, Sequence[str]]) -> str | None:
    """Name the best match among those with half of their ids, text or names in the cells.

    The first wins a tie.
    """
    found: set[str] = set()
    for cell in cells:
        found |= {f"id:{cell.grade_id}", f"id:{cell.id}", _digest(cell)}
        found |= {f"def:{name}" for name in syntax.defined(cell.source)}
    shares = {name: _shares(signs, found) for name, signs in signatures.items()}
    likely = [name for name in shares if max(shares[name]) >= 0.5]
    return max(likely, key=lambda name: sum(shares[name]), default=None)


def _shares(signs: Sequence[str], found: set[str]) -> list[float]:
    kinds = [{sign for sign in signs if sign.startswith(kind)} for kind in _KINDS]
    return [len(kind & found) / max(len(kind), 1) for kind in kinds]


def _digest(cell: Cell) -> str:
    return "text:" + hashlib.sha256("".join(cell.source.split()).encode()).hexdigest()[:12]
