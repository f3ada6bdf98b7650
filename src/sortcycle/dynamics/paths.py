"""The simulation of many economies side by side, each with its own chain, trend and policy."""

from collections.abc import Iterator, Sequence

import numpy as np

from sortcycle.arrays import Array
from sortcycle.dynamics import chebyshev
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.runs import clenshaw, take_steps
from sortcycle.dynamics.simulation import measured_by_state
from sortcycle.dynamics.trend import random_walk

PERIODS_AT_ONCE = 500_000  # economies times periods


def _log_capital(economies: Sequence[Economy], states: Array, growth: Array) -> Array:
    """Relative to any trend, by (period, economy), given the states and the log growth that follows each period."""
    policies = [economy.policy for economy in economies]
    size = max(policy.grid.size for policy in policies)
    low, high = np.array([(policy.grid.low, policy.grid.high) for policy in policies]).T
    K = np.exp(chebyshev.from_unit(chebyshev.points(size), low[:, None], high[:, None]))
    every = np.arange(len(economies[0].shocks.probability))
    saved = np.log([policy.next_capital(own, every[:, None]) for policy, own in zip(policies, K, strict=True)])
    motion = chebyshev.to_unit(saved, low[:, None, None], high[:, None, None], extend=True)
    maps = (motion @ chebyshev.to_coefficients(size)).reshape(-1, size).T.copy()  # degree, then economy and state
    cells, shifts = states + len(every) * np.arange(len(policies)), 2 * growth / (high - low)
    start = np.log([economy.policy.resting_capital(economy.shocks.baseline) for economy in economies])

    def step(dates: Array, x: Array) -> Array:
        return clenshaw(maps.take(cells[dates], axis=1), x) - shifts[dates]

    return chebyshev.from_unit(take_steps(step, len(states), chebyshev.to_unit(start, low, high)), low, high)


def samples(
    economies: Sequence[Economy], periods: int, burn_in: int, seed: int, logs: bool
) -> Iterator[dict[str, Array]]:
    """What `measured_path` gives for each, from the same random numbers. `logs` says how investment is measured."""
    chains = {economy.shocks: None for economy in economies}
    paths = {shocks: shocks.path(periods + 1, seed) for shocks in chains} if len(chains) == 1 else {}
    size = 1 + PERIODS_AT_ONCE // periods
    for first in range(0, len(economies), size):
        batch = economies[first : first + size]
        states = np.array([paths[e.shocks] if paths else e.shocks.path(periods + 1, seed) for e in batch])
        log_A = [random_walk(e.p, periods + 2, seed) if e.shocks.random_walk else np.zeros(periods + 2) for e in batch]
        trends = np.array([own / (1 - e.p.alpha) for e, own in zip(batch, log_A, strict=True)])
        growth = np.diff(trends)
        log_K = _log_capital(batch, states.T.copy(), growth.T.copy()).T.copy()
        for i, economy in enumerate(batch):
            kept, budget = slice(burn_in, periods), economy.budget
            path, trend = states[i, kept], trends[i, kept]
            sample = measured_by_state(economy, path, log_A[i][kept])
            K, scale = np.exp(log_K[i, kept]), budget.alpha * log_K[i, kept]
            investment = np.exp(log_K[i, 1:] + growth[i, :-1])[burn_in:] - (1 - budget.delta) * K
            consumption = budget.income[path] * np.exp(scale) - investment
            investment = (
                np.log(np.where(investment > 0, investment, np.nan)) if logs else investment / abs(investment.mean())
            )
            yield sample | {
                "gdp": sample["tfp"] + scale + budget.alpha * trend,
                "consumption": np.log(consumption) + trend,
                "investment": investment + trend,
            }
