"""A panel of firms along the simulated path, produced in pieces of bounded size."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sortcycle.arrays import Array, random_stream
from sortcycle.dynamics.oversampling import Draw, Oversample
from sortcycle.errors import ConfigError
from sortcycle.model.cross_section import loadings
from sortcycle.model.equilibrium import Equilibrium
from sortcycle.model.firms import next_types, pareto_index, solve_firms
from sortcycle.model.parameters import Parameters
from sortcycle.model.shocks import solve_states
from sortcycle.progress import Progress

FIRMS_AT_ONCE = 50_000
ROWS_AT_ONCE = 200_000
FIRMS_PER_PERIOD = 40  # with fewer, a period's total revenue is off by 5% or more


def _plain_draws(p: Parameters, path: pd.DataFrame, firms: range, seed: int) -> Iterator[Draw]:
    """Types persist; the wedges' noise is drawn afresh."""
    rng = random_stream(seed, "panel", firms.start)
    rate = path["lambda_theta"].iloc[0]
    theta = rng.exponential(1 / rate, len(firms))
    for next_rate, sigma_1, sigma_2 in path[["lambda_theta", "sigma_1", "sigma_2"]].to_numpy():
        theta, rate = next_types(theta, float(p.rho_theta), rate, next_rate, rng), next_rate
        yield theta, rng.normal(0, sigma_1, len(firms)), rng.normal(0, sigma_2, len(firms))


def _cohort(
    p: Parameters, path: pd.DataFrame, firms: range, draws: Iterator[Draw], weight: Array
) -> Iterator[pd.DataFrame]:
    """One table a period for the given firms."""
    for period, (theta, eps_1, eps_2) in zip(path.to_dict("records"), draws, strict=True):
        eq = solve_states(p, period, K=period["capital"])
        identity = {"period": period["period"], "firm": np.asarray(firms), "z": period["z"]}
        identity["recession"] = period["recession"]
        drawn = {"lambda_theta": period["lambda_theta"], "theta": theta, "eps_1": eps_1, "eps_2": eps_2}
        outcomes = vars(solve_firms(eq, theta, eps_1, eps_2))
        yield pd.DataFrame(identity | drawn | outcomes | {"z_k": float(eq.z_k), "weight": weight})


def _equilibria(p: Parameters, path: pd.DataFrame) -> Equilibrium:
    return solve_states(p, {str(name): values.to_numpy() for name, values in path.items()})


def least_pareto_index(p: Parameters, path: pd.DataFrame) -> float:
    """Of revenue, over the periods of a simulation. Below 2, revenue has no variance."""
    return float(pareto_index(loadings(_equilibria(p, path))["revenue"][0]).min())


def firm_panel(
    p: Parameters, simulation: pd.DataFrame, firms: int, periods: int, seed: int, weighted: bool
) -> Iterator[pd.DataFrame]:
    """Pieces of the panel, over the first periods of a simulation that has lost its burn-in."""
    path = simulation.head(periods)
    if len(path) < periods:
        raise ConfigError(
            f"panel.periods = {periods:,}, but only {len(path):,} periods follow the burn-in. "
            "Lower it, or raise simulation.periods."
        )
    sample = Oversample(_equilibria(p, path), path["recession"].to_numpy(bool), firms, seed)
    pending: list[pd.DataFrame] = []
    progress, rows = Progress("Rows of the firm panel", firms * periods), 0
    for first in range(0, firms, FIRMS_AT_ONCE):
        cohort = range(first, min(first + FIRMS_AT_ONCE, firms))
        draws = sample.draws(cohort) if weighted else _plain_draws(p, path, cohort, seed)
        for table in _cohort(p, path, cohort, draws, sample.weights(cohort) if weighted else np.ones(len(cohort))):
            pending.append(table)
            progress(rows := rows + len(table))
            if sum(map(len, pending)) >= ROWS_AT_ONCE or len(pending) >= 100 or rows == firms * periods:
                yield pd.concat(pending, ignore_index=True)
                pending = []
