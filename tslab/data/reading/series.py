"""Read one series from a user's file."""

import warnings
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from numbers import Real
from typing import Literal

import pandas as pd

from tslab.data.decoding import Source, Table, read_bytes, read_table
from tslab.data.decoding.ambiguity import Arguments, SuggestedArguments
from tslab.data.reading.advice import Adviser
from tslab.data.reading.assembly import assemble
from tslab.data.reading.layout import Found, find_table, one_of_the_tables
from tslab.data.reading.pointers import Pointers
from tslab.data.reading.preview import preview
from tslab.data.reading.request import read_request


def read_series(
    path: Source,
    column: str | None = None,
    *,
    time: str | Sequence[str] | Literal[False] | None = None,
    where: Mapping[str, object] | None = None,
    header: int | Literal[False] | None = None,
    rows: str | None = None,
    date_format: str | None = None,
    start: str | int | date | None = None,
    frequency: str | None = None,
    repeated: Literal["mean", "sum", "first", "last"] | None = None,
    decimal: Literal[".", ","] | None = None,
    missing: Sequence[str | float] | None = None,
    sheet: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> pd.Series:
    """Read a CSV, text or Excel file of up to 20 MB as a Series with evenly spaced times.

    Try it with the path alone. If the file could mean two things, the error shows its first rows
    and names the argument that settles it. Skipped periods become missing values, and a warning
    reports them. Rows are numbered and columns are lettered as in a spreadsheet.

    Parameters
    ----------
    path
        The file's name, or an open file.
    column
        The heading or letter of the values, or "row 5" if time runs across the page.
    time
        The same for the dates, or a list such as ["Year", "Month"], or False for none.
    where
        Which rows to keep, as in {"Country": "Chile"}.
    header
        The number of the row of headings, or False for none.
    rows
        The rows of data, as in "6-40", "6-" or "6-19, 21-40".
    date_format
        How the dates are written, as in "%d/%m/%Y".
    start
        The first date, for a file with no dates or with two-digit years.
    frequency
        "yearly", "quarterly", "monthly", "weekly", "business days", "daily" or "hourly".
    repeated
        How to combine rows that fall in the same period: "mean", "sum", "first" or "last".
    decimal
        The decimal mark, "." or ",".
    missing
        Further marks for a missing value, as in [-999, "n.a"].
    sheet
        The name of the sheet to read in a workbook.
    delimiter, encoding
        The mark between the columns of a text file, as in ";", and its encoding, as in "cp1250".

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("month,tea,rice\\n2020-01,1,5\\n2020-02,2,6\\n2020-03,4,7")
    >>> y = tslab.read_series(file, column="tea")
    >>> y.tolist(), y.index.freqstr
    ([1.0, 2.0, 4.0], 'MS')
    """
    given = dict(locals())
    if missing is not None:
        given["missing"] = [missing] if isinstance(missing, str | Real) else list(missing)
    read_request(given)
    file = _File(read_bytes(path), given)
    try:
        series, notes = file.read(given)
    except ValueError as error:
        raise ValueError(file.explain(error)) from None
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return series


class _File:
    """A file that may be read several times, to try out advice, and is split into cells once."""

    def __init__(self, data: bytes, given: Arguments) -> None:
        self.data, self.given = data, given
        self.table, self.found = cache(self._table), cache(self._found)
        self.seen: Table | None = None
        self.data_rows = pd.Index([])

    def read(self, arguments: Arguments) -> tuple[pd.Series, list[str]]:
        request = read_request(arguments)
        opening = arguments["sheet"], arguments["delimiter"], arguments["encoding"]
        if arguments is self.given:
            self.seen = self.table(*opening)
        found = self.found(opening, Pointers.of(request))
        if arguments is self.given and found.table.index.name == "row":
            self.data_rows = found.table.index
        return assemble(found, request)

    def explain(self, error: ValueError) -> str:
        tables = (
            SuggestedArguments("", []) if self.given["rows"] else one_of_the_tables(self.data_rows)
        )
        advice = Adviser(self.read, self.given).advice(error, last_resort=tables)
        first = self.data_rows[0] - 1 if len(self.data_rows) else 0
        return advice + (preview(self.seen.rows, first) if self.seen else "")

    def _table(self, sheet: str | None, delimiter: str | None, encoding: str | None) -> Table:
        return read_table(
            self.data, sheet=sheet, delimiter=delimiter, encoding=encoding, spaces=True
        )

    def _found(self, opening: tuple[str | None, ...], pointers: Pointers) -> Found:
        return find_table(self.table(*opening), pointers)
