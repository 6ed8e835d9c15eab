"""Find the table in a file: its rows of data among titles and notes, and its columns' names."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import groupby, takewhile

import numpy as np
import pandas as pd

from tslab.data.decoding import Table
from tslab.data.decoding.ambiguity import AmbiguousFile, SuggestedArguments
from tslab.data.decoding.limits import MAX_CELLS, require_at_most
from tslab.data.reading.across import row_of_times, turned
from tslab.data.reading.cells import ABSENT, DATA, TOTAL, Kind, is_note, kind_of, season_of, tidied
from tslab.data.reading.headings import column_names, header_among, letter, without_mark
from tslab.data.reading.pointers import Pointers

Rows = list[list[str]]
OTHER_DELIMITER = SuggestedArguments(
    "Say what separates the columns, with {}.", [{"delimiter": mark} for mark in ";\t|, "]
)


@dataclass(frozen=True)
class Found:
    """The data as text, with one row for each time, and the file's row numbers as its index."""

    table: pd.DataFrame
    places: dict[str, str]  # where each column is in the file: "column B", or "row 5"
    delimiter: str | None
    quarterly: bool  # whether the file says so above the table
    notes: list[str]


def find_table(table: Table, pointers: Pointers) -> Found:
    """Find whatever the user has not pointed to."""
    rows, notes = [_trimmed(row, pointers.marks) for row in table.rows], list[str]()
    require_at_most(len(rows) * max(map(len, rows), default=0), 5 * MAX_CELLS, "cells")
    for row in takewhile(lambda row: not row or is_note(row), rows):
        if table.delimiter == " " and len(row) > 1 and kind_of(row[0]) is Kind.MISSING:
            row[0] = "#"  # a * or -- at the top of the file starts a comment
    visible = pointers.only_those_meant(rows)
    axis = pointers.start_of_times(rows) or row_of_times(visible)
    if axis and pointers.allows_across(axis[0]):
        rows, places = turned(visible, *axis)
        start, unit = axis[1], "column"
        header = rows[start - 1] if start else []
        key, body = (
            (0, list(range(start, len(rows)))) if pointers.time_row else _Search(rows).body(notes)
        )
        body = _without_interruptions(rows, body, key, [], notes)
    else:
        header, body = _down_the_page(table, rows, visible, pointers, notes)
        places, unit = [f"column {letter(j)}" for j in range(max(map(len, rows)))], "row"
    data = [rows[i] for i in body]
    width = max(map(len, data))
    names = column_names(header, width)
    frame = pd.DataFrame(
        [row + [""] * (width - len(row)) for row in data],
        index=pd.Index([i + 1 for i in body], name=unit),
        columns=pd.Index(names, dtype=object),
        dtype=object,
    )
    frame = frame.loc[:, (frame != "").any()]
    filled = {name: place for name, place in zip(names, places, strict=False) if name in frame}
    quarterly = any(re.match(r"(?i)frequency:? quarter", " ".join(row)) for row in rows[: body[0]])
    return Found(frame, filled, table.delimiter, quarterly, notes)


def _down_the_page(
    table: Table, rows: Rows, visible: Rows, pointers: Pointers, notes: list[str]
) -> tuple[list[str], list[int]]:
    """Return the headings, and the positions of the rows of data."""
    spaced, chosen = table.delimiter == " ", pointers.data_rows(len(rows))
    search = _Search([[] if i + 1 == pointers.header else row for i, row in enumerate(visible)])
    key, body = (search.key, chosen) if chosen else search.body(notes)
    above = _rows_above(rows, body[0])
    body = _without_interruptions(rows, body, key, above, notes)
    data = [rows[i] for i in body]
    width = max(Counter(map(len, data)).items(), key=lambda item: item[::-1])[0]
    if pointers.header is None:
        header = header_among(above, data, key, width, spaced, pointers.names)
    else:
        header = without_mark(rows[pointers.header - 1], spaced) if pointers.header else []
    if spaced and len(header) not in (0, width):
        raise ValueError(
            f"The header has {len(header)} words for {width} columns, and spaces cannot show "
            "which belongs to which. Pass header=False, and name the columns by their letters."
        )
    if table.delimiter is not None:
        _require_aligned(table, rows, body, header, width)
    if table.delimiter == ",":
        _refuse_split_thousands(table.rows, body)
    return header, body


