"""The equilibrium of one period (sections 3.2 to 4.2), in closed form given lambda_t.

A firm of type theta pays wedges tau_1 = exp(z theta + eps_1) on labor and tau_2 = exp(z_k theta + eps_2) on capital.
The paper has z_k = 0.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

import numpy as np
from numpy.typing import ArrayLike

from sortcycle.arrays import Array
from sortcycle.errors import NoEquilibriumError, SortcycleError
from sortcycle.model import sorting, tails
from sortcycle.model.parameters import NON_NEGATIVE, POSITIVE, RANGES, Parameters, warn_if_ignored

DISPERSIONS = ("var_log_wage", "var_log_tfpq", "var_log_tfpr")
OUTCOMES = (
    *("lambda_t", "log_tfp", "base_wage", "labor_share", "income_share", *DISPERSIONS),
    *("revenue_top10", "revenue_top50_10"),
    *("output", "rental_rate", "labor_income", "capital_income", "profit_income"),
)


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Prices, aggregates and dispersions, each computed on first use. `solve` builds a checked one."""

    p: Parameters
    """The model's parameters."""
    z: Array
    """Slope of the log labor wedge in a firm's type."""
    A: Array
    """The technology that all firms share."""
    K: Array
    """The stock of capital."""
    z_k: Array = field(default_factory=lambda: np.zeros(()))
    """Slope of the log capital wedge in a firm's type."""

    # Sorting and the coefficients of Lemma 1

    @cached_property
    def lambda_t(self) -> Array:
        """Rate of the exponential distribution of job types."""
        return np.exp(sorting.solve_log_lambda(self.p, self.z, self.z_k))

    @cached_property
    def _tfpq_gradient(self) -> Array:
        return sorting.tfpq_gradient(self.p, self.lambda_t)

    @cached_property
    def _revenue_elasticity(self) -> Array:
        """(xi - 1) / xi eta^Q."""
        return sorting.kappa(self.p) * sorting.eta_Q(self.p)

    @cached_property
    def _eta_Q_theta(self) -> Array:
        return -self.p.gamma * self.z - self.p.alpha * self.z_k + (1 - self.p.psi) * self._tfpq_gradient

    @cached_property
    def _revenue_gradient(self) -> Array:
        """Slope of log revenue in firm type."""
        return self._revenue_elasticity * self._eta_Q_theta

    @cached_property
    def _eta_l_theta(self) -> Array:
        wage_slope = self.p.psi / self.p.gamma * self._tfpq_gradient
        return self._revenue_gradient - self.z - wage_slope

    @cached_property
    def _slack(self) -> Array:
        """lambda_theta - (xi - 1) / xi eta^Q eta^Q_theta. Revenue is finite iff > 0, and then so are costs."""
        return self.p.lambda_theta - self._revenue_gradient

    def _wedge_variance(self, extra_1: float = 0, extra_2: float = 0) -> Array:
        """Var(log(revenue / (tau_1^extra_1 tau_2^extra_2)) | theta)."""
        labor = (self._revenue_elasticity * self.p.gamma + extra_1) * self.p.sigma_1
        capital = (self._revenue_elasticity * self.p.alpha + extra_2) * self.p.sigma_2
        return labor * labor + capital * capital

    # Market clearing (section 3.4), in logs

    @cached_property
    def _log_l_bar(self) -> Array:
        """Labor: lambda_theta B_1 l_bar = lambda_t."""
        return np.log(self.lambda_t / self.p.lambda_theta) - self._wedge_variance(extra_1=1) / 2

    @cached_property
    def _log_k_bar(self) -> Array:
        """Capital: lambda_theta B_2 k_bar = K."""
        return np.log(self.K * (self._slack + self.z_k) / self.p.lambda_theta) - self._wedge_variance(extra_2=1) / 2

    @cached_property
    def _log_M(self) -> Array:
        """Goods: Y = M Q_bar with M = (lambda_theta B_3)^(xi / (xi - 1))."""
        log_lambda_theta_B_3 = np.log(self.p.lambda_theta / self._slack) + self._wedge_variance() / 2
        return log_lambda_theta_B_3 / sorting.kappa(self.p)

    @cached_property
    def _log_Q_bar(self) -> Array:
        return np.log(self.A) + self.p.alpha * self._log_k_bar + self.p.gamma * self._log_l_bar

    @cached_property
    def _log_chi_bar(self) -> Array:
        return np.log(sorting.kappa(self.p)) + self._log_M / self.p.xi

    # Prices and aggregates

    @cached_property
    def output(self) -> Array:
        """Total output, or GDP, Y."""
        return np.exp(self._log_M + self._log_Q_bar)

    @cached_property
    def log_tfp(self) -> Array:
        """Log of aggregate productivity, log(Y / K^alpha)."""
        return self._log_M + self._log_Q_bar - self.p.alpha * np.log(self.K)

    @cached_property
    def base_wage(self) -> Array:
        """The lowest wage, w(0) = gamma chi_bar Q_bar / l_bar."""
        return self.p.gamma * np.exp(self._log_chi_bar + self._log_Q_bar - self._log_l_bar)

    @cached_property
    def rental_rate(self) -> Array:
        """The rent on a unit of capital, R = alpha chi_bar Q_bar / k_bar."""
        return self.p.alpha * np.exp(self._log_chi_bar + self._log_Q_bar - self._log_k_bar)

    def _worker_types(self, x: ArrayLike) -> Array:
        types = np.asarray(x, dtype=float)
        require_broadcast(**{"the worker types x": types, "the equilibrium's states": self.output})
        return types

    def wage(self, x: ArrayLike) -> Array:
        """The wage schedule w(x)."""
        return self.base_wage * np.exp(sorting.wage_gradient(self.p, self.lambda_t) * self._worker_types(x))

    def wage_percentile(self, percent: ArrayLike) -> Array:
        """The wage that this percent of workers earn less than: w(-log(1 - percent / 100) / lambda_x)."""
        share = np.asarray(percent, dtype=float) / 100
        if not np.all((share >= 0) & (share < 1)):
            raise SortcycleError("percent is not a percentile. Give numbers from 0 to below 100.")
        require_broadcast(**{"the percentiles": share, "the equilibrium's states": self.output})
        return self.wage(-np.log1p(-share) / self.p.lambda_x)

    def match(self, x: ArrayLike) -> Array:
        """The firm type that employs worker type x."""
        return sorting.matching(self.p, self.lambda_t, self._worker_types(x))

    # Incomes

    @cached_property
    def labor_share(self) -> Array:
        """Wages as a share of output, Y^l / Y."""
        wedge_effect = np.exp((self._wedge_variance(extra_1=1) - self._wedge_variance()) / 2)
        return self.p.gamma * sorting.kappa(self.p) * wedge_effect * self._slack / (self._slack + self.z)

    @cached_property
    def labor_income(self) -> Array:
        """Total wages, Y^l."""
        return self.labor_share * self.output

    @cached_property
    def capital_income(self) -> Array:
        """Total rent on capital, Y^k = R K."""
        return self.rental_rate * self.K

    @cached_property
    def profit_income(self) -> Array:
        """Total profits, Y^d = (1 - (alpha + gamma)(xi - 1) / xi) Y."""
        return (1 - (self.p.alpha + self.p.gamma) * sorting.kappa(self.p)) * self.output

    @cached_property
    def income_share(self) -> Array:
        """Income over output, (Y^l + Y^k + Y^d) / Y. Above one when the wedges are a net subsidy."""
        return (self.labor_income + self.capital_income + self.profit_income) / self.output

    # Dispersions (section 4)

    @cached_property
    def var_log_wage(self) -> Array:
        """Variance of log wages, (psi / gamma)^2 lambda_x^(-2 psi) lambda_t^(2 psi - 2)."""
        return np.square(sorting.wage_gradient(self.p, self.lambda_t) / self.p.lambda_x)

    @cached_property
    def var_log_tfpq(self) -> Array:
        """Variance of log physical productivity, (lambda_t / lambda_x)^(2 psi) lambda_theta^(-2)."""
        return np.square(self._tfpq_gradient / self.p.lambda_theta)

    @cached_property
    def var_log_tfpr(self) -> Array:
        """Variance of log revenue productivity: that due to firm types plus that due to the two wedges."""
        p = self.p
        pass_through = sorting.eta_Q(p) / p.xi
        from_types = np.square((self._tfpq_gradient - pass_through * self._eta_Q_theta) / p.lambda_theta)
        from_wedges = np.square(p.gamma * p.sigma_1) + np.square(p.alpha * p.sigma_2)
        return from_types + np.square(pass_through) * from_wedges

    def revenue_share(self, top: float) -> Array:
        """Exact revenue share of the fraction `top` of firms with the largest revenue."""
        if not 0 < top < 1:
            raise SortcycleError(f"top = {top} is not a fraction of firms. Give a number between 0 and 1.")
        slope = self._revenue_gradient / self.p.lambda_theta
        return tails.top_share(top, slope, np.sqrt(self._wedge_variance()))

    @cached_property
    def revenue_top10(self) -> Array:
        """Revenue share of the largest 10% of firms."""
        return self.revenue_share(0.1)

    @cached_property
    def revenue_top50_10(self) -> Array:
        """Revenue share of the next 40%."""
        return self.revenue_share(0.5) - self.revenue_top10

    def outcomes(self) -> dict[str, Array]:
        """Every aggregate by name, in one common shape: `pandas.DataFrame(eq.outcomes())` is a table."""
        values = np.broadcast_arrays(*(getattr(self, name) for name in OUTCOMES))
        return dict(zip(OUTCOMES, values, strict=True))


