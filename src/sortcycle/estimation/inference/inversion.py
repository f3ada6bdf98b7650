"""Draws by inversion: on each path as long as the data, the parameters that reproduce the observed statistics.

If the model made the data, their own path of shocks is one more such draw, and inverting it gives the true
parameters. Percentiles of the draws therefore cover them, however few and skewed the years are.

Paths are drawn to resemble the data in one respect. Each AR(1) moves and, if the series vary, the leading two-state
shock changes state. If a series is constant, that shock stays low; the sample then says nothing of its size, which
the draws take in turn from across its range.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.data.terms import Terms
from sortcycle.estimation.inference.bootstrap import best_searches, origins_of, quoted_noise
from sortcycle.estimation.moments import short_paths
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.estimation.moments.short_paths import Paths, Years
from sortcycle.estimation.search.criterion import Criterion

# What the low state of a two-state shock cannot show.
SIZES = {"z": ("z_h", "z_k_h"), "lambda_theta": ("lambda_theta_ratio",)}
STEPS_ACROSS = 10  # the range of such a size, growing from its low end
ROWS_AT_ONCE = 2000
TOO_CALM = 0.5  # the spread of a quantity's draws, over its sandwich error


@dataclass(frozen=True, eq=False)
class Inversion:
    criterion: Criterion
    terms: Mapping[str, Terms]  # of the computed targets
    years: Years  # of the same
    errors: Mapping[str, float]  # of the quoted targets that have one
    seed: int

    @cached_property
    def _still(self) -> bool:
        return any(term.constant for term in self.terms.values())

    @cached_property
    def silent(self) -> list[str]:
        """The free parameters of which the sample says nothing, because it shows no change of state."""
        moments = self.criterion.moments
        sizes = SIZES.get(short_paths.leading_switch(moments.shocks) or "", ())
        return [name for name in moments.free if name in sizes and self._still]

    @cached_property
    def _quoted(self) -> MomentFunction:
        """A quoted target has no path of its own. It is matched as in the estimate, but with no simulated path."""
        moments = self.criterion.moments
        definitions = {name: moment for name, moment in moments.definitions.items() if name not in self.terms}
        if not moments.samples:
            return replace(moments.ergodic, definitions=definitions)
        windows = {name: moments.samples.years.windows[name] for name in definitions}
        return replace(moments, definitions=definitions, samples=moments.samples._replace(years=Years(windows)))

    @cached_property
    def _grids(self) -> dict[str, int]:
        """An AR(1) follows its chain, as in the simulation, unless its persistence is free."""
        moments = self.criterion.moments
        points = zip(moments.shocks.names, moments.shocks.shape, strict=True)
        fixed = [name for name in moments.shocks.autoregressive if moments.shocks.laws[name][0] not in moments.free]
        return {name: count for name, count in points if name in fixed}

    def _shock(self, name: str, count: int) -> Array:
        """The first paths of one shock. They are the same however many are asked for."""
        moments, shape = self.criterion.moments, (count, self.years.length)
        seed = self.seed + 1  # sample moments have the paths of the seed itself
        changing = self.years.counted(moments.definitions, moments.detrend)
        stays = np.array([[getattr(moments.fixed, each) for each in moments.shocks.laws[name]]])
        if name in self._grids:
            stays = np.tile((1 + stays) / 2, 2)
            return short_paths.draw_switches(name, stays, shape, seed, changing, self._grids[name] - 1)
        if name in moments.shocks.autoregressive:
            return short_paths.draw_innovations(name, shape, seed)
        if name != short_paths.leading_switch(moments.shocks):
            return short_paths.draw_switches(name, stays, shape, seed)
        return np.zeros(shape) if self._still else short_paths.draw_switches(name, stays, shape, seed, changing)

    def on_paths(self, draws: Array) -> Callable[[Array, Array], Array]:
        """The targeted moments as a function of parameter vectors and of each one's place in `draws`."""
        moments = self.criterion.moments
        own = np.isin(moments.names, list(self.terms))
        computed = {name: moments.definitions[name] for name in moments.names if name in self.terms}
        if not computed:
            return lambda theta, _: self._quoted(theta)
        shocks = {name: self._shock(name, int(draws.max()) + 1)[draws] for name in moments.shocks.names}
        fixed_paths = Paths(shocks, moments.fixed, self._grids, self.years, moments.detrend, moments.shocks.laws)

        def statistics(theta: Array, rows: Array) -> Array:
            valid, expansions = moments.expansions(theta, computed)
            if short_paths.free_persistences(moments.free):
                drawn = {name: paths[rows] for name, paths in shocks.items()}
                p = moments.parameters(theta)
                paths = Paths(drawn, p, self._grids, self.years, moments.detrend, moments.shocks.laws)
                return np.where(valid, paths.statistics(computed, expansions), np.nan).T
            return np.where(valid, fixed_paths.statistics(computed, expansions, rows), np.nan).T

        def evaluate(theta: Array, rows: Array) -> Array:
            found = np.empty((len(theta), len(own)))
            with np.errstate(all="ignore"):
                for first in range(0, len(theta), ROWS_AT_ONCE):
                    piece = slice(first, first + ROWS_AT_ONCE)
                    found[piece, own] = statistics(theta[piece], rows[piece])
            if not own.all():
                found[:, ~own] = self._quoted(theta)
            return found

        return evaluate

    def shard(self, starts: pd.DataFrame, draws: Array, each: int) -> pd.DataFrame:
        """As `bootstrap_shard`. The computed targets stay as observed, and the path changes."""
        moments, on_paths = self.criterion.moments, self.on_paths(draws)
        targets = self.criterion.targets + quoted_noise(moments.names, self.errors, draws, self.seed)
        origins, held = origins_of(starts, moments.free, draws, each), np.isin(moments.free, self.silent)
        (lower, upper), share = moments.bounds, (draws % (STEPS_ACROSS + 1) / STEPS_ACROSS) ** 2
        origins = np.where(held, lower + (upper - lower) * np.repeat(share, each)[:, None], origins)
        found = self.criterion.search(
            origins,
            "Inversion",
            np.repeat(targets, each, axis=0),
            np.tile(held, (len(origins), 1)),
            lambda theta, rows: on_paths(theta, rows // each),
        )
        table = best_searches(moments, draws, targets, found)
        table.attrs = {"method": "model", "years": self.years.length if self.terms else 0, "silent": self.silent}
        return table


def too_calm(intervals: pd.DataFrame, data_errors: pd.Series) -> list[str]:
    """The quantities for which the data vary more than the model can. `data_errors` are the sandwich's, by quantity."""
    ratio = intervals["std_error"] / intervals["parameter"].map(data_errors.where(data_errors > 0))
    return intervals["parameter"][ratio < TOO_CALM].tolist()
