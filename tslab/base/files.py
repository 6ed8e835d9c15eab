"""Write files so that a crash leaves either the old content or the new, and list folders."""

import contextlib
import hashlib
import json
import os
import secrets
from pathlib import Path
from typing import Any

from tslab.base.errors import CommandError


def replace_file(path: Path, content: bytes, mode: int | None = None) -> None:
    """Give `path` this content in one step. A file that already has it is left alone."""
    if path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        partial.write_bytes(content)
        if mode is not None:
            partial.chmod(mode)
        os.replace(partial, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None  # the name that users know
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def visible_files(folder: Path) -> dict[str, Path]:
    """The files under a folder by relative name, without hidden files, backups and caches."""
    found = {}
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        litter = any(p[0] == "." or p[-1] == "~" or p == "__pycache__" for p in name.parts)
        if path.is_file() and not litter:
            found[name.as_posix()] = path
    return found


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read_versioned(path: Path, version: int, cure: str) -> dict[str, Any]:
    """The fields of one of tslab's JSON files, whose "format" is at most this version."""
    try:
        fields = json.loads(path.read_bytes())
        found = fields.pop("format")
    except (ValueError, KeyError, TypeError, AttributeError):
        raise CommandError(f"{path} is damaged. {cure}") from None
    if found not in range(1, version + 1):
        raise CommandError(f"{path} was written by a newer tslab (format {found}). Upgrade tslab.")
    return fields
