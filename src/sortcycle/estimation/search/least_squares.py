"""Bounded least squares for many problems at once.

Levenberg-Marquardt steps in the unit box, with Coleman and Li's scaling by the distance to the bounds.
A trial point with NaN residuals lies beyond the boundary of existence: it is rejected and the step
shrinks. Problems share calls to the residual function and nothing else.

Those steps take the objective's curvature to be J'J. That omits sum_i r_i r_i'', which is all of it where a
residual is large and its slope vanishes, as when a parameter that enters squared nears 0. A search that stops
short of a minimum, or is slow, therefore goes on with Newton's steps and second-order differences.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from sortcycle.arrays import Array

Residuals = Callable[[Array, Array], Array]  # (points, the number of each point's problem) -> residuals

DIFFERENCE_STEP, CURVATURE_STEP = 3e-8, 3e-5
PATIENCE = 100  # iterations before Newton's steps take over
CHECK_EVERY = 10  # iterations between calls of `interrupt`
GAIN_TOLERANCE = 1e-13  # relative to the objective
STEP_TOLERANCE = 1e-14
TO_BOUND = 0.99  # the largest part of the way to a bound that one step may go


@dataclass(frozen=True, eq=False)
class Solutions:
    """`status` is converged, stalled (no step helps, yet the slope is not zero), max_iterations or infeasible.

    `edge.minimise_inside` adds the status edge.
    """

    x: Array
    objective: Array
    status: Array
    iterations: Array
    initial_objective: Array


def _made_convex(hessian: Array) -> Array:
    """With each negative curvature reversed, in units in which the diagonal is 1."""
    root = np.sqrt(np.abs(np.einsum("bii->bi", hessian)))
    scale = root[:, :, None] * root[:, None]
    values, vectors = np.linalg.eigh(np.where(scale > 0, hessian / scale, 0))
    return scale * np.vecdot((vectors * np.abs(values)[:, None])[:, :, None], vectors[:, None])


class _Searches:
    """The state of every search. Methods take the numbers of the searches to act on."""

    def __init__(self, residuals: Residuals, start: Array, lower: Array, upper: Array, held: Array) -> None:
        self.residuals, self.lower, self.upper, self.held = residuals, lower, upper, held
        self.width, self.x = upper - lower, start.copy()
        self.r = residuals(start, np.arange(len(start)))
        self.objective = np.vecdot(self.r, self.r)
        self.gradient, self.hessian = np.zeros(start.shape), np.zeros((*start.shape, start.shape[1]))
        self.damping, self.growth = self.objective.copy(), np.full(len(start), 2.0)
        self.newton = np.zeros(len(start), bool)

    def _size(self, rows: Array) -> Array:
        return np.abs(self.x[rows]) + 0.01 * self.width

    def _slopes(self, rows: Array, columns: Array, step: Array) -> Array:
        points = self.x[rows]
        points[np.arange(len(rows)), columns] += step
        return (self.residuals(points, rows) - self.r[rows]) * (self.width[columns] / step)[:, None]

    def differentiate(self, rows: Array) -> None:
        """Forward differences, or backward ones where a bound or the boundary is in the way."""
        if not len(rows):
            return
        x, size = self.x[rows], self.x.shape[1]
        step = DIFFERENCE_STEP * self._size(rows)
        step = np.where(x + step > self.upper, -step, step)[moving := ~self.held[rows]]
        each_row, each_column = rows[np.nonzero(moving)[0]], np.nonzero(moving)[1]
        found = self._slopes(each_row, each_column, step)
        if (blocked := ~np.isfinite(found).all(axis=1)).any():
            found[blocked] = self._slopes(each_row[blocked], each_column[blocked], -step[blocked])
        slopes = np.zeros((len(rows), size, self.r.shape[1]))
        slopes[moving] = np.where(np.isfinite(found), found, 0)
        self.gradient[rows] = np.vecdot(slopes, self.r[rows, None])
        self.hessian[rows] = np.vecdot(slopes[:, :, None], slopes[:, None])
        if self.newton[rows].any():
            self._differentiate_twice(rows[self.newton[rows]])

    def _differentiate_twice(self, rows: Array) -> None:
        """From the residuals at x + h_i and x + h_i + h_j, for each search that has an equilibrium at them all."""
        x, r, unit = self.x[rows], self.r[rows, None], np.eye(len(self.width))
        step = np.minimum(CURVATURE_STEP * self._size(rows), self.width / 4)
        step = np.where(x + 2 * step > self.upper, -step, step)
        i, j = np.triu_indices(len(unit))
        points = x[:, None] + np.vstack([unit, unit[i] + unit[j]]) * np.where(self.held[rows], 0, step)[:, None]
        found = self.residuals(points.reshape(-1, len(unit)), np.repeat(rows, points.shape[1]))
        change, h = found.reshape(*points.shape[:2], -1) - r, (step / self.width)[..., None]
        once = change[:, : len(unit)]
        bends = (change[:, len(unit) :] - once[:, i] - once[:, j]) / (h[:, i] * h[:, j])
        slopes = once / h - bends[:, i == j] * h / 2
        hessian = np.vecdot(slopes[:, :, None], slopes[:, None])
        hessian[:, i, j] = hessian[:, j, i] = hessian[:, i, j] + np.vecdot(bends, r)
        usable = np.isfinite(hessian).all(axis=(1, 2))
        self.gradient[rows[usable]] = np.vecdot(slopes, r)[usable]
        self.hessian[rows[usable]] = _made_convex(hessian[usable])

    def switch_to_newton(self, rows: Array) -> None:
        self.newton[rows], self.damping[rows], self.growth[rows] = True, 1e-4 * self.objective[rows], 2
        self.differentiate(rows)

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
        """The residuals vanish, or no parameter has anything to gain: for its curvature, its bound or rounding."""
        slope, objective = np.abs(self.gradient[rows]), self.objective[rows, None]
        curvature = np.einsum("bii->bi", self.hessian[rows])
        level = slope <= 1e-4 * np.sqrt(curvature * objective)
        stopped = slope * self._room(rows)[2] <= 1e-7 * objective
        resolved = self.newton[rows, None] & (slope * self.width <= DIFFERENCE_STEP * self._size(rows) * curvature)
        exact = objective[:, 0] <= 1e-20 * np.minimum(curvature.max(axis=1), 1e6)
        return exact | (level | stopped | resolved).all(axis=1)


def minimise(
    residuals: Residuals,
    start: Array,
    bounds: tuple[Array, Array],
    max_iterations: int | Array,
    held: Array | None = None,
    progress: Callable[[int], None] | None = None,
    interrupt: Callable[[Array], Array] | None = None,
) -> Solutions:
    """Minimise each sum of squared residuals from its row of `start`. Entries marked `held` stay put.

    A search whose point `interrupt` marks at two checks in a row stops there, as stalled.
    """
    with np.errstate(all="ignore"):
        searches = _Searches(residuals, start, *bounds, np.zeros(start.shape, bool) if held is None else held)
        initial, limit = searches.objective.copy(), np.broadcast_to(max_iterations, len(start))
        feasible, marked = np.isfinite(initial), np.zeros(len(start), bool)
        status = np.where(feasible, "max_iterations", "infeasible")
        rows, iterations = np.flatnonzero(feasible), np.zeros(len(start), int)
        searches.differentiate(rows)
        for iteration in count(1):
            if not len(rows := rows[limit[rows] >= iteration]):
                break
            iterations[rows] = iteration
            stopped = searches.advance(rows)
            converged = stopped & searches.is_stationary(rows)
            stalled = stopped & ~converged & searches.newton[rows]
            if interrupt and iteration % CHECK_EVERY == 0:
                before, marked[rows] = marked[rows], interrupt(searches.x[rows])
                stalled |= before & marked[rows]
            status[rows[stalled]], status[rows[converged]] = "stalled", "converged"
            going = ~(converged | stalled)
            searches.switch_to_newton(rows[going & ~searches.newton[rows] & (stopped | (iteration == PATIENCE))])
            rows = rows[going]
            if progress:
                progress(len(start) - len(rows))
    x = searches.x
    for bound in bounds:  # steps only ever approach a bound
        x = np.where(np.abs(x - bound) < 1e-12 * searches.width, bound, x)
    return Solutions(x, searches.objective, status, iterations, initial)
