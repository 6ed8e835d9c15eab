"""The names of the exponential smoothing models, and which of them suit a series."""

import re
from itertools import product
from typing import NamedTuple

import pandas as pd

from tslab.data.series import as_series
from tslab.models.sarima.orders import fourier_advice
from tslab.stats.box_cox import require_positive

LONGEST_SEASON = 53


class ETSForm(NamedTuple):
    """ETS(error, trend, season), each N for none, A additive, Ad damped or M multiplicative."""

    error: str
    trend: str
    season: str
    period: int  # 1 where there is no season

    @property
    def name(self) -> str:
        return f"ETS({self.error},{self.trend},{self.season})"

    @property
    def parameters(self) -> int:
        """Count α, the first level and σ²; β and the first slope; φ; γ and m - 1 first seasons."""
        return 3 + {"N": 0, "A": 2, "Ad": 3}[self.trend] + self.period * (self.season != "N")


def candidates(y: pd.Series, model: str, period: int, *, additive: bool) -> list[ETSForm]:
    """Return the forms that `model` allows and y can support, or raise an error that says why not.

    A Z leaves a part open. It may be multiplicative only if y is positive and `additive` is false.
    An additive error with a multiplicative season is numerically fragile, and must be named.
    """
    error, trend, season = _letters(model)
    if "M" in (error, season):
        require_positive(y, "A multiplicative error or season")
    if season in "AM" and period == 1:
        raise ValueError(
            f"The model {model} has a season, but the period is 1. Give one, as in period=12."
        )
    kinds = "A" if additive or y.min() <= 0 else "AM"
    seasonal = 1 < period <= LONGEST_SEASON and len(y) >= 2 * period
    forms = [
        ETSForm(e, t, s, 1 if s == "N" else period)
        for s, t, e in product(
            "N" + kinds * seasonal if season == "Z" else season,
            ["N", "A", "Ad"] if trend == "Z" else [trend],
            kinds if error == "Z" else error,
        )
        if (e, s) != ("A", "M") or (season == "M" and (error == "A" or additive))
    ]
    needed = {form: max(form.parameters + 2, 2 * form.period) for form in forms}
    as_series(y, at_least=min(needed.values()), varying=True)
    return [form for form in forms if len(y) >= needed[form]]


def why_no_season(model: str, period: int, forms: list[ETSForm], n: int) -> str:
    """Return the reason and the cure if `model` leaves the season open, but no form has one."""
    if period == 1 or _letters(model)[2] != "Z" or any(form.period > 1 for form in forms):
        return ""
    if period > LONGEST_SEASON:
        return (
            f"No seasonal model was tried, since the period is over {LONGEST_SEASON}. "
            f"{fourier_advice(period)} To do without the season, give period=1."
        )
    return (
        f"No seasonal model was tried: {n} values are too few for a period of {period}. "
        "Use a longer series, or give period=1."
    )


def _letters(model: str) -> tuple[str, ...]:
    bare = re.sub(r"^ETS|[\s,()]", "", model) if isinstance(model, str) else ""
    match = re.fullmatch("([AMZ])(Ad|[NAZ])([NAMZ])", bare)
    if match is None:
        raise ValueError(
            'model names the error (A or M), trend (N, A or Ad) and season (N, A or M), as "ANN" '
            f'and "MAdM" do, with Z for a part that AICc should choose. But it is {model!r}.'
        )
    return match.groups()
