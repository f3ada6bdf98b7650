"""Average impulse responses, free of simulation noise.

A distribution over (state, K) is held as quadrature weights on the policy's nodes. They integrate
smooth functions of K as accurately as the policy is known, and move forward by a linear map.
"""

from itertools import product

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.dynamics.economy import Economy
from sortcycle.errors import SortcycleError
from sortcycle.model.equilibrium import DISPERSIONS

RESPONSES = ("log_tfp", "log_output", "log_capital", *DISPERSIONS, "labor_share")
MAX_BURN_IN = 200_000
NO_RESPONSE = 1e-13  # smaller responses are rounding error


class _Motion:
    """One period's motion of weights, whose axes are (state, node)."""

    def __init__(self, economy: Economy) -> None:
        policy, states = economy.policy, np.arange(len(economy.shocks.transition))
        K_next = policy.next_capital(np.exp(policy.grid.nodes), states[:, None])
        self.landing = policy.grid.weights(np.log(K_next))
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


def response_array(economy: Economy, horizon: int, start: str) -> Array:
    """Mean path with an impulse at date 0 less the mean path without, by (shock, variable, horizon)."""
    eq, log_K, motion = economy.equilibrium, economy.policy.grid.nodes, _Motion(economy)
    weights = _initial_weights(economy, motion, start)
    outcomes = {name: value[:, None] for name, value in eq.outcomes().items()}
    outcomes |= {"log_capital": log_K, "log_output": outcomes["log_tfp"] + eq.p.alpha * log_K}
    values = np.array([np.broadcast_to(outcomes[name], weights.shape).ravel() for name in RESPONSES])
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
