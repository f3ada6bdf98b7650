"""The model's moments on paths as long as the data: the mean across paths, or for a correlation the median.

Matching the mean of a mean or a std leaves a level or a scale unbiased. A correlation is bounded and skewed, so
that the mean of a persistent series' never reaches what half of its samples show; matching the median makes an
estimate as likely too high as too low. Paths in which the leading two-state shock never changes are left out: the
data vary, and such paths would not.

The paths are drawn once, and AR(1) shocks are Gaussian on them. Where a two-state shock's probabilities are free,
they come from a mixture of chains across the search box and are weighted by their likelihood. So the moments are
smooth in every parameter.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
import scipy

from sortcycle.arrays import Array
from sortcycle.config.schema import Detrend
from sortcycle.config.variables import Definition
from sortcycle.estimation.moments import short_paths
from sortcycle.estimation.moments.short_paths import Paths, Years
from sortcycle.model.parameters import Parameters
from sortcycle.model.shocks import Shocks

PATHS, WEIGHTED_PATHS = 1024, 4096
CHAINS_EACH_WAY = 8  # in the mixture, for each free probability
SMOOTHING = 0.15  # of a median, in standard deviations across paths


class SamplePaths(NamedTuple):
    years: Years
    seed: int


def smooth_median(x: Array, weights: Array) -> tuple[float, Array]:
    """The m with sum of weights * tanh((x - m) / h) = 0, and each value's influence on it.

    The plain median is the limit as h falls to 0, but has a kink wherever two values cross.
    """
    mean = float(weights @ x)
    h = SMOOTHING * np.sqrt(weights @ np.square(x - mean))
    if not h > 1e-13 * abs(mean):
        return mean, np.zeros(len(x))
    u = (x - mean) / h
    low, high, centre = float(u.min()), float(u.max()), 0.0
    for _ in range(100):  # Newton's method, or bisection where it overshoots
        pull = weights * (signs := np.tanh(u - centre))
        total, slope = pull.sum(), max(1 - pull @ signs, 1e-300)
        if abs(step := total / slope) < 1e-7:
            break
        low, high = (centre, high) if total > 0 else (low, centre)
        centre = centre + step if low < centre + step < high else (low + high) / 2
    return mean + h * (centre + step), h * pull / slope


def _counts(paths: Array) -> Array:
    """By path: whether it starts low or high, then how often it stays low, rises, falls and stays high."""
    moves = 2 * paths[:, :-1] + paths[:, 1:]
    return np.column_stack([1 - paths[:, 0], paths[:, 0], *((moves == move).sum(axis=1) for move in range(4))])


def _log_likelihood(counts: Array, low: float, high: float) -> Array:
    start_high = (1 - low) / (2 - low - high)
    return scipy.special.xlogy(counts, [1 - start_high, start_high, low, 1 - low, 1 - high, high]).sum(axis=1)


def _across(low: float, high: float) -> Array:
    """Probabilities at equal steps of their arcsine root, which counts of events tell apart equally well."""
    edges = np.linspace(np.arcsin(low**0.5), np.arcsin(high**0.5), CHAINS_EACH_WAY + 1)
    return np.sin((edges[1:] + edges[:-1]) / 2) ** 2


class SampleMoments:
    def __init__(
        self,
        definitions: Mapping[str, Definition],
        design: SamplePaths,
        shocks: Shocks,
        fixed: Parameters,
        ranges: Mapping[str, tuple[float, float]],
        detrend: Detrend | None,
    ) -> None:
        self.definitions, self.persistences = definitions, short_paths.free_persistences(list(ranges))
        self.laws, (years, seed) = shocks.laws, design
        counted = years.counted(definitions, detrend)
        switches = [name for name in shocks.names if name not in shocks.autoregressive]
        mixed = [name for name in switches if ranges.keys() & self.laws[name]]
        self.count = WEIGHTED_PATHS if mixed else PATHS
        self.mixtures: dict[str, tuple[Array, Array, Array]] = {}
        draws = {}
        for name in shocks.names:
            if name not in switches:
                draws[name] = short_paths.draw_innovations(name, (self.count, years.length), seed)
                continue
            choices = (_across(*ranges[n]) if n in ranges else [getattr(fixed, n)] for n in self.laws[name])
            stays = np.array(list(product(*choices)))
            changing = counted if name == short_paths.leading_switch(shocks) else ()
            draws[name] = short_paths.draw_switches(name, stays, (self.count, years.length), seed, changing)
            if name in mixed:
                counts, kind = np.unique(_counts(draws[name]), axis=0, return_inverse=True)
                self.mixtures[name] = (
                    counts,
                    kind,
                    scipy.special.logsumexp([_log_likelihood(counts, *row) for row in stays], axis=0),
                )
        self._paths = lru_cache(2)(lambda **rho: Paths(draws, replace(fixed, **rho), {}, years, detrend, self.laws))

    def _weights(self, p: Parameters) -> Array:
        log = np.zeros(self.count)
        for name, (counts, kind, mixture) in self.mixtures.items():
            log += (_log_likelihood(counts, *(getattr(p, n) for n in self.laws[name])) - mixture)[kind]
        weights = np.exp(log - log.max())
        return weights / weights.sum()

    def at(self, p: Parameters, coefficients: Mapping[str, Array]) -> tuple[Array, Array]:
        """The moments at one parameter vector, and each path's influence on them, by (moment, path)."""
        paths, weights = self._paths(**{name: getattr(p, name) for name in self.persistences}), self._weights(p)
        centres = [
            smooth_median(x, weights) if "correlation" in m.statistic else ((mean := weights @ x), weights * (x - mean))
            for m, x in zip(self.definitions.values(), paths.statistics(self.definitions, coefficients), strict=True)
        ]
        return np.array([centre for centre, _ in centres]), np.array([influence for _, influence in centres])
