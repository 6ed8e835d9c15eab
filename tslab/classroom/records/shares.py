"""Split the answers to a question among markers."""

import re
from itertools import cycle

from tslab.base.errors import CommandError
from tslab.classroom.records.hand_marks import HandMark
from tslab.classroom.records.marks import MarkBook
from tslab.classroom.records.store import Setting


def read_markers(text: str) -> list[str]:
    names = [" ".join(name.split()) for name in re.split("[,;]", text) if name.strip()]
    if not names or len({name.casefold() for name in names}) < len(names):
        raise CommandError("Name each marker once, with commas between, as in --split ann,bob.")
    return names


def split(book: MarkBook, markers: list[str]) -> None:
    """Deal out the waiting answers evenly. Markers keep what they have marked."""
    old = _record(book)
    if old and set(old["markers"]) == set(markers):
        return  # the same command again must not move work that is out on a sheet
    owners, turn = {}, cycle(markers)
    for marking in sorted(book.markings.values(), key=lambda each: not each.waits):
        keeps = not marking.waits and marking.marker in markers
        owners[marking.code] = marking.marker if keeps else next(turn)
    record = {"markers": markers, "owners": owners}
    book.gradebook.set(Setting.SHARES, record, book.assignment, book.question.name)


def shares(book: MarkBook) -> dict[str, list[HandMark]]:
    """Each marker's answers, or nothing if the work is not split.

    An answer that came in after the split goes by its code, so that no other answer moves.
    """
    if not (record := _record(book)):
        return {}
    markers = record["markers"]
    found: dict[str, list[HandMark]] = {marker: [] for marker in markers}
    for code, marking in book.markings.items():
        found[record["owners"].get(code) or markers[int(code, 16) % len(markers)]].append(marking)
    return found


def _record(book: MarkBook) -> dict | None:
    return book.gradebook.setting(Setting.SHARES, book.assignment, book.question.name)
