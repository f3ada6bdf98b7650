"""A panel of firms along the simulated path, produced in pieces of bounded size."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sortcycle.arrays import random_stream
from sortcycle.errors import ConfigError
from sortcycle.model.firms import next_types, solve_firms
from sortcycle.model.parameters import Parameters
from sortcycle.model.shocks import solve_states
from sortcycle.progress import Progress

FIRMS_AT_ONCE = 50_000
ROWS_AT_ONCE = 200_000


def _cohort(p: Parameters, path: pd.DataFrame, firms: range, seed: int) -> Iterator[pd.DataFrame]:
    """One table a period for the given firms. Types persist; the wedges' noise is drawn afresh."""
    rng = random_stream(seed, "panel", firms.start)
    rate = path["lambda_theta"].iloc[0]
    theta = rng.exponential(1 / rate, len(firms))
    for period in path.to_dict("records"):
        theta = next_types(theta, float(p.rho_theta), rate, period["lambda_theta"], rng)
        rate = period["lambda_theta"]
        eps_1, eps_2 = (rng.normal(0, period[name], len(firms)) for name in ("sigma_1", "sigma_2"))
        outcomes = solve_firms(solve_states(p, period, K=period["capital"]), theta, eps_1, eps_2)
        identity = {"period": period["period"], "firm": np.asarray(firms), "z": period["z"]}
        identity["recession"] = period["recession"]
        draws = {"lambda_theta": rate, "theta": theta, "eps_1": eps_1, "eps_2": eps_2}
        yield pd.DataFrame(identity | draws | vars(outcomes))


def firm_panel(p: Parameters, simulation: pd.DataFrame, firms: int, periods: int, seed: int) -> Iterator[pd.DataFrame]:
    """Pieces of the panel, over the first periods of a simulation that has lost its burn-in."""
    path = simulation.head(periods)
    if len(path) < periods:
        raise ConfigError(
            f"panel.periods = {periods:,}, but only {len(path):,} periods follow the burn-in. "
            "Lower it, or raise simulation.periods."
        )
    pending: list[pd.DataFrame] = []
    progress, rows = Progress("Rows of the firm panel", firms * periods), 0
    for first in range(0, firms, FIRMS_AT_ONCE):
        for table in _cohort(p, path, range(first, min(first + FIRMS_AT_ONCE, firms)), seed):
            pending.append(table)
            progress(rows := rows + len(table))
            if sum(map(len, pending)) >= ROWS_AT_ONCE or len(pending) >= 100:
                yield pd.concat(pending, ignore_index=True)
                pending = []
    if pending:
        yield pd.concat(pending, ignore_index=True)
