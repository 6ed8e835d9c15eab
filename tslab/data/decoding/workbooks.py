"""Excel workbooks, old and new, as rows of text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from operator import itemgetter
from typing import Any, TypeAlias

from tslab.data.decoding.ambiguity import AmbiguousFile, SuggestedArguments
from tslab.data.decoding.limits import MAX_CELLS, MAX_UNPACKED_BYTES, require_at_most

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_Sheets: TypeAlias = Iterator[tuple[str, bool, Iterable[Iterable[object]]]]  # name, shown, rows


class StoredNumber(str):
    """A cell that the workbook held as a number, so that its point is surely a decimal point."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def sheet_rows(data: bytes, sheet: str | None) -> list[list[str]]:
    """Return the named sheet, or else the only one that holds a table. Dates become ISO text."""
    names, sheets = _read_sheets(data, sheet)
    if sheet is not None and sheet not in sheets:
        raise ValueError(f"The workbook has no sheet {sheet!r}. Pass one of {names} as sheet=.")
    filled = [name for name, rows in sheets.items() if any(map(any, rows))]
    figures = {name: _figures_in(sheets[name]) for name in filled}
    tables = [name for name in filled if figures[name] > 3] or filled  # a cover has a date or two
    if len(tables) > 1:
        fullest = [{"sheet": name} for name in sorted(tables, key=lambda name: -figures[name])]
        cause = f"The workbook has several sheets of data: {tables}."
        raise AmbiguousFile(cause, SuggestedArguments("Choose one, as in {}.", fullest))
    return sheets[tables[0]] if tables else []


def _read_sheets(data: bytes, wanted: str | None) -> tuple[list[str], dict[str, list[list[str]]]]:
    names: list[str] = []
    sheets: dict[str, list[list[str]]] = {}
    cells = 0
    if data.startswith(_ZIP):
        _check_archive(data)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            for name, shown, rows in _xlsx(data) if data.startswith(_ZIP) else _xls(data):
                names.append(name)
                if name != wanted and (wanted is not None or not shown):
                    continue
                sheets[name] = []
                # One formatted row can make a million empty ones, which count only above data.
                for number, row in filter(itemgetter(1), enumerate(rows)):
                    texts = [_as_text(value) for value in row]
                    cells += len(texts)
                    if any(texts):
                        skipped = min(number - len(sheets[name]), MAX_CELLS + 1)
                        sheets[name] += [[] for _ in range(skipped)] + [texts]
                        cells += skipped
                    if cells > MAX_CELLS:
                        break
    except Exception as error:  # the two libraries raise a dozen kinds for a damaged file
        raise _unreadable(error) from error
    require_at_most(cells, MAX_CELLS, "cells")
    return names, sheets


def _check_archive(data: bytes) -> None:
    """Judge a zip by its directory, before unpacking it. No member is read past its listed size."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
    except zipfile.BadZipFile as error:
        raise _unreadable(error) from error
    if not any(member.filename.startswith("xl/") for member in members):
        raise ValueError(
            "The file is a zip archive or a document, and not an Excel workbook. "
            "Unpack the archive, or save the table as CSV or .xlsx."
        )
    unpacked = sum(member.file_size for member in members)
    require_at_most(unpacked, MAX_UNPACKED_BYTES, "bytes for a workbook once it is unpacked")


def _unreadable(error: Exception) -> ValueError:
    return ValueError(
        f"The workbook is damaged or has a password ({error}). Open it, and save it as CSV."
    )


def _xlsx(data: bytes) -> _Sheets:
    from openpyxl import load_workbook

    with closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book:
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs record the wrong size
            yield sheet.title, sheet.sheet_state == "visible", sheet.iter_rows(values_only=True)


def _xls(data: bytes) -> _Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    for sheet in book.sheets():
        yield sheet.name, sheet.visibility == 0, (map(value, row) for row in sheet.get_rows())


def _as_text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        nearest_second = (value + datetime.timedelta(seconds=0.5)).replace(microsecond=0)
        return nearest_second.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(repr(value).removesuffix(".0"))
    return "" if value is None else str(value)


def _figures_in(rows: list[list[str]]) -> int:
    figure = re.compile(r"\W*\d[\d\W]*")
    return sum(bool(figure.fullmatch(cell)) for row in rows[:1000] for cell in row)
