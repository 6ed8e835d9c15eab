"""Where to start the search for a model's parameters. Each start is a row, as in `recursions`."""

import numpy as np

from tslab.data.series import Floats
from tslab.models.smoothing.forms import ETSForm
from tslab.models.smoothing.recursions import (
    BETA,
    GAMMA,
    LEVEL,
    PHI,
    SEASONS,
    SLOPE,
    SMALLEST_WEIGHT,
)

# The likelihood often has several maxima, since a level, a slope and a season can each be read as
# fixed or as changing. These starts for α, β/α, γ/(1 - α) and φ seldom miss the highest on M3.
_FIXED = SMALLEST_WEIGHT
_LEVEL_ONLY = [(_FIXED, 0, 0, 1), (0.1, 0, 0, 1), (0.4, 0, 0, 1), (0.9, 0, 0, 1)]
_WITH_SEASON = [(_FIXED, 0, _FIXED, 1), (0.25, 0, 0.3, 1), (0.8, 0, _FIXED, 1)]
_WITH_TREND = [
    (_FIXED, _FIXED, 0, 0.97),
    (0.05, 0.1, 0, 0.85),
    (0.05, 0.95, 0, 0.85),
    (0.4, 0.5, 0, 0.9),
    (0.7, _FIXED, 0, 0.97),
    (0.9, 0.95, 0, 0.85),
]
_WITH_BOTH = [
    (_FIXED, _FIXED, _FIXED, 0.96),
    (0.1, 0.15, 0.4, 0.96),
    (0.3, 0.7, _FIXED, 0.96),
    (0.8, 0.05, _FIXED, 0.96),
    (0.9, 0.95, 0.2, 0.9),
]


def starts(y: Floats, forms: list[ETSForm]) -> list[Floats]:
    """Return the starts of each form. The error does not affect them, and damping only φ."""
    shared: dict[tuple[bool, str], Floats] = {}
    rows = []
    for form in forms:
        key = form.trend == "N", form.season
        if key not in shared:
            shared[key] = _starts(y, form)
        rows.append(shared[key].copy())
        if form.trend != "Ad":
            rows[-1][:, PHI] = 1
    return rows


def fallbacks(y: Floats, rows: Floats, multiplies: np.ndarray) -> Floats:
    """Return the starts without their slope and season, which can take a forecast below zero."""
    flat = rows.copy()
    flat[:, [BETA, GAMMA]] = np.minimum(rows[:, [BETA, GAMMA]], _FIXED)
    flat[:, LEVEL], flat[:, SLOPE], flat[:, SEASONS:] = y[:10].mean(), 0, multiplies[:, None]
    return flat


def _starts(y: Floats, form: ETSForm) -> Floats:
    """Return starts whose first states suit their weights.

    A fixed slope or season is measured on the whole series, and a changing one on its beginning.
    """
    if form.trend == "N":
        weights = np.array(_LEVEL_ONLY if form.season == "N" else _WITH_SEASON)
    else:
        weights = np.array(_WITH_TREND if form.season == "N" else _WITH_BOTH)
    alpha, beta, gamma, phi = weights.T
    early = np.arange(min(len(y), max(10, 2 * form.period)))
    seasons = np.where(
        gamma[:, None] == _FIXED, _seasons(y, form), _seasons(y[: 4 * form.period], form)
    )
    repeated = seasons[:, np.arange(len(y)) % form.period]
    adjusted = y / repeated if form.season == "M" else y - repeated
    head = adjusted[:, early]
    slope = np.zeros(len(alpha))
    if form.trend != "N":
        slope = np.where(beta == _FIXED, _slopes(adjusted), _slopes(head))
    discount = (1 - alpha[:, None]) ** early
    level = (discount * (head - slope[:, None] * (early + 1))).sum(axis=1) / discount.sum(axis=1)
    return np.column_stack([alpha, beta, gamma, phi, level, slope, seasons])


def _slopes(rows: Floats) -> Floats:
    t = np.arange(rows.shape[1]) - (rows.shape[1] - 1) / 2
    return rows @ t / (t @ t)


def _seasons(y: Floats, form: ETSForm) -> Floats:
    """Return the seasonal figures of a classical decomposition."""
    m = form.period
    if m == 1:
        return np.zeros(1)
    weights = np.full(m, 1 / m) if m % 2 else np.convolve(np.full(m, 1 / m), [0.5, 0.5])
    trend = np.convolve(y, weights, "valid")
    t = m // 2 + np.arange(len(trend))
    detrended = y[t] / trend if form.season == "M" else y[t] - trend
    return np.bincount(t % m, detrended) / np.bincount(t % m)
