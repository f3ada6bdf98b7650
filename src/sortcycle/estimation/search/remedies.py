"""What would mend a fit, found by trying it on the model: another value of a fixed parameter, or wider bounds."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array
from sortcycle.estimation.search.criterion import Criterion
from sortcycle.estimation.search.misses import Misses, moved, nudged
from sortcycle.estimation.search.multistart import bounds_reached
from sortcycle.model.parameters import RANGES, TRANSITION_PARAMETERS

Ranges = Mapping[str, tuple[float, float]]

ITERATIONS = 40  # enough to come within a tolerance, which is all that is asked
STEPS = 8  # on the way from a parameter's present value to its best one
COMFORTABLY = 0.2  # of its tolerance, within which a missed target is reached and not just tolerated
WIDER = 3  # a bound moves out by this many widths of its range, and by at least this much


class Remedy(NamedTuple):
    parameter: str
    present: float
    value: float
    misfit: float  # the largest miss that is left, over its tolerance
    model: Array  # the moments, with the free parameters estimated again

    @property
    def change(self) -> float:
        """In proportion, so that parameters in different units compare. For a persistence, that of its duration."""
        ends = np.array([self.present, self.value])
        ends = 1 - ends if self.parameter in TRANSITION_PARAMETERS else ends
        return float(np.ptp(ends) / max(np.abs(ends).max(), 1e-300))


def movers(misses: Misses, fixed: Ranges) -> dict[str, Array]:
    """For each fixed parameter, which targets it moves."""
    moments = misses.moments

    def at(name: str, value: float) -> Array:
        p = replace(moments.fixed, **{name: value})
        return replace(moments, fixed=p, shocks=moments.shocks.at(p))(misses.theta[None])[0]

    return {
        name: moved(misses.model, (at(name, value) for value in nudged(getattr(moments.fixed, name), bounds)))
        for name, bounds in fixed.items()
    }


def _freeing(misses: Misses, ranges: Ranges) -> Criterion:
    """Free transition probabilities need ergodic moments, so the targets shift by what that changes at the estimate."""
    moments, targets = misses.moments, misses.criterion.targets
    if (set(ranges) - set(moments.free)).intersection(TRANSITION_PARAMETERS):
        moments = moments.ergodic
        targets = targets + moments(misses.theta[None])[0] - misses.model
    return Criterion(replace(moments, ranges={**moments.ranges, **ranges}), targets, misses.criterion.root, ITERATIONS)


def _misfits(misses: Misses, problem: Criterion, start: Array, held: Array) -> tuple[Array, Array, Array]:
    """Each search's end, its misses, and the largest of them over its tolerance."""
    x = problem.search(start, "Remedies", held=held).x
    gaps = problem.moments(x) - problem.targets
    return x, gaps, np.nan_to_num(np.abs(gaps / misses.tolerance).max(axis=1), nan=np.inf)


def _rounded(value: float, digits: int, bounds: tuple[float, float]) -> float:
    return min(max(float(f"{value:.{digits}g}"), bounds[0]), bounds[1])


def _changing(misses: Misses, fixed: Ranges, points: Array) -> Iterator[Remedy]:
    """Free each parameter in turn. If that fits, go back to the nearest round value that fits comfortably."""
    problem, names, count = _freeing(misses, fixed), list(fixed), len(misses.theta)
    present = np.array([getattr(misses.moments.fixed, name) for name in names], float)
    origins = np.column_stack([points, np.tile(present, (len(points), 1))])
    others = np.arange(origins.shape[1]) >= count
    held = np.repeat(others & ~np.eye(origins.shape[1], dtype=bool)[count:], len(origins), axis=0)
    ends, gaps, misfits = _misfits(misses, problem, np.tile(origins, (len(names), 1)), held)
    best = misfits.reshape(len(names), -1).argmin(axis=1) + len(origins) * np.arange(len(names))
    for i, row in enumerate(best):
        value, gap, misfit = _rounded(ends[row, count + i], 4, fixed[names[i]]), gaps[row], misfits[row]
        if misfit <= 1:
            way = np.linspace(origins[0], ends[row], STEPS + 1)[1:]
            way[:, count + i] = [_rounded(each, 2, fixed[names[i]]) for each in way[:, count + i]]
            _, left, worst = _misfits(misses, problem, way, np.tile(others, (STEPS, 1)))
            close = (np.abs(left) <= COMFORTABLY * misses.tolerance)[:, misses.missed].all(axis=1) & (worst <= 1)
            if worst[step := close.argmax() if close.any() else worst.argmin()] <= 1:
                value, gap, misfit = way[step, count + i], left[step], worst[step]
        yield Remedy(names[i], present[i], value, misfit, misses.criterion.targets + gap)


def other_values(misses: Misses, fixed: Ranges, points: Array) -> list[Remedy]:
    """The best that each fixed parameter can do, searching from `points`, the first of which is the estimate.

    Those that fit come first, the smallest change first, and then the rest by how close they come.
    """
    chain = {name: bounds for name, bounds in fixed.items() if name in TRANSITION_PARAMETERS}
    groups = [{name: bounds for name, bounds in fixed.items() if name not in chain}]
    groups += [] if misses.moments.needs_path else [chain]
    found = [remedy for group in groups if group for remedy in _changing(misses, group, points)]
    return sorted(found, key=lambda remedy: (max(remedy.misfit, 1), remedy.change))


def wider_bounds(misses: Misses) -> dict[str, float]:
    """Where the parameters now on a bound go if the bounds give way; nothing unless that fits."""
    moments, ranges = misses.moments, {}
    for name, bound in bounds_reached(moments, misses.theta).items():
        (low, high), valid = moments.ranges[name], RANGES[name]
        further = np.clip(bound + WIDER * max(high - low, 1) * (1 if bound == high else -1), valid.low, valid.high)
        if further != bound:
            further = further if valid.contains(further) else bound + 0.99 * (further - bound)
            ranges[name] = min(low, further), max(high, further)
    if not ranges:
        return {}
    start = misses.theta[None]
    (end,), _, (misfit,) = _misfits(misses, _freeing(misses, ranges), start, np.zeros(start.shape, bool))
    beyond = np.clip(end, *moments.bounds) != end
    return {name: value for name, value, out in zip(moments.free, end, beyond, strict=True) if out and misfit <= 1}
