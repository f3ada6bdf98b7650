"""The exact transition of a household that learns the whole path in year 0.

A year's equilibrium comes down to the household's income and the rental rate at K = 1, so a `Budget` whose states are
the years holds all that matters. The unknowns are the logs of C_0, K_1, C_1, K_2 and so on, which keeps them positive.
Each budget and each Euler equation ties three neighbours in that list, so a step of Newton's method solves a
tridiagonal system. With a trend, C and K are relative to it.
"""

from dataclasses import replace

import numpy as np
import scipy

from sortcycle.arrays import Array
from sortcycle.dynamics.euler import Budget
from sortcycle.dynamics.experiments.transition import SETTLED, Attempt, Transition, over_years, until_settled
from sortcycle.errors import SortcycleError

NEWTON_STEPS = 300
TOLERANCE = 1e-12  # of every equation, in logs
LONGEST_STEP = 1.0  # in logs
VANISHES = "consumption cannot stay positive: it falls below the smallest number that a computer holds"


def steady_state(budget: Budget, growth: Array) -> tuple[Array, Array]:
    """(K, C) if a year lasted for ever, and the trend grew by the factor `growth`."""
    K = replace(budget, beta=budget.beta / growth**budget.risk_aversion).steady_capital()
    return K, budget.wealth(K, budget.income) - growth * K


def _equations(b: Budget, growth: Array, start: Array, end: Array, logs: Array) -> tuple[Array, Array]:
    """(The residuals, the three diagonals of their Jacobian as `solve_banded` takes them)."""
    log_C, levels = logs[:, ::2], np.exp(logs)
    C, saved, K = levels[:, ::2], growth * levels[:, 1::2], np.hstack([start, levels[:, 1:-1:2]])
    wealth, spent, gross_return = b.wealth(K, b.income), C + saved, b.gross_return(K, b.rental)
    of_wealth = b.alpha + (1 - b.alpha) * (1 - b.delta) * K / wealth  # elasticities with respect to K
    of_return = (b.alpha - 1) * (1 - (1 - b.delta) / gross_return)

    residuals, diagonals = np.empty_like(logs), np.zeros((3, *logs.shape))
    residuals[:, ::2] = np.log(spent / wealth)
    residuals[:, 1:-1:2] = np.diff(log_C) + np.log(growth) - np.log(b.beta * gross_return[:, 1:]) / b.risk_aversion
    residuals[:, -1:] = logs[:, -1:] - np.log(end)  # in place of the last Euler equation

    # Each unknown's part in the equation before its own, in its own, and in the one after.
    before, own, after = diagonals
    before[:, 2::2], own[:, ::2], after[:, :-2:2] = 1, C / spent, -1
    before[:, 1::2], own[:, -1], after[:, 1:-1:2] = saved / spent, 1, -of_wealth[:, 1:]
    own[:, 1:-1:2] = -of_return[:, 1:] / b.risk_aversion
    return residuals, diagonals


def _failure(residuals: Array, consumption: Array) -> SortcycleError:
    if not (positive := consumption > np.finfo(float).tiny).all():
        return SortcycleError(f"In year {np.argmin(positive)}, {VANISHES}. Make the change smaller.")
    year = np.argmax(np.nan_to_num(np.abs(residuals), nan=np.inf)) // 2
    return SortcycleError(
        f"The search for the transition does not converge, and is furthest from a solution in year {year}. Make the "
        "change smaller, or spread it over more years."
    )


def _attempt(budget: Budget, growth: Array, start: Array, end: Array, last_consumption: Array, years: int) -> Attempt:
    """With capital at its last steady state after this many years."""
    budget = budget.map(lambda values: over_years(values, years))
    logs = np.tile(np.log(np.hstack([last_consumption, end])), years)
    moving, failures = np.arange(len(logs)), {}
    for steps_left in reversed(range(NEWTON_STEPS)):
        residuals, diagonals = _equations(budget[moving], growth[moving], start[moving], end[moving], logs[moving])
        error = np.abs(residuals).max(axis=1)
        going = (error > TOLERANCE) & np.isfinite(error) & (steps_left > 0)
        for row in np.flatnonzero(~going & ~(error <= TOLERANCE)):
            failures[int(moving[row])] = _failure(residuals[row], np.exp(logs[moving[row], ::2]))
        if not len(moving := moving[going]):
            break
        system = diagonals[:, going].reshape(3, -1), residuals[going].ravel()  # one economy after another
        step = scipy.linalg.solve_banded((1, 1), *system, check_finite=False).reshape(len(moving), -1)
        logs[moving] -= step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / LONGEST_STEP)
    settled = np.abs(logs[:, -2] - np.log(last_consumption[:, 0])) < SETTLED
    return Attempt(np.hstack([start, np.exp(logs[:, 1:-1:2])]), np.exp(logs[:, ::2]), settled, failures)


def _without_end(year: int, capital: float, consumption: float) -> SortcycleError:
    if capital > 0 and consumption < 0:
        return SortcycleError(
            f"From year {year} on, consumption cannot stay positive: the wedges subsidise capital so much that keeping "
            "it up would take more than all of output, which is the household's income when they are rebated. Lower "
            "sigma_2."
        )
    fault = VANISHES if capital < 1 else "capital passes the largest number that a computer holds"
    return SortcycleError(f"From year {year} on, {fault}. Make the change smaller.")


def with_foresight(at_rest: Budget, budget: Budget, growth: Array, shown: int) -> Transition:
    """From the steady state of `at_rest`, along the years of `budget`."""
    start, resting_consumption = steady_state(at_rest, growth)
    end, last_consumption = steady_state(budget.map(lambda values: values[:, -1:]), growth)

    def attempt(rows: Array, years: int) -> Attempt:
        return _attempt(budget[rows], growth[rows], start[rows], end[rows], last_consumption[rows], years)

    found = until_settled(attempt, budget, growth, resting_consumption, shown)
    for year, K, C in ((budget.income.shape[1] - 1, end, last_consumption), (0, start, resting_consumption)):
        for row in np.flatnonzero(~((C > 0) & np.isfinite(C))).tolist():
            found.failures[row] = _without_end(year, K[row, 0], C[row, 0])
    return found
