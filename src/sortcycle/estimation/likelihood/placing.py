"""A change of variables that spares the sampler most of its work, and leaves the posterior and the evidence alone.

Given some parameters, the data nearly tell others. The sampler draws each of those as its distance, in standard errors,
from what the data suggest, so that it searches a round cloud and not a thin, bent ridge. A poor suggestion costs time,
and does no other harm.
"""

import numpy as np

from sortcycle.arrays import Array
from sortcycle.estimation.likelihood.priors import Priors, at_score, score_of

SAFETY = 1.15  # widens each standard error, since a guide that is too wide does less harm than one too narrow
FAR = 3.0  # the score at which a suggestion is so far from the prior that it is all but ignored


class Placing:
    """`distances` are standard normal. A parameter that is never placed keeps its distance as its score.

    A suggestion may rest only on parameters that are placed already, or never will be.
    """

    def __init__(self, priors: Priors, distances: Array) -> None:
        self.priors, self.distances = priors, distances
        self.scores = distances.copy()  # under the priors
        self.log_ratio = np.zeros(len(distances))  # of their prior density to the density with which they were drawn

    def place(self, name: str, low: Array, high: Array) -> Array:
        """Weigh the prior against a suggestion, given as one standard error to either side. Returns the value."""
        prior, column = self.priors.by_name[name], list(self.priors.by_name).index(name)
        first, last = np.clip(score_of(prior, np.array([low, high])), -FAR, FAR)
        middle = (first + last) / 2
        error = SAFETY * (last - first) / 2 + FAR * np.square(np.square(np.square(middle / FAR)))
        weight, distance = 1 / (1 + error * error), self.distances[:, column]
        self.scores[:, column] = score = middle * weight + (spread := error * np.sqrt(weight)) * distance
        self.log_ratio += np.log(spread) + (distance**2 - score**2) / 2
        return at_score(prior, score)
