"""The fast moments against the long way round."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.tsa.filters.hp_filter import hpfilter

from helpers import ALL_SHOCKS, economy, moments_of, scenario, settings
from sortcycle.config.load import defaults
from sortcycle.config.variables import NEEDS_CAPITAL
from sortcycle.dynamics.simulation import simulate
from sortcycle.estimation.cycle.variance_shares import tfp_variance_shares

TARGETABLE = {name: 0.5 for name, moment in defaults()["moments"].items() if NEEDS_CAPITAL.isdisjoint(moment["of"])}
LAGGED = {"moments.lagged": {"statistic": "correlation", "of": ["tfp", "labor_share"], "lag": 2}, "targets.lagged": 0}
METHODS = ["hp", "linear", "first_difference", "hamilton"]
THETA = np.array([0.45, 0.3, 2.7, 0.2])


def moment_function(changes):
    shocks = {"shocks.active": ["z", "A", "lambda_theta"], "data.detrend.lags": 2}
    return moments_of(settings("paper", {"targets": TARGETABLE} | LAGGED | shocks | changes))


def cycle_by_other_means(series, method):
    if method == "hp":
        return hpfilter(series, 100)[0]
    if method == "linear":
        return series - np.polyval(np.polyfit(series.index, series, 1), series.index)
    if method == "hamilton":
        design = pd.concat([series.shift(2), series.shift(3), series * 0 + 1], axis=1).dropna()
        return series[design.index] - design @ np.linalg.lstsq(design, series[design.index])[0]
    return series.diff() if method == "first_difference" else series


def simulated(f):
    e = economy(f.shocks.names, **dict(zip(f.free, THETA, strict=True)))
    return simulate(e, e.shocks.path(10_000, seed=1978))


@pytest.mark.parametrize("method", [*METHODS, "none"])
def test_fast_moments_equal_those_of_the_full_simulated_path(method):
    f = moment_function({"estimation.model_filter": "none"} if method == "none" else {"data.detrend.method": method})
    path = simulated(f)[100:]
    path = path.assign(tfp=np.log(path["output"] / path["capital"] ** 0.3), wage_inequality=path["var_log_wage"])
    path["tfpr_dispersion"] = path["var_log_tfpr"]
    for name, moment, fast in zip(f.names, f.moments, f(THETA[None])[0], strict=True):
        x, y = (cycle_by_other_means(path[variable], method) for variable in (moment.of[0], moment.of[-1]))
        lag = {"autocorrelation": 1}.get(moment.statistic, 2 if name == "lagged" else 0)
        slow = {"mean": path[moment.of[0]].mean(), "std": x.std()}.get(moment.statistic, x.corr(y.shift(lag)))
        assert fast == pytest.approx(slow, rel=1e-9), name


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.slow
def test_ergodic_moments_are_the_limit_of_simulated_ones(method):
    changes = {"data.detrend.method": method, "shocks.active": ["z", "lambda_theta"], "simulation.periods": 600_000}
    ergodic, long_run = (moment_function(changes | {"estimation.moments": kind}) for kind in ("ergodic", "simulated"))
    assert_allclose(ergodic(THETA[None]), long_run(THETA[None]), rtol=0.02, atol=0.004)


def test_ergodic_moments_at_the_printed_parameters():
    f = moments_of(settings("published", {"estimation.moments": "ergodic", "estimation.model_filter": "none"}))
    assert_allclose(f(np.empty((1, 0)))[0], [0.6058, 0.6855, 0.9019, 0.0729, 0.0965], atol=5e-5)


def test_wage_inequality_as_a_standard_deviation():
    f = moment_function({"estimation.wage_measure": "std"})
    expected = np.sqrt(simulated(f)["var_log_wage"][100:]).mean()
    assert f(THETA[None])[0, f.names.index("wage_inequality")] == pytest.approx(expected)


@pytest.mark.parametrize("method", ["hp", "hamilton"])
def test_a_row_does_not_depend_on_the_rest_of_its_batch(method):
    f = moment_function({"data.detrend.method": method})
    points = np.random.default_rng(0).uniform(*f.bounds, (67, 4))
    together = f(points)
    assert 10 < np.isnan(together[:, 0]).sum() < 57
    assert_array_equal(together, np.vstack([f(point[None]) for point in points]))


@pytest.mark.parametrize("method", METHODS)
def test_free_transition_probabilities_give_the_moments_of_fixed_ones(method):
    ergodic = {"data.detrend.method": method, "estimation.moments": "ergodic"}
    f = moment_function(ergodic | {"estimation.free": ["p_l", "p_h", "rho_A", "p_theta_h"]})
    points = np.random.default_rng(0).uniform(*f.bounds, (5, 4))
    together = f(points)
    assert_array_equal(together, np.vstack([f(point[None]) for point in points]))
    for point, moments in zip(points, together, strict=True):
        values = dict(zip(f.free, point.tolist(), strict=True))
        fixed = moment_function(ergodic | {"estimation.free": [], "parameters": values})
        assert_allclose(moments, fixed(np.empty((1, 0)))[0], rtol=1e-10, equal_nan=False)


def test_a_variable_that_moves_only_by_rounding_has_no_correlation():
    f = moments_of(settings("joint", {"targets.labor_share_tfp_corr": 0}))
    correlations = f(np.array([[0.45, z_h, 2.9, 0.2, 0.02] for z_h in (1e-14, 1e-6)]))[:, -1]
    assert np.isnan(correlations).tolist() == [True, False]


def test_with_A_alone_tfp_is_its_autoregression():
    only_A = {"shocks.active": ["A"], "estimation.free": ["rho_A"], "estimation.bounds.rho_A": [-0.9, 0.99]}
    unfiltered = {"estimation.moments": "ergodic", "estimation.model_filter": "none", "targets.tfp_autocorr": 0.5}
    f, rho = moments_of(settings("paper", only_A | unfiltered)), np.array([-0.6, 0, 0.3, 0.99])
    moments = dict(zip(f.names, f(rho[:, None]).T, strict=True))
    assert_allclose(moments["tfp_autocorr"], rho, atol=1e-12)
    assert_allclose(moments["tfp_std"], 0.01 / np.sqrt(1 - rho**2))


def test_untargeted_moments_use_the_whole_simulation():
    r = scenario("published", {"data.window": [1978, 1982]})
    path, table = r["simulation"], r["untargeted"].set_index("moment")
    gdp, share = hpfilter(np.log(path["output"][100:]), 100)[0], hpfilter(path["labor_share"][100:], 100)[0]
    assert_allclose(table["model"][["gdp_std", "labor_share_gdp_corr"]], [gdp.std(), gdp.corr(share)])
    assert table["data"].isna().all()


def test_shares_of_tfp_variance_agree_with_a_long_simulation():
    e = economy(["z", "A"], z_h=0.1)
    shares = tfp_variance_shares(e.shocks, e.equilibrium.log_tfp, settings().model_filter).set_index("shock")
    path = e.states().iloc[e.shocks.path(300_000, seed=3)]
    from_A, total = np.log(path["A"].to_numpy()), path["log_tfp"].to_numpy()
    assert shares["share_unfiltered"]["A"] == pytest.approx(from_A.var() / total.var(), abs=0.015)
    assert shares["share"]["A"] == pytest.approx(
        hpfilter(from_A, 100)[0].var() / hpfilter(total, 100)[0].var(), abs=0.015
    )
    assert shares["share"]["interaction"] == pytest.approx(0, abs=1e-12)


def test_shocks_that_interact_leave_a_share_of_their_own():
    e = economy(ALL_SHOCKS, sigma_2=0.1)
    shares = tfp_variance_shares(e.shocks, e.equilibrium.log_tfp, None).set_index("shock")["share"]
    states = e.states()
    mean = states["probability"] @ states["log_tfp"]
    gap = np.diff([np.average(g["log_tfp"], weights=g["probability"]) for _, g in states.groupby("z")]).item()
    from_z = gap**2 * 0.023 * 0.312 / 0.335**2
    assert shares["z"] == pytest.approx(from_z / (states["probability"] @ (states["log_tfp"] - mean) ** 2))
    assert shares["interaction"] > 1e-3
