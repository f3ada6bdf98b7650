"""How the weight of z depends on its level in a boom, z_l.

At z_l = 0, z moves the labor share at first order and TFP only at second, so a smooth labor share leaves z almost
none of TFP's variance. Above 0 it moves both at first order.
"""

from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.cycle.variance_shares import tfp_variance_shares
from sortcycle.estimation.search.criterion import Criterion

LEVELS = (0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6)
COLUMNS = ["output_measure", "z_l", "objective", "status", "z_share", "var_log_tfpr"]


def _origins(criterion: Criterion, points: Array, levels: Array) -> Array:
    """By (level, point): each point with its z_h moved up in proportion, to lie above that level."""
    column, (lower, upper) = criterion.moments.free.index("z_h"), criterion.moments.bounds
    origins = np.tile(np.column_stack([points, np.zeros(len(points))]), (len(levels), 1, 1))
    floor = np.maximum(levels, lower[column])[:, None]
    share = (points[:, column] - lower[column]) / (upper[column] - lower[column])
    origins[..., column], origins[..., -1] = floor + share * (upper[column] - floor), levels[:, None]
    return origins


def _best_fits(criterion: Criterion, points: Array, levels: Array) -> pd.DataFrame:
    moments, origins = criterion.moments, _origins(criterion, points, levels)
    start = origins.reshape(-1, origins.shape[-1])
    found = criterion.search(start, "Boom wedges", held=np.broadcast_to(np.array(moments.free) == "z_l", start.shape))
    best = np.arange(len(levels)) * len(points) + np.nan_to_num(found.objective, nan=np.inf).reshape(
        len(levels), -1
    ).argmin(axis=1)
    rows = []
    for i in best[np.isfinite(found.objective[best])]:
        values = dict(zip(moments.free, found.x[i].tolist(), strict=True))
        p = replace(moments.fixed, **values)
        shocks = moments.shocks.at(p)
        eq = shocks.equilibrium(p)
        share = tfp_variance_shares(shocks, moments.measures.of(eq, "tfp"), moments.detrend)["share"].iloc[0]
        tfpr = shocks.probability @ eq.var_log_tfpr
        rows.append(
            {"objective": found.objective[i], "status": found.status[i], "z_share": share, "var_log_tfpr": tfpr}
            | values
        )
    return pd.DataFrame(rows, columns=[*COLUMNS[2:], *moments.free])


def boom_wedge_profile(
    criterion: Criterion, points: Array, measures: list[Literal["output", "income"]]
) -> pd.DataFrame:
    """Re-estimate from each of `points` at each level of z_l, under each measure of output."""
    moments, highest = criterion.moments, criterion.moments.ranges["z_h"][1]
    levels = np.unique([level for level in (*LEVELS, float(moments.fixed.z_l)) if level < highest])
    tables = []
    for output in measures:
        held = replace(
            moments, ranges={**moments.ranges, "z_l": (0, highest)}, measures=moments.measures._replace(output=output)
        )
        tables.append(_best_fits(replace(criterion, moments=held), points, levels).assign(output_measure=output))
    return pd.concat(tables, ignore_index=True)[[*COLUMNS, *moments.free]]
