"""A global solution of the household's problem (section 3.4) for any finite Markov chain.

In state s the household has income y_s K^alpha and earns the rental rate r_s K^(alpha - 1). The
logit of its saving rate out of wealth is a Chebyshev polynomial in log K, chosen by Newton's method
so that the Euler equation holds at the nodes.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, logit

from sortcycle.arrays import Array
from sortcycle.dynamics.chebyshev import Grid
from sortcycle.errors import SortcycleError
from sortcycle.model.equilibrium import Equilibrium

EULER_AIM, EULER_LIMIT = 1e-8, 1e-6  # add nodes until the aim is met; refuse a solution above the limit
NODE_COUNTS = (10, 16, 24, 40, 64)
DENSE_UNKNOWNS = 600  # above this, Newton steps use GMRES and never form the Jacobian


@dataclass(frozen=True, eq=False)
class Budget:
    """The household's problem; `income` and `rental` hold each state's values at K = 1."""

    alpha: float
    beta: float
    delta: float
    income: Array
    rental: Array
    transition: Array
    risk_aversion: float = 1.0

    def wealth(self, K: Array, income: Array) -> Array:
        return income * K**self.alpha + (1 - self.delta) * K

    def gross_return(self, K: Array, rental: Array) -> Array:
        return rental * K ** (self.alpha - 1) + 1 - self.delta

    def steady_capital(self) -> Array:
        """Each state's capital if that state were certain to last for ever."""
        return (self.rental / (1 / self.beta - 1 + self.delta)) ** (1 / (1 - self.alpha))


class _Euler:
    """log(beta E[(C / C')^sigma (R' + 1 - delta)]) / sigma at given points. Axes: state, point, next state."""

    def __init__(self, budget: Budget, grid: Grid, saving_logit: Array, log_K: Array) -> None:
        self.budget, self.grid, self.saving_logit = budget, grid, saving_logit
        wealth = budget.wealth(np.exp(log_K), budget.income[:, None])
        self.saving = expit(saving_logit @ grid.weights(log_K).T)
        self.K_next = (self.saving * wealth)[..., None]
        self.weights_next = grid.weights(np.log(self.K_next[..., 0]))
        self.saving_next = expit(self.weights_next @ saving_logit.T)
        self.wealth_next = budget.wealth(self.K_next, budget.income)
        self.gross_return = budget.gross_return(self.K_next, budget.rental)
        growth = (1 - self.saving_next) * self.wealth_next / ((1 - self.saving) * wealth)[..., None]
        terms = budget.transition[:, None] * self.gross_return / growth**budget.risk_aversion
        expected = terms.sum(axis=-1)
        self.term_shares = terms / expected[..., None]
        self.residual = np.log(budget.beta * expected) / budget.risk_aversion
        self.largest = float(np.max(np.abs(self.residual)))

    def newton_step(self) -> Array:
        """Valid when the points are the grid's nodes."""
        b, shape, size = self.budget, self.residual.shape, self.residual.size
        # Elasticities with respect to K' of the return, of wealth and of the share consumed.
        of_return = (b.alpha - 1) * (1 - (1 - b.delta) / self.gross_return) / b.risk_aversion
        of_wealth = b.alpha + (1 - b.alpha) * (1 - b.delta) * self.K_next / self.wealth_next
        slope = self.grid.slope_weights(np.log(self.K_next[..., 0])) @ self.saving_logit.T
        elasticity = (self.term_shares * (of_return - of_wealth + self.saving_next * slope)).sum(axis=-1)
        today = (1 - self.saving) * elasticity - self.saving
        tomorrow = self.term_shares * self.saving_next
        if size <= DENSE_UNKNOWNS:
            jacobian = (tomorrow[..., None] * self.weights_next[:, :, None]).reshape(size, size)
            return np.linalg.solve(jacobian + np.diag(today.ravel()), -self.residual.ravel()).reshape(shape)

        from scipy.sparse.linalg import LinearOperator, gmres

        def scaled_jacobian(step: Array) -> Array:
            effect = (tomorrow * (self.weights_next @ step.reshape(shape).T)).sum(axis=-1)
            return step + (effect / today).ravel()

        operator = LinearOperator((size, size), scaled_jacobian, dtype=float)
        step, _ = gmres(operator, (-self.residual / today).ravel(), rtol=1e-6, restart=80, maxiter=10)
        return step.reshape(shape)


