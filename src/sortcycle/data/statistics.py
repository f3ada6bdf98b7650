"""A moment of observed or simulated series, as the terms that each year contributes."""

import pandas as pd

from sortcycle.config.schema import Detrend
from sortcycle.config.variables import MINIMUM_YEARS, Definition
from sortcycle.data.detrend import cycle, years_lost
from sortcycle.data.kernels import aligned
from sortcycle.data.own_statistics import OwnTerms, arguments
from sortcycle.data.terms import Terms
from sortcycle.errors import DataError


def terms_of(moment: Definition, sample: pd.DataFrame, detrend: Detrend | None) -> Terms:
    """A moment's terms over the years that all its variables share. Means are never detrended."""
    shared = sample[list(dict.fromkeys(moment.of))].dropna()
    if not moment.filtered:
        detrend = None
    lost = years_lost(detrend) + moment.shift
    if len(shared) - lost < MINIMUM_YEARS:
        raise DataError(
            f"only {max(len(shared) - lost, 0)} usable year(s) of {' and '.join(moment.of)} lie in the window, "
            f"and a moment needs {MINIMUM_YEARS}. Widen the window."
        )
    years = shared.index.to_numpy()[lost:]
    if moment.function:
        series = arguments(moment, [cycle(shared[name].to_numpy(), detrend) for name in moment.of])
        return OwnTerms(moment.statistic, years, series[0], series[-1], moment, series)
    x, y = (cycle(shared[name].to_numpy(), detrend) for name in (moment.of[0], moment.of[-1]))
    return Terms(moment.statistic, years, *aligned(x, y, moment.shift))
