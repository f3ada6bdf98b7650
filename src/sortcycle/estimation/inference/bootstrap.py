"""A circular block bootstrap that resamples years jointly across series and re-estimates each draw.

Series are detrended once and their cycles resampled: joining blocks of trending levels would create
jumps that the filter would read as cycles.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from sortcycle.arrays import Array, random_stream
from sortcycle.data.terms import Terms, drawn_years
from sortcycle.estimation.inference.sampling import bandwidth_for, shortfall, simulation_covariance, years_of
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.estimation.search.criterion import Criterion
from sortcycle.estimation.search.least_squares import Solutions
from sortcycle.estimation.search.multistart import FINISHED, estimate_of, initial_points, on_bound


class Blocks(NamedTuple):
    """How the targets are redrawn."""

    terms: Mapping[str, Terms]  # of the computed targets
    errors: Mapping[str, float]  # of the quoted targets that have one
    setting: int | str  # the length of a block, or auto
    small_sample: bool
    seed: int

    @property
    def length(self) -> int:
        """At most half the sample, since a block as long as the sample only rotates it."""
        years = len(years_of(self.terms))
        return min(bandwidth_for(years, self.setting), years // 2)


def quoted_noise(names: list[str], errors: Mapping[str, float], draws: Array, seed: int) -> Array:
    """By draw and target: an independent normal error for each quoted target that has a standard error."""
    noise = np.zeros((len(draws), len(names)))
    for name, error in errors.items():
        noise[:, names.index(name)] = [random_stream(seed, f"quoted {name}", draw).normal(0, error) for draw in draws]
    return noise


def resampled_targets(criterion: Criterion, blocks: Blocks, draws: Array) -> Array:
    """By draw and target. Quoted targets with no standard error stay as they are.

    Blocks understate a variance as Newey and West's weights do, so deviations get the same correction.
    """
    terms, years, block = blocks.terms, years_of(blocks.terms), blocks.length
    targets = criterion.targets + quoted_noise(criterion.moments.names, blocks.errors, draws, blocks.seed)
    if not terms:
        return targets
    streams = (random_stream(blocks.seed, "bootstrap", draw) for draw in draws)
    drawn = np.array([drawn_years(years, block, rng) for rng in streams]).reshape(-1, len(years))
    for name, term in terms.items():
        stretch = np.sqrt(shortfall(term, block).factor) if blocks.small_sample else 1
        targets[:, criterion.moments.names.index(name)] += stretch * term.deviations(drawn, block)
    return targets


def _simulation_noise(criterion: Criterion, theta: Array, draws: Array, seed: int) -> Array:
    """For each draw, the error that another shock path would have put in the model's moments."""
    values, vectors = np.linalg.eigh(simulation_covariance(criterion.moments, theta).matrix)
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    noise = [root @ random_stream(seed, "simulation noise", draw).standard_normal(len(root)) for draw in draws]
    return np.array(noise).reshape(len(draws), len(root))


def origins_of(starts: pd.DataFrame, free: list[str], draws: Array, each: int) -> Array:
    """`each` starts for every draw in turn: the estimate, then Sobol points."""
    points = initial_points(starts, free)
    origins = points[(draws[:, None] * each + np.arange(each)) % len(points)]
    origins[:, 0] = estimate_of(starts, free)
    return origins.reshape(-1, len(free))


def best_searches(moments: MomentFunction, draws: Array, targets: Array, found: Solutions) -> pd.DataFrame:
    """One row for each draw: its targets, the best of its searches and that search's status."""
    ranking = np.where(np.isin(found.status, FINISHED), found.objective, np.inf).reshape(len(draws), -1)
    best = np.arange(len(draws)) * ranking.shape[1] + ranking.argmin(axis=1)
    defined = np.isfinite(targets.sum(axis=1))
    status = np.where(defined, found.status[best], "undefined_target")
    table = pd.DataFrame({"draw": draws, "status": status, "objective": found.objective[best]})
    table[moments.free] = np.where(defined[:, None], found.x[best], np.nan)
    table["on_bound"] = on_bound(moments, found.x[best]).any(axis=1) & defined
    table[[f"target_{name}" for name in moments.names]] = targets
    return table


def bootstrap_shard(
    criterion: Criterion, blocks: Blocks, starts: pd.DataFrame, draws: Array, each: int
) -> pd.DataFrame:
    """Re-estimate on each of these draws, from `each` starts."""
    moments, targets = criterion.moments, resampled_targets(criterion, blocks, draws)
    aims = targets - _simulation_noise(criterion, estimate_of(starts, moments.free), draws, blocks.seed)
    found = criterion.search(origins_of(starts, moments.free, draws, each), "Bootstrap", np.repeat(aims, each, axis=0))
    table = best_searches(moments, draws, targets, found)
    table.attrs = {"method": "block", "years": len(years_of(blocks.terms)), "block_length": blocks.length}
    if blocks.small_sample:
        freedom = {name: shortfall(term, blocks.length).degrees_of_freedom for name, term in blocks.terms.items()}
        table.attrs["freedom"] = freedom
    return table


def no_draws(moments: MomentFunction) -> pd.DataFrame:
    """A table of draws with no rows."""
    numbers = dict.fromkeys(["objective", *moments.free], float)
    kinds = {"draw": int, "status": str, **numbers, "on_bound": bool} | {f"target_{n}": float for n in moments.names}
    return pd.DataFrame(columns=list(kinds)).astype(kinds)
