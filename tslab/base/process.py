"""Settings for a process that is ours alone, and so never for a notebook's."""

import atexit
import gc
import os
import pickle
import sys
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def start_and_exit_faster() -> None:
    """Save about two thirds of the time that nbgrader takes to load, and some at the exit.

    jsonschema builds a grammar of web addresses if it can import one, and no notebook needs it.
    """
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)  # Python need not search the libraries for garbage as it exits.


def side_by_side(first: Callable[[], T], second: Callable[[], T]) -> tuple[T, T]:
    """Compute `first` in a copy of this process where that is safe, and `second` here meanwhile.

    If the copy fails, `first` runs again here, so that its error is raised as usual.
    """
    if sys.platform != "linux" or len(os.listdir("/proc/self/task")) > 1:
        return first(), second()
    reading, writing = os.pipe()
    if (copy := os.fork()) == 0:
        try:
            os.close(reading)
            with open(writing, "wb") as pipe:
                pipe.write(pickle.dumps(first()))
            os._exit(0)
        finally:
            os._exit(1)
    os.close(writing)
    try:
        with open(reading, "rb") as pipe:
            ours, theirs = second(), pipe.read()
    finally:
        failed = os.waitpid(copy, 0)[1]
    return first() if failed else pickle.loads(theirs), ours
