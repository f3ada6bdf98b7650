"""How far a printed number may lie from ours for no deeper reason than rounding, or the luck of one simulated path."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy

from sortcycle.arrays import Array
from sortcycle.errors import NoEquilibriumError
from sortcycle.estimation.inference.sampling import simulation_covariance
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.model.parameters import Parameters

ROUNDING = 0.00005  # of a number printed with four decimals
PATH_LEVEL = 0.95


def rounding_allowance(outcome: Callable[[Parameters], Array], p: Parameters, rounded: Iterable[str]) -> Array:
    """The printed value's own rounding, and the most that the rounding of the parameters can move it."""
    base = outcome(p)
    allowance = np.full(np.shape(base), ROUNDING)
    for name in rounded:
        try:
            allowance += np.abs(outcome(replace(p, **{name: getattr(p, name) + ROUNDING})) - base)
        except NoEquilibriumError:
            continue
    return allowance


def path_spread(moments: MomentFunction) -> pd.DataFrame:
    """By moment, the range within which 95% of simulated paths put it: normal, around its ergodic value."""
    nothing_free = np.empty(0)
    centre = replace(moments, simulation=None)(nothing_free[None])[0]
    margin = scipy.special.ndtri((1 + PATH_LEVEL) / 2) * np.sqrt(
        np.diag(simulation_covariance(moments, nothing_free).matrix)
    )
    return pd.DataFrame({"path_lower": centre - margin, "path_upper": centre + margin}, moments.names)
