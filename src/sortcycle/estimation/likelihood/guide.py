"""What the history of the shocks suggests for the parameters of their laws. See placing.py.

Once psi, lambda_theta and sigma_1 have fixed that history, it nearly tells the shocks' sizes and means. Only the few
other parameters remain to be searched for.
"""

import numpy as np

from sortcycle.arrays import Array
from sortcycle.estimation.likelihood.density import History, Mover
from sortcycle.estimation.likelihood.placing import Placing
from sortcycle.estimation.likelihood.priors import Priors


def guided(priors: Priors, history: History, mover: Mover, distances: Array) -> tuple[Array, Array]:
    """(the scores under the priors, the log of their prior density over the density with which they were drawn).

    `distances` are standard normal. The parameters that shape `history` are not guided, and keep them as scores.
    """
    placing = Placing(priors, distances)

    def place(name: str, low: Array, high: Array) -> Array:
        return placing.place(name, low, high) if name in priors.by_name else np.asarray(getattr(history.p, name))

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
    return placing.scores, placing.log_ratio
