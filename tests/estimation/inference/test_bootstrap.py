"""The block bootstrap, and the intervals that follow from draws."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from helpers import codes, criterion_of, estimate, moments_of, said, scenario, settings
from sortcycle.data.terms import Terms, drawn_years
from sortcycle.estimation.inference import bootstrap, intervals
from sortcycle.estimation.inference.identification import Identification
from sortcycle.methods.smm.infer import bootstrap_draws, inference
from sortcycle.methods.smm.notes_on_errors import of_draws

WAGES = {"targets.wage_inequality": {"value": 0.7666, "std_error": 0.02}}


def run(name, draws, changes=None):
    small = {"estimation.starts": 8, "inference.bootstrap": {"draws": draws, "starts": 1}}
    return scenario(name, small | (changes or {}))


def test_years_are_drawn_in_circular_blocks():
    drawn = (drawn_years(np.arange(36), 7, np.random.default_rng(seed)) for seed in range(3000))
    counts = np.array([np.bincount(years, minlength=36) for years in drawn])
    assert (counts.sum(axis=1) == 36).all()
    assert_allclose(counts.mean(axis=0), 1, atol=0.06)
    assert np.corrcoef(counts[:, 35], counts[:, 0])[0, 1] == pytest.approx(0.8, abs=0.05)


@pytest.mark.parametrize(
    ("changes", "length"),
    [({}, 8), ({"inference.bandwidth": 5}, 5), ({"inference.bootstrap.block_length": 30}, 18)],
)
def test_the_length_of_a_block(changes, length):
    draws = run("data", 1, changes)["bootstrap"]
    assert draws.attrs["block_length"] == length
    assert f"Blocks of {length} years were drawn from 36" in said(draws)


@pytest.mark.parametrize("statistic", ["mean", "std", "correlation"])
def test_counting_years_equals_repeating_them(statistic):
    rng = np.random.default_rng(1)
    x, y, counts = *rng.standard_normal((2, 20)), rng.integers(0, 4, 20)
    a, b = np.repeat(x, counts), np.repeat(y, counts)
    expected = {"mean": a.mean(), "std": a.std(ddof=1), "correlation": np.corrcoef(a, b)[0, 1]}[statistic]
    assert Terms(statistic, np.arange(20), x, y).resampled(counts) == pytest.approx(expected)


def test_series_are_resampled_jointly_and_quoted_targets_by_their_errors():
    criterion, years = criterion_of(settings("data")), np.arange(1978, 2014)
    x = 5 + np.random.default_rng(2).standard_normal(36)  # made up
    terms = {"labor_share": Terms("mean", years, x, x), "tfp_std": Terms("mean", years, -x, -x)}
    blocks = bootstrap.Blocks(terms, {"revenue_top10": 0.01, "revenue_top50_10": 0.003}, "auto", True, seed=1)
    gaps = bootstrap.resampled_targets(criterion, blocks, np.arange(600)) - criterion.targets
    assert_allclose(gaps[:, 0], -gaps[:, 4])
    assert gaps[:, 0].std() > 0.05 > abs(gaps[:, 0].mean())
    assert (gaps[:, 1] == 0).all()
    assert_allclose(gaps[:, 2:4].std(axis=0), [0.01, 0.003], rtol=0.1)
    assert_allclose(np.corrcoef(gaps[:, [0, 2, 3]].T), np.eye(3), atol=0.12)


def test_a_shorter_series_is_resampled_in_its_own_years():
    criterion, x = criterion_of(settings("data")), np.random.default_rng(2).standard_normal(36)  # made up
    late, years = np.pad(x[12:] - x[12:].mean(), (12, 0)), np.arange(1978, 2014)
    terms = {"labor_share": Terms("mean", years, late, late), "tfp_std": Terms("mean", years[12:], x[12:], x[12:])}
    targets = bootstrap.resampled_targets(criterion, bootstrap.Blocks(terms, {}, 3, False, seed=1), np.arange(50))
    assert np.corrcoef(targets[:, 0], targets[:, 4])[0, 1] > 0.95


def test_shards_change_no_draw():
    r = run("joint", 6, WAGES | {"inference.bootstrap.starts": 3})
    whole, split = (pd.concat([bootstrap_draws(r, i, n)["draws"] for i in range(n)], ignore_index=True) for n in (1, 6))
    pd.testing.assert_frame_equal(whole, split, check_exact=True)


def test_each_draw_is_the_estimate_on_its_own_targets():
    r = run("data", 3, {"estimation.moments": "ergodic"})
    row = r["bootstrap"].iloc[2]
    quoted = {"targets": {name: float(row[f"target_{name}"]) for name in r.settings.targets}}
    theta, _ = estimate(criterion_of(settings("paper", quoted | {"estimation.moments": "ergodic"})), starts=4)
    assert_allclose(row[r.settings.estimation.free].to_numpy(float), theta, rtol=1e-5)


def test_a_draw_takes_the_best_of_its_searches_that_finished():
    starts = run("data", 1)["starts"]
    free, moments = ["psi", "z_h", "lambda_theta", "sigma_1"], moments_of(settings("data"))
    origins = bootstrap.origins_of(starts, free, np.array([0, 1]), each=3)
    assert (origins[[0, 3]] == starts.query("selected")[free].to_numpy()).all()
    assert len(np.unique(origins, axis=0)) == 5
    origins[5, 1] = 1  # on its bound
    status = np.array(["converged", "stalled", "converged", "converged", "converged", "edge"])
    found = bootstrap.Solutions(origins, np.array([3, 1, 2, 3, 2, 1.0]), status, np.ones(6), np.ones(6))
    table = bootstrap.best_searches(moments, np.array([0, 1]), np.ones((2, 5)), found)
    assert (table[free].to_numpy() == origins[[2, 5]]).all()
    assert table["on_bound"].tolist() == [False, True]
    undefined = bootstrap.best_searches(moments, np.array([0, 1]), np.full((2, 5), np.nan), found)
    assert (undefined["status"] == "undefined_target").all()
    assert undefined[free].isna().all(axis=None)
    table.attrs = {"method": "block", "years": 0}
    note = of_draws(pd.concat([table] * 5))
    assert (note.code, note.level) == ("bootstrap_draws", "warning")
    assert "0 of 10 draws failed, and 5 ended on a bound. 5 ran to the edge" in note.fact


def test_intervals_are_close_to_the_sandwich_ones():
    r = run("joint", 600)
    ours, sandwich = r["intervals"], r["standard_errors"]
    assert_allclose(ours["upper"] - ours["lower"], sandwich["upper"] - sandwich["lower"], rtol=0.2)
    assert_allclose(ours["degrees_of_freedom"], sandwich["degrees_of_freedom"], rtol=0.12)
    assert (ours["lower"] < ours["percentile_lower"]).all()
    draws = r["bootstrap"][r.settings.estimation.free]
    assert_allclose(ours["std_error"], draws.std())
    assert_allclose(ours[["percentile_lower", "percentile_upper"]].T, draws.quantile([0.025, 0.975]))
    widening = stats.t.ppf(0.975, ours["degrees_of_freedom"]) / 1.959964
    for end in ("lower", "upper"):
        assert_allclose(ours[end] - ours["estimate"], widening * (ours[f"percentile_{end}"] - ours["estimate"]), 1e-6)
    assert "conditional_errors" in codes(ours)


def test_textbook_intervals_are_plain_percentiles():
    table, corrected = (run("data", 40, {"inference.small_sample": on})["intervals"] for on in (False, True))
    assert_allclose(table[["lower", "upper"]], table[["percentile_lower", "percentile_upper"]])
    assert table["std_error"][3] < 0.5 * corrected["std_error"][3]


def test_draws_hold_simulation_noise():
    """With one quoted error that is all but 0, nothing else moves them."""
    r = run("paper", 300, {"targets.wage_inequality": {"value": 0.7666, "std_error": 1e-9}})
    assert_allclose(r["intervals"]["std_error"], r["standard_errors"]["std_error_simulation"], rtol=0.15)


@pytest.mark.parametrize("method", ["block", "model"])
def test_quoted_errors_alone_give_a_bootstrap(method):
    r = run("paper", 300, WAGES | {"inference.bootstrap.method": method, "estimation.moments": "ergodic"})
    ours, sandwich = (r[name].set_index("parameter").loc["psi"] for name in ("intervals", "standard_errors"))
    assert ours["upper"] - ours["lower"] == pytest.approx(sandwich["upper"] - sandwich["lower"], rel=0.12)
    assert "0 of 300 draws failed, and 0 ended on a bound. Quoted targets were drawn" in said(r["bootstrap"])


def test_on_the_ridge_only_identified_quantities_get_intervals():
    table = run("data", 20, {"estimation.free": ["psi", "z_h", "lambda_theta", "lambda_x", "sigma_1"]})["intervals"]
    assert table["parameter"].tolist() == [
        "psi",
        "sigma_1",
        "z_h / lambda_theta",
        "lambda_x^psi * lambda_theta^(1-psi)",
    ]
    assert ((table["lower"] < table["estimate"]) & (table["estimate"] < table["upper"])).all()


def test_an_interval_stops_at_the_bounds_of_the_search():
    table = run("data", 40, {"estimation.bounds.sigma_1": [0.2, 0.25]})["intervals"]
    assert table[["lower", "upper"]].iloc[3].tolist() == [0.2, 0.25]


def test_widening_never_narrows_an_interval_nor_takes_z_h_below_z_l():
    free, z_h = ["psi", "z_h", "lambda_theta", "sigma_1"], np.linspace(0.06, 0.2, 12)
    found = Identification(moments_of(settings("data", {"parameters.z_l": 0.05})), np.array([0.5, 0.1, 2.7, 0.2]))
    draws = pd.DataFrame(found.theta + np.outer(z_h, [1, 0, -1, 0]), columns=free)  # made up
    draws = draws.assign(z_h=z_h, status="converged", target_tfp_std=z_h)
    draws.attrs = {"freedom": {"tfp_std": 2}}
    table = intervals.parameter_intervals(found, draws, 0.95)
    assert table["lower"][:2].tolist() == [table["percentile_lower"][0], 0.05]
    assert table["upper"][2] == table["percentile_upper"][2]


def test_failed_draws_are_counted_and_left_out():
    r, impatient = run("data", 12), run("data", 12, {"estimation.max_iterations": 1})
    blocks = bootstrap.Blocks(inference(r).terms, {}, "auto", True, seed=1)
    draws = bootstrap.bootstrap_shard(criterion_of(impatient.settings), blocks, r["starts"], np.arange(12), each=3)
    note = of_draws(draws)
    assert (note.code, note.level) == ("too_few_draws", "warning")
    assert "12 of 12 draws failed (12 max_iterations)" in note.fact
    assert intervals.parameter_intervals(inference(r).identification, draws, 0.95)["lower"].isna().all()
    draws = r["draws"].assign(status=["stalled", "edge", *["converged"] * 10], z_h=[0.9, *np.linspace(0.1, 0.2, 11)])
    assert of_draws(draws)[:2] == ("bootstrap_draws", "warning")
    table = intervals.parameter_intervals(inference(r).identification, draws, 0.8)
    assert_allclose(table[["percentile_lower", "percentile_upper"]].iloc[1], [0.11, 0.19])
