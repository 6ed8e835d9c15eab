"""The folders that hold a student's attempts.

The one that counts lies in `submitted/`, where nbgrader looks. The others lie in `superseded/`,
numbered in the order of their arrival. Where an attempt lies decides nothing.
"""

import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from tslab.base.cells import NotANotebook, read_notebook
from tslab.base.files import digest, replace_file
from tslab.classroom.records.facts import Attempt, Discarded, Fact
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.ledger import Ledger
from tslab.classroom.records.receipts import Receipt
from tslab.classroom.records.times import read_stamp, write_stamp

_NUMBER, STAMP = ".number", "timestamp.txt"


def places(folder: ClassFolder, student: str, name: str) -> dict[int, Path]:
    """The folder of each attempt, by its number."""
    shelf, current = folder.of("superseded", student, name), folder.of("submitted", student, name)
    found = {int(each.name): each for each in shelf.glob("*/") if each.name.isdecimal()}
    if current.is_dir():
        stated = _text_in(current / _NUMBER)
        is_free = stated.isdecimal() and int(stated) not in found
        found[int(stated) if is_free else max(found, default=0) + 1] = current
    return dict(sorted(found.items()))


def news(folder: ClassFolder, ledger: Ledger, student: str, notebook: str) -> Iterator[Fact]:
    """The facts that a student's folders hold and the ledger lacks: new work, and edits by hand."""
    known, found = ledger[student].attempts, places(folder, student, ledger.assignment)
    yield from [Discarded(number, student=student) for number in known if number not in found]
    for number, place in found.items():
        seen, old = read_attempt(place, student, number, notebook), known.get(number)
        if old is None:
            yield seen
        elif old.receipt.seen != seen.receipt.seen:  # as by `nbgrader collect --update`
            yield from (Discarded(number, student=student), seen)
        elif (old.files_digest, old.stamp) != (seen.files_digest, seen.stamp):
            stated = read_stamp(seen.stamp)
            is_retimed = old.stamp != seen.stamp and stated != ledger.rules_for(student).time_of(
                old
            )
            time = stated if is_retimed else old.time
            yield replace(seen, receipt=old.receipt, time=time, came_as=old.came_as)


def read_attempt(place: Path, student: str, number: int, notebook: str) -> Attempt:
    receipt, stamp = Receipt.read(place), _text_in(place / STAMP)
    paths = [path for path in sorted(place.iterdir()) if path.is_file() and path.name != STAMP]
    files = {p.name: p.read_bytes() for p in paths if p.name[0] != "." and p.name[-1] != "~"}
    files_digest = digest(" ".join([*map(digest, files.values()), *receipt.seen[-1:]]).encode())
    content = receipt.content_digest
    if not content and f"{notebook}.ipynb" in files:
        beside = [place / name for name in receipt.beside.values()]
        kept = [path for path in beside if path.is_file() and path.name[-11:] != "attempt.txt"]
        content = content_digest(files[f"{notebook}.ipynb"], map(Path.read_bytes, kept))
    time = datetime.fromisoformat(receipt.local_time) if receipt.local_time else read_stamp(stamp)
    return Attempt(number, files_digest, content, time, receipt, stamp, student=student)


def content_digest(notebook: bytes, beside: Iterable[bytes]) -> str:
    """Running a notebook again, or an LMS's renaming of a file, does not make the work new."""
    try:
        cells = [cell for cell in read_notebook(notebook).cells if cell.source.strip()]
        notebook = json.dumps([(c.type, c.source, c.attachments) for c in cells]).encode()
    except NotANotebook:
        pass  # an unreadable file stands for itself
    return digest(" ".join([digest(notebook), *sorted({*map(digest, beside)})]).encode())


def shelve(folder: ClassFolder, student: str, name: str, place: Path, number: int) -> Path:
    """Move an attempt's folder into a student's `superseded/`."""
    target = folder.of("superseded", student, name) / str(number)
    target.parent.mkdir(parents=True, exist_ok=True)
    return place if place == target else place.rename(target)


def copy(folder: ClassFolder, place: Path, target: Path) -> None:
    with arriving(folder, target) as incoming:
        shutil.copytree(place, incoming, symlinks=True, dirs_exist_ok=True)


@contextmanager
def arriving(folder: ClassFolder, target: Path) -> Iterator[Path]:
    """A folder to fill, which then appears at `target` whole."""
    incoming = folder.root / ".tslab" / "incoming"
    shutil.rmtree(incoming, ignore_errors=True)
    incoming.mkdir()
    yield incoming
    target.parent.mkdir(parents=True, exist_ok=True)
    incoming.rename(target)


def put_forward(folder: ClassFolder, ledger: Ledger, student: str) -> None:
    """Make `submitted/` hold the attempt that counts. After a crash, running again finishes."""
    name, rules = ledger.assignment, ledger.rules_for(student)
    found, current = places(folder, student, name), folder.of("submitted", student, name)
    counting = rules.counting(ledger.attempts_of(student))
    if found[counting.number] != current:
        found = {n: shelve(folder, student, name, place, n) for n, place in found.items()}
        replace_file(found[counting.number] / _NUMBER, str(counting.number).encode())
        current.parent.mkdir(parents=True, exist_ok=True)
        found[counting.number].rename(current)
    if (time := rules.time_of(counting)) and time != read_stamp(counting.stamp):
        replace_file(current / STAMP, write_stamp(time).encode())
    if (result := ledger[student].result) and result.work == counting.files_digest:
        copy_stamps(folder, student, name, "autograded")


def copy_stamps(folder: ClassFolder, student: str, name: str, step: str) -> None:
    """Carry along the two small files by which nbgrader tells submissions apart."""
    for file in (STAMP, "submission_secret.txt"):
        original = folder.of("submitted", student, name) / file
        if original.is_file():
            replace_file(folder.of(step, student, name) / file, original.read_bytes())
        else:
            (folder.of(step, student, name) / file).unlink(missing_ok=True)


def _text_in(path: Path) -> str:
    return path.read_text("utf-8", errors="replace") if path.is_file() else ""
