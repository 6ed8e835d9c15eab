"""Index a series whose file has no dates: by its own steps, by position, or from a start."""

import re

import numpy as np
import pandas as pd

from tslab.data.decoding.ambiguity import AmbiguousFile, SuggestedArguments
from tslab.data.reading.dates import DESCRIBE, IGNORE
from tslab.data.reading.grid import once_each, period_starts, require_room
from tslab.data.reading.headings import role_of
from tslab.data.reading.time_columns import is_counter


def find_steps(table: pd.DataFrame, names: list[str], chosen: bool) -> str | None:
    """Return the column that counts time in whole steps, if there is one."""
    if sum(chosen or role_of(name) in ("year", "month", "day") for name in names) > 1:
        return None  # the parts of a date
    for name in names:
        cells = table[name]
        if not all(re.fullmatch(r"\d{1,9}", cell) for cell in cells):
            continue
        steps = cells.astype(int)
        in_order = steps.is_monotonic_increasing or steps.is_monotonic_decreasing
        announced = role_of(name) not in (None, "count") and in_order
        if chosen or announced or (name == table.columns[0] and is_counter(cells)):
            return name
    return None


def without_dates(
    values: np.ndarray,
    rows: pd.Index,
    steps: pd.Index | None,
    start: pd.Timestamp | None,
    frequency: str | None,
    repeated: str | None,
) -> pd.Series:
    if (start is None) != (frequency is None):
        raise ValueError(
            "The file gives no dates, so pass both start and frequency, as in start='2020-01', "
            "frequency='monthly'; or pass neither, to keep the values numbered."
        )
    if steps is None:
        _refuse_empty_rows(rows)
        series = pd.Series(values)
    else:
        series = _by_step(pd.Series(values, index=steps), repeated)
    if start is None or frequency is None:
        return series
    frequency, first = period_starts(pd.DatetimeIndex([start]), frequency)
    try:
        return series.set_axis(pd.date_range(first[0], None, len(series), frequency, unit="us"))
    except (ValueError, OverflowError):
        raise ValueError(
            f"{len(series):,} periods run past the year 9999. Check frequency=."
        ) from None


def _by_step(series: pd.Series, repeated: str | None) -> pd.Series:
    series = once_each(series.sort_index(kind="stable"), repeated)
    stride = int(np.gcd.reduce(np.diff(series.index))) or 1
    steps = pd.RangeIndex(series.index[0], series.index[-1] + 1, stride)
    require_room(len(steps))
    if len(steps) > 2 * len(series):
        raise AmbiguousFile(f"The times are whole numbers, and are irregular. {DESCRIBE}", IGNORE)
    return series.reindex(steps)


def _refuse_empty_rows(rows: pd.Index) -> None:
    """Without dates, an empty row may be a missing value, and dropping it shifts all the rest."""
    spacing = np.diff(rows)
    if len(set(spacing)) > 1:
        raise AmbiguousFile(
            f"The file has no dates, and the values break off after {rows.name} "
            f"{rows[spacing.argmax()]}.",
            SuggestedArguments(
                "Pass {} if an empty row stands for a missing value, or else delete it.",
                [{"missing": [""]}],
            ),
        )
