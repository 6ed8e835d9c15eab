"""Open a class's gradebook: make it for a new class, upgrade an old one, and never replace one."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import nbgrader
from alembic.script import ScriptDirectory
from filelock import FileLock
from nbgrader import api
from sqlalchemy import create_engine, exc, text

from tslab.base.errors import CommandError
from tslab.classroom.records import backups, from_nbgrader
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.migration import migrate
from tslab.classroom.records.store import TABLES, Gradebook, url_of
from tslab.workspace.joining import CLASS_FILE, CLASS_FORMAT

_PATIENCE = 3  # seconds: enough for another desk to save, but not for a class to be graded
_BETWEEN_COPIES = 300  # seconds, for a desk that stays open


@contextmanager
def open_gradebook(folder: ClassFolder) -> Iterator[Gradebook]:
    """A class that is read-only is opened from a copy, which can be upgraded and not changed."""
    path, refusal = folder.gradebook, folder.why_read_only()
    try:
        with ExitStack() as stack:
            with ExitStack() as opening:
                if not refusal:
                    opening.enter_context(FileLock(folder.root / ".tslab" / "gradebook.lock"))
                _require(folder)
                if refusal:
                    path = Path(stack.enter_context(TemporaryDirectory())) / path.name
                    shutil.copyfile(folder.gradebook, path)
                gradebook = stack.enter_context(Gradebook(path, folder.course_id))
                _bring_up_to_date(folder, gradebook, in_place=not refusal)
            gradebook.refusal = refusal
            yield gradebook
        if not refusal:
            backups.keep_a_copy(folder)
    except (exc.DatabaseError, sqlite3.DatabaseError) as error:
        raise CommandError(
            f"{path} cannot be used: {getattr(error, 'orig', error)}. Close any program that has "
            f"it open, and check the disk's free space. If it is damaged, {backups.cure(folder)}"
        ) from None


@contextmanager
def writing(folder: ClassFolder, gradebook: Gradebook, wait: bool = True) -> Iterator[None]:
    """Check and change marks with every other writer shut out, and keep all or nothing."""
    with folder.locked(None if wait else _PATIENCE), gradebook.transaction():
        gradebook.now = datetime.now(UTC)
        yield
    backups.keep_a_copy(folder, unless_newer_than=_BETWEEN_COPIES)


def _require(folder: ClassFolder) -> None:
    """nbgrader makes an empty gradebook in place of a lost one, so that is refused too."""
    path = folder.gradebook
    if folder.format is None and not (path.exists() and _tables_in(path)):
        _create(path)
    elif folder.format is None and "tslab_record" not in _tables_in(path):
        _take_over(folder)
    elif folder.format and not (path.exists() and "tslab_record" in _tables_in(path)):
        fault = "holds none of this class's records" if path.exists() else "is missing"
        raise CommandError(
            f"{path} {fault}, and with it the roster, dates and marks. To go on, "
            f"{backups.cure(folder)} To begin again without them, delete {CLASS_FILE}."
        )


def _take_over(folder: ClassFolder) -> None:
    """Keep a copy of a gradebook that nbgrader made, if this nbgrader can use it."""
    with closing(sqlite3.connect(folder.gradebook, timeout=60)) as db:
        for table in api.Base.metadata.tables.values():
            columns = {row[1] for row in db.execute(f"PRAGMA table_info('{table.name}')")}
            if not columns >= set(table.columns.keys()):
                raise CommandError(
                    f"{folder.gradebook} is from an older nbgrader. "
                    f"Run `nbgrader db upgrade` in {folder.root} first."
                )
    if not folder.why_read_only():
        backups.copy(folder, folder.root / "superseded" / "gradebook-of-nbgrader.db")


def _tables_in(path: Path) -> set[str]:
    with closing(sqlite3.connect(path, timeout=60)) as db:
        return {name for (name,) in db.execute("SELECT name FROM sqlite_master")}


def _bring_up_to_date(folder: ClassFolder, gradebook: Gradebook, in_place: bool) -> None:
    """The gradebook's own tables give its format, since it may have been restored from a copy."""
    tables = set(gradebook.sql("SELECT name FROM sqlite_master").scalars())
    is_old = "tslab_record" in tables and "tslab_fact" not in tables
    old_format = 2 if "tslab_history" in tables and folder.format != 1 else 1
    if is_old and in_place:
        backups.copy(folder, folder.root / "superseded" / f"gradebook-format-{old_format}.db")
    if not tables >= {"tslab_fact", *from_nbgrader.TRIGGERS}:
        with gradebook.transaction():
            for statement in TABLES:
                gradebook.sql(statement)
            from_nbgrader.watch(gradebook)
            if is_old:
                migrate(folder, gradebook, old_format)
    if in_place:
        folder.mend_modes()
        if folder.format != CLASS_FORMAT:
            folder.write_identity()


def _create(path: Path) -> None:
    """Make the file whole or not at all. nbgrader's own way needs `alembic` on the PATH."""
    partial = path.with_name(".gradebook.partial")
    partial.unlink(missing_ok=True)
    partial.touch(mode=0o600)
    head = ScriptDirectory(str(Path(nbgrader.__file__).parent / "alembic")).get_current_head()
    engine = create_engine(url_of(partial))
    with engine.begin() as connection:
        connection.execute(text("BEGIN"))
        api.Base.metadata.create_all(connection)
        connection.execute(text("CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL)"))
        connection.execute(text("INSERT INTO alembic_version VALUES (:head)"), {"head": head})
    engine.dispose()
    os.replace(partial, path)
