"""Newton's method on the Euler equation at Chebyshev nodes, from no guess, for a batch of households."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array
from sortcycle.dynamics.euler import Budget, Euler, Policies, euler_errors
from sortcycle.dynamics.trend import INNOVATIONS

EULER_AIM, EULER_LIMIT = 1e-8, 1e-6  # add nodes until the aim is met; refuse a solution above the limit
NODE_COUNTS = (10, 16, 24, 40, 64)
ROUGH_NODES, ROUGH_TOLERANCE, TOLERANCE = 5, 1e-3, 1e-11
MOST_STEPS, MOST_HALVINGS = 200, 30
MARGIN, WIDENING, MOST_WIDENINGS = 0.2, 0.5, 40  # of the interval of log K
TREND_REACH = 7  # long-run stds of log K relative to a trend, by which the interval is padded
CELLS_AT_ONCE = 30_000  # of one array of an `Euler`


class Solution(NamedTuple):
    """One household's policy, on an interval of log K that, if it `encloses`, no state leads out of."""

    low: float
    high: float
    coefficients: Array
    encloses: bool
    euler_error: float

    @property
    def accepted(self) -> bool:
        return self.encloses and self.euler_error < EULER_LIMIT


def slices(count: int, states: int, nodes: int) -> Iterator[slice]:
    """As many households at a time as stay in the processor's cache."""
    step = 1 + CELLS_AT_ONCE // (states * states * nodes)
    return (slice(first, first + step) for first in range(0, count, step))


def _collocate(guess: Policies, tolerance: float) -> Policies:
    """Any step that does not help is halved. A household leaves the batch once it is solved or stuck."""
    found, rows, trial = guess.coefficients.copy(), np.arange(len(guess)), guess
    misfit, halvings, step = np.full(len(guess), np.inf), np.zeros(len(guess), int), np.zeros(found.shape)
    for _ in range(MOST_STEPS):
        euler = Euler(trial)
        squares = np.vecdot(euler.residual, euler.residual)
        better = squares < misfit
        found[rows[better]], misfit[better] = trial.coefficients[better], squares[better]
        halvings = np.where(better, 0, halvings + 1)
        solved = np.abs(euler.residual).max(axis=1) < tolerance
        if not (going := ~solved & (misfit < np.inf) & (halvings < MOST_HALVINGS)).any():
            break
        step /= 2
        for i in np.flatnonzero(better & going).tolist():
            step[i] = euler.newton(i)(euler.residual[i])
        if not going.all():
            rows, trial, misfit, halvings, step = rows[going], trial[going], misfit[going], halvings[going], step[going]
        trial = Policies(trial.budget, trial.low, trial.high, found[rows] + step)
    return replace(guess, coefficients=found)


def _first_guess(budget: Budget, covered: Sequence[float]) -> Policies:
    """Each state's steady saving rate."""
    steady = budget.steady_capital()
    low = np.log(steady.min(axis=1, keepdims=True, initial=min(covered, default=np.inf))) - MARGIN
    high = np.log(steady.max(axis=1, keepdims=True, initial=max(covered, default=0))) + MARGIN
    saved = steady * budget.usual_growth
    constant = Policies(budget, low, high, np.log(saved / (budget.wealth(steady, budget.income) - saved)))
    return constant.with_size(ROUGH_NODES)


def _landing(policies: Policies) -> Array:
    """Next year's log K from each end of the interval, by (household, state, end), if any trend grows as usual."""
    return np.log(policies.choices(np.array([-1.0, 1.0]))[1] / policies.budget.usual_growth)


def _padded(policies: Policies) -> Policies:
    """Innovations to a trend have no bound, so no interval holds all capital. This one is left once in 10^11 years."""
    low, high, growth = policies.low, policies.high, policies.budget.growth
    persistence = np.diff(_landing(policies)).max(axis=1, keepdims=True) / (high - low)
    std = np.log(growth[:, -1:] / policies.budget.usual_growth) / INNOVATIONS[-1]
    pad = TREND_REACH * std / np.sqrt(1 - persistence**2)
    return policies.widened(low - pad, high + pad)


def _enclose(trial: Policies, tolerance: float) -> tuple[Policies, Array]:
    """Policies on intervals that are widened until no state leads out of them, and for which that succeeded."""
    found = Policies(trial.budget, trial.low.copy(), trial.high.copy(), trial.coefficients.copy())
    rows, encloses = np.arange(len(trial)), np.zeros(len(trial), bool)
    for _ in range(MOST_WIDENINGS):
        trial = _collocate(trial, tolerance)
        found.low[rows], found.high[rows], found.coefficients[rows] = trial.low, trial.high, trial.coefficients
        landing = _landing(trial)
        falls_out = (landing[..., :1] <= trial.low).any(axis=1, keepdims=True)
        climbs_out = (landing[..., 1:] >= trial.high).any(axis=1, keepdims=True)
        leaks = (falls_out | climbs_out).ravel()
        encloses[rows] = ~leaks
        if not leaks.any():
            break
        below, above = np.where(falls_out, WIDENING, 0), np.where(climbs_out, WIDENING, 0)
        rows, trial = rows[leaks], trial.widened(trial.low - below, trial.high + above)[leaks]
    return found, encloses


def _solve(budget: Budget, covered: Sequence[float]) -> list[Solution]:
    """Most steps are taken on a few nodes, where they are cheap."""
    rough, _ = _enclose(_first_guess(budget, covered), ROUGH_TOLERANCE)
    if budget.growth is not None:
        rough = _padded(rough)
    policies, encloses = _enclose(rough.with_size(NODE_COUNTS[0]), TOLERANCE)
    rows, found = np.arange(len(policies)), {}
    for size in NODE_COUNTS:
        if size > policies.size:
            policies = _collocate(policies.with_size(size), TOLERANCE)
        errors = euler_errors(policies)
        for i, row in enumerate(rows):
            interval = policies.low[i].item(), policies.high[i].item()
            found[row] = Solution(*interval, policies.coefficients[i].copy(), bool(encloses[row]), float(errors[i]))
        if not (short := (errors >= EULER_AIM) & encloses[rows]).any():
            break
        rows, policies = rows[short], policies[short]
    return list(found.values())


def solve_households(budget: Budget, covered: Sequence[float] = ()) -> list[Solution]:
    """Each covers all capital that its economy can reach, and the levels `covered` too. Some may have failed."""
    count, states, _ = budget.income.shape
    with np.errstate(all="ignore"):
        return [found for rows in slices(count, states, NODE_COUNTS[0]) for found in _solve(budget[rows], covered)]
