"""The multistart search: run a share of the starts, then select among them all."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.errors import EstimationError
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.estimation.search.criterion import Criterion
from sortcycle.estimation.search.edge import AT_EDGE
from sortcycle.estimation.search.least_squares import Solutions
from sortcycle.model.parameters import RANGES
from sortcycle.notes import FAILED_FIT, NOT_CONVERGED, ON_A_BOUND, Caveat, Note, add_note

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
    """What ends the model at theta, in words, if it lies at an edge."""
    margins = moments.margins(theta[None])[0]
    return list(moments.edges)[margins.argmin()] if margins.min() < AT_EDGE else None


def count_statuses(statuses: pd.Series) -> str:
    return ", ".join(f"{count:,} {status}" for status, count in statuses.value_counts().items())


def _warnings(starts: pd.DataFrame, moments: MomentFunction) -> Iterator[Note | str]:
    best, theta = starts[starts["selected"]].iloc[0], estimate_of(starts, moments.free)
    if edge := edge_at(moments, theta):
        yield Caveat(
            FAILED_FIT,
            f"The best fit lies at the edge where {edge}.",
            "The values shown are where the search stopped, and are no estimate: they have no errors, intervals, "
            "identified combinations or J-test. Change estimation.weights or the targets, or free other parameters.",
        )
    for name, bound in bounds_reached(moments, theta).items():
        if bound in (RANGES[name].low, RANGES[name].high):
            advice = "The model allows it to go no further, so it has no standard error."
        else:
            advice = f"Widen estimation.bounds.{name} to let it go further."
        yield Caveat(ON_A_BOUND, f"{name} = {bound:g} lies on a bound of the search.", advice, (name,))
    if unmoved := (~starts["moved"]).sum():
        yield (
            f"{unmoved:,} of {len(starts):,} searches never moved from their starts"
            f"{'' if best['moved'] else ', the selected one among them'}. "
            "Check that the targets depend on the free parameters."
        )
    if starts["reached_best"].sum() == 1:
        fact = "Only one start reached the best value, so a better may exist."
        yield Caveat(NOT_CONVERGED, fact, "Raise estimation.starts.")
    lowest = starts["objective"].min()
    if not np.isclose(lowest, best["objective"], *SAME_OBJECTIVE):
        yield Caveat(
            NOT_CONVERGED,
            f"A search that did not converge got lower ({lowest:.6g}) than the selected one ({best['objective']:.6g}).",
            "Raise estimation.max_iterations; if its status is stalled, it stopped where a targeted moment ceases to "
            "be defined.",
        )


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
    starts = starts.assign(reached_best=finished & same, selected=starts.index == best)
    for warning in _warnings(starts, moments):
        add_note(starts, "warning", warning)
    add_note(
        starts,
        "note",
        f"{starts['reached_best'].sum():,} of {len(starts):,} starts reached the best value "
        f"({count_statuses(starts['status'])}).",
    )
    return starts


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
