"""At the library's prices, firms solve their own problems numerically, and their choices are added up.

Nothing here uses the paper's closed forms: only the production function, demand and the wedges.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from helpers import random_parameters
from quadrature import A, Firms, K
from sortcycle import Parameters, solve, solve_firms

CASES = [
    (Parameters(), 0.0, 0.0),
    (Parameters(sigma_2=0.15), 0.3984, 0.0),
    (
        Parameters(psi=0.85, lambda_x=3, sigma_2=0.1),
        0.2,
        0.1,
    ),  # the coefficient on (lambda_t / lambda_x)^psi is negative
    (Parameters(), 4.0, 0.0),  # revenue falls with type
    (Parameters(sigma_1=0.0), 0.1, 0.0),
    (Parameters(), 0.0, 0.2),
    (Parameters(sigma_2=0.1), 0.3984, 0.2),
    (Parameters(sigma_2=0.1), 0.05, 3.0),  # capital falls with type
    *((p, p.z_h, z_k) for p, z_k in zip(random_parameters(3, seed=3), (0.0, 0.15, 0.7), strict=True)),
]


def log_profit(eq, theta, eps_1, eps_2, log_k, log_l, x):
    p = eq.p
    log_output = np.log(A) + x**p.psi * theta ** (1 - p.psi) + p.alpha * log_k + p.gamma * log_l
    revenue = eq.output ** (1 / p.xi) * np.exp(log_output * (1 - 1 / p.xi))
    costs = np.exp(eq.z * theta + eps_1 + log_l) * eq.wage(x) + np.exp(eq.z_k * theta + eps_2 + log_k) * eq.rental_rate
    return np.log(max(revenue - costs, 1e-300))


@pytest.mark.parametrize(("p", "z", "z_k"), CASES)
def test_a_general_optimiser_finds_each_firms_choices(p, z, z_k):
    eq, state = solve(p, z, A=A, K=K, z_k=z_k), (0.6, 0.1, -0.2)
    firm = solve_firms(eq, *state)
    ours = np.log([firm.capital, firm.employment, firm.worker_type])
    options = {"xatol": 1e-9, "fatol": 1e-15, "maxfev": 5000}
    found = minimize(
        lambda v: -log_profit(eq, *state, v[0], v[1], np.exp(v[2])), ours - 0.2, method="Nelder-Mead", options=options
    )
    assert_allclose(found.x, ours, atol=2e-5)
    assert firm.output == pytest.approx(firm.tfpq * firm.capital**p.alpha * firm.employment**p.gamma)
    assert firm.output == pytest.approx(firm.price**-p.xi * eq.output)
    cost = firm.labor_wedge * firm.wage * firm.employment + firm.capital_wedge * eq.rental_rate * firm.capital
    assert firm.marginal_cost == pytest.approx(cost / firm.output / (p.alpha + p.gamma))
    assert firm.tfpr == pytest.approx(firm.revenue / (firm.capital**p.alpha * firm.employment**p.gamma))


@pytest.mark.parametrize(("p", "z", "z_k"), CASES)
def test_markets_clear_and_aggregates_add_up(p, z, z_k):
    eq, kappa = solve(p, z, A=A, K=K, z_k=z_k), 1 - 1 / p.xi
    firms = Firms(eq)
    log_tfpr = firms.log_revenue - p.alpha * firms.log_k - p.gamma * firms.log_l
    added_up_and_expected = {
        "labor": (firms.total(firms.log_l), 1),
        "capital": (firms.total(firms.log_k), K),
        "goods": (firms.total(kappa * firms.log_output) ** (1 / kappa), eq.output),
        "tfp": (firms.total(firms.log_revenue) / K**p.alpha, np.exp(eq.log_tfp)),
        "jobs": (firms.total(firms.log_l, firms.theta), 1 / eq.lambda_t),
        "labor income": (firms.total(firms.log_l + firms.log_wage), eq.labor_income),
        "capital income": (eq.rental_rate * firms.total(firms.log_k), eq.capital_income),
        "profits": (firms.total(firms.log_revenue) - firms.costs, eq.profit_income),
        "wages": (firms.variance(firms.log_wage, firms.log_l), eq.var_log_wage),
        "tfpq": (firms.variance(firms.log_tfpq), eq.var_log_tfpq),
        "tfpr": (firms.variance(log_tfpr), eq.var_log_tfpr),
    }
    for s in (0.5, 1, 3):  # the skills hired have the Laplace transform of the skills supplied
        added_up_and_expected[f"skills {s}"] = firms.total(firms.log_l - s * firms.x), p.lambda_x / (p.lambda_x + s)
    for name, (added_up, expected) in added_up_and_expected.items():
        assert added_up == pytest.approx(expected, rel=1e-8), name
    assert_allclose(eq.match(firms.x), firms.theta, rtol=1e-10)