def one_of_the_tables(rows: pd.Index) -> SuggestedArguments:
    """Offer the first run of rows, if the data come in a few runs with other rows between."""
    runs = np.split(rows.to_numpy(), np.flatnonzero(np.diff(rows) > 2) + 1)
    several = rows.name == "row" and 1 < len(runs) <= len(runs[0])
    choices = [{"rows": f"{runs[0][0]}-{runs[0][-1]}"}] if several else []
    return SuggestedArguments("If the file holds several tables, choose one, as in {}.", choices)


def _trimmed(row: list[str], missing: frozenset[str]) -> list[str]:
    cells = list(map(tidied, row))
    if missing:
        cells = ["NA" if cell in missing else cell for cell in cells or [""]]
    if row == [""]:  # a quoted empty cell, which is how pandas writes a gap in a lone column
        return ["NA"]
    while cells and not cells[-1]:
        cells.pop()
    is_ruled_line = len(line := "".join(cells)) > 3 and not line.strip("-=_:+")
    return [] if is_ruled_line else cells


def _is_comment(row: list[str]) -> bool:
    return bool(row) and row[0].startswith("#") and kind_of(row[0]) is Kind.TEXT


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _kinds_in(row: list[str]) -> list[Kind]:
    kinds = [] if _is_comment(row) else list(map(kind_of, row))
    is_header = kinds.count(Kind.SEASON) >= 3
    return [Kind.TEXT] * len(row) if is_header else kinds


