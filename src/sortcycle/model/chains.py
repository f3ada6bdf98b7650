"""Finite Markov chains. Given arrays of parameters, the builders return a stack of chains along a first axis."""

from bisect import bisect_right

import numpy as np

from sortcycle.arrays import Array


def _with_one_more(rows: Array, chance: Array | float) -> Array:
    """The laws of a count after adding a switch that is on with the given chance."""
    on, none = np.asarray(chance)[..., None, None], np.zeros((*rows.shape[:-1], 1))
    return (1 - on) * np.concatenate([rows, none], axis=-1) + on * np.concatenate([none, rows], axis=-1)


def switches(points: int, stay_off: Array | float, stay_on: Array | float) -> Array:
    """Transition matrix of the number that are on among `points - 1` independent two-state switches."""
    matrix = np.ones((*np.broadcast(stay_off, stay_on).shape, 1, 1))
    for _ in range(points - 1):
        some_off, all_on = _with_one_more(matrix, 1 - stay_off), _with_one_more(matrix[..., -1:, :], stay_on)
        matrix = np.concatenate([some_off, all_on], axis=-2)
    return matrix


def rouwenhorst_transition(points: int, rho: Array | float) -> Array:
    """With `rouwenhorst_grid`, a chain with an AR(1)'s exact variance and autocorrelation."""
    return switches(points, (1 + rho) / 2, (1 + rho) / 2)


def rouwenhorst_grid(points: int, rho: Array | float) -> Array:
    """The AR(1)'s values, in standard deviations of its innovation."""
    return np.multiply.outer(np.sqrt((points - 1) / (1 - rho * rho)), np.linspace(-1, 1, points))


def side_by_side(first: Array, second: Array) -> Array:
    """The Kronecker product of the last two axes: the transition matrix of two independent chains together."""
    product = first[..., :, None, :, None] * second[..., None, :, None, :]
    return product.reshape(*product.shape[:-4], -1, first.shape[-1] * second.shape[-1])


def stationary(transition: Array) -> Array:
    """The ergodic distribution of an irreducible chain."""
    size = transition.shape[-1]
    mass = np.maximum(np.linalg.solve(np.eye(size) - transition.mT + 1, np.ones(size)), 0)
    return mass / mass.sum(axis=-1, keepdims=True)


def sample_path(transition: Array, start: int, periods: int, rng: np.random.Generator) -> Array:
    """State indices. A longer path from the same generator extends a shorter one."""
    if len(transition) == 1:
        return np.zeros(periods, int)
    thresholds = np.cumsum(transition, axis=1)[:, :-1].tolist()
    path = [start]
    for draw in rng.random(periods - 1).tolist():
        path.append(bisect_right(thresholds[path[-1]], draw))
    return np.array(path)
