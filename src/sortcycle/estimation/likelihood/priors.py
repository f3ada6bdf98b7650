"""Independent priors. Samplers and searches work on standard normal scores, which these turn into parameters."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, gammaincinv, ndtr

from sortcycle.arrays import Array
from sortcycle.config.priors import Prior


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
            size = a * (1 - a) / b**2 - 1
            return betaincinv(a * size, (1 - a) * size, ndtr(score))


@dataclass(frozen=True)
class Priors:
    by_name: Mapping[str, Prior]

    def values(self, scores: Array) -> Array:
        """Both have a row for each parameter vector and a column for each parameter."""
        columns = zip(self.by_name.values(), scores.T, strict=True)
        return np.column_stack([at_score(prior, column) for prior, column in columns])
