"""Intervals for the responses, the standard table and welfare. The draws are made up, unless a bootstrap is run."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from helpers import codes, economy, noted, scenario
from sortcycle import Model
from sortcycle.dynamics.responses import impulse_responses
from sortcycle.notes import caveats_in
from sortcycle.reporting.tables import cycle
from sortcycle.steps import bands
from sortcycle.steps.cycle import MODEL
from sortcycle.steps.plan import MAKER
from sortcycle.steps.scenario import Scenario
from sortcycle.store import write_result

SMALL = {"simulation.periods": 400, "irf.horizon": 4, "shocks.points": {"z": 3, "A": 3}}
LIKELY = {"psi": 0.58, "lambda_theta": 2.61, "sigma_1": 0.372}


def at(name, changes=None, **parameters):
    return scenario(name, SMALL | {"estimation.free": [], "parameters": parameters} | (changes or {}))


def with_draws(name, values, changes=None, attrs=None, **parameters):
    """A scenario whose estimate is `parameters`, and whose draws are `values`."""
    free = [column for column in values if column != "status" and not column.startswith("target_")]
    r = scenario(name, SMALL | {"estimation.free": free, "parameters": parameters} | (changes or {}))
    draws = pd.DataFrame({"status": "converged"} | values)
    draws.attrs = attrs or {}
    r._parts["parameters"] = [at(name, changes, **parameters)["parameters"]]
    r._parts["posterior" if name == "likelihood" else "bootstrap"] = [draws]
    return r


@pytest.mark.parametrize(
    ("name", "fixed", "drawn", "changes"),
    [
        ("joint", {"z_h": 0.03}, {"z_h": [0.02, 0.04], "alpha": [0.28, 0.31]}, {"estimation.output_measure": "income"}),
        ("data", {}, {"p_l": [0.9, 0.95]}, {"estimation.moments": "ergodic", "data.detrend.method": "hamilton"}),
        ("data", {}, {"risk_aversion": [0.8, 1.5]}, {"targets.gdp_std": "data", "simulation.burn_in": 0}),
        ("likelihood", LIKELY, {"rho_z": [0.5, 0.8], "growth_A": [0.02, -0.003], "sigma_A": [0.02, 0.015]}, {}),
    ],
)
def test_a_draw_has_the_results_of_a_scenario_at_its_parameters(name, fixed, drawn, changes):
    last = with_draws(name, drawn, changes, **fixed)["outcomes"].iloc[-1]
    alone = at(name, changes, **fixed | {parameter: values[-1] for parameter, values in drawn.items()})
    assert_allclose(last["irf"], alone["irf"]["response"], rtol=1e-9, atol=1e-12)
    assert_allclose(last["business_cycle"], alone["business_cycle"][MODEL].to_numpy().ravel(), rtol=1e-5, atol=1e-6)
    assert_allclose(last["welfare"], alone["welfare"]["cost"], rtol=1e-4)


def test_intervals_are_percentiles_of_the_draws_that_count():
    values = {"z_h": np.linspace(0.3, 0.52, 23), "lambda_theta": [2.616] * 22 + [1.0]}  # the last has no equilibrium
    values["status"] = ["edge", *["converged"] * 20, "stalled", "converged"]
    r = with_draws("data", values, {"inference.level": 0.9})
    low, high = at("data", z_h=0.31), at("data", z_h=0.49)  # the 5th and 95th percentiles of the 21 that count
    assert_allclose(r["irf_bands"]["lower"][:5], high["irf"]["response"][:5], rtol=1e-9)
    assert_allclose(r["welfare"][["lower", "upper"]].T, [low["welfare"]["cost"], high["welfare"]["cost"]], rtol=1e-5)
    ends = r["business_cycle"][["model_std_lower", "model_std_upper"]].T
    assert_allclose(ends.iloc[:, :4], [one["business_cycle"]["model_std"][:4] for one in (low, high)], rtol=1e-5)
    for table in ("irf_bands", "business_cycle", "welfare"):
        assert r[table].attrs["draws"] == 21 and "out 1 bootstrap draw" in noted(r[table], "draws_left_out").fact
        assert "draws_left_out" in [caveat.code for caveat in caveats_in(r[table].attrs)]
    assert r["welfare"]["cost"].equals(at("data")["welfare"]["cost"])

    standard, costs = cycle.business_cycle(r), cycle.welfare(r)
    for table, (lower, upper) in ((standard, ends[0]), (costs, r["welfare"].loc[0, ["lower", "upper"]])):
        assert f"[{lower:.4f}, {upper:.4f}]" in repr(table) and "21 draws of the block bootstrap" in table.footnote
        assert {lower, upper} <= set(table.to_frame().iloc[0])
    assert list(standard.to_frame())[:6] == ["Panel", "Variable", "Model (a)", "Data (a)", "Model (b)", "Data (b)"]


def test_the_posterior_is_thinned_evenly_and_not_widened():
    changes = {"inference.bootstrap.draws": 11, "inference.level": 0.8}
    r = with_draws("likelihood", {"sigma_A": np.linspace(0.01, 0.031, 22)}, changes, **LIKELY)
    band = r["irf_bands"].query("shock == 'A' and variable == 'log_tfp'")
    assert_allclose(band[["lower", "upper"]], [[0.012, 0.028]] * 5)
    assert "11 draws of the posterior" in cycle.welfare(r).footnote


def test_a_band_holds_no_value_that_the_model_cannot_produce():
    """TFP falls with the square of z_h, so that widening its band along a line would take it above 0."""
    z_h = np.linspace(0.006, 0.014, 12)
    r = with_draws("data", {"z_h": z_h, "target_tfp_std": z_h}, attrs={"freedom": {"tfp_std": 2}}, z_h=0.01)
    band, widening = r["irf_bands"].iloc[0], stats.t.ppf(0.975, 2) / 1.959964
    assert band["response"] + widening * (band["percentile_upper"] - band["response"]) > 0
    furthest = at("data", z_h=0.01 - widening * 0.004)
    assert band["percentile_upper"] < band["upper"] == pytest.approx(furthest["irf"]["response"][0], rel=1e-4)
    assert band["lower"] == pytest.approx(band["response"] + widening * (band["percentile_lower"] - band["response"]))
    assert r["welfare"]["lower"].iloc[-1] == pytest.approx(furthest["welfare"]["cost"].iloc[-1], rel=1e-2)
    assert r["business_cycle"].filter(like="correlation_").abs().max(axis=None) <= 1 + 1e-12


def test_a_band_is_not_cut_short_by_a_probe_with_no_equilibrium():
    rate = np.linspace(2.54, 2.7, 12)
    r = with_draws("data", {"lambda_theta": rate, "target_tfp_std": rate}, attrs={"freedom": {"tfp_std": 1}})
    assert (
        r["irf_bands"]["lower"][0] < 1.01 * impulse_responses(economy(lambda_theta=2.54), 4, "ergodic")["response"][0]
    )


def test_log_investment_has_no_interval_if_it_is_negative_in_many_draws():
    r = with_draws("data", {"z_h": np.linspace(0.02, 0.4, 30)}, z_h=0.03)
    table = r["business_cycle"].set_index("variable")
    assert table["unit"]["investment"] == "log" and "no_investment_intervals" in codes(table)
    assert table.index[table["model_std_upper"].isna()].tolist() == ["investment"]


def test_shards_change_nothing_and_survive_storage(tmp_path, monkeypatch):
    monkeypatch.setattr(bands, "DRAWS_AT_ONCE", 5)
    whole = with_draws("data", {"z_h": np.linspace(0.1, 0.2, 13), "lambda_theta": [1.0] + [2.7] * 12})
    files = {name: [tmp_path / name] for name in ("parameters", "bootstrap")}
    for name, (path,) in files.items():
        write_result(path, whole[name], {})
    files["outcomes"] = [tmp_path / str(shard) for shard in range(4)]  # the last has no draws
    for shard, path in enumerate(files["outcomes"]):
        write_result(path, whole.run(MAKER["outcomes"], shard, 4)["outcomes"], {})
    job = Scenario("data", whole.settings, files, computes=False)
    pd.testing.assert_frame_equal(job.run(MAKER["welfare"])["welfare"], whole["welfare"], check_exact=True)


def test_without_draws_there_are_no_intervals_and_earlier_tables_still_print():
    r = at("data")
    assert r["welfare"][["lower", "upper"]].isna().all(axis=None)
    printed = [repr(cycle.business_cycle(r)), repr(cycle.welfare(r))]
    for name in ("business_cycle", "welfare"):
        r._parts[name] = [r[name].drop(columns=r[name].filter(regex="lower|upper").columns)]
    assert [repr(cycle.business_cycle(r)), repr(cycle.welfare(r))] == printed and "interval" not in "".join(printed)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["block", "model"])
def test_both_bootstraps_give_intervals(method):
    result = Model("joint", {"estimation.starts": 8, "inference.bootstrap": {"draws": 60, "method": method}}).estimate()
    band, costs = result.irf_bands.query("shock == 'z' and variable == 'log_tfp'"), result.welfare
    assert ((band["lower"] < band["response"]) & (band["response"] < band["upper"]) & (band["upper"] < 0)).all()
    assert ((costs["lower"] > 0) & (costs["lower"] < costs["cost"]) & (costs["cost"] < costs["upper"])).all()
    tfp = result.business_cycle.set_index("variable").loc["tfp"]
    assert tfp["model_std_lower"] < tfp["data_std"] < tfp["model_std_upper"]
    assert costs.attrs["method"] == method
