"""Confine this process, for good, before it runs a student's code."""

import contextlib
import ctypes
import functools
import os
import struct
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import tslab
from tslab.classroom.autograder.kernel import landlock, seccomp, substitutes
from tslab.classroom.autograder.messages import Limits
from tslab.data.locations import bundled

MB = 2**20
_SYSTEM = (
    "/etc/ld.so.cache /etc/localtime /etc/fonts /etc/mime.types /dev/urandom /dev/random /dev/zero "
    "/proc/cpuinfo /proc/meminfo /proc/stat /sys/devices/system/cpu "
    "/sys/fs/cgroup/cpu.max /sys/fs/cgroup/cpu"
)
_IN_A_PREFIX = "bin lib lib64 pyvenv.cfg share/fonts share/zoneinfo share/locale"
_SET_NO_NEW_PRIVS, _CAP_DAC_READ_SEARCH, _CAPABILITY_VERSION = 38, 1 << 2, 0x20080522


def set_limits(limits: Limits) -> None:
    """Have the system bound the size of files and, on Linux, the growth of memory."""
    if sys.platform == "win32":
        return
    import resource

    wanted = {resource.RLIMIT_FSIZE: limits.file_mb * MB, resource.RLIMIT_CORE: 0}
    if sys.platform == "linux":
        pages = int(Path("/proc/self/statm").read_bytes().split()[0])
        wanted[resource.RLIMIT_AS] = pages * resource.getpagesize() + limits.memory_mb * MB
        wanted[resource.RLIMIT_NOFILE] = 256
    for kind, value in wanted.items():
        with contextlib.suppress(ValueError):  # The limit is lower already.
            resource.setrlimit(kind, (int(value), int(value)))


def confine(folder: Path, private: Sequence[str]) -> int | None:
    """Apply all that Linux offers here, and return what `seccomp.restrict` does."""
    libc = ctypes.CDLL(None)
    if libc.prctl(_SET_NO_NEW_PRIVS, *map(ctypes.c_ulong, (1, 0, 0, 0))):
        raise OSError("The process could not give up its privileges.")
    # Root keeps only the right to read another user's Python, which Landlock still governs.
    for kept in (_CAP_DAC_READ_SEARCH, 0):
        header = ctypes.create_string_buffer(struct.pack("Ii", _CAPABILITY_VERSION, 0))
        if libc.capset(header, struct.pack("6I", kept, kept, 0, 0, 0, 0)) == 0:
            break
    substitutes.install()
    version = landlock.version()
    if version:
        landlock.restrict(readable(private), [folder, Path(os.devnull)])
    if seccomp.available():
        return seccomp.restrict(signals=version < landlock.SCOPES_SIGNALS)
    return None


def readable(private: Sequence[str]) -> list[Path]:
    """Return the `libraries`, less any private folder in them."""
    secrets = [Path(path).resolve() for path in private]
    # This one leads somewhere else in each process.
    return [path for root in (Path("/proc/self"), *libraries()) for path in _except(root, secrets)]


@functools.cache
def libraries() -> set[Path]:
    """Return Python, its libraries, tslab and the data sets.

    The folder that holds tslab is not among them: in a checkout, it holds the masters too.
    """
    prefixes = {"/", "/usr", "/usr/local", sys.prefix, sys.base_prefix}
    paths = [Path(prefix, name) for prefix in prefixes for name in _IN_A_PREFIX.split()]
    paths += map(Path, _SYSTEM.split())
    paths += [Path(entry) for entry in sys.path if entry.endswith("-packages")]
    paths += [Path(os.__file__).parent, Path(tslab.__file__).parent, bundled("datasets")]
    for name, module in list(sys.modules.items()):
        if "." not in name and str(getattr(module, "__file__", "")).endswith("__init__.py"):
            paths.append(Path(str(module.__file__)).parent)
    return {path.resolve() for path in paths if path.exists()}


def _except(path: Path, secrets: list[Path]) -> Iterator[Path]:
    if path in secrets:
        return
    if not any(secret.is_relative_to(path) for secret in secrets):
        yield path
        return
    with contextlib.suppress(OSError):
        for child in path.iterdir():
            if not child.is_symlink():
                yield from _except(child, secrets)
