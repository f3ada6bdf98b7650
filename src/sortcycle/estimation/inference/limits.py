"""Where an interval must stop: at the bounds of the search, and where the equilibrium ends.

An interval speaks of one parameter, whatever the others are. So a value is ruled out only if no values of the other
free parameters give it an equilibrium. Holding them at their estimates would cut off values that fit well.
"""

from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.inference.identification import Identification
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.estimation.search.edge import CLOSEST

GRID, ROUNDS = 33, 3  # the values that each other parameter tries, and how often
HALVINGS = 16


def _room(moments: MomentFunction, points: Array) -> Array:
    """The margin to the nearest edge. z_h may equal z_l, which leaves a margin of exactly 0."""
    margins = moments.margins(points)
    return np.nan_to_num(np.where(margins == 0, CLOSEST, margins).min(axis=1), nan=-np.inf)


def _possible(moments: MomentFunction, theta: Array, column: int, value: float) -> bool:
    """Whether this value can have an equilibrium. The other parameters take turns to move away from the edge."""
    point, grids = theta.copy(), np.linspace(*moments.bounds, GRID).T
    point[column] = value
    room = _room(moments, point[None])[0]
    for other in ROUNDS * [i for i in range(len(theta)) if i != column]:
        if room >= CLOSEST:
            break
        points = np.tile(point, (GRID + 1, 1))
        points[1:, other] = grids[other]
        rooms = _room(moments, points)
        point, room = points[rooms.argmax()], rooms.max()
    return bool(room >= CLOSEST)


def _furthest(moments: MomentFunction, theta: Array, column: int, end: float) -> float:
    """`end`, or the last value on the way there from the estimate that has an equilibrium."""
    possible = partial(_possible, moments, theta, column)
    if np.isnan(end) or possible(end):
        return end
    inside = theta[column]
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
    if "z" in moments.shocks.names and name == "z_h" and "z_l" not in moments.free:
        low = max(low, float(p.z_l))
    if "z" in moments.shocks.names and name == "z_l" and "z_h" not in moments.free:
        high = min(high, float(p.z_h))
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
