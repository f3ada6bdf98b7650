"""Profiles of the objective: hold one parameter at each value of a grid, and re-estimate the rest."""

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.criterion import Criterion

STEPS_EACH_WAY = 10
REACH = 0.3  # of the estimate's size, or of a tenth of the range if that is larger
OTHER_STARTS = 7


def objective_profiles(criterion: Criterion, theta: Array, points: Array) -> pd.DataFrame:
    """Each search starts from the estimate and from some of `points`. NaN where none of them is feasible."""
    (lower, upper), free = criterion.moments.bounds, criterion.moments.free
    reach = REACH * np.maximum(np.abs(theta), (upper - lower) / 10)
    grid = theta + np.outer(np.linspace(-1, 1, 2 * STEPS_EACH_WAY + 1), reach)
    parameter, step = np.nonzero(((grid >= lower) & (grid <= upper)).T)
    value, origins = grid[step, parameter], np.vstack([theta, points[:OTHER_STARTS]])
    held = np.repeat(np.eye(len(free), dtype=bool)[parameter], len(origins), axis=0)
    start = np.where(held, np.repeat(value, len(origins))[:, None], np.tile(origins, (len(value), 1)))
    objective = criterion.search(start, "Profiles", held=held).objective.reshape(len(value), -1)
    return pd.DataFrame(
        {"parameter": np.array(free)[parameter], "value": value, "objective": np.fmin.reduce(objective, axis=1)}
    )
