"""Put dated values on an evenly spaced index."""

import numpy as np
import pandas as pd
from pandas import offsets
from pandas.tseries.frequencies import to_offset

from tslab.data.decoding.ambiguity import AmbiguousFile, SuggestedArguments
from tslab.data.decoding.limits import MAX_CELLS
from tslab.data.time_index import label

_NAMED_FREQUENCIES = {
    "YS": ["yearly", "annual", "Y", "YE", "A"],
    "QS": ["quarterly", "Q", "QE"],
    "MS": ["monthly", "M", "ME"],
    "W": ["weekly"],
    "B": ["business days"],
    "D": ["daily"],
    "h": ["hourly", "H"],
}
_MONTHS_IN = {offsets.YearBegin: 12, offsets.QuarterBegin: 3, offsets.MonthBegin: 1}
COMBINE = SuggestedArguments(
    "To combine the rows that share a time, pass {}, 'sum', 'first' or 'last'.",
    [{"repeated": "mean"}],
)


def frequency_code(frequency: str) -> str:
    """Turn "monthly", or any of pandas' spellings of it, into the code for period starts."""
    for code, names in _NAMED_FREQUENCIES.items():
        if frequency in names:
            return code
    try:
        step = to_offset(frequency) if isinstance(frequency, str) else None
    except ValueError:
        step = None
    steps = (*_MONTHS_IN, offsets.Week, offsets.BusinessDay, offsets.Day, offsets.Tick)
    if not isinstance(step, steps) or step.n < 1:
        words = ", ".join(repr(names[0]) for names in _NAMED_FREQUENCIES.values())
        raise ValueError(
            f"frequency must be one of {words}, or a pandas code such as '15min', "
            f"but it is {frequency!r}."
        )
    return frequency


def natural_frequency(dates: pd.DatetimeIndex) -> tuple[str, pd.DatetimeIndex]:
    """Return the widest step that fits sorted, distinct dates, and the dates as period starts."""
    if len(dates) < 2:
        return "D", dates
    if not dates.is_normalized:
        step = np.gcd.reduce(np.diff(dates.as_unit("us").asi8))
        return to_offset(pd.Timedelta(int(step), "us")).freqstr, dates
    months = (12 * dates.year + dates.month - 1).to_numpy()
    days = np.diff(dates.to_numpy()).astype("timedelta64[D]").astype(int)
    # A month may be dated by its first, middle or last day, or by the nearest working day.
    at_ends = (dates.days_in_month - dates.day).max() <= 4
    if days.min() >= 25 and np.diff(months).min() > 0 and (at_ends or np.ptp(dates.day) <= 4):
        step = int(np.gcd.reduce(np.diff(months)))
        if at_ends and step in (3, 6, 12) and (months[0] + 1) % step == 0:
            months = months - (step - 1)
        starts = _month_starts(months)
        month = starts[0].month_name()[:3].upper()
        if step % 12 == 0:
            return f"{step // 12}YS-{month}", starts
        if step % 3 == 0:
            return f"{step // 3}QS-{('JAN', 'FEB', 'MAR')[months[0] % 3]}", starts
        return f"{step}MS", starts
    step = int(np.gcd.reduce(days))
    if step % 7 == 0:
        return f"{step // 7}W-{dates[0].day_name()[:3].upper()}", dates
    skips_a_weekend = (dates[-1] - dates[0]).days + dates[0].weekday() > 6
    if dates.day_of_week.max() < 5 and skips_a_weekend and days.min() == 1:
        return "B", dates
    return f"{step}D", dates


def fullness(dates: pd.DatetimeIndex, frequency: str) -> float:
    """Return the share of the periods from the first date to the last that have a date."""
    return len(dates) / _length(dates, frequency)


def period_starts(dates: pd.DatetimeIndex, frequency: str) -> tuple[str, pd.DatetimeIndex]:
    """Move each date to the start of its period, at a frequency that the user chose."""
    step, first = to_offset(frequency), dates.min()
    if type(step) in _MONTHS_IN:
        unit = _MONTHS_IN[type(step)]
        anchor = getattr(step, "month", getattr(step, "startingMonth", 1)) - 1
        months = (12 * dates.year + dates.month - 1).to_numpy()
        origin = months.min() - (months.min() - anchor) % unit
        return frequency, _month_starts(months - (months - origin) % (unit * step.n))
    if isinstance(step, offsets.BusinessDay):
        if (weekend := dates[dates.day_of_week > 4]).size:
            raise AmbiguousFile(
                f"{weekend[0]:%Y-%m-%d} is at a weekend.",
                SuggestedArguments("Pass {}.", [{"frequency": "daily"}]),
            )
        return frequency, dates.normalize()
    if isinstance(step, offsets.Week):
        weekdays = set(dates.day_of_week)
        weekday = step.weekday if "-" in frequency else min(weekdays) if len(weekdays) == 1 else 0
        origin = first.normalize() - pd.Timedelta(days=(first.weekday() - weekday) % 7)
        frequency = offsets.Week(step.n, weekday=weekday).freqstr
    else:
        origin = first.normalize()
    length = _duration(to_offset(frequency))
    return frequency, origin + (dates - origin) // length * length


