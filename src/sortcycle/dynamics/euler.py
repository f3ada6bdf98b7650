"""The household's budget and Euler equation (section 3.4), for a batch of households at once.

In state s a household has income y_s K^alpha and earns the rental rate r_s K^(alpha - 1). The logit of its
saving rate out of wealth is a Chebyshev polynomial in log K. Nothing here mixes the rows of a batch, so each is
the same to the last bit in any company. If log A is a random walk, K and C are measured relative to its trend, as
trend.py explains.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from sortcycle.arrays import Array
from sortcycle.dynamics import chebyshev
from sortcycle.dynamics.trend import CHANCES
from sortcycle.model.equilibrium import Equilibrium

DENSE_UNKNOWNS = 600  # above this, Newton steps use GMRES and never form the Jacobian
CHECKED_AT_ONCE = 100  # up to this many unknowns, Euler errors are found in one piece

Rows = Array | slice


def _power(x: Array, exponent: Array | float) -> Array:
    """NumPy's own takes shortcuts for some exponents, and whether it does depends on the shape of the batch."""
    return np.exp(exponent * np.log(x))


@dataclass(frozen=True, eq=False)
class Budget:
    """The household's problem; `income` and `rental` hold each state's values at K = 1.

    In a batch, every field but `transition` has the axes (household, state or innovation or 1, 1). The households
    share one `transition`, or it has a first axis for them.
    """

    alpha: Any
    beta: Any
    delta: Any
    income: Array
    rental: Array
    transition: Array
    risk_aversion: Any = 1.0
    growth: Any = None  # of the trend, at each of its innovations; None if there is no trend

    @classmethod
    def of(cls, eq: Equilibrium, transition: Array, rebate_wedges: bool, growth: Array | None = None) -> "Budget":
        """The household receives Y^l + Y^k + Y^d, or Y with `rebate_wedges`."""
        p, income = eq.p, np.exp(eq.log_tfp) * (1 if rebate_wedges else eq.income_share)
        rental = eq.rental_rate * _power(eq.K, 1 - p.alpha)
        return cls(p.alpha, p.beta, p.delta, income, rental, transition, p.risk_aversion, growth)

    @property
    def own(self) -> dict[str, Any]:
        """The fields that differ among households."""
        return {name: value for name, value in vars(self).items() if name != "transition" and value is not None}

    def map(self, change: Callable[[Any], Any]) -> "Budget":
        return Budget(transition=self.transition, **{name: change(value) for name, value in self.own.items()})

    def __getitem__(self, rows: Rows) -> "Budget":
        chosen = self.map(lambda value: value[rows])
        return chosen if self.transition.ndim == 2 else replace(chosen, transition=self.transition[rows])

    @property
    def usual_growth(self) -> Any:
        """That of the trend when its innovation is zero."""
        return 1.0 if self.growth is None else self.growth.take([len(CHANCES) // 2], axis=self.growth.ndim // 2)

    def undepreciated(self, K: Any) -> Any:
        """The law of capital: K' is this plus investment."""
        return (1 - self.delta) * K

    def investment(self, K: Array, K_next: Array) -> Array:
        return K_next - self.undepreciated(K)

    def wealth(self, K: Array, income: Array) -> Array:
        return income * _power(K, self.alpha) + self.undepreciated(K)

    def gross_return(self, K: Array, rental: Array) -> Array:
        return rental * _power(K, self.alpha - 1) + (1 - self.delta)

    def steady_capital(self) -> Array:
        """Each state's capital if that state were certain to last for ever."""
        required = (1 if self.growth is None else _power(self.usual_growth, self.risk_aversion)) / self.beta
        return _power(self.rental / (required - 1 + self.delta), 1 / (1 - self.alpha))


@dataclass(frozen=True, eq=False)
class Policies:
    """A policy for each household of a batch, on its own interval of log K."""

    budget: Budget
    low: Array  # (household, 1, 1)
    high: Array
    coefficients: Array  # of the saving logit: (household, state, degree)

    def __len__(self) -> int:
        return len(self.coefficients)

    def __getitem__(self, rows: Rows) -> "Policies":
        return Policies(self.budget[rows], self.low[rows], self.high[rows], self.coefficients[rows])

    @property
    def size(self) -> int:
        return self.coefficients.shape[-1]

    def choices(self, x: Array, basis: Array | None = None) -> tuple[Array, Array]:
        """(C, K') by (household, state, point), where `x` is log K scaled to [-1, 1], the same in every state."""
        odds = np.exp(self.coefficients @ (chebyshev.basis(x, self.size) if basis is None else basis))
        K = np.exp(chebyshev.from_unit(x[..., None, :], self.low, self.high))
        consumption = self.budget.wealth(K, self.budget.income) / (1 + odds)
        return consumption, odds * consumption

    def with_size(self, size: int) -> "Policies":
        """The same policies as polynomials of a higher degree."""
        coefficients = np.zeros((*self.coefficients.shape[:2], size))
        coefficients[..., : self.size] = self.coefficients
        return replace(self, coefficients=coefficients)

    def widened(self, low: Array, high: Array) -> "Policies":
        """On wider intervals, to which the saving logit is extended along its linear term."""
        log_K = chebyshev.from_unit(chebyshev.points(self.size), low, high)
        x = chebyshev.to_unit(log_K, self.low, self.high)
        beyond = 2 * (log_K - chebyshev.from_unit(x, self.low, self.high)) / (self.high - self.low)
        values = self.coefficients @ chebyshev.basis(x[:, 0], self.size) + self.coefficients[..., 1:2] * beyond
        return Policies(self.budget, low, high, values @ chebyshev.to_coefficients(self.size))


class Euler:
    """log(beta E[(C / C')^sigma (R' + 1 - delta)]) / sigma at given points of [-1, 1], by default the nodes.

    Axes: household, next state, and today's state and point together. With a trend, tomorrow's arrays have a first
    axis for its innovation, which can take capital a little beyond its interval.
    """

    def __init__(self, policies: Policies, points: Array | None = None) -> None:
        self.policies, b = policies, policies.budget
        nodes = chebyshev.points(policies.size), chebyshev.at_points(policies.size)
        today = policies.choices(*nodes) if points is None else policies.choices(points)
        self.C, self.saved = (choice.reshape(len(policies), 1, -1) for choice in today)
        self.grows = b.growth is not None
        C, self.K_next = self.C, self.saved  # in tomorrow's units
        if self.grows:
            C, self.K_next = (value / b.growth.swapaxes(0, 1)[..., None] for value in (C, self.saved))
        self.x_next = chebyshev.to_unit(np.log(self.K_next), policies.low, policies.high, extend=self.grows)
        self.basis_next = chebyshev.basis(self.x_next[..., 0, :], policies.size)
        self.odds_next = np.exp(policies.coefficients @ self.basis_next)
        self.wealth_next = b.wealth(self.K_next, b.income)
        self.gross_return = b.gross_return(self.K_next, b.rental)
        self.terms = _power(C * (1 + self.odds_next) / self.wealth_next, b.risk_aversion)
        self.terms *= self.gross_return
        self.terms *= b.transition.mT.repeat(today[0].shape[-1], axis=-1)
        if self.grows:
            self.terms *= CHANCES[:, None, None, None]
        self.expected = self._over_innovations(self.terms.sum(axis=-2, keepdims=True))
        self.residual = (np.log(b.beta * self.expected) / b.risk_aversion)[:, 0]

    def _over_innovations(self, values: Array) -> Array:
        return values.sum(axis=0) if self.grows else values

    @cached_property
    def _derivatives(self) -> tuple[Array, Array]:
        """Of each residual, with respect to the saving logit today and in each next state."""
        p, b = self.policies, self.policies.budget
        shares, saving = self.terms / self.expected, self.saved / (self.saved + self.C)
        tomorrow = shares * self.odds_next / (1 + self.odds_next)
        # Elasticities with respect to K' of the return, of wealth and of the saving odds.
        of_return = (b.alpha - 1) / b.risk_aversion * (1 - (1 - b.delta) / self.gross_return)
        of_wealth = b.alpha + (1 - b.alpha) * (1 - b.delta) * self.K_next / self.wealth_next
        slopes = p.coefficients @ chebyshev.to_slopes(p.size) @ self.basis_next
        of_odds = slopes * np.where((np.abs(self.x_next) < 1) | self.grows, 2 / (p.high - p.low), 0)
        elasticity = (shares * (of_return - of_wealth) + tomorrow * of_odds).sum(axis=-2, keepdims=True)
        return ((1 - saving) * self._over_innovations(elasticity) - saving)[:, 0], tomorrow

    def newton(self, row: int) -> Callable[[Array], Array]:
        """From residuals at the nodes to the change of coefficients that cancels them, for one household."""
        today, tomorrow = self._derivatives[0][row], self._derivatives[1][..., row, :, :]
        basis_next, shape = self.basis_next[..., row, :, :], self.policies.coefficients.shape[1:]
        (states, nodes), size = shape, len(today)
        if size <= DENSE_UNKNOWNS:
            transposed = self._over_innovations(tomorrow[..., None, :] * basis_next[..., None, :, :])
            own_state = np.einsum("sksn->skn", transposed.reshape(states, nodes, states, nodes))
            own_state += today.reshape(states, 1, nodes) * chebyshev.at_points(nodes)
            factors, pivots, _ = scipy.linalg.lapack.dgetrf(transposed.reshape(size, size).T, overwrite_a=True)
            return lambda residual: scipy.linalg.lapack.dgetrs(factors, pivots, -residual)[0].reshape(shape)

        from scipy.sparse.linalg import LinearOperator, gmres

        def fitted(values: Array) -> Array:
            return values.reshape(shape) @ chebyshev.to_coefficients(nodes)

        def scaled_jacobian(step: Array) -> Array:
            later = np.einsum("...sp,...sp->...p", tomorrow, fitted(step) @ basis_next)
            return step + self._over_innovations(later) / today

        operator = LinearOperator((size, size), scaled_jacobian, dtype=float)
        return lambda residual: fitted(gmres(operator, -residual / today, rtol=1e-6, restart=80, maxiter=10)[0])


def euler_errors(policies: Policies) -> Array:
    """Each household's largest |C implied by the Euler equation / C - 1| over all states, between the nodes."""
    few = policies.coefficients[0].size <= CHECKED_AT_ONCE
    batches = np.linspace(-1, 1, 5 * policies.size).reshape(1 if few else 5, -1)
    return np.max([np.abs(np.expm1(-Euler(policies, points).residual)).max(axis=1) for points in batches], axis=0)
