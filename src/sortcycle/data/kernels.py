"""Variances, covariances and correlations of many series at once. Time is the last axis."""

import numpy as np

from sortcycle.arrays import Array

NO_VARIATION = 1e-12  # a smaller std is rounding error


def aligned(x: Array, y: Array, shift: int) -> tuple[Array, Array]:
    """x, and y as it was `shift` periods earlier, over the periods in which there are both."""
    return x[..., shift:], y[..., : y.shape[-1] - shift]


def _total(x: Array) -> Array:
    return np.vecdot(x, np.ones(x.shape[-1]))


def _covariance(x: Array, y: Array, total_x: Array, total_y: Array) -> Array:
    return (np.vecdot(x, y) - total_x * total_y / x.shape[-1]) / (x.shape[-1] - 1)


def variance(x: Array) -> Array:
    total = _total(x)
    return _covariance(x, x, total, total)


def second_moments(x: Array, y: Array) -> tuple[Array, Array, Array]:
    """The variances of x and of y, and their covariance."""
    of_x, of_y = _total(x), _total(y)
    return _covariance(x, x, of_x, of_x), _covariance(y, y, of_y, of_y), _covariance(x, y, of_x, of_y)


def std_from(variance: Array) -> Array:
    """Rounding can leave the variance of a constant a little below 0."""
    return np.sqrt(np.maximum(variance, 0))


def correlation(covariance: Array, std_x: Array, std_y: Array) -> Array:
    """NaN where either series is constant."""
    return np.where(np.minimum(std_x, std_y) > NO_VARIATION, covariance / (std_x * std_y), np.nan)


def from_second_moments(statistic: str, var_x: Array, var_y: Array, covariance: Array) -> Array:
    """The std of x, or the correlation with a single square root, for the thousands of short paths of a search."""
    if statistic == "std":
        return np.sqrt(var_x)
    varies = np.minimum(var_x, var_y) > NO_VARIATION**2
    return covariance / np.sqrt(np.where(varies, var_x * var_y, np.nan))
