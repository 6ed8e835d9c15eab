"""`tslab feedback`: write each student's page, release it, and refresh the class report."""

from argparse import Namespace

from tslab.base.errors import CommandError
from tslab.classroom.pages import archives, feedback, report
from tslab.classroom.records.facts import FeedbackWritten
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.standings import Status
from tslab.classroom.records.wording import feedback_digest
from tslab.cli.changes import list_changes
from tslab.cli.wording import counted, one_line


def run(arguments: Namespace) -> int:
    folder, name = ClassFolder.open(arguments.class_folder), arguments.assignment
    with folder.locked(), open_gradebook(folder) as gradebook:
        records = Records(folder, gradebook, name)
        list_changes(records)
        ready = []
        for standing in records.standings():
            if standing.status_of_work is Status.NOT_GRADED:
                label = one_line(records.roster.label(standing.student))
                print(f"No feedback for {label}: run tslab grade first.")
            elif standing.status_of_work is not Status.MISSING:
                ready.append(standing)
        if not ready:
            raise CommandError(f"No submission of {name} is graded. Run tslab grade first.")
        unreleased = [standing for standing in ready if not feedback.write(records, standing)]
        packed = archives.write(records, unreleased)
        written = (FeedbackWritten(feedback_digest(s), student=s.student) for s in ready)
        records.add(*(fact for fact in written if fact != records.ledger[fact.student].feedback))
        summary = report.summarise(records)
        path = report.write(folder, summary)
    print(f"Wrote {counted(len(ready), 'page')} in {folder.root / 'feedback'}")
    if released := len(ready) - len(unreleased):
        print(f"Released {released} to Assignment List.")
    for line in packed:
        print(line)
    if summary.unmarked:
        print(f"Written answers are not marked yet on {counted(summary.unmarked, 'page')}.")
    print(f"Class report: {path}")
    return 0
