"""A statistic of the user's own, of which nothing is known but its value on the series that it is given.

Its sampling variance comes from Künsch's jackknife, which leaves out each run of years in turn. For a mean that is
exactly Newey and West's estimate. Unlike leaving out single years, it also serves for a quantile, and for a function
that depends on the order of the years.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sortcycle.arrays import Array, random_stream
from sortcycle.config.variables import Definition
from sortcycle.data.kernels import NO_VARIATION
from sortcycle.data.terms import Terms, drawn_years

RUNS_PER_WIDTH = 8  # on a long path, neighbouring runs overlap so far that one stands for several
SHORT = 200  # years, up to which every run is left out
CENTRING_DRAWS = 2000


def arguments(moment: Definition, series: Sequence[Array]) -> list[Array]:
    """What the function is given, from each variable's cycle or level. Time is the last axis.

    A cycle is centred, since the data's growth rates have a mean that the model's lack. Rounding error is no cycle.
    """
    if moment.filtered:
        series = [x - x.mean(axis=-1, keepdims=True) for x in series]
        for x in series:
            x[np.vecdot(x, x) < x.shape[-1] * NO_VARIATION**2] = 0
    *current, last = series
    return [*(x[..., moment.shift :] for x in current), last[..., : last.shape[-1] - moment.shift]]


def on_each_path(moment: Definition, series: Sequence[Array]) -> Array:
    """`series` are by (path, period). NaN where the statistic is not finite."""
    assert moment.function
    values = np.array([moment.function(*path) for path in zip(*arguments(moment, series), strict=True)], float)
    return np.where(np.isfinite(values), values, np.nan)


@dataclass(frozen=True, eq=False)
class OwnTerms(Terms):
    moment: Definition
    series: Sequence[Array]  # the function's `arguments`

    def _on(self, places: Array) -> float:
        assert self.moment.function
        value = self.moment.function(*(x[places] for x in self.series))
        return value if np.isfinite(value) else np.nan

    @cached_property
    def _places(self) -> Array:
        return np.arange(len(self.years))

    @cached_property
    def value(self) -> float:
        return self._on(self._places)

    def resampled(self, counts: Array) -> Array:
        return np.apply_along_axis(lambda row: self._on(np.repeat(self._places, row.astype(int))), -1, counts)

    def _effect(self, first: int, stop: int) -> float:
        """What a run of years adds to the statistic. Nothing, if the statistic is undefined without it."""
        kept = np.concatenate([self._places[: max(first, 0)], self._places[stop:]])
        return float(np.nan_to_num((self.value - self._on(kept)) * len(kept) / len(self.years)))

    @cached_property
    def _influence(self) -> Array:
        effects = np.array([self._effect(place, place + 1) for place in self._places])
        return effects - effects.mean()

    def influence(self) -> pd.Series:
        return pd.Series(self._influence, index=self.years)

    def run_effects(self, width: int, years: Array, scale: float) -> Array:
        """A run that is more than half the sample is left out in two parts, so that enough years remain."""
        count = len(self.years)
        step, part = max(width // RUNS_PER_WIDTH, 1) if count > SHORT else 1, min(width, count // 2)
        own = [
            sum(self._effect(a, min(a + part, stop)) for a in range(stop - width, stop, part) if a + part > 0)
            for stop in range(1 + step // 2, count + width + step // 2, step)
        ]
        effects, first = np.zeros(np.ptp(years) + width), self.years[0] - years[0]
        effects[first : first + count + width - 1] = np.repeat(own, step)[: count + width - 1]
        return scale * effects

    @cached_property
    def _follows_order(self) -> bool:
        shuffled = self._on(random_stream(0, "order of years").permutation(self._places))
        return not np.isclose(shuffled, self.value, rtol=1e-9, atol=0)

    def _on_draws(self, drawn: Array) -> Array:
        own = (np.searchsorted(self.years, row[np.isin(row, self.years)]) for row in drawn)
        return np.array([self._on(places) if len(places) > 1 else np.nan for places in own])

    def deviations(self, drawn: Array, block: int) -> Array:
        """Joining blocks breaks the order of the years. If that matters, draws are centred on their own mean."""
        if not self._follows_order:
            return self._on_draws(drawn) - self.value
        rng = random_stream(0, "centre of draws")
        others = np.array([drawn_years(self.years, block, rng) for _ in range(CENTRING_DRAWS)])
        return self._on_draws(drawn) - np.nanmean(self._on_draws(others))
