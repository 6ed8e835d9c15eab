"""Turn the records of a class of format 1 or 2 into facts. No mark, date or history is lost.

Attempts, comments and whatever else lay only in folders or nbgrader's columns come in by their
usual doors.
"""

import json
import sys
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from tslab.base.errors import CommandError
from tslab.base.files import digest, visible_files
from tslab.classroom.autograder import Outcome
from tslab.classroom.records import facts, results
from tslab.classroom.records.facts import FORMGRADER, Fact, Graded
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.roster import Roster
from tslab.classroom.records.store import Gradebook, Setting
from tslab.classroom.records.times import read_stamp
from tslab.classroom.records.wording import feedback_digest, points
from tslab.classroom.releases.masters import MasterFolder
from tslab.classroom.written.rubric import RubricItem

_BECOME_FACTS = """kind IN ('deadline', 'entry', 'score', 'group', 'removed')
    OR kind LIKE 'marking:%' OR kind LIKE 'rubric:%'"""


def migrate(folder: ClassFolder, gradebook: Gradebook, old_format: int) -> None:
    """The caller holds a transaction, so a crash leaves the old format as it was."""
    for name in ("", *(each.name for each in gradebook.assignments)):
        for student, group in _old(gradebook, "group", name).items():
            gradebook.add_fact(name, facts.Grouped(group, student=student))
    for student, is_so in _old(gradebook, "removed").items():
        gradebook.add_fact("", facts.Removed(is_so, student=student))
    for name in gradebook.assignment_names():
        try:
            master, _ = folder.master(name), gradebook.notebook_of(name)
        except CommandError as error:
            if _old(gradebook, "deadline", name) or _old(gradebook, "entry", name):
                raise CommandError(f"This class cannot yet be upgraded. {error}") from None
            continue  # only nbgrader has dealt with it
        for fact in [*_terms(gradebook, name), *_work(folder, gradebook, master, old_format)]:
            gradebook.add_fact(name, fact)
        _close_history(Records(folder, gradebook, name), old_format)
    if old_format == 1:
        _guess_at_roster(folder, gradebook)
    gradebook.sql(f"DELETE FROM tslab_record WHERE {_BECOME_FACTS}")
    gradebook.sql(
        "UPDATE tslab_record SET student = substr(kind, 8), kind = 'shares' "
        "WHERE kind LIKE 'shares:%'"
    )
    gradebook.sql("DROP TABLE IF EXISTS tslab_history")


def _old(gradebook: Gradebook, kind: Any, assignment: str = "") -> dict[str, Any]:
    """By student. The old records lay in the table that now holds only settings."""
    return gradebook.settings_by_key(kind, assignment)


def _terms(gradebook: Gradebook, name: str) -> Iterator[Fact]:
    old, due = (
        _old(gradebook, "deadline", name).get("") or {},
        gradebook.find_assignment(name).duedate,
    )
    cutoff = datetime.fromisoformat(old["cutoff"]) if old.get("cutoff") else None
    yield facts.Terms(
        due and due.replace(tzinfo=UTC), old.get("zone", ""), old.get("penalty"), cutoff
    )
    for student, until in old.get("extensions", {}).items():
        yield facts.Extended(datetime.fromisoformat(until), student=student)
        # nbgrader's column was only a copy of this, and did not follow a due date from Formgrader.
        gradebook.sql(
            "DELETE FROM tslab_written WHERE (field, assignment, student) = ('extension', :a, :s)",
            a=name,
            s=student,
        )
    yield from (facts.Excused(True, student=student) for student in old.get("excused", []))
    yield from (facts.Chosen(n, student=student) for student, n in old.get("chosen", {}).items())


def _work(
    folder: ClassFolder, gradebook: Gradebook, master: MasterFolder, old_format: int
) -> Iterator[Fact]:
    name = master.name
    entries = _old(gradebook, "entry", name)
    tests = {_old_tests_digest(folder, name): master.fingerprint} if old_format == 1 else {}
    submissions = {each.student_id: each for each in gradebook.find_assignment(name).submissions}
    for student in sorted({*entries, *submissions}):
        entry = entries.get(student) or {}
        is_flagged = bool(entry.get("flag"))
        if student in submissions and submissions[student].notebooks:
            result = results.of_nbgrader(folder, gradebook, master, student)
            if (scored := entry.get("scored")) and scored["notebook"] == result.notebook:
                result = replace(_with_entry(result, entry), **_basis(scored, tests))
            yield replace(result, concerns=() if is_flagged else tuple(entry.get("concerns", ())))
            for grade in submissions[student].notebooks[0].grades:
                if grade.manual_score is not None:
                    yield _mark(gradebook, name, grade, result, entry)
        if is_flagged:
            flag = {
                "flag": entry["flag"],
                "retry": entry["retry"],
                "concerns": (*entry["concerns"],),
            }
            yield Graded(**_basis(entry, tests), **flag, student=student)
    for cell in master.cells:
        if old := _old(gradebook, f"rubric:{cell.grade_id}", name).get(""):
            items = tuple(RubricItem(**item) for item in old["items"])
            yield facts.RubricKept(cell.grade_id, items, old["last"], old["master"])


