"""A fitted exponential smoothing model."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from html import escape
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from tslab.data.series import Floats
from tslab.models.forecasting import check_request, normal_forecast, transformed
from tslab.models.paths import Seed, draw_shocks, paths_table
from tslab.models.smoothing.estimation import FittedForm
from tslab.models.smoothing.forms import ETSForm
from tslab.models.smoothing.prediction import moments
from tslab.models.smoothing.recursions import LEVEL, SEASONS, SLOPE
from tslab.models.smoothing.selection import select
from tslab.models.smoothing.simulation import future_values
from tslab.stats.box_cox import undo


@dataclass(frozen=True, repr=False, eq=False)
class ETSFit:
    """An ETS model fitted to `y`, on the Box-Cox scale `transform` if there is one.

    coef        alpha, beta, gamma and phi, as far as the model has them, defined as in R
    initial     the states before the first value; season1 is the first value's season
    states      the level, slope and season after each value
    fitted      the one-step forecasts, in the data's units
    residuals   the errors ε_t, which are relative if the error is multiplicative
    sigma2      their mean square, the maximum-likelihood estimate
    loglik      the whole Gaussian log-likelihood; R leaves out a constant that depends on n
    candidates  every model that was tried: the chosen one, and then the rest by AICc
    """

    y: pd.Series
    transform: float | None
    name: str
    period: int
    coef: pd.Series
    initial: pd.Series
    states: pd.DataFrame
    fitted: pd.Series
    residuals: pd.Series
    sigma2: float
    loglik: float
    aic: float
    aicc: float
    bic: float
    converged: bool
    candidates: pd.DataFrame
    _form: ETSForm
    _remarks: list[str]

    def forecast(self, steps: int, level: float = 95) -> pd.DataFrame:
        """Return the point forecasts and their intervals, as the columns mean, lower and upper.

        The forecasts carry the last level, slope and season forward. The intervals are normal ones
        from a formula, so they are the same at every call. As in R, they use σ² corrected for the
        number of parameters.

        Parameters
        ----------
        steps
            How many steps ahead to forecast.
        level
            The prediction intervals' level, as a percentage.

        Examples
        --------
        Simple exponential smoothing forecasts its last level at every horizon:

        >>> fit = tslab.ets(tslab.load("nile"), model="ANN")
        >>> fit.forecast(2)["mean"].round().tolist()
        [805.0, 805.0]
        """
        steps, level = check_request(steps, level)
        mean, variance = moments(self._form, self.coef, self.states, self._corrected_sigma2, steps)
        return normal_forecast(self.y.index, mean, np.sqrt(variance), level, self.transform)

    def simulate(
        self, steps: int, paths: int = 1000, seed: Seed = None, *, bootstrap: bool = False
    ) -> pd.DataFrame:
        """Return possible futures, with a row for each time and a column for each path.

        The paths go on from the last states, in the data's units. They treat the coefficients as
        exact, and use the same σ² as `forecast`.

        Parameters
        ----------
        steps
            How many steps each path runs past the data.
        paths
            How many paths to draw.
        seed
            A whole number or a NumPy generator, to get the same paths again.
        bootstrap
            Whether to draw the shocks from the residuals, centred and scaled to the model's
            variance. Otherwise they are normal.

        Examples
        --------
        >>> fit = tslab.ets(tslab.load("nile"), model="ANN")
        >>> paths = fit.simulate(10, 5000, seed=1)
        >>> round(float(paths.sum().median()), -3)  # the total flow of ten years
        8000.0
        """
        shocks = draw_shocks(self.residuals, steps, paths, seed, bootstrap)
        errors = np.sqrt(self._corrected_sigma2) * shocks
        values = future_values(self._form, self.coef, self.states, errors)
        return paths_table(self.y.index, values, self.transform)

    @property
    def _corrected_sigma2(self) -> float:
        n = len(self.y)
        return self.sigma2 * n / (n - self._form.parameters + 1)

    @cached_property
    def statsmodels(self) -> Any:
        """The same model, at the same estimates, as the results of statsmodels' `ETSModel`."""
        from statsmodels.tsa.exponential_smoothing.ets import ETSModel

        form, words = self._form, {"N": None, "A": "add", "Ad": "add", "M": "mul"}
        y = transformed(self.y, self.transform)[0]
        model = ETSModel(
            y if getattr(y.index, "freq", None) else y.reset_index(drop=True),
            error=words[form.error],
            trend=words[form.trend],
            damped_trend=form.trend == "Ad",
            seasonal=words[form.season],
            seasonal_periods=form.period,
        )
        seasons = self.initial.filter(like="season")
        params = [*self.coef, *self.initial.drop(seasons.index), *seasons.iloc[::-1]]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # from its standard errors, at a bound
            return model.smooth(params)

    def _lines(self) -> list[str]:
        symbols = {"alpha": "α", "beta": "β", "gamma": "γ", "phi": "φ"}
        heading = self.name + (f" with period {self.period}" if self.period > 1 else "")
        if self.transform is not None:
            heading += f", after Box-Cox with λ = {self.transform:g}"
        if len(self.candidates) > 1:
            lowest = self.aicc == self.candidates["aicc"].min()
            how = "the lowest AICc of" if lowest else "chosen from"
            heading += f", {how} {len(self.candidates)} models"
        weights = ", ".join(f"{symbols[name]} = {value:.4f}" for name, value in self.coef.items())
        lines = [
            heading,
            f"{weights}, σ² = {self.sigma2:.4g}",
            f"log L = {self.loglik:.2f}, AIC = {self.aic:.2f}, AICc = {self.aicc:.2f}, "
            f"BIC = {self.bic:.2f}",
            *self._remarks,
            "" if self.converged else NOT_CONVERGED,
        ]
        return [line for line in lines if line]

    def __repr__(self) -> str:
        return "\n".join(self._lines())

    def _repr_html_(self) -> str:
        heading, *rest = map(escape, self._lines())
        return f"<p><b>{heading}</b><br>{'<br>'.join(rest)}</p>"


