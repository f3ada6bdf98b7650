"""The path of the economy along a path of shock states."""

from math import exp, log

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.variables import STATE_VARIABLES
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.household import Policy
from sortcycle.model.parameters import SHOCK_PARAMETERS
from sortcycle.notes import add_note

STATE_COLUMNS = (*SHOCK_PARAMETERS, "z_k", "lambda_t", "recession", *STATE_VARIABLES)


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


def simulate(economy: Economy, path: Array, burn_in: int = 0) -> pd.DataFrame:
    """One row a period, starting from the capital of a long boom. Warns of negative investment after the burn-in."""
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
    kept = table.iloc[burn_in:]
    if not investment_has_log(kept):
        negative = kept["investment"] <= 0
        in_recessions = negative[kept["recession"]]
        among = f" and {in_recessions.mean():.0%} of those in a recession" if in_recessions.any() else ""
        add_note(
            table,
            "warning",
            f"Investment is negative in {100 * negative.mean():.3g}% of simulated years{among}, so its moments "
            "are those of its level over its mean, not of its log.",
        )
    return table


def investment_has_log(simulation: pd.DataFrame) -> bool:
    return bool((simulation["investment"] > 0).all())


def measured_path(economy: Economy, simulation: pd.DataFrame) -> pd.DataFrame:
    """Every variable as it enters moments. Investment that is ever negative has no log, and is scaled by its mean."""
    table = pd.DataFrame(
        {name: economy.measured(name)[simulation["state"]] for name in STATE_VARIABLES.values()}, simulation.index
    )
    investment = simulation["investment"]
    return table.assign(
        gdp=np.log(simulation[economy.measures.output]),
        consumption=np.log(simulation["consumption"]),
        investment=np.log(investment) if investment_has_log(simulation) else investment / abs(investment.mean()),
    )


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
