"""List the files in a folder or a zip, without trusting their names, sizes or links."""

import io
import lzma
import os
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from tslab.classroom.autograder import Limits

MB = 2**20
FILE_MB = Limits().notebook_mb
STUDENT_MB = 512
STUDENT_FILES = 200
BESIDE_MB = 64
ZIP_MB = 20 * 1024
ZIP_FILES = 50_000
_LITTER = ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError)


class UnreadableUpload(Exception):
    """A file cannot be taken in. The message completes a sentence that begins with its name."""


@dataclass(frozen=True)
class Upload:
    """One file, read only when needed. Its `parts` are a label, and never used as a path."""

    parts: tuple[str, ...]
    size: int
    opener: Callable[[], IO[bytes]]
    fault: str = ""

    @property
    def name(self) -> str:
        return "/".join(self.parts)

    def read(self) -> bytes:
        if self.fault:
            raise UnreadableUpload(self.fault)
        if self.size > FILE_MB * MB:
            raise UnreadableUpload(f"is over the limit of {FILE_MB} MB")
        try:
            with self.opener() as file:
                content = file.read(self.size + 1)
        except (OSError, *ZIP_FAULTS) as error:
            raise UnreadableUpload(
                f"cannot be read ({getattr(error, 'strerror', 0) or error})"
            ) from None
        if len(content) != self.size:
            raise UnreadableUpload("changed while it was being read")
        return content


def named(path: Path) -> Iterator[Upload]:
    """The one notebook or the folder that an instructor names. Empty folders in it count too."""
    if path.is_file():
        yield Upload((path.name,), path.stat().st_size, lambda: path.open("rb"))
        return
    empty = {each.name for each in path.iterdir() if each.is_dir()}
    for upload in in_folder(path):
        empty.discard(upload.parts[0])
        yield upload
    for name in sorted(empty):
        if not _is_litter((name,)):
            yield Upload((name, "its folder"), 0, io.BytesIO, "is empty")


def in_folder(folder: Path, parts: tuple[str, ...] = ()) -> Iterator[Upload]:
    """A link could lead to the masters or to another's work, so none is followed."""
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError as error:
        yield Upload((*parts, "its folder"), 0, io.BytesIO, f"cannot be read ({error.strerror})")
        return
    for entry in entries:
        here = (*parts, entry.name)
        if _is_litter(here):
            continue
        if entry.is_dir(follow_symlinks=False) and len(here) < 16:
            yield from in_folder(Path(entry.path), here)
        elif entry.is_file(follow_symlinks=False):
            yield Upload(here, entry.stat().st_size, partial(_open_plain_file, entry.path))
        else:
            yield Upload(here, 0, io.BytesIO, "is a link or a device, not a file")


def in_zip(archive: zipfile.ZipFile) -> Iterator[Upload]:
    for member in archive.infolist():
        name = _name_of(member).replace("\\", "/")
        parts = tuple(part for part in name.split("/") if part not in ("", "."))
        fault = ""
        if ".." in parts or name.startswith("/") or name[1:3] == ":/":
            fault = "has a path that leads out of the zip"
        elif name.endswith("/") or not parts or _is_litter(parts):
            continue
        elif stat.S_ISLNK(member.external_attr >> 16):
            fault = "is a link, not a file"
        yield Upload(parts, member.file_size, partial(archive.open, member), fault)


def _open_plain_file(path: str) -> IO[bytes]:
    careful = sum(getattr(os, flag, 0) for flag in ("O_NOFOLLOW", "O_NONBLOCK", "O_BINARY"))
    return os.fdopen(os.open(path, os.O_RDONLY | careful), "rb")


def _name_of(member: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 names without setting the flag that says so."""
    if member.flag_bits & 0x800:
        return member.filename
    try:
        return member.filename.encode("cp437").decode()
    except UnicodeError:
        return member.filename


def _is_litter(parts: tuple[str, ...]) -> bool:
    return any(part[0] == "." or part in _LITTER for part in parts)
