"""The capital that the household would have built up along a given history of a continuous z and a random walk in A."""

from dataclasses import replace

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyval

from sortcycle.arrays import Array
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.euler import Budget
from sortcycle.dynamics.household import policy_for
from sortcycle.dynamics.simulation import capital_path
from sortcycle.model.equilibrium import solve

DEGREE = 4  # of the polynomial in log z that carries the policy off the grid


def capital_along(economy: Economy, z: Array, log_A: Array) -> Array:
    """log K at the start of each year, from where capital would rest at the first year's z and the mean growth.

    Each year's income is exact. Only the saving rate is interpolated. z and A must be the only shocks.
    """
    p, shocks = economy.p, economy.shocks
    assert shocks.names == ["z", "A"] and shocks.continuous and shocks.random_walk
    eq, log_trend = solve(p, z, z_k=p.z_k_l), np.asarray(log_A) / (1 - p.alpha)
    years = Budget.of(eq, shocks.transition, economy.rebate_wedges, economy.budget.growth)  # a state for each year
    steady, reach = years.steady_capital(), np.exp(np.ptp(log_trend - np.arange(len(z)) * np.log(years.usual_growth)))
    policy = policy_for(economy.budget, (steady.min() / reach, steady.max() * reach))

    on_grid = np.log(economy.equilibrium.z / p.z_bar)
    degree = min(DEGREE, len(np.unique(on_grid)) - 1)
    saving = polyfit(on_grid, policy.saving_logit, degree, w=np.sqrt(shocks.probability))
    policy = replace(policy, budget=years, saving_logit=polyval(np.log(eq.z / p.z_bar), saving).T)
    capital = capital_path(policy, np.arange(len(z) - 1), policy.resting_capital(0), np.exp(np.diff(log_trend)))
    return np.log(capital) + log_trend
