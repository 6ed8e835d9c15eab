"""Send answers out as a spreadsheet to mark in, with a page that shows them in full."""

import io
import re
from collections.abc import Sequence
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font

from tslab.base.errors import CommandError
from tslab.base.files import replace_file
from tslab.classroom.lms.export import write_csv
from tslab.classroom.pages import render
from tslab.classroom.pages.desk.anonymity import without_ids
from tslab.classroom.records.hand_marks import HandMark
from tslab.classroom.records.marks import MarkBook
from tslab.classroom.written.questions import WrittenAnswer

_LONGEST = 30_000  # Excel holds 32,767 characters in a cell
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_WIDTHS = {"answer": 14, "text": 80, "mark": 8, "comment": 40, "so far": 30}


def write_sheet(book: MarkBook, markings: Sequence[HandMark], marker: str, path: Path) -> Path:
    """Write the sheet, and return the path of its page. Neither names a student.

    The cells to fill in are all empty, so a row that comes back empty was not touched.
    """
    page = path.with_name(f"{path.name}.html")
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise CommandError(f"End the sheet's name with .xlsx or .csv, as in {path.stem}.xlsx.")
    if path.exists():
        raise CommandError(f"{path} exists, and may hold marks. Choose another name.")
    answers = {
        each.code: without_ids(book.answer(each.student), [each.student, *each.partners])
        for each in markings
    }
    items = [f"item {item.id} ({item.points:g}): {item.text}" for item in book.rubric.items]
    rows = [["answer", "text", *items, "mark", "comment", "so far", "marker", "version"]]
    for marking in sorted(markings, key=lambda each: not each.waits):
        answer, to_fill = answers[marking.code], [""] * (len(items) + 2)
        rest = [_so_far(marking), marker, marking.version(answer)]
        rows.append([marking.code, _text(answer), *to_fill, *rest])
    rows = [[_UNPRINTABLE.sub(" ", cell) for cell in row] for row in rows]
    replace_file(page, render("answers.html", sheet=path.name, book=book, answers=answers))
    replace_file(path, _workbook(rows) if path.suffix.lower() == ".xlsx" else _csv(rows))
    return page


def _text(answer: WrittenAnswer) -> str:
    text = "\n\n".join(cell.source for cell in answer.cells).strip()
    if len(text) > _LONGEST or any(c.outputs or c.attachments for c in answer.cells):
        return f"{text[:_LONGEST]}\n[There is more on the page of answers.]"
    return text


def _so_far(marking: HandMark) -> str:
    parts = []
    if marking.score is not None:
        parts.append(f"Marked {marking.score:g} by {marking.marker or 'Formgrader'}.")
    elif not marking.waits:
        parts.append("Left blank, so it scores 0.")
    if marking.items:
        parts.append(f"Items: {', '.join(map(str, marking.items))}.")
    if marking.to_review:
        parts.append("The work or the question has changed since: mark it again.")
    if marking.comment:
        parts.append(f"Comment: {marking.comment[:_LONGEST]}")
    return " ".join(parts)


def _csv(rows: list[list[str]]) -> bytes:
    text = io.StringIO()
    write_csv([list(row) for row in rows], text)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a code page


def _workbook(rows: list[list[str]]) -> bytes:
    book, content = Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    for row in rows:
        sheet.append(row)
    for column in sheet.columns:
        for cell in column:
            # As text, "=1+1" is no formula, and a mark of 1.5 never becomes the first of May.
            cell.value, cell.number_format = cell.value or None, "@"
            cell.data_type = "s"
            cell.alignment = Alignment(wrap_text=True, vertical="top")
        column[0].font = Font(bold=True)
        sheet.column_dimensions[column[0].column_letter].width = _WIDTHS.get(column[0].value, 22)
    sheet.freeze_panes = "B2"
    book.save(content)
    return content.getvalue()
