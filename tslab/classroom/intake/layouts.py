"""Work out whose each file is, from the way that a folder or an LMS names it."""

import os
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import partial

from tslab.classroom.intake.mentions import Mentions
from tslab.classroom.intake.uploads import UnreadableUpload, Upload
from tslab.classroom.lms import systems
from tslab.classroom.lms.terms import Download, IdKind, Origin
from tslab.classroom.records.times import read_stamp

_VERSION = re.compile(r"(?i)(?:.*/)?(?:version|attempt) (\d+)/(.+)")
GRADE_ALONE = "Grade it by itself, with --student ID"
Placed = list[tuple[Upload, Origin]]


@dataclass
class HandIn:
    """One attempt. For a folder or the exchange, `origin.who` is the id that it came under."""

    origin: Origin
    files: list[Upload] = field(default_factory=list)
    secret: str = ""
    concerns: list[str] = field(default_factory=list)


def sort_out(
    uploads: Iterable[Upload],
    assignment: str,
    known: Collection[str],
    mentions: Mentions | None = None,
    *,
    zipped: bool,
) -> tuple[list[HandIn], list[str]]:
    """Group files by attempt. Also return what is wrong with each file that belongs to no one.

    `known` has the class's ids and groups. `mentions` needs a roster.
    """
    files, strays = [], []
    for upload in uploads:
        if "leads out" in upload.fault:
            strays.append(f"{upload.name} {upload.fault}")
        else:
            files.append(upload)
    placed, rest = _from_an_lms(files, known, zipped)
    if placed:
        mentions, zipped = None, False
    others, doubts = _from_anywhere(rest, assignment, known, mentions, zipped)

    found: dict[tuple[object, ...], HandIn] = {}
    for upload, origin in placed + others:
        label = origin.name if systems.find(origin.via).id_kind is IdKind.NUMBER_AND_NAME else ""
        new = HandIn(origin, concerns=[origin.concern] if origin.concern else [])
        hand_in = found.setdefault((origin.via, origin.who, label, origin.time), new)
        hand_in.files.append(replace(upload, parts=tuple(origin.path.split("/"))))
        last = max(hand_in.origin, origin, key=lambda each: each.upload)
        hand_in.origin = replace(last, late=hand_in.origin.late or origin.late)
    hand_ins = []
    for each in sorted(found.values(), key=lambda each: str(each.origin.time)):
        hand_ins += _versions(tidy(each, assignment)) if each.origin.via == "folder" else [each]
    return hand_ins, strays + doubts


def _from_an_lms(
    files: list[Upload], known: Collection[str], zipped: bool
) -> tuple[Placed, list[Upload]]:
    """Ask each LMS, inside each folder that holds everything. Return also what none has named."""
    is_lone = not zipped and len(files) == 1 and len(files[0].parts) == 2  # as in ann/a_1_2_b.ipynb
    for depth in range(1 if is_lone else _shared_depth(files) + 1):
        rest = {each.name: each for each in (replace(f, parts=f.parts[depth:]) for f in files)}
        placed: Placed = []
        for lms in systems.every():
            download = Download([*rest], partial(_text_at, rest), known)
            if named := list(lms.origins(download)):
                placed += [(rest[path], replace(origin, via=lms.name)) for path, origin in named]
                taken = {path for path, _ in named}
                taken |= {path for path in rest if re.fullmatch(lms.own_files, path)}
                rest = {path: each for path, each in rest.items() if path not in taken}
        if placed:
            return placed, list(rest.values())
    return [], files