def on_a_grid(
    values: pd.Series, frequency: str | None, repeated: str | None, notes: list[str]
) -> pd.Series:
    """Give a sorted series one entry for every period."""
    if frequency == "B":
        values = _without_weekends(values, notes)
    if frequency is not None:
        frequency, values.index = period_starts(values.index, frequency)
    values = once_each(values, repeated)
    if frequency is None:
        dates = values.index
        frequency, values.index = natural_frequency(dates)
        if fullness(values.index, frequency) < 0.5 or not _has_neighbours(values.index, frequency):
            steps = pd.Series(dates).diff()
            odd = int((steps - steps.quantile(0.5, interpolation="lower")).abs().argmax())
            raise AmbiguousFile(
                f"The dates are irregular: look at the step from {label(dates, odd - 1)} to "
                f"{label(dates, odd)}.",
                SuggestedArguments(
                    "Correct them, or choose the spacing, as in {}.", _well_filled(dates)
                ),
            )
    require_room(_length(values.index, frequency))
    grid = pd.date_range(values.index[0], values.index[-1], freq=frequency, unit="us")
    if not values.index.isin(grid).all():
        raise ValueError(f"The dates do not fit frequency={frequency!r}. Choose another.")
    return values.reindex(grid)


def once_each(values: pd.Series, repeated: str | None) -> pd.Series:
    """Combine the values that share a time, if the user has said how."""
    if values.index.is_unique:
        return values
    if repeated is None:
        time = label(values.index, int(values.index.duplicated().argmax()))
        raise AmbiguousFile(f"Several rows fall in the period that starts at {time}.", COMBINE)
    groups = values.groupby(level=0)
    return groups.sum(min_count=1) if repeated == "sum" else groups.agg(repeated)


def _without_weekends(values: pd.Series, notes: list[str]) -> pd.Series:
    """Drop rows at weekends, if they are empty or hardly any have a value."""
    weekend = values.index.day_of_week > 4
    stray = values[weekend].dropna().index
    if len(stray) > max(1, len(values) / 50) or weekend.all():
        return values
    if len(stray):
        notes.append(f"{len(stray)} value(s) at a weekend were left out, from {stray[0]:%Y-%m-%d}.")
    return values[~weekend]


def _well_filled(dates: pd.DatetimeIndex) -> list[dict[str, str]]:
    """Return the frequencies at which most periods would have a value, the finest first."""
    choices = []
    for code in "h", "D", "W", "MS", "QS", "YS":
        step, starts = period_starts(dates, code)
        if fullness(starts.unique(), step) >= 0.6:
            choices.append({"frequency": _NAMED_FREQUENCIES[code][0]})
    return choices


def require_room(periods: int) -> None:
    if periods > MAX_CELLS:
        raise ValueError(
            f"The series would have {periods:,} periods, and the limit is {MAX_CELLS:,}. "
            "Look for a mistyped time, or choose a coarser frequency=."
        )


def _month_starts(months: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex((months - 12 * 1970).astype("datetime64[M]").astype("datetime64[us]"))


def _duration(step: pd.DateOffset) -> pd.Timedelta:
    if isinstance(step, offsets.Week | offsets.Day):
        return pd.Timedelta(days=step.n * (7 if isinstance(step, offsets.Week) else 1))
    return pd.Timedelta(step)


def _length(dates: pd.DatetimeIndex, frequency: str) -> int:
    step, first, last = to_offset(frequency), dates[0], dates[-1]
    if type(step) in _MONTHS_IN:
        months = 12 * (last.year - first.year) + last.month - first.month
        return months // (_MONTHS_IN[type(step)] * step.n) + 1
    if isinstance(step, offsets.BusinessDay):
        return int(np.busday_count(first.date(), last.date())) // step.n + 1
    return (last - first) // _duration(step) + 1


def _has_neighbours(dates: pd.DatetimeIndex, frequency: str) -> bool:
    return len(dates) < 2 or bool((dates[:-1] + to_offset(frequency) == dates[1:]).any())
