"""Bounded least squares for many problems at once.

Levenberg-Marquardt steps in the unit box, with Coleman and Li's scaling by the distance to the bounds.
A trial point with NaN residuals lies beyond the boundary of existence: it is rejected and the step
shrinks. Problems share calls to the residual function and nothing else.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sortcycle.arrays import Array

Residuals = Callable[[Array, Array], Array]  # (points, the number of each point's problem) -> residuals

DIFFERENCE_STEP = 3e-8
GAIN_TOLERANCE = 1e-13  # relative to the objective
STEP_TOLERANCE = 1e-14
TO_BOUND = 0.99  # the largest part of the way to a bound that one step may go


@dataclass(frozen=True, eq=False)
class Solutions:
    """`status` is converged, stalled (no step helps, yet the slope is not zero), max_iterations or infeasible."""

    x: Array
    objective: Array
    status: Array
    iterations: Array
    initial_objective: Array


class _Searches:
    """The state of every search. Methods take the numbers of the searches to act on."""

    def __init__(self, residuals: Residuals, start: Array, lower: Array, upper: Array, held: Array) -> None:
        self.residuals, self.lower, self.upper, self.held = residuals, lower, upper, held
        self.width, self.x = upper - lower, start.copy()
        self.r = residuals(start, np.arange(len(start)))
        self.objective = np.vecdot(self.r, self.r)
        self.gradient, self.hessian = np.zeros(start.shape), np.zeros((*start.shape, start.shape[1]))
        self.damping, self.growth = self.objective.copy(), np.full(len(start), 2.0)

    def _slopes(self, rows: Array, columns: Array, step: Array) -> Array:
        points = self.x[rows]
        points[np.arange(len(rows)), columns] += step
        return (self.residuals(points, rows) - self.r[rows]) * (self.width[columns] / step)[:, None]

    def differentiate(self, rows: Array) -> None:
        """Forward differences, or backward ones where a bound or the boundary is in the way."""
        x, size = self.x[rows], self.x.shape[1]
        step = DIFFERENCE_STEP * (np.abs(x) + 0.01 * self.width)
        step = np.where(x + step > self.upper, -step, step).ravel()
        each_row, each_column = np.repeat(rows, size), np.tile(np.arange(size), len(rows))
        slopes = self._slopes(each_row, each_column, step)
        if (blocked := ~np.isfinite(slopes).all(axis=1)).any():
            slopes[blocked] = self._slopes(each_row[blocked], each_column[blocked], -step[blocked])
        slopes = np.where(np.isfinite(slopes), slopes, 0).reshape(len(rows), size, self.r.shape[1])
        slopes[self.held[rows]] = 0
        self.gradient[rows] = np.vecdot(slopes, self.r[rows, None])
        self.hessian[rows] = np.vecdot(slopes[:, :, None], slopes[:, None])

    def _room(self, rows: Array) -> tuple[Array, Array, Array]:
        """The distance to the lower bound, to the upper bound, and to whichever is downhill."""
        below, above = (self.x[rows] - self.lower) / self.width, (self.upper - self.x[rows]) / self.width
        return below, above, np.where(self.gradient[rows] > 0, below, above)

    def _propose(self, rows: Array) -> Array:
        below, above, downhill = self._room(rows)
        scale, gradient = np.sqrt(downhill), self.gradient[rows]
        system = self.hessian[rows] * scale[:, :, None] * scale[:, None]
        diagonal = np.einsum("bii->bi", system)
        diagonal += 1e-13 * diagonal + np.abs(gradient) + self.damping[rows, None] + 1e-200
        step = -scale * np.linalg.solve(system, (scale * gradient)[..., None])[..., 0]
        return np.clip(step, -TO_BOUND * below, TO_BOUND * above)

    def advance(self, rows: Array) -> Array:
        """Try one step each, and say which searches have nothing more to gain."""
        step, before = self._propose(rows), self.objective[rows]
        predicted = -np.vecdot(step, 2 * self.gradient[rows] + np.vecdot(self.hessian[rows], step[:, None]))
        trial = np.clip(self.x[rows] + step * self.width, self.lower, self.upper)
        r = self.residuals(trial, rows)
        after = np.vecdot(r, r)
        better = after < before
        surprise = 2 * np.clip(np.nan_to_num((before - after) / predicted), 0, 1) - 1
        relief = np.maximum(1 - surprise * surprise * surprise, 0.2)  # Nielsen's rule
        self.damping[rows] *= np.where(better, relief, self.growth[rows])
        self.growth[rows] = np.where(better, 2, 2 * self.growth[rows])
        moved = rows[better]
        self.x[moved], self.r[moved], self.objective[moved] = trial[better], r[better], after[better]
        self.differentiate(moved)
        no_gain = np.maximum(np.abs(predicted), np.nan_to_num(before - after)) <= GAIN_TOLERANCE * before
        return no_gain | (np.abs(step).max(axis=1) <= STEP_TOLERANCE)

    def is_stationary(self, rows: Array) -> Array:
        """The residuals vanish, or each column of the Jacobian is orthogonal to them or stopped by a bound."""
        slope, objective = np.abs(self.gradient[rows]), self.objective[rows, None]
        squared_lengths = np.einsum("bii->bi", self.hessian[rows])
        orthogonal = slope <= 1e-4 * np.sqrt(squared_lengths * objective)
        stopped = slope * self._room(rows)[2] <= 1e-7 * objective
        exact = objective[:, 0] <= 1e-20 * np.minimum(squared_lengths.max(axis=1), 1e6)
        return exact | (orthogonal | stopped).all(axis=1)


def minimise(
    residuals: Residuals,
    start: Array,
    bounds: tuple[Array, Array],
    max_iterations: int,
    held: Array | None = None,
    progress: Callable[[int], None] | None = None,
) -> Solutions:
    """Minimise each sum of squared residuals from its row of `start`. Entries marked `held` stay put."""
    with np.errstate(all="ignore"):
        searches = _Searches(residuals, start, *bounds, np.zeros(start.shape, bool) if held is None else held)
        initial = searches.objective.copy()
        feasible = np.isfinite(initial)
        status = np.where(feasible, "max_iterations", "infeasible")
        rows, iterations = np.flatnonzero(feasible), np.zeros(len(start), int)
        searches.differentiate(rows)
        for _ in range(max_iterations):
            if not len(rows):
                break
            iterations[rows] += 1
            finished = searches.advance(rows)
            status[rows[finished]] = np.where(searches.is_stationary(rows[finished]), "converged", "stalled")
            rows = rows[~finished]
            if progress:
                progress(len(start) - len(rows))
    x = searches.x
    for bound in bounds:  # steps only ever approach a bound
        x = np.where(np.abs(x - bound) < 1e-12 * searches.width, bound, x)
    return Solutions(x, searches.objective, status, iterations, initial)
