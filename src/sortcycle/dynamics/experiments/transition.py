"""What the household does along a path, and what that is worth to it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from sortcycle.arrays import Array
from sortcycle.dynamics.euler import Budget
from sortcycle.errors import SortcycleError

SETTLING_YEARS = 200  # followed at first after the last change, which is enough at the usual parameters
MOST_YEARS_FOLLOWED = 60_000
SETTLED = 1e-10  # in logs, how far from its last steady state consumption may be in the last year followed
CELLS_AT_ONCE = 20_000  # economies times years
NEARLY_LOG = 1e-6  # a risk aversion this close to 1 gets the expansion around log utility


@dataclass(frozen=True, eq=False)
class Transition:
    """Capital at the start of each year, and consumption, both relative to the trend if there is one."""

    capital: Array
    consumption: Array
    resting_consumption: Array  # with no change
    gain: Array  # in percent
    failures: dict[int, SortcycleError]  # by economy. The numbers of these mean nothing


@dataclass(frozen=True, eq=False)
class Attempt:
    """Over a given number of years, which may be too few."""

    capital: Array
    consumption: Array
    settled: Array
    failures: dict[int, SortcycleError]


def over_years(values: Array, years: int) -> Array:
    """Cut or extended to this many years. The last value lasts, and one that never changes stays a single column."""
    return values if values.shape[1] == 1 else values[:, np.minimum(np.arange(years), values.shape[1] - 1)]


def equivalent_gain(log_ratio: Array, discount: Array, risk_aversion: Array) -> Array:
    """The lasting rise in consumption, in percent, that is worth as much as multiplying it by exp(log_ratio)."""
    log_weights = np.arange(log_ratio.shape[1]) * np.log(discount)
    log_weights[:, :-1] += np.log1p(-discount)  # the last year stands for all that follow
    weights, power = np.exp(log_weights), 1 - risk_aversion[:, 0]
    mean = np.vecdot(weights, log_ratio)
    spread = log_ratio - mean[:, None]
    premium = power * np.vecdot(weights, spread * spread) / 2
    if (curved := np.abs(power) > NEARLY_LOG).any():
        premium[curved] = (
            scipy.special.logsumexp((log_weights + power[:, None] * spread)[curved], axis=1) / power[curved]
        )
    gain = np.expm1(mean + premium)
    return 100 * np.where(np.abs(gain) < SETTLED, 0.0, gain)


def until_settled(
    attempt: Callable[[Array, int], Attempt], budget: Budget, growth: Array, resting_consumption: Array, shown: int
) -> Transition:
    """Follow each economy for twice as long until it has settled. `attempt` takes their rows and a number of years.

    `growth` is the yearly factor of the trend.
    """
    count, horizon = len(growth), max(shown, budget.income.shape[1] + SETTLING_YEARS)
    capital, consumption = np.full((2, count, shown), np.nan)
    gain, failures, waiting = np.full(count, np.nan), dict[int, SortcycleError](), np.arange(count)
    discount = budget.beta * growth ** (1 - budget.risk_aversion)
    while len(waiting) and horizon <= MOST_YEARS_FOLLOWED:
        size, unsettled = 1 + CELLS_AT_ONCE // horizon, []
        for rows in np.split(waiting, range(size, len(waiting), size)):
            found = attempt(rows, horizon)
            capital[rows], consumption[rows] = found.capital[:, :shown], found.consumption[:, :shown]
            log_ratio = np.log(found.consumption / resting_consumption[rows])
            gain[rows] = equivalent_gain(log_ratio, discount[rows], budget.risk_aversion[rows])
            failures |= {int(rows[row]): error for row, error in found.failures.items()}
            unsettled += [row for row in rows[~found.settled].tolist() if row not in failures]
        waiting, horizon = np.array(unsettled, int), 2 * horizon
    for row in waiting.tolist():
        failures[row] = SortcycleError(
            f"By year {horizon // 2:,} the economy has not reached its new steady state, so the transition does not "
            "converge. Raise delta, or lower beta or risk_aversion."
        )
    return Transition(capital, consumption, resting_consumption, gain, failures)
