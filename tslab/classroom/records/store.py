"""nbgrader's gradebook, with a table of facts and a table of settings beside its own."""

import getpass
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, is_dataclass, replace
from datetime import UTC, datetime
from enum import StrEnum
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

from nbgrader import api
from sqlalchemy import URL, text

from tslab.base.errors import CommandError
from tslab.classroom.records import facts
from tslab.classroom.records.facts import F, Fact

TABLES = (
    """CREATE TABLE IF NOT EXISTS tslab_fact (
        id INTEGER PRIMARY KEY, assignment TEXT NOT NULL, kind TEXT NOT NULL,
        json TEXT NOT NULL)""",
    "CREATE INDEX IF NOT EXISTS tslab_fact_by_assignment ON tslab_fact (assignment, kind)",
    *(
        f"""CREATE TRIGGER IF NOT EXISTS tslab_never_{change} BEFORE {change} ON tslab_fact
        BEGIN SELECT RAISE(ABORT, 'a fact is never changed or removed'); END"""
        for change in ("update", "delete")
    ),
    """CREATE TABLE IF NOT EXISTS tslab_record (
        kind TEXT, assignment TEXT, student TEXT, json TEXT NOT NULL,
        PRIMARY KEY (kind, assignment, student))""",
)


class Setting(StrEnum):
    """What a class keeps that no standing reads. Some are kept by assignment, and some by a key."""

    SECRET = "secret"  # from which the class's draws are made
    SOURCE = "source"  # by assignment, the folder of its master; under "", the usual folder
    COPIED = "copied"  # by assignment, digests of the files that tslab put in `source/`
    SELF_TEST = "trial"  # by assignment, the last that was passed, with its warnings
    WITHDRAWN = "withdrawn"  # by assignment, whether it was taken out of the exchange
    LEFT_OUT = "left out"  # by assignment, and "download" or "exchange": why work has no owner
    REPORTED = "reported"  # by assignment, how many of its facts a command has told of
    SHARES = "shares"  # by assignment and question, which marker has each answer
    ROSTER = "roster"  # whether one has been imported
    ALIASES = "aliases"  # from other ids to a student's own
    PARTICIPANTS = "participants"  # the student and the name that a sheet gave for each number
    SENDERS = "senders"  # the student that was made for each number in a download
    LTI_PLATFORM = "lti platform"  # the hub's LMS, and the class's keys
    LTI_COURSE = "lti course"  # the course in that LMS
    LTI_LINK = "lti link"  # by student, their user in the LMS and their account on the hub
    LTI_COLUMN = "lti column"  # by assignment, the LMS's column
    LTI_SENT = "lti sent"  # by assignment and student, the last score sent to each column, or None


def url_of(path: Path) -> Any:
    return URL.create("sqlite", database=str(path), query={"timeout": "60"})


def login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "instructor"


