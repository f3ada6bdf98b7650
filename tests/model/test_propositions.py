"""The paper's lemmas and propositions, over seeded random parameters."""

from dataclasses import replace

import numpy as np
import pytest

from helpers import random_parameters
from sortcycle import solve, solve_firms

CASES = random_parameters(60, seed=5)


def each(name, eq):
    return np.diff(getattr(eq, name))


def test_lemma_2_the_job_distribution_has_one_root():
    """The equation as printed, scanned on a grid."""
    grid, signs = np.geomspace(1e-12, 1e12, 5000), set()
    for p in CASES:
        denominator = 1 + (1 - p.alpha - p.gamma) * (p.xi - 1)
        b = ((p.xi - 1) * (p.gamma - p.psi * (1 - p.alpha)) - p.psi) / (p.gamma * denominator)
        d = (1 + (p.xi - 1) * (1 - p.alpha)) / denominator
        excess = grid + b * (grid / p.lambda_x) ** p.psi - d * p.z_h - p.lambda_theta
        (crossing,) = np.flatnonzero(np.diff(np.sign(excess)))
        assert grid[crossing] <= solve(p, p.z_h).lambda_t <= grid[crossing + 1]
        signs.add(np.sign(b))
    assert signs == {-1, 1}


@pytest.mark.parametrize(
    ("name", "sign"), [("lambda_t", 1), ("var_log_wage", -1), ("var_log_tfpq", 1), ("var_log_tfpr", 1)]
)
def test_lemma_3_and_propositions_1_to_3(name, sign):
    for p in CASES:
        assert np.all(sign * each(name, solve(p, np.linspace(0, 3, 12))) > 0)


def test_proposition_3_tfpr_rises_with_type():
    for p in CASES:
        assert np.all(each("tfpr", solve_firms(solve(p, p.z_h), [0, 0.1, 0.2])) > 0)


@pytest.mark.parametrize("name", ["var_log_wage", "var_log_tfpq", "var_log_tfpr"])
def test_section_5_a_lower_lambda_theta_raises_every_dispersion(name):
    for p in CASES:
        assert each(name, solve(replace(p, lambda_theta=p.lambda_theta * np.array([1, 0.9])), p.z_h)) > 0


def test_section_5_productivity_and_wedge_volatility():
    for p in CASES:
        base, richer = solve(p, p.z_h), solve(p, p.z_h, A=1.5)
        assert richer.output == pytest.approx(1.5 * base.output)
        assert richer.var_log_tfpr == base.var_log_tfpr
        for name in ("sigma_1", "sigma_2"):
            noisier = solve(replace(p, **{name: 0.5}), p.z_h)
            assert noisier.var_log_tfpr > base.var_log_tfpr
            for eq in (richer, noisier):
                assert (eq.var_log_wage, eq.var_log_tfpq) == (base.var_log_wage, base.var_log_tfpq)
