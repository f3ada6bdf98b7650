"""A mixture of Student's t laws that resembles a cloud of particles, from which to propose new ones."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sortcycle.arrays import Array

FREEDOM = 10  # of each component: tails heavier than the normal's reach what the fit has missed
ROUNDS = 6  # of expectation and maximisation
POINTS_PER_COLUMN = 6  # that a component needs
MOST_COMPONENTS = 6


@dataclass(frozen=True, eq=False)
class Mixture:
    weights: Array
    centres: Array
    roots: Array  # the Cholesky factor of each component's scale matrix

    @cached_property
    def _whitening(self) -> Array:
        return np.linalg.inv(self.roots)

    def _by_component(self, points: Array) -> tuple[Array, Array]:
        """(each component's part of each point's density, the log of that density up to a constant)."""
        white = self._whitening @ (points.T - self.centres[:, :, None])
        heights = np.log(self.weights) - np.log(np.diagonal(self.roots, 0, 1, 2)).sum(axis=1)
        distances = np.einsum("kdn,kdn->kn", white, white)
        logs = heights[:, None] - (FREEDOM + points.shape[1]) / 2 * np.log1p(distances / FREEDOM)
        parts = np.exp(logs - (largest := logs.max(axis=0)))
        return parts / (total := parts.sum(axis=0)), largest + np.log(total)

    def log_density(self, points: Array) -> Array:
        return self._by_component(points)[1]

    def steps(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """(a component for each of `count` draws, the draw's distance from that component's centre)."""
        chosen = rng.choice(len(self.weights), count, p=self.weights)
        white = rng.standard_normal((count, self.centres.shape[1]))
        white *= np.sqrt(FREEDOM / rng.chisquare(FREEDOM, (count, 1)))
        return chosen, np.einsum("nij,nj->ni", self.roots[chosen], white)


def fit_mixture(points: Array, weights: Array) -> Mixture:
    """Components start as equal slices across the cloud's longest axis, so that together they follow a bent ridge."""
    weights, size = weights / weights.sum(), points.shape[1]
    effective = 1 / (weights @ weights)
    count = int(np.clip(effective / (POINTS_PER_COLUMN * size), 1, MOST_COMPONENTS))
    centred = points - weights @ points
    whole = (centred.T * weights) @ centred + 1e-12 * np.eye(size)
    standard = np.sqrt(np.diag(whole))
    order = np.argsort(centred / standard @ np.linalg.eigh(whole / np.outer(standard, standard))[1][:, -1])
    parts = np.zeros((count, len(points)))
    parts[np.minimum((np.cumsum(weights[order]) * count).astype(int), count - 1), order] = 1
    for _ in range(ROUNDS):
        own = parts * weights + 1e-300
        mass = own.sum(axis=1)
        centres = own @ points / mass[:, None]
        spread = points.T - centres[:, :, None]
        scatter = (spread * own[:, None]) @ spread.transpose(0, 2, 1)
        # One point's worth of the whole cloud's spread keeps a small component from collapsing.
        scales = (scatter + whole / effective) / (mass + 1 / effective)[:, None, None]
        mixture = Mixture(mass / mass.sum(), centres, np.linalg.cholesky(scales))
        parts = mixture._by_component(points)[0]
    return mixture
