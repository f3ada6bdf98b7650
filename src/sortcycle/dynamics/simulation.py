"""The path of the economy along a path of shock states."""

from math import exp, log

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.household import Policy
from sortcycle.model.equilibrium import DISPERSIONS

STATE_COLUMNS = (
    *("z", "A", "lambda_theta", "sigma_1", "sigma_2", "lambda_t", "log_tfp", *DISPERSIONS),
    *("labor_share", "revenue_top10", "revenue_top50_10"),
)


def capital_path(policy: Policy, path: Array, start: float) -> Array:
    """K at the start of each period, and after the last. Plain floats keep this serial loop fast."""
    budget, grid = policy.budget, policy.grid
    coefficients = (policy.saving_logit @ grid.to_coefficients.T)[:, ::-1].tolist()
    income, capital = budget.income.tolist(), [start]
    for state in path.tolist():
        K = capital[-1]
        x = 2 * (log(K) - grid.low) / (grid.high - grid.low) - 1
        latest = previous = 0.0
        for coefficient in coefficients[state]:  # Clenshaw's recurrence
            latest, previous = coefficient + 2 * x * latest - previous, latest
        wealth = income[state] * K**budget.alpha + (1 - budget.delta) * K
        capital.append(wealth / (1 + exp(x * previous - latest)))
    return np.array(capital)


def simulate(economy: Economy, path: Array) -> pd.DataFrame:
    """One row a period, starting from the capital of a long boom."""
    policy, budget, states = economy.policy, economy.policy.budget, economy.states()
    capital = capital_path(policy, path, policy.resting_capital(economy.shocks.baseline))
    K, K_next = capital[:-1], capital[1:]
    table = pd.DataFrame({"period": np.arange(len(path)), "state": path})
    for name in STATE_COLUMNS:
        table[name] = states[name].to_numpy()[path]
    table["capital"] = K
    table["output"] = np.exp(table["log_tfp"]) * K**budget.alpha
    table["income"] = budget.income[path] * K**budget.alpha
    table["investment"] = K_next - (1 - budget.delta) * K
    table["consumption"] = table["income"] - table["investment"]
    return table


def accuracy(economy: Economy, simulation: pd.DataFrame) -> pd.DataFrame:
    """One row: the largest Euler error, the range over which it holds, and the range visited."""
    policy = economy.policy
    row = {
        "max_euler_error": policy.euler_error,
        "nodes": policy.grid.size,
        "solved_capital_min": policy.capital_range[0],
        "solved_capital_max": policy.capital_range[1],
        "visited_capital_min": simulation["capital"].min(),
        "visited_capital_max": simulation["capital"].max(),
        "long_boom_capital": simulation["capital"].iloc[0],
    }
    return pd.DataFrame([row])
