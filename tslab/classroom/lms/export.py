"""Write scores as an LMS imports them, and say what that will change."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TextIO

from tslab.base.errors import CommandError
from tslab.classroom.lms.protocol import LMS
from tslab.classroom.lms.sheets import Sheet, number_in
from tslab.classroom.lms.terms import Row, Score


def write_csv(rows: Iterable[Row], file: TextIO, delimiter: str = ",") -> None:
    writer = csv.writer(file, delimiter=delimiter)
    writer.writerows([_cell(value) for value in row] for row in rows)


def _cell(value: str | float | None) -> str:
    """A spreadsheet would run text that begins like a formula, so that gets a quote before it."""
    if value is None:
        return ""
    if not isinstance(value, str):
        return str(round(float(value), 4))
    value = value.encode(errors="replace").decode()
    risky = re.match(r"\s*[=+\-@＝＋－＠]|[\t\r]", value) and not re.fullmatch(r"-[\d.,]*", value)
    return f"'{value}" if risky else value


@dataclass
class Import:
    """A sheet for an LMS to import, and what the instructor should know before it does."""

    rows: list[Row]
    delimiter: str = ","
    remarks: list[str] = field(default_factory=list)


def new_sheet(lms: LMS, title: str, full: float, scores: Sequence[Score]) -> Import:
    """A sheet made from what the class knows, for when none was downloaded."""
    top = lms.new_headings(title, full)
    cells = {each.student: _entry(lms, each, 1) for each in scores}
    rows = {s.student: row for s in scores if (row := lms.new_row(s, cells[s.student], full))}
    if not rows:
        raise CommandError(
            f"No student has an id from {lms.title}. Download its sheet, and pass --sheet FILE."
        )
    remarks = _remarks(
        lms,
        scores,
        {*rows},
        [s.login for s in scores if s.student in rows and cells[s.student] is None],
    )
    remarks.append(f"Scores are out of {full:g}, and without --sheet are not scaled.")
    return Import(
        [*top, *rows.values()],
        lms.delimiters[0],
        remarks=[*filter(None, [*remarks, lms.new_sheet_advice])],
    )


def filled_sheet(
    lms: LMS,
    downloaded: Sheet,
    titles: Sequence[str],
    column: str | None,
    full: float,
    scores: Sequence[Score],
) -> Import:
    """The LMS's own sheet with one column filled in, scaled to the points that it states."""
    form = lms.score_sheet(downloaded, titles, column)
    sheet, out_of = form.sheet, form.out_of or full
    by_id = {each.student: each for each in scores}
    owners = [by_id.get(student) for student in lms.owners(sheet, scores)]
    rows_of = Counter(each.student for each in owners if each)
    if twice := [student for student, rows in rows_of.items() if rows > 1]:
        raise CommandError(f"Several rows of {sheet.path} could be {twice[0]}'s. Leave only one.")
    objections = lms.objections(sheet, owners)

    delimiter = sheet.delimiter if sheet.delimiter in lms.delimiters else lms.delimiters[0]
    filled, changes, empty = Import([*form.above, list(sheet.headings)], delimiter), [], []
    for place, (row, score) in enumerate(zip(sheet.rows, owners, strict=True)):
        filled.rows.append(cells := list[str | float | None](row))
        if score is None:
            continue
        old = row[form.column].strip()
        new = _entry(lms, score, out_of / full if full else 1)
        if new is None:
            empty += [] if old else [score.login]
        elif old.casefold() == str(new).casefold():
            continue
        elif objection := objections.get(place) or _worth_keeping(lms, old):
            filled.remarks.append(f"{score.login}: not filled in, since {objection}.")
        else:
            cells[form.column] = new
            if isinstance(new, str) or number_in(old) not in (round(new, 2), round(new, 4)):
                changes.append(f"  {score.login}: {old or 'empty'} -> {_cell(new)}")
            if not isinstance(new, str) and new > out_of:
                filled.remarks.append(f"{score.login} has more than the full {out_of:g}.")
    if not rows_of:
        raise CommandError(
            f"No row of {sheet.path} is certainly a student's of this class. Check that it is "
            f"the sheet for {titles[0]}, or import it with tslab roster."
        )
    heading = f"Cells changed under {sheet.headings[form.column]!r}: {len(changes)}"
    filled.remarks = [heading, *changes, *filled.remarks, *_remarks(lms, scores, {*rows_of}, empty)]
    filled.remarks += [form.caution] if form.caution else []
    if not form.out_of:
        filled.remarks.append(f"The sheet gives no full score, so these stay out of {full:g}.")
    elif out_of != full:
        filled.remarks.append(f"Scores out of {full:g} were scaled to the sheet's {out_of:g}.")
    return filled


def _entry(lms: LMS, score: Score, scale: float) -> str | float | None:
    if score.is_excused:
        return lms.excused or None
    return score.value and round(score.value * scale, lms.decimals)


def _worth_keeping(lms: LMS, cell: str) -> str:
    """A word in place of a number, such as EX for excused, is a person's decision."""
    if cell in ("", "-") or number_in(cell) is not None or lms.is_status(cell):
        return ""
    return f"the sheet says {cell!r}. Empty that cell to have it filled"


def _remarks(lms: LMS, scores: Sequence[Score], placed: set[str], empty: list[str]) -> list[str]:
    remarks = []
    for each in scores:
        if each.value is not None and each.student not in placed:
            remarks.append(f"{each.login} has a score, but no row in this sheet.")
        elif each.is_excused and not lms.excused:
            remarks.append(f"{each.login} is excused, which a sheet cannot tell {lms.title}.")
        elif each.caveat:
            remarks.append(f"{each.login}: {each.caveat}")
    if empty and lms.empty_cell_advice:
        remarks.append(f"These have no score, and {lms.empty_cell_advice}: {', '.join(empty)}.")
    return remarks
