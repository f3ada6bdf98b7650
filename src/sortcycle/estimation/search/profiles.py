"""Profiles of the objective: hold one parameter at each value of a grid, and re-estimate the rest."""

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.search.criterion import Criterion
from sortcycle.estimation.search.multistart import SAME_OBJECTIVE

STEPS_EACH_WAY = 10
REACH = 0.3  # of the estimate's size, or of a tenth of the range if that is larger
OTHER_STARTS = 7


def objective_profiles(criterion: Criterion, theta: Array, points: Array) -> pd.DataFrame:
    """Each search starts from the estimate and one of `points`, and from more of them unless those two agree.

    NaN where none of them is feasible.
    """
    (lower, upper), free = criterion.moments.bounds, criterion.moments.free
    reach = REACH * np.maximum(np.abs(theta), (upper - lower) / 10)
    grid = theta + np.outer(np.linspace(-1, 1, 2 * STEPS_EACH_WAY + 1), reach)
    parameter, step = np.nonzero(((grid >= lower) & (grid <= upper)).T)
    value, held = grid[step, parameter], np.eye(len(free), dtype=bool)[parameter]

    def minima(rows: Array, origins: Array) -> Array:
        start = np.where(held[rows, None], value[rows, None, None], origins).reshape(-1, len(free))
        found = criterion.search(start, "Profiles", held=np.repeat(held[rows], len(origins), axis=0))
        return found.objective.reshape(len(rows), len(origins))

    first = minima(np.arange(len(value)), np.vstack([theta, points[:1]]))
    objective = np.fmin.reduce(first, axis=1)
    unsettled = np.flatnonzero(~np.isclose(first[:, 0], first[:, 1], *SAME_OBJECTIVE))
    more = minima(unsettled, points[1:OTHER_STARTS])
    objective[unsettled] = np.fmin.reduce(np.column_stack([objective[unsettled], more]), axis=1)
    return pd.DataFrame({"parameter": np.array(free)[parameter], "value": value, "objective": objective})
