"""What a seal holds, in text for a person, and how two seals differ. This needs no NumPy."""

import ast
import difflib
import json
import math
from collections.abc import Iterator
from typing import Any

from tslab.check.suites import CallSuite, Sealable

_ROUNDING = 1e-7
_SHARE_OF_TOLERANCE = 0.01  # by which an optimiser's result may move from machine to machine


def as_text(sealable: Sealable) -> str:
    """Return a line for each setting, for each part of a case, and for each line of code."""
    return "\n".join(_lines("", _plain(sealable)))


def _lines(path: str, value: Any) -> Iterator[str]:
    text = json.dumps(value, ensure_ascii=False)
    is_outline = path.count(".") < 2 and path.partition(".")[0] in ("", "cases", "mistakes")
    if _is_code(path, value):
        yield from (f"{path}: {line}" for line in value.splitlines())
    elif isinstance(value, dict | list) and (is_outline or '"code": ' in text):
        for key, item in _entries(value).items():
            yield from _lines(f"{path}.{key}".lstrip("."), item)
    else:
        yield f"{path}: {text}"


def differences(old: Sealable, new: Sealable) -> list[str]:
    """Give the first difference in each field. Rounding, as between two machines, is none."""
    before, after = _plain(old), _plain(new)
    comparison = new.comparison if isinstance(new, CallSuite) else {}
    tolerance = comparison.get("rtol", 0), comparison.get("atol", 0)
    found = (_differing(key, before.get(key), after[key], tolerance) for key in after)
    return [first for each in found if (first := next(each, ""))]


def _differing(path: str, old: Any, new: Any, tolerance: tuple[float, float]) -> Iterator[str]:
    if type(old) is type(new) and isinstance(new, dict | list):
        before, after = _entries(old), _entries(new)
        if before.keys() == after.keys():
            for key in after:
                yield from _differing(f"{path}.{key}", before[key], after[key], tolerance)
            return
        if isinstance(new, list):
            old, new, path = len(old), len(new), f"the length of {path}"
    elif _is_code(path, old) and _is_code(path, new):
        changes = difflib.ndiff(_statements(old), _statements(new))
        for line in (line for line in changes if line[0] in "+-"):
            yield f"{path} has {'gained' if line[0] == '+' else 'lost'}: {line[1:].strip()}"
        return
    elif (
        isinstance(old, float)
        and isinstance(new, float)
        and _is_rounding(path, old, new, tolerance)
    ):
        return
    if old != new:
        yield f"{path} was {old!r:.70}, and is now {new!r:.70}"


def _is_rounding(path: str, old: float, new: float, tolerance: tuple[float, float]) -> bool:
    if path.startswith("comparison"):
        return False
    share = 1 if path.startswith("mistakes") else _SHARE_OF_TOLERANCE if ".accepted" in path else 0
    relative, absolute = (share * each for each in tolerance)
    is_close = math.isclose(
        old, new, rel_tol=max(relative, _ROUNDING), abs_tol=max(absolute, 1e-12)
    )
    return is_close or (math.isnan(old) and math.isnan(new))


def _plain(sealable: Sealable) -> dict[str, Any]:
    return json.loads(json.dumps(sealable.contents()))


def _entries(value: dict[str, Any] | list[Any]) -> dict[Any, Any]:
    return value if isinstance(value, dict) else dict(enumerate(value))


def _is_code(path: str, value: Any) -> bool:
    return path.endswith("function.code") and isinstance(value, str)


def _statements(code: str) -> list[str]:
    """The lines as this Python would write them, without docstrings."""
    tree = ast.parse(code)
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and ast.get_docstring(node):
            del node.body[0]
    return ast.unparse(tree).splitlines()
