"""Bring a master into a class: its copy, its release, and its cells in the gradebook."""

import json
import secrets
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbgrader import api, utils

from tslab.base.errors import CommandError
from tslab.base.files import digest, replace_file, visible_files
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.store import Gradebook, Setting
from tslab.classroom.releases import nbgrader_course, self_test, student_copy
from tslab.classroom.releases.masters import MasterFolder, assignments_in, find_source
from tslab.classroom.releases.sealing import sealed


def source_for(
    folder: ClassFolder, gradebook: Gradebook, given: Path | None, name: str = ""
) -> Path:
    """The folder with an assignment's master: the one given, else the one that it came from.

    A new assignment is looked for in each folder that the class knows. With no name, this is the
    class's usual folder: the first that it was given.
    """
    if given:
        return find_source(given)
    own, usual = gradebook.setting(Setting.SOURCE, name), gradebook.setting(Setting.SOURCE)
    if own and Path(own).is_dir():
        return Path(own)
    inside = folder.root / "source"
    is_copied = gradebook.setting(Setting.COPIED, name)
    if not is_copied and (
        folder.has_original(name) if name else not usual and assignments_in(inside)
    ):
        return inside
    known = [Path(each) for each in gradebook.settings_by_assignment(Setting.SOURCE).values()]
    with suppress(CommandError):
        known += [] if own else [find_source(None)]
    holding = next((each for each in known if name in assignments_in(each)), None)
    return holding or find_source(Path(own or usual) if own or usual else None)


def for_class(folder: ClassFolder, gradebook: Gradebook, master: MasterFolder) -> MasterFolder:
    """The master with this class's inputs, which are the same for every student and regrade."""
    if not (secret := gradebook.setting(Setting.SECRET)):
        gradebook.set(Setting.SECRET, secret := secrets.token_hex(16))
        gradebook.db.commit()
    return sealed(master, secret, [folder.root / "source"])


def require(folder: ClassFolder, gradebook: Gradebook, name: str, given: Path | None) -> None:
    """Bring in an assignment that the class does not have yet, without handing it out."""
    if name not in gradebook.assignment_names():
        master = MasterFolder.read(source_for(folder, gradebook, given, name), name)
        register(folder, gradebook, for_class(folder, gradebook, master))


def register(folder: ClassFolder, gradebook: Gradebook, master: MasterFolder) -> list[str]:
    """Make the class agree with a master, even once it has submissions. Return any warnings.

    nbgrader is given a copy without the files that are held back, so that none of its commands or
    buttons can release them or alter the original.
    """
    files = student_copy.student_files(master)
    warnings = record_cells(folder, gradebook, master)
    release = folder.root / "release" / master.name
    is_inside = master.source == folder.root / "source"
    if not is_inside:
        warnings += _copy_master(folder, gradebook, master) + _remember_source(gradebook, master)
    if not (is_inside and (release / f"{master.notebook_name}.ipynb").exists()):
        _write_release(folder, master, files)
    gradebook.db.commit()
    return warnings


def _remember_source(gradebook: Gradebook, master: MasterFolder) -> list[str]:
    """A folder that is named for one assignment stays that assignment's, unless all have moved."""
    usual = gradebook.setting(Setting.SOURCE)
    before = gradebook.setting(Setting.SOURCE, master.name)
    gradebook.set(Setting.SOURCE, str(master.source), master.name)
    if not usual or not Path(usual).is_dir():
        gradebook.set(Setting.SOURCE, str(master.source))
    if before in (None, str(master.source)):
        return []
    return [f"The master of {master.name} is now the one in {master.source}, not {before}."]


def self_test_warnings(gradebook: Gradebook, master: MasterFolder) -> list[str] | None:
    """What the master's self-test found, or None if it has yet to pass one as it now is."""
    last = gradebook.setting(Setting.SELF_TEST, master.name)
    return last["warnings"] if last and last["key"] == self_test.key_of(master) else None


def record_self_test(gradebook: Gradebook, master: MasterFolder, warnings: list[str]) -> None:
    passed = {"key": self_test.key_of(master), "warnings": warnings}
    gradebook.set(Setting.SELF_TEST, passed, master.name)
    gradebook.db.commit()


def _write_release(folder: ClassFolder, master: MasterFolder, files: dict[str, bytes]) -> None:
    """The first release from an instructor's own course sets aside what nbgrader had generated."""
    release = folder.root / "release" / master.name
    kept = folder.root / "superseded" / f"{master.name}-release"
    if master.source == folder.root / "source" and release.exists() and not kept.exists():
        shutil.copytree(release, kept)
    student_copy.write_release(release, files)


