"""The registry. Each module here defines one subclass of `LMS`, and is known by its own name."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tslab.classroom.lms.protocol import LMS


def available() -> list[str]:
    """The systems' names. This imports none of them, so `tslab --help` can afford it."""
    return sorted(module.name for module in iter_modules(__path__))


@cache
def find(name: str) -> "LMS":
    """The system of this name. A folder or the exchange is no LMS, and has only the defaults."""
    from tslab.classroom.lms.protocol import LMS

    if name not in available():
        return LMS(name)
    module = import_module(f"{__name__}.{name}")
    classes = (each for each in vars(module).values() if isinstance(each, type))
    [system] = (c for c in classes if issubclass(c, LMS) and c.__module__ == module.__name__)
    return system(name)


def every() -> list["LMS"]:
    return [find(name) for name in available()]