NOT_CONVERGED = (
    "The fit did not converge, so these may not be the best estimates. "
    "Try a simpler model, or a log transform."
)


def report(
    y: pd.Series, modelled: Floats, lam: float | None, fits: list[FittedForm], remark: str
) -> ETSFit:
    """Return the best of the fits, as an `ETSFit`."""
    (form, vector, loglik, converged, fitted, states), table, remarks = select(modelled, fits)
    errors = modelled - fitted if form.error == "A" else modelled / fitted - 1

    alpha, beta, gamma, phi = vector[:LEVEL]
    sloping, seasonal = form.trend != "N", form.season != "N"
    coef = {"alpha": alpha, "beta": alpha * beta, "gamma": (1 - alpha) * gamma, "phi": phi}
    coef = dict(compress(coef.items(), [True, sloping, seasonal, form.trend == "Ad"]))
    initial = {"level": vector[LEVEL]} | ({"slope": vector[SLOPE]} if sloping else {})
    if seasonal:
        initial |= {f"season{j}": s for j, s in enumerate(vector[SEASONS:], 1)}
    present = [True, sloping, seasonal]
    names = list(compress(["level", "slope", "season"], present))
    return ETSFit(
        y=y,
        transform=lam,
        name=form.name,
        period=form.period,
        coef=pd.Series(coef),
        initial=pd.Series(initial),
        states=pd.DataFrame(states[:, present], y.index, names),
        fitted=pd.Series(fitted if lam is None else undo(fitted, lam), y.index, name=y.name),
        residuals=pd.Series(errors, y.index, name="residual"),
        sigma2=float(np.mean(errors**2)),
        loglik=float(loglik),
        aic=float(table["aic"].iloc[0]),
        aicc=float(table["aicc"].iloc[0]),
        bic=float(table["bic"].iloc[0]),
        converged=bool(converged),
        candidates=table,
        _form=form,
        _remarks=[remark, *remarks],
    )
