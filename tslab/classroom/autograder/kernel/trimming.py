"""Leave behind the bulky parts of a result that no check reads, such as simulated paths."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tslab.check.plain import Opaque


def trimmed(result: Any, judged: Collection[str], room: int) -> Any:
    """Keep the `judged` entries of a dict or table, and then the smallest, up to `room` values."""
    if not isinstance(result, Mapping | pd.DataFrame) or _size(result) <= room:
        return result
    entries, fits = list(result.items()), set()
    sizes = [0 if str(key) in judged else _size(value) for key, value in entries]
    for place in np.argsort(sizes, kind="stable"):
        room -= sizes[place]
        fits |= {int(place)} if room >= 0 else set()
    if isinstance(result, pd.DataFrame):
        return result.iloc[:, sorted(fits)]
    left = Opaque("value that is too large to send to the grader")
    return {key: value if place in fits else left for place, (key, value) in enumerate(entries)}


def _size(value: Any, depth: int = 4) -> int:
    if isinstance(value, np.ndarray | pd.Series | pd.DataFrame):
        return value.size
    if depth and isinstance(value, Mapping | list | tuple):
        items = value.values() if isinstance(value, Mapping) else value
        return sum(_size(item, depth - 1) for item in items)
    return 1 + len(value) // 20 if isinstance(value, str) else 1
