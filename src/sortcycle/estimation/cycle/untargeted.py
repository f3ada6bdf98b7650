"""Moments that the estimation did not aim at, beside the data."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from sortcycle.config.schema import Detrend
from sortcycle.config.variables import Definition
from sortcycle.data.sample import year_ranges
from sortcycle.data.statistics import terms_of
from sortcycle.errors import DataError


def _observed(moment: Definition, sample: pd.DataFrame, detrend: Detrend) -> tuple[float, str]:
    """The moment in the data and the years behind it, or NaN and the reason."""
    if absent := [variable for variable in moment.of if variable not in sample]:
        return np.nan, f"no series of {absent[0]} in the window"
    try:
        value = terms_of(moment, sample, detrend).value
    except DataError:
        return np.nan, "too few years in the window"
    return value, year_ranges(sample[moment.of].dropna().index)


def untargeted_moments(
    definitions: Mapping[str, Definition],
    model: pd.DataFrame,
    model_filter: Detrend | None,
    detrended: pd.DataFrame,
    data_filter: Detrend,
) -> pd.DataFrame:
    """A correlation is NaN in the model if no active shock moves one of its variables."""
    sample = detrended.pivot(index="year", columns="variable", values="value")
    rows = []
    for name, moment in definitions.items():
        value, years = _observed(moment, sample, data_filter)
        rows.append((name, value, terms_of(moment, model, model_filter).value, years))
    return pd.DataFrame(rows, columns=["moment", "data", "model", "years"])
