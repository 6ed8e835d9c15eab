"""Limit the files that this process and its descendants can open, with Linux's Landlock."""

import ctypes
import os
import struct
import sys
from collections.abc import Iterable
from pathlib import Path

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_EXECUTE, _WRITE_FILE, _READ_FILE, _READ_DIR = 1, 2, 4, 8
_MAKE_DEVICES, _TRUNCATE = 1 << 6 | 1 << 11, 1 << 14
_FOR_FILES = _EXECUTE | _WRITE_FILE | _READ_FILE | _TRUNCATE
_RIGHTS_IN_VERSION = {1: 13, 2: 14, 3: 15, 4: 15}
SCOPES_SIGNALS = 6


def system_call(number: int, *arguments: int | bytes | None) -> int:
    """Make a Linux system call that Python does not wrap, and raise OSError if it fails."""
    values = [ctypes.c_long(a) if isinstance(a, int) else a for a in (number, *arguments)]
    result = ctypes.CDLL(None, use_errno=True).syscall(*values)
    if result < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result


def version() -> int:
    """Return the version of Landlock that this system offers, or 0 for none."""
    try:
        return system_call(_CREATE_RULESET, None, 0, 1) if sys.platform == "linux" else 0
    except OSError:
        return 0


def restrict(readable: Iterable[Path], writable: Iterable[Path]) -> None:
    """Deny all but these paths and, where Landlock can, TCP and signals to other processes."""
    offered = version()
    everything = (1 << _RIGHTS_IN_VERSION.get(offered, 16)) - 1
    tcp, scopes = 3 * (offered >= 4), 3 * (offered >= SCOPES_SIGNALS)
    ruleset = system_call(_CREATE_RULESET, struct.pack("QQQ", everything, tcp, scopes), 24, 0)
    for path in readable:
        _allow(ruleset, path, _EXECUTE | _READ_FILE | _READ_DIR)
    for path in writable:
        _allow(ruleset, path, everything & ~_MAKE_DEVICES)
    system_call(_RESTRICT_SELF, ruleset, 0)
    os.close(ruleset)


def _allow(ruleset: int, path: Path, rights: int) -> None:
    try:
        handle = os.open(path, os.O_PATH)
    except OSError:
        return
    rights = rights if path.is_dir() else rights & _FOR_FILES
    system_call(_ADD_RULE, ruleset, 1, struct.pack("=Qi", rights, handle), 0)
    os.close(handle)