class _Search:
    """Find the data by their key: the leftmost column that is mostly numbers or dates."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.kinds = list(map(_kinds_in, rows))
        counts = self._data_in(range(len(rows)))
        if not counts:
            raise AmbiguousFile("No numbers were found in the file.", OTHER_DELIMITER)
        self.key = min(j for j, count in counts.items() if count >= 0.6 * max(counts.values()))
        filled = [i for i, kinds in enumerate(self.kinds) if kinds]
        runs = [list(run) for keyed, run in groupby(filled, self._has_key) if keyed]
        self.longest = max(runs, key=len)
        counts = self._data_in(self.longest)
        self.others = [j for j in counts if j != self.key and counts[j] > len(self.longest) / 10]

    def body(self, notes: list[str]) -> tuple[int, list[int]]:
        """Return the key column and the rows from the first of the data to the last."""
        run = self.longest
        while len(run) > 1 and self._is_footnote(run[-1]):
            run = run[:-1]
        if run != self.longest:
            notes.append(f"Row {run[-1] + 1} was taken as the last, and the rest as footnotes.")
        outside = [i for i in range(len(self.rows)) if not run[0] <= i <= run[-1]]
        inside = [run[0], run[-1], *(i for i in outside if self._has_key(i) and self._has_value(i))]
        first, last = min(inside), max(inside)
        # A row whose date is spoilt belongs to the data too, where it will raise an error.
        while first > 0 and self._is_spoilt(first - 1, above=True):
            first -= 1
        while last + 1 < len(self.rows) and self._is_spoilt(last + 1, above=False):
            last += 1
        for i in range(last + 1, len(self.rows)):
            if self.others and self._has_value(i) and not TOTAL.search(" ".join(self.rows[i])):
                notes.append(f"Row {i + 1} has a number but is below the table, and was left out.")
                break
        return self.key, list(range(first, last + 1))

    def _data_in(self, rows: range | list[int]) -> Counter[int]:
        return Counter(j for i in rows for j, kind in enumerate(self.kinds[i]) if kind in DATA)

    def _kinds_at(self, i: int, columns: list[int]) -> list[Kind]:
        return [self.kinds[i][j] for j in columns if j < len(self.kinds[i])]

    def _has_key(self, i: int) -> bool:
        kinds = self.kinds[i]
        return self.key < len(kinds) and kinds[self.key] not in (Kind.BLANK, Kind.TEXT)

    def _has_value(self, i: int) -> bool:
        kinds = self._kinds_at(i, self.others or [self.key])
        return Kind.NUMBER in kinds and Kind.TEXT not in kinds

    def _is_footnote(self, i: int) -> bool:
        has_figure = any(re.match(r"\W*\d", _cell(self.rows[i], j)) for j in self.others)
        return Kind.TEXT in self._kinds_at(i, self.others) and not has_figure

    def _is_spoilt(self, i: int, above: bool) -> bool:
        key = _cell(self.rows[i], self.key)
        if not self.kinds[i] or TOTAL.search(key):
            return False
        if not self.others:
            under_header = above and i > 0 and bool(self.rows[i - 1])
            worded = under_header and re.fullmatch(r"\D+ (?!(19|20)\d\d$)[-\d.,]+", key)
            return bool(worded or re.fullmatch(r"\W*(\d[\d\W]*\w{0,2}[\d\W]*|[Ii]nf(inity)?)", key))
        numbered_header = [cell for cell in self.rows[i] if cell][:2] in (
            ["0"],
            ["0", "1"],
            ["1", "2"],
        )
        undated = above and not key and not numbered_header
        return self._has_value(i) and (undated or bool(re.search(r"\d", key)))


def _rows_above(rows: Rows, first: int) -> Rows:
    """Return the rows that might be the header, nearest first."""
    earlier = rows[max(first - 30, 0) : first][::-1]
    while earlier and not re.search(r"\w", "".join(earlier[0])):  # empty, or a ruled line
        earlier.pop(0)
    return earlier


def _without_interruptions(
    rows: Rows, body: list[int], key: int, above: Rows, notes: list[str]
) -> list[int]:
    """Drop empty rows, comments, subtotals, subheadings and repeats of the header."""
    several_columns = sum(len(rows[i]) > key + 1 for i in body) > len(body) / 4
    kept, headings = [], []
    for i in body:
        row, kind = rows[i], kind_of(_cell(rows[i], key))
        if kind in DATA:
            kept.append(i)
        elif not row or _is_comment(row) or row in above or TOTAL.search(_cell(row, key)):
            continue
        elif several_columns and len(row) == 1:
            headings += [] if kind in ABSENT else [i]
        else:
            kept.append(i)
    if headings:
        notes.append(
            f"{len(headings)} row(s) of text among the data were left out, such as row "
            f"{headings[0] + 1}: {rows[headings[0]][0][:60]!r}."
        )
    totals = [i for i in kept if key and TOTAL.search(" ".join(rows[i][:key]))]
    return kept[:-1] if len(kept) > 1 and totals == kept[-1:] else kept


def _require_aligned(
    table: Table, rows: Rows, body: list[int], header: list[str], width: int
) -> None:
    """Refuse a row whose values may have slipped into the wrong columns."""
    spaced = table.delimiter == " "
    room = width if spaced else len(header)
    ends_with_seasons = len(header) > 4 and all(map(season_of, header[-4:]))
    for i in body if room else ():
        if any(kind_of(cell) is Kind.NUMBER for cell in rows[i][room:]):
            raise ValueError(
                f"Row {i + 1} has more cells than there are columns: {rows[i][:12]}. If a number "
                f"holds {table.delimiter!r}, put it in quotation marks."
            )
        if spaced and 1 < len(table.rows[i]) < width and not (i == body[-1] and ends_with_seasons):
            raise ValueError(
                f"Row {i + 1} has {len(rows[i])} cells where others have {width}, and spaces "
                "cannot show which is missing. Write NA in its place."
            )


def _refuse_split_thousands(untrimmed: Rows, body: list[int]) -> None:
    """Catch an unquoted 1,234 whose second half has slipped into a column that is mostly empty."""
    usual = Counter(len(untrimmed[i]) for i in body).most_common(1)[0][0]
    for i in body:
        line = ",".join(untrimmed[i]) if len(untrimmed[i]) > usual else ""
        if line.endswith(",") and (split := re.search(r"(?:^|,)(\W?\d{1,3},\d{3})\b", line)):
            raise ValueError(
                f"Row {i + 1} has more cells than the others. If {split[1]} is one number, put it "
                "in quotation marks; if not, delete the row's last comma."
            )
