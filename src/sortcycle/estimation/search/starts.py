"""Starting points: a scrambled Sobol sequence, less the points with no equilibrium."""

from math import ceil

import numpy as np
import pandas as pd

from sortcycle.arrays import Array, random_stream
from sortcycle.errors import EstimationError
from sortcycle.estimation.moments.function import MomentFunction

POINTS_AT_ONCE = 4096
LEAST_FEASIBLE_SHARE = 0.002


def draw_starts(moments: MomentFunction, wanted: int, seed: int) -> pd.DataFrame:
    """The first feasible points of the sequence. Asking for more starts keeps the earlier ones."""
    from scipy.stats import qmc  # slow to import, and no other part of the search needs it

    lower, upper = moments.bounds
    sequence = qmc.Sobol(len(moments.free), rng=random_stream(seed, "starts"))
    kept: list[Array] = []
    waiting, tried = np.empty((0, len(lower))), 0
    while (found := sum(map(len, kept))) < wanted:
        if found < LEAST_FEASIBLE_SHARE * (tried - 4 * POINTS_AT_ONCE):
            raise EstimationError(
                f"only {found} of {tried:,} points within estimation.bounds have an equilibrium "
                "and defined moments. Raise the bounds of lambda_theta or lambda_x, check the fixed parameters, "
                "and target no correlation of a variable that the active shocks leave constant."
                + moments.investment_hint
            )
        if not len(waiting):
            waiting = lower + (upper - lower) * sequence.random(POINTS_AT_ONCE)
        points, waiting = np.split(waiting, [ceil((wanted - found) * (tried + 1) / (found + 1))])
        kept.append(points[np.isfinite(moments(points)).all(axis=1)])
        tried += len(points)
    table = pd.DataFrame(np.concatenate(kept)[:wanted], columns=moments.free)
    table.attrs = {"feasible_share": found / tried}
    return table
