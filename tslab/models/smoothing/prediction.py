"""The mean and variance of an ETS forecast: Hyndman, Koehler, Ord and Snyder (2008), chapter 6."""

import numpy as np
import pandas as pd

from tslab.data.series import Floats
from tslab.models.smoothing.forms import ETSForm


def moments(
    form: ETSForm, coef: pd.Series, states: pd.DataFrame, sigma2: float, steps: int
) -> tuple[Floats, Floats]:
    """Return the forecasts and their variances, 1 to `steps` ahead of the last states.

    The variances are exact for the book's equations, except with an additive error and a
    multiplicative season, where they hold for small errors.
    """
    alpha, beta, gamma = (coef.get(name, 0.0) for name in ("alpha", "beta", "gamma"))
    h, last = np.arange(1, steps + 1), states.iloc[-1]
    damped_steps = np.cumsum(coef.get("phi", 1.0) ** h)
    trend = last["level"] + damped_steps * last.get("slope", 0.0)
    season = np.resize(states["season"].iloc[-form.period :] if "season" in last else 0.0, steps)
    # How much of an error is still in the trend, and in the season, 1, 2, ... steps later.
    in_trend, in_season = alpha + beta * damped_steps, gamma * (h % form.period == 0)
    if form.season != "M":
        mean, echo = trend + season, (in_trend + in_season) ** 2
        if form.error == "A":
            return mean, sigma2 * (1 + np.cumsum(echo) - echo)
        return mean, mean**2 * sigma2 + (1 + sigma2) * _spread(mean, echo, sigma2)
    if form.error == "M":
        return trend * season, season**2 * _product_variance(coef, last, form.period, sigma2, steps)
    variance = np.ones(steps)
    for i in range(1, steps):
        effects = in_trend[:i] * season[i] / season[:i][::-1]
        effects += in_season[:i] * trend[i] / trend[:i][::-1]
        variance[i] += effects @ effects
    return trend * season, sigma2 * variance


def _spread(mean: Floats, echo: Floats, sigma2: float) -> Floats:
    """Return the variance of each future one-step forecast, when errors are relative to it."""
    spread = np.zeros(len(mean))
    for i in range(1, len(mean)):
        spread[i] = sigma2 * echo[:i] @ (mean[:i] ** 2 + spread[:i])[::-1]
    return spread


def _product_variance(
    coef: pd.Series, last: pd.Series, period: int, sigma2: float, steps: int
) -> Floats:
    """Return the variances of y over its latest seasonal factor, in ETS(M, *, M).

    The level and slope move as x ← (F + G ε) x, and once in each cycle the same ε multiplies a
    season by 1 + γ ε. For each season, follow the mean and covariance of x times those factors.
    """
    phi = coef.get("phi", 1.0)
    w, F = np.array([1, phi]), np.array([[1, phi], [0, phi]])
    G = np.outer([coef["alpha"], coef.get("beta", 0.0)], w)
    seasons = np.arange(min(period, steps))[:, None, None]
    mean = np.tile([[last["level"]], [last.get("slope", 0.0)]], seasons.shape)
    cov, variance, gamma = np.zeros((len(seasons), 2, 2)), np.empty(steps), coef["gamma"]
    for i in range(steps):
        square, g = cov + mean @ mean.mT, gamma * (seasons == i % period)
        variance[i] = w @ (cov + sigma2 * square)[i % period] @ w
        shift = g * sigma2 * (G @ mean)
        cross = 2 * g * sigma2 * (F @ square @ G.T) - F @ mean @ shift.mT
        cov = F @ (cov + g**2 * sigma2 * square) @ F.T + cross + cross.mT
        cov += sigma2 * (1 + 3 * g**2 * sigma2) * (G @ square @ G.T) - shift @ shift.mT
        mean = F @ mean + shift
    return variance
