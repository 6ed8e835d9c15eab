"""Tests of whether a series is noise: two on its autocorrelations, and four that count.

Every p-value here assumes independent noise. White noise is only uncorrelated, which is not enough.
"""

import functools

import numpy as np
from scipy import special

from tslab.data.series import Floats, SeriesLike, as_steps, as_values, whole_number
from tslab.stats.correlation import autocorrelations, default_lags, observed, partials
from tslab.stats.results import INDEPENDENT, TestResult, normal_test


def ljung_box(x: SeriesLike, lags: int, fitted: int = 0) -> TestResult:
    """Test whether the first `lags` autocorrelations are all zero.

    If the values are independent and identically distributed, then in a long series

        Q = n(n + 2) Σ r(h)² / (n - h)

    is about χ² with `lags - fitted` degrees of freedom. That distribution needs independence, and
    not only white noise. If the values are uncorrelated but their variance comes in clusters, as
    with daily returns, the test rejects too often.

    Parameters
    ----------
    x
        The series, or a model's residuals.
    lags
        The number of autocorrelations in the sum. Common choices are 10, or two seasons.
    fitted
        For residuals, the model's number of AR and MA coefficients.

    Examples
    --------
    >>> result = tslab.ljung_box(tslab.load("nile"), 10)
    >>> round(result.statistic, 1), result.pvalue < 0.05
    (88.1, True)
    """
    return ljung_box_of(as_steps(x, at_least=2, varying=True), lags, fitted)


def ljung_box_of(values: Floats, lags: int, fitted: int) -> TestResult:
    """Return `ljung_box` of values that may have gaps. The pairs at lag h stand in for n - h."""
    lags, fitted = whole_number(lags, "lags", at_least=1), whole_number(fitted, "fitted")
    if lags <= fitted:
        raise ValueError(
            f"{lags} lags less {fitted} fitted coefficients leaves no degrees of freedom. "
            f"Use more than {fitted} lags."
        )
    n, r = observed(values), autocorrelations(values, lags)[1:]
    pairs = n - np.arange(1, lags + 1)
    if n < len(values):
        pairs = np.array([max(observed(values[h:] + values[:-h]), 1) for h in range(1, lags + 1)])
    q = float(n * (n + 2) * (r**2 / pairs).sum())
    freedom = lags - fitted
    detail = f"{freedom} degree{'s' if freedom > 1 else ''} of freedom"
    return TestResult("Ljung-Box", INDEPENDENT, q, float(special.chdtrc(freedom, q)), detail)


def yule_walker_test(x: SeriesLike, lags: int | None = None) -> TestResult:
    """Test whether predicting x from its own past is worth the coefficients that it costs.

    The statistic is the order that AIC chooses for a Yule-Walker autoregression, as R's `ar` does.
    Noise should give 0, but one series in four gives more, so the order alone is no 5% test. The
    p-value is the chance that a long run of independent noise lowers the AIC at least as far as x
    does.

    Parameters
    ----------
    x
        The series.
    lags
        The highest order to try. By default it is 10 log10(n).

    Examples
    --------
    >>> result = tslab.yule_walker_test(tslab.load("lake_huron"))
    >>> result.statistic, result.pvalue < 0.05
    (2, True)
    """
    values = as_steps(x, at_least=3, varying=True)
    n = observed(values)
    lags = default_lags(n) if lags is None else whole_number(lags, "lags", at_least=1)
    gains = -n * np.log1p(-(partials(autocorrelations(values, lags)) ** 2))
    fall_in_aic = np.concatenate([[0], np.cumsum(gains - 2)])
    order = int(fall_in_aic.argmax())
    fall = float(fall_in_aic[order])
    detail = f"the order that AIC picks from 0 to {lags}; AIC falls by {fall:.1f}"
    return TestResult("Yule-Walker order", INDEPENDENT, order, _chance_of_fall(fall, lags), detail)


def turning_point_test(x: SeriesLike) -> TestResult:
    """Test whether x changes direction as often as independent noise would.

    Among n independent values the number of peaks and troughs is about normal, with mean
    2(n - 2)/3 and variance (16n - 29)/90. A value that repeats the one before it is left out.

    Parameters
    ----------
    x
        The series. A smooth one has too few turning points, and a jagged one has too many.

    Examples
    --------
    >>> tslab.turning_point_test([1, 3, 2, 4, 5]).statistic  # a peak at 3 and a trough at 2
    2.0
    """
    steps = _steps(x)
    n, turns = len(steps) + 1, np.count_nonzero(steps[:-1] != steps[1:])
    return normal_test("Turning point", turns, mean=2 * (n - 2) / 3, variance=(16 * n - 29) / 90)


