"""How far a long path's moments lie from those of stretches as long as the data, each filtered by itself."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sortcycle.arrays import Array
from sortcycle.config.variables import MINIMUM_YEARS, Definition
from sortcycle.data.detrend import years_lost
from sortcycle.data.kernels import aligned, from_second_moments, second_moments
from sortcycle.data.own_statistics import on_each_path
from sortcycle.data.statistics import terms_of
from sortcycle.estimation.moments.function import MomentFunction, ShockPath
from sortcycle.estimation.moments.short_paths import cycles, filtered_parts

PATH = ShockPath(periods=20_000, burn_in=100, seed=0)  # for ergodic moments, and the most that is used of any
LARGE_STD, LARGE_CORRELATION = 0.1, 0.1  # a share of the std, and a difference in the correlation
LARGE_OWN = 0.5  # of the spread of a user's statistic across stretches, since its scale is unknown


def _gap(moment: Definition, stretches: list[Array], long: float) -> tuple[float, float, float]:
    if moment.function:
        values = on_each_path(moment, stretches)
        if len(values := values[np.isfinite(values)]) < 2:
            return long, long, 0
        return float(values.mean()), long, LARGE_OWN * float(values.std()) + 1e-10
    spreads = second_moments(*aligned(stretches[0], stretches[-1], moment.shift))
    pooled = from_second_moments(moment.statistic, *np.mean(spreads, axis=1))
    return float(pooled), long, LARGE_STD * long + 1e-10 if moment.statistic == "std" else LARGE_CORRELATION


def short_and_long(
    moments: MomentFunction, theta: Array, windows: Mapping[str, tuple[int, int]]
) -> dict[str, tuple[float, float, float]]:
    """Each moment but a mean, along one path: over its short stretches, over the whole, and what gap is large."""
    if moments.simulation is None:
        moments = replace(moments, shocks=moments.shocks.at(moments.point(theta)), simulation=PATH)
    sample, detrend, found = moments.simulated_sample(theta).head(PATH.periods), moments.detrend, {}
    for name, (first, last) in windows.items():
        moment, years = moments.definitions[name], last + 1 - first
        if moment.statistic != "mean" and MINIMUM_YEARS + years_lost(detrend) + moment.shift <= years <= len(sample):
            series = [sliding_window_view(sample[variable].to_numpy(), years)[:: years // 3] for variable in moment.of]
            if moment.filtered:
                series = [cycles(filtered_parts(stretches, detrend)) for stretches in series]
            found[name] = _gap(moment, series, terms_of(moment, sample, detrend).value)
    return found


def biased_targets(
    moments: MomentFunction, theta: Array, windows: Mapping[str, tuple[int, int]]
) -> dict[str, tuple[float, float]]:
    """Those that would come out much differently on paths as long as the data: on those, and on the long path."""
    found = {} if moments.samples else short_and_long(moments, theta, windows)
    return {name: (short, long) for name, (short, long, large) in found.items() if abs(short - long) > large}
