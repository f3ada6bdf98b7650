"""Targets that depend on capital. Every quoted target here is made up."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from helpers import codes, moments_of, scenario, settings
from sortcycle import Model, SortcycleError
from sortcycle.config import sizing
from sortcycle.config.load import defaults
from sortcycle.data.detrend import hp_cycle
from sortcycle.data.statistics import terms_of
from sortcycle.dynamics import collocation, warm_start
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.euler import euler_errors
from sortcycle.dynamics.simulation import measured_path, simulate
from sortcycle.estimation.inference.identification import Identification
from sortcycle.estimation.moments.capital import anchor_of
from sortcycle.estimation.moments.path_moments import BlockHP
from sortcycle.steps.plan import MAKER, expected_cost

MOMENTS = {
    "gdp_mean": {"statistic": "mean", "of": "gdp"},
    "consumption_mean": {"statistic": "mean", "of": "consumption"},
    "investment_mean": {"statistic": "mean", "of": "investment"},
    "consumption_persistence": {"statistic": "autocorrelation", "of": "consumption"},
    "gdp_persistence": {"statistic": "autocorrelation", "of": "gdp", "lag": 3},
    "investment_after_gdp": {"statistic": "correlation", "of": ["investment", "gdp"], "lag": 2},
    "wages_after_consumption": {"statistic": "correlation", "of": ["wage_inequality", "consumption"], "lag": 1},
    "gdp_with_tfp": {"statistic": "correlation", "of": ["gdp", "tfp"]},
}
STDS = ["gdp_std", "consumption_std", "investment_std"]
EVERY_KIND = ["labor_share", *MOMENTS, "tfp_std", *STDS, "labor_share_gdp_corr"]
NO_INVESTMENT = [name for name in EVERY_KIND if "investment" not in name]
TRUTH = {"z_h": 0.035, "sigma_A": 0.013, "beta": 0.945, "delta": 0.12, "risk_aversion": 2.3}
THETA = np.array(list(TRUTH.values()))


def changes(targets, free=TRUTH, more=None):
    values = targets if isinstance(targets, dict) else dict.fromkeys(targets, 0.5)
    return {
        "shocks.active": ["z", "A"],
        "moments": MOMENTS,
        "targets": dict.fromkeys(defaults()["targets"]) | values,
        "estimation.free": list(free),
        "simulation": {"periods": 1200, "burn_in": 7},
    } | (more or {})


def function(targets=EVERY_KIND, free=TRUTH, more=None):
    return moments_of(settings("paper", changes(targets, free, more)))


def in_the_box(moments, count):
    return np.random.default_rng(5).uniform(*moments.bounds, (count, len(moments.free)))


def plainly(moments, theta):
    """From one household and a simulation period by period. NaN where that is refused."""
    economy = Economy(moments.parameters(theta), moments.shocks, moments.rebate_wedges, moments.measures)
    periods, burn_in, seed = moments.simulation
    try:
        sample = measured_path(economy, simulate(economy, moments.shocks.path(periods, seed)).iloc[burn_in:])
    except SortcycleError:
        return np.full(len(moments.names), np.nan)
    return np.array([terms_of(moment, sample, moments.detrend).value for moment in moments.moments])


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"data.detrend.method": "linear", "estimation.output_measure": "income"},
        {"data.detrend.method": "first_difference", "household.rebate_wedges": True},
        {"data.detrend": {"method": "hamilton", "horizon": 3, "lags": 2}, "estimation.wage_measure": "std"},
        {"estimation.model_filter": "none", "estimation.output_measure": "income", "household.rebate_wedges": True},
        {"estimation.output_measure": "income", "simulation": {"periods": 10_000, "burn_in": 0}},
        {"shocks.active": ["z", "A", "lambda_theta", "sigma_1", "sigma_2"], "parameters.sigma_2": 0.1},
    ],
)
def test_the_search_sees_the_moments_of_the_final_simulation(more):
    chosen = changes(EVERY_KIND, more={"shocks.points.A": 3, "parameters.lambda_theta_ratio": 1.002} | more)
    model, s = Model("paper", chosen), settings("paper", chosen)
    result, moments = model.evaluate(**TRUTH), moments_of(s)
    economy = Economy(result.parameters, moments.shocks, s.household.rebate_wedges, s.measures)
    final = measured_path(economy, result.simulation.iloc[s.simulation.burn_in :])
    expected = [terms_of(moment, final, s.model_filter).value for moment in moments.moments]
    assert_allclose(model.moments(**TRUTH), expected, rtol=0, atol=1e-9)
    sample = moments.simulated_sample(THETA)
    assert_allclose(sample, final[sample.columns], rtol=0, atol=1e-8)


@pytest.mark.slow
def test_they_agree_over_the_whole_search_box():
    moments = function(NO_INVESTMENT, [*TRUTH, "alpha", "lambda_theta"])
    points = in_the_box(moments, 40)
    found = moments(points)
    assert 10 < np.isfinite(found).all(axis=1).sum() < 40
    assert_allclose(found, [plainly(moments, theta) for theta in points], rtol=0, atol=1e-8)


def test_every_household_that_is_accepted_has_small_euler_errors():
    moments = function(NO_INVESTMENT)
    points = in_the_box(moments, 60)
    budget, anchors = (moments._households(theta)[0] for theta in (points, anchor_of(points)))
    batches = [policies for _, policies in warm_start.WarmSolver()(budget, anchors)]
    assert len(batches) > 1
    assert sum(map(len, batches)) == 60
    assert max(euler_errors(policies).max() for policies in batches) < 1e-8


def test_a_household_far_from_its_anchor_is_solved_all_the_same():
    budget = function()._households(np.array([THETA, [0.9, 0.09, 0.86, 0.02, 9]]))[0]
    batches = [policies for _, policies in warm_start.WarmSolver()(budget, budget[np.array([1, 0])])]
    assert sum(map(len, batches)) == 2
    assert max(euler_errors(policies).max() for policies in batches) < 1e-8


def test_a_household_that_cannot_be_solved_has_no_moments(monkeypatch):
    monkeypatch.setattr(collocation, "NODE_COUNTS", (6,))
    moments, points = function(NO_INVESTMENT), np.array([[0.9, 0.09, 0.95, 0.05, 9], [0.001, 0.001, 0.95, 0.1, 1]])
    hard, easy = moments(points)
    assert np.isnan(hard).all()
    assert np.isfinite(easy).all()
    with pytest.raises(SortcycleError, match="solved only to an Euler error"):
        moments.simulated_sample(points[0])


def test_investment_that_is_not_positive_matters_only_if_it_is_targeted():
    deep = np.array([0.4, *THETA[1:]])
    assert np.isfinite(function(NO_INVESTMENT)(deep[None])).all()
    moments = function()
    assert np.isnan(moments(np.array([deep, THETA]))).mean(axis=1).tolist() == [1, 0]
    with pytest.raises(SortcycleError, match=r"targets.investment_mean .* not positive in \d+ of 1,193"):
        moments.simulated_sample(deep)


def test_a_point_with_an_equilibrium_has_moments_even_if_its_anchor_has_none():
    moments, low, high = function(["gdp_std"], ["lambda_theta"], {"parameters.z_h": 0.0}), 0.5, 6
    for _ in range(32):
        middle = (low + high) / 2
        low, high = (middle, high) if np.isnan(plainly(moments, np.array([middle]))) else (low, middle)
    assert np.isnan(moments(anchor_of(np.array([[high]]))))
    assert_allclose(moments(np.array([[high]]))[0], plainly(moments, np.array([high])), rtol=1e-7)


@pytest.mark.slow
def test_a_row_is_the_same_in_any_company_and_after_any_history():
    moments = function(NO_INVESTMENT)
    points = np.vstack([in_the_box(moments, 12), THETA * (1 + 3e-8 * np.eye(5)), [*THETA[:4], 2], [*THETA[:4], 0.5]])
    together = moments(points)
    assert_array_equal(moments(np.tile(points[::-1], (25, 1)))[-len(points) :], together[::-1])
    assert_array_equal([replace(moments)(theta[None])[0] for theta in points], together)
    assert moments(points[:0]).shape == (0, len(NO_INVESTMENT))


def test_forward_differences_are_accurate_even_across_anchors():
    moments = function()
    for theta in (THETA, anchor_of(THETA) * (1 - 1e-8)):
        forward = (moments(theta * (1 + 3e-8 * np.eye(5))) - moments(theta[None])) / 3e-8
        central = (moments(theta * (1 + 1e-5 * np.eye(5))) - moments(theta * (1 - 1e-5 * np.eye(5)))) / 2e-5
        assert_allclose(forward, central, rtol=1e-4, atol=3e-6)


def test_a_flat_direction_stays_flat():
    """Only the units of the types change when z_h, lambda_theta and lambda_x move together."""
    moments = function(free=[*TRUTH, "lambda_theta", "lambda_x"])
    assert Identification(moments, np.array([*THETA, 2.7, 0.87])).identified.tolist() == [0, 1, 1, 1, 1, 0, 0]


@pytest.mark.parametrize("periods", [50, 65, 66, 67, 1000])
def test_the_hp_filter_by_blocks(periods):
    series = np.random.default_rng(periods).standard_normal((3, periods)).cumsum(axis=1)
    assert_allclose(BlockHP(periods, 1600)(series), hp_cycle(series.T, 1600).T, rtol=0, atol=1e-9)


@pytest.mark.slow
def test_known_parameters_are_recovered_from_their_own_moments():
    names = [*STDS, "consumption_persistence", "gdp_persistence", "investment_after_gdp"]
    targets = dict(zip(names, plainly(function(names), THETA).tolist(), strict=True))
    search = {"estimation.starts": 4, "estimation.weights": "relative", "estimation.bounds.z_h": [0, 0.1]}
    result = Model("paper", changes(targets, more=search)).estimate()
    assert_allclose(result.estimates["estimate"][list(TRUTH)], THETA, rtol=1e-6)
    assert result.starts["reached_best"].sum() > 1
    assert "full_rank" in codes(result.identification)
    assert result.accuracy["max_euler_error"].item() < 1e-6


# With A alone, sigma_A scales every volatility and delta sets investment's over GDP's.
ON_DATA = changes(
    {"gdp_std": "data", "investment_std": 0.06243},
    ["sigma_A", "delta"],
    {"shocks.active": ["A"], "estimation.starts": 5, "inference.bootstrap": {"draws": 12, "starts": 1}},
)


@pytest.mark.slow
def test_errors_and_the_bootstrap_follow_from_those_of_gdp():
    result = Model("paper", ON_DATA).estimate()
    errors, fit = result.standard_errors.set_index("parameter").loc["sigma_A"], result.fit.set_index("moment")
    assert_allclose(fit["model"], fit["data"], rtol=1e-8)
    variance = result.moment_covariance.set_index(["moment", "other"]).loc["gdp_std", "gdp_std"]
    ratio = errors["estimate"] / fit["data"]["gdp_std"]
    assert errors["std_error_data"] == pytest.approx(ratio * variance["data"] ** 0.5, rel=0.1)
    assert errors["std_error_simulation"] == pytest.approx(ratio * variance["simulation"] ** 0.5, rel=0.1)
    draws = result.bootstrap
    assert (draws["status"] == "converged").all()
    assert_allclose(draws["sigma_A"], ratio * draws["target_gdp_std"], rtol=0.1)
    assert draws["sigma_A"].corr(draws["target_gdp_std"]) > 0.9
    assert result.irf_bands[["lower", "upper"]].notna().all(axis=None)


@pytest.mark.slow
def test_shards_change_nothing():
    whole, shared = scenario("paper", ON_DATA), scenario("paper", ON_DATA)
    for table in ("searches", "draws"):
        parts = [shared.run(MAKER[table], shard, 2)[table] for shard in (1, 0)]
        pd.testing.assert_frame_equal(pd.concat(parts[::-1], ignore_index=True), whole[table], check_exact=True)


def test_such_scenarios_ask_for_more_jobs_and_time():
    fast, slow = (settings("joint", {"targets.gdp_std": target}) for target in (None, "data"))
    assert sizing.search_shards(slow) > sizing.search_shards(fast)
    assert sizing.bootstrap_shards(slow) > sizing.bootstrap_shards(fast)
    assert (
        sizing.request(expected_cost("infer_errors", slow)).minutes
        > 2 * sizing.request(expected_cost("infer_errors", fast)).minutes
    )
