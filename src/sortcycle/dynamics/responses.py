"""Average impulse responses, free of simulation noise.

A distribution over (state, K) is held as quadrature weights on the policy's nodes. They integrate
smooth functions of K as accurately as the policy is known, and move forward by a linear map.
"""

from itertools import product

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.variables import STATE_VARIABLES, Measures
from sortcycle.dynamics.economy import Economy
from sortcycle.errors import SortcycleError
from sortcycle.model.equilibrium import DISPERSIONS

_FIRST = ("log_tfp", "log_output", "log_capital", *DISPERSIONS, "labor_share", "log_consumption", "investment_rate")
RESPONSES = tuple(dict.fromkeys([*_FIRST, *STATE_VARIABLES]))
MAX_BURN_IN = 200_000
NO_RESPONSE = 1e-13  # smaller responses are rounding error


class _Motion:
    """One period's motion of weights, whose axes are (state, node)."""

    def __init__(self, economy: Economy) -> None:
        policy, states = economy.policy, np.arange(len(economy.shocks.transition))
        self.K_next = policy.next_capital(np.exp(policy.grid.nodes), states[:, None])
        self.landing = policy.grid.weights(np.log(self.K_next))
        self.arrival = economy.shocks.transition.T

    def __call__(self, weights: Array) -> Array:
        return self.arrival @ np.vecmat(weights, self.landing)


def _initial_weights(economy: Economy, motion: _Motion, start: str) -> Array:
    policy, shocks = economy.policy, economy.shocks
    if start == "boom":
        at_rest = policy.grid.weights(np.log(policy.resting_capital(shocks.baseline)))
        return np.outer(np.arange(len(shocks.probability)) == shocks.baseline, at_rest)
    weights = np.outer(shocks.probability, policy.grid.weights(policy.grid.nodes.mean()))
    for _ in range(MAX_BURN_IN):
        weights, previous = motion(weights), weights
        if np.abs(weights - previous).sum() < 1e-11:
            return weights
    raise SortcycleError("Capital does not settle into an ergodic distribution. Set irf.start to boom.")


def _values(economy: Economy, K_next: Array) -> Array:
    """Each of RESPONSES in each state at each node. The investment rate is investment over GDP."""
    budget, log_K = economy.policy.budget, economy.policy.grid.nodes
    measures, K = Measures(output=economy.measures.output), np.exp(log_K)
    values = {column: measures.of(economy.equilibrium, name)[..., None] for column, name in STATE_VARIABLES.items()}
    log_gdp = values["log_tfp"] + budget.alpha * log_K
    values |= {
        "log_capital": log_K,
        "log_output": log_gdp,
        "log_consumption": np.log(budget.wealth(K, budget.income[:, None]) - K_next),
        "investment_rate": (K_next - (1 - budget.delta) * K) / np.exp(log_gdp),
    }
    return np.array([np.broadcast_to(values[name], K_next.shape).ravel() for name in RESPONSES])


def response_array(economy: Economy, horizon: int, start: str) -> Array:
    """Mean path with an impulse at date 0 less the mean path without, by (shock, variable, horizon)."""
    motion = _Motion(economy)
    weights, values = _initial_weights(economy, motion, start), _values(economy, motion.K_next)
    responses = np.empty((len(economy.shocks.names), len(RESPONSES), horizon + 1))
    for response, shock in zip(responses, economy.shocks.names, strict=True):
        gap = economy.shocks.impulse(shock).T @ weights - weights
        for date in range(horizon + 1):
            response[:, date] = values @ gap.ravel()
            gap = motion(gap)
    return np.where(np.abs(responses) < NO_RESPONSE, 0.0, responses)


def response_index(shocks: list[str], horizon: int) -> pd.DataFrame:
    """Labels for a flattened `response_array`."""
    rows = product(shocks, RESPONSES, range(horizon + 1))
    return pd.DataFrame(rows, columns=["shock", "variable", "horizon"])


def impulse_responses(economy: Economy, horizon: int, start: str) -> pd.DataFrame:
    table = response_index(economy.shocks.names, horizon)
    return table.assign(response=response_array(economy, horizon, start).ravel())


def dispersion_signs(responses: pd.DataFrame) -> pd.DataFrame:
    """Which way each dispersion moves on impact, for a rise in each shock variable."""
    impact = responses[(responses["horizon"] == 0) & responses["variable"].isin(DISPERSIONS)]
    table = impact.drop(columns="horizon").reset_index(drop=True)
    return table.assign(sign=np.sign(table["response"]).astype(int))
