"""Identification, standard errors and the J-test."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from helpers import estimate, made_up_series, said, settings, targets_and_sample
from sortcycle.data.statistics import Terms
from sortcycle.errors import EstimationError
from sortcycle.estimation.criterion import build_criterion
from sortcycle.estimation.inference import Inference
from sortcycle.estimation.moments import MomentFunction
from sortcycle.estimation.profiles import objective_profiles
from sortcycle.estimation.sampling import critical_value, long_run_covariance, simulation_covariance
from sortcycle.estimation.search import initial_points

ALL_FIVE = {"estimation.free": ["psi", "z_h", "lambda_theta", "lambda_x", "sigma_1"]}
NO_SHARES = {"targets": {"revenue_top10": None, "revenue_top50_10": None}}


def inferred(scenario, changes=None):
    s = settings(scenario, {"estimation.starts": 16} | (changes or {}))
    targets, sample = targets_and_sample(s)
    criterion = build_criterion(s, targets, sample)
    return Inference(criterion, estimate(criterion)[0], sample)


def optimagic_at(inference):
    """It takes weights only by name, so ours enter as a change in the units of the moments."""
    import estimagic  # optimagic's estimation functions

    c = inference.criterion
    return estimagic.estimate_msm(
        lambda theta: c.moments(theta[None])[0] @ c.root,
        c.targets @ c.root,
        c.root.T @ (inference.data.matrix + inference.simulation.matrix) @ c.root,
        inference.theta,
        optimize_options=False,
        weights="identity",
    )


@pytest.mark.parametrize("weights", ["identity", "relative", "diagonal", "optimal"])
def test_errors_and_sensitivities_agree_with_optimagic(weights, tmp_path):
    ours = inferred("paper", made_up_series(tmp_path) | {"estimation.weights": weights})
    peer = optimagic_at(ours)
    assert_allclose(ours.standard_errors()["std_error"], peer.se(), rtol=1e-4)
    to_targets = -peer.sensitivity(kind="bias", return_type="array") @ ours.criterion.root.T
    assert_allclose(ours.sensitivity, to_targets, rtol=1e-4, atol=1e-6)


def test_the_joint_scenario_agrees_with_optimagic():
    ours = inferred("joint")
    assert_allclose(ours.standard_errors()["std_error"], optimagic_at(ours).se(), rtol=1e-4)


def test_weights_are_what_their_names_say(tmp_path):
    found = {
        w: inferred("paper", made_up_series(tmp_path) | {"estimation.weights": w})
        for w in ("relative", "diagonal", "optimal")
    }
    W, S = {name: i.criterion.root @ i.criterion.root.T for name, i in found.items()}, found["optimal"].data.matrix
    assert_allclose(W["relative"], np.diag(found["relative"].criterion.targets ** -2))
    assert_allclose(W["diagonal"], np.diag(1 / np.diag(S)))
    assert_allclose(W["optimal"] @ S, np.eye(5), atol=1e-9)


def test_a_repeated_target_cannot_be_weighted_optimally(tmp_path):
    twice = {"moments.again": {"statistic": "mean", "of": "labor_share"}, "targets.again": "data"}
    with pytest.raises(EstimationError, match="covariance of the targets .* is singular"):
        inferred("paper", made_up_series(tmp_path) | twice | {"estimation.weights": "optimal"})


def test_sensitivity_predicts_a_re_estimation():
    ours = inferred("paper", {"targets.revenue_top50_10": None})  # an exact fit, where the formula is exact
    shift = np.array([1e-5, 0, 0, 1e-6])
    moved = estimate(replace(ours.criterion, targets=ours.criterion.targets + shift))[0]
    assert_allclose(moved - ours.theta, ours.sensitivity @ shift, rtol=2e-3)


def test_freeing_all_five_finds_the_ridge():
    ours, normalised = inferred("data", ALL_FIVE), inferred("data")
    table, psi = ours.identification.table(), ours.theta[0]
    assert table["flat"].tolist() == [False] * 4 + [True]
    (direction,) = ours.identification.flat_directions.values()
    assert_allclose(direction, [0, 1, 1, -(1 - psi) / psi, 0], atol=1e-5)
    assert "moving z_h by +1%, lambda_theta by +1% and lambda_x by -0.97" in said(table)
    errors, expected = (i.standard_errors().set_index("parameter") for i in (ours, normalised))
    assert errors["std_error"][["z_h", "lambda_theta", "lambda_x"]].isna().all()
    assert errors["status"]["z_h"] == "not identified"
    assert_allclose(errors["std_error"][["psi", "sigma_1"]], expected["std_error"][["psi", "sigma_1"]], rtol=1e-4)
    _, z_h, rate, _ = normalised.theta
    slopes = {
        "z_h / lambda_theta": np.array([0, 1 / rate, -z_h / rate**2, 0]),
        "lambda_x^psi * lambda_theta^(1-psi)": (0.8681**psi * rate ** (1 - psi))
        * np.array([np.log(0.8681 / rate), 0, (1 - psi) / rate, 0]),
    }
    covariance = optimagic_at(normalised).cov(return_type="array")
    for name, slope in slopes.items():
        assert errors["std_error"][name] == pytest.approx(np.sqrt(slope @ covariance @ slope), rel=1e-3)
    assert errors["estimate"]["z_h / lambda_theta"] == pytest.approx(z_h / rate, rel=1e-5)


def test_fewer_targets_than_parameters_leave_local_combinations():
    found = inferred("paper", NO_SHARES).identification
    assert (found.rank, len(found.quantities)) == (3, 3)
    (direction,) = found.flat_directions.values()
    along = np.vstack([found.theta, found.theta * (1 + 1e-4 * direction)])
    assert_allclose(*found.moments(along), rtol=1e-6)
    for quantity in found.quantities.values():
        assert_allclose(*quantity(along), rtol=1e-6)


def test_profiles_are_flat_only_along_the_ridge():
    criterion = inferred("paper", ALL_FIVE).criterion
    theta, starts = estimate(criterion)
    table = objective_profiles(criterion, theta, initial_points(starts, criterion.moments.free))
    rise = table.groupby("parameter")["objective"].agg(["min", "max"]) / starts["objective"].min() - 1
    assert_allclose(rise["min"], 0, atol=1e-8)
    assert (rise["max"][["psi", "sigma_1"]] > 1).all()
    assert table.query("parameter == 'z_h'")["objective"].median() == pytest.approx(starts["objective"].min())


def test_a_parameter_on_a_bound_gets_no_error():
    errors = inferred("data", {"estimation.bounds.z_h": [0.2, 1]}).standard_errors().set_index("parameter")
    held = inferred("data", {"estimation.free": ["psi", "lambda_theta", "sigma_1"], "parameters.z_h": 0.2})
    assert errors["status"]["z_h"] == "on a bound"
    assert_allclose(errors["std_error"].dropna(), held.standard_errors()["std_error"], rtol=1e-4)


def test_quoted_targets_are_said_to_have_no_variance():
    assert "conditional on the quoted targets (wage_inequality," in said(inferred("data").standard_errors())
    simulated, ergodic = inferred("paper"), inferred("paper", {"estimation.moments": "ergodic"})
    assert (simulated.standard_errors()["std_error_data"] == 0).all()
    assert "simulation noise alone" in said(simulated.standard_errors())
    assert ergodic.standard_errors()["std_error"].isna().all()
    assert "No J-test: a quoted target" in said(simulated.j_test())


def test_simulation_noise_is_the_spread_across_seeds():
    theta, s = np.array([0.5, 0.1, 2.6, 0.2]), settings()
    functions = [MomentFunction(s.model_copy(update={"seed": seed})) for seed in range(150)]
    spread = np.std([f(theta[None])[0] for f in functions], axis=0)
    estimated = np.mean([np.diag(simulation_covariance(f, theta).matrix) for f in functions[:15]], axis=0)
    assert_allclose(np.sqrt(estimated), spread, rtol=0.15)
    sixteen_times = MomentFunction(settings("paper", {"simulation.periods": 160_000}))
    assert_allclose(4 * np.sqrt(np.diag(simulation_covariance(sixteen_times, theta).matrix)), spread, rtol=0.15)


@pytest.mark.parametrize("statistic", ["mean", "std", "correlation"])
def test_the_covariance_allows_for_serial_correlation(statistic):
    """On made-up AR(1) series, against the spread across replications."""
    x, noise = lfilter([1], [1, -0.6], np.random.default_rng(9).standard_normal((2, 300, 800)))
    terms = [Terms(statistic, np.arange(800), a, a + b) for a, b in zip(x, noise, strict=True)]
    estimated = np.mean([long_run_covariance({"m": term}, ["m"]).matrix for term in terms[:80]])
    assert np.sqrt(estimated) == pytest.approx(np.std([term.value for term in terms]), rel=0.12)


@pytest.mark.parametrize("rho", [0, 0.8])
def test_the_small_sample_correction_matches_simulation(rho, monkeypatch):
    """Bartlett variances of 36 made-up years, computed here as quadratic forms."""
    draws = lfilter([1], [1, -rho], np.random.default_rng(10).standard_normal((40_000, 100)))[:, -36:]
    centred = draws - draws.mean(axis=1, keepdims=True)
    kernel = np.maximum(1 - np.abs(np.subtract.outer(*[range(36)] * 2)) / 8, 0)
    plain, term = np.vecdot(centred @ kernel, centred) / 36**2, Terms("mean", np.arange(36), draws[0], draws[0])
    assert long_run_covariance({"m": term}, ["m"]).matrix.item() == pytest.approx(plain[0])
    monkeypatch.setattr(Terms, "persistence", lambda _: (36 * rho - 1) / 39)  # which Kendall's correction takes to rho
    ours = long_run_covariance({"m": term}, ["m"], small_sample=True)
    corrected = plain * ours.matrix.item() / plain[0]
    assert corrected.mean() == pytest.approx(draws.mean(axis=1).var(), rel=0.03)
    assert ours.degrees_of_freedom == pytest.approx(2 * plain.mean() ** 2 / plain.var(), rel=0.05)
    covered = np.abs(draws.mean(axis=1)) < critical_value(0.95, ours.degrees_of_freedom) * np.sqrt(corrected)
    assert covered.mean() == pytest.approx(0.955, abs=0.015)


def test_textbook_errors_on_request():
    corrected, textbook = (inferred("data", {"inference.small_sample": on}).standard_errors() for on in (True, False))
    assert_allclose((textbook["upper"] - textbook["estimate"]) / textbook["std_error"], 1.959964)
    assert (corrected["std_error"] > textbook["std_error"]).all()
    assert "labor_share have autocorrelation 0.9" in said(corrected)


def test_the_j_statistic_is_the_optimally_weighted_objective(tmp_path):
    changes = made_up_series(tmp_path) | {"estimation.weights": "optimal", "estimation.moments": "ergodic"}
    ours = inferred("paper", changes)
    misfit = ours.criterion.moments(ours.theta[None])[0] - ours.criterion.targets
    row = ours.j_test().iloc[0]
    assert (row["valid"], row["degrees_of_freedom"]) == (True, 1)
    assert row["statistic"] == pytest.approx(misfit @ np.linalg.solve(ours.data.matrix, misfit), rel=1e-6)
    assert row["p_value"] < row["p_value_small_sample"]
    assert "needs optimal weights" in said(inferred("paper", changes | {"estimation.weights": "diagonal"}).j_test())
    assert pd.isna(inferred("paper", changes | {"inference.j_test": False}).j_test()["statistic"].item())
