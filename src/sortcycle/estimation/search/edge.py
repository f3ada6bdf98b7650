"""Searches that meet an edge of the model, such as the one at which the equilibrium ceases to exist.

An edge is where a margin c(x) reaches 0. It is curved, so a search that only rejects steps across it crawls or
sticks. Near one, c replaces one of the parameters as a coordinate. The edge is then a plain bound, along which the
search slides, and which it either leaves again or ends on.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array
from sortcycle.estimation.search.least_squares import Residuals, Solutions, minimise

# Margins. Where the equilibrium ends, the top tenth of firms has about 99.8% of revenue at AT_EDGE.
CLOSEST = 1e-4  # that a search may go
AT_EDGE = 1e-3  # a search that ends closer has the status edge
NEAR = 5e-3  # one that lingers closer changes coordinates
FAR = 0.5  # and changes back here
ROUNDS = 4  # changes of coordinates
ITERATIONS_ALONG = 60  # in each, near an edge. A search that is then at it is not refined further
SECANT_STEPS = 12


class Region(NamedTuple):
    bounds: tuple[Array, Array]
    margins: Callable[[Array], Array]  # by point and edge

    def nearest(self, x: Array) -> Array:
        return self.margins(x).min(axis=1)


class _Chart:
    """Coordinates in which the margin to `edge` stands in for the parameter `pivot`, for searches from `origin`."""

    def __init__(self, region: Region, edge: int, pivot: int, origin: Array, held: Array) -> None:
        self.region, self.edge, self.pivot, self.origin, self.held = region, edge, pivot, origin, held
        self.guess = origin[:, pivot].copy()  # each search's latest value of the pivot

    def margin(self, x: Array) -> Array:
        return self.region.margins(x)[:, self.edge]

    def parameters(self, points: Array, rows: Array) -> Array:
        """By the secant method, each row stopping by itself. NaN where the pivot would leave its bounds."""
        x, j, solved, moving = points.copy(), self.pivot, np.full(len(points), np.nan), np.arange(len(points))
        low, high = (bound[j] for bound in self.region.bounds)
        x[:, j] = self.guess[rows]
        gap, step = self.margin(x) - points[:, j], np.copysign(1e-7 * (high - low), (low + high) / 2 - x[:, j])
        for _ in range(SECANT_STEPS):
            x[moving, j] += step
            before, gap = gap, self.margin(x[moving]) - points[moving, j]
            step = np.where(gap == 0, 0, step * gap / (before - gap))
            done, going = np.abs(step) <= 1e-11, np.abs(step) > 1e-11
            solved[moving[done]] = x[moving[done], j] + step[done]
            if not len(moving := moving[going]):
                break
            gap, step = gap[going], step[going]
        x[:, j], inside = solved, (solved >= low) & (solved <= high)
        self.guess[rows[inside]] = solved[inside]
        return np.where(inside[:, None], x, np.nan)

    def minimise(self, residuals: Residuals, limit: Array) -> Solutions:
        """A search stops, as stalled, if it gets far from the edge."""

        def in_chart(points: Array, rows: Array) -> Array:
            x = self.parameters(points, rows)
            lost = np.isnan(x[:, :1])
            return np.where(lost, np.nan, residuals(np.where(lost, self.origin[rows], x), rows))

        start, (lower, upper) = self.origin.copy(), map(np.copy, self.region.bounds)
        start[:, self.pivot] = np.maximum(self.margin(self.origin), 2 * CLOSEST)
        lower[self.pivot], upper[self.pivot] = CLOSEST, FAR
        found = minimise(in_chart, start, (lower, upper), limit, self.held)
        found.status[(found.status == "converged") & (found.x[:, self.pivot] > 0.99 * FAR)] = "stalled"
        found.x[:] = self.parameters(found.x, np.arange(len(start)))
        found.status[np.isnan(found.x[:, 0])] = "infeasible"
        return found


def _charts(region: Region, x: Array, held: Array) -> tuple[Array, Array]:
    """Each point's nearest edge, and the parameter with most room to move it; -1 if it is not near or none can."""
    (lower, upper), margins, each = region.bounds, region.margins(x), np.arange(len(x))
    edge, room = margins.argmin(axis=1), np.where(held, 0, np.minimum(x - lower, upper - x))
    moved = [region.margins(x + 1e-6 * room * unit)[each, edge] for unit in np.eye(len(lower))]
    reach = np.nan_to_num(np.abs(moved - margins[each, edge]))
    usable = (margins[each, edge] < NEAR) & reach.any(axis=0)
    return np.where(usable, edge, -1), np.where(usable, reach.argmax(axis=0), -1)


def minimise_inside(
    residuals: Residuals,
    start: Array,
    region: Region,
    max_iterations: int,
    held: Array,
    progress: Callable[[int], None] | None = None,
) -> Solutions:
    """As `minimise`, with the status edge for a search that ends at one."""

    def near(x: Array) -> Array:
        return region.nearest(x) < NEAR

    def resume(rows: Array, edge: int, pivot: int) -> None:
        def own(x: Array, problems: Array) -> Array:
            return residuals(x, rows[problems])

        limit = max_iterations - found.iterations[rows]
        if edge < 0:
            more = minimise(own, found.x[rows], region.bounds, limit, held[rows])
        else:
            more = _Chart(region, edge, pivot, found.x[rows], held[rows]).minimise(
                own, np.minimum(limit, ITERATIONS_ALONG)
            )
        found.iterations[rows] += more.iterations
        ran = more.status != "infeasible"
        for name in ("x", "objective", "status"):
            getattr(found, name)[rows[ran]] = getattr(more, name)[ran]

    found = minimise(residuals, start, region.bounds, max_iterations, held, progress, near)
    feasible = found.status != "infeasible"
    pending = np.flatnonzero(feasible & (region.nearest(found.x) < NEAR))
    with np.errstate(all="ignore"):
        for _ in range(ROUNDS):
            if not len(pending := pending[found.iterations[pending] < max_iterations]):
                break
            edges, pivots = _charts(region, found.x[pending], held[pending])
            tired = found.status[pending] == "max_iterations"  # that chart did not help, so try the parameters again
            edges[tired], pivots[tired] = -1, -1
            for edge, pivot in set(zip(edges, pivots, strict=True)):
                resume(pending[(edges == edge) & (pivots == pivot)], edge, pivot)
            at_edge = (edges >= 0) & (region.nearest(found.x[pending]) < AT_EDGE)
            pending = pending[(found.status[pending] != "converged") & ~at_edge]
    cut_short = (found.status == "max_iterations") & (found.iterations == max_iterations)  # it may yet have left
    found.status[feasible & ~cut_short & (region.nearest(found.x) < AT_EDGE)] = "edge"
    return found
