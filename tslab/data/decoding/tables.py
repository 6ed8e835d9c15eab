"""Split a file into rows and cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from tslab.data.decoding.limits import MAX_CELLS, require_at_most
from tslab.data.decoding.text import Source, decode, encoding_of, read_bytes
from tslab.data.decoding.workbooks import is_workbook, sheet_rows

_WORD = re.compile(r'"[^"]*"|[^ \t]+')
_PHRASE = re.compile(r'"[^"]*"|[^ \t]+(?: [^ \t]+)*')  # ended only by two spaces or a tab
# Roughly one number or one date. The right delimiter is the one that leaves these whole.
_FIGURE = re.compile(
    r"[^\w,;|]*\d+([.,'’]\d+)*([ \xa0\u202f]\d{3})*([.,]\d+)?[^\w,;|]*"
    r"|(\d+[-/. ])?(\d+[-/.]|[^\W\d]+[-/. ]*(\d\d?, )?)\d+(,?[ T]\d+(:\d+)+( [AP]M|\S*))?"
)


@dataclass(frozen=True)
class Table:
    """A file's cells, untrimmed. Empty rows are kept, so rows[0] is row 1 of a spreadsheet.

    The delimiter is " " for columns set apart by spaces. A workbook has no delimiter or encoding.
    `is_clear` is false if the file could as well be in another code page.
    """

    rows: list[list[str]]
    delimiter: str | None = None
    encoding: str | None = None
    is_clear: bool = True


def read_table(
    source: Source,
    *,
    sheet: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    spaces: bool = False,
    is_heading: Callable[[list[str]], bool] | None = None,
) -> Table:
    """Read delimited text or an Excel workbook, judging by its contents and not by its name.

    `spaces` allows the guess that runs of spaces separate the columns. `is_heading` knows the row
    of headings when it sees it, which settles the delimiter even in a table of prose.
    """
    data = read_bytes(source)
    if is_workbook(data):
        return Table(sheet_rows(data, sheet))
    if sheet is not None:
        raise ValueError("The file is text and not an Excel workbook. Leave out sheet=.")
    if delimiter is not None and not re.fullmatch(r'[^"\r\n]', str(delimiter)):
        raise ValueError(f"delimiter must be one character, such as ';', but it is {delimiter!r}.")
    encoding, is_clear = (encoding, True) if encoding else encoding_of(data)
    text, _ = decode(data, encoding)
    if re.match(r'\s*(<[!?a-zA-Z]|\{\s*"|\[\s*[{\[])', text):
        raise ValueError("The file holds HTML, XML or JSON. Download or save the table as CSV.")
    if declared := re.match(r'"?sep=(.)"?\n', text):  # Excel's own convention
        delimiter, text = delimiter or declared[1], text[declared.end() - 1 :]
    if spaces:
        text = re.sub(r"(?m)^ +$", "", text)
    require_at_most(text.count("\n"), MAX_CELLS, "cells")
    delimiter = delimiter or _delimiter_of(text, spaces, is_heading)
    gaps = sum(1 for _ in _WORD.finditer(text)) if delimiter == " " else text.count(delimiter)
    require_at_most(gaps, MAX_CELLS, "cells")
    rows = _split_at_spaces(text) if delimiter == " " else _split(text, delimiter)
    return Table(rows, delimiter, encoding, is_clear)


def _split(text: str, delimiter: str) -> list[list[str]]:
    # An unclosed quote swallows every later row without complaint, and so swallows this one.
    last = "\x01"
    lines = io.StringIO(text.removesuffix("\n") + "\n" + last)
    rows: list[list[str]] = []
    try:
        for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            rows.append(row)
    except csv.Error:
        rows.append([])
    if rows.pop() != [last]:
        raise ValueError(
            f"Row {len(rows) + 1} has a quotation mark that is never closed, or a cell of "
            "enormous length. Correct that row."
        )
    return rows


def _delimiter_of(text: str, spaces: bool, is_heading: Callable[[list[str]], bool] | None) -> str:
    lines = [line[:50_000] for line in text[:300_000].split("\n") if line.strip()]
    lines = [line for line in lines if not re.match(r"(#|%|!|//)(?![,;\t|])", line)][:500]
    figures, rows = {}, {}
    for mark in ("\t", ";", "|", ","):
        cells = [next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in lines]
        if is_heading and any(len(row) > 1 and is_heading(row) for row in cells[:50]):
            return mark
        figures[mark], rows[mark] = _score(cells)
    best = max(rows, key=lambda mark: (figures[mark], rows[mark]))
    numeric = [line for line in lines if re.search(r"\d", line)]
    throughout = [mark for mark in rows if rows[mark] > len(numeric) / 2]
    # Commas turn up inside numbers and dates, so any other mark that does about as well wins.
    for mark in throughout:
        if mark != "," and figures[mark] > 0.8 * figures[best]:
            return mark
    words = [_WORD.findall(line) for line in numeric]
    one_column = sum(len(line) == 1 for line in words) > len(words) / 2
    spaced = _score(words)[0] if spaces and not one_column else 0
    if spaced > figures[best] and best not in throughout:
        return " "
    in_header = any("," in line and not re.search(r"\d", line) for line in lines)
    if spaced > max(figures[best], 0.75 * sum(map(len, words))) and not in_header:
        return " "  # the commas are in the numbers
    return best if rows[best] else ","


def _score(rows: list[list[str]]) -> tuple[int, int]:
    """Count the whole figures, and then the rows, among rows of the commonest width above one."""
    figures: Counter[int] = Counter()
    widths = Counter(len(row) for row in rows if len(row) > 1)
    for row in rows:
        cells = (cell.strip() for cell in row[:50])
        figures[len(row)] += sum(len(cell) < 40 and bool(_FIGURE.fullmatch(cell)) for cell in cells)
    return max(((figures[width], count) for width, count in widths.items()), default=(0, 0))


def _split_at_spaces(text: str) -> list[list[str]]:
    """Split at runs of spaces. In aligned columns, a short row's cells keep their places."""
    lines = text.removesuffix("\n").expandtabs().split("\n")
    cell = max(_PHRASE, _WORD, key=lambda cell: _score([cell.findall(x) for x in lines[:500]])[0])
    found = [list(cell.finditer(line)) for line in lines]
    rows = [[match[0].strip('"') for match in matches] for matches in found]
    numeric = [m for m in found if m and m[0][0][0] != "#" and not m[-1][0][0].isalpha()]
    if not numeric or "  " not in text:
        return rows
    width = max(Counter(map(len, numeric)).items(), key=lambda item: item[::-1])[0]
    for i, line in enumerate(lines):  # headings are often closer together than the figures
        words = len(line.lstrip("#").split())
        if len(rows[i]) < words and words in (width - 1, width) and not re.search(r"\b\d", line):
            rows[i], found[i] = line.split(), []
    columns = zip(*(matches for matches in numeric if len(matches) == width), strict=True)
    spans = [(min(m.start() for m in c), max(m.end() for m in c)) for c in columns]
    if any(left[1] >= right[0] for left, right in pairwise(spans)):
        return rows
    starts, ends = ({span[side]: j for j, span in enumerate(spans)} for side in (0, 1))
    require_at_most(width * len(rows), MAX_CELLS, "cells")
    for i, matches in enumerate(found):
        if 0 < len(matches) < width:
            places = [ends.get(m.end(), starts.get(m.start())) for m in matches]
            placed = dict(zip(places, rows[i], strict=True))
            if None not in placed and len(placed) == len(matches):
                rows[i] = [placed.get(j, "") for j in range(width)]
    return rows