class Gradebook(api.Gradebook):
    """Facts share a transaction with nbgrader's columns, so the two agree even after a crash.

    `now` is the time of the command in hand. `refusal` says why nothing may be written, if so.
    """

    def __init__(self, path: Path, course_id: str) -> None:
        super().__init__(url_of(path), course_id)
        self.now, self.refusal, self._depth = datetime.now(UTC), "", 0

    def sql(self, statement: str, **values: object) -> Any:
        self.db.flush()
        return self.db.connection().execute(text(statement), values)

    @contextmanager
    def transaction(self, writes: bool = True) -> Iterator[None]:
        """See one state of the gradebook, and keep all that is written or none. They can nest."""
        if writes and self.refusal:
            raise CommandError(self.refusal)
        if is_outermost := not self._depth:
            self.db.commit()
            self.sql("BEGIN IMMEDIATE" if writes else "BEGIN")
        self._depth += 1
        try:
            yield
            if is_outermost:
                self.db.commit()
        finally:
            self._depth -= 1
            if is_outermost:
                self.db.rollback()

    def signed(self, fact: F) -> F:
        """The fact with this command's time and user, where it has none of its own."""
        recorded = self.now if fact.recorded == Fact.recorded else fact.recorded
        return replace(fact, author=fact.author or login(), recorded=recorded)

    def add_fact(self, assignment: str, fact: Fact) -> None:
        """The caller commits. For what nbgrader's columns must follow, use `Records.add`."""
        self.sql(
            "INSERT INTO tslab_fact (assignment, kind, json) VALUES (:assignment, :kind, :json)",
            assignment=assignment,
            kind=type(fact).__name__,
            json=json.dumps(asdict(self.signed(fact)), default=datetime.isoformat),
        )

    def facts_of(self, assignment: str) -> list[Fact]:
        query = "SELECT kind, json FROM tslab_fact WHERE assignment = :assignment ORDER BY id"
        rows = self.sql(query, assignment=assignment)
        return [_typed(getattr(facts, kind), json.loads(stored)) for kind, stored in rows]

    def count_facts(self, assignment: str) -> int:
        query = "SELECT count(*) FROM tslab_fact WHERE assignment = :assignment"
        return self.sql(query, assignment=assignment).scalar_one()

    def latest(self, kind: type[F], assignment: str = "") -> dict[str, F]:
        """Each student's last fact of one kind."""
        query = "SELECT json FROM tslab_fact WHERE (assignment, kind) = (:name, :kind) ORDER BY id"
        rows = self.sql(query, name=assignment, kind=kind.__name__).scalars()
        return {fact.student: fact for fact in (_typed(kind, json.loads(row)) for row in rows)}

    def setting(self, kind: Setting, assignment: str = "", key: str = "") -> Any:
        return self.settings_by_key(kind, assignment).get(key)

    def settings_by_assignment(self, kind: Setting) -> dict[str, Any]:
        query = "SELECT assignment, json FROM tslab_record WHERE (kind, student) = (:kind, '')"
        return {name: json.loads(value) for name, value in sorted(self.sql(query, kind=kind))}

    def settings_by_key(self, kind: Setting, assignment: str = "") -> dict[str, Any]:
        query = "SELECT student, json FROM tslab_record WHERE (kind, assignment) = (:kind, :name)"
        return {k: json.loads(value) for k, value in self.sql(query, kind=kind, name=assignment)}

    def set(self, kind: Setting, value: Any, assignment: str = "", key: str = "") -> None:
        """The caller commits."""
        change = "REPLACE INTO tslab_record VALUES (:kind, :name, :key, :json)"
        self.sql(change, kind=kind, name=assignment, key=key, json=json.dumps(value))

    def move_settings(self, old: str, new: str) -> None:
        """Give a student what was kept under another id, unless they have their own."""
        ids, theirs = {"old": old, "new": new}, "student = :old AND kind LIKE 'lti %'"
        self.sql(f"UPDATE OR IGNORE tslab_record SET student = :new WHERE {theirs}", **ids)
        self.sql(f"DELETE FROM tslab_record WHERE {theirs}", **ids)

    def assignment_names(self) -> list[str]:
        return sorted(each.name for each in self.assignments if each.notebooks)

    def left_out(self, assignment: str) -> list[str]:
        """Why some of the work in the last download, or in the exchange, has no owner."""
        return [
            why
            for each in self.settings_by_key(Setting.LEFT_OUT, assignment).values()
            for why in each
        ]

    def assignment_called(self, name: str) -> api.Assignment:
        if name not in (known := self.assignment_names()):
            raise CommandError(
                f"This class has no assignment {name!r}. Release or grade it first. "
                f"It has: {', '.join(known) or 'none yet'}."
            )
        return self.find_assignment(name)

    def notebook_of(self, name: str) -> api.Notebook:
        """An assignment's notebook with points. nbgrader also lists those that have none."""
        notebooks = self.assignment_called(name).notebooks
        graded = [each for each in notebooks if each.grade_cells or each.task_cells]
        if len(graded) > 1:
            raise CommandError(
                f"{name} has points in several notebooks, {', '.join(n.name for n in graded)}, and "
                "tslab grades one in each assignment. Finish it with nbgrader, or move each into "
                f"a folder of its own and run `nbgrader generate_assignment {name} --force`."
            )
        return (graded or notebooks)[0]


_fields_of = cache(get_type_hints)


def _typed(kind: Any, value: Any) -> Any:
    """A value from JSON, as the type that a fact declares for it."""
    container, inside = get_origin(kind), get_args(kind)
    if value is None:
        return None
    if container is UnionType:
        return _typed(inside[0], value)
    if container is dict:
        return {key: _typed(inside[1], each) for key, each in value.items()}
    if container:
        return container(_typed(inside[0], each) for each in value)
    if isinstance(kind, type) and is_dataclass(kind):
        return kind(**{name: _typed(_fields_of(kind)[name], each) for name, each in value.items()})
    return datetime.fromisoformat(value) if kind is datetime else kind(value)
