"""Turn the work of a grader, tslab's or nbgrader's, into a fact."""

from dataclasses import replace
from datetime import UTC

from nbgrader import api

from tslab.base.cells import NotANotebook, read_notebook
from tslab.base.files import digest
from tslab.classroom.autograder import Grading
from tslab.classroom.records import shelf
from tslab.classroom.records.facts import AutoScore, Graded
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.store import Gradebook
from tslab.classroom.records.times import read_stamp
from tslab.classroom.releases.masters import MasterFolder
from tslab.classroom.written.questions import answer_to, questions_in


def of_tslab(basis: Graded, grading: Grading, master: MasterFolder) -> Graded:
    """`basis` says whose work was graded, and with what."""
    verdicts = {
        m.grade_id: AutoScore(m.points, m.outcome, m.diagnosis, m.advice) for m in grading.marks
    }
    result = replace(basis, verdicts=verdicts, flag=grading.flag or "", retry=grading.retry)
    result = replace(result, unanswered=grading.unanswered, notes=grading.notes)
    result = replace(result, concerns=(*basis.concerns, *grading.concerns))
    return with_notebook(result, master, grading.notebook)


def of_nbgrader(
    folder: ClassFolder, gradebook: Gradebook, master: MasterFolder, student: str
) -> Graded:
    """What nbgrader's columns hold. They are for the work in `submitted/`, if the times agree."""
    name, stem = master.name, master.notebook_name
    try:
        rows = gradebook.find_submission_notebook(stem, name, student)
    except api.MissingEntry:  # the submission has been removed again
        return Graded("", master.fingerprint, "", student=student)
    time = rows.assignment.timestamp and rows.assignment.timestamp.replace(tzinfo=UTC)
    place, work = folder.of("submitted", student, name), ""
    if place.is_dir():
        attempt = shelf.read_attempt(place, student, 0, stem)
        is_same = time is None or time == read_stamp(attempt.stamp)
        work = attempt.files_digest if is_same else ""
    verdicts = {grade.name: AutoScore(grade.auto_score) for grade in rows.grades}
    result = Graded(work, master.fingerprint, "", verdicts, time=time, student=student)
    return with_notebook(result, master, folder.graded_notebook(master, student))


def with_notebook(result: Graded, master: MasterFolder, notebook: bytes) -> Graded:
    """Add the digests by which a later change to what a marker saw is known."""
    try:
        code = [
            c.source for c in read_notebook(notebook).cells if c.type == "code" and not c.is_test
        ]
    except NotANotebook:
        return result
    answers = {q: answer_to(q, master.cells, notebook).digest for q in questions_in(master.cells)}
    answers[""] = digest(ascii(code).encode())
    return replace(result, notebook=digest(notebook), answers=answers)