def _conditions(eq: Equilibrium) -> list[tuple[Array, str]]:
    """What an equilibrium needs: where each condition holds, and what to say where it does not."""
    return [
        (
            np.asarray(eq.p.alpha + eq.p.gamma < 1),
            "returns to scale must be decreasing, alpha + gamma < 1. Lower alpha or gamma",
        ),
        (
            np.isfinite(eq.lambda_t) & (eq.lambda_t > 0),
            "the job-distribution equation has no positive, finite root lambda_t. "
            "Move psi away from 0 and 1, or raise lambda_theta or lambda_x",
        ),
        (
            eq._slack > 0,
            "lambda_theta - (xi-1)/xi eta^Q eta^Q_theta must be positive, or total revenue is "
            "infinite. Raise lambda_theta or lambda_x",
        ),
    ]


def exists(eq: Equilibrium) -> Array:
    """Where an unchecked equilibrium is one."""
    return reduce(np.logical_and, (holds for holds, _ in _conditions(eq)))


def _require(eq: Equilibrium, holds: Array, condition: str) -> None:
    if np.all(holds):
        return
    names = ("lambda_theta", "sigma_1", "sigma_2", "psi", "lambda_x", "alpha", "gamma", "xi")
    wedges = {"z": eq.z, "z_k": eq.z_k} if np.any(eq.z_k) else {"z": eq.z}
    inputs = wedges | {"A": eq.A} | {name: getattr(eq.p, name) for name in names}
    holds, *values = np.broadcast_arrays(holds, *inputs.values())
    first = np.argmin(holds)
    where = ", ".join(f"{name} = {value.flat[first]:g}" for name, value in zip(inputs, values, strict=True))
    raise NoEquilibriumError(f"No equilibrium in the state {where}: {condition}.")


