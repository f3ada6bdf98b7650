"""Moments of many long series at once, equal to those of data/statistics.py. Time is the last axis."""

from collections.abc import Mapping

import numpy as np
import scipy

from sortcycle.arrays import Array
from sortcycle.config.schema import Detrend
from sortcycle.config.variables import Definition
from sortcycle.data.detrend import cycle
from sortcycle.data.kernels import aligned, correlation, second_moments, std_from, variance
from sortcycle.data.own_statistics import on_each_path

BLOCK = 32


class BlockHP:
    """The HP cycle of series of one length, mostly by matrix products, which are faster than a banded solve.

    The trend solves (I + smoothing D'D) trend = series. Call the first two dates of each block, and those after
    the last whole block, joints. Given the trend at the four joints around it, the rest of a block solves a small
    system that all blocks share. Eliminating those leaves a short banded system for the joints.
    """

    def __init__(self, periods: int, smoothing: float) -> None:
        self.blocks = (periods - 2) // BLOCK
        dates = np.arange(periods)
        self.joints = np.flatnonzero((dates % BLOCK < 2) | (dates >= self.blocks * BLOCK))
        self.around = 2 * np.arange(self.blocks)[:, None] + np.arange(4)
        D = scipy.sparse.diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(periods - 2, periods))
        system = scipy.sparse.csr_array(scipy.sparse.eye_array(periods) + smoothing * D.T @ D)
        first = system[2:BLOCK, : BLOCK + 2].toarray()
        inverse, coupling = np.linalg.inv(first[:, 2:BLOCK]), first[:, [0, 1, BLOCK, BLOCK + 1]]
        spread = inverse @ coupling
        # A block's cycle is series @ from_series + (the trend at the joints around it) @ from_joints.
        self.from_series = np.eye(BLOCK) - np.pad(inverse, (2, 0))
        self.from_joints = np.hstack([-np.eye(4, 2), spread.T])
        self.to_joints = np.pad(spread, [(2, 0), (0, 0)])
        among, eliminated = system[self.joints][:, self.joints], coupling.T @ spread
        bands = np.array([np.pad(among.diagonal(offset), (0, offset)) for offset in range(4)])
        for row, column in zip(*np.tril_indices(4), strict=True):
            bands[row - column, self.around[:, column]] -= eliminated[row, column]
        self.factor = np.asfortranarray(scipy.linalg.cholesky_banded(bands, lower=True))

    def __call__(self, series: Array) -> Array:
        shape, whole, cycles = (len(series), self.blocks, BLOCK), self.blocks * BLOCK, np.empty(series.shape)
        blocks, reduced = series[:, :whole].reshape(shape), series.take(self.joints, axis=1)
        pull = blocks @ self.to_joints
        for joint in range(4):
            reduced[:, joint : joint + 2 * self.blocks : 2] -= pull[..., joint]
        trend = scipy.linalg.lapack.dpbtrs(self.factor, reduced.T, lower=True)[0].T
        within = np.matmul(blocks, self.from_series, out=cycles[:, :whole].reshape(shape))
        within += trend.take(self.around, axis=1) @ self.from_joints
        cycles[:, whole:] = series[:, whole:] - trend[:, 2 * self.blocks :]
        return cycles


class PathFilter:
    """A filter for finite series of one length, by (series, period)."""

    def __init__(self, periods: int, detrend: Detrend | None) -> None:
        self.detrend = detrend
        self.hp = BlockHP(periods, detrend.smoothing) if detrend and detrend.method == "hp" else None

    def __call__(self, series: Array) -> Array:
        centred = series - series[:, :1]  # a level would cost digits
        return self.hp(centred) if self.hp else np.array([cycle(one, self.detrend) for one in centred])


def path_statistic(moment: Definition, paths: Mapping[str, Array], cycles: Mapping[str, Array]) -> Array:
    """A mean is that of the path, and any other moment that of the cycles."""
    if moment.function:
        return on_each_path(moment, [(cycles if moment.filtered else paths)[name] for name in moment.of])
    if moment.statistic == "mean":
        return paths[moment.of[0]].mean(axis=1)
    x, y = aligned(cycles[moment.of[0]], cycles[moment.of[-1]], moment.shift)
    if moment.statistic == "std":
        return std_from(variance(x))
    var_x, var_y, covariance = second_moments(x, y)
    return correlation(covariance, std_from(var_x), std_from(var_y))
