"""The history of each shock, and its part in each series, given all the observations."""

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.state_space import kalman
from sortcycle.estimation.state_space.density import StateSpace
from sortcycle.estimation.state_space.structure import WEDGES

PATHS = 1000
ITSELF = "log_shock"  # in place of a series, for a shock's own history


def _parts(model: StateSpace, system: kalman.System, shocks: Array) -> dict[tuple[str, str], Array]:
    """By (series, shock), then by year and draw. What the shocks leave of a series is counted from its first year."""
    parts = {(ITSELF, name): shocks[:, k] for k, name in enumerate(model.shocks)}
    for place, series in enumerate(model.observed.series):
        own = {name: system.loadings[0, place, k] * shocks[:, k] for k, name in enumerate(model.shocks)}
        if system.has_trend[place]:
            rest = model.observed.values[:, place, None] - sum(own.values(), np.zeros(shocks.shape[-1]))
            own["A" if series == "tfp" else "rest"] = rest - rest[np.isnan(rest[:, 0]).argmin()]
        if wedges := [own[name] for name in WEDGES if name in own]:
            own["wedges"] = np.sum(wedges, axis=0)
        parts |= {(series, name): path for name, path in own.items()}
    if "A" in model.active and ("tfp", "A") in parts:
        parts[ITSELF, "A"] = parts["tfp", "A"]
    return parts


def history_of(model: StateSpace, theta: Array, level: float, rng: np.random.Generator) -> pd.DataFrame:
    """`value` is the mean over the draws, so the yearly changes of a series' parts add up to those of `observed`.

    The band allows for the parameters, and for what the series leave unknown about the shocks.
    """
    system, observed = model.system(theta[np.arange(PATHS) * len(theta) // PATHS]), model.observed
    means = _parts(model, system, kalman.smooth(system, observed.values[..., None])[0])
    drawn = _parts(model, system, kalman.draw_shocks(system, observed.values[..., None], rng))
    data, tables = dict(zip(observed.series, observed.values.T, strict=True)), []
    for (series, shock), mean in means.items():
        lower, upper = np.quantile(drawn[series, shock], [(1 - level) / 2, (1 + level) / 2], axis=1)
        columns = {"value": mean.mean(axis=1), "lower": lower, "upper": upper, "observed": data.get(series, np.nan)}
        tables.append(pd.DataFrame({"series": series, "shock": shock, "year": observed.years, **columns}))
    return pd.concat(tables, ignore_index=True)
