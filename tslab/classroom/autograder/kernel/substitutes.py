"""Let ordinary code work where the standard library would use something that is closed to it."""

import ctypes
import mmap
import multiprocessing.heap
import multiprocessing.synchronize
import os
import platform
import shutil
from types import SimpleNamespace
from typing import Any

_SEMAPHORE_BYTES = 64
_pages: list[mmap.mmap] = []
_HAS_GLIBC = platform.libc_ver()[0] == "glibc"


def install() -> None:
    """Files are copied without modes and times, pools are small, and nothing needs /dev/shm."""
    vars(os).update(dict.fromkeys(vars(os).keys() & {"cpu_count", "process_cpu_count"}, lambda: 2))
    multiprocessing.heap.Arena._dir_candidates = []  # type: ignore[attr-defined]
    shutil.copymode = shutil.copystat = lambda *_, **__: None
    if _HAS_GLIBC:  # Other libraries cannot close a semaphore that has no name.
        multiprocessing.set_start_method("fork", force=True)
        vars(multiprocessing.synchronize)["_multiprocessing"] = SimpleNamespace(SemLock=_semaphore)


def _semaphore(kind: int, value: int, most: int, *_: object) -> Any:
    """Return a semaphore in memory that is shared only with processes forked from this one."""
    import _multiprocessing

    _pages.append(page := mmap.mmap(-1, _SEMAPHORE_BYTES))
    address = ctypes.addressof(ctypes.c_char.from_buffer(page))
    ctypes.CDLL(None).sem_init(ctypes.c_void_p(address), 1, value)
    return vars(_multiprocessing)["SemLock"]._rebuild(address, kind, most, None)
