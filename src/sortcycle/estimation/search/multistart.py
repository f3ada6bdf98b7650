"""The multistart search: run a share of the starts, then select among them all."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.errors import EstimationError
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.estimation.search.criterion import Criterion
from sortcycle.estimation.search.edge import AT_EDGE
from sortcycle.estimation.search.least_squares import Solutions

SAME_OBJECTIVE = 1e-6, 1e-14  # relative and absolute tolerance
NEAR_BOUND = 1e-5  # as a share of the range
FINISHED = ("converged", "edge")  # the statuses of searches that found a least value


def share_of(total: int, shard: int, shards: int) -> Array:
    """The numbers, out of range(total), that one shard handles."""
    return np.arange(total * shard // shards, total * (shard + 1) // shards)


def _record(numbers: Array, initial: Array, found: Solutions, free: list[str]) -> pd.DataFrame:
    columns = {"start": numbers, "status": found.status, "objective": found.objective}
    columns |= dict(zip(free, found.x.T, strict=True))
    columns |= {"iterations": found.iterations, "moved": np.any(np.abs(found.x - initial) > 1e-12, axis=1)}
    columns["initial_objective"] = found.initial_objective
    return pd.DataFrame(columns | {f"initial_{name}": initial[:, i] for i, name in enumerate(free)})


def search_shard(criterion: Criterion, points: pd.DataFrame, shard: int = 0, shards: int = 1) -> pd.DataFrame:
    """One row for each of this shard's starts, whatever became of it."""
    numbers, free = share_of(len(points), shard, shards), criterion.moments.free
    initial = points[free].to_numpy()[numbers]
    table = _record(numbers, initial, criterion.search(initial, f"Starts (shard {shard + 1}/{shards})"), free)
    table.attrs = dict(points.attrs)
    return table


def on_bound(moments: MomentFunction, theta: Array) -> Array:
    lower, upper = moments.bounds
    return np.minimum(theta - lower, upper - theta) <= NEAR_BOUND * np.minimum(upper - lower, 10)


def bounds_reached(moments: MomentFunction, theta: Array) -> dict[str, float]:
    """The parameters that lie on a bound, each with that bound."""
    lower, upper = moments.bounds
    rows = zip(
        moments.free, np.where(theta - lower < upper - theta, lower, upper), on_bound(moments, theta), strict=True
    )
    return {name: float(bound) for name, bound, reached in rows if reached}


def initial_points(starts: pd.DataFrame, free: list[str]) -> Array:
    return starts[[f"initial_{name}" for name in free]].to_numpy()


def estimate_of(starts: pd.DataFrame, free: list[str]) -> Array:
    return starts.loc[starts["selected"], free].to_numpy(float).ravel()


def edge_at(moments: MomentFunction, theta: Array) -> str | None:
    """The name of the edge of the model at which theta lies, if any."""
    margins = moments.margins(theta[None])[0]
    return list(moments.edges)[margins.argmin()] if margins.min() < AT_EDGE else None


def count_statuses(statuses: pd.Series) -> str:
    return ", ".join(f"{count:,} {status}" for status, count in statuses.value_counts().items())


def lower_than_selected(starts: pd.DataFrame) -> tuple[float, float] | None:
    """The objective of an unfinished search and that of the selected one, if the first is clearly lower."""
    lowest, selected = starts["objective"].min(), starts.loc[starts["selected"], "objective"].iloc[0]
    return None if np.isclose(lowest, selected, *SAME_OBJECTIVE) else (lowest, selected)


def select(moments: MomentFunction, shards: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Every start, marking the finished search with the lowest objective, the earliest in a tie."""
    if not moments.free:
        nothing = Solutions(np.empty((0, 0)), np.empty(0), np.empty(0, str), np.empty(0, int), np.empty(0))
        none = np.empty(0, bool)
        return _record(np.empty(0, int), nothing.x, nothing, []).assign(reached_best=none, selected=none)
    starts = pd.concat([shard for shard in shards if len(shard)], ignore_index=True)
    finished = starts["status"].isin(FINISHED)
    if not finished.any():
        raise EstimationError(
            f"none of the {len(starts):,} searches converged ({count_statuses(starts['status'])}). Raise "
            "estimation.max_iterations or estimation.starts, or check estimation.bounds and the targets. Searches "
            "also crawl when the targets cannot tell two free parameters apart, so try fixing one."
            + moments.investment_hint
        )
    best = starts.loc[finished, "objective"].idxmin()
    same = np.isclose(starts["objective"], starts["objective"][best], *SAME_OBJECTIVE)
    return starts.assign(reached_best=finished & same, selected=starts.index == best)


def fit_table(criterion: Criterion, theta: Array) -> pd.DataFrame:
    """Targets beside the model's moments, with the objective in `attrs`. Refuses a state with no equilibrium."""
    moments = criterion.moments
    p = moments.parameters(theta)
    moments.shocks.at(p).equilibrium(p)
    model, residuals = moments(theta[None])[0], criterion.residuals(theta[None])[0]
    if np.isnan(model).all() and moments.needs_capital:
        moments.simulated_sample(theta)  # raises, saying why
    if np.isnan(model).any():
        raise EstimationError(
            f"targets.{moments.names[np.argmax(np.isnan(model))]} is undefined in the model, because one of its "
            "variables is constant there. Drop the target, or activate a shock that moves the variable."
        )
    table = pd.DataFrame({"moment": moments.names, "data": criterion.targets, "model": model})
    table.attrs = {"objective": float(residuals @ residuals)}
    return table
