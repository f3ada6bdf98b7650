"""Top shares and tails against numerical integration and SciPy's own distribution."""

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import log_ndtr

from sortcycle import Parameters, solve, solve_firms
from sortcycle.model import tails
from sortcycle.model.firms import distributions


def integrated_share(top, b, s):
    def above(x, tilt):
        def integrand(e):
            return np.exp((tilt * b - 1) * e + log_ndtr((b * e + tilt * s * s - x) / s))

        return sum(quad(integrand, *ends, epsabs=1e-13)[0] for ends in ((0, 5), (5, 50), (50, np.inf)))

    cutoff = brentq(lambda x: above(x, 0) - top, -50, 50, xtol=1e-13)
    return above(cutoff, 1) * (1 - b)


@pytest.mark.parametrize("top", [0.01, 0.1, 0.5])
@pytest.mark.parametrize(("b", "s"), [(0.956, 0.61), (0.99, 0.05), (0.3, 2.5), (1e-4, 0.5), (-0.8, 0.3), (-3, 1)])
def test_top_shares_agree_with_numerical_integration(top, b, s):
    assert tails.top_share(top, np.array(b), np.array(s)) == pytest.approx(integrated_share(top, b, s), abs=1e-8)


@pytest.mark.parametrize(
    ("b", "s", "share"),
    [(0.5, 0, 0.1**0.5), (-0.5, 0, 1 - 0.9**1.5), (0, 0.7, stats.norm.sf(stats.norm.isf(0.1) - 0.7)), (0, 0, 0.1)],
)
def test_pareto_lognormal_and_equal_firms(b, s, share):
    assert tails.top_share(0.1, np.array(b), np.array(s)) == pytest.approx(share, abs=1e-10)


@pytest.mark.parametrize("z", [0, 0.4, 4])
def test_revenue_shares_are_those_of_the_firms_revenues(z):
    p = Parameters(sigma_2=0.1)
    eq = solve(p, z)
    base, by_type, by_1, by_2 = np.log(solve_firms(eq, *np.eye(4)[1:]).revenue)
    b, s = (by_type - base) / p.lambda_theta, np.hypot((by_1 - base) * p.sigma_1, (by_2 - base) * p.sigma_2)
    assert eq.revenue_top10 == pytest.approx(integrated_share(0.1, b, s), abs=1e-8)
    assert eq.revenue_top10 + eq.revenue_top50_10 == pytest.approx(integrated_share(0.5, b, s), abs=1e-8)


def test_survival_agrees_with_scipy():
    x = np.linspace(-3, 12, 40)
    assert tails.survival(x, np.array(0.9), np.array(0.6)) == pytest.approx(stats.exponnorm.sf(x, 1.5, scale=0.6))


def test_the_exact_distributions_describe_sampled_firms_and_workers():
    p, rng = Parameters(sigma_2=0.1), np.random.default_rng(4)
    eq = solve(p, p.z_h)
    firms = solve_firms(eq, rng.exponential(1 / p.lambda_theta, 20_000), *rng.normal(0, [0.2293, 0.1], (20_000, 2)).T)
    samples = vars(firms) | {"wage": eq.wage(rng.exponential(1 / p.lambda_x, 20_000))}
    for name, law in distributions(eq).items():
        assert stats.kstest(law.share_above(samples[name]), "uniform").pvalue > 0.01, name
        far = np.log(law.share_above(np.exp([20.0, 21.0])))
        assert far[0] - far[1] == pytest.approx(law.pareto_index)
