"""Finite Markov chains."""

from bisect import bisect_right
from math import comb

import numpy as np

from sortcycle.arrays import Array


def two_state(stay_low: float, stay_high: float) -> Array:
    return np.array([[stay_low, 1 - stay_low], [1 - stay_high, stay_high]])


def _binomial(trials: int, chance: float) -> Array:
    return np.array([comb(trials, k) * chance**k * (1 - chance) ** (trials - k) for k in range(trials + 1)])


def switches(points: int, stay_off: float, stay_on: float) -> Array:
    """Transition matrix of the number that are on among `points - 1` independent two-state switches."""
    rows = [np.convolve(_binomial(on, stay_on), _binomial(points - 1 - on, 1 - stay_off)) for on in range(points)]
    return np.array(rows)


def rouwenhorst_transition(points: int, rho: float) -> Array:
    """With `rouwenhorst_grid`, a chain with an AR(1)'s exact variance and autocorrelation."""
    return switches(points, (1 + rho) / 2, (1 + rho) / 2)


def rouwenhorst_grid(points: int, rho: float) -> Array:
    """The AR(1)'s values, in standard deviations of its innovation."""
    return np.linspace(-1, 1, points) * np.sqrt((points - 1) / (1 - rho**2))


def stationary(transition: Array) -> Array:
    """The ergodic distribution of an irreducible chain."""
    size = len(transition)
    mass = np.maximum(np.linalg.solve(np.eye(size) - transition.T + 1, np.ones(size)), 0)
    return mass / mass.sum()


def sample_path(transition: Array, start: int, periods: int, rng: np.random.Generator) -> Array:
    """State indices. A longer path from the same generator extends a shorter one."""
    thresholds = np.cumsum(transition, axis=1)[:, :-1].tolist()
    path = [start]
    for draw in rng.random(periods - 1).tolist():
        path.append(bisect_right(thresholds[path[-1]], draw))
    return np.array(path)
