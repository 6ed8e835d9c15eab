"""Collect one assignment's submissions from a download or the exchange."""

import zipfile
from collections import Counter
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from tslab.base.errors import CommandError
from tslab.base.text import printable
from tslab.classroom.intake import uploads
from tslab.classroom.intake.choosing import Expected, choose
from tslab.classroom.intake.exchange import from_exchange
from tslab.classroom.intake.identifying import Identifier, Unplaced
from tslab.classroom.intake.layouts import HandIn, sort_out, tidy
from tslab.classroom.intake.mentions import Mentions
from tslab.classroom.intake.storing import pack, store
from tslab.classroom.lms import systems
from tslab.classroom.lms.terms import ANONYMOUS, Origin
from tslab.classroom.records.attempts import are_alike
from tslab.classroom.records.ledger import Ledger
from tslab.classroom.records.merging import merge
from tslab.classroom.records.receipts import Receipt
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.store import Setting


class Collector:
    """Shelves each new attempt. Which one then counts is for `records.attempts` to decide."""

    def __init__(self, records: Records, expected: Expected) -> None:
        self.records, self.expected, self.roster = records, expected, records.roster
        self.folder, self.gradebook, self.name = records.folder, records.gradebook, records.name
        self.groups = {*self.roster.groups().values(), *self.roster.groups(self.name).values()}
        titles = [self.name, expected.notebook, records.master.title]
        self.mentions = Mentions(self.roster, self.groups, titles)

    def collect(self, download: Path | None) -> list[str]:
        """Take in a folder or a zip, or else the exchange. Return what to tell the instructor."""
        if download and download.resolve() == self.folder.root / "submitted":
            return []
        with ExitStack() as stack:
            hand_ins, left_out = self._read(download, stack)
            remarks = self._unmask(hand_ins)
            identifier = self._identifier(hand_ins)
            placed = []
            for hand_in in hand_ins:
                try:
                    placed.append((hand_in, *identifier.owners(hand_in)))
                except Unplaced as reason:
                    left_out.append(str(reason))
            if hand_ins or left_out:
                source = "download" if download else "exchange"
                self.gradebook.set(Setting.LEFT_OUT, [*dict.fromkeys(left_out)], self.name, source)
            self.gradebook.db.commit()
            if hand_ins and not placed and (download or not identifier.earlier):
                raise _nobodys(download or "the exchange", left_out[::-1])
            remarks += identifier.remarks + self._deliver(placed, identifier)
        return list(dict.fromkeys(remarks))

    def collect_one(self, path: Path, student: str) -> dict[str, int]:
        """Take a file or a folder as a student's. Return its number for them and each partner."""
        hand_in = tidy(HandIn(Origin(student, ""), list(uploads.named(path))), self.name)
        files, receipt = pack(self.expected.notebook, hand_in, choose(hand_in.files, self.expected))
        groups = self.roster.groups(self.name)
        numbers = {student: store(self.records, student, files, receipt)}
        for partner, group in groups.items():
            if partner != student and group == groups.get(student):
                copy = self._partners_copy(receipt, partner, group)
                numbers[partner] = store(self.records, partner, files, copy)
        left_out = self.gradebook.setting(Setting.LEFT_OUT, self.name, "download") or []
        others = [why for why in left_out if not why.startswith((f"{path.name} ", f"{path.stem} "))]
        self.gradebook.set(Setting.LEFT_OUT, others, self.name, "download")
        return numbers

    def _read(self, download: Path | None, stack: ExitStack) -> tuple[list[HandIn], list[str]]:
        if download is None:
            zone = self.records.ledger.terms.zone
            return from_exchange(self.folder.exchange / "inbound", self.name, zone)
        zipped = not download.is_dir() and download.suffix != ".ipynb"
        if zipped:
            files = uploads.in_zip(stack.enter_context(_open_zip(download)))
        else:
            files = uploads.named(download)
        known = {*self.roster.students, *self.roster.aliases, *self.groups}
        mentions = self.mentions if self.roster.was_imported else None
        hand_ins, strays = sort_out(files, self.name, known, mentions, zipped=zipped)
        if not hand_ins:
            raise CommandError(
                f"{download} holds no submissions that can be placed"
                f"{f' ({strays[0]})' if strays else ''}. "
                "Each is <student>.ipynb, <student>/*.ipynb, or named by an LMS."
            )
        only, *others = hand_ins
        if zipped and not others and only.origin.via == "folder" and only.origin.who not in known:
            notebooks = sum(each.name.endswith(".ipynb") for each in only.files)
            if notebooks > 1 and (
                (choice := choose(only.files, self.expected)).flag or choice.concerns
            ):
                cure = "Import a roster with tslab roster, and put a name or an id in each path"
                raise _nobodys(download, [f"{only.origin.who} has {notebooks} notebooks. {cure}"])
        return hand_ins, strays

    def _identifier(self, hand_ins: list[HandIn]) -> Identifier:
        return Identifier(self.records, self.mentions, hand_ins)

    def _unmask(self, hand_ins: list[HandIn]) -> list[str]:
        """Give anonymous work to the student who now comes with its participant or upload."""
        masked: dict[tuple[str, object], str] = {}
        for student in self.records.senders():
            if student.startswith(ANONYMOUS):
                for each in self.records.ledger.attempts_of(student):
                    masked[each.receipt.via, each.receipt.upload or each.receipt.who] = student
        if not masked:
            return []
        identifier, remarks = self._identifier(hand_ins), []
        for hand_in in hand_ins:
            if mask := masked.get(
                (hand_in.origin.via, hand_in.origin.upload or hand_in.origin.who)
            ):
                try:
                    student, _ = identifier.owners(replace(hand_in, concerns=[]))
                except Unplaced:
                    continue
                if student and not student.startswith(ANONYMOUS):
                    remarks += merge(self.folder, self.roster, mask, student)
                    self.records.add()  # reads what the merge has added
        return remarks + identifier.remarks

    def _deliver(self, placed: list[tuple[HandIn, str, str]], identifier: Identifier) -> list[str]:
        unordered = Counter(
            group or student
            for each, student, group in placed
            if not each.origin.time and not each.origin.upload
        )
        remarks, newest = [], {}
        for hand_in, student, group in _pooled(placed, self.records.ledger):
            is_numbered = systems.find(hand_in.origin.via).numbers_files
            choice = choose(hand_in.files, self.expected, by_upload_number=is_numbered)
            files, receipt = pack(self.expected.notebook, hand_in, choice)
            if student and group and unordered[group] > 1:
                remarks.append(
                    f"Several members of {group} handed in, and nothing says who was last, so each "
                    "keeps their own work. Grade one file with --student ID to share it."
                )
                group = ""
            for member in identifier.members(group) if group else [student]:
                copy = receipt if student else replace(receipt, group=group)
                if student and member != student:
                    copy = self._partners_copy(receipt, member, group)
                number = store(self.records, member, files, copy)
                if hand_in.origin.via != "exchange":
                    newest[member] = number
        for student, number in newest.items():
            ledger = self.records.ledger
            latest = ledger.rules_for(student).latest(ledger.attempts_of(student))
            if not are_alike(latest, ledger[student].attempts[number]):
                remarks.append(
                    f"{student} has handed in since, so the later work stays. "
                    f"To use this instead: --student {student} --attempt {number}"
                )
        return remarks

    def _partners_copy(self, receipt: Receipt, member: str, group: str) -> Receipt:
        numbers = self.roster.identity(member).numbers
        return_as = systems.find(receipt.via).partners_prefix(group, numbers)
        return replace(receipt, who="", group=group, return_as=return_as)


