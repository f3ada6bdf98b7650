"""A global solution of one household's problem (section 3.4) for any finite Markov chain.

If the budget has a trend, capital and consumption are relative to this year's trend.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from sortcycle.arrays import Array
from sortcycle.dynamics.chebyshev import Grid, at_points
from sortcycle.dynamics.collocation import EULER_LIMIT, Solution, solve_households
from sortcycle.dynamics.euler import Budget
from sortcycle.errors import SortcycleError
from sortcycle.model.equilibrium import Equilibrium


@dataclass(frozen=True, eq=False)
class Policy:
    """How much the household consumes and saves in each state, for any capital stock in `capital_range`.

    `euler_error` measures its accuracy: the largest relative gap between the consumption that it prescribes and the
    consumption that the household's Euler equation calls for.
    """

    budget: Budget
    grid: Grid
    saving_logit: Array  # of the saving rate out of wealth, state by node
    euler_error: float  # over all states, between the nodes

    @property
    def capital_range(self) -> tuple[float, float]:
        """The least and the greatest capital stock for which the policy was solved. Capital never leaves this range."""
        return float(np.exp(self.grid.low)), float(np.exp(self.grid.high))

    def next_capital(self, K: ArrayLike, state: ArrayLike) -> Array:
        """Next year's capital stock, given this year's and the number of the state, counted from 0."""
        capital, index = np.asarray(K, dtype=float), np.asarray(state)
        low, high = self.capital_range
        if not np.all((capital >= low) & (capital <= high)):
            raise SortcycleError(
                f"K must lie in [{low:g}, {high:g}], where the policy was solved. "
                "Pass a wider capital_range to solve_household."
            )
        saving = scipy.special.expit(np.vecdot(self.grid.weights(np.log(capital)), self.saving_logit[index]))
        return saving * self.budget.wealth(capital, self.budget.income[index])

    def consumption(self, K: ArrayLike, state: ArrayLike) -> Array:
        """This year's consumption, given the capital stock and the number of the state, counted from 0."""
        wealth = self.budget.wealth(np.asarray(K), self.budget.income[np.asarray(state)])
        return wealth - self.next_capital(K, state)

    def resting_capital(self, state: int) -> float:
        """The capital stock at which the economy settles while one state happens to last."""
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
    """Find how much the household consumes and saves, when the economy moves at random among some states.

    Args:
        eq: The equilibrium in each state, as `solve` gives it for a list of states.
        transition: The matrix of probabilities of moving from each state (a row) to each state (a column).
        rebate_wedges: Give the household all of output. By default it receives what firms pay it: wages, the rent of
            capital, and profits.
        capital_range: Two capital stocks that the solution must cover, beyond all that the economy can reach.

    Returns:
        The household's policy. One whose Euler error is not below 1e-6 is refused.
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
