"""How a dispersion moves with GDP: their correlation under each filter, with an interval."""

from math import atanh, sqrt, tanh
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.schema import Detrend
from sortcycle.config.variables import MINIMUM_YEARS
from sortcycle.data.detrend import cycle, years_lost
from sortcycle.data.kernels import NO_VARIATION

FILTERS = {
    name: Detrend.model_validate({"method": method, "smoothing": smoothing, "horizon": 2, "lags": 1})
    for name, method, smoothing in (
        ("HP 100", "hp", 100),
        ("HP 6.25", "hp", 6.25),
        ("Linear", "linear", 100),
        ("First difference", "first_difference", 100),
        ("Hamilton", "hamilton", 100),
    )
}


class Correlation(NamedTuple):
    correlation: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    effective_years: float = np.nan


def _autocorrelations(centred: Array) -> Array:
    return np.correlate(centred, centred, "full")[len(centred) :] / (centred @ centred)


def correlation_interval(x: Array, y: Array, level: float) -> Correlation:
    """Fisher's interval, with the number of independent years that n serially correlated ones are worth.

    By Bartlett's formula that is m = n / (1 + 2 sum_k a_k b_k), where a and b are the sample autocorrelations of x
    and y at every lag k; m is capped at n. The interval is tanh(atanh(r) ± z / sqrt(m - 3)), and all of [-1, 1] if
    m <= 3. Everything is NaN if a series is constant.
    """
    x, y = x - x.mean(), y - y.mean()
    if min(x.std(), y.std()) < NO_VARIATION:
        return Correlation()
    r = float(np.clip(x @ y / sqrt((x @ x) * (y @ y)), -1, 1))
    effective = len(x) / max(1 + 2 * float(_autocorrelations(x) @ _autocorrelations(y)), 1)
    if effective <= 3:
        return Correlation(r, -1, 1, effective)
    if abs(r) == 1:
        return Correlation(r, r, r, effective)
    reach = NormalDist().inv_cdf((1 + level) / 2) / sqrt(effective - 3)
    return Correlation(r, tanh(atanh(r) - reach), tanh(atanh(r) + reach), effective)


def under_each_filter(dispersion: pd.Series, gdp: pd.Series, level: float) -> dict[str, Correlation]:
    """Of a dispersion with log GDP, both over the same consecutive years. NaN where a filter leaves too few."""
    x, y = dispersion.to_numpy(), np.log(gdp.to_numpy())
    return {
        name: correlation_interval(cycle(x, detrend), cycle(y, detrend), level)
        if len(x) - years_lost(detrend) >= MINIMUM_YEARS
        else Correlation()
        for name, detrend in FILTERS.items()
    }
