"""Warn of code that works, but is slow enough for grading to stop it."""

import re
import sys
import time
from collections.abc import Sequence
from typing import Any

_CHECK = re.compile(r"\bcheck\.(answer|exercise|solution)\(")  # These time the answer alone.
_SAFE_SHARE = 0.5  # of the limit. The machine that grades may be slower, or busy.


def of_calls(seconds: Sequence[float], further: int, limit: float) -> str:
    """The warning, if any, for calls that took these times, if grading makes `further` ones.

    The first call may have imported a library, so the others set the pace.
    """
    typical = seconds[1:] or seconds
    expected = sum(seconds) + further * sum(typical) / max(len(typical), 1)
    if expected <= _SAFE_SHARE * limit:
        return ""
    more = f", and grading's {further} more inputs would bring that to about {expected:.0f}"
    return _warning(
        f"Your function took {sum(seconds):.1f} seconds here{more * bool(further)}", limit
    )


def _warning(fact: str, limit: float) -> str:
    return (
        f"⚠ This may be too slow. {fact}.\n"
        f"  Grading stops it after {limit:g} seconds, and then it earns no points. Make it faster."
    )


class _Stopwatch:
    """Times each of the student's cells, since the work of a lab is done outside its checks."""

    def __init__(self) -> None:
        self.limit, self.started = 0.0, 0.0

    def start(self, *_: Any) -> None:
        self.started = time.monotonic()

    def stop(self, result: Any) -> None:
        seconds = time.monotonic() - (self.started or time.monotonic())
        is_own = result and result.success and not _CHECK.search(result.info.raw_cell)
        if is_own and seconds > _SAFE_SHARE * self.limit:
            print(_warning(f"This cell took {seconds:.1f} seconds", self.limit))


_stopwatch = _Stopwatch()


def watch_cells(limit: float) -> None:
    """From now on, warn below each cell of the notebook that comes near the limit."""
    _stopwatch.limit = limit
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell and _stopwatch.stop not in shell.events.callbacks["post_run_cell"]:
        shell.events.register("pre_run_cell", _stopwatch.start)
        shell.events.register("post_run_cell", _stopwatch.stop)
