"""Keep each new attempt, byte for byte, and know one that has come before."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from tslab.base.files import digest
from tslab.classroom.intake import uploads
from tslab.classroom.intake.choosing import Choice, Expected, choose
from tslab.classroom.intake.layouts import HandIn
from tslab.classroom.records import shelf
from tslab.classroom.records.facts import Attempt, amended
from tslab.classroom.records.receipts import Receipt
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.times import write_stamp

_LMS_MAY_REVISE = ("who", "name", "return_as", "group", "upload", "late")


def pack(notebook: str, hand_in: HandIn, choice: Choice) -> tuple[dict[str, bytes], Receipt]:
    """The files of an attempt's folder, and its receipt."""
    origin = hand_in.origin
    kept_as = {
        label: f"other_files/{number}_{_plain(label)}"
        for number, label in enumerate(choice.others, start=1)
    }
    files = {kept_as[label]: content for label, content in choice.others.items()}
    content_digest = ""
    if choice.content is not None:
        files[f"{notebook}.ipynb"] = choice.content
        content_digest = shelf.content_digest(choice.content, choice.files_beside().values())
    if origin.time:
        files["timestamp.txt"] = write_stamp(origin.time).encode()
    if hand_in.secret:
        files["submission_secret.txt"] = hand_in.secret.encode()
    identity = [origin.late, choice.flag, sorted(map(digest, files.values()))]
    receipt = Receipt(
        via=origin.via,
        who=origin.who,
        name=origin.name,
        upload=origin.upload,
        return_as=origin.return_as,
        file=choice.name.split("/")[-1],
        notebooks=[each.name[:-6] for each in hand_in.files if each.name.endswith(".ipynb")],
        beside={path: kept_as[label] for path, label in choice.beside.items()},
        local_time=origin.time.isoformat() if origin.time and not origin.time.tzinfo else "",
        late=origin.late,
        flag=choice.flag,
        concerns=hand_in.concerns + choice.concerns,
        content_digest=content_digest,
        seen=[digest(json.dumps(identity).encode())],
    )
    return files, receipt


def store(records: Records, student: str, files: dict[str, bytes], receipt: Receipt) -> int:
    """Shelve an attempt unless it is known, so that no repair is undone. Return its number."""
    folder, name, attempts = records.folder, records.name, records.ledger.attempts_of(student)
    if known := next((each for each in attempts if _is_same(each, files, receipt)), None):
        news = {key: getattr(receipt, key) for key in _LMS_MAY_REVISE}
        revised = replace(known.receipt, **news)
        if known.receipt.via == receipt.via and revised != known.receipt:
            records.add(amended(known, receipt=revised))
        return known.number
    number = attempts[-1].number + 1 if attempts else 1
    for earlier, place in shelf.places(folder, student, name).items():
        shelf.shelve(folder, student, name, place, earlier)
    place = folder.of("superseded", student, name) / str(number)
    with shelf.arriving(
        folder, place if attempts else folder.of("submitted", student, name)
    ) as new:
        for relative, content in files.items():
            (new / relative).parent.mkdir(parents=True, exist_ok=True)
            (new / relative).write_bytes(content)
        receipt.write(new)
    records.look_in_folders([student])
    return number


def _is_same(attempt: Attempt, files: dict[str, bytes], new: Receipt) -> bool:
    """With no time or number to tell them apart, the same work is the same attempt."""
    old = attempt.receipt
    is_alike = old.seen[-1:] == new.seen or "" != new.content_digest == attempt.content_digest
    if new.upload and old.upload:
        return is_alike and new.upload == old.upload
    if "timestamp.txt" not in files:
        return is_alike
    if old.seen or attempt.time is None:
        return old.seen[-1:] == new.seen
    return files["timestamp.txt"] == write_stamp(attempt.time).encode()  # by `nbgrader collect`


def stored(place: Path, receipt: Receipt, expected: Expected) -> Choice:
    """The notebook in an attempt's folder, however it came to be there."""
    files = list(uploads.in_folder(place))
    kept = {each.name: each for each in files}
    if receipt.via:
        files = [each for each in files if not each.parts[1:] and each.name.endswith(".ipynb")]
    choice = choose(files, expected) if files else Choice(flag=receipt.flag or "Nothing came.")
    for path, name in receipt.beside.items():
        with suppress(KeyError, uploads.UnreadableUpload):  # the instructor has removed it
            choice.others[name], choice.beside[path] = kept[name].read(), name
    choice.concerns += receipt.concerns
    return choice


def _plain(label: str) -> str:
    return re.sub(r"[^\w. ()-]", "_", label)[-50:].rstrip(". ")
