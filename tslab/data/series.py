"""Turn whatever a caller passes as a series into numbers that are safe to compute with."""

from collections.abc import Callable, Sequence
from numbers import Integral
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tslab.data.time_index import every_time, in_order, label, positions_of

Floats: TypeAlias = NDArray[np.float64]
SeriesLike: TypeAlias = pd.Series | np.ndarray | Sequence[float]


def as_series(
    x: SeriesLike,
    *,
    at_least: int = 1,
    gaps: bool = False,
    varying: bool = False,
    ordered: bool = True,
) -> pd.Series:
    """Return x as a Series of floats, or raise a ValueError that says what is wrong with it.

    `at_least` counts observed values, `gaps` allows missing ones, and `varying` refuses a
    constant series. The index is kept. Its times must run forwards, unless `ordered` is false.
    """
    series = _numeric(_one_column(x))
    if ordered:
        series.index = in_order(series.index)
    values = series.to_numpy()
    infinite, missing = np.isinf(values), np.isnan(values)
    if infinite.any():
        raise ValueError(
            f"The series is infinite at {label(series.index, int(infinite.argmax()))}. "
            "Look for a division by zero or a log of zero, and correct that value."
        )
    if missing.any() and not gaps:
        raise ValueError(
            f"The series has {missing.sum()} missing value(s), the first at "
            f"{label(series.index, int(missing.argmax()))}. Drop those at the ends with "
            ".dropna(), and fill those inside, for instance with .interpolate()."
        )
    observed = values[~missing]
    if len(observed) < at_least:
        raise ValueError(
            f"The series is too short: it has {len(observed)} value(s), and this needs at least "
            f"{at_least}. Use a longer series, or ask for fewer lags or terms."
        )
    if varying and np.ptp(observed) <= 1e-14 * np.abs(observed).max():
        raise ValueError(
            f"The series is constant (every value is {observed[0]:g}), so there is nothing to "
            "measure or model. Check that you passed the right column."
        )
    return series


def as_values(
    x: SeriesLike, *, at_least: int = 1, varying: bool = False, ordered: bool = True
) -> Floats:
    """Return x as an array of finite floats; the arguments are those of `as_series`."""
    if type(x) is np.ndarray and x.dtype == float and x.ndim == 1 and len(x) >= max(at_least, 1):
        # Simulations call this thousands of times, and a sound array needs no Series built.
        low, high = float(x.min()), float(x.max())
        sound = -np.inf < low <= high < np.inf
        if sound and not (varying and high - low <= 1e-14 * max(-low, high)):
            return x
    return as_series(x, at_least=at_least, varying=varying, ordered=ordered).to_numpy()


def as_steps(
    x: SeriesLike, *, at_least: int = 1, gaps: bool = False, varying: bool = False
) -> Floats:
    """Return x with an entry for every step, so that lags can be counted. A skipped date is NaN.

    The arguments are those of `as_series`, where `gaps` allows values that are NaN already.
    """
    if not gaps and not isinstance(x, pd.Series | pd.DataFrame):
        return as_values(x, at_least=at_least, varying=varying)
    series = as_series(x, at_least=at_least, gaps=gaps, varying=varying)
    return spread(series.to_numpy(), positions_of(series.index))


def by_steps(series: pd.Series, operation: Callable[[Floats], Floats]) -> pd.Series:
    """Apply an operation that counts steps, and return its result at the series' own times.

    The operation may drop values from the start, as differencing does.
    """
    positions = positions_of(series.index)
    result = operation(spread(series.to_numpy(), positions))
    positions = positions - (positions[-1] + 1 - len(result))
    lost = np.count_nonzero(positions < 0)
    return pd.Series(result[positions[lost:]], series.index[lost:], name=series.name)


def spread(values: Floats, positions: NDArray[np.int64]) -> Floats:
    """Return the values at these positions, with NaN between them."""
    steps = np.full(positions[-1] + 1, np.nan)
    steps[positions] = values
    return steps


def regularise(y: pd.Series) -> pd.Series:
    """Return y with the oldest value first, and with NaN at each time that its dates skip.

    A model counts lags in rows, so it needs a row for every time.

    Parameters
    ----------
    y
        A Series indexed by time. Dates that are text or Python objects become pandas' own. Years,
        numbers such as 202403 and periods keep their form.

    Examples
    --------
    >>> import pandas as pd
    >>> tslab.regularise(pd.Series([5.0, 2.0, 1.0], index=[2004, 2002, 2001])).to_dict()
    {2001: 1.0, 2002: 2.0, 2003: nan, 2004: 5.0}
    """
    series = as_series(y, gaps=True, ordered=False)
    times, places = every_time(series.index)
    result = pd.Series(np.nan, times, name=series.name)
    result.iloc[places] = series.to_numpy()
    result.attrs = dict(getattr(y, "attrs", {}))
    return result


def whole_number(value: object, name: str, *, at_least: int = 0) -> int:
    """Return a count such as a lag or an order, or raise a ValueError that names the argument."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < at_least:
        raise ValueError(f"{name} must be a whole number, {at_least} or more, but it is {value!r}.")
    return int(value)


def _one_column(x: SeriesLike) -> pd.Series:
    if isinstance(x, pd.DataFrame):
        if x.shape[1] != 1:
            raise ValueError(
                f"This needs one series, but the table has the columns {list(x.columns)}. "
                "Pick one, as in table[name]."
            )
        return x.iloc[:, 0]
    if isinstance(x, pd.Series):
        return x
    if np.ndim(x) != 1:
        raise ValueError(
            "This needs one series (a Series, a one-dimensional array or a list of numbers), "
            f"but got {type(x).__name__} with shape {np.shape(x)}."
        )
    return pd.Series(x)


def _numeric(series: pd.Series) -> pd.Series:
    if series.dtype.kind in "mMc":
        raise ValueError(
            f"The series holds {series.dtype} values, not real numbers. "
            "Pass the column of measurements, with any dates as its index."
        )
    if series.dtype.kind not in "fiub":
        numbers = pd.to_numeric(series, errors="coerce")
        text = (numbers.isna() & series.notna()).to_numpy()
        if text.any():
            first = int(text.argmax())
            raise ValueError(
                f"The series holds text: {series.iloc[first]!r} at {label(series.index, first)}. "
                "Convert it to numbers first, or read the file with tslab.read_series."
            )
        series = numbers
    values = series.to_numpy(dtype=float, na_value=np.nan, copy=True)
    return pd.Series(values, index=series.index, name=series.name)
