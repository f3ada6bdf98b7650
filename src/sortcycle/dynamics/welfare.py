"""What fluctuations cost the household, with no simulation noise.

A cost is the percentage by which consumption must rise, at every date and in every state, for the economy in its
ergodic distribution to be worth as much as an alternative:

    permanent_boom           z is low from today on, and the household knows it. Capital starts from the ergodic
                             distribution and adjusts. Any other shocks go on.
    permanent_boom_long_run  The same once capital has adjusted, which leaves out the saving that it takes.
    constant_z               As the first, with a continuous z held at z_bar.
    constant_consumption     Consumption is its expected value in every year, so every shock is smoothed away.
    other_shocks             The last cost, within the economy of the permanent boom: what is left of it without z.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.dynamics.distribution import Motion
from sortcycle.dynamics.economy import Economy, solve_equilibria
from sortcycle.dynamics.euler import Budget
from sortcycle.dynamics.household import Policy, policy_for, solve_together
from sortcycle.dynamics.utility import Plans


class Care(NamedTuple):
    nodes: int  # in log K, or the policy's own if those are more
    settled: float  # in logs, the most that today's state and capital may matter in the last year followed


FULL = Care(24, 1e-9)
WITH_TREND = Care(16, 1e-9)  # a trend takes polynomials beyond their interval, where more nodes would hurt
FOR_DRAWS = Care(0, 1e-7)


def _without_recessions(economy: Economy) -> Budget:
    budget, boom = economy.budget, ~economy.shocks.recession
    transition = budget.transition[np.ix_(boom, boom)]
    transition = transition / transition.sum(axis=1, keepdims=True)
    return replace(budget, income=budget.income[boom], rental=budget.rental[boom], transition=transition)


def _plans(policies: Sequence[Policy], care: Care) -> Plans:
    nodes = max(care.nodes, *(policy.grid.size for policy in policies))
    return Plans([Motion(policy, nodes) for policy in policies], care.settled)


def _switch(actual: Plans, budgets: Sequence[Budget], care: Care) -> tuple[Array, Plans]:
    """The gain if z stops moving today, and the plans that follow. They cover all the capital that there may be."""
    covered = np.exp([end for motion in actual.motions for end in (motion.grid.low, motion.grid.high)]).tolist()
    found = zip(solve_together(budgets, covered), budgets, strict=True)
    after = _plans([policy or policy_for(budget, covered) for policy, budget in found], care)  # which says why not
    regridded = [new.grid.weights(old.grid.nodes) for old, new in zip(actual.motions, after.motions, strict=True)]
    lifetime = after.lifetime @ np.array(regridded).mT
    levels_of_z = actual.consumption.shape[1] // lifetime.shape[1]  # z is the chain's first component
    return actual.ergodic(np.tile(lifetime, (1, levels_of_z, 1)), actual.aversion) - actual.worth, after


def costs_of(economies: Sequence[Economy], care: Care) -> dict[str, Array]:
    """By comparison, for economies with the same kinds of shocks, beta and risk aversion."""
    shocks, actual, gains = economies[0].shocks, _plans([economy.policy for economy in economies], care), {}
    if "z" in shocks.names:
        solve_equilibria([e.phases for e in economies])
        gains["permanent_boom"], boom = _switch(actual, [_without_recessions(e.phases) for e in economies], care)
        gains["permanent_boom_long_run"] = boom.worth - actual.worth
        if shocks.continuous:
            solve_equilibria(steady := [replace(e, shocks=e.shocks.at(e.p, z=1)) for e in economies])
            gains["constant_z"], _ = _switch(actual, [e.budget for e in steady], care)
    gains["constant_consumption"] = actual.worth_without_risk - actual.worth
    if "z" in shocks.names and len(shocks.names) > 1:
        gains["other_shocks"] = boom.worth_without_risk - boom.worth
    costs = 100 * np.expm1(list(gains.values()))
    return dict(zip(gains, np.where(abs(costs) < 100 * care.settled, 0.0, costs), strict=True))


def welfare_costs(economy: Economy, care: Care | None = None) -> pd.DataFrame:
    """One row for each comparison that the active shocks allow."""
    costs = costs_of([economy], care or (WITH_TREND if economy.shocks.random_walk else FULL))
    return pd.DataFrame({"comparison": list(costs), "cost": np.concatenate(list(costs.values()))})