def hand_out(folder: ClassFolder, master: MasterFolder, files: dict[str, bytes]) -> None:
    """Put an assignment where Assignment List finds it. It first appears there whole."""
    _write_release(folder, master, files)
    name = master.name
    outbound = folder.exchange / "outbound" / name
    target = outbound if outbound.exists() else outbound.with_name(f".{name}")
    student_copy.write_release(target, files)
    for each in (target, *target.rglob("*/")):
        each.chmod(0o755)
    target.rename(outbound)


def _copy_master(folder: ClassFolder, gradebook: Gradebook, master: MasterFolder) -> list[str]:
    """Refresh the class's copy, first saving anything in it that tslab did not put there."""
    place = folder.root / "source" / master.name
    copy = {**master.files, f"{master.notebook_name}.ipynb": master.content}
    digests = [digest(content) for content in copy.values()]
    ours = {*digests, *(gradebook.setting(Setting.COPIED, master.name) or [])}
    warnings = []
    for path in visible_files(place).values():
        if digest(content := path.read_bytes()) not in ours:
            kept = folder.root / "superseded" / f"{digest(content)[:8]}-{path.name}"
            replace_file(kept, content)
            warnings.append(f"Edit masters in {master.source}. {path} is saved as {kept}.")
    replace_file(place / nbgrader_course.COPY_FILE, b"")
    student_copy.write_release(place, copy)
    gradebook.set(Setting.COPIED, digests, master.name)
    return warnings


def record_cells(folder: ClassFolder, gradebook: Gradebook, master: MasterFolder) -> list[str]:
    """Do the work of nbgrader's SaveCells, which refuses new cells once there are submissions."""
    notebook, db = student_copy.without_solutions(master), gradebook.db
    if master.name in gradebook.assignment_names():
        with suppress(CommandError):  # the class's copy of the master is damaged
            Records(folder, gradebook, master.name).add()  # marks from Formgrader are for the old
        gradebook.notebook_of(master.name).name = master.notebook_name
    gradebook.update_or_create_assignment(master.name)
    kernelspec = json.dumps(notebook.metadata.get("kernelspec", {}))
    entry = gradebook.update_or_create_notebook(
        master.notebook_name, master.name, kernelspec=kernelspec
    )
    warnings = []
    for table, wanted in _rows(notebook).items():
        present = {row.name: row for row in db.query(table).filter_by(notebook_id=entry.id)}
        for name, columns in wanted.items():
            if name not in present:
                _add_cell(gradebook, table(name=name, notebook_id=entry.id, **columns))
                continue
            for column, value in columns.items():
                setattr(present[name], column, value)
        for name in sorted(present.keys() - wanted.keys()):
            warnings += _remove_cell(gradebook, master.name, present[name])
    db.commit()
    return list(dict.fromkeys(warnings))


def _rows(notebook: NotebookNode) -> dict[Any, dict[str, dict[str, Any]]]:
    tables = api.GradeCell, api.TaskCell, api.SolutionCell, api.SourceCell
    rows: dict[Any, dict[str, dict[str, Any]]] = {table: {} for table in tables}
    for cell in notebook.cells:
        graded, task, answer = utils.is_grade(cell), utils.is_task(cell), utils.is_solution(cell)
        if not (graded or task or answer or utils.is_locked(cell)):
            continue
        marks = cell.metadata.nbgrader
        if graded or task:
            columns = {"max_score": float(marks.points), "cell_type": cell.cell_type}
            rows[api.TaskCell if task else api.GradeCell][marks.grade_id] = columns
        if answer:
            rows[api.SolutionCell][marks.grade_id] = {}
        rows[api.SourceCell][marks.grade_id] = {
            "cell_type": cell.cell_type,
            "locked": utils.is_locked(cell),
            "source": cell.source,
            "checksum": marks.get("checksum"),
        }
    return rows


def _add_cell(gradebook: Gradebook, cell: Any) -> None:
    db = gradebook.db
    db.add(cell)
    db.flush()
    for (notebook,) in db.query(api.SubmittedNotebook.id).filter_by(notebook_id=cell.notebook_id):
        if isinstance(cell, api.GradeCell | api.TaskCell):
            db.add(api.Grade(cell_id=cell.id, notebook_id=notebook))
        if isinstance(cell, api.SolutionCell | api.TaskCell):
            db.add(api.Comment(cell_id=cell.id, notebook_id=notebook))


def _remove_cell(gradebook: Gradebook, name: str, cell: Any) -> list[str]:
    """Drop the rows of a cell that the master has lost. Its marks and comments stay, as facts."""
    db, has_entries = gradebook.db, False
    for table, column in {api.Grade: "manual_score", api.Comment: "manual_comment"}.items():
        for row in db.query(table).filter_by(cell_id=cell.id).all():
            has_entries |= getattr(row, column) is not None
            db.delete(row)
    db.delete(cell)
    kept = "What you entered for it is kept in each student's history, and returns with the cell."
    return [f"{name} no longer has {cell.name}. {kept}"] if has_entries else []
