"""What empirical work measures in a cross-section of firms, in closed form.

The log of every firm-level variable is linear in the firm's type and its two wedge draws, which are independent.
A variable is held as its three loadings on them, scaled to unit variance, so a covariance is a dot product.
"""

from dataclasses import replace

import numpy as np

from sortcycle.arrays import Array
from sortcycle.model import sorting
from sortcycle.model.equilibrium import Equilibrium, exists
from sortcycle.model.firms import pareto_index

BY_WAGE_BILL = "_wage_bill"  # ends the name of a statistic for which labor is measured by what it is paid
TOP_TYPES = 0.1


def loadings(eq: Equilibrium) -> dict[str, Array]:
    """By variable: what one standard deviation of theta, eps_1 and eps_2 adds to its log, along the first axis."""
    p = eq.p

    def of(theta: Array, eps_1: float = 0, eps_2: float = 0) -> Array:
        scaled = theta / p.lambda_theta, eps_1 * p.sigma_1, eps_2 * p.sigma_2
        return np.array([np.broadcast_to(each, eq.output.shape) for each in scaled])

    tfpq, labor_wedge, capital_wedge = of(eq._tfpq_gradient), of(eq.z, eps_1=1), of(eq.z_k, eps_2=1)
    wage = p.psi / p.gamma * tfpq
    revenue = eq._revenue_elasticity * (tfpq - p.gamma * (wage + labor_wedge) - p.alpha * capital_wedge)
    return {
        "tfpq": tfpq,
        "labor_wedge": labor_wedge,
        "capital_wedge": capital_wedge,
        "wage": wage,
        "revenue": revenue,
        "output": revenue / sorting.kappa(p),
        "price": -revenue / (p.xi - 1),
        "capital": revenue - capital_wedge,
        "wage_bill": revenue - labor_wedge,
        "employment": revenue - labor_wedge - wage,
    }


def _covariance(y: Array, x: Array) -> Array:
    return np.sum(y * x, axis=0)


def _slope(y: Array, x: Array) -> Array:
    """Of a least-squares regression across firms. NaN if x is the same for all."""
    return _covariance(y, x) / _covariance(x, x)


def _with_labor(eq: Equilibrium, logs: dict[str, Array], wage_bill: bool) -> dict[str, Array]:
    """The wage bill counts better workers as more labor, which takes the share psi out of measured TFPQ."""
    labor = logs["wage_bill" if wage_bill else "employment"]
    tfpq = (1 - eq.p.psi) * logs["tfpq"] if wage_bill else logs["tfpq"]
    tfpr = tfpq + logs["price"]
    return {
        "labor_wedge_elasticity": _slope(logs["labor_wedge"], tfpq),
        "capital_wedge_elasticity": _slope(logs["capital_wedge"], tfpq),
        "tfpr_tfpq_slope": _slope(tfpr, tfpq),
        "labor_tfpq_slope": _slope(labor, tfpq),
        "tfpq_iqr": np.log(3) * tfpq[0],
        "var_log_tfpq": _covariance(tfpq, tfpq),
        "var_log_tfpr": _covariance(tfpr, tfpr),
        "labor_top10_types": TOP_TYPES ** (1 - labor[0]),
        "labor_pareto_index": pareto_index(labor[0]),
    }


def _gain_without_wedges(eq: Equilibrium) -> Array:
    """In log TFP, with workers sorting anew. Infinite where only the wedges keep the best firms finite."""
    none = np.zeros(())
    free = Equilibrium(replace(eq.p, sigma_1=none, sigma_2=none), none, eq.A, eq.K)
    return np.where(exists(free), free.log_tfp - eq.log_tfp, np.inf)


def _gain_as_measured(eq: Equilibrium, logs: dict[str, Array]) -> Array:
    """The same as Hsieh and Klenow compute it: capital and the wage bill move, and measured TFPQ stays as it is."""
    p, power = eq.p, eq._revenue_elasticity
    tail = power * (1 - p.psi) * logs["tfpq"][0]
    efficient = np.log(eq.A) - p.gamma * np.log(eq.base_wage) - np.log1p(-tail) / power
    return np.where(tail < 1, efficient + p.gamma * np.log(eq.labor_income) - eq.log_tfp, np.inf)


def firm_statistics(eq: Equilibrium) -> dict[str, Array]:
    """Every statistic by name, in each state of `eq`. Each firm counts once, whatever its size."""
    logs = loadings(eq)
    with np.errstate(all="ignore"):
        return {
            **_with_labor(eq, logs, wage_bill=False),
            "revenue_pareto_index": pareto_index(logs["revenue"][0]),
            "labor_share_revenue_slope": _slope(logs["wage_bill"] - logs["revenue"], logs["revenue"]),
            "tfp_gain": _gain_without_wedges(eq),
            **{name + BY_WAGE_BILL: value for name, value in _with_labor(eq, logs, wage_bill=True).items()},
            "tfp_gain" + BY_WAGE_BILL: _gain_as_measured(eq, logs),
        }
