"""The simulation of many economies side by side, each with its own chain, trend and policy."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from sortcycle.arrays import Array
from sortcycle.dynamics import chebyshev
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.runs import clenshaw, take_steps
from sortcycle.dynamics.simulation import measured_by_state
from sortcycle.dynamics.trend import random_walk

PERIODS_AT_ONCE = 1_000_000  # economies times periods
NEGLIGIBLE = 1e-8  # a coefficient of the law of motion, on an interval of width 2


def _log_capital(economies: Sequence[Economy], states: Array, growth: Array | None) -> Array:
    """Relative to any trend, given the states and the log growth that follows each. All are by (period, economy)."""
    policies, every = [economy.policy for economy in economies], np.arange(len(economies[0].shocks.probability))
    size = max(policy.grid.size for policy in policies)
    low, high = np.array([(policy.grid.low, policy.grid.high) for policy in policies]).T
    K = np.exp(chebyshev.from_unit(chebyshev.points(size), low[:, None], high[:, None]))
    saved = np.log([policy.next_capital(own, every[:, None]) for policy, own in zip(policies, K, strict=True)])
    motion = chebyshev.to_unit(saved, low[:, None, None], high[:, None, None], extend=True)
    maps = (motion @ chebyshev.to_coefficients(size)).reshape(-1, size).T  # by degree, then economy and state
    maps = maps[: max(3, 1 + np.flatnonzero(np.abs(maps).max(axis=1) > NEGLIGIBLE)[-1])].copy()
    offsets, per_log = len(every) * np.arange(len(policies)), 2 / (high - low)

    def step(dates: Array, x: Array) -> Array:
        x = clenshaw(maps.take(states[dates] + offsets, axis=1), x)
        return x if growth is None else x - per_log * growth[dates]

    start, usual = np.zeros(len(policies)), np.log([policy.budget.usual_growth for policy in policies]).ravel()
    for width in 0.5 ** np.arange(1, 40):  # bisection, for where capital rests in the first state
        start += width * np.sign(clenshaw(maps[:, states[0] + offsets], start) - per_log * usual - start)
    x = take_steps(step, len(states), start)
    x /= per_log
    return np.add(x, (low + high) / 2, out=x)


def _sample(economy: Economy, path: Array, log_K: Array, log_A: Array | None, logs: bool) -> dict[str, Array]:
    """`path`, `log_K` and `log_A` run one period beyond the sample."""
    budget, K = economy.budget, np.exp(log_K)
    sample = measured_by_state(economy, path[:-1], None if log_A is None else log_A[:-1])
    saved, trend = K[1:], 0.0
    if log_A is not None:
        saved, trend = saved * np.exp(np.diff(log_A) / (1 - budget.alpha)), log_A[:-1] / (1 - budget.alpha)
    investment, scale = budget.investment(K[:-1], saved), budget.alpha * log_K[:-1]
    sample["gdp"] = sample["tfp"] + scale + budget.alpha * trend
    sample["consumption"] = np.log(budget.income[path[:-1]] * np.exp(scale) - investment) + trend
    with np.errstate(invalid="ignore"):
        return sample | {"investment": (np.log(investment) if logs else investment / abs(investment.mean())) + trend}


def samples(
    economies: Sequence[Economy], periods: int, burn_in: int, seed: int, logs: bool
) -> Iterator[dict[str, Array]]:
    """What `measured_path` gives for each, from the same random numbers.

    If `logs`, investment is in logs, and NaN where it is negative. Otherwise it is its level over its mean.
    """
    size, grows = 1 + PERIODS_AT_ONCE // periods, economies[0].shocks.random_walk
    for batch in (economies[first : first + size] for first in range(0, len(economies), size)):
        path_of = cache(lambda shocks: shocks.path(periods + 1, seed))
        paths = [path_of(economy.shocks) for economy in batch]
        states = paths[0][:, None] if path_of.cache_info().currsize == 1 else np.column_stack(paths)
        walks = np.array([random_walk(economy.p, periods + 2, seed) for economy in batch]) if grows else None
        growth = None if walks is None else np.diff(walks).T / [1 - economy.p.alpha for economy in batch]
        for i, log_K in enumerate(_log_capital(batch, states, growth).T):
            log_A = None if walks is None else walks[i, burn_in:-1]
            yield _sample(batch[i], paths[i][burn_in:], log_K[burn_in:].copy(), log_A, logs)
