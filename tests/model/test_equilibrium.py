"""Reference values, special cases and the edges of the parameter space."""

import doctest
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sortcycle
from helpers import random_parameters
from sortcycle import NoEquilibriumError, Parameters, SortcycleError, solve, solve_firms

# (boom, recession) at the printed parameters, from a separate implementation.
REFERENCE = {
    "lambda_t": (0.74646766, 1.56128646),
    "log_tfp": (1.76297089, 1.38132041),
    "base_wage": (0.56883504, 0.50436368),
    "labor_share": (0.62995297, 0.27769210),
    "income_share": (1.09661964, 0.74435877),
    "var_log_wage": (0.71420711, 0.29557543),
    "var_log_tfpq": (0.12941632, 0.23430222),
    "var_log_tfpr": (0.06357151, 0.14575893),
    "revenue_top10": (0.91107912, 0.77807207),
    "revenue_top50_10": (0.06625803, 0.16268408),
}


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_values(name):
    assert_allclose(getattr(solve(Parameters(), z=[0, 0.3984]), name), REFERENCE[name], rtol=0, atol=1e-8)


@pytest.mark.parametrize(
    ("z", "sigma_2", "expected"),
    [
        (0.0, 0.0, (0.8827211, 1.5818445, 0.6299530, 0.1359059, 0.5844798, 0.1481015, 0.0786191)),
        (0.3984, 0.1, (1.7250094, 1.2655448, 0.3316903, 0.1871281, 0.2623543, 0.2538716, 0.1661414)),
    ],
)
def test_reference_values_with_a_capital_wedge(z, sigma_2, expected):
    eq = solve(Parameters(sigma_2=sigma_2), z, z_k=0.2)
    shares = eq.labor_share, eq.capital_income / eq.output
    found = eq.lambda_t, eq.log_tfp, *shares, eq.var_log_wage, eq.var_log_tfpq, eq.var_log_tfpr
    assert_allclose(found, expected, rtol=0, atol=1e-7)


def test_a_state_without_an_equilibrium_is_named_with_its_capital_wedge():
    p = Parameters(lambda_theta=2.0)
    assert solve(p, z_k=1.0).output > 0  # the wedge thins the tail of revenue
    with pytest.raises(NoEquilibriumError, match=r"z = 0, z_k = 0.01, .*total revenue is infinite"):
        solve(p, z_k=[1.0, 0.01])


def test_the_example_in_the_package_docstring():
    assert doctest.testmod(sortcycle) == (0, 2)


def test_parameters_and_states_broadcast():
    psi, z = np.array([[0.4], [0.5], [0.6]]), np.array([0, 0.2])
    together = solve(Parameters(psi=psi), z).outcomes()
    for i, j in np.ndindex(3, 2):
        for name, value in solve(Parameters(psi=psi[i, 0]), z[j]).outcomes().items():
            assert together[name][i, j] == pytest.approx(value, rel=1e-13)


@pytest.mark.parametrize("c", [0.3, 2.5])
def test_the_units_of_the_types_do_not_matter(c):
    for p in random_parameters(20, seed=1):
        scaled = replace(p, lambda_theta=c * p.lambda_theta, lambda_x=c ** (-(1 - p.psi) / p.psi) * p.lambda_x)
        before, after = solve(p, p.z_h, z_k=0.1).outcomes(), solve(scaled, c * p.z_h, z_k=c * 0.1).outcomes()
        assert after.pop("lambda_t") == pytest.approx(c * before.pop("lambda_t"), rel=1e-9)
        assert_allclose(list(after.values()), list(before.values()), rtol=1e-8)


def test_without_sorting_or_wedges_it_is_the_standard_model():
    """Hopenhayn's aggregation: TFP is a power mean of Pareto productivities, and shares are exponents."""
    p = Parameters(psi=0, sigma_1=0, lambda_theta=8)
    kappa = 8 / 9
    power = kappa / (1 - kappa * (p.alpha + p.gamma))
    eq = solve(p, K=3)
    assert eq.output == pytest.approx((8 / (8 - power)) ** (1 / power) * 3**p.alpha, rel=1e-12)
    assert (eq.labor_share, eq.rental_rate * 3 / eq.output) == pytest.approx((kappa * p.gamma, kappa * p.alpha))
    assert (eq.var_log_wage, eq.income_share, eq.var_log_tfpq) == pytest.approx((0, 1, 1 / 64))
    assert eq.wage(5) == pytest.approx(eq.labor_income)
    assert eq.revenue_top10 == pytest.approx(0.1 ** (1 - power / 8), rel=1e-10)
    assert solve_firms(eq, 0.7).tfpq == pytest.approx(np.exp(0.7))


@pytest.mark.parametrize(
    ("changes", "condition"),
    [
        ({"lambda_theta": 1.0}, r"lambda_theta - \(xi-1\)/xi eta\^Q eta\^Q_theta must be positive"),
        ({"psi": 0.0}, "no positive, finite root lambda_t"),
        ({"psi": 1.0, "lambda_x": 0.5}, "no positive, finite root lambda_t"),
        ({"alpha": 0.4}, r"alpha \+ gamma < 1"),
        ({"sigma_1": 500.0}, "overflows"),
    ],
)
def test_a_violated_condition_is_named(changes, condition):
    with pytest.raises(NoEquilibriumError, match=f"state z = 0,.*{condition}"):
        solve(Parameters(**changes), z=[0, 0.4])


@pytest.mark.parametrize(
    ("changes", "state", "name"),
    [
        ({"psi": 1.2}, {}, "psi"),
        ({"xi": np.nan}, {}, "xi"),
        ({}, {"z": -1}, "z"),
        ({}, {"z_k": -0.1}, "z_k"),
        ({}, {"K": 0}, "K"),
    ],
)
def test_a_value_out_of_range_is_named(changes, state, name):
    with pytest.raises(SortcycleError, match=f"{name} = .* must lie in"):
        solve(Parameters(**changes), **state)


def test_extreme_parameters_give_finite_numbers_or_an_error():
    rng, solved = np.random.default_rng(2), 0
    for _ in range(400):
        psi, sigma = rng.choice([0, 1e-9, 1, 1 - 1e-9, rng.random()]), rng.choice([0, 1e-12, 0.2, 2])
        rates = dict(zip(("lambda_theta", "lambda_x"), 10 ** rng.uniform(-1, 3, 2), strict=True))
        try:
            eq = solve(Parameters(psi=psi, sigma_1=sigma, **rates), rng.choice([0, 0.4, 50]))
        except NoEquilibriumError:
            continue
        solved += 1
        assert np.isfinite(list(eq.outcomes().values())).all()
        assert 0.1 - 1e-9 <= eq.revenue_top10 <= eq.revenue_top10 + eq.revenue_top50_10 + 1e-9 <= 1 + 2e-9
    assert solved > 200


@pytest.mark.parametrize(
    "call",
    [
        lambda eq: eq.wage([0, 1, 2]),
        lambda eq: eq.match([0, 1, 2]),
        lambda eq: solve_firms(eq, [0, 1, 2]),
        lambda eq: solve(Parameters(psi=np.array([0.4, 0.5, 0.6])), eq.z),
    ],
)
def test_arrays_that_do_not_broadcast_are_named_with_a_remedy(call):
    with pytest.raises(SortcycleError, match=r"do not broadcast together: .* \(3,\), .* \(2,\).*\[:, None\]"):
        call(solve(Parameters(), z=[0, 0.4]))
