"""The four filters. Data and model series pass through these same functions."""

import numpy as np
import scipy

from sortcycle.arrays import Array
from sortcycle.config.schema import Detrend


def describe(detrend: Detrend) -> str:
    return {
        "hp": f"HP filter, smoothing {detrend.smoothing:g}",
        "linear": "linear trend removed",
        "first_difference": "first differences",
        "hamilton": f"Hamilton filter, horizon {detrend.horizon} with {detrend.lags} lag(s)",
    }[detrend.method]


def hp_cycle(series: Array, smoothing: float) -> Array:
    """D'(D D' + I / smoothing)^-1 D y, where D takes second differences.

    One banded solve filters every column at once; statsmodels' filter takes one series at a time.
    """
    bands = np.tile([[1.0], [-4.0], [6.0 + 1 / smoothing]], len(series) - 2)
    solved = scipy.linalg.solveh_banded(bands, np.diff(series, 2, axis=0), overwrite_b=True)
    cycle = np.zeros(series.shape)
    cycle[1:-1] = solved
    cycle *= -2
    cycle[2:] += solved
    cycle[:-2] += solved
    return cycle


def _less_linear_trend(series: Array) -> Array:
    time = np.arange(len(series)) - (len(series) - 1) / 2
    return series - series.mean(axis=0) - np.multiply.outer(time, time @ series / (time @ time))


def hamilton_offsets(detrend: Detrend) -> list[int]:
    """How many periods back the outcome (first) and each regressor lie."""
    return [0, *range(detrend.horizon, detrend.horizon + detrend.lags)]


def linear_parts(series: Array, detrend: Detrend | None) -> list[Array]:
    """Linear transforms of `series`, whose first axis is time, that make up its cycle.

    The cycle is the residual of the first part on any others. Only Hamilton's filter has others.
    """
    if detrend is None:
        return [series]
    if detrend.method == "hp":
        return [hp_cycle(series, detrend.smoothing)]
    if detrend.method == "linear":
        return [_less_linear_trend(series)]
    if detrend.method == "first_difference":
        return [np.diff(series, axis=0)]
    offsets = hamilton_offsets(detrend)
    return [series[offsets[-1] - offset : max(len(series) - offset, 0)] for offset in offsets]


def cycle(series: Array, detrend: Detrend | None) -> Array:
    """The cyclical part of one series. Where it is shorter, it is the first periods that are lost."""
    outcome, *regressors = linear_parts(series, detrend)
    if not regressors:
        return outcome
    design = np.column_stack(regressors)
    design, outcome = design - design.mean(axis=0), outcome - outcome.mean()
    return outcome - design @ np.linalg.lstsq(design, outcome)[0]


def years_lost(detrend: Detrend | None) -> int:
    if detrend is None or detrend.method in ("hp", "linear"):
        return 0
    return 1 if detrend.method == "first_difference" else hamilton_offsets(detrend)[-1]
