"""`tslab release`: make the students' versions of the masters, or take them back."""

import shutil
from argparse import Namespace
from collections.abc import Collection
from pathlib import Path

from tslab.base.errors import CommandError
from tslab.classroom.records import assignments
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.store import Gradebook, Setting
from tslab.classroom.releases import self_test
from tslab.classroom.releases.masters import MasterFolder, assignments_in, find_source
from tslab.classroom.releases.sealing import changed_checks, sealed
from tslab.classroom.releases.student_copy import is_current, student_files, write_release
from tslab.cli.changes import finish
from tslab.cli.wording import counted, one_line
from tslab.data.locations import bundled


def run(arguments: Namespace) -> int:
    if arguments.withdraw and (arguments.check or not arguments.names):
        raise CommandError("--withdraw takes the names of assignments, and no --check.")
    if not arguments.class_folder:
        return _to_course(arguments)
    is_change = not (arguments.check or arguments.withdraw)
    folder = (ClassFolder.open_or_make if is_change else ClassFolder.open)(arguments.class_folder)
    with folder.locked(), open_gradebook(folder) as gradebook:
        return _to_class(folder, gradebook, arguments)


def _to_course(arguments: Namespace) -> int:
    source = find_source(arguments.source)
    folder = _assignments_folder(source)
    if arguments.withdraw:
        return _withdraw(folder, arguments.names)
    present = assignments_in(folder)
    masters = [MasterFolder.read(source, name) for name in arguments.names]
    masters = masters or _all_but_private(source, present)
    if private := [master.name for master in masters if master.settings.get("private")]:
        raise CommandError(
            f"{private[0]} is private, so it stays out of {folder}. Release it with --class, "
            "and --withdraw any copy that is there."
        )
    masters = [sealed(master) for master in masters]
    if arguments.check:
        everything = not arguments.names and folder.parent.parent == source.parent
        return _compare(folder, masters, everything)
    stale = _stale(folder, masters)
    warnings = self_test.run(stale)
    for master in stale:
        write_release(folder / master.name, student_files(master))
        print(f"Wrote {folder / master.name}")
        _list_files(master, warnings[master.name])
    if new := [master.name for master in stale if master.name not in present]:
        print(
            f"Every student's workspace will now hold: {', '.join(new)}. For an exam, take it "
            "back with --withdraw, and release it to one class with --class."
        )
    if not stale:
        print(f"{folder} is up to date.")
    return 0


def _to_class(folder: ClassFolder, gradebook: Gradebook, arguments: Namespace) -> int:
    outbound = folder.exchange / "outbound"
    present = assignments_in(outbound)
    if arguments.withdraw:
        for name in set(arguments.names) & set(present):
            gradebook.set(Setting.WITHDRAWN, True, name)
        _withdraw(outbound, arguments.names)
        gradebook.db.commit()
        return 0
    masters = [
        MasterFolder.read(assignments.source_for(folder, gradebook, arguments.source, name), name)
        for name in arguments.names or (present if arguments.check else [])
    ]
    if arguments.check:
        masters = [sealed(master, copies=[outbound]) for master in masters]
        return _compare(outbound, masters, everything=False)
    if not masters:
        source = assignments.source_for(folder, gradebook, arguments.source)
        masters = _all_but_private(
            source, present, gradebook.settings_by_assignment(Setting.WITHDRAWN)
        )
    masters = [assignments.for_class(folder, gradebook, master) for master in masters]
    made = {master.name: student_files(master) for master in masters}
    untried = [m for m in masters if assignments.self_test_warnings(gradebook, m) is None]
    tried = self_test.run(untried)
    for master in untried:
        assignments.record_self_test(gradebook, master, tried[master.name])
    for master in masters:
        warnings = assignments.register(folder, gradebook, master)
        assignments.hand_out(folder, master, made[master.name])
        copy = folder.root / "release" / master.name
        print(f"Released {master.name}. The students' copy is in {copy}")
        _list_files(master, warnings + (assignments.self_test_warnings(gradebook, master) or []))
        finish(Records(folder, gradebook, master.name))
    if not arguments.names and (new := [name for name in made if name not in present]):
        print(
            f"You named no assignment, so {counted(len(new), 'assignment')} went out for the first "
            f"time: {', '.join(new)}. To take one back: tslab release NAME --withdraw --class DIR"
        )
    print(f"Students on this machine join with: tslab start --class {folder.root}")
    return 0


def _all_but_private(
    source: Path, present: Collection[str], withdrawn: Collection[str] = ()
) -> list[MasterFolder]:
    """What goes out when nothing is named. A private assignment that is out already stays so."""
    if not (names := assignments_in(source)):
        raise CommandError(
            f"{source} holds no master. Each has a folder there, as NAME/NAME.ipynb."
        )
    masters = []
    for master in (MasterFolder.read(source, name) for name in names):
        if master.name in present or not (master.is_private or master.name in withdrawn):
            masters.append(master)
        else:
            why = "is private" if master.is_private else "was withdrawn"
            print(f"Left out {master.name}, which {why}. It goes out only if you name it.")
    return masters


def _list_files(master: MasterFolder, warnings: list[str]) -> None:
    lines = [f"Goes out: {', '.join([f'{master.notebook_name}.ipynb', *master.files])}"]
    lines += [f"Held back: {name}, since {reason}." for name, reason in master.held.items()]
    if master.held:
        lines.append("To hand out such a file, list it under release in the master's metadata.")
    for line in lines + warnings:
        print(f"  {one_line(line)}")


def _withdraw(folder: Path, names: list[str]) -> int:
    present = assignments_in(folder)
    if absent := [name for name in names if name not in present]:
        raise CommandError(
            f"{absent[0]} is not in {folder}. It has: {', '.join(present) or 'none'}."
        )
    for name in dict.fromkeys(names):
        shutil.rmtree(folder / name)
        print(f"Withdrew {name} from {folder}. Students keep any copy that they have taken.")
    return 0


def _stale(folder: Path, masters: list[MasterFolder]) -> list[MasterFolder]:
    """All are made before any is written, so that one faulty master changes nothing."""
    return [m for m in masters if not is_current(folder / m.name, student_files(m))]


def _compare(folder: Path, masters: list[MasterFolder], everything: bool) -> int:
    faults = []
    for master in _stale(folder, masters):
        faults.append(f"{master.name} is out of date in {folder}. Release it again.")
        faults += [f"  {one_line(change)}" for change in changed_checks(master, folder)]
    if everything:
        orphans = sorted(set(assignments_in(folder)) - {master.name for master in masters})
        faults += [f"{name} has no master. Delete {folder / name}" for name in orphans]
    print("\n".join(faults) or f"{folder} is up to date.")
    return 1 if faults else 0


def _assignments_folder(source: Path) -> Path:
    """`course/assignments`, beside the masters or else in this checkout."""
    for checkout in (source.parent, bundled("course").parent):
        if (checkout / "course").is_dir() and checkout.name != "_bundled":
            return checkout / "course" / "assignments"
    raise CommandError(
        f"There is no course folder beside {source}. Make one, or release to a class with --class."
    )
