"""Average impulse responses, free of simulation noise."""

from itertools import product

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.dynamics.distribution import Motion
from sortcycle.dynamics.economy import Economy
from sortcycle.model.equilibrium import DISPERSIONS

_FIRST = ("log_tfp", "log_output", "log_capital", *DISPERSIONS, "labor_share", "log_consumption", "investment_rate")
NO_RESPONSE = 1e-13  # smaller responses are rounding error


def _names(economy: Economy) -> list[str]:
    return list(dict.fromkeys([*_FIRST, *economy.measures.columns]))


def _initial_weights(economy: Economy, motion: Motion, start: str) -> Array:
    shocks = economy.shocks
    if start == "ergodic":
        return motion.ergodic(shocks.probability)
    at_rest = motion.grid.weights(np.log(economy.policy.resting_capital(shocks.baseline)))
    return np.outer(np.arange(len(shocks.probability)) == shocks.baseline, at_rest)


def _values(economy: Economy, motion: Motion) -> Array:
    """Each variable in each state at each node. The investment rate is investment over GDP."""
    budget, log_K = economy.policy.budget, motion.grid.nodes
    measures, eq = economy.measures._replace(wages="variance"), economy.equilibrium
    values = {column: np.expand_dims(measures.of(eq, name), -1) for column, name in measures.columns.items()}
    log_gdp = values["log_tfp"] + budget.alpha * log_K
    values |= {
        "log_capital": log_K,
        "log_output": log_gdp,
        "log_consumption": np.log(motion.consumption),
        "investment_rate": budget.investment(motion.K, motion.K_next) / np.exp(log_gdp),
    }
    return np.array([np.broadcast_to(values[name], motion.K_next.shape).ravel() for name in _names(economy)])


def _rise_of_trend(economy: Economy, motion: Motion, weights: Array) -> tuple[Array, Array]:
    """When log A rises for good by one innovation std: the weights, and what the new trend adds to each response.

    Capital is given on the day, so relative to the trend it falls.
    """
    p, grid = economy.p, motion.grid
    trend = p.sigma_A / (1 - p.alpha)
    added = {"log_tfp": p.sigma_A} | dict.fromkeys(("log_capital", "log_output", "log_consumption"), trend)
    lasting = np.array([added.get(name, 0) for name in _names(economy)])
    return weights @ grid.weights(grid.nodes - trend, extend=True), lasting


def response_array(economy: Economy, horizon: int, start: str) -> Array:
    """Mean path with an impulse at date 0 less the mean path without, by (shock, variable, horizon)."""
    motion = Motion(economy.policy)
    weights, values = _initial_weights(economy, motion, start), _values(economy, motion)
    responses = np.empty((len(economy.shocks.names), len(values), horizon + 1))
    for response, shock in zip(responses, economy.shocks.names, strict=True):
        if shock == "A" and economy.shocks.random_walk:
            shocked, lasting = _rise_of_trend(economy, motion, weights)
        else:
            shocked, lasting = economy.shocks.impulse(shock).T @ weights, np.zeros(len(values))
        gap = shocked - weights
        for date in range(horizon + 1):
            response[:, date] = values @ gap.ravel() + lasting
            gap = motion(gap)
    return np.where(np.abs(responses) < NO_RESPONSE, 0.0, responses)


def impulse_responses(economy: Economy, horizon: int, start: str) -> pd.DataFrame:
    rows = product(economy.shocks.names, _names(economy), range(horizon + 1))
    table = pd.DataFrame(rows, columns=["shock", "variable", "horizon"])
    return table.assign(response=response_array(economy, horizon, start).ravel())


def dispersion_signs(responses: pd.DataFrame) -> pd.DataFrame:
    """Which way each dispersion moves on impact, for a rise in each shock variable."""
    impact = responses[(responses["horizon"] == 0) & responses["variable"].isin(DISPERSIONS)]
    table = impact.drop(columns="horizon").reset_index(drop=True)
    return table.assign(sign=np.sign(table["response"]).astype(int))