def _from_anywhere(
    files: list[Upload],
    assignment: str,
    known: Collection[str],
    mentions: Mentions | None,
    zipped: bool,
) -> tuple[Placed, list[str]]:
    """A folder or a file that bears just an id is that student's. Otherwise, search the path."""
    named = mentions.in_paths([each.parts for each in files]) if mentions else {}
    depth = min((place for place, _ in named.values()), default=0)
    depth = min(depth, _shared_depth([each for each in files if each.parts in named]))
    while not named and _is_wrapped(files, depth, assignment, zipped):
        depth += 1
    wrapper = next(iter(named), files[0].parts if files else ())[:depth]
    placed, doubts, ids = [], [], {each.casefold() for each in known}
    for upload in files:
        inner = upload.parts[depth:] if upload.parts[:depth] == wrapper else upload.parts[-1:]
        origin = _own_origin(replace(upload, parts=inner), assignment, known)
        if upload.parts in named and not (origin and origin.who.casefold() in ids):
            place, owners = named[upload.parts]
            if len(owners) > 1:
                whose = " or ".join(sorted(owners))
                doubts.append(f"{'/'.join(inner)} could be the work of {whose}. {GRADE_ALONE}")
                continue
            origin = Origin(min(owners), "/".join(upload.parts[place + 1 :] or upload.parts[-1:]))
        if origin:
            placed.append((upload, origin))
        else:
            doubts.append(f"{'/'.join(inner)} is not a notebook, and its name is no LMS's")
    return placed, doubts


def _own_origin(upload: Upload, assignment: str, usernames: Collection[str]) -> Origin | None:
    """A file such as ann.pdf is taken too, so that it is flagged and ann is not just missing."""
    first, *rest = upload.parts
    if rest:
        return Origin(first, "/".join(rest))
    stem, endings = re.subn(r"(?i)\.(ipynb|zip)(\.\w+)?$", "", first)
    if endings or upload.fault:
        return Origin(stem, first)
    stem, _, kind = first.rpartition(".")
    is_export = kind.lower() in ("py", "pdf", "html", "docx") and stem not in (assignment, "index")
    return Origin(stem, first) if stem and (is_export or stem in usernames) else None


def tidy(hand_in: HandIn, assignment: str) -> HandIn:
    """Understand nbgrader's own layout: `<student>/<assignment>/`, with a timestamp."""
    inner = [each for each in hand_in.files if each.parts[0] == assignment and each.parts[1:]]
    if inner and not any(
        each.name.endswith(".ipynb") and not each.parts[1:] for each in hand_in.files
    ):
        hand_in.files = [replace(each, parts=each.parts[1:]) for each in inner]
    for upload in list(hand_in.files):
        if upload.name == "submission_secret.txt":
            hand_in.secret = _text_of(upload)[:1000]
        elif upload.name != "timestamp.txt":
            continue
        elif hand_in.origin.via == "folder":
            hand_in.origin = replace(hand_in.origin, time=read_stamp(stamp := _text_of(upload)))
            if hand_in.origin.time is None:
                hand_in.concerns.append(f"Its time, {stamp.strip()[:40]!r}, cannot be read.")
        hand_in.files.remove(upload)
    return hand_in


def _versions(hand_in: HandIn) -> list[HandIn]:
    """If all of a student's files lie in folders such as "Version 2", each is an attempt."""
    attempts: dict[int, HandIn] = {}
    for upload in hand_in.files:
        if not (match := _VERSION.fullmatch(upload.name)):
            return [hand_in]
        new = HandIn(replace(hand_in.origin, upload=int(match[1])))
        inner = replace(upload, parts=tuple(match[2].split("/")))
        attempts.setdefault(int(match[1]), new).files.append(inner)
    return [attempts[number] for number in sorted(attempts)] or [hand_in]


def _shared_depth(files: list[Upload]) -> int:
    """How many folders, one inside another, hold all the files."""
    return len(os.path.commonprefix([each.parts[:-1] for each in files]))


def _is_wrapped(files: list[Upload], depth: int, assignment: str, zipped: bool) -> bool:
    """Whether everything lies in one more folder, which is not a student's."""
    if not zipped or depth >= _shared_depth(files):
        return False
    children = {each.parts[depth + 1] for each in files}
    return len(children) > 1 and not any(assignment in name for name in children)


def _text_at(files: dict[str, Upload], path: str) -> str:
    return _text_of(files[path]) if path in files else ""


def _text_of(upload: Upload) -> str:
    try:
        return upload.read().decode(errors="replace")
    except UnreadableUpload:
        return ""
