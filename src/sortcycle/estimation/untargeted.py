"""Moments that the estimation did not aim at, beside the data."""

import numpy as np
import pandas as pd

from sortcycle.config.schema import Settings
from sortcycle.config.variables import VARIABLES
from sortcycle.data.sample import as_measured, year_ranges
from sortcycle.data.statistics import terms_of
from sortcycle.errors import DataError
from sortcycle.estimation.moments import model_filter


def model_sample(settings: Settings, simulation: pd.DataFrame) -> pd.DataFrame:
    """Every variable after the burn-in, measured as in the data."""
    path = simulation.iloc[settings.simulation.burn_in :]
    columns = {"tfp": np.exp(path["log_tfp"]), "gdp": path["output"]}
    columns |= {name: path[variable.outcome] for name, variable in VARIABLES.items() if name not in columns}
    measure = settings.estimation.wage_measure
    return pd.DataFrame({name: as_measured(values, name, measure) for name, values in columns.items()})


def _observed(settings: Settings, name: str, sample: pd.DataFrame) -> tuple[float, str]:
    """The moment in the data and the years behind it, or NaN and the reason."""
    moment = settings.moments[name]
    if absent := [variable for variable in moment.of if variable not in sample]:
        return np.nan, f"no series of {absent[0]} in the window"
    try:
        value = terms_of(moment, sample, settings.data.detrend).value
    except DataError:
        return np.nan, "too few years in the window"
    return value, year_ranges(sample[moment.of].dropna().index)


def untargeted_moments(settings: Settings, simulation: pd.DataFrame, detrended: pd.DataFrame) -> pd.DataFrame:
    """A correlation is NaN in the model if no active shock moves one of its variables."""
    model = model_sample(settings, simulation)
    sample = detrended.pivot(index="year", columns="variable", values="value")
    rows = []
    for name in (name for name in settings.untargeted if name not in settings.targets):
        value, years = _observed(settings, name, sample)
        rows.append((name, value, terms_of(settings.moments[name], model, model_filter(settings)).value, years))
    return pd.DataFrame(rows, columns=["moment", "data", "model", "years"])
