"""The standard table of a business cycle, in the model and in the data."""

from collections.abc import Mapping
from functools import cache

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.schema import Detrend
from sortcycle.config.variables import MINIMUM_YEARS, VARIABLES, Measures
from sortcycle.data.detrend import cycle, years_lost
from sortcycle.data.kernels import NO_VARIATION
from sortcycle.data.sample import year_ranges
from sortcycle.estimation.moments.path_moments import PathFilter

FIRST = ("gdp", "consumption", "investment", "tfp", "labor_share")
ORDER = tuple(dict.fromkeys([*FIRST, *(name for name, v in VARIABLES.items() if v.kind == "variance"), *VARIABLES]))
STATISTICS = ("std", "relative_std", "autocorrelation", "gdp_correlation")


def _order(measures: Measures) -> list[str]:
    return list(dict.fromkeys([*ORDER, *measures.variables]))


def _std(x: Array) -> float:
    if len(x) < MINIMUM_YEARS:
        return np.nan
    return std if (std := float(x.std(ddof=1))) > NO_VARIATION else 0.0


def _correlation(x: Array, y: Array) -> float:
    return float(np.corrcoef(x, y)[0, 1]) if _std(x) > 0 and _std(y) > 0 else np.nan


def _statistics(sample: pd.DataFrame, detrend: Detrend | None, order: list[str]) -> pd.DataFrame:
    """As moments are defined: a series and GDP are both cut to the years that they share, and then detrended."""
    columns = dict(zip(order, sample.reindex(columns=order).to_numpy(float).T, strict=True))

    @cache
    def detrended(name: str, years: bytes) -> Array:
        values = columns[name][np.frombuffer(years, bool)]
        return cycle(values, detrend) if len(values) - years_lost(detrend) >= MINIMUM_YEARS else values[:0]

    rows = []
    for name, values in columns.items():
        own = detrended(name, np.isfinite(values).tobytes())
        x, gdp = (detrended(one, np.isfinite(values + columns["gdp"]).tobytes()) for one in (name, "gdp"))
        rows.append((_std(own), _std(x) / (_std(gdp) or np.nan), _correlation(own[1:], own[:-1]), _correlation(x, gdp)))
    return pd.DataFrame(rows, columns=STATISTICS)


def model_statistics(sample: Mapping[str, Array], detrend: PathFilter, measures: Measures) -> Array:
    """The model's side of the table, by (variable, statistic), found quickly. NaN for a series with a NaN."""
    series = np.array([sample[name] for name in _order(measures)])
    undefined = np.isnan(series.sum(axis=1))
    series[undefined] = 0
    x = detrend(series)
    x -= x.mean(axis=1, keepdims=True)
    size, squares = x.shape[1], np.vecdot(x, x)
    squares[squares < size * NO_VARIATION**2] = 0
    ends = x[:, [0, -1]]  # a series and its lag each lack one of them
    lagged = np.vecdot(x[:, 1:], x[:, :-1]) - ends.prod(axis=1) / (size - 1)
    spread, std = np.where(squares > 0, squares, np.nan), np.sqrt(np.where(undefined, np.nan, squares) / (size - 1))
    autocorrelation = lagged / np.sqrt((spread[:, None] - ends**2 * size / (size - 1)).prod(axis=1))
    return np.column_stack([std, std / (std[0] or np.nan), autocorrelation, x @ x[0] / np.sqrt(spread * spread[0])])


def business_cycle(
    model: pd.DataFrame, model_filter: Detrend | None, data: pd.DataFrame, data_filter: Detrend, measures: Measures
) -> pd.DataFrame:
    """One row for each variable, with NaN where it has too few years or, for a correlation, does not move.

    Both samples hold variables as they enter moments, and the data may lack any of them.
    """
    order, variables = _order(measures), measures.variables
    sides = {"model": _statistics(model, model_filter, order), "data": _statistics(data, data_filter, order)}
    seen = data.reindex(columns=order).notna()
    return pd.DataFrame(
        {"variable": order, "unit": ["log" if variables[name].kind == "level" else "level" for name in order]}
        | {f"{side}_{statistic}": sides[side][statistic] for statistic in STATISTICS for side in sides}
        | {"years": [year_ranges(seen.index[seen[name]]) for name in order]}
        | {"years_with_gdp": [year_ranges(seen.index[seen[name] & seen["gdp"]]) for name in order]}
    )
