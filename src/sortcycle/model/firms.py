"""Each firm's choices (Lemma 1), its productivity (section 4.2) and the law of motion of its type."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sortcycle.arrays import Array
from sortcycle.errors import SortcycleError
from sortcycle.model import sorting, tails
from sortcycle.model.equilibrium import Equilibrium, checked_inputs, require_broadcast


@dataclass(frozen=True, eq=False)
class Firms:
    """Firm-level outcomes, in levels."""

    worker_type: Array
    """The skill of the firm's workers, x."""
    wage: Array
    """What each of them earns, w(x)."""
    labor_wedge: Array
    """The factor by which labor seems dearer than its wage, tau_1."""
    capital_wedge: Array
    """The factor by which capital seems dearer than its rent, tau_2."""
    output: Array
    """The quantity that the firm makes, Q."""
    capital: Array
    """The capital that it rents, k."""
    employment: Array
    """Its number of workers, l. The mean over firms is 1."""
    marginal_cost: Array
    """The cost of one more unit, wedges included, chi."""
    price: Array
    """Its price, xi / (xi - 1) times marginal cost."""
    revenue: Array
    """Price times output."""
    tfpq: Array
    """Physical productivity, Q / (k^alpha l^gamma)."""
    tfpr: Array
    """Revenue productivity, price times TFPQ."""


def solve_firms(eq: Equilibrium, theta: ArrayLike, eps_1: ArrayLike = 0.0, eps_2: ArrayLike = 0.0) -> Firms:
    """Outcomes of firms of type theta with log wedges z theta + eps_1 (labor) and z_k theta + eps_2 (capital)."""
    p, kappa = eq.p, sorting.kappa(eq.p)
    require_broadcast(theta=theta, eps_1=eps_1, eps_2=eps_2, **{"the equilibrium's states": eq.output})
    types, e_1, e_2 = np.broadcast_arrays(checked_inputs(theta=theta)["theta"], eps_1, eps_2)
    if not np.all(np.isfinite(e_1) & np.isfinite(e_2)):
        raise SortcycleError("eps_1 and eps_2 must be finite numbers.")
    wedge_cost = p.gamma * e_1 + p.alpha * e_2
    log_scale = sorting.eta_Q(p) * (eq._eta_Q_theta * types - wedge_cost)
    worker_type = eq.lambda_t / p.lambda_x * types
    log_capital_wedge = eq.z_k * types + e_2
    output = np.exp(eq._log_Q_bar + log_scale)
    marginal_cost = np.exp(eq._log_chi_bar - log_scale / p.xi)
    price = marginal_cost / kappa
    tfpq = eq.A * np.exp(eq._tfpq_gradient * types)
    return Firms(
        worker_type=worker_type,
        wage=eq.wage(worker_type),
        labor_wedge=np.exp(eq.z * types + e_1),
        capital_wedge=np.exp(log_capital_wedge),
        output=output,
        capital=np.exp(eq._log_k_bar + kappa * log_scale - log_capital_wedge),
        employment=np.exp(eq._log_l_bar + eq._eta_l_theta * types - eq._revenue_elasticity * wedge_cost - e_1),
        marginal_cost=marginal_cost,
        price=price,
        revenue=price * output,
        tfpq=tfpq,
        tfpr=price * tfpq,
    )


def pareto_index(slope: Array) -> Array:
    """Of the upper tail of exp(slope E + noise), with E Exp(1); infinite where it is thinner than any Pareto tail."""
    return np.where(slope > 0, 1 / np.maximum(slope, 1e-300), np.inf)


@dataclass(frozen=True, eq=False)
class Distribution:
    """The law of a variable whose log is `location + slope E + spread Z`; E is Exp(1) and Z is N(0, 1)."""

    location: Array
    slope: Array
    spread: Array

    def share_above(self, level: Array) -> Array:
        return tails.survival(np.log(level) - self.location, self.slope, self.spread)

    def level_exceeded_by(self, share: float) -> Array:
        return np.exp(self.location + tails.upper_quantile(share, self.slope, self.spread))

    @property
    def pareto_index(self) -> Array:
        return pareto_index(self.slope)


def distributions(eq: Equilibrium) -> dict[str, Distribution]:
    """Exact laws of wages across workers, and of TFPQ and employment across firms."""
    none = np.zeros(())
    employment_spread = np.sqrt(eq._wedge_variance(extra_1=1))
    return {
        "wage": Distribution(np.log(eq.base_wage), np.sqrt(eq.var_log_wage), none),
        "tfpq": Distribution(np.log(eq.A), np.sqrt(eq.var_log_tfpq), none),
        "employment": Distribution(eq._log_l_bar, eq._eta_l_theta / eq.p.lambda_theta, employment_spread),
    }


def next_types(theta: Array, rho: float, rate: float, next_rate: float, rng: np.random.Generator) -> Array:
    """Section 5's law of motion, which carries Exp(rate) types to Exp(next_rate) types."""
    no_innovation = rng.random(theta.shape) < rho * next_rate / rate
    return rho * theta + np.where(no_innovation, 0, rng.exponential(1 / next_rate, theta.shape))
