"""Where an interval must stop: at the bounds of the search, and where the equilibrium ends.

An interval speaks of one parameter, whatever the others are. So a value is ruled out only if no values of the other
free parameters give it an equilibrium. Holding them at their estimates would cut off values that fit well.
"""

from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from sortcycle.arrays import Array, random_stream
from sortcycle.estimation.inference.identification import Identification
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.estimation.search.edge import CLOSEST

COMPANIONS = 2000  # values of the other parameters that are tried
HALVINGS = 16
WEDGES = ("z_l", "z_h"), ("z_k_l", "z_k_h")  # neither is steeper in a boom than in a recession


def _companions(moments: MomentFunction, theta: Array) -> Array:
    """Each parameter at its estimate, at either bound or anywhere between. Most move the edge one way only."""
    rng, shape = random_stream(0, "companions"), (COMPANIONS, len(theta))
    levels = [theta, *moments.bounds, rng.uniform(*moments.bounds, shape)]
    return np.vstack([theta, np.choose(rng.integers(len(levels), size=shape), levels)])


def _possible(moments: MomentFunction, column: int, companions: Array, value: float) -> bool:
    points = companions.copy()
    points[:, column] = value
    with np.errstate(all="ignore"):
        margins = moments.margins(points[moments.expansions(points, [])[0]])
    return bool(((margins >= CLOSEST) | (margins == 0)).all(axis=1).any())  # valid at 0: z_h may equal z_l


def _furthest(moments: MomentFunction, theta: Array, column: int, end: float) -> float:
    """`end`, or the last value on the way there from the estimate that has an equilibrium."""
    if np.isnan(end) or _possible(moments, column, theta[None], end):
        return end
    possible, inside = partial(_possible, moments, column, _companions(moments, theta)), theta[column]
    if possible(end):
        return end
    for _ in range(HALVINGS):
        middle = (inside + end) / 2
        inside, end = (middle, end) if possible(middle) else (inside, middle)
    return inside


def _range(found: Identification, name: str) -> tuple[float, float]:
    """The bounds of a parameter, or the values that they allow a combination."""
    moments, p = found.moments, found.moments.fixed
    if name not in moments.ranges:
        values = found.quantities[name](np.array(list(product(*moments.ranges.values()))))
        return np.nanmin(values), np.nanmax(values)
    low, high = moments.ranges[name]
    for boom, recession in WEDGES if "z" in moments.shocks.names and not moments.shocks.continuous else ():
        if name == recession and boom not in moments.free:
            low = max(low, float(getattr(p, boom)))
        if name == boom and recession not in moments.free:
            high = min(high, float(getattr(p, recession)))
    return low, high


def confined(ends: pd.DataFrame, found: Identification) -> pd.DataFrame:
    """The columns lower and upper, by quantity, with each end moved in as far as it must."""
    ends, free = ends[["lower", "upper"]].astype(float), found.moments.free
    for name in ends.dropna(how="all").index:
        both = np.clip(ends.loc[name].to_numpy(), *_range(found, name))
        if name in free:
            both = np.array([_furthest(found.moments, found.theta, free.index(name), end) for end in both])
        ends.loc[name] = both
    return ends
