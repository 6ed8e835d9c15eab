"""`tslab export`: scores as CSV in a file or on standard output, and remarks on standard error."""

import io
import sys
from argparse import Namespace
from itertools import chain
from pathlib import Path

from tslab.base.errors import CommandError
from tslab.base.files import replace_file
from tslab.classroom.lms import systems
from tslab.classroom.lms.export import Import, filled_sheet, new_sheet, write_csv
from tslab.classroom.lms.sheets import read_sheet
from tslab.classroom.records import tables
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook
from tslab.classroom.records.reconciling import Records, of_every_assignment
from tslab.classroom.records.roster import Roster
from tslab.classroom.records.totals import has_begun, totals
from tslab.cli.changes import stale_feedback
from tslab.cli.wording import one_line

_NO_MARKS = "There are no marks to export yet. Run tslab grade first."


def run(arguments: Namespace) -> int:
    folder, form = ClassFolder.open(arguments.class_folder), arguments.format
    is_for_lms, out = form in systems.available(), arguments.out
    if arguments.sheet and not is_for_lms:
        raise CommandError(
            f"--sheet goes with an LMS's --format: {', '.join(systems.available())}."
        )
    if out:
        _require_free(out, arguments.sheet, folder)
    if arguments.column and not arguments.sheet:
        raise CommandError("--column goes with --sheet FILE.")
    if (arguments.weight or arguments.drop) and form != "totals":
        raise CommandError("--weight and --drop go with --format totals.")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    with open_gradebook(folder) as gradebook:
        if arguments.assignment:
            everything, faults = [Records(folder, gradebook, arguments.assignment)], list[str]()
        else:
            everything, faults = of_every_assignment(folder, gradebook)
        if faults and (form == "totals" or not everything):
            raise CommandError(faults[0])
        names = [records.name for records in everything]
        if is_for_lms and len(names) > 1:
            raise CommandError(f"An LMS takes one assignment at a time: {', '.join(names)}.")
        if is_for_lms:
            table = _for_lms(everything, arguments)
        elif form == "totals":
            table = _totals(everything, arguments)
        else:
            everyone = chain.from_iterable(records.standings() for records in everything)
            table = Import(list(getattr(tables, form)(everyone, Roster(gradebook))))
        table.remarks += chain(faults, *map(stale_feedback, everything))
        table.remarks += [
            f"Left out of {n}: {why}." for n in names for why in gradebook.left_out(n)
        ]
    write_csv(table.rows, text := io.StringIO(newline=""), table.delimiter)
    if out:
        replace_file(out.resolve(), text.getvalue().encode())
    else:
        sys.stdout.write(text.getvalue())
    for remark in table.remarks:
        print("  " if remark.startswith(" ") else "", one_line(remark), sep="", file=sys.stderr)
    return 0


def _require_free(out: Path, sheet: Path | None, folder: ClassFolder) -> None:
    if sheet and sheet.exists() and out.exists() and out.samefile(sheet):
        raise CommandError(f"{out} is the sheet to be read. Give --out another name.")
    is_in_class = out.exists() and out.resolve().is_relative_to(folder.root.resolve())
    is_other_kind = out.suffix.lower() in (".xlsx", ".xls", ".ipynb", ".zip")
    if (
        (out.exists() and not out.is_file())
        or is_other_kind
        or (is_in_class and out.suffix != ".csv")
    ):
        raise CommandError(f"{out} is not a CSV file. Give --out a name such as scores.csv.")


def _for_lms(everything: list[Records], arguments: Namespace) -> Import:
    if not everything or not (students := (records := everything[0]).standings()):
        raise CommandError(_NO_MARKS)
    scores = list(tables.for_lms(students, records.roster))
    lms, full = systems.find(arguments.format), students[0].max_score
    if not arguments.sheet:
        return new_sheet(lms, records.name, full, scores)
    titles = [records.name, records.master.title]
    return filled_sheet(lms, read_sheet(arguments.sheet), titles, arguments.column, full, scores)


def _totals(everything: list[Records], arguments: Namespace) -> Import:
    """An assignment that has been released and not yet collected is nobody's zero."""
    standings = {records.name: records.standings() for records in everything}
    later = [name for name, everyone in standings.items() if not has_begun(everyone)]
    if len(later) == len(standings):
        raise CommandError(_NO_MARKS)
    weights, drops = dict(arguments.weight or ()), dict(arguments.drop or ())
    rows = list(totals(standings, everything[0].roster, weights, drops))
    remarks = [f"{name} has no scores yet, and is left out." for name in later]
    if not weights and len(standings) - len(later) > 1:
        remarks.append("Each assignment counts equally. For a final total, give --weight.")
    return Import(rows, remarks=remarks)
