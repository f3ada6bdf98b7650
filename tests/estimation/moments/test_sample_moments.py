"""Moments on paths as long as the data, and the warning where a long path's differ from them."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import detrend, lfilter

from helpers import ALL_SHOCKS, moments_of, scenario, settings
from sortcycle import Model, solve
from sortcycle.data.statistics import terms_of
from sortcycle.errors import EstimationError
from sortcycle.estimation.inference.sampling import simulation_covariance
from sortcycle.estimation.moments import short_paths
from sortcycle.estimation.moments.bias import short_and_long
from sortcycle.estimation.moments.sample_moments import smooth_median

SAMPLE, LINEAR = {"estimation.moments": "sample"}, {"data.detrend.method": "linear"}
LAGGED = {"moments.lagged": {"statistic": "correlation", "of": ["tfp", "labor_share"], "lag": 2}, "targets.lagged": 0}
ONLY_A = {"shocks.active": ["A"], "estimation.free": ["rho_A"], "targets.tfp_autocorr": 0.5}
RHO_A = {
    "estimation.free": ["psi", "z_h", "lambda_theta", "sigma_1", "sigma_A", "rho_A"],
    "targets.tfp_autocorr": "data",
}
THETA = np.array([0.45, 0.1, 2.9, 0.2, 0.02])


def named(moments, theta):
    return pd.Series(moments(np.array([theta], float))[0], moments.names)


@pytest.mark.parametrize("method", ["hp", "linear", "first_difference", "hamilton"])
def test_each_path_is_treated_as_the_data_are(method):
    """The equilibrium is solved year by year, and each target is computed over its own window."""
    windows = {"data.series.labor_share.window": [1985, 2019], "data.detrend": {"method": method, "lags": 2}}
    f = moments_of(settings("joint", SAMPLE | LAGGED | windows))
    rng, p = np.random.default_rng(0), f.point(THETA)
    draws = {"z": 1.0 * (rng.random((3, 42)) < 0.3), "A": rng.standard_normal((3, 42))}
    paths = short_paths.Paths(draws, p, {}, f.samples.years, f.detrend)
    found = paths.statistics(f.definitions, f.expansions(THETA[None], f.names)[1])
    for z, innovations, statistics in zip(draws["z"], draws["A"], found.T, strict=True):
        log_A = 0.02 * lfilter([1], [1, -0.9], [innovations[0] / np.sqrt(0.19), *innovations[1:]])
        eq = solve(p, 0.1 * z, A=np.exp(log_A))
        sample = pd.DataFrame(eq.outcomes(), range(1978, 2020))
        sample = sample.rename(columns={"log_tfp": "tfp", "var_log_wage": "wage_inequality"})
        sample = sample.loc[:2013].drop(columns="labor_share").join(sample["labor_share"].loc[1985:], how="outer")
        assert_allclose(statistics, [terms_of(m, sample, f.detrend).value for m in f.moments], rtol=1e-9)


def test_a_path_of_the_grid_gives_each_variable_its_value_there():
    changes = {"shocks.active": ["sigma_1"], "parameters.sigma_l": 0.3, "targets.labor_share_std": 0}
    f = moments_of(settings("published", SAMPLE | LINEAR | changes))
    states = np.random.default_rng(3).integers(3, size=(1, 36))
    paths = short_paths.Paths({"sigma_1": states}, f.fixed, {"sigma_1": 3}, f.samples.years, f.detrend)
    found = paths.statistics(f.definitions, f.expansions(np.empty((1, 0)), f.names)[1]).ravel()
    share = f.shocks.equilibrium(f.fixed).labor_share[states[0]]
    assert_allclose(found[[0, -1]], [share.mean(), detrend(share).std(ddof=1)])


def exact_moments(stay_low, stay_high, years=10):
    """The share of recession years, and the mean std of their indicator, over every path that changes state."""
    paths = np.array(list(product([0, 1], repeat=years)))[1:-1]
    transition = np.array([[stay_low, 1 - stay_low], [1 - stay_high, stay_high]])
    chance = np.array([1 - stay_high, 1 - stay_low])[paths[:, 0]] * transition[paths[:, :-1], paths[:, 1:]].prod(axis=1)
    return np.average([paths.mean(axis=1), detrend(paths).std(axis=1, ddof=1)], axis=1, weights=chance)


@pytest.mark.parametrize("free", [[], ["p_h"], ["p_l", "p_h"]])
@pytest.mark.parametrize("stays", [(0.977, 0.688), (0.7, 0.2), (0.85, 0.95)])
def test_moments_are_means_over_the_paths_that_change_state(free, stays):
    chances = dict(zip(["p_l", "p_h"], stays, strict=True))
    changes = {"estimation.free": free, "parameters": chances, "data.window": [2000, 2009]}
    f = moments_of(settings("paper", SAMPLE | LINEAR | changes))
    found, states = named(f, theta := [chances[name] for name in free]), solve(f.fixed, [0, f.fixed.z_h])
    share, std = exact_moments(*stays)
    expected = [states.labor_share @ [1 - share, share], std * np.ptp(states.log_tfp)]
    errors = np.sqrt(np.diag(simulation_covariance(f, np.array(theta)).matrix))[[0, 4]]
    assert (np.abs(found.iloc[[0, 4]] - expected) < 3 * errors).all()
    assert (errors < 0.025 * np.array(expected)).all()


def test_paths_with_a_recession_are_more_volatile_than_a_long_one():
    unconditional = short_paths.draw_switches("z", np.array([[0.977, 0.688]]), (20_000, 36), seed=1)
    assert (np.ptp(unconditional, axis=1) == 0).mean() == pytest.approx(0.41, abs=0.01)
    short = moments_of(settings("published", SAMPLE))
    assert named(short, [])["tfp_std"] / named(short.ergodic, [])["tfp_std"] == pytest.approx(1.23, abs=0.035)


def test_every_targets_own_years_hold_a_change_of_state():
    windows = {"data.series.labor_share.window": [2002, 2013], "data.detrend.method": "hamilton"}
    f = moments_of(settings("published", SAMPLE | windows | {"targets.labor_share_autocorr": 0}))
    assert f.samples.years.counted(f.definitions, f.detrend) == {(24, 36), (0, 36), (2, 36), (27, 35)}
    assert np.isfinite(named(f, [])).all()


def test_too_few_years_or_switches_are_refused():
    with pytest.raises(EstimationError, match="targets.labor_share: its window, 2000-2005, leaves too few years"):
        scenario("published", SAMPLE | {"data.window": [2000, 2005]})["fit"]
    with pytest.raises(EstimationError, match=r"z changes state in only \d+ of .* lower parameters.p_l or p_h"):
        scenario("published", SAMPLE | {"parameters.p_l": 0.9999999})["fit"]


def test_a_correlation_is_the_median_of_gaussian_paths():
    f = moments_of(settings("paper", SAMPLE | LINEAR | ONLY_A))
    innovations = np.random.default_rng(1).standard_normal((20_000, 36))
    for rho, median in ((0.75, 0.61), (0.98, 0.755)):
        start = np.array([(1 - rho**2) ** -0.5, *[1] * 35])
        cycles = pd.DataFrame(detrend(lfilter([0.01], [1, -rho], start * innovations)).T)
        now, before = (part - part.mean() for part in (cycles[1:], cycles.shift()[1:]))
        correlations = (now * before).sum() / np.sqrt((now**2).sum() * (before**2).sum())
        found = named(f, [rho])
        assert found["tfp_autocorr"] == pytest.approx(correlations.median(), abs=0.006)
        assert found["tfp_autocorr"] == pytest.approx(median, abs=0.01)
        assert found["tfp_std"] == pytest.approx(cycles.std().mean(), rel=0.01)


def test_a_correlation_of_two_variables_is_a_median_too():
    f = moments_of(settings("joint", SAMPLE | {"targets.labor_share_tfp_corr": 0, "parameters.rho_A": 0.5}))
    draws = {
        "z": short_paths.draw_switches("z", np.array([[0.977, 0.688]]), (4096, 36), 5, [(0, 36)]),
        "A": np.random.default_rng(5).standard_normal((4096, 36)),
    }
    theta = np.array([0.45, 0.4, 2.9, 0.2, 0.02])
    paths = short_paths.Paths(draws, f.point(theta), {}, f.samples.years, f.detrend)
    correlations = paths.statistics(f.definitions, f.expansions(theta[None], f.names)[1])[-1]
    gap = abs(named(f, theta).iloc[-1] - np.median(correlations))
    assert gap < 0.4 * abs(correlations.mean() - np.median(correlations))


def test_a_faint_shock_counts_and_an_absent_one_leaves_no_correlation():
    f = moments_of(settings("joint", SAMPLE | {"targets.labor_share_autocorr": 0}))
    faint, fainter, absent = (named(f, [0.45, z_h, 2.9, 0.2, 0.02]) for z_h in (1e-6, 1e-8, 0))
    assert faint["labor_share_std"] == pytest.approx(100 * fainter["labor_share_std"], rel=1e-4)
    assert faint["labor_share_autocorr"] == pytest.approx(fainter["labor_share_autocorr"])
    assert absent["labor_share_std"] == 0
    assert np.isnan(absent["labor_share_autocorr"])


def test_beside_z_a_second_two_state_shock_need_not_move():
    still = {"shocks.active": ["z", "lambda_theta"], "parameters.p_theta_l": 1 - 1e-9}
    assert_allclose(*(named(moments_of(settings("published", SAMPLE | changes)), []) for changes in ({}, still)))


def test_quoted_targets_leave_the_noise_of_the_paths():
    one_target = {"targets": dict.fromkeys(["labor_share", "wage_inequality", "revenue_top10", "revenue_top50_10"])}
    errors = scenario("paper", SAMPLE | one_target | {"estimation": {"free": ["z_h"], "starts": 1}})["standard_errors"]
    assert errors.attrs["kind"] == "simulation noise"
    assert 0 < errors["std_error"].item() < 0.05 * errors["estimate"].item()
    assert errors[["lower", "upper", "estimate_without_noise"]].isna().all(axis=None)


def test_the_smooth_median_and_each_values_influence():
    x, weights = np.random.default_rng(2).exponential(size=20_000), np.full(20_000, 1 / 20_000)
    median, influence = smooth_median(x, weights)
    assert median == pytest.approx(np.median(x), abs=0.012)
    assert np.sqrt(influence @ influence) == pytest.approx(20_000**-0.5, rel=0.12)  # 1 / (2 density sqrt(n))
    assert smooth_median(x, np.exp(-x) / np.exp(-x).sum())[0] == pytest.approx(np.log(2) / 2, abs=0.012)
    assert smooth_median(np.array([0, 0, 0, 1, 50.0]), np.array([0.1, 0.1, 0.1, 0.1, 0.6]))[0] > 45
    assert smooth_median(np.full(4, -1.0), np.full(4, 0.25))[0] == -1


def test_long_samples_give_the_ergodic_moments_under_every_shock():
    sizes = {"sigma_2": 0.1, "sigma_l": 0.2, "rho_1": 0.5, "sigma_k": 0.3, "rho_2": 0.2, "p_l": 0.8, "z_h": 0.02}
    changes = {"shocks.active": ALL_SHOCKS, "parameters": sizes | {"lambda_theta": 4}, "data.window": [1900, 2099]}
    second = dict.fromkeys(["labor_share_std", "labor_share_autocorr", "labor_share_tfp_corr"], 0.1)
    f = moments_of(settings("published", SAMPLE | changes | {"targets": second}))
    short, long = named(f, []), named(f.ergodic, [])
    assert_allclose(short[:4], long[:4], rtol=2e-3)
    assert_allclose(short[4:6], long[4:6], rtol=0.025)
    assert_allclose(short[6:], long[6:], atol=0.02)


@pytest.mark.parametrize("name", ["rho_A", "p_l", "p_h"])
def test_moments_are_smooth_in_transition_probabilities(name):
    f = moments_of(settings("joint", SAMPLE | RHO_A | {"estimation.free": [name]}))
    points = 0.8 + np.array([0, 1e-8, 1e-5, 1e-2])[:, None]
    values = f(points)
    slopes = (values[1:] - values[0]) / (points[1:] - points[0])
    assert np.abs(slopes).max() > 0.005
    assert_allclose(slopes[0], slopes[1], rtol=1e-3, atol=1e-6)
    assert_allclose(slopes[0], slopes[2], atol=0.15 * np.abs(slopes).max())
    assert_array_equal(values, np.vstack([f(point[None]) for point in points[::-1]])[::-1])


def test_a_model_gives_sample_moments_at_any_parameters():
    model, values = Model("joint", SAMPLE), {"psi": 0.45, "xi": 7, "rho_A": 0.5, "p_h": 0.4}
    for given in ({"psi": 0.45, "xi": 7}, values):
        configured = Model("joint", SAMPLE | {"parameters": given})
        assert_allclose(model.moments(**given), configured.moments(), rtol=1e-12)
    assert model.moments(lambda_theta=1).isna().all()


def test_noise_is_at_most_what_is_reported():
    f, rho = moments_of(settings("paper", SAMPLE | ONLY_A)), np.array([0.6])
    spread = np.std([replace(f, samples=f.samples._replace(seed=seed))(rho[None])[0] for seed in range(20)], axis=0)
    ratio = spread[4:] / np.sqrt(np.diag(simulation_covariance(f, rho).matrix))[4:]
    assert ratio[0] < 1  # Sobol points all but remove the noise of a mean
    assert 0.3 < ratio[1] < 1


def test_a_linear_trend_biases_sigma_A_and_the_run_says_so():
    long, short = (scenario("joint", LINEAR | kind | {"estimation.starts": 2}) for kind in ({}, SAMPLE))
    assert long.parameters["sigma_A"] == pytest.approx(0.0064, abs=5e-5)
    assert short.parameters["sigma_A"] == pytest.approx(0.0104, abs=1e-4)
    (warning,) = long.notes("fit", level="warning")
    assert warning.code == "short_sample_bias"
    assert "tfp_std 0.00966 against 0.0149; labor_share_std" in warning.advice
    assert "Set estimation.moments: sample" in warning.advice
    assert not short.notes("fit")


def test_the_persistence_of_A_is_as_the_manual_says():
    r = scenario("joint", SAMPLE | LINEAR | RHO_A | {"estimation.starts": 2})
    assert r.parameters["rho_A"] == pytest.approx(0.975, abs=0.01)
    errors = r["standard_errors"].set_index("parameter").loc["rho_A"]
    assert errors["lower"] < 0.75
    assert errors["upper"] == 0.99


def test_the_bias_is_computed_and_not_read_from_the_filters_name():
    def warning(changes):
        only_A = {"shocks.active": ["A"], "estimation": {"free": ["sigma_A"], "moments": "ergodic", "starts": 1}}
        notes = scenario("paper", only_A | changes).notes("fit")
        return next((note.advice for note in notes if note.code == "short_sample_bias"), "")

    assert not warning({})
    assert "tfp_std" in warning({"data.detrend.smoothing": 1e5})
    assert not warning(LINEAR | {"parameters.rho_A": 0.2})
    assert not warning(LINEAR | {"data.window": [1700, 2200]})
    assert "tfp_autocorr" in warning(LINEAR | {"targets.tfp_autocorr": 0.5})


def test_stretches_of_a_long_path_have_the_expected_variance():
    """Exactly, tr(M Gamma) / 35 for the projection M off a trend and an AR(1)'s covariance Gamma."""
    f = moments_of(settings("paper", LINEAR | ONLY_A | {"estimation.moments": "ergodic"}))
    found = short_and_long(f, np.array([0.75]), {"tfp_std": (1978, 2013), "labor_share": (1978, 2013)})
    covariance = 0.01**2 / (1 - 0.75**2) * 0.75 ** np.abs(np.subtract.outer(range(36), range(36)))
    assert list(found) == ["tfp_std"]
    assert_allclose(found["tfp_std"][:2], np.sqrt([np.trace(detrend(covariance)) / 35, covariance[0, 0]]), rtol=0.02)
