"""Maximum likelihood for exponential smoothing: the best of several starts, for each model."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from tslab.data.series import Floats
from tslab.models.smoothing.forms import ETSForm
from tslab.models.smoothing.likelihood import Likelihood
from tslab.models.smoothing.optimiser import SMALL_GAIN, minimise
from tslab.models.smoothing.recursions import LEVEL, SEASONS, SLOPE, smooth
from tslab.models.smoothing.starts import fallbacks, starts


class FittedForm(NamedTuple):
    form: ETSForm
    vector: Floats
    loglik: float
    converged: bool
    forecasts: Floats  # one step ahead
    states: Floats  # the columns level, slope and season, after each value


def estimate_all(y: Floats, forms: list[ETSForm]) -> list[FittedForm]:
    """Fit each form to y. The forms are in the order of their seasons: N, A, M."""
    with np.errstate(all="ignore"):  # a trial step may overflow, and is then refused
        batches = groupby(forms, key=lambda form: form.period)
        return [fit for _, batch in batches for fit in _estimate(y, list(batch))]


def _estimate(y: Floats, forms: list[ETSForm]) -> list[FittedForm]:
    """Fit forms that share a period, in units of y's usual change so that its own do not matter."""
    unit = np.abs(np.diff(y)).mean()
    z = y / unit
    # Round, so that the same data in other units take the very same path.
    z = z.round(10 + int(np.clip(-np.log10(z.min()), 0, 200)) if z.min() > 0 else 10)
    rows = starts(z, forms)
    groups = np.repeat(np.arange(len(forms)), [len(each) for each in rows])
    likelihood = Likelihood(z, [forms[i] for i in groups])
    first = np.vstack(rows)
    spare = fallbacks(z, first, likelihood.multiplies)
    vectors, values, converged = minimise(likelihood, first, spare, groups)

    # Of the starts that reach the same maximum, take one that converged.
    ranked = np.lexsort((values - 10 * SMALL_GAIN * converged, groups))
    best = ranked[np.searchsorted(groups, np.arange(len(forms)))]
    vectors, logliks = vectors[best], -values[best] - len(y) * np.log(unit)
    for form, vector in zip(forms, vectors, strict=True):
        _balance_seasons(vector, form)
        vector[LEVEL : SEASONS if form.season == "M" else None] *= unit
    blocks = smooth(y, vectors.T, additive=sum(form.season != "M" for form in forms))
    paths = np.vstack([np.dstack([forecasts, *states]) for _, forecasts, states in blocks])
    return [
        FittedForm(
            form, vectors[i], logliks[i], converged[best[i]], paths[:, i, 0], paths[:, i, 1:]
        )
        for i, form in enumerate(forms)
    ]


def _balance_seasons(vector: Floats, form: ETSForm) -> None:
    """Move the first seasons' average into the level, which changes no forecast."""
    average = vector[SEASONS:].mean()
    if form.season == "M":
        vector[SEASONS:] /= average
        vector[[LEVEL, SLOPE]] *= average
    else:
        vector[SEASONS:] -= average
        vector[LEVEL] += average
