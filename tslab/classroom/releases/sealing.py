"""Write the inputs and expected results into a master's `check.answer` cells.

A sealed master is an ordinary nbgrader master: it needs no `exercises.py`, and a class's own
inputs are its hidden tests. Each seal is computed afresh, but an earlier one is kept if it differs
only by rounding. So a release has the same bytes on every machine, and until its checks change.
"""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from tslab.base.cells import Cell, read_notebook
from tslab.base.errors import CommandError
from tslab.base.files import digest, replace_file, visible_files
from tslab.base.process import side_by_side
from tslab.check import contents, seals
from tslab.check.suites import JudgementSuite, Sealable, StepSuite, Suite, UnreadableSeal
from tslab.classroom.releases.jobs import installation_digest
from tslab.classroom.releases.masters import MasterFolder
from tslab.data.locations import bundled

_DATA = ""  # stands for the cell that fetches a lab's data, among the ids of check cells
Seals = dict[str, list[str]]


def sealed(master: MasterFolder, secret: str = "", copies: Sequence[Path] = ()) -> MasterFolder:
    """Return the master with the notebook's seals and, given a class's secret, the class's.

    `copies` are further folders of assignments in which to look for earlier seals. A class's seals
    are remembered in the first, until anything that they were computed from changes.
    """
    notebook = master.notebook()
    code = [(each, Cell.of(each)) for each in notebook["cells"] if each["cell_type"] == "code"]
    unsealed = (c for _, c in code if seals.named_in(c.source) and not seals.seals_in(c.source))
    if not (checks := [_name(master, cell) for cell in unsealed]):
        return master
    is_lab = any(seals.draws_data(cell.source) for _, cell in code)
    names = [*checks, _DATA] if is_lab else checks
    found = (_remembered if secret and copies else _computed)(master, names, secret, copies)

    suites = {name: Suite.unsealed(found[name][0]) for name in checks}
    skeletons = {suite.exercise: _skeleton(suite) for suite in suites.values()}
    for stored, cell in code:
        if cell.grade_id in suites:
            name = suites[cell.grade_id].exercise
            stored["source"] = seals.cell_source(name, *found[cell.grade_id])
        elif seals.draws_data(cell.source):
            stored["source"] = seals.with_data_sealed(cell.source, *found[_DATA])
        elif seals.is_tally(cell.source):
            stored["source"] = seals.tally_source(checks)
        if skeleton := skeletons.get(cell.grade_id) or (is_lab and _room_in_a_lab(cell)):
            stored["metadata"].setdefault("skeleton", skeleton)
    return replace(master, content=json.dumps(notebook, indent=1).encode())


def changed_checks(master: MasterFolder, folder: Path) -> list[str]:
    """Say how the checks of a sealed master differ from those released into a folder."""
    new = _in_notebook(master.content)
    old = {place: seal for place, seal in _earlier([folder], master) if not place[1]}
    return [
        f"{place[0] or 'the data'}: {difference}"
        for place, seal in new
        if place in old
        for difference in contents.differences(*map(Sealable.unsealed, (old[place], seal)))
    ]


def _name(master: MasterFolder, cell: Cell) -> str:
    """The grade id of a check cell, which may hold nothing but the check."""
    lines = [line for line in cell.source.splitlines() if line.partition("#")[0].strip()]
    others = [line for line in lines if not line.startswith(("from tslab import", "check.answer("))]
    if others or not cell.is_graded or not cell.grade_id:
        raise CommandError(
            f"{master.name}, cell {cell.id}: check.answer must be alone in a test cell."
        )
    return cell.grade_id


def _remembered(
    master: MasterFolder, names: list[str], secret: str, copies: Sequence[Path]
) -> Seals:
    """Computing takes seconds, which every `tslab grade` would otherwise wait for."""
    files = visible_files(master.source / master.name)
    sources = {name: digest(path.read_bytes()) for name, path in files.items()}
    facts = [sources, digest(master.content), secret, installation_digest()]
    source_digest = digest(json.dumps(facts).encode())
    path = copies[0] / ".seals" / f"{master.name}.json"
    with suppress(OSError, ValueError, KeyError, TypeError):
        found = json.loads(path.read_bytes())[source_digest]
        if all(Sealable.unsealed(seal) for name in names for seal in found[name]):
            return found
    found = _computed(master, names, secret, copies)
    with suppress(OSError):
        replace_file(path, json.dumps({source_digest: found}).encode())
    return found


def _computed(master: MasterFolder, names: list[str], secret: str, copies: Sequence[Path]) -> Seals:
    from tslab.check.authoring.building import FaultyExercise, ProblemSet  # It loads pandas.

    roots = master.source.parent / "course", bundled("course")
    earlier = list(_earlier([*copies, *(root / "assignments" for root in roots)], master))

    def seal(new: Sealable) -> str:
        rivals = (seal for place, seal in earlier if place == _place(new))
        same = (seal for seal in rivals if not contents.differences(Sealable.unsealed(seal), new))
        return next(same, "") or new.sealed()

    def draw(key: str) -> dict[str, str]:
        return {name: seal(problem_set.suite(name, key)) for name in names if name != _DATA}

    try:
        problem_set = ProblemSet(master.source / master.name, master.content)
        problem_set.prepare()
        draws = side_by_side(lambda: draw(""), lambda: draw(secret)) if secret else (draw(""),)
        return {
            name: [seal(problem_set.lab_data())] if name == _DATA else [d[name] for d in draws]
            for name in names
        }
    except FaultyExercise as fault:
        raise CommandError(" ".join(str(fault).split())) from None


def _earlier(folders: list[Path], master: MasterFolder) -> Iterator[tuple[tuple[str, bool], str]]:
    for folder in folders:
        with suppress(OSError, ValueError):
            path = folder / master.name / f"{master.notebook_name}.ipynb"
            yield from _in_notebook(path.read_bytes())


def _in_notebook(content: bytes) -> Iterator[tuple[tuple[str, bool], str]]:
    """Each seal that can be read, after its place."""
    for cell in read_notebook(content).cells:
        for seal in seals.all_in(cell.source):
            with suppress(UnreadableSeal):
                yield _place(Sealable.unsealed(seal)), seal


def _place(held: Sealable) -> tuple[str, bool]:
    """The cell that a seal is for, and whether it is the class's."""
    return (held.cell, held.is_class_draw) if isinstance(held, Suite) else (_DATA, False)


def _room_in_a_lab(cell: Cell) -> str:
    """nbgrader's stub raises an error, which outside a function would stop "Run All Cells"."""
    if not cell.is_answer:
        return ""
    return 'student_id = ""' if cell.grade_id == "student_id" else "# YOUR CODE HERE"


def _skeleton(suite: Suite) -> str:
    """The answer cell of a judgement or of a lab's step, as it is handed out."""
    if isinstance(suite, StepSuite):
        return "\n".join(["# YOUR CODE HERE", *(f"{name} = ..." for name in suite.asked)])
    if not isinstance(suite, JudgementSuite):
        return ""
    (key,) = suite.parameters
    items = (json.dumps(case.condition, ensure_ascii=False) for case in suite.cases)
    rows = "".join(f"        {item}: None,\n" for item in items)
    return (
        f"def {suite.exercise}({key}):\n    # YOUR CODE HERE: replace each None.\n"
        f"    choices = {{\n{rows}    }}\n    return choices[{key}]"
    )
