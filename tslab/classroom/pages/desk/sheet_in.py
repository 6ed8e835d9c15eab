"""Take marks from a sheet that went out, after whatever a spreadsheet program has done to it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tslab.base.errors import CommandError
from tslab.classroom.records.hand_marks import HandMark
from tslab.classroom.records.marks import MarkBook, MarkEdit
from tslab.classroom.written.rubric import read_points
from tslab.data.decoding import Table, read_table

_NEEDED = ("answer", "mark", "comment", "version")
_ITEM = re.compile(r"item (\d+) \((-?[\d.]+)\)")
_EARNED = ("x", "×", "х", "ｘ", "✓", "✔", "y", "yes", "true")
_NOT_EARNED = ("-", "n", "no", "false")
_FORMULA_ERROR = re.compile(r"#\S+[!?]|#N/A|Err:\d+")


@dataclass(frozen=True)
class Taken:
    question: str
    old: HandMark
    new: HandMark


class Refused(CommandError):
    """`faults` has a line for each row that cannot be taken."""

    def __init__(self, path: Path, faults: list[str]) -> None:
        super().__init__(
            f"Nothing was taken from {path}. Correct the rows above, or empty their items, mark "
            "and comment. To replace a newer mark, use the desk or a new sheet."
        )
        self.faults = faults


def take_sheet(books: Sequence[MarkBook], path: Path, marker: str, default: str) -> list[Taken]:
    """Enter every row that was filled in. Inside `writing`, that is all of them or none.

    The marks are credited to `marker`, else to the one that the row names, else to `default`.
    """
    table, top = _read(path)
    headings = [_plain(cell) for cell in table.rows[top]]
    for heading in headings:
        if heading.startswith("item") and not _ITEM.match(heading):
            raise CommandError(f"{path}: the heading {heading[:40]!r} was changed. Restore it.")
        if headings.count(heading) > 1 and (heading in _NEEDED or _ITEM.match(heading)):
            raise CommandError(f"{path} has two columns headed {heading[:40]!r}. Delete one.")
    codes = {code.lower(): (book, code) for book in books for code in book.markings}
    is_guessed = not (table.encoding or "utf").startswith(("utf", "ascii"))
    taken, faults = [], []
    seen: dict[str, int] = {}
    for number, cells in enumerate(table.rows[top + 1 :], top + 2):
        row = dict.fromkeys(headings, "") | dict(zip(headings, map(str.strip, cells), strict=False))
        filled = [name for name in row if name in ("mark", "comment") or _ITEM.match(name)]
        if not any(row[name] for name in filled) or _plain(row["answer"]) == "answer":
            continue
        try:
            if (key := _plain(row["answer"])) not in codes:
                raise CommandError(f"{row['answer'][:40]!r} is not one of the answers to mark.")
            if seen.setdefault(key, number) != number:
                raise CommandError(f"Row {seen[key]} marks the same answer.")
            if not re.fullmatch(r"v\w{8}-\w{8}", version := _plain(row["version"])):
                raise CommandError("Its version is missing, or its cells have moved.")
            book, code = codes[key]
            old, who = book.marking(code), marker or row.get("marker") or default
            new = book.save(code, version, _change(book, row, is_guessed), who)
            taken.append(Taken(book.question.name, old, new))
        except CommandError as error:
            faults.append(f"Row {number}: {error}")
    if faults:
        raise Refused(path, faults)
    return taken


def _read(path: Path) -> tuple[Table, int]:
    """The table, and its row of headings."""
    try:
        table = read_table(path, is_heading=_is_heading)
    except ValueError as error:
        raise CommandError(f"{path}: {error}") from None
    for place, row in enumerate(table.rows):
        if _is_heading(row):
            return table, place
    raise CommandError(f"{path} needs the headings that --sheet-out wrote: {', '.join(_NEEDED)}.")


def _is_heading(row: list[str]) -> bool:
    return set(_NEEDED) <= set(map(_plain, row))


def _plain(cell: str) -> str:
    return " ".join(cell.split()).lower()


def _change(book: MarkBook, row: dict[str, str], is_guessed: bool) -> MarkEdit:
    comment = row["comment"]
    if is_guessed and not comment.isascii():
        raise CommandError("The file does not say which letters these are. Save it as .xlsx.")
    if _FORMULA_ERROR.fullmatch(comment):
        raise CommandError(f"The spreadsheet turned the comment into {comment}. Type it again.")
    score = read_points(row["mark"]) if row["mark"] else None
    values, items, is_marked = book.rubric.values, [], score is not None
    for heading, cell in row.items():
        if not (found := _ITEM.match(heading)) or not cell:
            continue
        item, value, is_marked = int(found[1]), read_points(found[2]), True
        if _is_earned(cell, item, value):
            items.append(item)
            if score is not None and f"{values.get(item, value):g}" != f"{value:g}":
                raise CommandError(
                    f"Item {item} is now worth {values[item]:g}, so the mark may be out of date. "
                    "Keep the mark or the items, and not both."
                )
    return MarkEdit(items if is_marked else None, score, comment or None)


def _is_earned(cell: str, item: int, value: float) -> bool:
    if cell.lower() in _EARNED + _NOT_EARNED:
        return cell.lower() in _EARNED
    if re.fullmatch(r"[-+\d.,]+", cell) and (points := read_points(cell)) in (0, value):
        return points != 0
    raise CommandError(
        f"Item {item} has {cell[:40]!r}. Put an x or nothing there, and part marks under mark."
    )
