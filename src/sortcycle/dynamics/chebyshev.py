"""Polynomial interpolation in log capital."""

import numpy as np
from numpy.polynomial import chebyshev

from sortcycle.arrays import Array


class Grid:
    """Chebyshev nodes on [low, high]. A function is stored as its values at the nodes."""

    def __init__(self, low: float, high: float, size: int) -> None:
        self.low, self.high, self.size = low, high, size
        points = chebyshev.chebpts1(size)
        self.nodes = low + (high - low) * (points + 1) / 2
        self.to_coefficients = np.linalg.inv(chebyshev.chebvander(points, size - 1))

    def _angles(self, x: Array | float) -> Array:
        unit = np.clip(2 * (x - self.low) / (self.high - self.low) - 1, -1, 1)
        return np.arccos(unit)[..., None]

    def weights(self, x: Array | float) -> Array:
        """w with f(x) = w @ f(nodes), along a new last axis. Functions are flat beyond the interval."""
        return np.cos(self._angles(x) * np.arange(self.size)) @ self.to_coefficients

    def slope_weights(self, x: Array) -> Array:
        """w with f'(x) = w @ f(nodes)."""
        angle, degree = self._angles(x), np.arange(self.size)
        slopes = degree * np.sin(angle * degree) / np.maximum(np.sin(angle), 1e-12)
        inside = ((x > self.low) & (x < self.high))[..., None]
        return (inside * slopes) @ self.to_coefficients * 2 / (self.high - self.low)
