"""Undo changes to the code that tests rely on: builtins, numerical libraries and tslab."""

import builtins
import inspect
import re
import sys
from operator import attrgetter, is_
from types import FunctionType, ModuleType
from typing import Any

_WATCHED = re.compile(
    r"c?math|operator|copy|contextlib|statistics|unittest|tslab(\..*)?"
    r"|numpy(\.(linalg|fft|random|testing.*|_core\.(from)?numeric))?"
    r"|pandas(\._?testing(\.asserters)?)?|scipy(\.(stats|signal|linalg))?"
    r"|statsmodels\.tsa\.stattools"
)
_CLASSES = {"pandas": ["Series", "DataFrame"], "unittest": ["TestCase"]}
_OUR_CHECKS = ("tslab.check", "tslab.classroom.autograder.kernel")
# IPython changes these builtins around every cell.
_IPYTHONS = ("exit", "quit", "get_ipython", "_")
_ALSO_HELD = (ModuleType, property, classmethod, float, tuple)
_code_of = attrgetter("__code__")


class _Snapshot:
    """The functions, classes, modules and constants that one module or class holds."""

    def __init__(self, owner: Any, label: str) -> None:
        self.owner, self.label = owner, label
        self.is_ours = label.startswith(_OUR_CHECKS)
        self.known = set(vars(owner))
        self.held = {
            name: value
            for name, value in vars(owner).items()
            if (callable(value) or isinstance(value, _ALSO_HELD)) and name not in _IPYTHONS
        }

    def restore(self) -> list[str]:
        now, changed = vars(self.owner), []
        if not all(map(is_, map(now.get, self.held), self.held.values())):
            for name, value in self.held.items():
                if now.get(name) is not value:
                    changed.append(name)
                    setattr(self.owner, name, value)
        # A new name can hide a builtin from a module, or an inherited method from a class.
        for name in now.keys() - self.known if self.is_ours else ():
            is_method = isinstance(self.owner, type) and hasattr(now[name], "__get__")
            if is_method or (name in vars(builtins) and not name.startswith("_")):
                changed.append(name)
                delattr(self.owner, name)
        return [f"{self.label}.{name}" for name in changed]


class Guard:
    """Remembers the watched modules as they are now."""

    def __init__(self) -> None:
        self.modules = {name: m for name, m in sys.modules.items() if _WATCHED.fullmatch(name)}
        self.builtins = _Snapshot(builtins, "builtins").held
        self.snapshots = []
        for name, module in self.modules.items():
            self.snapshots.append(_Snapshot(module, name))
            for key, value in list(vars(module).items()):
                is_ours = name.startswith("tslab") and getattr(value, "__module__", "") == name
                if isinstance(value, type) and (is_ours or key in _CLASSES.get(name, ())):
                    self.snapshots.append(_Snapshot(value, f"{name}.{key}"))
        held = (v for snapshot in self.snapshots for v in snapshot.held.values())
        bare = (inspect.unwrap(v) if type(v).__name__.endswith("Dispatcher") else v for v in held)
        self.functions = list({value for value in bare if type(value) is FunctionType})
        self.code = list(map(_code_of, self.functions))
        # A check's tolerances are default arguments.
        ours = [f for f in self.functions if str(f.__module__).startswith("tslab.check")]
        self.defaults = [(f, f.__defaults__, dict(f.__kwdefaults__ or {})) for f in ours]

    def restore(self) -> list[str]:
        """Put back whatever has been replaced, and return its names."""
        # Builtins come first, since the rest of this uses them.
        changed = []
        for name, value in self.builtins.items():
            if builtins.__dict__.get(name) is not value:
                builtins.__dict__[name] = value
                changed.append(name)
        for name, module in self.modules.items():
            if sys.modules.get(name) is not module:
                sys.modules[name] = module
                changed.append(name)
        for snapshot in self.snapshots:
            changed += snapshot.restore()
        if not all(map(is_, map(_code_of, self.functions), self.code)):
            for function, code in zip(self.functions, self.code, strict=True):
                if function.__code__ is not code:
                    function.__code__ = code
                    changed.append(function.__qualname__)
        for function, positional, named in self.defaults:
            now = function.__kwdefaults__ or {}
            same = all(map(is_, map(now.get, named), named.values()))
            if function.__defaults__ is not positional or not same:
                function.__defaults__, function.__kwdefaults__ = positional, dict(named)
                changed.append(function.__qualname__)
        return changed
