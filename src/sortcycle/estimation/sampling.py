"""The covariance of sample moments, allowing for serial correlation."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil, inf, sqrt
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from sortcycle.arrays import Array
from sortcycle.data.statistics import Terms, terms_of
from sortcycle.errors import EstimationError
from sortcycle.estimation.moments import MomentFunction

PERIODS_FOR_NOISE = 50_000  # enough to measure simulation noise, which then falls with the length of the path
MOST_PERSISTENCE = 0.97  # nearer a unit root, the correction of a mean's variance has no bound


@dataclass(frozen=True, eq=False)
class Covariance:
    matrix: Array  # by target; zero for a target that has no such noise
    degrees_of_freedom: float = inf  # of the estimate itself


def bandwidth_for(periods: int, setting: int | str = "auto") -> int:
    return min(ceil(1.3 * sqrt(periods)) if setting == "auto" else int(setting), periods)


class Shortfall(NamedTuple):
    factor: float  # the true variance over the estimate's expected value
    degrees_of_freedom: float  # of the chi-square law that is as noisy as the estimate


NO_SHORTFALL = Shortfall(1, inf)


def shortfall(term: Terms, bandwidth: int) -> Shortfall:
    """How a Newey-West variance falls short, by removing the sample mean and discounting distant years.

    Exact if the yearly influences are a Gaussian AR(1). Its coefficient is estimated with Kendall's correction.
    """
    rho, periods = term.persistence(), len(term.years)
    rho = np.clip(rho + (1 + 3 * rho) / periods, 0, MOST_PERSISTENCE)
    lags = np.abs(np.subtract.outer(np.arange(periods), np.arange(periods)))
    covariance, kernel = rho**lags, np.maximum(1 - lags / bandwidth, 0)
    centred = covariance - covariance.mean(axis=0) - covariance.mean(axis=1, keepdims=True) + covariance.mean()
    product = kernel @ centred
    expected = np.trace(product)
    return Shortfall(float(covariance.sum() / expected), float(expected**2 / np.sum(product * product.T)))


def critical_value(level: float, freedom: Array | float) -> Array:
    return stdtrit(np.minimum(freedom, 1e9), (1 + level) / 2)


def years_of(terms: Mapping[str, Terms]) -> Array:
    return np.unique(np.concatenate([term.years for term in terms.values()]))


def long_run_covariance(
    terms: Mapping[str, Terms], names: list[str], setting: int | str = "auto", small_sample: bool = False
) -> Covariance:
    """Newey and West's estimate from each year's influence on each moment."""
    from statsmodels.stats.sandwich_covariance import S_hac_simple

    years, shortest = years_of(terms), min(len(term.years) for term in terms.values())
    bandwidth = min(bandwidth_for(len(years), setting), shortest)
    influence = pd.DataFrame({name: term.influence() for name, term in terms.items()})
    shortfalls = [shortfall(term, bandwidth) if small_sample else NO_SHORTFALL for term in terms.values()]
    influence *= np.sqrt([short.factor for short in shortfalls])
    influence = influence.reindex(index=range(years[0], years[-1] + 1), columns=names).fillna(0)
    matrix = S_hac_simple(influence.to_numpy(float), nlags=bandwidth - 1)
    return Covariance(matrix, min(short.degrees_of_freedom for short in shortfalls))


def data_covariance(
    terms: Mapping[str, Terms], names: list[str], bandwidth: int | str, small_sample: bool
) -> Covariance:
    if not terms:
        return Covariance(np.zeros((len(names), len(names))))
    return long_run_covariance(terms, names, bandwidth, small_sample)


def simulation_covariance(moments: MomentFunction, theta: Array) -> Covariance:
    """How the model's moments would vary from one shock path to another."""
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