def _basis(old: dict[str, Any], tests: dict[str, str]) -> dict[str, Any]:
    grader = old.get("grader") or "format 1"
    return {"work": old["work"], "tests": tests.get(old["tests"], old["tests"]), "grader": grader}


def _with_entry(result: Graded, entry: dict[str, Any]) -> Graded:
    verdicts = {
        cell: facts.AutoScore(
            mark["points"], Outcome(mark["outcome"]), mark["diagnosis"], mark["advice"]
        )
        for cell, mark in entry["marks"].items()
    }
    blank = tuple(cell for cell, each in verdicts.items() if each.outcome is Outcome.BLANK)
    return replace(result, verdicts=verdicts, notes=tuple(entry["notes"]), unanswered=blank)


def _mark(
    gradebook: Gradebook, name: str, grade: Any, result: Graded, entry: dict[str, Any]
) -> facts.Marked:
    cell, score, student = grade.name, grade.manual_score, result.student
    ticks = _old(gradebook, f"marking:{cell}", name).get(student) or {}
    ticks = ticks if ticks.get("score") == score else {}  # else Formgrader has changed it since
    waiting = entry if grade.needs_manual_grade else {}
    is_stale = cell in waiting.get("to_review", ())
    return facts.Marked(
        cell,
        score,
        waiting.get("marked_out_of", {}).get(cell, grade.max_score),
        *(("earlier", "earlier") if is_stale else (result.work, result.answer_to(cell))),
        automatic=result.points_for(cell),
        items=tuple(ticks.get("items", ())),
        marker=ticks.get("marker", ""),
        student=student,
        author=ticks.get("marker") or FORMGRADER,
    )


def _close_history(records: Records, old_format: int) -> None:
    """Keep every line, and add one for each score that is not the one last recorded."""
    gradebook, name = records.gradebook, records.name
    query = "SELECT * FROM tslab_history WHERE assignment = :name ORDER BY id"
    recorded = _old(gradebook, "score", name)
    with records.changing():
        for row in gradebook.sql(query, name=name).all() if old_format == 2 else ():
            line = facts.EarlierChange(row.exercise, row.before, row.after, row.reason)
            records.add(
                replace(line, student=row.student, recorded=read_stamp(row.time) or gradebook.now)
            )
        for standing in map(records.standing, sorted(records.ledger.dossiers)):
            student, before = standing.student, (recorded.get(standing.student) or {}).get("score")
            if points(before) != points(standing.score):
                why = "as in format 1" if old_format == 1 else "found when the class was upgraded"
                records.add(facts.EarlierChange("", before, standing.score, why, student=student))
                if before is not None:
                    change = f"{points(before)} -> {points(standing.score)}"
                    print(f"{name}, {student}: {change} ({why})", file=sys.stderr)
            if records.folder.of("feedback", student, name).is_dir():
                records.add(facts.FeedbackWritten(feedback_digest(standing), student=student))
        records.add(facts.Upgraded())
        gradebook.set(Setting.REPORTED, len(records.facts), name)


def _guess_at_roster(folder: ClassFolder, gradebook: Gradebook) -> None:
    """Format 1 did not note an import, but only a roster gives an address, or a student no work."""
    names = gradebook.assignment_names()
    senders = {student for name in names for student in folder.students_who_submitted(name)}
    if any(each.email or each.id not in senders for each in Roster(gradebook).students.values()):
        gradebook.set(Setting.ROSTER, True)


def _old_tests_digest(folder: ClassFolder, name: str) -> str:
    """Format 1 knew the tests by the master, its files and tslab's version."""
    paths = visible_files(folder.root / "source" / name)
    notebook = digest(paths[f"{name}.ipynb"].read_bytes())
    files = [
        (relative, digest(path.read_bytes()))
        for relative, path in sorted(paths.items())
        if "attempts" not in path.name.lower() and ".ipynb" not in path.name.lower()
    ]
    return digest(f"{digest(json.dumps([notebook, files]).encode())} 0.1.0".encode())
