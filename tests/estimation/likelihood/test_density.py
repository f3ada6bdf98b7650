"""The likelihood against reference values, and against root finding on the equilibrium with SciPy's densities."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar
from scipy.stats import multivariate_normal, norm

from helpers import random_parameters, scenario
from sortcycle import Model, Parameters, solve
from sortcycle.config.variables import Measures
from sortcycle.estimation.likelihood.density import Likelihood, Observed
from sortcycle.estimation.likelihood.inversion import z_behind
from sortcycle.estimation.likelihood.measurement import Measurement
from sortcycle.methods.likelihood.estimator import ByLikelihood

NOTHING = np.empty((1, 0))
P = Parameters(
    **{"psi": 0.55, "lambda_theta": 2.9, "lambda_x": 0.9, "sigma_1": 0.41, "sigma_2": 0.13, "alpha": 0.28, "xi": 8},
    **{"z_bar": 0.15, "rho_z": 0.8, "sigma_z": 0.11, "growth_A": 0.004, "sigma_A": 0.02, "rho_1": 0.7, "sigma_l": 0.06},
)
MADE_UP = Observed(  # with years missing
    np.array([1990, 1991, 1992, 1995, 1996, 1998]),
    np.array([0.61, 0.6, 0.63, 0.615, 0.59, 0.605]),
    np.array([0, 0.02, 0.01, 0.05, 0.03, 0.07]),
)


def test_the_reference_values_for_the_united_states():
    model = Model("likelihood")
    point = {"psi": 0.58, "lambda_theta": 2.61, "sigma_1": 0.372, "z_bar": 0.05, "rho_z": 0.9, "sigma_z": 0.045}
    point |= {"growth_A": 0.005, "sigma_A": 0.01}
    assert model.log_likelihood(**point) == pytest.approx(241.826504, abs=1e-6)
    history = model.evaluate(**point).decomposition.set_index("year")
    assert history["z"][[1978, 2009]].tolist() == pytest.approx([0.046191, 0.057517], abs=1e-6)
    assert history["log_tfp_z"][2009] - history["log_tfp_z"][2007] == pytest.approx(-0.001792, abs=1e-6)


@pytest.mark.parametrize("moved_by", ["z", "sigma_1"])
@pytest.mark.parametrize("measure", ["output", "income"])
def test_it_equals_the_density_found_by_brute_force(measure, moved_by):
    measures, years = Measures(output=measure), MADE_UP.years
    median, rho, sigma = (P.z_bar, P.rho_z, P.sigma_z) if moved_by == "z" else (P.sigma_1, P.rho_1, P.sigma_l)

    def at(log_shock, name):
        shock = np.exp(log_shock)
        return measures.of(solve(P, shock) if moved_by == "z" else solve(replace(P, sigma_1=shock), P.z_bar), name)

    roots = (brentq(lambda x, s: at(x, "labor_share") - s, -8, -0.3, (s,), 1e-13) for s in MADE_UP.labor_share)
    path = np.fromiter(roots, float)
    slopes = (at(path + 1e-5, "labor_share") - at(path - 1e-5, "labor_share")) / 2e-5
    covariance = sigma**2 / (1 - rho**2) * rho ** np.abs(years - years[:, None])
    changes, steps = np.diff(MADE_UP.log_tfp - at(path, "tfp")), np.diff(years)
    expected = multivariate_normal(cov=covariance).logpdf(path - np.log(median)) - np.log(np.abs(slopes)).sum()
    expected += norm(P.growth_A * steps, P.sigma_A * np.sqrt(steps)).logpdf(changes).sum()
    expected += norm(0.7, 0.03).logpdf(at(np.log(np.exp(path).mean()), "wage_inequality"))

    measured = {"wages": Measurement("wage_inequality", 0.7, 0.03)}
    assert Likelihood(MADE_UP, P, [], measures, measured, moved_by)(NOTHING)[0] == pytest.approx(expected, abs=1e-6)


def test_inverting_recovers_z_wherever_the_labor_share_falls():
    for p in random_parameters(25, seed=16):
        z = np.geomspace(1e-3, 3, 40)
        shares = solve(p, z).labor_share
        falling = np.cumprod(solve(p, 1.01 * z).labor_share < shares).astype(bool)
        with np.errstate(all="ignore"):
            assert z_behind(p, shares[falling, None]).shock[:, 0] == pytest.approx(z[falling], rel=1e-6)


def test_of_two_roots_it_takes_the_lower_and_below_the_floor_there_is_none():
    p = Parameters()
    floor = minimize_scalar(lambda z: solve(p, z).labor_share, bounds=(0.1, 2), options={"xatol": 1e-9})
    assert (floor.x, floor.fun) == pytest.approx((0.447088, 0.277130), abs=1e-6)
    on_the_rise = solve(p, 0.9).labor_share
    with np.errstate(all="ignore"):
        z = z_behind(p, np.array([[on_the_rise], [floor.fun + 1e-7]])).shock[:, 0]
        assert np.isnan(z_behind(p, np.array([[floor.fun - 1e-7]])).shock)
    assert z[0] < z[1] < floor.x and solve(p, z[0]).labor_share == pytest.approx(on_the_rise)


def test_a_batch_gives_each_vector_its_own_value_and_wild_ones_never_raise():
    own = ByLikelihood(scenario("likelihood")).problem()
    theta = own.priors.values(np.random.default_rng(0).standard_normal((1200, 8)))
    theta[:8][np.diag_indices(8)] = [1.5, -1, -0.4, 0, 1, 0, np.nan, -0.01]
    values = own.likelihood(theta)
    assert (values[:8] == -np.inf).all() and 0.02 < np.isfinite(values).mean() < 0.9 and not np.isnan(values).any()
    rows = np.flatnonzero(np.isfinite(values))[::20]
    assert [own.likelihood(theta[[row]])[0] for row in rows] == pytest.approx(values[rows], rel=1e-7)


@pytest.mark.parametrize(
    "point", [{"sigma_1": 0.1}, {"sigma_1": -0.372}, {"sigma_1": 2}, {"rho_z": 1}, {"sigma_A": -0.01}, {"gamma": 0.75}]
)
def test_impossible_parameters_have_likelihood_zero(point):
    assert Model("likelihood").log_likelihood(**point) == -np.inf


def test_the_share_is_that_of_the_planted_shocks():
    rng = np.random.default_rng(3)
    years, log_A = solve(P, 0.15 * np.exp(0.1 * rng.standard_normal(12))), np.cumsum(rng.normal(0.02, 0.01, 12))
    observed = Observed(np.arange(12), years.labor_share, years.log_tfp + log_A)
    of_z, of_A = np.diff(years.log_tfp).var(), np.diff(log_A).var()
    assert Likelihood(observed, P, [], Measures()).share(NOTHING) == pytest.approx([of_z / (of_z + of_A)])
