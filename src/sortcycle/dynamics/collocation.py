"""Newton's method on the Euler equation at Chebyshev nodes, from no guess, for a batch of households."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array
from sortcycle.dynamics.euler import Budget, Euler, Policies, euler_errors

EULER_AIM, EULER_LIMIT = 1e-8, 1e-6  # add nodes until the aim is met; refuse a solution above the limit
NODE_COUNTS = (10, 16, 24, 40, 64)
ROUGH_NODES, ROUGH_TOLERANCE, TOLERANCE = 4, 1e-3, 1e-11
MOST_STEPS, SHORTEST_STEP = 100, 1e-9
MARGIN, WIDENING, MOST_WIDENINGS = 0.2, 0.5, 40  # of the interval of log K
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
    """Any step that does not help is halved."""
    best, misfit = guess.coefficients.copy(), np.full(len(guess), np.inf)
    step, length, taken = np.zeros(best.shape), np.ones(len(guess)), np.zeros(len(guess), int)
    rows = np.arange(len(guess))
    while len(rows):
        trial = replace(guess[rows], coefficients=best[rows] + length[rows, None, None] * step[rows])
        euler = Euler(trial)
        squares = np.vecdot(euler.residual, euler.residual)
        better = squares < misfit[rows]
        best[rows[better]], misfit[rows[better]] = trial.coefficients[better], squares[better]
        length[rows], taken[rows] = np.where(better, 1, length[rows] / 2), taken[rows] + better
        solved = np.abs(euler.residual).max(axis=1) < tolerance
        going = ~solved & np.isfinite(misfit[rows]) & (length[rows] > SHORTEST_STEP) & (taken[rows] <= MOST_STEPS)
        for i in np.flatnonzero(better & going):
            step[rows[i]] = euler.newton(i)(euler.residual[i])
        rows = rows[going]
    return replace(guess, coefficients=best)


def _first_guess(budget: Budget, covered: Sequence[float]) -> Policies:
    """Each state's steady saving rate, improved on a few nodes, where steps are cheap."""
    steady = budget.steady_capital()
    low = np.log(steady.min(axis=1, keepdims=True, initial=min(covered, default=np.inf))) - MARGIN
    high = np.log(steady.max(axis=1, keepdims=True, initial=max(covered, default=0))) + MARGIN
    constant = Policies(budget, low, high, np.log(steady / (budget.wealth(steady, budget.income) - steady)))
    return _collocate(constant.refitted(low, high, ROUGH_NODES), ROUGH_TOLERANCE)


def _enclose(guess: Policies) -> tuple[Policies, Array]:
    """Policies on intervals that are widened until no state leads out of them, and for which that succeeded."""
    found, rows = guess.refitted(guess.low.copy(), guess.high.copy(), NODE_COUNTS[0]), np.arange(len(guess))
    trial = found
    for _ in range(MOST_WIDENINGS):
        trial = _collocate(trial, TOLERANCE)
        found.low[rows], found.high[rows], found.coefficients[rows] = trial.low, trial.high, trial.coefficients
        landing = np.log(trial.choices(np.concatenate([trial.low, trial.high], axis=-1))[1])
        falls_out = np.any(landing[..., :1] <= trial.low, axis=1, keepdims=True)
        climbs_out = np.any(landing[..., 1:] >= trial.high, axis=1, keepdims=True)
        leaks = (falls_out | climbs_out).ravel()
        if not len(rows := rows[leaks]):
            break
        trial = trial.refitted(trial.low - WIDENING * falls_out, trial.high + WIDENING * climbs_out, trial.size)[leaks]
    return found, ~np.isin(np.arange(len(guess)), rows)


def _solve(budget: Budget, covered: Sequence[float]) -> list[Solution]:
    policies, encloses = _enclose(_first_guess(budget, covered))
    rows, found = np.arange(len(policies)), {}
    for size in NODE_COUNTS:
        if size > policies.size:
            policies = _collocate(policies.refitted(policies.low, policies.high, size), TOLERANCE)
        errors = euler_errors(policies)
        for i, row in enumerate(rows):
            interval = policies.low[i].item(), policies.high[i].item()
            found[row] = Solution(*interval, policies.coefficients[i].copy(), bool(encloses[row]), float(errors[i]))
        rough = ~(errors < EULER_AIM) & encloses[rows]
        if not rough.any():
            break
        rows, policies = rows[rough], policies[rough]
    return list(found.values())


def solve_households(budget: Budget, covered: Sequence[float] = ()) -> list[Solution]:
    """Each covers all capital that its economy can reach, and the levels `covered` too. Some may have failed."""
    count, states, _ = budget.income.shape
    with np.errstate(all="ignore"):
        return [found for rows in slices(count, states, NODE_COUNTS[0]) for found in _solve(budget[rows], covered)]
