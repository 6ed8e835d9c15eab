"""`tslab grade`: collect, grade, and say who needs attention and which scores changed."""

import os
import sys
from argparse import Namespace
from itertools import chain
from typing import TYPE_CHECKING

from tslab.base.errors import CommandError
from tslab.classroom import autograder
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.releases.masters import MasterFolder, find_source
from tslab.cli.wording import counted, one_line
from tslab.workspace.joining import CLASS_FILE

if TYPE_CHECKING:
    from tslab.classroom.autograding import Batch
    from tslab.classroom.pages.report import Report
    from tslab.classroom.records.facts import Terms


def run(arguments: Namespace) -> int:
    name, submissions = arguments.assignment, arguments.submissions
    if submissions and not submissions.exists():
        raise CommandError(f"There is no {submissions}. Name a folder or a zip of submissions.")
    if arguments.attempt and (submissions or not arguments.student):
        raise CommandError("--attempt goes with --student ID, and with no file or folder.")
    if not any((arguments.class_folder / each).exists() for each in (CLASS_FILE, f"source/{name}")):
        MasterFolder.read(find_source(arguments.source), name)  # a typing slip makes no class
    folder = ClassFolder.open_or_make(arguments.class_folder)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The cores are for the submissions.
    if not arguments.scheduler:
        autograder.warm_up()

    # nbgrader takes seconds to import, and meanwhile the kernels load their own libraries.
    from tslab.classroom.autograding import Batch
    from tslab.classroom.pages import report
    from tslab.classroom.records import assignments
    from tslab.classroom.records.gradebook import open_gradebook
    from tslab.classroom.records.reconciling import Records
    from tslab.cli import changes

    with folder.locked(), open_gradebook(folder) as gradebook:
        master = MasterFolder.read(
            assignments.source_for(folder, gradebook, arguments.source, name), name
        )
        master = assignments.for_class(folder, gradebook, master)
        for warning in assignments.register(folder, gradebook, master):
            print(one_line(warning))
        records, private = Records(folder, gradebook, name), [submissions] if submissions else []
        batch = Batch(records, master, private, arguments.workers, arguments.scheduler)
        students, remarks = _collect(batch, arguments)
        unfinished = _grade(batch, students, arguments.force)
        for remark in remarks + (assignments.self_test_warnings(gradebook, master) or []):
            print(one_line(records.roster.as_given(remark)))
        summary = report.summarise(records)
        _summarise(summary, records.ledger.terms, folder)
        print(f"Class report: {report.write(folder, summary)}")
        if not changes.finish(records):
            print("No score changed.")
    if unfinished:
        print(f"The grader itself failed on {counted(unfinished, 'submission')}. Run this again.")
    return 1 if unfinished else 0


def _collect(batch: "Batch", arguments: Namespace) -> tuple[list[str], list[str]]:
    """Take in what is new. Return the students to grade, and any remarks."""
    from tslab.classroom.intake.collecting import Collector
    from tslab.classroom.intake.overriding import override

    records = batch.records
    collector, only, remarks = Collector(records, batch.expected), [], []
    if arguments.student:
        only = override(collector, arguments.student, arguments.submissions, arguments.attempt)
    else:
        remarks = collector.collect(arguments.submissions)
    records.put_forward()
    present = [who for who in records.senders() if who not in records.roster.removed]
    return [who for who in present if who in only or not only], remarks


def _grade(batch: "Batch", students: list[str], force: bool) -> int:
    """Grade what has changed, and return how many are worth another try."""
    from tqdm import tqdm

    name, waiting = batch.master.name, batch.waiting(students, force)
    if not students:
        print(f"Nobody in the class has handed in {name}. Name a folder or a zip?")
        return 0
    if not batch.scheduler:
        print(autograder.confinement())
    print(f"{name}: {len(waiting)} to mark, {len(students) - len(waiting)} unchanged.", flush=True)
    if not waiting:
        return 0
    results = batch.grade(waiting)
    unfinished, confinements = 0, set()
    try:
        pause = 0.1 if sys.stderr.isatty() else 15  # a log keeps every redrawing of the bar
        started = chain(
            [next(results)], results
        )  # no bar until the master has passed its self-test
        for result in tqdm(started, name, len(waiting), unit=" submissions", mininterval=pause):
            unfinished += result.retry
            confinements.add(result.confinement)
    except (ModuleNotFoundError, ValueError) as error:  # no Dask, or a fault in the master
        raise CommandError(one_line(str(error))) from None
    finally:
        results.close()
    if batch.scheduler:
        print(*sorted(confinements - {""}), sep="\n")
    return unfinished


def _summarise(summary: "Report", terms: "Terms", folder: ClassFolder) -> None:
    counts = {"flagged": summary.flagged, "missing": len(summary.missing), "late": summary.late}
    print(
        ", ".join([f"{len(summary.scores)} scored", *(f"{n} {k}" for k, n in counts.items())]) + "."
    )
    if summary.attention:
        print("Needs your attention:")
        for student, reason in summary.attention:
            print(f"  {one_line(student)}: {one_line(reason)}")
    if (terms.penalty or terms.cutoff) and summary.untimed:
        print(
            f"No late penalty applies to {counted(summary.untimed, 'submission')} with no time. "
            f"To give times: tslab due {summary.assignment} --times SHEET --class {folder.root}"
        )
    if summary.unmarked:
        print(
            f"Written answers to mark in {counted(summary.unmarked, 'submission')}: "
            f"tslab mark {summary.assignment} --class {folder.root}"
        )
