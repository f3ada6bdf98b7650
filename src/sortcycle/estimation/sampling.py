"""The covariance of sample moments, allowing for serial correlation."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil, inf, sqrt

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from sortcycle.arrays import Array
from sortcycle.config.schema import Settings
from sortcycle.data.statistics import Terms, terms_of
from sortcycle.data.targets import target_terms
from sortcycle.errors import EstimationError
from sortcycle.estimation.moments import MomentFunction, model_filter


@dataclass(frozen=True, eq=False)
class Covariance:
    matrix: Array  # by target; zero for a target that has no such noise
    degrees_of_freedom: float = inf  # of the estimate itself


def bandwidth_for(periods: int, setting: int | str = "auto") -> int:
    return min(ceil(1.3 * sqrt(periods)) if setting == "auto" else int(setting), periods)


def small_sample_correction(periods: int, bandwidth: int) -> tuple[float, float]:
    """(factor, degrees of freedom) for a variance estimated with Bartlett weights.

    Removing the sample mean lowers that estimate to 1 - b + b^2 / 3 of the truth, where b is bandwidth
    over periods, and it is as noisy as a chi-square with 1.5 / b degrees of freedom.
    """
    b = bandwidth / periods
    return 1 / (1 - b + b * b / 3), min(1.5 / b, periods - 1)


def critical_value(level: float, degrees_of_freedom: Array | float) -> Array:
    return stdtrit(np.minimum(degrees_of_freedom, 1e9), (1 + level) / 2)


def years_of(terms: Mapping[str, Terms]) -> Array:
    return np.unique(np.concatenate([term.years for term in terms.values()]))


def long_run_covariance(terms: Mapping[str, Terms], names: list[str], setting: int | str = "auto") -> Covariance:
    """Newey and West's estimate from each year's influence on each moment."""
    from statsmodels.stats.sandwich_covariance import S_hac_simple

    years = years_of(terms)
    influence = pd.DataFrame({name: term.influence() for name, term in terms.items()})
    influence = influence.reindex(index=range(years[0], years[-1] + 1), columns=names).fillna(0)
    shortest = min(len(term.years) for term in terms.values())
    bandwidth = min(bandwidth_for(len(years), setting), shortest)
    factors = {name: small_sample_correction(len(term.years), bandwidth)[0] for name, term in terms.items()}
    corrected = influence.to_numpy(float) * np.sqrt([factors.get(name, 1) for name in names])
    return Covariance(S_hac_simple(corrected, nlags=bandwidth - 1), small_sample_correction(shortest, bandwidth)[1])


def data_covariance(settings: Settings, sample: pd.DataFrame) -> Covariance:
    names = list(settings.targets)
    if not settings.computed_targets:
        return Covariance(np.zeros((len(names), len(names))))
    return long_run_covariance(target_terms(settings, sample), names, settings.inference.bandwidth)


def simulation_covariance(moments: MomentFunction, theta: Array) -> Covariance:
    """How the model's moments would vary from one shock path to another."""
    if moments.settings.estimation.moments == "ergodic":
        return Covariance(np.zeros((len(moments.names), len(moments.names))))
    sample, detrend = moments.simulated_sample(theta), model_filter(moments.settings)
    terms = {name: terms_of(moments.settings.moments[name], sample, detrend) for name in moments.names}
    return long_run_covariance(terms, moments.names)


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
