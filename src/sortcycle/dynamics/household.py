"""A global solution of one household's problem (section 3.4) for any finite Markov chain."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from sortcycle.arrays import Array
from sortcycle.dynamics.chebyshev import Grid, at_points
from sortcycle.dynamics.collocation import EULER_LIMIT, Solution, solve_households
from sortcycle.dynamics.euler import Budget
from sortcycle.errors import SortcycleError
from sortcycle.model.equilibrium import Equilibrium


@dataclass(frozen=True, eq=False)
class Policy:
    """Saving and consumption over `capital_range`, a range that capital never leaves."""

    budget: Budget
    grid: Grid
    saving_logit: Array  # of the saving rate out of wealth, state by node
    euler_error: float  # the largest |C implied by the Euler equation / C - 1| over all states, between the nodes

    @property
    def capital_range(self) -> tuple[float, float]:
        return float(np.exp(self.grid.low)), float(np.exp(self.grid.high))

    def next_capital(self, K: ArrayLike, state: ArrayLike) -> Array:
        """K_{t+1} given K_t and the index of the state. If there is a trend, both are relative to today's."""
        capital, index = np.asarray(K, dtype=float), np.asarray(state)
        low, high = self.capital_range
        if not np.all((capital >= low) & (capital <= high)):
            raise SortcycleError(
                f"K must lie in [{low:g}, {high:g}], where the policy was solved. "
                "Pass a wider capital_range to solve_household."
            )
        saving = expit(np.vecdot(self.grid.weights(np.log(capital)), self.saving_logit[index]))
        return saving * self.budget.wealth(capital, self.budget.income[index])

    def consumption(self, K: ArrayLike, state: ArrayLike) -> Array:
        """C_t given K_t and the index of the state."""
        wealth = self.budget.wealth(np.asarray(K), self.budget.income[np.asarray(state)])
        return wealth - self.next_capital(K, state)

    def resting_capital(self, state: int) -> float:
        """Where capital settles while one state happens to last."""
        low, high = self.capital_range
        while high / low > 1 + 1e-6:
            trials = np.geomspace(low, high, 65)
            growth = self.next_capital(trials, state) / self.budget.usual_growth - trials
            i = int(np.argmax(growth < 0))
            low, high = trials[i - 1], trials[i]
        return float(low + (high - low) * growth[i - 1] / (growth[i - 1] - growth[i]))


def budget_of(eq: Equilibrium, transition: ArrayLike, rebate_wedges: bool, growth: Array | None = None) -> Budget:
    """One household's."""
    chain, states = np.asarray(transition, dtype=float), np.atleast_1d(eq.log_tfp)
    if states.ndim > 1 or any(np.ndim(value) for value in (eq.p.alpha, eq.p.beta, eq.p.delta, eq.p.risk_aversion)):
        raise SortcycleError("solve_household needs one alpha, beta, delta and risk_aversion, and a vector of states.")
    if chain.shape != 2 * states.shape or np.any(chain < 0) or not np.allclose(chain.sum(1), 1, 0, 1e-10):
        raise SortcycleError(
            f"transition must be a {len(states)} by {len(states)} matrix, one row for each state, "
            "with non-negative rows that sum to one."
        )
    b = Budget.of(eq, chain, rebate_wedges)
    income, rental = np.atleast_1d(b.income, b.rental)
    return Budget(float(b.alpha), float(b.beta), float(b.delta), income, rental, chain, float(b.risk_aversion), growth)


def solve_household(
    eq: Equilibrium,
    transition: ArrayLike,
    *,
    rebate_wedges: bool = False,
    capital_range: tuple[float, float] | None = None,
) -> Policy:
    """The policy when the states of `eq` follow `transition`, with Euler errors under 1e-6.

    The household receives Y^l + Y^k + Y^d, or Y with `rebate_wedges`. The solution covers all
    capital that the economy can reach, and `capital_range` too if given.
    """
    return policy_for(budget_of(eq, transition, rebate_wedges), capital_range or ())


def _solutions(budgets: Sequence[Budget], covered: Sequence[float]) -> list[Solution]:
    stacked = {name: np.reshape([b.own[name] for b in budgets], (len(budgets), -1, 1)) for name in budgets[0].own}
    return solve_households(Budget(transition=np.array([b.transition for b in budgets]), **stacked), covered)


def policy_for(budget: Budget, covered: Sequence[float] = ()) -> Policy:
    return _policy(budget, _solutions([budget], covered)[0])


def solve_together(budgets: Sequence[Budget], covered: Sequence[float] = ()) -> list[Policy | None]:
    """Each one's policy, at a fraction of the cost of solving each; or None where `policy_for` would refuse it."""
    solutions = _solutions(budgets, covered) if budgets else []
    return [_policy(b, found) if found.accepted else None for b, found in zip(budgets, solutions, strict=True)]


def _policy(budget: Budget, found: Solution) -> Policy:
    if not found.encloses:
        raise SortcycleError("No range of capital contains the household's policy. Use smaller shocks.")
    if not found.accepted:
        raise SortcycleError(
            f"The household's problem was solved only to an Euler error of {found.euler_error:.1e}, "
            f"above the limit of {EULER_LIMIT:g}. Use smaller shocks or a narrower range of capital."
        )
    grid = Grid(found.low, found.high, found.coefficients.shape[1])
    return Policy(budget, grid, found.coefficients @ at_points(grid.size), found.euler_error)
