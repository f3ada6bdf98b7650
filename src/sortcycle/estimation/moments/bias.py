"""How far a long path's moments lie from those of stretches as long as the data, each filtered by itself."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sortcycle.arrays import Array
from sortcycle.config.variables import MINIMUM_YEARS
from sortcycle.data.detrend import years_lost
from sortcycle.data.statistics import terms_of
from sortcycle.estimation.moments.function import MomentFunction, ShockPath
from sortcycle.estimation.moments.short_paths import cycles, filtered_parts, from_second_moments, second_moments

PATH = ShockPath(periods=20_000, burn_in=100, seed=0)  # for ergodic moments, and the most that is used of any
LARGE_STD, LARGE_CORRELATION = 0.1, 0.1  # a share of the std, and a difference in the correlation


def short_and_long(
    moments: MomentFunction, theta: Array, windows: Mapping[str, tuple[int, int]]
) -> dict[str, tuple[float, float]]:
    """Each std and correlation along one path: pooled over its short stretches, and over the whole of it."""
    if moments.simulation is None:
        moments = replace(moments, shocks=moments.shocks.at(moments.point(theta)), simulation=PATH)
    sample, detrend, found = moments.simulated_sample(theta).head(PATH.periods), moments.detrend, {}
    for name, (first, last) in windows.items():
        moment, years = moments.definitions[name], last + 1 - first
        if moment.statistic != "mean" and MINIMUM_YEARS + years_lost(detrend) + moment.shift <= years <= len(sample):
            series = (sample[variable].to_numpy() for variable in (moment.of[0], moment.of[-1]))
            x, y = (cycles(filtered_parts(sliding_window_view(s, years)[:: years // 3], detrend)) for s in series)
            pooled = from_second_moments(moment.statistic, *np.mean(second_moments(x, y, moment.shift), axis=1))
            found[name] = float(pooled), terms_of(moment, sample, detrend).value
    return found


def bias_warning(moments: MomentFunction, theta: Array, windows: Mapping[str, tuple[int, int]]) -> str | None:
    """None unless a target would come out much differently on paths as long as the data."""
    if moments.samples:
        return None
    gaps = [
        f"{name} {short:.3g} against {long:.3g}"
        for name, (short, long) in short_and_long(moments, theta, windows).items()
        if abs(short - long)
        > (LARGE_STD * long + 1e-10 if moments.definitions[name].statistic == "std" else LARGE_CORRELATION)
    ]
    if not gaps:
        return None
    remedy = "Use" if moments.needs_capital else "Set estimation.moments: sample, or use"
    return (
        "The estimates are biased by matching a long path to short data. On stretches as long as the data, the "
        f"model's moments differ from those of the long path: {'; '.join(gaps)}. "
        f"{remedy} a filter that removes more, such as hp."
    )
