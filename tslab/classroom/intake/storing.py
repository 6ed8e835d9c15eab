"""Keep each new attempt, byte for byte, and know one that has come before."""

import json
import re
import shutil
from contextlib import suppress
from dataclasses import replace

from tslab.base.files import digest
from tslab.classroom.intake import uploads
from tslab.classroom.intake.choosing import Choice, Expected, choose
from tslab.classroom.intake.layouts import HandIn
from tslab.classroom.records.attempts import Attempt, attempts_of, essence_of, shelve
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.receipts import Receipt
from tslab.classroom.records.times import write_stamp


def pack(notebook: str, hand_in: HandIn, choice: Choice) -> tuple[dict[str, bytes], Receipt]:
    """The files of an attempt's folder, and its receipt."""
    origin = hand_in.origin
    kept_as = {
        label: f"other_files/{number}_{_plain(label)}"
        for number, label in enumerate(choice.others, start=1)
    }
    files = {kept_as[label]: content for label, content in choice.others.items()}
    essence = ""
    if choice.content is not None:
        files[f"{notebook}.ipynb"] = choice.content
        essence = essence_of(choice.content, choice.files_beside().values())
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
        essence=essence,
        seen=[digest(json.dumps(identity).encode())],
    )
    return files, receipt


def store(
    folder: ClassFolder, student: str, name: str, files: dict[str, bytes], receipt: Receipt
) -> int:
    """Shelve an attempt unless it is known, so that no repair is undone. Return its number."""
    attempts = attempts_of(folder, student, name)
    if known := next((each for each in attempts if _is_same(each, files, receipt)), None):
        if known.receipt.via == receipt.via:  # the LMS may now know more, or have excused lateness
            news = {key: getattr(receipt, key) for key in ("who", "name", "return_as", "group")}
            replace(known.receipt, **news, upload=receipt.upload, late=receipt.late).write(
                known.place
            )
        return known.number
    incoming = folder.root / ".tslab" / "incoming"
    shutil.rmtree(incoming, ignore_errors=True)
    for relative, content in files.items():
        (incoming / relative).parent.mkdir(parents=True, exist_ok=True)
        (incoming / relative).write_bytes(content)
    receipt.write(incoming)
    number = attempts[-1].number + 1 if attempts else 1
    for attempt in attempts:
        shelve(folder, student, attempt)
    place = folder.of("superseded", student, name) / str(number)
    place = place if attempts else folder.of("submitted", student, name)
    place.parent.mkdir(parents=True, exist_ok=True)
    incoming.rename(place)
    return number


def _is_same(attempt: Attempt, files: dict[str, bytes], new: Receipt) -> bool:
    """With no time or number to tell them apart, the same work is the same attempt."""
    old = attempt.receipt
    is_alike = old.seen[-1:] == new.seen or (bool(new.essence) and attempt.essence == new.essence)
    if new.upload and old.upload:
        return is_alike and new.upload == old.upload
    if "timestamp.txt" not in files:
        return is_alike
    if old.seen or attempt.time is None:
        return old.seen[-1:] == new.seen
    return files["timestamp.txt"] == write_stamp(attempt.time).encode()  # by `nbgrader collect`


def stored(attempt: Attempt, expected: Expected) -> Choice:
    """The notebook in an attempt's folder, however it came to be there."""
    receipt, files = attempt.receipt, list(uploads.in_folder(attempt.place))
    kept = {each.name: each for each in files}
    if receipt.via:
        files = [each for each in files if not each.parts[1:] and each.name.endswith(".ipynb")]
    choice = choose(files, expected) if files else Choice(flag=receipt.flag or "Nothing came.")
    for path, name in receipt.beside.items():
        with suppress(KeyError, uploads.Unreadable):  # the instructor has removed it
            choice.others[name], choice.beside[path] = kept[name].read(), name
    choice.concerns += receipt.concerns
    return choice


def _plain(label: str) -> str:
    return re.sub(r"[^\w. ()-]", "_", label)[-50:].rstrip(". ")
