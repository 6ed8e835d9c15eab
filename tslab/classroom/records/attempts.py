"""Every attempt that a student has handed in, and which of them counts.

The one that counts lies in `submitted/`, where nbgrader looks. The others lie in `superseded/`,
numbered in the order of their arrival.
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import Path

from tslab.base.files import digest, replace_file, visible_files
from tslab.classroom.records.deadlines import Deadline
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.receipts import Receipt
from tslab.classroom.records.times import read_stamp, show, zone_called

_NUMBER = ".number"


@dataclass
class Attempt:
    """`time` is None if nothing says when it was handed in, or in which zone."""

    number: int
    place: Path
    assignment: str
    receipt: Receipt
    time: datetime | None

    @cached_property
    def work(self) -> str:
        """Changes with any notebook in its folder, and differs from one attempt to the next."""
        paths = [path for name, path in visible_files(self.place).items() if "/" not in name]
        parts = [digest(path.read_bytes()) for path in paths if path.name != "timestamp.txt"]
        return digest(" ".join(parts + self.receipt.seen[-1:]).encode())

    @cached_property
    def essence(self) -> str:
        """The same for identical work, as it was before any repair. Empty without a notebook."""
        notebook = self.place / f"{self.assignment}.ipynb"
        if self.receipt.essence or not notebook.is_file():
            return self.receipt.essence
        beside = [self.place / name for name in self.receipt.beside.values()]
        kept = [path for path in beside if path.is_file() and path.name[-11:] != "attempt.txt"]
        return essence_of(notebook.read_bytes(), [path.read_bytes() for path in kept])

    def is_like(self, other: "Attempt") -> bool:
        return self is other or (bool(self.essence) and self.essence == other.essence)

    def precedes(self, other: "Attempt") -> bool:
        """Whether it was certainly handed in first, whatever the order of the downloads."""
        ours, theirs = self.receipt, other.receipt
        if ours.upload and theirs.upload:
            return ours.upload < theirs.upload
        if ours.local_time and theirs.local_time:
            return ours.local_time < theirs.local_time
        return bool(self.time and other.time and self.time < other.time)

    def label(self, zone: str) -> str:
        """Completes "the submission"."""
        if self.time:
            return f"of {show(self.time, zone)}"
        return f"called {self.receipt.file or f'{self.assignment}.ipynb'}"


def essence_of(notebook: bytes, beside: Iterable[bytes]) -> str:
    """Running a notebook again, or an LMS's renaming of a file, does not make the work new."""
    try:
        cells = json.loads(notebook)["cells"]
        written = [
            (c["cell_type"], "".join(c["source"]), c.get("attachments") or {}) for c in cells
        ]
        notebook = json.dumps([cell for cell in written if cell[1].strip()]).encode()
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        pass  # an unreadable file stands for itself
    return digest(" ".join([digest(notebook), *sorted({*map(digest, beside)})]).encode())


def attempts_of(folder: ClassFolder, student: str, name: str, zone: str = "") -> list[Attempt]:
    """In the order of their arrival. A time without a zone is read in the one given."""
    shelf, current = folder.of("superseded", student, name), folder.of("submitted", student, name)
    places = {int(each.name): each for each in shelf.glob("*/") if each.name.isdecimal()}
    if current.is_dir():
        stated = _text_in(current / _NUMBER)
        is_free = stated.isdecimal() and int(stated) not in places
        places[int(stated) if is_free else max(places, default=0) + 1] = current
    found = []
    for number, place in sorted(places.items()):
        receipt = Receipt.read(place)
        time = read_stamp(_text_in(place / "timestamp.txt"))
        if receipt.local_time:
            there = zone_called(zone)
            time = (
                datetime.fromisoformat(receipt.local_time).replace(tzinfo=there) if there else None
            )
        found.append(Attempt(number, place, name, receipt, time))
    return found


def _text_in(path: Path) -> str:
    return path.read_text(errors="replace") if path.is_file() else ""


def latest(attempts: Sequence[Attempt]) -> Attempt:
    """The last to arrive, among those that no other is known to follow."""
    unsurpassed = [one for one in attempts if not any(map(one.precedes, attempts))]
    return (unsurpassed or attempts)[-1]


@dataclass(frozen=True)
class Rules:
    """What decides between one student's attempts. `group` is theirs for this assignment."""

    student: str
    deadline: Deadline
    group: str

    def is_chosen(self, attempt: Attempt) -> bool:
        return self.deadline.chosen.get(self.student) == attempt.number

    def is_too_late(self, attempt: Attempt) -> bool:
        return not self.is_chosen(attempt) and self.deadline.shuts_out(self.student, attempt.time)

    def bar(self, attempt: Attempt) -> str:
        """Why an attempt may have no score at all, or ""."""
        if self.is_chosen(attempt):
            return ""
        if attempt.receipt.group not in ("", self.group):
            return f"This is the work of {attempt.receipt.group}, which is no longer their group."
        return "The LMS has only a draft, which was not submitted." if attempt.receipt.draft else ""

    def eligible(self, attempts: Sequence[Attempt]) -> list[Attempt]:
        return [each for each in attempts if not self.bar(each) and not self.is_too_late(each)]

    def counting(self, attempts: Sequence[Attempt]) -> Attempt:
        """The instructor's choice, else the latest work, as of when it was first handed in."""
        if chosen := next(filter(self.is_chosen, attempts), None):
            return chosen
        pool = self.eligible(attempts) or [a for a in attempts if not self.bar(a)] or attempts
        same = list(filter(latest(pool).is_like, pool))
        firsts = (one for one in same if not any(other.precedes(one) for other in same))
        return next(firsts, same[0])


def shelve(folder: ClassFolder, student: str, attempt: Attempt, number: int | None = None) -> None:
    """Move an attempt into a student's `superseded/`, under its own number or a new one."""
    target = folder.of("superseded", student, attempt.assignment) / str(number or attempt.number)
    if attempt.place != target:
        target.parent.mkdir(parents=True, exist_ok=True)
        attempt.place = attempt.place.rename(target)


def put_forward(folder: ClassFolder, rules: Rules, name: str) -> None:
    """Make `submitted/` hold the attempt that counts. After a crash, running again finishes."""
    attempts = attempts_of(folder, rules.student, name, rules.deadline.zone)
    current = folder.of("submitted", rules.student, name)
    if not attempts or (counting := rules.counting(attempts)).place == current:
        return
    for attempt in attempts:
        shelve(folder, rules.student, attempt)
    replace_file(counting.place / _NUMBER, str(counting.number).encode())
    current.parent.mkdir(parents=True, exist_ok=True)
    counting.place.rename(current)
