"""The posterior of a hidden Markov chain that shifts the means of series with correlated Gaussian errors.

Errors that are correlated over time make the likelihood depend on the whole path of regimes, so the forward-backward
recursion does not apply. This is a discrete particle filter in the manner of Fearnhead and Clifford: each year it
extends every kept path by every regime, and thins the paths without bias. It is exact until it has to thin. The
errors' covariance is one of a list of candidates, which is summed out exactly for each path.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array

NEGLIGIBLE = 1e-12  # of the likeliest path's weight
GOLDEN = (5**0.5 - 1) / 2  # its multiples spread evenly over (0, 1), and stand in for random numbers


class Chain(NamedTuple):
    start: Array
    transition: Array
    means: Array  # regime by series


class Block(NamedTuple):
    """Observations, in order of date, whose errors are independent of those of other blocks."""

    date: Array
    series: Array
    value: Array
    ends: Array  # for each innovation, the last observation that enters it
    whitening: Array  # observation by innovation by candidate: turns errors into independent standard normals
    log_prior: Array  # of the candidates


class Posterior(NamedTuple):
    regimes: Array  # date by regime
    candidates: list[Array]  # for each block


def thin(weights: Array, size: int, offset: float) -> tuple[Array, Array]:
    """At most `size` distinct indices and their new weights, whose mean over offsets in (0, 1) is `weights`.

    Weights above a threshold stay as they are. The rest are sampled systematically and get the threshold.
    """
    if len(alive := np.flatnonzero(weights > NEGLIGIBLE * weights.max())) <= size:
        return alive, weights[alive]
    rising = np.sort(weights)
    threshold = np.min(np.cumsum(rising)[-size:] / np.arange(1, size + 1))
    reached = np.floor(np.cumsum(np.minimum(weights / threshold, 1)) + offset)
    kept = np.flatnonzero(np.diff(reached, prepend=0))
    return kept, np.maximum(weights[kept], threshold)


def _log_density(block: Block, means: Array, paths: Array) -> Array:
    """Of the next date's innovations, up to a constant, by (path, next regime, candidate)."""
    first, last = np.searchsorted(block.date, [paths.shape[1], paths.shape[1] + 1])
    past = block.value[:first] - means[paths[:, block.date[:first]], block.series[:first]]
    now = block.value[first:last] - means[:, block.series[first:last]]
    total = np.zeros((len(paths), len(means), len(block.log_prior)))
    for innovation in range(*np.searchsorted(block.ends, [first, last])):
        weights = block.whitening[:, innovation]
        term = (past @ weights[:first] / 2**0.5)[:, None] + now @ weights[first:last] / 2**0.5
        total -= np.square(term, out=term)
        total += np.log(weights[block.ends[innovation]])
    return total


def _log_total(logs: Array) -> Array:
    """scipy's logsumexp along the last axis, at a fraction of its cost. Exponents that underflow are slow."""
    top = logs.max(axis=-1, keepdims=True)
    shifted = np.maximum(logs - top, -50).astype(np.float32)
    return top[..., 0] + np.log(np.exp(shifted, out=shifted).sum(axis=-1), dtype=float)


def regime_posterior(chain: Chain, blocks: Sequence[Block], size: int) -> Posterior:
    """Given all the observations, from at most `size` paths."""
    regimes, dates = len(chain.start), 1 + max(block.date[-1] for block in blocks)
    paths, weights, ahead = np.zeros((1, 0), int), np.ones(1), chain.start[None]
    beliefs = [(block.log_prior - _log_total(block.log_prior))[None] for block in blocks]  # path by candidate, in logs
    for date in range(dates):
        joint = [_log_density(block, chain.means, paths) for block in blocks]
        for logs, belief in zip(joint, beliefs, strict=True):
            logs += belief[:, None]
        log_evidence = [_log_total(logs) for logs in joint]
        with np.errstate(divide="ignore"):
            scores = np.log(weights[:, None] * ahead) + sum(log_evidence)
        kept, weights = thin(np.exp(scores - scores.max()).ravel(), size, (date + 1) * GOLDEN % 1)
        parent, regime = np.divmod(kept, regimes)
        paths, ahead = np.column_stack([paths[parent], regime]), chain.transition[regime]
        beliefs = [a[parent, regime] - b[parent, regime, None] for a, b in zip(joint, log_evidence, strict=True)]
    weights = weights / weights.sum()
    by_regime = np.tensordot(weights, paths[..., None] == np.arange(regimes), 1)
    return Posterior(by_regime, [weights @ np.exp(belief) for belief in beliefs])
