"""The criterion: weighted squared differences between the model's moments and the targets."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.errors import EstimationError
from sortcycle.estimation.inference.sampling import inverse_root
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.estimation.search.edge import Region, minimise_inside
from sortcycle.estimation.search.least_squares import Solutions
from sortcycle.progress import Progress

SEARCHES_AT_ONCE = 20_000


@dataclass(frozen=True, eq=False)
class Criterion:
    moments: MomentFunction
    targets: Array
    root: Array  # the weighting matrix is root @ root.T
    max_iterations: int

    def residuals(self, theta: Array) -> Array:
        return np.vecmat(self.moments(theta) - self.targets, self.root)

    def search(
        self,
        start: Array,
        task: str,
        targets: Array | None = None,
        held: Array | None = None,
        own_moments: Callable[[Array, Array], Array] | None = None,
    ) -> Solutions:
        """One local search for each row of `start`, toward that row of `targets` if they are given.

        `own_moments(theta, rows)` gives each search moments of its own, in place of the model's.
        """
        aims = np.broadcast_to(self.targets if targets is None else targets, (len(start), len(self.targets)))
        held, progress = np.zeros(start.shape, bool) if held is None else held, Progress(task, len(start))

        def residuals(theta: Array, rows: Array) -> Array:
            return np.vecmat((own_moments(theta, rows) if own_moments else self.moments(theta)) - aims[rows], self.root)

        def batch(first: int) -> Solutions:
            rows = slice(first, first + SEARCHES_AT_ONCE)
            region = Region(self.moments.bounds, self.moments.margins)
            return minimise_inside(
                lambda theta, problems: residuals(theta, first + problems),
                start[rows],
                region,
                self.max_iterations,
                held[rows],
                lambda done: progress(first + done),
            )

        batches = [vars(batch(first)).values() for first in range(0, max(len(start), 1), SEARCHES_AT_ONCE)]
        return Solutions(*map(np.concatenate, zip(*batches, strict=True)))


def weighting_root(weights: str, targets: pd.Series, target_covariance: Callable[[], Array]) -> Array:
    if weights == "identity":
        return np.eye(len(targets))
    if weights == "relative":
        if (targets == 0).any():
            raise EstimationError(
                f"estimation.weights = relative divides by each target, and targets.{targets.abs().idxmin()} "
                "is 0. Use other weights."
            )
        return np.diag(1 / targets.abs().to_numpy())
    covariance = target_covariance()
    return inverse_root(covariance if weights == "optimal" else np.diag(np.diag(covariance)), list(targets.index))
