"""Notice a call to a library routine that the student was asked to write themselves."""

import sys
from collections.abc import Sequence
from types import FrameType
from typing import Any

# Reading data is never the routine that an exercise asks for. Nor is the grader's machinery, such
# as its stand-ins for the screen and for locks.
_ALWAYS_ALLOWED = ("tslab.base", "tslab.data", "tslab.check", "tslab.classroom")
# Python calls these by itself, to fetch a module's attribute or to tidy up after earlier code.
_UNASKED = ("__getattr__", "__del__")


class Watch:
    """A banned module may not run at all. A banned function may not be called by the student."""

    def __init__(self, banned: Sequence[str], student_globals: dict[str, Any]) -> None:
        self.banned = frozenset(banned)
        self.prefixes = tuple(f"{name}." for name in banned)
        self.student_globals = student_globals
        self.used: str | None = None

    def __enter__(self) -> None:
        self.previous = sys.getprofile()
        if self.banned:
            sys.setprofile(self._notice)

    def __exit__(self, *_: object) -> None:
        if self.banned:
            sys.setprofile(self.previous)

    def _notice(self, frame: FrameType, event: str, function: Any) -> None:
        if event == "c_call" and self._is_students(frame):
            if function.__name__ in self.banned:
                self.used = self.used or function.__name__
        elif event == "call" and not self._is_students(frame):
            module, name = frame.f_globals.get("__name__") or "", frame.f_code.co_name
            in_module = f"{module}.".startswith(self.prefixes)
            is_allowed = module.startswith(_ALWAYS_ALLOWED) or name in _UNASKED
            if in_module and not is_allowed and not _importing(frame):
                library = module.partition(".")[0]
                self.used = self.used or (f"{name}, in {library}" if name[0].isalpha() else library)
            elif name in self.banned and self._is_students(frame.f_back):
                self.used = self.used or name

    def _is_students(self, frame: FrameType | None) -> bool:
        return frame is not None and frame.f_globals is self.student_globals


def _importing(frame: FrameType | None) -> bool:
    """Whether the frame runs only because a module is being imported, which is no use of it."""
    while frame is not None:
        if frame.f_code.co_name == "_find_and_load":
            return True
        frame = frame.f_back
    return False
