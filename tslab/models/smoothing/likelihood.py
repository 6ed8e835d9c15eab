"""The likelihood of many exponential smoothing models at once, with its derivatives."""

import numpy as np

from tslab.data.series import Floats
from tslab.models.smoothing.forms import ETSForm
from tslab.models.smoothing.recursions import ALPHA, BETA, GAMMA, LEVEL, PHI, SEASONS, SLOPE, smooth

EXACT = 1e-9  # errors this small, beside the series' usual change, are only rounding
EPSILON = np.finfo(float).eps


class Likelihood:
    """Minus the log-likelihood of y, for a list of forms that share a period.

    The usual change of y is 1. The forms with a multiplicative season come last, and a form
    is listed once for each start.
    """

    def __init__(self, y: Floats, forms: list[ETSForm]) -> None:
        self.y, period = y, forms[0].period
        self.relative = np.array([form.error == "M" for form in forms])
        self.multiplies = np.array([form.season == "M" for form in forms])
        # One first season is held, since the level can stand in for it.
        self.free = np.zeros((len(forms), SEASONS + period), dtype=bool)
        self.free[:, [ALPHA, LEVEL]] = self.free[:, SEASONS:-1] = True
        self.free[:, GAMMA] = period > 1
        self.free[:, BETA] = self.free[:, SLOPE] = [form.trend != "N" for form in forms]
        self.free[:, PHI] = [form.trend == "Ad" for form in forms]
        # The same columns whatever the forms, so that no fit depends on those beside it.
        varied = np.arange(SEASONS + period - 1)
        self.varied = varied if period > 1 else varied[varied != GAMMA]

        # The steps of the forward differences must stand out from the rounding of the forecasts.
        # With relative errors, the first states matter on the scale of the first values.
        scale = np.ones(self.free.shape)
        scale[:, LEVEL:] = np.where(self.relative, y[:period].min(), np.abs(y).max())[:, None]
        scale[self.multiplies, SEASONS:] = 1
        self.steps = max(1e-6, np.sqrt(EPSILON * np.abs(y).max())) * scale[:, self.varied]
        # All exact fits get the same likelihood, so that the simplest of them is chosen.
        size = np.exp(np.log(y).mean()) if y.min() > 0 else np.abs(y).mean()
        self.floor = len(y) * np.log(max(EXACT * min(size, 1), 100 * EPSILON * size))

    def __call__(self, vectors: Floats, which: np.ndarray) -> tuple[Floats, Floats, Floats]:
        """Return the values, gradients and Gauss-Newton Hessians of the forms numbered `which`.

        The value is n/2 log(2πe Σε²/n), plus Σ log ŷ if the errors are relative. It is infinite
        if they are relative to a forecast that is not positive. The derivatives are with respect
        to the parameters in `varied`.
        """
        n, k, count = len(self.y), len(self.varied), len(which)
        relative, steps = self.relative[which], self.steps[which]
        shifted = np.repeat(vectors.T[:, :, None], k + 1, axis=2)
        shifted[self.varied, :, np.arange(1, k + 1)] += steps.T
        additive = (k + 1) * (count - int(self.multiplies[which].sum()))

        # Sum the products of the errors and their differences, and log ŷ and its differences.
        products, logs = np.zeros((count, k + 1, k + 1)), np.zeros((count, k + 1))
        for y, forecasts, _ in smooth(self.y, shifted.reshape(len(shifted), -1), additive):
            columns = forecasts.reshape(len(y), count, k + 1)
            forecast = columns[:, :, 0].copy()
            divisor = np.where(relative, forecast, 1)
            columns -= forecast[:, :, None]
            by_form = columns.transpose(1, 0, 2)
            inverse = 1 / divisor.T.copy()
            logs += (inverse[:, None] @ by_form)[:, 0] * relative[:, None]
            logs[:, 0] -= np.log(inverse).sum(axis=1)
            columns *= np.where(relative, -y / divisor**2, -1)[:, :, None]
            columns[:, :, 0] = (y - forecast) / divisor
            products += by_form.transpose(0, 2, 1) @ by_form

        squares = products[:, 0, 0]
        value = n / 2 * np.log(squares / n) + logs[:, 0]
        exact = value <= self.floor
        value = np.maximum(value, self.floor) + n / 2 * np.log(2 * np.pi * np.e)
        # The value is also n/2 log of a sum of squares: of the errors times the geometric mean
        # of the divisors. Its Jacobian gives the Hessian.
        products *= (n / squares)[:, None, None]
        of_errors, of_logs = products[:, 0, 1:], logs[:, 1:]
        cross = (of_errors + of_logs / 2)[:, :, None] * of_logs[:, None] / n
        hessian = products[:, 1:, 1:] + cross + cross.transpose(0, 2, 1)
        per_step = self.free[which][:, self.varied] / steps
        gradient = (of_errors + of_logs) * per_step
        hessian *= per_step[:, :, None] * per_step[:, None]
        failed = ~exact & ~np.isfinite(value + hessian.sum(axis=(1, 2)))
        value[failed] = np.inf
        gradient[exact | failed] = hessian[exact | failed] = 0
        return value, gradient, hessian
