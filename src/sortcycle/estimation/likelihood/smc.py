"""Sequential Monte Carlo: particles drawn from the prior are carried to the posterior as the likelihood is turned on.

The prior is standard normal. Each stage raises the likelihood's power, resamples the particles by how much they gain,
and moves them by Metropolis-Hastings steps. The average gains multiply up to the evidence.

The particles are two halves, and each half's proposals are fitted to the other. Proposals fitted to the very
particles that they move would bias the evidence.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array
from sortcycle.estimation.likelihood.mixture import Mixture, fit_mixture

LogLikelihood = Callable[[Array], Array]

KEPT = 0.4  # each stage goes as far as leaves this share of the particles effective
RENEWED, RENEWED_AT_LAST = 0.6, 0.95  # the share of particles that a stage replaces by fresh proposals
MOST_MOVES = 30  # in a stage
MOST_STAGES = 200
PRIOR_ROUNDS = 200  # of draws, to find enough that can produce the data


class Particles(NamedTuple):
    points: Array  # equally weighted; none if too few prior draws could produce the data
    log_evidence: float  # NaN if the run was out of stages before the likelihood's power was 1


def _from_prior(
    log_likelihood: LogLikelihood, size: int, count: int, rng: np.random.Generator
) -> tuple[Array, Array, float]:
    """(`count` draws that can produce the data, their log likelihoods, the log of the share of such draws)."""
    points, values = np.empty((0, size)), np.empty(0)
    for rounds in range(1, PRIOR_ROUNDS + 1):
        found = log_likelihood(drawn := rng.standard_normal((count, size)))
        points, values = np.vstack([points, drawn[found > -np.inf]]), np.append(values, found[found > -np.inf])
        if len(points) >= count:
            return points[:count], values[:count], np.log(len(points) / (rounds * count))
    return points[:0], values[:0], -np.inf


def _next_step(values: Array, room: float) -> float:
    """How far the power can rise, by bisection in logs."""

    def keeps_enough(step: float) -> bool:
        weights = np.exp(step * (values - values.max()))
        return weights.sum() ** 2 >= KEPT * len(values) * (weights @ weights)

    if keeps_enough(room):
        return room
    low, high = 1e-30, room
    for _ in range(16):
        middle = np.sqrt(low * high)
        low, high = (middle, high) if keeps_enough(middle) else (low, middle)
    return low


def _resample(weights: Array, rng: np.random.Generator) -> Array:
    """Systematic resampling, which adds the least noise."""
    marks = (rng.random() + np.arange(len(weights))) / len(weights)
    return np.minimum(np.searchsorted(np.cumsum(weights) / weights.sum(), marks), len(weights) - 1)


def _propose(points: Array, mixture: Mixture, scale: float | None, rng: np.random.Generator) -> tuple[Array, Array]:
    """(proposals, the log ratio of their densities back and forth). With a `scale`, they are a random walk."""
    chosen, steps = mixture.steps(len(points), rng)
    if scale is not None:
        return points + scale * steps, np.zeros(len(points))
    fresh = mixture.centres[chosen] + steps
    return fresh, mixture.log_density(points) - mixture.log_density(fresh)


def _move(
    log_likelihood: LogLikelihood,
    points: Array,
    values: Array,
    power: float,
    mixtures: list[Mixture],
    rng: np.random.Generator,
) -> None:
    """In place. Every fourth step is a random walk, which moves the particles that the mixture describes badly."""
    renewed, wanted = np.zeros(len(points), bool), RENEWED_AT_LAST if power == 1 else RENEWED
    for move in range(1, MOST_MOVES + 1):
        scale = None if move % 4 else 1 / np.sqrt(points.shape[1])
        halves = zip(np.array_split(points, 2), mixtures, strict=True)
        proposed, ratio = map(np.concatenate, zip(*(_propose(*half, scale, rng) for half in halves), strict=True))
        found = log_likelihood(proposed)
        ratio += power * (found - values) + (np.vecdot(points, points) - np.vecdot(proposed, proposed)) / 2
        accepted = -rng.standard_exponential(len(points)) < ratio
        points[accepted], values[accepted] = proposed[accepted], found[accepted]
        renewed |= accepted & (scale is None)
        if renewed.mean() >= wanted:
            break


def sample(log_likelihood: LogLikelihood, size: int, particles: int, rng: np.random.Generator) -> Particles:
    """One run, for `size` parameters."""
    points, values, log_evidence = _from_prior(log_likelihood, size, particles, rng)
    if not len(points):
        return Particles(points, log_evidence)
    power, halves = 0.0, np.array_split(np.arange(particles), 2)
    for _ in range(MOST_STAGES):
        step = _next_step(values, 1 - power)
        power = 1.0 if step == 1 - power else power + step
        weights = np.exp(step * (values - values.max())) + 1e-300
        log_evidence += np.log(weights.mean()) + step * values.max()
        mixtures = [fit_mixture(points[other], weights[other]) for other in reversed(halves)]
        kept = np.concatenate([half[_resample(weights[half], rng)] for half in halves])
        points, values = points[kept], values[kept]
        _move(log_likelihood, points, values, power, mixtures, rng)
        if power == 1:
            return Particles(points[rng.permutation(particles)], log_evidence)
    return Particles(points, np.nan)
