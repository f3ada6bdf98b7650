"""Exact tails of X = b E + s Z, with E standard exponential and Z standard normal.

Log revenue and log employment have this exponentially modified Gaussian law. The slope b may have
either sign, and b or s may be zero.
"""

import numpy as np
import scipy

from sortcycle.arrays import Array

NEGLIGIBLE = 1e-14  # a zero b or s is raised to this share of the other, below rounding error
NEWTON_STEPS = 60
NEWTON_TOLERANCE = 1e-8


def _floored(b: Array, s: Array) -> tuple[Array, Array]:
    floor = NEGLIGIBLE * (np.abs(b) + s) + 1e-100
    return np.maximum(np.abs(b), floor), np.maximum(s, floor)


def _exponential_part(x: Array, b: Array, s: Array) -> Array:
    """P(X > x) - P(s Z > x) for b, s > 0. It also equals b times the density."""
    u, r = x / s, s / b
    scaled = 0.5 * np.exp(-0.5 * u * u) * scipy.special.erfcx(np.abs(r - u) / np.sqrt(2))  # cannot overflow
    return np.where(r >= u, scaled, np.exp(np.minimum(r * (0.5 * r - u), 0)) - scaled)


def survival(x: Array, b: Array, s: Array) -> Array:
    """P(X > x)."""
    size, s = _floored(b, s)
    return scipy.special.ndtr(-x / s) + np.where(b < 0, -_exponential_part(-x, size, s), _exponential_part(x, size, s))


def upper_quantile(top: float, b: Array, s: Array) -> Array:
    """The x with P(X > x) = top, by Newton's method on the concave log survival function."""
    size, s = _floored(b, s)
    mass = np.where(b < 0, 1 - top, top)  # with b < 0, solve for -X
    x = -size * np.log(mass) - s * scipy.special.ndtri(mass)
    tolerance = NEWTON_TOLERANCE * (size + s)
    moving = np.True_
    for _ in range(NEWTON_STEPS):
        part = _exponential_part(x, size, s)
        above = scipy.special.ndtr(-x / s) + part
        step = np.where(moving, np.log(above / mass) * above * size / part, 0)
        x = x + step
        moving = np.abs(step) > tolerance
        if not moving.any():
            break
    return np.where(moving, np.nan, np.where(b < 0, -x, x))


def top_share(top: float, b: Array, s: Array) -> Array:
    """Share of the total of exp(X) held by the largest fraction `top`. Needs b < 1.

    Weighting by exp(X) keeps the family: the slope becomes b / (1 - b) and the mean of s Z becomes s^2.
    """
    return survival(upper_quantile(top, b, s) - s * s, b / (1 - b), s)
