"""Statistics of the indicators of the shock states, which do not depend on the estimated parameters.

A variable that is a function of the state is the series `indicators @ values`. Filters are linear, so
its moments are quadratic forms in `values`, with matrices that are computed here once.
"""

from functools import cache
from typing import NamedTuple, Protocol

import numpy as np
from numpy.polynomial.polynomial import polyval

from sortcycle.arrays import Array
from sortcycle.config.schema import Detrend
from sortcycle.data.detrend import hamilton_offsets, linear_parts
from sortcycle.model.shocks import Shocks

HP_FREQUENCIES = 2**15
NEGLIGIBLE_WEIGHT = 1e-15


class Covariances(NamedTuple):
    """Among the filter's `linear_parts` of every indicator, stacked part by part, in the last two axes."""

    now: Array
    lagged: Array
    across: Array  # rows are dated now and columns are lagged


class Indicators(Protocol):
    frequency: Array

    def covariances(self, lag: int) -> Covariances: ...


def _covariance(x: Array, y: Array) -> Array:
    return (x.T @ y - len(x) * np.outer(x.mean(axis=0), y.mean(axis=0))) / (len(x) - 1)


class SimulatedIndicators:
    """Along one path of states."""

    def __init__(self, path: Array, states: int, detrend: Detrend | None) -> None:
        self.path, self.detrend = path, detrend
        self.frequency = np.bincount(path, minlength=states) / len(path)
        self.covariances = cache(self._covariances)

    def parts(self) -> Array:
        """The filter's `linear_parts` of every indicator, side by side, with a row for each period."""
        centred = (self.path[:, None] == np.arange(len(self.frequency))) - self.frequency
        return np.hstack(linear_parts(centred, self.detrend))

    def _covariances(self, lag: int) -> Covariances:
        parts = self.parts()
        now, lagged = parts[lag:], parts[: len(parts) - lag]
        return Covariances(_covariance(now, now), _covariance(lagged, lagged), _covariance(now, lagged))


@cache
def _lag_weights(detrend: Detrend | None) -> tuple[Array, Array]:
    """k and a_k such that Cov(filtered x_t, filtered y_s) = sum of a_k Cov(x_t, y_{s-k}), in an endless sample."""
    if detrend is None or detrend.method in ("linear", "hamilton"):
        return np.array([0]), np.array([1.0])
    if detrend.method == "first_difference":
        return np.array([-1, 0, 1]), np.array([-1.0, 2.0, -1.0])
    penalty = 4 * detrend.smoothing * (1 - np.cos(2 * np.pi * np.fft.rfftfreq(HP_FREQUENCIES))) ** 2
    weights = np.fft.irfft((penalty / (1 + penalty)) ** 2)[: HP_FREQUENCIES // 2]
    reach = int(np.flatnonzero(np.abs(weights) > NEGLIGIBLE_WEIGHT)[-1])
    lags = np.arange(-reach, reach + 1)
    return lags, weights[np.abs(lags)]


class ErgodicIndicators:
    """In the limit of an endless path, for one chain or a stack of them.

    Every shock is a reversible chain. So sqrt(P_ij P_ji) is symmetric with the eigenvalues of P, and the
    indicators are combinations of uncorrelated modes, each with autocorrelation eigenvalue^lag.
    """

    def __init__(self, shocks: Shocks, detrend: Detrend | None) -> None:
        self.frequency, self.detrend = shocks.probability, detrend
        self.offsets = hamilton_offsets(detrend) if detrend and detrend.method == "hamilton" else [0]
        self.covariances = cache(self._covariances)
        values, vectors = np.linalg.eigh(np.sqrt(shocks.transition * shocks.transition.mT))
        self.persistence = values[..., :-1]  # the last mode is the constant
        self.loadings = np.sqrt(self.frequency)[..., None] * vectors[..., :-1]

    def _filtered_autocovariance(self, lag: int) -> Array:
        lags, weights = _lag_weights(self.detrend)
        of_modes = polyval(self.persistence, np.bincount(np.abs(lags + lag), weights))
        return (self.loadings * of_modes[..., None, :]) @ self.loadings.mT

    def _stacked(self, lag: int) -> Array:
        return np.block([[self._filtered_autocovariance(lag + j - i) for j in self.offsets] for i in self.offsets])

    def _covariances(self, lag: int) -> Covariances:
        variance = self._stacked(0)
        return Covariances(variance, variance, self._stacked(lag) if lag else variance)
