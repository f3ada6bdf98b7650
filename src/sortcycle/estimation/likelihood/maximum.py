"""Local maxima of a batched function from many starts at once, by the BFGS method."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array

MOST_ITERATIONS = 200
DIFFERENCE = 1e-5
LENGTHS = 4.0 * 0.4 ** np.arange(12)  # of the steps that are tried together, as multiples of the quasi-Newton step
SMALL_GAIN = 1e-5  # a search stops when it expects to gain less


class Maxima(NamedTuple):
    points: Array
    values: Array
    converged: Array  # false too where the function rises right up to the edge of where it is finite


def _around(function: Callable[[Array], Array], points: Array, offsets: Array) -> Array:
    trials = points[:, None] + offsets
    return function(trials.reshape(-1, points.shape[1])).reshape(trials.shape[:2])


def maximise(function: Callable[[Array], Array], starts: Array, spread: Array, held: Array) -> Maxima:
    """`spread` is a covariance matrix that gives the scale of the first steps. Entries marked `held` stay put."""
    points, values, size = starts.copy(), function(starts), starts.shape[1]
    inverse = spread * ~held[:, None] * ~held[:, :, None]  # of minus the Hessian
    gradient, step = np.zeros(points.shape), np.zeros(points.shape)
    converged, rows = np.zeros(len(points), bool), np.flatnonzero(values > -np.inf)
    with np.errstate(all="ignore"):
        for _ in range(MOST_ITERATIONS):
            if not len(rows):
                break
            sides = _around(function, points[rows], DIFFERENCE * np.vstack([np.eye(size), -np.eye(size)]))
            slope = np.where(held[rows], 0, sides[:, :size] - sides[:, size:]) / (2 * DIFFERENCE)
            s, y = step[rows, :, None], (gradient[rows] - slope)[:, None]
            turn = np.eye(size) - s @ y / (curvature := y @ s)
            updated = turn @ inverse[rows] @ turn.mT + s @ s.mT / curvature
            inverse[rows], gradient[rows] = np.where(curvature > 0, updated, inverse[rows]), slope

            direction = np.matvec(inverse[rows], slope)
            converged[rows] = (np.vecdot(direction, slope) < SMALL_GAIN) & (np.vecdot(slope, slope) < 1e3 * SMALL_GAIN)
            direction /= np.maximum(1, np.abs(direction).max(axis=1, keepdims=True))
            tried = _around(function, points[rows], LENGTHS[:, None] * direction[:, None])
            step[rows] = LENGTHS[tried.argmax(axis=1), None] * direction
            going = ~converged[rows] & (tried.max(axis=1) > values[rows])
            rows = rows[going]
            points[rows], values[rows] = points[rows] + step[rows], tried.max(axis=1)[going]
    return Maxima(points, values, converged)
