"""A change of variables that spares the sampler most of its work, and leaves the posterior and the evidence alone.

Once psi, lambda_theta and sigma_1 have fixed the history of the shocks, that history nearly tells their sizes and
means. So the sampler draws each of these as its distance, in standard errors, from what the history suggests. Only the
few other parameters remain to be searched for.
"""

import numpy as np

from sortcycle.arrays import Array
from sortcycle.estimation.likelihood.density import History, Mover
from sortcycle.estimation.likelihood.priors import Priors, at_score, score_of

SAFETY = 1.15  # widens each standard error, since a guide that is too wide does less harm than one too narrow
FAR = 3.0  # the score at which a suggestion is so far from the prior that it is all but ignored


def guided(priors: Priors, history: History, mover: Mover, distances: Array) -> tuple[Array, Array]:
    """(the scores under the priors, the log of their prior density over the density with which they were drawn).

    `distances` are standard normal. The parameters that shape `history` are not guided, and keep them as scores.
    """
    scores, log_ratio, names = distances.copy(), np.zeros(len(distances)), list(priors.by_name)

    def place(name: str, low: Array, high: Array) -> Array:
        """Weigh the prior against a suggestion, given as one standard error to either side. Returns the value."""
        if name not in names:
            return np.asarray(getattr(history.p, name))
        prior, column = priors.by_name[name], names.index(name)
        first, last = np.clip(score_of(prior, np.array([low, high])), -FAR, FAR)
        middle = (first + last) / 2
        error = SAFETY * (last - first) / 2 + FAR * np.square(np.square(np.square(middle / FAR)))
        weight = 1 / (1 + error * error)
        scores[:, column] = middle * weight + (spread := error * np.sqrt(weight)) * distances[:, column]
        log_ratio[:] += np.log(spread) + (distances[:, column] ** 2 - scores[:, column] ** 2) / 2
        return at_score(prior, scores[:, column])

    growth, path = np.diff(history.log_A, axis=0), np.log(history.shock)
    count, rho = len(growth), getattr(history.p, mover.persistence)
    innovations, factor = path[1:] - rho * path[:-1], np.exp(1 / np.sqrt(2 * count))

    size, drift = growth.std(axis=0), growth.mean(axis=0)
    error = place("sigma_A", size / factor, size * factor) / np.sqrt(count)
    place("growth_A", drift - error, drift + error)

    size, precision = innovations.std(axis=0), 1 - rho**2 + count * (1 - rho) ** 2
    error = place(mover.innovation, size / factor, size * factor) / np.sqrt(precision)
    mean = ((1 - rho**2) * path[0] + (1 - rho) * innovations.sum(axis=0)) / precision
    place(mover.median, np.exp(mean - error), np.exp(mean + error))
    return scores, log_ratio
