"""Where intervals stop, the scale on which they are built, and when they say that they cover too seldom."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from helpers import codes, moments_of, scenario, settings
from sortcycle import NoEquilibriumError, Parameters, solve
from sortcycle.estimation.inference.coverage import narrowness, quiet_chance
from sortcycle.estimation.inference.identification import Identification
from sortcycle.estimation.inference.limits import confined
from sortcycle.methods.smm.infer import inference
from sortcycle.notes import NARROW_INTERVALS, caveats_in
from sortcycle.notes.inference import narrow_intervals

NEAR_DATA = {"psi": 0.51, "z_h": 0.12, "lambda_theta": 2.55, "sigma_1": 0.23, "z_l": 0.03, "alpha": 0.28}
NEAR_DATA |= {"lambda_x": 0.87, "z_k_h": 0.1}
FOUR = ["psi", "z_h", "lambda_theta", "sigma_1"]


def run(name, changes=None):
    return scenario(name, {"estimation.starts": 8, "inference.bootstrap": {"draws": 60, "starts": 1}} | (changes or {}))


def found_at(free, changes=None):
    moments = moments_of(settings("data", {"estimation.free": free} | (changes or {})))
    return Identification(moments, np.array([NEAR_DATA[name] for name in free]))


def widest(name, free, changes=None):
    return confined(pd.DataFrame({"lower": [-99], "upper": [99]}, [name]), found_at(free, changes)).loc[name].tolist()


@pytest.mark.parametrize(
    ("name", "free", "changes", "ends"),
    [
        ("sigma_1", FOUR, {}, [0, 1]),
        ("psi", FOUR, {"estimation.bounds.psi": [0.4, 0.6]}, [0.4, 0.6]),
        ("z_h", FOUR, {"parameters.z_l": 0.05}, [0.05, 1]),
        ("z_l", ["z_l", "lambda_theta"], {"parameters.z_h": 0.2}, [0, 0.2]),
        ("z_k_h", ["z_k_h"], {"parameters.z_k_l": 0.02, "estimation.bounds.z_k_h": [0, 1]}, [0.02, 1]),
        ("alpha", ["alpha", "lambda_theta"], {}, [0.05, 0.3999]),
        ("z_h / lambda_theta", [*FOUR, "lambda_x"], {}, [0, 2]),
    ],
)
def test_an_interval_stops_at_the_bounds_and_where_the_model_ends(name, free, changes, ends):
    assert_allclose(widest(name, free, changes), ends, atol=1e-5)


def test_with_nothing_else_free_it_stops_just_short_of_the_edge_of_existence():
    lowest, _ = widest("lambda_theta", ["lambda_theta"])
    assert solve(Parameters(lambda_theta=lowest)).revenue_top10 > 0.999
    with pytest.raises(NoEquilibriumError):
        solve(Parameters(lambda_theta=0.999 * lowest))


def test_a_value_stays_if_other_free_parameters_can_give_it_an_equilibrium():
    """At the edge r = lambda_theta in a boom, which gives lambda_theta in closed form for each psi."""
    p, psi = Parameters(), np.linspace(0.02, 0.98, 2000)
    c = (p.xi - 1) / (1 + (1 - p.alpha - p.gamma) * (p.xi - 1))
    edge = c * (1 - psi) * (psi / p.gamma / p.lambda_x) ** (psi / (1 - psi))
    assert widest("lambda_theta", FOUR)[0] == pytest.approx(edge.min(), rel=1e-3)
    assert widest("lambda_theta", [*FOUR, "lambda_x"])[0] == 0.5


def test_the_intervals_of_two_wedges_that_move_together_may_overlap():
    errors = run("distorted")["standard_errors"].set_index("parameter")
    assert errors["upper"]["z_l"] > errors["estimate"]["z_h"] > errors["estimate"]["z_l"] > errors["lower"]["z_h"]


def test_luxembourgs_interval_for_sigma_1_is_built_on_its_square():
    r = run("data", {"data.country": "LUX"})
    row = r["standard_errors"].set_index("parameter").loc["sigma_1"]
    margin = stats.t.ppf(0.975, row["degrees_of_freedom"]) * row["std_error"]
    assert row["estimate"] + margin == pytest.approx(2.25, abs=0.01)
    assert (row["lower"], row["upper"], row["interval"]) == (0, pytest.approx(0.476, abs=1e-3), "on the square")
    assert r["intervals"]["upper"][3] == pytest.approx(row["upper"], rel=0.25)
    assert solve(replace(Parameters(**r.parameters), sigma_1=row["upper"])).labor_share < 1.1  # not 5e6


@pytest.mark.parametrize(("z_h", "scale"), [(0.01, "symmetric"), (0.11, "on the square")])
def test_the_size_of_a_shock_is_squared_only_where_another_shock_dominates(z_h, scale):
    only_tfp = dict.fromkeys(settings("joint").targets) | {"tfp_std": {"value": 0.009, "std_error": 0.0001}}
    fixed = {"parameters": {name: NEAR_DATA[name] for name in FOUR} | {"z_h": z_h}, "targets": only_tfp}
    r = run("joint", fixed | {"estimation": {"free": ["sigma_A"], "moments": "ergodic"}})
    row, moments = r["standard_errors"].iloc[0], inference(r).criterion.moments
    assert row["interval"] == scale
    at_ends = moments(np.array([[row["lower"]], [row["upper"]]])).ravel()
    assert_allclose(at_ends - 0.009, [-1.96e-4, 1.96e-4], rtol=0.02)


def test_germanys_interval_says_how_far_it_can_be_trusted():
    wages = {"data.series.wage_inequality.window": [2001, 2016], "targets.wage_inequality": "data"}
    r = run("data", wages | {"data.country": "DEU"})
    errors = r["standard_errors"].set_index("parameter")
    assert_allclose(errors.loc["psi", ["lower", "upper"]].astype(float), [0.06, 0.70], atol=0.01)
    assert errors["interval"].tolist() == ["symmetric", "symmetric", "cut", "on the square"]
    for name in ("standard_errors", "bootstrap", "intervals"):
        (caveat,) = (c for c in caveats_in(r[name].attrs) if c.code == NARROW_INTERVALS)
        assert "labor_share and wage_inequality are persistent and recessions are rare" in caveat.fact
        assert "38% hold no recession" in caveat.advice


def test_the_chance_of_a_sample_with_no_recession_agrees_with_simulation():
    found = found_at(FOUR, {"parameters": {"p_l": 0.9, "p_h": 0.8}})
    samples = found.moments.shocks.path(120_000, seed=1).reshape(-1, 6)
    assert quiet_chance(found, 6) == pytest.approx(np.mean(np.ptp(samples, axis=1) == 0), abs=0.015)


def test_nothing_is_said_against_intervals_without_a_cause():
    terms = inference(run("data")).terms
    common, tfp = found_at(FOUR, {"parameters.p_l": 0.8}), {"tfp_std": terms["tfp_std"]}
    assert narrow_intervals(narrowness(common, tfp, True)).fact.endswith("since few years lie behind a volatility.")
    mean = {"mean_cycle": replace(terms["tfp_std"], statistic="mean")}
    assert narrowness(common, mean, corrected=True) is None
    on_bound = replace(common, theta=common.theta * [1, 1, 1, 0])
    assert narrow_intervals(narrowness(on_bound, mean, True)).fact.endswith("since a bound holds sigma_1.")
    assert NARROW_INTERVALS not in codes(
        run("data", {"inference.bootstrap": {"method": "model", "draws": 10}})["intervals"]
    )