@dataclass(frozen=True, eq=False)
class Policy:
    """Saving and consumption over `capital_range`, a range that capital never leaves."""

    budget: Budget
    grid: Grid
    saving_logit: Array  # state by node

    @property
    def capital_range(self) -> tuple[float, float]:
        return float(np.exp(self.grid.low)), float(np.exp(self.grid.high))

    @cached_property
    def euler_error(self) -> float:
        """Largest |C implied by the Euler equation / C - 1| over all states, between the nodes."""
        batches = np.linspace(self.grid.low, self.grid.high, 5 * self.grid.size).reshape(5, -1)
        residuals = [_Euler(self.budget, self.grid, self.saving_logit, log_K).residual for log_K in batches]
        return float(np.max(np.abs(np.expm1(-np.array(residuals)))))

    def next_capital(self, K: ArrayLike, state: ArrayLike) -> Array:
        """K_{t+1} given K_t and the index of the state."""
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
            growth = self.next_capital(trials, state) - trials
            i = int(np.argmax(growth < 0))
            low, high = trials[i - 1], trials[i]
        return float(low + (high - low) * growth[i - 1] / (growth[i - 1] - growth[i]))


def _collocate(guess: Policy, grid: Grid) -> Policy:
    """Newton's method from `guess`, halving any step that does not help."""
    start = guess.saving_logit @ guess.grid.weights(grid.nodes).T
    euler = _Euler(guess.budget, grid, start, grid.nodes)
    for _ in range(100):
        if euler.largest < 1e-11:
            break
        step = euler.newton_step()
        for length in 0.5 ** np.arange(30):
            trial = _Euler(guess.budget, grid, euler.saving_logit + length * step, grid.nodes)
            if np.linalg.norm(trial.residual) < np.linalg.norm(euler.residual):
                break
        else:
            break
        euler = trial
    return replace(guess, grid=grid, saving_logit=euler.saving_logit)


def _enclosing_solution(budget: Budget, low: float, high: float) -> Policy:
    """A rough policy on an interval of log K, widened until no state leads out of it."""
    steady, states = budget.steady_capital(), np.arange(len(budget.income))
    steady_saving = logit(steady / budget.wealth(steady, budget.income))
    policy = Policy(budget, Grid(low, high, 1), steady_saving[:, None])
    for _ in range(40):
        policy = _collocate(policy, Grid(low, high, NODE_COUNTS[0]))
        bottom, top = policy.capital_range
        falls_out = np.any(policy.next_capital(bottom, states) <= bottom)
        climbs_out = np.any(policy.next_capital(top, states) >= top)
        if not (falls_out or climbs_out):
            return policy
        low, high = low - 0.5 * falls_out, high + 0.5 * climbs_out
    raise SortcycleError("No range of capital contains the household's policy. Use smaller shocks.")


def _budget(eq: Equilibrium, transition: ArrayLike, rebate_wedges: bool) -> Budget:
    chain = np.asarray(transition, dtype=float)
    income = np.atleast_1d(np.exp(eq.log_tfp) * (1 if rebate_wedges else eq.income_share))
    if income.ndim > 1 or any(np.ndim(value) for value in (eq.p.alpha, eq.p.beta, eq.p.delta, eq.p.risk_aversion)):
        raise SortcycleError("solve_household needs one alpha, beta, delta and risk_aversion, and a vector of states.")
    if chain.shape != 2 * income.shape or np.any(chain < 0) or not np.allclose(chain.sum(1), 1, 0, 1e-10):
        raise SortcycleError(
            f"transition must be a {len(income)} by {len(income)} matrix, one row for each state, "
            "with non-negative rows that sum to one."
        )
    rental = np.atleast_1d(eq.rental_rate * eq.K ** (1 - eq.p.alpha))
    return Budget(
        float(eq.p.alpha), float(eq.p.beta), float(eq.p.delta), income, rental, chain, float(eq.p.risk_aversion)
    )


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
    budget = _budget(eq, transition, rebate_wedges)
    covered = np.log(np.concatenate([budget.steady_capital(), capital_range or ()]))
    with np.errstate(all="ignore"):
        policy = _enclosing_solution(budget, covered.min() - 0.2, covered.max() + 0.2)
        for size in NODE_COUNTS[1:]:
            if policy.euler_error < EULER_AIM:
                break
            policy = _collocate(policy, Grid(policy.grid.low, policy.grid.high, size))
        if not policy.euler_error < EULER_LIMIT:
            raise SortcycleError(
                f"The household's problem was solved only to an Euler error of {policy.euler_error:.1e}, "
                f"above the limit of {EULER_LIMIT:g}. Use smaller shocks or a narrower range of capital."
            )
    return policy
