"""Independent priors. Samplers and searches work on standard normal scores, which these turn into parameters."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, betaincinv, gammainc, gammaincinv, ndtr, ndtri

from sortcycle.arrays import Array
from sortcycle.config.priors import Prior


def _beta_shapes(mean: float, std: float) -> tuple[float, float]:
    size = mean * (1 - mean) / std**2 - 1
    return mean * size, (1 - mean) * size


def infinite_at(prior: Prior) -> list[int]:
    """The ends of its range at which the density is infinite, as it is where a shape is below one."""
    family, a, b = prior
    shapes = _beta_shapes(a, b) if family == "beta" else ((a / b) ** 2,) if family == "gamma" else ()
    return [end for end, shape in enumerate(shapes) if shape < 1 - 1e-3]  # a flat beta is written with rounded numbers


def at_score(prior: Prior, score: Array) -> Array:
    """The value that has the same rank under the prior as `score` has under the standard normal law."""
    family, a, b = prior
    match family:
        case "uniform":
            return a + (b - a) * ndtr(score)
        case "log_uniform":
            return a * np.exp(np.log(b / a) * ndtr(score))
        case "normal":
            return a + b * score
        case "gamma":
            return gammaincinv((a / b) ** 2, ndtr(score)) * b**2 / a
        case "beta":
            return betaincinv(*_beta_shapes(a, b), ndtr(score))


def score_of(prior: Prior, value: Array) -> Array:
    """The inverse of `at_score`, and infinite beyond the prior's ends."""
    family, a, b = prior
    match family:
        case "uniform":
            rank = (value - a) / (b - a)
        case "log_uniform":
            rank = np.log(np.maximum(value, a) / a) / np.log(b / a)
        case "normal":
            return (value - a) / b
        case "gamma":
            rank = gammainc((a / b) ** 2, np.maximum(value, 0) * a / b**2)
        case "beta":
            rank = betainc(*_beta_shapes(a, b), np.clip(value, 0, 1))
    return ndtri(np.clip(rank, 0, 1))


@dataclass(frozen=True)
class Priors:
    by_name: Mapping[str, Prior]

    def values(self, scores: Array) -> Array:
        """Both have a row for each parameter vector and a column for each parameter."""
        columns = zip(self.by_name.values(), scores.T, strict=True)
        return np.column_stack([at_score(prior, column) for prior, column in columns])
