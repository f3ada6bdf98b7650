"""Intervals from bootstrap draws."""

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.inference.identification import Identification
from sortcycle.estimation.inference.limits import confined
from sortcycle.estimation.inference.sampling import critical_value, pooled_freedom
from sortcycle.estimation.search.multistart import FINISHED

FEWEST_DRAWS = 10  # that must succeed before an interval is given
NO_SPREAD = 1e-8  # a smaller error is the search's own, and a point is no confidence interval


def _freedom(values: Array, draws: pd.DataFrame) -> Array:
    """Each quantity's own, from a regression on the targets across draws, which shows how much it rests on each."""
    known = draws.attrs.get("freedom", {})
    targets = draws.filter(regex="^target_").loc[:, lambda table: table.max() > table.min()]
    if not known or targets.empty:
        return np.full(values.shape[1], np.inf)
    standard = ((targets - targets.mean()) / targets.std()).to_numpy()
    slopes = np.linalg.lstsq(standard, values - values.mean(axis=0))[0]
    return pooled_freedom(slopes.T**2, np.array([known.get(c.removeprefix("target_"), np.inf) for c in targets]))


def bands(estimate: Array, values: Array, draws: pd.DataFrame, level: float) -> pd.DataFrame:
    """Percentile intervals from `values`, by (row of `draws`, quantity), and the same widened for a short sample.

    The spread of block draws is itself estimated from few blocks, so each end moves away from the estimate by the
    ratio of Student's critical value to the normal one. Inversion needs no widening. Its ends are the order
    statistics at (n + 1) times each tail's probability, which one more draw would pass with just that probability.
    """
    if enough := len(values) >= FEWEST_DRAWS:
        freedom = _freedom(values, draws)
    else:
        values, freedom = np.full((2, len(estimate)), np.nan), np.full(len(estimate), np.nan)
    tail = 0 if draws.attrs.get("silent") else (1 - level) / 2
    inverted = draws.attrs.get("method") == "model"
    low, high = np.quantile(values, [tail, 1 - tail], axis=0, method="weibull" if inverted else "linear")
    widening = critical_value(level, freedom) / critical_value(level, np.inf)
    table = pd.DataFrame(
        {
            "lower": low - (widening - 1) * np.maximum(estimate - low, 0),
            "upper": high + (widening - 1) * np.maximum(high - estimate, 0),
            "percentile_lower": low,
            "percentile_upper": high,
            "std_error": values.std(axis=0, ddof=1),
            "degrees_of_freedom": freedom,
        }
    )
    most = float(widening.max(initial=1)) if enough else 1.0
    table.attrs = {"level": level, "widening": most, "method": draws.attrs.get("method", "block")}
    return table


def parameter_intervals(found: Identification, draws: pd.DataFrame, level: float) -> pd.DataFrame:
    """For each identified quantity. An interval stops at the bounds of the search, and where the equilibrium ends.

    Inversion also lists each parameter of which the sample says nothing, with the whole of that range.
    Draws that end on a bound or at an edge count: dropping them would cut one tail off.
    """
    moments, quantities = found.moments, found.quantities
    succeeded = draws[draws["status"].isin(FINISHED)]
    points = np.vstack([found.theta, succeeded[moments.free].to_numpy(float)])
    values = np.array([f(points) for f in quantities.values()]).reshape(len(quantities), len(points)).T
    table = bands(values[0], values[1:], succeeded, level)
    table.loc[table["std_error"] < NO_SPREAD, ["lower", "upper"]] = np.nan
    table.insert(0, "estimate", values[0])
    table.index = pd.Index(list(quantities), name="parameter", dtype=str)
    if table.attrs["method"] == "model" and len(succeeded) >= FEWEST_DRAWS:
        for name, value in zip(moments.free, found.theta, strict=True):
            if name not in quantities or name in draws.attrs["silent"]:
                table.loc[name] = pd.Series({"estimate": value, "lower": -np.inf, "upper": np.inf})
    table[["lower", "upper"]] = confined(table, found)
    return table.reset_index()


def no_intervals(free: list[str], theta: Array, draws: pd.DataFrame, level: float) -> pd.DataFrame:
    table = bands(theta, np.empty((0, len(theta))), draws, level)
    table.insert(0, "estimate", theta)
    table.insert(0, "parameter", free)
    return table