def require_broadcast(**arrays: ArrayLike) -> None:
    shapes = {name: np.shape(value) for name, value in arrays.items() if np.ndim(value)}
    try:
        np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise SortcycleError(
            f"These shapes do not broadcast together: {listed}. For every combination, give one of them an axis of "
            "its own, as in np.array(values)[:, None]."
        ) from None


def checked_inputs(**inputs: ArrayLike) -> dict[str, Array]:
    """Parameters and states as float arrays, each within its range."""
    ranges = RANGES | {"z": NON_NEGATIVE, "z_k": NON_NEGATIVE, "A": POSITIVE, "K": POSITIVE, "theta": NON_NEGATIVE}
    arrays = {name: np.asarray(value, dtype=float) for name, value in inputs.items()}
    for name, value in arrays.items():
        if not np.all(valid := ranges[name].contains(value)):
            raise SortcycleError(f"{name} = {value[~valid].flat[0]:g} must lie in {ranges[name]}.")
    return arrays


def solve(
    p: Parameters, z: ArrayLike | None = None, *, A: ArrayLike = 1.0, K: ArrayLike = 1.0, z_k: ArrayLike | None = None
) -> Equilibrium:
    """The equilibrium at market inefficiency z, productivity A and capital K.

    z and z_k are the slopes of the log labor and capital wedges in a firm's type. They are the state, so they are
    0 unless given, and not read from `p`: a recession is `solve(p, p.z_h, z_k=p.z_k_h)`.

    Parameters and states broadcast together. Raises NoEquilibriumError, naming the state and the
    violated condition, if any combination has no equilibrium.
    """
    states = {"z": z, "A": A, "K": K, "z_k": z_k}
    given = {name: 0.0 if value is None else value for name, value in states.items()}
    require_broadcast(**vars(p), **given)
    warn_if_ignored(p, states)
    eq = Equilibrium(replace(p, **checked_inputs(**vars(p))), **checked_inputs(**given))
    with np.errstate(all="ignore"):
        for holds, condition in _conditions(eq):
            _require(eq, holds, condition)
        for name, value in eq.outcomes().items():
            _require(eq, np.isfinite(value), f"{name} overflows floating point. Use less extreme values")
    return eq
