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
    each of the trend's innovations.
    """

    def __init__(self, policy: Policy, nodes: int | None = None) -> None:
        self.budget = budget = policy.budget
        self.grid = Grid(policy.grid.low, policy.grid.high, nodes) if nodes else policy.grid
        self.K = np.exp(self.grid.nodes)
        self.K_next = policy.next_capital(self.K, np.arange(len(budget.income))[:, None])
        self.consumption = budget.wealth(self.K, budget.income[:, None]) - self.K_next
        if budget.growth is None:
            self.landing = self.grid.weights(np.log(self.K_next))
            self.landings = self.landing[None]
        else:
            self.landings = self.grid.weights(np.log(self.K_next / budget.growth[:, None, None]), extend=True)
            self.landing = np.tensordot(CHANCES, self.landings, 1)
        self.arrival = budget.transition.T

    def __call__(self, weights: Array) -> Array:
        return self.arrival @ np.vecmat(weights, self.landing)

    def ergodic(self, probability: Array) -> Array:
        """`probability` is that of the states alone."""
        weights = np.outer(probability, self.grid.weights(self.grid.nodes.mean()))
        for _ in range(MAX_BURN_IN):
            weights, previous = self(weights), weights
            if np.abs(weights - previous).sum() < 1e-11:
                return weights
        raise SortcycleError("Capital does not settle into an ergodic distribution. Set irf.start to boom.")
