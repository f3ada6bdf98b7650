"""The covariance of sample moments, allowing for serial correlation."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import ceil, inf, sqrt
from typing import NamedTuple

import numpy as np
import scipy

from sortcycle.arrays import Array
from sortcycle.data.statistics import terms_of
from sortcycle.data.terms import Terms
from sortcycle.errors import EstimationError
from sortcycle.estimation.moments.function import MomentFunction

PERIODS_FOR_NOISE = 50_000  # enough to measure simulation noise, which then falls with the length of the path
MOST_PERSISTENCE = 0.97  # nearer a unit root, the correction of a mean's variance has no bound
OTHER_CAPS = 0.9, 0.99  # where the cap binds, `capped` has the factors by which these would change the error


@dataclass(frozen=True, eq=False)
class Covariance:
    matrix: Array  # by target; zero for a target that has no such noise
    freedom: Array | float = inf  # of each target's variance, as an estimate
    capped: Mapping[str, tuple[float, ...]] = field(default_factory=dict)  # see OTHER_CAPS


def bandwidth_for(periods: int, setting: int | str = "auto") -> int:
    return min(ceil(1.3 * sqrt(periods)) if setting == "auto" else int(setting), periods)


class Shortfall(NamedTuple):
    factor: float  # the true variance over the estimate's expected value
    degrees_of_freedom: float  # of the chi-square law that is as noisy as the estimate


NO_SHORTFALL = Shortfall(1, inf)


def corrected_persistence(term: Terms) -> float:
    """With Kendall's correction for its bias in a short sample."""
    return (rho := term.persistence()) + (1 + 3 * rho) / len(term.years)


def shortfall(term: Terms, bandwidth: int, cap: float = MOST_PERSISTENCE) -> Shortfall:
    """How a Newey-West variance falls short, by removing the sample mean and discounting distant years.

    Exact if the yearly influences are a Gaussian AR(1), whose coefficient is estimated.
    """
    rho, periods = np.clip(corrected_persistence(term), 0, cap), len(term.years)
    lags = np.abs(np.subtract.outer(np.arange(periods), np.arange(periods)))
    covariance, kernel = rho**lags, np.maximum(1 - lags / bandwidth, 0)
    centred = covariance - covariance.mean(axis=0) - covariance.mean(axis=1, keepdims=True) + covariance.mean()
    product = kernel @ centred
    expected = np.trace(product)
    return Shortfall(float(covariance.sum() / expected), float(expected**2 / np.sum(product * product.T)))


def critical_value(level: float, freedom: Array | float) -> Array:
    return scipy.special.stdtrit(np.minimum(freedom, 1e9), (1 + level) / 2)


def pooled_freedom(parts: Array, freedom: Array | float) -> Array:
    """The degrees of freedom of each quantity's variance, given the part of it due to each target, in the last axis.

    Their harmonic mean, weighted by those parts. Satterthwaite's rule would add them up, as if the covariances
    among targets were known; this gives the exact answer when every target has the same.
    """
    noise = np.vecdot(parts, np.broadcast_to(1 / np.asarray(freedom), parts.shape[-1]))
    return np.divide(parts.sum(axis=-1), noise, out=np.full(noise.shape, inf), where=noise > 0)


def years_of(terms: Mapping[str, Terms]) -> Array:
    return np.unique(np.concatenate([np.empty(0, int), *(term.years for term in terms.values())]))


def long_run_covariance(
    terms: Mapping[str, Terms], names: list[str], setting: int | str = "auto", small_sample: bool = False
) -> Covariance:
    """Newey and West's estimate from each year's influence on each moment."""
    years, shortest = years_of(terms), min(len(term.years) for term in terms.values())
    bandwidth = min(bandwidth_for(len(years), setting), shortest)
    # Bartlett's weight on two years is the share of the runs of `bandwidth` years around one that hold the other.
    sums, freedom, capped = np.zeros((len(names), np.ptp(years) + bandwidth)), np.full(len(names), inf), {}
    for name, term in terms.items():
        factor, freedom[names.index(name)] = shortfall(term, bandwidth) if small_sample else NO_SHORTFALL
        sums[names.index(name)] = term.run_effects(bandwidth, years, sqrt(factor))
        if small_sample and corrected_persistence(term) > MOST_PERSISTENCE:
            capped[name] = tuple(sqrt(shortfall(term, bandwidth, cap).factor / factor) for cap in OTHER_CAPS)
    return Covariance(sums @ sums.T / bandwidth, freedom, capped)


def data_covariance(
    terms: Mapping[str, Terms], errors: Mapping[str, float], names: list[str], bandwidth: int | str, small_sample: bool
) -> Covariance:
    """A quoted standard error is taken as known, and its target as uncorrelated with every other."""
    quoted = np.diag([errors.get(name, 0.0) ** 2 for name in names])
    if not terms:
        return Covariance(quoted)
    computed = long_run_covariance(terms, names, bandwidth, small_sample)
    return replace(computed, matrix=computed.matrix + quoted)


def simulation_covariance(moments: MomentFunction, theta: Array) -> Covariance:
    """How the model's moments would vary from one seed to another. For short paths, as if they were independent."""
    if moments.samples:
        influence = moments.on_samples.at(moments.point(theta), moments.expansions(theta[None], moments.names)[1])[1]
        return Covariance(influence @ influence.T)
    if moments.simulation is None:
        return Covariance(np.zeros((len(moments.names), len(moments.names))))
    sample, detrend = moments.simulated_sample(theta).head(PERIODS_FOR_NOISE), moments.detrend
    terms = {name: terms_of(moments.definitions[name], sample, detrend) for name in moments.names}
    return Covariance(long_run_covariance(terms, moments.names).matrix * len(sample) / len(moments.path))


def inverse_root(covariance: Array, names: list[str]) -> Array:
    """L with L L' equal to the inverse of the covariance."""
    scale = np.sqrt(np.diag(covariance))
    if np.all(scale > 1e-12):
        eigenvalues, vectors = np.linalg.eigh(covariance / np.outer(scale, scale))
        if eigenvalues[0] > 1e-10:
            return vectors / np.sqrt(eigenvalues) / scale[:, None]
    raise EstimationError(
        f"estimation.weights: the covariance of the targets ({', '.join(names)}) is singular, since one is "
        "constant or follows from the others. Drop it, or use identity or relative weights."
    )