def difference_sign_test(x: SeriesLike) -> TestResult:
    """Test whether x rises as often as it falls.

    Among n independent values the number of rises is about normal, with mean (n - 1)/2 and
    variance (n + 1)/12. A value that repeats the one before it is left out.

    Parameters
    ----------
    x
        The series. A trend gives too many rises or too few, but a symmetric cycle goes unnoticed.

    Examples
    --------
    >>> tslab.difference_sign_test([1, 3, 2, 4, 5]).statistic  # three rises
    3.0
    """
    steps = _steps(x)
    n, rises = len(steps) + 1, np.count_nonzero(steps > 0)
    return normal_test("Difference-sign", rises, mean=(n - 1) / 2, variance=(n + 1) / 12)


def runs_test(x: SeriesLike, level: float | None = None) -> TestResult:
    """Test whether x crosses a level, by default its median, as often as independent noise would.

    With a values above the level and b below, n in all, the number of runs on one side is about
    normal, with mean μ = 2ab/n + 1 and variance (μ - 1)(μ - 2)/(n - 1). Values at the level are
    left out.

    Parameters
    ----------
    x
        The series. Positive autocorrelation gives too few runs.
    level
        The value that divides high from low, in the units of x. By default it is the median.

    Examples
    --------
    >>> tslab.runs_test([1, 2, 8, 9, 3, 7], level=5).statistic  # low, high, low, high
    4.0
    """
    values = as_values(x, at_least=3, varying=True)
    level = float(np.median(values)) if level is None else level
    above = values[values != level] > level
    n, a = len(above), int(np.count_nonzero(above))
    if a in (0, n) or n < 3:
        raise ValueError(
            f"The runs test needs values on both sides of its level, but {a} are above {level:g} "
            f"and {n - a} below. Give a level that splits the series."
        )
    runs, mean = 1 + np.count_nonzero(above[1:] != above[:-1]), 2 * a * (n - a) / n + 1
    return normal_test("Runs", runs, mean=mean, variance=(mean - 1) * (mean - 2) / (n - 1))


def rank_test(x: SeriesLike) -> TestResult:
    """Test for a trend, by counting the pairs of values in which the later one is larger.

    Among n independent values the count is about normal, with mean n(n - 1)/4 and variance
    n(n - 1)(2n + 5)/72. A tied pair counts a half, and ties lower the variance. The count comes
    from Kendall's τ between x and time, which SciPy finds in O(n log n) steps.

    Parameters
    ----------
    x
        The series. A rising trend gives too many such pairs, and a falling one too few.

    Examples
    --------
    >>> tslab.rank_test([1, 3, 2, 4, 5]).statistic  # all ten pairs but (3, 2)
    9.0
    """
    from scipy.stats import kendalltau

    values = as_values(x, at_least=3, varying=True)
    n, ties = float(len(values)), np.unique(values, return_counts=True)[1].astype(float)
    pairs, tied_pairs = n * (n - 1) / 2, np.sum(ties * (ties - 1)) / 2
    tau = kendalltau(np.arange(n), values, method="asymptotic").statistic
    rising_less_falling = round(tau * np.sqrt(pairs * (pairs - tied_pairs)))
    variance = (n * (n - 1) * (2 * n + 5) - np.sum(ties * (ties - 1) * (2 * ties + 5))) / 72
    return normal_test("Rank", (pairs + rising_less_falling) / 2, mean=pairs / 2, variance=variance)


def _steps(x: SeriesLike) -> Floats:
    """Return +1 for each rise and -1 for each fall."""
    steps = np.sign(np.diff(as_values(x, at_least=3, varying=True)))
    return steps[steps != 0]


def _chance_of_fall(fall: float, lags: int) -> float:
    """Return the chance that a random walk with steps χ²(1) - 2 reaches `fall` in `lags` steps.

    In white noise each further lag lowers the AIC by such a step.
    """
    if fall <= 0:
        return 1.0
    if fall > 100:  # far beyond any level of significance; add up the chances at each order
        orders = np.arange(1, lags + 1)
        return float(special.chdtrc(orders, fall + 2 * orders).sum())
    # The walk drifts down, and almost never comes back after 60 steps.
    return float(np.interp(fall, *_chances(20 if fall <= 20 else 100, min(lags, 60))))


@functools.cache
def _chances(furthest: int, steps: int) -> tuple[Floats, Floats]:
    """Return a grid of distances below a target, and the chance of reaching it from each."""
    per_unit = 20
    below = np.arange((furthest + 2 * steps + 1) * per_unit) / per_unit
    edges = np.maximum(np.arange(len(below) + 2 * per_unit + 1) - 0.5, 0) / per_unit
    step, at_once = -np.diff(special.chdtrc(1, edges)), special.chdtrc(1, below + 2)
    chance = np.zeros(len(below))
    for _ in range(steps):
        chance = at_once + np.convolve(chance, step)[2 * per_unit :][: len(below)]
    return below, chance
