"""The Kalman filter and smoother, for many parameter vectors at once. The last axis of every array is theirs.

    series = intercept + loadings @ shocks + trend + noise

The shocks are independent, stationary AR(1)s around zero. A trend is a random walk with drift, whose start is unknown:
a series' first observation only places its trend, and the likelihood is conditional on it.

Observations enter one at a time (Durbin and Koopman's univariate filter), so a missing one is skipped and no matrix is
inverted. A trend joins the state when its series begins.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array


class System(NamedTuple):
    """The axis of years has length one unless the system differs from year to year."""

    persistence: Array  # by shock
    innovation: Array  # by shock; a standard deviation, as are `step` and `noise`
    intercept: Array  # by year and series
    loadings: Array  # by year, series and shock
    drift: Array  # by series
    step: Array
    noise: Array
    has_trend: tuple[bool, ...]

    @property
    def long_run_std(self) -> Array:
        return self.innovation / np.sqrt(1 - self.persistence**2)


class Update(NamedTuple):
    """What one observation did to the filter."""

    year: int
    loadings: Array
    trend: int | None  # its trend's place in the state
    miss: Array  # the forecast less the observation
    variance: Array  # of that miss
    gain: Array | None  # None if it only placed its trend


def _updates(system: System, observed: Array) -> Iterator[Update]:
    """`observed` is by year and series, with NaN where it is missing. Its last axis may have length one."""
    years, (shocks, batch) = len(observed), system.persistence.shape
    loadings = np.broadcast_to(system.loadings, (years, *system.loadings.shape[1:]))
    offsets = np.arange(years)[:, None, None] * system.drift
    offsets += system.intercept
    offsets -= observed
    noise_variance, most = list(system.noise**2), shocks + sum(system.has_trend)

    # Row 0 is the state's mean and the rest is its covariance, since one operation then updates both.
    moments, added = np.zeros((1 + most, most, batch)), np.zeros((most, batch))
    variances, kept = np.einsum("iib->ib", moments[1:]), system.persistence
    variances[:shocks], added[:shocks] = system.long_run_std**2, system.innovation**2
    state, trends = moments[: 1 + shocks, :shocks], dict[int, int]()

    for year, missing in enumerate(np.isnan(observed[..., 0]).tolist()):
        for series in (series for series, absent in enumerate(missing) if not absent):
            trend, own = trends.get(series), loadings[year, series]
            row = np.einsum("ikb,kb->ib", state[:, :shocks], own)  # the forecast, and its covariance with the state
            if trend is not None:
                row += state[:, trend]
            miss, variance = row[0], np.einsum("kb,kb->b", row[1 : 1 + shocks], own)
            miss += offsets[year, series]
            variance += noise_variance[series]
            if trend is None and system.has_trend[series]:
                trends[series] = trend = len(state) - 1
                state, added[trend] = moments[: 2 + trend, : 1 + trend], system.step[series] ** 2
                state[:-1, -1], state[-1, :-1], state[-1, -1] = -row, -row[1:], variance
                yield Update(year, own, trend, miss, variance, None)
                continue
            if trend is not None:
                variance += row[1 + trend]
            gain = row[1:] / variance
            state -= row[:, None] * gain
            yield Update(year, own, trend, miss, variance, gain)
        state[:, :shocks] *= kept
        state[1 : 1 + shocks] *= kept[:, None]
        variances += added


def _log_density(updates: Iterable[Update]) -> Array:
    total, count = np.zeros(()), 0
    for _, _, _, miss, variance, gain in updates:
        if gain is not None:
            total, count = total + miss * miss / variance + np.log(variance), count + 1
    return -0.5 * (total + count * np.log(2 * np.pi))


def log_density(system: System, observed: Array) -> Array:
    """NaN where the system leaves some observation no variance."""
    return _log_density(_updates(system, observed))


def smooth(system: System, observed: Array) -> tuple[Array, Array]:
    """(each shock's mean given all the observations, by year and shock; the log density)."""
    updates, (shocks, batch) = list(_updates(system, observed)), system.persistence.shape
    # Backward: the slope of the log density of all later observations in the state.
    slope, slopes = np.zeros((shocks + sum(system.has_trend), batch)), np.empty((len(observed), shocks, batch))
    pending = updates.copy()
    for year in reversed(range(len(observed))):
        slope[:shocks] *= system.persistence
        while pending and pending[-1].year == year:
            _, loadings, trend, miss, variance, gain = pending.pop()
            news = -slope[trend] if gain is None else -miss / variance - (gain * slope[: len(gain)]).sum(axis=0)
            slope[:shocks] += loadings * news
            if trend is not None:
                slope[trend] += news
        slopes[year] = slope[:shocks]
    return _paths(system, system.long_run_std**2 * slopes[0], system.innovation**2 * slopes[1:]), _log_density(updates)


def _paths(system: System, first: Array, innovations: Array) -> Array:
    paths = [first]
    for innovation in innovations:
        paths.append(system.persistence * paths[-1] + innovation)
    return np.array(paths)


def random_shocks(system: System, years: int, rng: np.random.Generator) -> Array:
    """By year and shock, from the stationary law."""
    normal = rng.standard_normal((years, *system.persistence.shape))
    return _paths(system, system.long_run_std * normal[0], system.innovation * normal[1:])


def random_rest(system: System, years: int, rng: np.random.Generator) -> Array:
    """Trend and noise, by year and series."""
    steps, noise = rng.standard_normal((2, years, *system.drift.shape))
    return np.cumsum(system.drift + system.step * steps, axis=0) + system.noise * noise


def draw_shocks(system: System, observed: Array, rng: np.random.Generator) -> Array:
    """A path given the observations: one drawn without them, moved by the smoother of what it fails to explain."""
    shocks = random_shocks(system, len(observed), rng)
    missed = observed - (system.loadings * shocks[:, None]).sum(axis=2) - random_rest(system, len(observed), rng)
    return shocks + smooth(system._replace(drift=np.zeros_like(system.drift)), missed)[0]
