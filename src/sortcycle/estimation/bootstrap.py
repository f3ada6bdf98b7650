"""A circular block bootstrap that resamples years jointly across series and re-estimates each draw.

Series are detrended once and their cycles resampled: joining blocks of trending levels would create
jumps that the filter would read as cycles.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from sortcycle.arrays import Array, random_stream
from sortcycle.data.statistics import Terms
from sortcycle.estimation.criterion import Criterion
from sortcycle.estimation.identification import Identification
from sortcycle.estimation.sampling import bandwidth_for, critical_value, shortfall, simulation_covariance, years_of
from sortcycle.estimation.search import count_statuses, estimate_of, initial_points, on_bound
from sortcycle.notes import add_note

FEWEST_DRAWS = 10  # that must succeed before an interval is given


class Blocks(NamedTuple):
    """How years are resampled."""

    terms: Mapping[str, Terms]
    setting: int | str  # the length of a block, or auto
    small_sample: bool
    seed: int

    @property
    def length(self) -> int:
        """At most half the sample, since a block as long as the sample only rotates it."""
        years = len(years_of(self.terms))
        return min(bandwidth_for(years, self.setting), years // 2)


def year_counts(years: int, block: int, rng: np.random.Generator) -> Array:
    """How often each year appears in one resample."""
    firsts = rng.integers(years, size=-(-years // block))
    return np.bincount((firsts[:, None] + np.arange(block)).ravel()[:years] % years, minlength=years)


def resampled_targets(criterion: Criterion, blocks: Blocks, draws: Array) -> Array:
    """By draw and target. Quoted targets stay as they are.

    Blocks understate a variance as Newey and West's weights do, so deviations get the same correction.
    """
    terms, years, block = blocks.terms, years_of(blocks.terms), blocks.length
    streams = (random_stream(blocks.seed, "bootstrap", draw) for draw in draws)
    counts = np.array([year_counts(len(years), block, rng) for rng in streams], float).reshape(-1, len(years))
    targets = np.tile(criterion.targets, (len(draws), 1))
    for name, term in terms.items():
        own_years = np.take(counts, np.searchsorted(years, term.years), axis=1)
        stretch = np.sqrt(shortfall(term, block).factor) if blocks.small_sample else 1
        targets[:, criterion.moments.names.index(name)] += stretch * (term.resampled(own_years) - term.value)
    return targets


def _simulation_noise(criterion: Criterion, theta: Array, draws: Array, seed: int) -> Array:
    """For each draw, the error that another shock path would have put in the model's moments."""
    values, vectors = np.linalg.eigh(simulation_covariance(criterion.moments, theta).matrix)
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    noise = [root @ random_stream(seed, "simulation noise", draw).standard_normal(len(root)) for draw in draws]
    return np.array(noise).reshape(len(draws), len(root))


def bootstrap_shard(
    criterion: Criterion, blocks: Blocks, starts: pd.DataFrame, draws: Array, each: int
) -> pd.DataFrame:
    """One row for each of this shard's draws: its targets, its best search and that search's status."""
    moments, terms = criterion.moments, blocks.terms
    theta, points = estimate_of(starts, moments.free), initial_points(starts, moments.free)
    targets = resampled_targets(criterion, blocks, draws)
    origins = points[(draws[:, None] * each + np.arange(each)) % len(points)]
    origins[:, 0] = theta
    aims = np.repeat(targets - _simulation_noise(criterion, theta, draws, blocks.seed), each, axis=0)
    found = criterion.search(origins.reshape(-1, len(theta)), "Bootstrap", aims)
    ranking = np.where(found.status == "converged", found.objective, np.inf).reshape(-1, each)
    best = np.arange(len(draws)) * each + ranking.argmin(axis=1)
    defined = np.isfinite(targets.sum(axis=1))
    status = np.where(defined, found.status[best], "undefined_target")
    table = pd.DataFrame({"draw": draws, "status": status, "objective": found.objective[best]})
    table[moments.free] = np.where(defined[:, None], found.x[best], np.nan)
    table["on_bound"] = on_bound(moments, found.x[best]).any(axis=1) & defined
    table[[f"target_{name}" for name in moments.names]] = targets
    years = len(years_of(terms))
    block = blocks.length
    table.attrs = {"years": years, "block_length": block}
    if blocks.small_sample:
        table.attrs["degrees_of_freedom"] = min(shortfall(term, block).degrees_of_freedom for term in terms.values())
    return table


