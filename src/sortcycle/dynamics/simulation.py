"""The path of the economy along a path of shock states."""

from math import exp, log

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.household import Policy
from sortcycle.errors import SortcycleError
from sortcycle.model.parameters import SHOCK_PARAMETERS

STATE_COLUMNS = (*SHOCK_PARAMETERS, "lambda_t", "recession")
LARGEST_LOG = 650  # of a trend whose levels still fit in floating point


def capital_path(policy: Policy, path: Array, start: float, growth: Array | None = None) -> Array:
    """K at the start of each period, and after the last. Plain floats keep this serial loop fast.

    Given the factor by which a trend grows after each period, K is relative to that trend.
    """
    budget, grid = policy.budget, policy.grid
    coefficients = (policy.saving_logit @ grid.to_coefficients.T)[:, ::-1].tolist()
    income, capital = budget.income.tolist(), [start]
    for state, factor in zip(path.tolist(), [1] * len(path) if growth is None else growth.tolist(), strict=True):
        K = capital[-1]
        x = 2 * (log(K) - grid.low) / (grid.high - grid.low) - 1
        latest = previous = 0.0
        for coefficient in coefficients[state]:  # Clenshaw's recurrence
            latest, previous = coefficient + 2 * x * latest - previous, latest
        wealth = income[state] * K**budget.alpha + budget.undepreciated(K)
        capital.append(wealth / (1 + exp(x * previous - latest)) / factor)
    return np.array(capital)


def simulate(economy: Economy, path: Array, log_A: Array | None = None) -> pd.DataFrame:
    """One row a period, starting from the capital of a long boom.

    If A is a random walk, `log_A` is its path, and the table is in levels, which grow with it.
    """
    policy, budget, states = economy.policy, economy.policy.budget, economy.states()
    start = policy.resting_capital(economy.shocks.baseline)
    if log_A is None:
        capital, A = capital_path(policy, path, start), np.ones(())
    else:
        log_trend = np.append(log_A, log_A[-1]) / (1 - budget.alpha)
        if fitting := int(np.argmax(np.abs(log_trend) > LARGEST_LOG)):
            raise SortcycleError(
                f"With growth_A = {economy.p.growth_A:g}, output leaves the range of floating point after "
                f"{fitting:,} years. Lower simulation.periods."
            )
        capital, A = capital_path(policy, path, start, np.exp(np.diff(log_trend))) * np.exp(log_trend), np.exp(log_A)
    K, K_next = capital[:-1], capital[1:]
    table = pd.DataFrame({"period": np.arange(len(path)), "state": path})
    for name in (*STATE_COLUMNS, *economy.measures.columns):
        table[name] = states[name].to_numpy()[path]
    if log_A is not None:
        table["A"], table["log_tfp"] = A, table["log_tfp"] + log_A
    table["capital"] = K
    table["output"] = np.exp(table["log_tfp"]) * K**budget.alpha
    table["income"] = A * budget.income[path] * K**budget.alpha
    table["investment"] = budget.investment(K, K_next)
    table["consumption"] = table["income"] - table["investment"]
    return table


def investment_has_log(simulation: pd.DataFrame) -> bool:
    return bool((simulation["investment"] > 0).all())


def negative_investment(simulation: pd.DataFrame) -> tuple[float, float]:
    """The share of all years in which investment is not positive, and of the years in a recession."""
    negative = simulation["investment"] <= 0
    in_recessions = negative[simulation["recession"]]
    return negative.mean(), in_recessions.mean() if len(in_recessions) else 0.0


def trend_of(economy: Economy, simulation: pd.DataFrame) -> Array:
    """What grows with a random walk in A is proportional to this. Without one it is 1."""
    if not economy.shocks.random_walk:
        return np.ones(len(simulation))
    return simulation["A"].to_numpy() ** (1 / (1 - economy.p.alpha))


def measured_by_state(economy: Economy, path: Array, log_A: Array | None) -> dict[str, Array]:
    """The variables that do not depend on capital, as they enter moments. Only TFP moves with a random walk `log_A`."""
    sample = {name: economy.measured(name)[path] for name in economy.measures.columns.values()}
    return sample if log_A is None else sample | {"tfp": sample["tfp"] + log_A}


def measured_path(economy: Economy, simulation: pd.DataFrame) -> pd.DataFrame:
    """Every variable as it enters moments. Investment that is ever negative has no log, and is scaled by its mean."""
    log_A = np.log(simulation["A"].to_numpy()) if economy.shocks.random_walk else None
    by_state = measured_by_state(economy, simulation["state"].to_numpy(), log_A)
    investment = simulation["investment"] / (trend := trend_of(economy, simulation))
    investment = np.log(investment) if investment_has_log(simulation) else investment / abs(investment.mean())
    return pd.DataFrame(by_state, simulation.index).assign(
        gdp=np.log(simulation[economy.measures.output]),
        consumption=np.log(simulation["consumption"]),
        investment=investment + np.log(trend),
    )


def accuracy(economy: Economy, simulation: pd.DataFrame) -> pd.DataFrame:
    """One row: the largest Euler error, the range over which it holds, and the range visited, relative to any trend."""
    policy, capital = economy.policy, simulation["capital"] / trend_of(economy, simulation)
    row = {
        "max_euler_error": policy.euler_error,
        "nodes": policy.grid.size,
        "solved_capital_min": policy.capital_range[0],
        "solved_capital_max": policy.capital_range[1],
        "visited_capital_min": capital.min(),
        "visited_capital_max": capital.max(),
        "long_boom_capital": capital.iloc[0],
    }
    return pd.DataFrame([row])