def _nobodys(source: Path | str, reasons: list[str]) -> CommandError:
    more = "For example, " if reasons[1:] else ""
    return CommandError(f"No work in {source} has a certain owner. {more}{printable(reasons[0])}.")


def _pooled(placed: list[tuple[HandIn, str, str]], ledger: Ledger) -> list[tuple[HandIn, str, str]]:
    """Files under two of a student's ids, with nothing to order them, are one attempt.

    That does not hold for an id whose work was set apart when the two were merged.
    """
    pooled: dict[object, tuple[HandIn, str, str]] = {}
    for place, (hand_in, student, group) in enumerate(placed):
        origin = hand_in.origin
        is_ordered = origin.time or origin.upload or origin.via == "exchange"
        is_apart = any("" != each.came_as == origin.who for each in ledger.attempts_of(student))
        first, *_ = pooled.setdefault(
            place if is_ordered or is_apart else (student, group), placed[place]
        )
        if first is not hand_in:
            first.files += hand_in.files
    return list(pooled.values())


def _open_zip(path: Path) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(path)
    except uploads.ZIP_FAULTS:
        raise CommandError(
            f"{path} is neither a folder nor a whole zip. Download it again, or name a folder."
        ) from None
    members = archive.infolist()
    size = sum(m.file_size for m in members if m.file_size <= uploads.FILE_MB * uploads.MB)
    if len(members) > uploads.ZIP_FILES or size > uploads.ZIP_MB * uploads.MB:
        archive.close()
        raise CommandError(
            f"{path} is over the limit of {uploads.ZIP_FILES} files or "
            f"{uploads.ZIP_MB // 1024} GB unpacked. Download it in parts."
        )
    return archive