def gather_draws(shards: Sequence[pd.DataFrame]) -> pd.DataFrame:
    draws = pd.concat([shard for shard in shards if len(shard)], ignore_index=True)
    failed = draws.loc[draws["status"] != "converged", "status"]
    causes = count_statuses(failed)
    text = (
        f"Bootstrap: {len(failed):,} of {len(draws):,} draws failed{f' ({causes})' if causes else ''}, and "
        f"{draws['on_bound'].sum():,} ended on a bound. Blocks of {draws.attrs['block_length']} years "
        f"were drawn from {draws.attrs['years']}."
    )
    if len(draws) - len(failed) < FEWEST_DRAWS:
        add_note(draws, "warning", f"{text} Intervals need {FEWEST_DRAWS} draws that succeed.")
    else:
        add_note(draws, "warning" if len(failed) else "note", text)
    return draws


def bands(estimate: Array, values: Array, draws: pd.DataFrame, level: float) -> pd.DataFrame:
    """Percentile intervals from `values`, by (draw, quantity), and the same widened for a short sample.

    The spread of the draws is itself estimated from few blocks, so each end moves away from the estimate
    by the ratio of Student's critical value to the normal one.
    """
    if len(values) < FEWEST_DRAWS:
        values = np.full((2, len(estimate)), np.nan)
    widening = critical_value(level, draws.attrs.get("degrees_of_freedom", np.inf)) / critical_value(level, np.inf)
    low, high = np.quantile(values, [(1 - level) / 2, (1 + level) / 2], axis=0)
    table = pd.DataFrame(
        {
            "lower": np.minimum(estimate + widening * (low - estimate), low),
            "upper": np.maximum(estimate + widening * (high - estimate), high),
            "percentile_lower": low,
            "percentile_upper": high,
            "std_error": values.std(axis=0, ddof=1),
        }
    )
    table.attrs = {"level": level, "widening": float(widening)}
    return table


def parameter_intervals(identification: Identification, draws: pd.DataFrame, level: float) -> pd.DataFrame:
    """For each identified quantity. A parameter's interval stops at the bounds of the search."""
    moments, quantities = identification.moments, identification.quantities
    succeeded = draws.loc[draws["status"] == "converged", moments.free].to_numpy()
    points = np.vstack([identification.theta, succeeded])
    values = np.array([f(points) for f in quantities.values()]).reshape(len(quantities), len(points)).T
    table = bands(values[0], values[1:], draws, level)
    table.insert(0, "estimate", values[0])
    table.insert(0, "parameter", list(quantities))
    limits = np.array([moments.ranges.get(name, (0, np.inf)) for name in quantities])
    table[["lower", "upper"]] = np.clip(table[["lower", "upper"]].to_numpy(), *limits.reshape(-1, 2).T[..., None])
    return table


def response_bands(
    responses: pd.DataFrame, shards: Sequence[pd.DataFrame], draws: pd.DataFrame, level: float
) -> pd.DataFrame:
    """Pointwise bands. Each shard has one row for each draw and one array of `responses` in it."""
    solved = pd.concat(shards)["responses"]
    values = np.array(solved.dropna().tolist()).reshape(-1, len(responses))
    limits = bands(responses["response"].to_numpy(), values, draws, level)
    table = responses.join(limits)
    table.attrs = limits.attrs | {"draws": len(values)}
    if unsolved := solved.isna().sum():
        add_note(table, "warning", f"The household's problem could not be solved in {unsolved} bootstrap draw(s).")
    return table
