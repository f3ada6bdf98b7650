"""A panel of firms along the simulated path, produced in pieces of bounded size."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sortcycle.arrays import random_stream
from sortcycle.model.firms import next_types, solve_firms
from sortcycle.model.parameters import Parameters
from sortcycle.model.shocks import solve_states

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
        draws = {"lambda_theta": rate, "theta": theta, "eps_1": eps_1, "eps_2": eps_2}
        yield pd.DataFrame(identity | draws | vars(outcomes))


def firm_panel(p: Parameters, path: pd.DataFrame, firms: int, seed: int) -> Iterator[pd.DataFrame]:
    """Pieces of the panel over the periods of `path`, which holds rows of the simulation."""
    pending: list[pd.DataFrame] = []
    for first in range(0, firms, FIRMS_AT_ONCE):
        for table in _cohort(p, path, range(first, min(first + FIRMS_AT_ONCE, firms)), seed):
            pending.append(table)
            if sum(map(len, pending)) >= ROWS_AT_ONCE or len(pending) >= 100:
                yield pd.concat(pending, ignore_index=True)
                pending = []
    if pending:
        yield pd.concat(pending, ignore_index=True)
