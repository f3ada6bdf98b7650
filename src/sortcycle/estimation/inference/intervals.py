"""Intervals and bands from bootstrap draws."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.inference.identification import Identification
from sortcycle.estimation.inference.limits import confined
from sortcycle.estimation.inference.sampling import critical_value, pooled_freedom
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.estimation.search.multistart import FINISHED
from sortcycle.notes import add_note

FEWEST_DRAWS = 10  # that must succeed before an interval is given
NO_SPREAD = 1e-8  # a smaller error is the search's own, and a point is no confidence interval
MOST_PROBES = 12  # parameter vectors beyond the draws at which responses are solved
HALVINGS = 5  # of the way to one of those, until it has an equilibrium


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


def _beyond(moments: MomentFunction, theta: Array, points: Array, factor: float) -> Array:
    """Each point moved `factor` times as far from theta, or as much of that as leaves it an equilibrium."""
    found, waiting = points.copy(), np.arange(len(points))
    for halvings in range(HALVINGS):
        moved = np.clip(theta + (1 + (factor - 1) / 2**halvings) * (points[waiting] - theta), *moments.bounds)
        inside = (moments.margins(moved) > 0).all(axis=1)
        found[waiting[inside]], waiting = moved[inside], waiting[~inside]
    return found


def response_bands(
    responses: pd.DataFrame,
    shards: Sequence[pd.DataFrame],
    draws: pd.DataFrame,
    level: float,
    moments: MomentFunction,
    theta: Array,
    respond: Callable[[Array], list[Array | None]],
) -> pd.DataFrame:
    """Pointwise bands. Each shard has one row for each draw and one array of `responses` in it.

    Widening is linear, and the model is not. So a band stops at the furthest response that the model has produced:
    at the estimate, at a draw, or at an extreme draw moved outward as far as the widening goes, which `respond`
    solves. Every value in between is then a response that some parameters give.
    """
    each = pd.concat(shards).set_index("draw")["responses"]
    solved, estimate = draws.set_index("draw").loc[each.dropna().index], responses["response"].to_numpy()
    values = np.array(each.dropna().tolist()).reshape(-1, len(responses))
    limits = bands(estimate, values, solved, level)
    if len(values) >= FEWEST_DRAWS:
        too_low, too_high = limits["lower"] < values.min(axis=0), limits["upper"] > values.max(axis=0)
        extremes = pd.Series([*values.argmin(axis=0)[too_low], *values.argmax(axis=0)[too_high]], dtype=int)
        points = solved[moments.free].to_numpy(float)[extremes.value_counts().index[:MOST_PROBES]]
        further = respond(_beyond(moments, theta, points, limits.attrs["widening"]))
        produced = np.vstack([estimate, values, *(response for response in further if response is not None)])
        for end in ("lower", "upper"):
            limits[end] = limits[end].clip(produced.min(axis=0), produced.max(axis=0))
    table = responses.join(limits)
    table.attrs = limits.attrs | {"draws": len(values)}
    if unsolved := each.isna().sum():
        add_note(table, "warning", f"The household's problem could not be solved in {unsolved} bootstrap draw(s).")
    return table
