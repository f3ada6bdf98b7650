"""The block bootstrap."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from helpers import criterion_of, economy, estimate, settings, targets_and_sample
from sortcycle.config.schema import Irf
from sortcycle.data.statistics import Terms
from sortcycle.dynamics.draws import responses_by_draw
from sortcycle.dynamics.responses import impulse_responses
from sortcycle.estimation import bootstrap
from sortcycle.estimation.inference import Inference
from sortcycle.notes import notes_of


def set_up(scenario, draws, changes=None):
    s = settings(scenario, {"estimation.starts": 8, "inference.bootstrap.draws": draws} | (changes or {}))
    criterion = criterion_of(s)
    return criterion, targets_and_sample(s)[1], estimate(criterion)[1]


def inference_for(criterion, sample, starts):
    return Inference(criterion, starts.query("selected")[criterion.moments.free].to_numpy()[0], sample)


def test_years_are_drawn_in_circular_blocks():
    counts = np.array([bootstrap.year_counts(36, 6, np.random.default_rng(seed)) for seed in range(3000)])
    assert (counts.sum(axis=1) == 36).all()
    assert_allclose(counts.mean(axis=0), 1, atol=0.06)
    assert np.corrcoef(counts[:, 35], counts[:, 0])[0, 1] == pytest.approx(0.8, abs=0.05)


@pytest.mark.parametrize("statistic", ["mean", "std", "correlation"])
def test_counting_years_equals_repeating_them(statistic):
    rng = np.random.default_rng(1)
    x, y, counts = *rng.standard_normal((2, 20)), rng.integers(0, 4, 20)
    a, b = np.repeat(x, counts), np.repeat(y, counts)
    expected = {"mean": a.mean(), "std": a.std(ddof=1), "correlation": np.corrcoef(a, b)[0, 1]}[statistic]
    assert Terms(statistic, np.arange(20), x, y).resampled(counts) == pytest.approx(expected)


def test_series_are_resampled_jointly_and_quoted_targets_stay():
    criterion, years = criterion_of(settings("data")), np.arange(1978, 2014)
    x = np.random.default_rng(2).standard_normal(36)  # made up
    terms = {"labor_share": Terms("mean", years, x, x), "tfp_std": Terms("mean", years, -x, -x)}
    targets = bootstrap.resampled_targets(criterion, terms, np.arange(30))
    assert_allclose(targets[:, 0] - criterion.targets[0], criterion.targets[4] - targets[:, 4])
    assert targets[:, 0].std() > 0.05
    assert (targets[:, 1] == 0.7666).all()


def test_shards_change_no_draw():
    arguments = set_up("joint", 9)
    whole, split = (
        bootstrap.gather_draws([bootstrap.bootstrap_shard(*arguments, i, n) for i in range(n)]) for n in (1, 9)
    )
    pd.testing.assert_frame_equal(whole, split, check_exact=True)


def test_each_draw_is_the_estimate_on_its_own_targets():
    arguments = set_up("data", 3, {"estimation.moments": "ergodic"})
    row, moments = bootstrap.bootstrap_shard(*arguments).iloc[2], arguments[0].moments
    quoted = {"targets": {name: float(row[f"target_{name}"]) for name in moments.names}}
    theta, _ = estimate(criterion_of(settings("paper", quoted | {"estimation.moments": "ergodic"})))
    assert_allclose(row[moments.free].to_numpy(float), theta, rtol=1e-5)


def test_intervals_are_close_to_the_sandwich_ones():
    arguments = set_up("data", 600)
    inference = inference_for(*arguments)
    draws = bootstrap.gather_draws([bootstrap.bootstrap_shard(*arguments)])
    ours, sandwich = bootstrap.parameter_intervals(inference.identification, draws), inference.standard_errors()
    assert_allclose(ours["upper"] - ours["lower"], sandwich["upper"] - sandwich["lower"], rtol=0.25)
    assert (ours["lower"] < ours["percentile_lower"]).all()


def test_on_the_ridge_only_identified_quantities_get_intervals():
    arguments = set_up("data", 20, {"estimation.free": ["psi", "z_h", "lambda_theta", "lambda_x", "sigma_1"]})
    draws = bootstrap.gather_draws([bootstrap.bootstrap_shard(*arguments)])
    table = bootstrap.parameter_intervals(inference_for(*arguments).identification, draws)
    assert table["parameter"].tolist()[:3] == ["psi", "sigma_1", "z_h / lambda_theta"]
    assert ((table["lower"] < table["estimate"]) & (table["estimate"] < table["upper"])).all()


def test_failed_draws_are_counted_and_left_out():
    _, sample, starts = arguments = set_up("data", 12)
    impatient = criterion_of(settings("data", {"estimation.max_iterations": 1, "inference.bootstrap.draws": 12}))
    draws = bootstrap.gather_draws([bootstrap.bootstrap_shard(impatient, sample, starts)])
    (note,) = notes_of(draws)
    assert note["level"] == "warning"
    assert "12 of 12 draws failed (12 max_iterations)" in note["text"]
    assert bootstrap.parameter_intervals(inference_for(*arguments).identification, draws)["lower"].isna().all()


def test_bands_come_from_each_draws_own_responses():
    draws = pd.DataFrame({"draw": range(23), "status": "converged", "z_h": np.linspace(0.3, 0.52, 23)})
    draws = draws.assign(lambda_theta=[2.616] * 22 + [1.0])  # the last has no equilibrium
    draws.loc[21, "status"] = "stalled"
    shard = responses_by_draw(economy(), draws, ["z_h", "lambda_theta"], settings().irf)
    bands = bootstrap.response_bands(impulse_responses(economy(), 20, "ergodic"), [shard], draws, level=0.9)
    lowest = impulse_responses(economy(z_h=0.49), 20, "ergodic")  # the 95th percentile of the 21 that count
    assert_allclose(bands["percentile_lower"][:5], lowest["response"][:5], rtol=1e-9)
    assert bands.attrs["draws"] == 21
    assert "1 bootstrap draw(s)" in notes_of(bands)[0]["text"]


def test_a_draw_responds_with_its_own_persistence():
    draws = pd.DataFrame({"draw": [0, 1], "status": "converged", "rho_A": [0.3, 0.8]})
    found = responses_by_draw(economy(["A"]), draws, ["rho_A"], Irf(horizon=4, start="ergodic"))
    for rho, responses in zip(draws["rho_A"], found["responses"], strict=True):
        assert_allclose(responses[:5], 0.01 * rho ** np.arange(5))  # those of log TFP come first
