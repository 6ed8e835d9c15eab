"""How a series is correlated with its own past."""

import math

import numpy as np
import pandas as pd

from tslab.data.series import Floats, SeriesLike, as_steps, whole_number


def acf(x: SeriesLike, lags: int | None = None) -> pd.Series:
    """Return the sample autocorrelations r(0) = 1, r(1), ..., r(lags), indexed by lag.

    r(h) measures how much a value resembles the one h steps later. It is c(h) / c(0), where

        c(h) = Σ (x_t - mean)(x_{t+h} - mean) / n.

    The sum has only n - h terms, but it is divided by n at every lag. That makes the result a
    possible ACF of a stationary process. For independent noise, about 95% of the r(h) after lag 0
    lie within ±1.96/√n.

    Parameters
    ----------
    x
        The series. Pairs with a skipped date are left out.
    lags
        The last lag. By default it is 10 log10(n), as in R.

    Examples
    --------
    Here the deviations from the mean are -2, -1, 0, 1, 2, so r(1) = (2 + 0 + 0 + 2) / 10:

    >>> tslab.acf([1, 2, 3, 4, 5], 2).round(2).to_dict()
    {0: 1.0, 1: 0.4, 2: -0.1}
    """
    values = as_steps(x, at_least=2, varying=True)
    n, d = len(values), _scaled_deviations(values)  # x_t - mean, in units that cancel from r(h)
    c = np.array([d[h:].dot(d[: n - h]) for h in _lags_up_to(lags, values)]) / n
    return pd.Series(c / c[0], name="acf").rename_axis("lag")


def pacf(x: SeriesLike, lags: int | None = None) -> pd.Series:
    """Return the sample partial autocorrelations at lags 1, ..., lags, indexed by lag.

    The value at lag h is the weight on x_{t-h} in the best linear prediction of x_t from the last h
    values. So it measures what lag h adds to the lags before it. It is computed from the sample ACF
    by the Durbin-Levinson recursion, and always lies between -1 and 1.

    Parameters
    ----------
    x
        The series.
    lags
        The last lag. By default it is 10 log10(n), as in R.

    Examples
    --------
    The PACF of an AR(p) is zero after lag p. Lake Huron's suggests an AR(2):

    >>> tslab.pacf(tslab.load("lake_huron"), 4).round(2).to_dict()
    {1: 0.83, 2: -0.27, 3: 0.13, 4: 0.03}
    """
    lags = lags if lags is None else whole_number(lags, "lags", at_least=1)
    r = autocorrelations(as_steps(x, at_least=2, varying=True), lags)
    return pd.Series(partials(r), index=pd.RangeIndex(1, len(r), name="lag"), name="pacf")


def autocorrelations(values: Floats, lags: int | None) -> Floats:
    """Return the values of `acf` as a plain array, for values that vary and may have gaps."""
    n, d = len(values), _scaled_deviations(values)
    c = np.array([d[h:].dot(d[: n - h]) for h in _lags_up_to(lags, values)]) / n
    return c / c[0]


def _lags_up_to(lags: int | None, values: Floats) -> range:
    n = observed(values)
    lags = default_lags(n) if lags is None else whole_number(lags, "lags")
    if lags >= n:
        raise ValueError(
            f"A series of {n} values has lags up to {n - 1}, not {lags}. Ask for fewer."
        )
    return range(lags + 1)


def _scaled_deviations(values: Floats) -> Floats:
    centred = deviations(values)
    return centred / np.abs(centred).max()  # so that squares neither overflow nor vanish


def observed(values: Floats) -> int:
    """Return the number of values that are not missing."""
    return len(values) - int(np.count_nonzero(np.isnan(values)))


def deviations(values: Floats) -> Floats:
    """Return the values less their mean. A gap gets 0, which leaves it out of sums of products."""
    if not math.isnan(total := values.sum()):
        return values - total / len(values)
    seen = ~np.isnan(values)
    return np.where(seen, values - values[seen].mean(), 0.0)


def partials(r: Floats) -> Floats:
    """Turn autocorrelations from lag 0 into partial ones from lag 1, by Durbin-Levinson."""
    weights, last = np.empty(0), []
    for h in range(1, len(r)):
        new = (r[h] - weights @ r[h - 1 : 0 : -1]) / (1 - weights @ r[1:h])
        weights = np.append(weights - new * weights[::-1], new)
        last.append(new)
    return np.array(last)


def default_lags(n: int) -> int:
    """Return the number of lags worth looking at in a series of n values."""
    return min(int(10 * np.log10(n)), n - 1)
