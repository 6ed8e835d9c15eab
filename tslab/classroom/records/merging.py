"""Make two ids one student, losing neither's work nor marks."""

import shutil
from collections.abc import Iterator
from dataclasses import replace

from nbgrader import api

from tslab.classroom.records import facts, shelf
from tslab.classroom.records.attempts import are_alike
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.ledger import Dossier, Ledger
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.roster import Roster


def merge(folder: ClassFolder, roster: Roster, old: str, new: str) -> list[str]:
    """Give `new` all that `old` has, and say what was done. After a crash, it can be run again."""
    gradebook, said = roster.gradebook, [f"{old} is now known as {new}."]
    for name in gradebook.assignment_names():
        said += _merge_work(Records(folder, gradebook, name), old, new)
    with gradebook.transaction():
        groups = roster.groups()
        if old in groups and new not in groups:
            gradebook.add_fact("", facts.Grouped(groups[old], student=new))
        gradebook.move_settings(old, new)
        if (gone := gradebook.db.get(api.Student, old)) is not None:
            kept = gradebook.db.get(api.Student, new)
            for column in ("first_name", "last_name", "email", "lms_user_id"):
                setattr(kept, column, getattr(kept, column) or getattr(gone, column))
            gradebook.db.query(api.Student).filter_by(id=old).delete()
        roster.students.pop(old, None)
        roster.add_alias(old, new)
    return said


def _merge_work(records: Records, old: str, new: str) -> list[str]:
    """The folders are copied first, and removed last, so that no crash can lose an attempt."""
    folder, name, said = records.folder, records.name, []
    with records.changing():
        ledger = records.ledger
        if old in ledger.dossiers:
            theirs, own = ledger.attempts_of(old), ledger.attempts_of(new)
            rivals = [a for a in theirs if own and not any(are_alike(a, each) for each in own)]
            if rivals:
                said.append(
                    f"Both had handed in {name}. {new}'s own work still counts: choose "
                    f"another attempt with tslab grade {name} --student {new} --attempt N."
                )
            moved = [*_copy_work(records, old, new, rivals), *_decisions(records, old, new)]
            records.add(*(facts.amended(fact, student=new) for fact in moved))
            entries = _unopposed(ledger[old], ledger[new])
            usable = [entry for cell, entry in entries if ledger.share_answer(old, new, cell)]
            records.add(*(facts.amended(fact, student=new) for fact in usable))
            if len(usable) < len(_unopposed(ledger[old], Dossier())):
                said.append(f"What you entered for {old} on {name} is kept in: tslab student {new}")
            records.add(facts.Merged(new, student=old))
            _forget_rows(records, old, new)
    for step in ("submitted", "superseded", "autograded", "feedback"):
        shutil.rmtree(folder.of(step, old, name), ignore_errors=True)
    return said


def _copy_work(
    records: Records, old: str, new: str, rivals: list[facts.Attempt]
) -> Iterator[facts.Fact]:
    folder, name = records.folder, records.name
    theirs, own = records.ledger[old], records.ledger[new]
    if theirs.attempts:
        for number, place in shelf.places(folder, new, name).items():
            shelf.shelve(folder, new, name, place, number)
    first = max(own.attempts, default=0)
    for number, place in shelf.places(folder, old, name).items():
        shelf.copy(folder, place, folder.of("superseded", new, name) / str(first + number))
        attempt = theirs.attempts[number]
        came_as = old if attempt in rivals else attempt.came_as
        yield replace(attempt, number=first + number, came_as=came_as)
        if number == theirs.chosen.number and attempt not in rivals and not own.chosen.number:
            same = (n for n, each in own.attempts.items() if are_alike(each, attempt))
            yield facts.Chosen(next(same, first + number))
    if own.result is None:
        yield from theirs.results
        for step in ("autograded", "feedback"):
            if (place := folder.of(step, old, name)).is_dir():
                shutil.copytree(place, folder.of(step, new, name), dirs_exist_ok=True)


def _decisions(records: Records, old: str, new: str) -> Iterator[facts.Fact]:
    theirs, own = records.ledger[old], records.ledger[new]
    if theirs.extended.until and not (
        own.extended.until and own.extended.until > theirs.extended.until
    ):
        yield theirs.extended
    if theirs.excused.is_so:
        yield theirs.excused
    if theirs.grouped.group and not own.grouped.group:
        yield theirs.grouped
    if theirs.penalised.points and own.result is None:
        yield theirs.penalised


def marks_that_return(records: Records, attempt: facts.Attempt) -> list[facts.Fact]:
    """What was entered for an attempt under the wrong id, once that attempt gets the score."""
    own = records.ledger[attempt.student]
    if not attempt.came_as or (own.result and own.result.work == attempt.files_digest):
        return []
    known = (fact for fact in records.facts if not isinstance(fact, facts.Merged))
    theirs = Ledger(records.name, known)[attempt.came_as]
    if not theirs.result or theirs.result.work != attempt.files_digest:
        return []
    return [facts.amended(entry, student=attempt.student) for _, entry in _unopposed(theirs, own)]


def _unopposed(theirs: Dossier, own: Dossier) -> list[tuple[str, facts.Fact]]:
    """Marks, comments and credit, with their cells. None goes over the student's own."""
    return [
        (cell, entry)
        for kind in ("marks", "comments", "credit")
        for cell, entry in getattr(theirs, kind).items()
        if cell not in getattr(own, kind)
    ]


def _forget_rows(records: Records, old: str, new: str) -> None:
    """A marking sheet quotes nbgrader's ids, so the rows move if the student has none."""
    db, assignment = records.gradebook.db, records.notebook.assignment_id
    rows = db.query(api.SubmittedAssignment).filter_by(assignment_id=assignment)
    if not rows.filter_by(student_id=new).count():
        rows.filter_by(student_id=old).update({"student_id": new})
    for submission in rows.filter_by(student_id=old).all():
        for notebook in submission.notebooks:
            for row in (*notebook.grades, *notebook.comments, notebook):
                db.delete(row)
        db.delete(submission)
