"""Intervals by inversion."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from helpers import noted, said, scenario
from sortcycle import Parameters, solve
from sortcycle.errors import ConfigError
from sortcycle.methods.smm.infer import bootstrap_draws, inversion
from sortcycle.notes import NARROW_INTERVALS

ONLY_A = {"shocks.active": ["A"], "estimation.free": ["psi", "lambda_theta", "sigma_1", "sigma_A"]}
RHO_A = {"estimation": {"free": ["sigma_A", "rho_A"], "moments": "ergodic"}, "targets.tfp_autocorr": "data"}


def run(name, draws, changes=None):
    small = {"estimation.starts": 8, "inference.bootstrap": {"method": "model", "draws": draws, "starts": 1}}
    return scenario(name, small | (changes or {}))


def ends(r):
    return r["intervals"].set_index("parameter")[["lower", "upper"]]


@pytest.mark.parametrize(("name", "z_h"), [("data", [0.088, 0.144]), ("joint", [0.0046, 0.0128])])
def test_the_intervals_of_z_h(name, z_h):
    r = run(name, 400)
    assert_allclose(ends(r).loc["z_h"], z_h, rtol=0.05)
    assert "0 of 400 draws failed, and 0 ended on a bound. Each draw inverts a path of 36 years" in said(r["bootstrap"])
    narrow = [note.about for note in r.notes("intervals") if note.code == NARROW_INTERVALS]
    assert narrow == ([("psi", "lambda_theta", "sigma_1")] if name == "joint" else [])


def test_white_noise_gives_the_chi_square_interval():
    """A linear trend leaves 34 degrees of freedom of 36 independent normal years."""
    r = run(
        "data",
        1000,
        ONLY_A
        | {"parameters.rho_A": 0, "shocks.points.A": 51, "data.detrend.method": "linear", "inference.level": 0.9},
    )
    observed = r["fit"].set_index("moment")["data"]["tfp_std"]
    assert_allclose(ends(r).loc["sigma_A"], observed * np.sqrt(35 / stats.chi2.ppf([0.95, 0.05], 34)), rtol=0.025)
    assert ends(r).drop("sigma_A").isna().all(axis=None)
    assert "Those that no active shock moves get no interval" in noted(r["intervals"], NARROW_INTERVALS).advice


def test_paths_spread_as_stretches_of_the_simulation_do():
    """Five points move seldom, so that a std varies far more than under a Gaussian AR(1)."""
    r = run("data", 1, ONLY_A | {"data.detrend.method": "first_difference", "simulation.periods": 72_100})
    theta, draws = np.array([r.parameters[name] for name in r.settings.estimation.free]), np.arange(2000)
    ours = inversion(r).on_paths(draws)(np.tile(theta, (2000, 1)), draws)[:, 4]
    stretches = inversion(r).criterion.moments.simulated_sample(theta)["tfp"].to_numpy().reshape(2000, 36)
    simulated = np.diff(stretches).std(axis=1, ddof=1)
    assert_allclose([ours.mean(), ours.std()], [simulated.mean(), simulated.std()], rtol=0.05)
    assert ours.min() > 1e-3


def test_the_ends_are_order_statistics_that_one_more_draw_passes_as_often_as_it_should():
    r = run("joint", 39)
    assert_allclose(ends(r).T, r["bootstrap"][r.settings.estimation.free].agg(["min", "max"]))


@pytest.mark.parametrize("changes", [{}, RHO_A | {"data.detrend.method": "linear"}, {"estimation.moments": "sample"}])
def test_shards_change_no_draw(changes):
    r = run("joint", 3, changes | {"estimation.starts": 2, "inference.bootstrap.starts": 2})
    whole, split = (pd.concat([bootstrap_draws(r, i, n)["draws"] for i in range(n)], ignore_index=True) for n in (1, 2))
    pd.testing.assert_frame_equal(whole, split, check_exact=True)
    assert whole["sigma_A"].nunique() == 3


def test_each_draw_reproduces_the_observed_statistics_on_its_path():
    only_tfp = {
        f"targets.{name}": None for name in ("labor_share", "wage_inequality", "revenue_top10", "revenue_top50_10")
    }
    r = run("data", 30, RHO_A | only_tfp | {"shocks.active": ["A"], "data.detrend.method": "linear"})
    draws = r["bootstrap"].query("objective < 1e-20")  # on the other paths no rho_A gives so much autocorrelation
    assert 5 < len(draws) < 30
    on_paths = inversion(r).on_paths(draws["draw"].to_numpy())
    found = on_paths(draws[["sigma_A", "rho_A"]].to_numpy(), np.arange(len(draws)))
    assert_allclose(found, np.tile(r["fit"]["data"], (len(draws), 1)), rtol=1e-7)
    assert r["bootstrap"]["rho_A"].median() > r.parameters["rho_A"] + 0.03


def test_an_estimate_outside_its_interval_is_noted():
    r = run("data", 100, ONLY_A | {"parameters.rho_A": 0.98, "shocks.points.A": 51, "data.detrend.method": "linear"})
    assert r.parameters["sigma_A"] < ends(r)["lower"]["sigma_A"]
    assert noted(r["intervals"], "outside_its_interval").about == ("sigma_A",)


def test_the_draws_hold_no_noise_from_the_long_path():
    short, long = (run("data", 3, {"simulation.periods": periods})["bootstrap"] for periods in (500, 5000))
    assert_allclose(short["lambda_theta"], long["lambda_theta"], rtol=1e-7)


def test_a_ridge_gives_the_whole_range_and_leaves_the_rest():
    ridge = ends(run("data", 20, {"estimation.free": ["psi", "z_h", "lambda_theta", "lambda_x", "sigma_1"]}))
    assert ridge.loc[["z_h", "lambda_theta", "lambda_x"]].to_numpy().tolist() == [[0, 1], [0.5, 6], [0.2, 3]]
    assert_allclose(ridge.loc[["psi", "sigma_1"]], ends(run("data", 20)).loc[["psi", "sigma_1"]], rtol=1e-5)
    assert 0.02 < ridge["lower"]["z_h / lambda_theta"] < ridge["upper"]["z_h / lambda_theta"] < 0.07


def test_a_sample_with_no_recession_says_nothing_of_z_h(tmp_path):
    truth = {"psi": 0.508, "z_h": 0.117, "lambda_theta": 2.551, "sigma_1": 0.232}
    quoted = scenario("published", {"parameters": truth, "estimation.moments": "ergodic"})["fit"].set_index("moment")
    changes = {f"targets.{name}": float(value) for name, value in quoted["model"][1:4].items()}
    for name, value in (("labor_share", float(solve(Parameters(**truth)).labor_share)), ("tfp", 1.0)):  # made up
        pd.DataFrame({"year": range(1978, 2014), "value": value}).to_csv(tmp_path / f"{name}.csv", index=False)
        changes[f"data.series.{name}.file"] = str(tmp_path / f"{name}.csv")
    r = run("data", 22, changes | {"inference.level": 0.5})
    assert ends(r).loc["z_h"].tolist() == [0, 1]
    assert pd.Series(truth).between(*ends(r).loc[list(truth)].T.to_numpy()).all()
    assert_allclose(ends(r).loc["psi"], r["bootstrap"]["psi"].agg(["min", "max"]))
    assert r["bootstrap"]["z_h"].agg(["min", "max", "nunique"]).tolist() == [0, 1, 11]
    assert noted(r["intervals"], "silent_sample").about == ("z_h",)
    assert ("constant_series", ("tfp_std",)) in [(n.code, n.about) for n in r.notes("standard_errors", level="warning")]
    assert r["standard_errors"]["lower"].isna().all()


def test_a_free_switching_probability_is_refused():
    with pytest.raises(ConfigError, match="cannot invert p_h"):
        run("joint", 10, {"estimation": {"free": ["z_h", "p_h"], "moments": "ergodic"}})
