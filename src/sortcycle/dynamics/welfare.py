"""What fluctuations cost the household, with no simulation noise.

With risk aversion s, utility is C^(1 - s) / (1 - s), or log C. A plan is worth its certainty equivalent: the constant
consumption with the same expected discounted utility. A cost is the percentage by which consumption must rise, at
every date and in every state, for the economy in its ergodic distribution to be worth as much as an alternative:

    permanent_boom           z is low from today on, and the household knows it. Capital starts from the ergodic
                             distribution and adjusts. Any other shocks go on.
    permanent_boom_long_run  The same once capital has adjusted, which leaves out the saving that it takes.
    constant_consumption     Consumption is its ergodic mean for ever, so every shock is smoothed away.
    other_shocks             The last cost, within the economy of the permanent boom: what is left of it without z.

Expectations are taken backwards, year by year, of log certainty equivalents on nodes in log K. Those are nearly linear
where utility itself spans many orders of magnitude, so high risk aversion costs no accuracy.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.dynamics.distribution import Motion
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.household import Policy, solve_household
from sortcycle.errors import SortcycleError
from sortcycle.model.shocks import solve_states

MINIMUM_NODES, MAX_YEARS = 24, 50_000
SETTLED = 1e-9  # in logs, the most that today's state and capital may still matter


def _equivalent(chances: Array, logs: Array, aversion: float) -> Array:
    """The log certainty equivalent of outcomes along the first axis. Accurate for any aversion, however close to 1."""
    if (power := 1 - aversion) == 0:
        return chances @ logs
    least = (power * logs).min(axis=0)
    return (least + np.log1p(chances @ np.expm1(power * logs - least))) / power


def _outlooks(motion: Motion, logs: Array, aversion: float) -> Iterator[Array]:
    """By today's (state, node), the equivalent of `logs` at dates 0, 1 and on, until today no longer matters."""
    for _ in range(MAX_YEARS):
        yield logs
        if (spread := np.ptp(logs)) < SETTLED:
            return
        if not np.isfinite(spread):
            break
        logs = np.matvec(motion.landing, _equivalent(motion.arrival.T, logs, aversion))
    raise SortcycleError(
        f"Expected utility does not settle in {MAX_YEARS:,} years. Raise delta or lower risk_aversion."
    )


def _ergodic(motion: Motion, logs: Array, aversion: float) -> float:
    """The equivalent of `logs` in the ergodic distribution. With no aversion it is the log of the mean."""
    return float(deque(_outlooks(motion, logs, aversion), 1).pop().mean())


def _blend(first: Array, second: Array, share: float, aversion: float) -> Array:
    """The equivalent of two outcomes, of which the second has this share of the weight."""
    both = np.stack([first.ravel(), second.ravel()])
    return _equivalent(np.array([1 - share, share]), both, aversion).reshape(first.shape)


def _lifetime(motion: Motion, beta: float, aversion: float) -> Array:
    """By today's (state, node), the equivalent of all consumption from today on."""
    value, later = np.log(motion.consumption), 1.0  # the equivalent of the dates so far, and the weight of the rest
    for logs in _outlooks(motion, value, aversion):
        share = (1 - beta) * later / (1 - beta * later)
        value, later = _blend(value, logs, share, aversion), beta * later
    return _blend(value, logs, later, aversion)


def _permanent_boom(economy: Economy) -> Policy:
    """Over the states in which z is low, and at least the capital that the economy with recessions can reach."""
    shocks, boom = economy.shocks, ~economy.shocks.recession
    eq = solve_states(economy.p, {name: values[boom] for name, values in shocks.state_values(economy.p).items()})
    transition = shocks.transition[np.ix_(boom, boom)]
    return solve_household(
        eq,
        transition / transition.sum(axis=1, keepdims=True),
        rebate_wedges=economy.rebate_wedges,
        capital_range=economy.policy.capital_range,
    )


def welfare_costs(economy: Economy, nodes: int = MINIMUM_NODES) -> pd.DataFrame:
    """One row for each comparison that the active shocks allow."""
    shocks, aversion = economy.shocks, float(economy.p.risk_aversion)
    actual = Motion(economy.policy, max(nodes, economy.policy.grid.size))
    worth, mean = (_ergodic(actual, np.log(actual.consumption), s) for s in (aversion, 0))
    gains = {"constant_consumption": mean - worth}
    if "z" in shocks.names:
        policy = _permanent_boom(economy)
        boom = Motion(policy, max(nodes, policy.grid.size))
        lifetime = _lifetime(boom, float(economy.p.beta), aversion) @ boom.grid.weights(actual.grid.nodes).T
        from_today = _ergodic(actual, np.tile(lifetime, (2, 1)), aversion)  # z is the chain's first component
        at_last = _ergodic(boom, np.log(boom.consumption), aversion)
        gains = {"permanent_boom": from_today - worth, "permanent_boom_long_run": at_last - worth} | gains
        if len(shocks.names) > 1:
            gains["other_shocks"] = _ergodic(boom, np.log(boom.consumption), 0) - at_last
    costs = 100 * np.expm1(list(gains.values()))
    return pd.DataFrame({"comparison": list(gains), "cost": np.where(abs(costs) < 100 * SETTLED, 0.0, costs)})
