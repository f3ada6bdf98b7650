"""Distributions over (state, K), free of simulation noise.

A distribution is held as quadrature weights on Chebyshev nodes in log K, with axes (state, node). They integrate
smooth functions of K as accurately as the nodes interpolate them, and move forward by a linear map.
"""

import numpy as np

from sortcycle.arrays import Array
from sortcycle.dynamics.chebyshev import Grid
from sortcycle.dynamics.household import Policy
from sortcycle.dynamics.trend import CHANCES
from sortcycle.errors import SortcycleError

MAX_BURN_IN = 200_000


class Motion:
    """One period's motion of weights, on the policy's own nodes unless another number is given.

    `landing` takes each (state, node) to next year's nodes. With a trend it is the mean of the `landings` that follow
    each of the trend's innovations, whose axes are (state, innovation and node, next node).
    """

    def __init__(self, policy: Policy, nodes: int | None = None) -> None:
        self.budget = budget = policy.budget
        self.grid = Grid(policy.grid.low, policy.grid.high, nodes) if nodes else policy.grid
        self.K = np.exp(self.grid.nodes)
        self.K_next = policy.next_capital(self.K, np.arange(len(budget.income))[:, None])
        self.consumption = budget.wealth(self.K, budget.income[:, None]) - self.K_next
        if budget.growth is None:
            self.landing = self.grid.weights(np.log(self.K_next))
            self.landings = self.landing
        else:
            landings = self.grid.weights(np.log(self.K_next[:, None] / budget.growth[:, None]), extend=True)
            self.landing = np.tensordot(landings, CHANCES, (1, 0))
            self.landings = landings.reshape(len(landings), -1, self.grid.size)
        self.arrival = budget.transition.T

    def __call__(self, weights: Array) -> Array:
        return self.arrival @ np.vecmat(weights, self.landing)

    def fixed_point(self) -> Array:
        """The ergodic weights by one linear solve, which suits few states however persistent they are."""
        size = self.K_next.size
        motion = (self.arrival[:, None, :, None] * self.landing.transpose(2, 0, 1)).reshape(size, size)
        return np.linalg.solve(np.eye(size) - motion + 1, np.ones(size)).reshape(self.K_next.shape)

    def ergodic(self, probability: Array) -> Array:
        """`probability` is that of the states alone."""
        if self.budget.growth is not None:
            return self.fixed_point()
        weights = np.outer(probability, self.grid.weights(self.grid.nodes.mean()))
        for _ in range(MAX_BURN_IN):
            weights, previous = self(weights), weights
            if np.abs(weights - previous).sum() < 1e-11:
                return weights
        raise SortcycleError("Capital does not settle into an ergodic distribution. Set irf.start to boom.")
