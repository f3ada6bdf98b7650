"""The exact likelihood of the labor share and TFP, for many parameter vectors at once.

The labor share gives each year's z. What z leaves of TFP is A. The density of the two series is then that of the two
shocks, divided by the slope of the labor share in log z.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array
from sortcycle.config.variables import Measures
from sortcycle.estimation.likelihood.inversion import ONE, Inverted, other_income, sigma_1_behind, z_behind
from sortcycle.estimation.likelihood.measurement import Measurement, log_normal
from sortcycle.model.equilibrium import Equilibrium
from sortcycle.model.parameters import RANGES, Parameters

CELLS = 20_000  # years times parameter vectors at a time, which keeps the arrays in the processor's cache


class Observed(NamedTuple):
    """The years, which need not be consecutive, and the two series in them."""

    years: Array
    labor_share: Array
    log_tfp: Array


class Mover(NamedTuple):
    """A shock that may move the labor share, and the parameters of the AR(1) that its log follows."""

    invert: Callable[[Parameters, Array], Inverted]
    median: str
    persistence: str
    innovation: str


MOVERS = {
    "z": Mover(z_behind, "z_bar", "rho_z", "sigma_z"),
    "sigma_1": Mover(sigma_1_behind, "sigma_1", "rho_1", "sigma_l"),
}


class History(NamedTuple):
    """What the series imply, with a row for each year and a column for each parameter vector."""

    p: Parameters
    equilibrium: Equilibrium  # at A = K = 1
    shock: Array  # z, or whatever else moves the labor share
    slope: Array  # of the labor share, as measured, in the log of that shock
    log_tfp: Array  # at A = 1
    log_A: Array


def _over_years(errors: Array, variance: Array | float) -> Array:
    """The log density of rows of errors that share a variance."""
    return -0.5 * (np.vecdot(errors.T, errors.T) / variance + len(errors) * np.log(2 * np.pi * variance))


def log_autoregression(path: Array, years: Array, rho: Array | float, sigma: Array | float) -> Array:
    """The log density of an AR(1) around zero, with its first year drawn from the stationary law."""
    stationary, steps = sigma**2 / (1 - rho**2), np.diff(years)
    density = log_normal(path[0], stationary)
    for step in np.unique(steps):
        rows, kept = np.flatnonzero(steps == step), rho**step
        density = density + _over_years(path[rows + 1] - kept * path[rows], stationary * (1 - kept**2))
    return density


def log_random_walk(path: Array, years: Array, drift: Array | float, sigma: Array | float) -> Array:
    """The log density of a random walk's changes."""
    steps = np.diff(years)[:, None]
    return _over_years((np.diff(path, axis=0) - drift * steps) / np.sqrt(steps), sigma**2) - 0.5 * np.log(steps).sum()


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Its methods take `theta`, which has a row for each parameter vector and a column for each of `free`."""

    observed: Observed
    fixed: Parameters
    free: Sequence[str]
    measures: Measures
    measurements: Mapping[str, Measurement] = field(default_factory=dict)
    moved_by: str = "z"

    def parameters(self, theta: Array) -> Parameters:
        return replace(self.fixed, **dict(zip(self.free, np.ascontiguousarray(theta.T), strict=True)))

    def history(self, theta: Array) -> History:
        p = self.parameters(theta)
        seen = np.broadcast_to(self.observed.labor_share[:, None], (len(self.observed.years), len(theta)))
        with np.errstate(all="ignore"):
            if self.measures.output == "income":
                of_output = other_income(p) * seen / (1 - seen)
                equilibrium, shock, slope = MOVERS[self.moved_by].invert(p, of_output)
                slope = slope * seen * (1 - seen) / of_output
            else:
                equilibrium, shock, slope = MOVERS[self.moved_by].invert(p, seen)
            log_tfp = self.measures.of(equilibrium, "tfp")
        return History(p, equilibrium, shock, slope, log_tfp, self.observed.log_tfp[:, None] - log_tfp)

    def average_year(self, theta: Array, shock: Array) -> Equilibrium:
        """The equilibrium that the measurements describe, given the shock's average over the observed years."""
        p = self.parameters(theta)
        if self.moved_by == "z":
            return Equilibrium(p, shock, ONE, ONE)
        return Equilibrium(replace(p, sigma_1=shock), np.asarray(p.z_bar), ONE, ONE)

    def log_density_of_A(self, history: History) -> Array:
        return log_random_walk(history.log_A, self.observed.years, history.p.growth_A, history.p.sigma_A)

    def of_series(self, history: History) -> Array:
        """Two rows: the log density of the series, and the shock's average."""
        median, rho, sigma = (np.asarray(getattr(history.p, name)) for name in MOVERS[self.moved_by][1:])
        shocks = log_autoregression(np.log(history.shock / median), self.observed.years, rho, sigma)
        shocks += self.log_density_of_A(history)
        return np.array([shocks - np.log(history.slope).sum(axis=0), history.shock.mean(axis=0)])

    def in_batches(self, function: Callable[[Array], Array], theta: Array) -> Array:
        """The last axis of what `function` returns is that of the parameter vectors."""
        batches = np.array_split(theta, 1 + len(theta) * len(self.observed.years) // CELLS)
        with np.errstate(all="ignore"):
            return np.concatenate([function(batch) for batch in batches], axis=-1)

    def __call__(self, theta: Array) -> Array:
        """The log likelihood of the series and the measurements: -inf for parameters that cannot produce them."""
        return self.with_measurements(theta, *self.in_batches(lambda each: self.of_series(self.history(each)), theta))

    def with_measurements(self, theta: Array, total: Array, shock: Array) -> Array:
        """Completes the two rows of `of_series`, in place."""
        inside = (RANGES[name].contains(values) for name, values in zip(self.free, theta.T, strict=True))
        possible = reduce(np.logical_and, inside, np.isfinite(total))
        with np.errstate(all="ignore"):
            average = self.average_year(theta[possible], shock[possible])
            for one in self.measurements.values():
                total[possible] += one.log_density(self.measures.of(average, one.variable))
        return np.where(possible & np.isfinite(total), total, -np.inf)

    def surprises(self, path: Array) -> Array:
        """A path's changes less their mean, on the scale of one year."""
        steps = np.diff(self.observed.years)[:, None]
        return (np.diff(path, axis=0) - (path[-1] - path[0]) * steps / steps.sum()) / np.sqrt(steps)

    def share(self, theta: Array) -> Array:
        """The shock's share of the variance of TFP growth in the sample, with A's as the rest."""

        def of_batch(batch: Array) -> Array:
            history = self.history(batch)
            own, of_A = (np.square(self.surprises(path)).sum(axis=0) for path in (history.log_tfp, history.log_A))
            return own / (own + of_A)

        return self.in_batches(of_batch, theta)
