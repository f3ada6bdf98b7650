"""Polynomial interpolation in log capital. The functions work on [-1, 1], and `Grid` on any interval."""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from sortcycle.arrays import Array


def basis(x: Array, size: int) -> Array:
    """T_0(x), ..., T_{size - 1}(x) along a new axis before the last, so that f(x) = coefficients @ basis."""
    values, twice = np.empty((size, *x.shape)), x + x
    values[0], values[1:2] = 1, x
    rows = list(values)
    for before, last, new in zip(rows, rows[1:], rows[2:], strict=False):
        np.subtract(np.multiply(twice, last, new), before, new)
    return values.transpose(*range(1, x.ndim), 0, x.ndim)


@cache
def points(size: int) -> Array:
    """Chebyshev's nodes."""
    return chebyshev.chebpts1(size)


@cache
def at_points(size: int) -> Array:
    """f(points) = coefficients @ this."""
    return basis(points(size), size)


@cache
def to_coefficients(size: int) -> Array:
    """coefficients = f(points) @ this."""
    return np.linalg.inv(at_points(size))


@cache
def to_slopes(size: int) -> Array:
    """The coefficients of f' = those of f @ this."""
    return np.pad(chebyshev.chebder(np.eye(size), axis=1), [(0, 0), (0, 1)])


def from_unit(x: Array, low: Array | float, high: Array | float) -> Array:
    return low + (high - low) * (x + 1) / 2


def to_unit(x: Array | float, low: Array | float, high: Array | float, extend: bool = False) -> Array:
    """Functions are flat beyond their interval, unless their polynomials `extend` there."""
    unit = np.asarray(2 * (x - low) / (high - low) - 1)
    return unit if extend else np.minimum(np.maximum(unit, -1), 1)


class Grid:
    """Chebyshev nodes on [low, high]. A function is stored as its values at the nodes."""

    def __init__(self, low: float, high: float, size: int) -> None:
        self.low, self.high, self.size = low, high, size
        self.nodes = from_unit(points(size), low, high)
        self.to_coefficients = to_coefficients(size).T

    def weights(self, x: Array | float, extend: bool = False) -> Array:
        """w with f(x) = w @ f(nodes), along a new last axis."""
        if extend:
            return chebyshev.chebvander(to_unit(x, self.low, self.high, extend), self.size - 1) @ self.to_coefficients
        angles = np.arccos(to_unit(x, self.low, self.high))[..., None]
        return np.cos(angles * np.arange(self.size)) @ self.to_coefficients
