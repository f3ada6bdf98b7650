"""In which years z was high, given observed series and the model's parameters.

Series j in year t is

    m_j(regime_t) + other_jt + trend_jt + error_jt.

A regime is a state of the two-state shocks, z and lambda_theta, and m_j the model's mean in it. `other` is what the
autoregressive shocks add, taken as Gaussian with the model's own covariances across years and series. The trend's
level and slope are random walks, and the error is white noise. Their three variances are unknown, and are summed out
on a grid. So are the trend's first level and slope, under a flat prior, by taking second differences of the data and
of every path of m_j alike. Nothing is filtered beforehand, so there is no echo to mistake for a recession.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import scipy

from sortcycle.arrays import Array
from sortcycle.estimation.cycle.regimes import Block, Chain, regime_posterior
from sortcycle.model.shocks import Shocks

PATHS = 1000
# Equally likely ratios of the variances of the error, of steps in the trend's level, and of steps in its slope.
SHAPES = np.array([[1, 0, 1e-4], [1, 0, 0.01], [1, 0.3, 0.01], [1, 3, 0.03], [0, 1, 0.003], [0, 1, 0.3]])
# The std of the second difference of trend plus error, in logs, over that of the series. Its prior is flat in logs.
LOG_SCALES = np.array([-4.5, -3.7, -3, -2.4, -2, -1.65, -1.35, -1.1, -0.88, -0.66, -0.44, -0.22, 0, 0.22, 0.5])
LOG_PRIOR = np.tile(np.log(np.gradient(LOG_SCALES)), len(SHAPES))
JOINT_CANDIDATES = 48


@dataclass(frozen=True, eq=False)
class Regimes:
    """The chain of shocks, reduced to its two-state components."""

    shocks: Shocks

    @cached_property
    def member(self) -> Array:
        """State by regime: 1 where the state belongs to the regime."""
        index = np.indices(self.shocks.shape).reshape(len(self.shocks.shape), -1)
        switches = index[[name not in self.shocks.autoregressive for name in self.shocks.names]]
        return np.eye(2 ** len(switches))[2 ** np.arange(len(switches)) @ switches]

    def mean(self, values: Array) -> Array:
        """In each regime, of values whose first axis is the state."""
        weights = self.member.T * self.shocks.probability
        return weights / weights.sum(axis=1, keepdims=True) @ values

    def chain(self, values: Array) -> Chain:
        transition = self.mean(self.shocks.transition @ self.member)
        return Chain(self.shocks.probability @ self.member, transition, self.mean(values))

    def other_covariances(self, values: Array, lags: int) -> Array:
        """Of the series' departures from their regime's mean, by (lag, series, series). The chain is reversible."""
        departures = values - self.member @ self.mean(values)
        expected = [departures]
        for _ in range(lags - 1):
            expected.append(self.shocks.transition @ expected[-1])
        return (departures.T * self.shocks.probability) @ np.array(expected)


def nuisance_covariances(size: int, scale: float) -> Array:
    """Of `size` second differences of trend plus error, for each candidate."""
    by_lag = SHAPES @ np.array([[6, -4, 1], [2, -1, 0], [1, 0, 0]])
    shapes = np.array([scipy.linalg.toeplitz(np.pad(row / row[0], (0, size))[:size]) for row in by_lag])
    return (shapes[:, None] * (scale * np.exp(LOG_SCALES))[:, None, None] ** 2).reshape(-1, size, size)


def _block(sample: Array, other: Array, nuisance: Mapping[int, Array], log_prior: Array) -> Block:
    """The columns of `sample` that `nuisance` names, each with its covariances by candidate."""
    date, series = np.nonzero(np.isfinite(sample) & np.isin(np.arange(sample.shape[1]), list(nuisance)))
    ends = np.sort(np.concatenate([np.flatnonzero(series == j)[2:] for j in nuisance]))
    differences = np.zeros((len(ends), len(date)))
    covariance = np.zeros((len(log_prior), len(ends), len(ends)))
    for j, own in nuisance.items():
        rows = np.flatnonzero(series[ends] == j)
        differences[rows] = np.diff(np.eye(len(date))[series == j], 2, axis=0)
        covariance[:, rows[:, None], rows] = own
    covariance += differences @ other[abs(date[:, None] - date), series[:, None], series] @ differences.T
    whitening = (
        np.array([scipy.linalg.lapack.dtrtri(root, lower=True)[0] for root in np.linalg.cholesky(covariance)])
        @ differences
    )
    return Block(date, series, sample[date, series], ends, whitening.T.copy(), log_prior)


def _joint_candidates(posteriors: list[Array]) -> tuple[list[Array], Array]:
    """For each series a list of its candidates, drawn from a widened posterior, and the importance weight of each row.

    The draws are a Latin hypercube with a fixed seed: a rule of integration, not a simulation.
    """
    rng, chosen, log_weight = np.random.default_rng(0), [], np.zeros(JOINT_CANDIDATES)
    for posterior in posteriors:
        proposal = posterior**0.7 / np.sum(posterior**0.7)
        chosen.append(
            np.searchsorted(np.cumsum(proposal), (rng.permutation(JOINT_CANDIDATES) + 0.5) / JOINT_CANDIDATES)
        )
        log_weight += LOG_PRIOR[chosen[-1]] - np.log(proposal[chosen[-1]])
    return chosen, log_weight


def state_probabilities(shocks: Shocks, values: Array, sample: pd.DataFrame, paths: int = PATHS) -> Array:
    """Year by state. Within a regime, states keep their ergodic proportions.

    `sample` has a row for every year and a column for each series, which may start late or end early but has no gap.
    `values` holds the same variables in the model, state by series.
    """
    regimes, observed = Regimes(shocks), sample.to_numpy()
    chain, other = regimes.chain(values), regimes.other_covariances(values, len(observed))
    nuisance = []
    for column, in_model in zip(observed.T, values.T, strict=True):
        bends = np.diff(column[np.isfinite(column)], 2)
        scale = max(np.sqrt(np.mean(bends**2)), 1e-3 * np.ptp(in_model), 1e-9)  # a straight line has no bends
        nuisance.append(nuisance_covariances(len(bends), scale))
    blocks = [_block(observed, other, {j: own}, LOG_PRIOR) for j, own in enumerate(nuisance)]
    if np.abs(np.triu(other[0], 1)).max() > 1e-15:
        # Series that share a shock need one block. Their joint grid would be too large, so a rough pass picks from it.
        chosen, log_weight = _joint_candidates(regime_posterior(chain, blocks, paths // 10).candidates)
        picked = {j: own[rows] for j, (own, rows) in enumerate(zip(nuisance, chosen, strict=True))}
        blocks = [_block(observed, other, picked, log_weight)]
    return regime_posterior(chain, blocks, paths).regimes @ regimes.mean(np.eye(len(values)))
