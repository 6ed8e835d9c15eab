"""Run an ETS model on into the future, with given errors."""

import numpy as np
import pandas as pd

from tslab.data.series import Floats
from tslab.models.smoothing.forms import ETSForm


def future_values(form: ETSForm, coef: pd.Series, states: pd.DataFrame, errors: Floats) -> Floats:
    """Return the values that follow the last states. Each column of `errors` makes one path."""
    alpha, beta, gamma = (coef.get(name, 0.0) for name in ("alpha", "beta", "gamma"))
    phi, last = coef.get("phi", 1.0), states.iloc[-1]
    level, slope = last["level"], last.get("slope", 0.0)
    seasons = list(states["season"].iloc[-form.period :]) if "season" in last else [0.0]
    values = np.empty(errors.shape)
    for h, error in enumerate(errors):
        trend, season = level + phi * slope, seasons.pop(0)
        forecast = trend * season if form.season == "M" else trend + season
        miss = forecast * error if form.error == "M" else error
        values[h] = forecast + miss
        adjusted = miss / season if form.season == "M" else miss
        level, slope = trend + alpha * adjusted, phi * slope + beta * adjusted
        seasons.append(season + gamma * (miss / level if form.season == "M" else miss))
    return values
