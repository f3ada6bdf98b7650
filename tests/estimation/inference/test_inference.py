"""Identification, standard errors and the J-test."""

import re
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.signal import lfilter

from helpers import codes, estimate, made_up_series, moments_of, noted, said, scenario, settings
from sortcycle.data.terms import Terms
from sortcycle.errors import EstimationError
from sortcycle.estimation.inference.coverage import persistent
from sortcycle.estimation.inference.identification import Identification, derivatives
from sortcycle.estimation.inference.sampling import (
    critical_value,
    inverse_root,
    long_run_covariance,
    pooled_freedom,
    shortfall,
    simulation_covariance,
)
from sortcycle.estimation.moments.function import ShockPath
from sortcycle.estimation.search.profiles import objective_profiles
from sortcycle.methods.smm.infer import inference
from sortcycle.methods.smm.notes_on_errors import of_identification
from sortcycle.notes import NARROW_INTERVALS, NOT_IDENTIFIED

ALL_FIVE = {"estimation.free": ["psi", "z_h", "lambda_theta", "lambda_x", "sigma_1"]}
NO_SHARES = {"targets": {"revenue_top10": None, "revenue_top50_10": None}}
QUOTED = {"labor_share": 0.6097, "wage_inequality": 0.7666, "revenue_top10": 0.9074, "revenue_top50_10": 0.0842}
QUOTED |= {"tfp_std": 0.009}


RUNS = {}


def run(name, changes=None):
    """Each scenario is estimated once, however many tests read it."""
    if (key := repr((name, changes or {}))) not in RUNS:
        RUNS[key] = scenario(name, {"estimation.starts": 8} | (changes or {}))
    return RUNS[key]


def inferred(name, changes=None):
    return inference(run(name, changes))


def notes_on(found):
    return {note.code: note for note in of_identification(found)}


def errors_of(name, changes=None):
    return run(name, changes)["standard_errors"].set_index("parameter")


def with_errors(**errors):
    return {"targets": {name: {"value": QUOTED[name], "std_error": error} for name, error in errors.items()}}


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
    assert_allclose(ours.standard_errors(0.95)["std_error"], peer.se(), rtol=1e-4)
    to_targets = -peer.sensitivity(kind="bias", return_type="array") @ ours.criterion.root.T
    assert_allclose(ours.sensitivity, to_targets, rtol=1e-4, atol=1e-6)


def test_the_joint_scenario_agrees_with_optimagic():
    ours = inferred("joint")
    assert_allclose(ours.standard_errors(0.95)["std_error"], optimagic_at(ours).se(), rtol=1e-4)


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


def test_nor_can_a_constant_one():
    with pytest.raises(EstimationError, match="is singular"):
        inverse_root(np.diag([1, 1e-34]), ["varies", "constant but for rounding"])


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
    assert (
        "moving z_h by +1%, lambda_theta by +1% and lambda_x by -0.97"
        in notes_on(ours.identification)["flat_direction"].fact
    )
    errors, expected = (i.standard_errors(0.95).set_index("parameter") for i in (ours, normalised))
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
    assert "for only 3 target(s). Near this point, the targets identify" in notes_on(found)[NOT_IDENTIFIED].advice
    (direction,) = found.flat_directions.values()
    along = np.vstack([found.theta, found.theta * (1 + 1e-4 * direction)])
    assert_allclose(*found.moments(along), rtol=1e-6)
    for quantity in found.quantities.values():
        assert_allclose(*quantity(along), rtol=1e-6)


def test_the_ridge_moves_the_booms_wedge_too():
    free = ["psi", "z_l", "z_h", "lambda_theta", "lambda_x", "sigma_1"]
    normalised = inferred("distorted")
    (psi, z_l, z_h, rate, sigma_1), k = normalised.theta, 0.8
    theta = np.array([psi, k * z_l, k * z_h, k * rate, 0.8681 * k ** (1 - 1 / psi), sigma_1])
    moments = moments_of(settings("distorted", {"estimation.free": free}))
    ours = replace(normalised, criterion=replace(normalised.criterion, moments=moments), theta=theta)
    (direction,) = ours.identification.flat_directions.values()
    assert_allclose(direction, [0, 1, 1, 1, 1 - 1 / psi, 0], atol=1e-4)
    errors = ours.standard_errors(0.95).set_index("parameter").query("status == 'identified'")
    combinations = ["z_h / lambda_theta", "z_l / lambda_theta", "lambda_x^psi * lambda_theta^(1-psi)"]
    assert errors.index.tolist() == ["psi", "sigma_1", *combinations]
    assert errors["estimate"]["z_l / lambda_theta"] == pytest.approx(z_l / rate)
    slope, covariance = np.array([0, 1 / rate, 0, -z_l / rate**2, 0]), optimagic_at(normalised).cov(return_type="array")
    assert errors["std_error"]["z_l / lambda_theta"] == pytest.approx(np.sqrt(slope @ covariance @ slope), rel=1e-3)
    z_l_fixed = moments_of(settings("distorted", ALL_FIVE | {"parameters.z_l": k * z_l}))
    assert Identification(z_l_fixed, np.delete(theta, 1)).rank == 5  # a wedge of known size fixes the units


def test_two_flat_directions_leave_combinations_that_neither_moves():
    found = Identification(moments_of(settings("paper", ALL_FIVE | NO_SHARES)), np.array([0.5, 0.1, 2.7, 0.9, 0.2]))
    assert (found.rank, len(found.quantities)) == (3, 3)
    assert_allclose(np.array(list(found.flat_directions.values()))[:, list(found.flat_directions)], np.eye(2))
    for direction, function in product(found.flat_directions.values(), [found.moments, *found.quantities.values()]):
        assert_allclose(*function(found.theta * (1 + np.outer([0, 1e-4], direction))), rtol=1e-6)


def test_a_named_combination_is_given_only_if_it_is_identified():
    one_target = {"targets": dict.fromkeys(QUOTED) | {"tfp_std": 0.009}, "estimation.free": ["z_h", "lambda_theta"]}
    (name,) = Identification(moments_of(settings("paper", one_target)), np.array([0.1, 2.7])).quantities
    assert name.startswith("z_h * lambda_theta^(")


def test_a_bound_holds_a_parameter_at_0_but_not_a_ridge():
    at_zero = Identification(moments_of(settings("distorted")), np.array([0.5, 0, 0.1, 2.7, 0.2]))
    assert (at_zero.rank, at_zero.pinned.tolist()) == (5, [False, True, False, False, False])
    assert not Identification(moments_of(settings("paper", ALL_FIVE)), np.array([0.5, 0.1, 6, 0.9, 0.2])).pinned.any()


def test_singular_values_are_those_of_elasticities_with_correlations_in_levels():
    moments = moments_of(settings("joint", {"targets.labor_share_tfp_corr": 0}))
    theta, step = np.array([0.5, 0.05, 2.8, 0.3, 0.02]), 1e-5 * np.eye(5)
    up, down = moments(theta * np.exp(step)), moments(theta * np.exp(-step))
    change = np.column_stack([np.log(up / down)[:, :-1], (up - down)[:, -1]]) / 2e-5
    table = (found := Identification(moments, theta)).table()
    assert_allclose(table["singular_value"], np.linalg.svd(change)[1], rtol=1e-5)
    directions = table[moments.free].to_numpy()
    assert_allclose(np.linalg.norm(directions @ change, axis=1), table["singular_value"], rtol=1e-5)
    assert (directions.max(axis=1) > -directions.min(axis=1)).all()
    assert (found.rank, list(notes_on(found))) == (5, ["full_rank"])


def test_weak_and_absent_identification_are_put_in_words():
    weak = Identification(moments_of(settings("joint")), np.array([0.5, 0.2, 2.8, 0.3, 1e-4]))
    (note,) = of_identification(weak)
    assert str(note) == "Weak identification: no target responds much to sigma_A at the estimate."
    only_means = moments_of(settings("joint", {"targets": {"tfp_std": None, "labor_share_std": None}}))
    text = " ".join(map(str, of_identification(Identification(only_means, np.array([0.5, 0.2, 2.8, 0.3, 0.01])))))
    assert "no target responds to sigma_A" in text
    assert (
        "Not identified: sigma_A. There are 5 free parameters for only 4 target(s). The targets identify psi," in text
    )


def test_derivatives_are_one_sided_at_a_bound_and_at_an_edge():
    def function(x):
        return np.where(x[:, 1:] > 2, np.nan, np.where(x[:, :1] < 1, 0, x**2))

    found = derivatives(function, np.array([1.0, 2.0]), np.full(2, 1e-7), (np.ones(2), np.full(2, 3.0)))
    assert_allclose(found, np.diag([2, 4]), atol=1e-6)


def test_profiles_are_flat_only_along_the_ridge():
    r = run("paper", ALL_FIVE)
    table, best = r["profiles"], r["starts"]["objective"].min()
    rise = table.groupby("parameter")["objective"].agg(["min", "max"]) / best - 1
    assert_allclose(rise["min"], 0, atol=1e-8)
    assert (rise["max"][["psi", "sigma_1"]] > 1).all()
    assert table.query("parameter == 'z_h'")["objective"].median() == pytest.approx(best)


def test_a_profile_is_the_estimate_with_that_parameter_fixed():
    """At the lowest feasible lambda_theta, the estimate itself has no equilibrium to start from."""
    r = run("paper", {"estimation.free": ["psi", "lambda_theta"], "estimation.bounds.psi": [0.4, 0.98]})
    theta = np.array([0.8, 3])
    table = objective_profiles(inference(r).criterion, theta, np.array([theta, theta, [0.5, 3]]))
    assert_allclose(table.query("parameter == 'psi'")["value"].iloc[[0, 10]], [0.56, 0.8])
    assert table["value"][table["parameter"] == "psi"].max() <= 0.98
    _, value, objective = table.dropna().query("parameter == 'lambda_theta'").iloc[0]
    fixed = run("paper", {"estimation.free": ["psi"], "parameters.lambda_theta": value})
    assert value < 2.2
    assert objective == pytest.approx(fixed["fit"].attrs["objective"], rel=1e-6)


def test_a_parameter_on_a_bound_gets_no_error():
    errors = inferred("data", {"estimation.bounds.z_h": [0.12, 1]}).standard_errors(0.95).set_index("parameter")
    held = inferred("data", {"estimation.free": ["psi", "lambda_theta", "sigma_1"], "parameters.z_h": 0.12})
    assert errors["status"]["z_h"] == "on a bound"
    assert_allclose(errors["std_error"].dropna(), held.standard_errors(0.95)["std_error"], rtol=1e-4)


def test_quoted_targets_are_said_to_have_no_variance():
    mixed, simulated, ergodic = run("data"), run("paper"), run("paper", {"estimation.moments": "ergodic"})
    kinds = [r["standard_errors"].attrs["kind"] for r in (mixed, simulated, ergodic)]
    assert kinds == ["sampling", "simulation noise", "none"]
    assert "wage_inequality" in noted(mixed["standard_errors"], "conditional_errors").about
    assert mixed["standard_errors"]["estimate_without_noise"].isna().all()
    errors = simulated["standard_errors"]
    assert (errors["std_error_data"] == 0).all()
    assert (errors["std_error"] > 0).all()
    assert errors[["lower", "upper"]].isna().all(axis=None)
    assert "simulation_noise_only" in codes(errors)
    assert_allclose(errors["estimate_without_noise"], ergodic["standard_errors"]["estimate"], rtol=1e-6)
    assert errors[["estimate", "estimate_without_noise"]].iloc[1].round(4).tolist() == [0.1139, 0.1178]
    assert ergodic["standard_errors"]["std_error"].isna().all()
    assert codes(simulated["j_test"]) == ["no_j_test"]
    assert inference(simulated).obstacle_to_j_test("auto", optimal_weights=True) == "exact_target"


def test_the_errors_say_how_much_a_quoted_target_matters():
    base, moved = errors_of("data"), errors_of("data", {"targets.revenue_top10": 0.9074 * 1.0001})
    shift = (100 * (moved["estimate"] - base["estimate"]) / base["std_error"]).abs()["lambda_theta"]
    (said_shift,) = re.findall(r"1% in the quoted revenue_top10 would move lambda_theta by (\S+) standard", said(base))
    assert float(said_shift) == pytest.approx(shift, rel=0.1)


def test_a_quoted_standard_error_enters_the_errors():
    exact_fit = {"targets.revenue_top50_10": None, "estimation.moments": "ergodic"}
    errors = errors_of("paper", with_errors(wage_inequality=0.02) | exact_fit)
    up, down = (errors_of("paper", exact_fit | {"targets.wage_inequality": 0.7666 + d}) for d in (2e-4, -2e-4))
    assert_allclose(errors["std_error"], 50 * (up["estimate"] - down["estimate"]).abs(), rtol=1e-3)
    assert_allclose((errors["upper"] - errors["estimate"])[:3], 1.959964 * errors["std_error"][:3])
    assert errors.attrs["kind"] == "sampling"
    assert noted(errors, "conditional_errors").about == ("labor_share", "revenue_top10", "tfp_std")
    assert noted(errors, "quoted_errors").about == ("wage_inequality",)


def test_quoted_standard_errors_allow_weights_and_a_j_test():
    errors = dict(zip(QUOTED, [0.01, 0.02, 0.005, 0.004, 0.002], strict=True))
    r = run("paper", with_errors(**errors) | {"estimation.weights": "optimal", "estimation.moments": "ergodic"})
    J = (((r["fit"]["model"] - r["fit"]["data"]) / list(errors.values())) ** 2).sum()
    assert r["fit"].attrs["objective"] == pytest.approx(J)
    assert_allclose(r["j_test"][["statistic", "p_value"]].iloc[0], [J, stats.chi2.sf(J, 1)], rtol=1e-5)
    assert "complete_errors" in codes(r["standard_errors"])
    ridge = run("paper", with_errors(**errors) | ALL_FIVE | {"estimation.weights": "optimal"})["j_test"].iloc[0]
    assert (ridge["valid"], ridge["degrees_of_freedom"]) == (True, 1)


def test_a_quoted_error_is_uncorrelated_with_computed_targets_and_adds_no_noise():
    plain, quoted = (inferred("data", changes) for changes in ({}, with_errors(wage_inequality=0.02)))
    assert_allclose(quoted.data.matrix - plain.data.matrix, np.diag([0, 0.02**2, 0, 0, 0]))
    before, after = (each.standard_errors(0.95) for each in (plain, quoted))
    dilution = (after["std_error"] / before["std_error"]) ** 4
    assert_allclose(after["degrees_of_freedom"], before["degrees_of_freedom"] * dilution)
    table = quoted.moment_covariances().set_index(["moment", "other"])
    assert table["data"]["wage_inequality", "wage_inequality"] == pytest.approx(0.02**2)
    assert table["simulation"]["tfp_std", "labor_share"] == quoted.simulation.matrix[4, 0]


def test_each_quantity_has_its_own_degrees_of_freedom():
    errors = errors_of("joint")
    assert_allclose(np.hypot(errors["std_error_data"], errors["std_error_simulation"]), errors["std_error"])
    assert errors["degrees_of_freedom"][["sigma_1", "sigma_A"]].round(2).tolist() == [2.04, 5.92]
    assert errors.loc["sigma_A", ["lower", "upper"]].astype(float).round(4).tolist() == [0.0049, 0.0150]
    half = stats.t.ppf(0.9, errors["degrees_of_freedom"]) * errors["std_error"]
    lower = errors_of("joint", {"inference.level": 0.8})["lower"]
    assert_allclose(lower.drop("sigma_1"), (errors["estimate"] - half).drop("sigma_1"))


def test_a_mix_of_equally_noisy_variances_is_as_noisy_as_each():
    """A quadratic form in a Wishart matrix has the matrix's degrees of freedom."""
    assert_allclose(pooled_freedom(np.array([[1.0, 3], [2, 0], [0, 0]]), np.array([5.0, 5])), [5, 5, np.inf])
    assert pooled_freedom(np.array([1.0, 3]), np.array([2, 6.0])) == pytest.approx(4)


def test_the_cap_on_persistence_is_announced_with_what_it_does():
    r = run("data")
    errors = r["standard_errors"].set_index("parameter")
    assert errors["std_error"]["sigma_1"] == pytest.approx(0.020, abs=5e-4)
    (warning,) = r.notes("standard_errors", level="warning")
    assert (warning.code, warning.about) == ("rough_errors", ("labor_share",))
    assert "They rest on a cap of 0.97" in warning.fact
    assert "A cap of 0.9 would multiply its error by 0.54, and one of 0.99 by 1.76" in warning.fact
    assert_allclose(errors["std_error"]["sigma_1"] * np.array([0.54, 1.76]), [0.011, 0.034], atol=6e-4)
    assert not run("data", {"targets.labor_share": 0.61}).notes("standard_errors", level="warning")


def test_an_elasticity_is_the_percent_change_for_one_percent():
    exact_fit = {"targets.revenue_top50_10": None}
    r = run("paper", exact_fit)
    moved = run("paper", exact_fit | {"targets.tfp_std": 0.009 * 1.0001})["standard_errors"]["estimate"]
    found = r["sensitivity"].query("moment == 'tfp_std'")
    assert found["parameter"].tolist() == r.settings.estimation.free
    assert_allclose(found["elasticity"], (moved / r["standard_errors"]["estimate"] - 1) / 1e-4, rtol=2e-3)


def test_an_elasticity_has_the_sign_of_the_response_to_a_rise():
    ours = inferred("paper")
    table = replace(ours, criterion=replace(ours.criterion, targets=-ours.criterion.targets)).sensitivities()
    assert (table["elasticity"] * table["sensitivity"] > 0).all()


@pytest.mark.slow
def test_simulation_noise_is_the_spread_across_seeds():
    theta, moments = np.array([0.5, 0.1, 2.6, 0.2]), moments_of(settings())
    functions = [replace(moments, simulation=ShockPath(10_000, 100, seed)) for seed in range(150)]
    spread = np.std([f(theta[None])[0] for f in functions], axis=0)
    estimated = np.mean([np.diag(simulation_covariance(f, theta).matrix) for f in functions[:15]], axis=0)
    assert_allclose(np.sqrt(estimated), spread, rtol=0.15)
    sixteen_times = moments_of(settings("paper", {"simulation.periods": 160_000}))
    assert_allclose(4 * np.sqrt(np.diag(simulation_covariance(sixteen_times, theta).matrix)), spread, rtol=0.15)


def test_the_covariance_agrees_with_statsmodels_over_unequal_years():
    from statsmodels.stats.sandwich_covariance import S_hac_simple

    x, y = np.random.default_rng(3).standard_normal((2, 30))  # made up
    terms = {"b": Terms("mean", np.arange(1990, 2020), x, x), "a": Terms("mean", np.arange(2000, 2010), y[:10], y[:10])}
    padded = np.column_stack([np.pad(y[:10] - y[:10].mean(), 10) / 10, np.zeros(30), (x - x.mean()) / 30])
    for setting, lags in (("auto", 7), (3, 2), (25, 9)):
        assert_allclose(long_run_covariance(terms, ["a", "quoted", "b"], setting).matrix, S_hac_simple(padded, lags))


@pytest.mark.parametrize("statistic", ["mean", "std", "correlation"])
def test_a_years_influence_is_the_effect_of_counting_it_more(statistic):
    x, noise = np.random.default_rng(4).standard_normal((2, 400))  # made up
    term, more = Terms(statistic, np.arange(400), 3 * x + 1, x + noise), 1 + 1e-5 * np.eye(400)
    assert_allclose(term.influence(), (term.resampled(more) - term.value) / 1e-5, rtol=2e-3, atol=2e-5)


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
    assert ours.freedom.item() == pytest.approx(2 * plain.mean() ** 2 / plain.var(), rel=0.05)
    covered = np.abs(draws.mean(axis=1)) < critical_value(0.95, ours.freedom) * np.sqrt(corrected)
    assert covered.mean() == pytest.approx(0.955, abs=0.015)


def test_negative_persistence_counts_as_none_and_moderate_gets_no_note():
    alternating, moderate = (
        lfilter([1], [1, 0.8], noise := np.random.default_rng(6).standard_normal(36)),
        lfilter([1], [1, -0.7], noise),
    )  # made up
    terms = [Terms("mean", np.arange(36), x, x) for x in (alternating, (-1.0) ** np.arange(36), moderate)]
    assert shortfall(terms[0], 8) == shortfall(terms[1], 8)
    assert 0.4 < terms[2].persistence() < 0.8
    assert not persistent({"tfp_std": terms[2]})


def test_textbook_errors_on_request():
    runs = [run("data", {"inference.small_sample": on}) for on in (True, False)]
    corrected, textbook = (r["standard_errors"] for r in runs)
    assert_allclose(((textbook["upper"] - textbook["estimate"]) / textbook["std_error"])[:3], 1.959964)
    assert (corrected["std_error"] > textbook["std_error"]).all()
    assert [inference(r).narrowness.uncorrected for r in runs] == [False, True]
    assert NARROW_INTERVALS in codes(textbook)
    assert not runs[1].notes("standard_errors", level="warning")


def test_the_j_statistic_is_the_optimally_weighted_objective(tmp_path):
    changes = made_up_series(tmp_path) | {"estimation.weights": "optimal", "estimation.moments": "ergodic"}
    r = run("paper", changes)
    misfit, row = r["fit"]["model"] - r["fit"]["data"], r["j_test"].iloc[0]
    assert (row["valid"], row["degrees_of_freedom"]) == (True, 1)
    assert row["statistic"] == pytest.approx(misfit @ np.linalg.solve(inference(r).data.matrix, misfit), rel=1e-6)
    assert row["p_value"] < row["p_value_small_sample"]
    assert pd.isna(run("paper", changes | {"inference.small_sample": False})["j_test"]["p_value_small_sample"].item())


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"estimation.weights": "diagonal"}, "it needs optimal weights"),
        ({"inference.j_test": False}, "inference.j_test is false"),
        ({"targets.revenue_top50_10": None}, "there are no more targets than"),
        ({"estimation.bounds.z_h": [0.3, 1], "inference.j_test": True}, "an estimate lies on a bound"),
        ({"estimation.free": ["lambda_theta"], "targets.labor_share": "data"}, "the sample is too short"),
    ],
)
def test_where_there_is_no_j_test(changes, reason):
    errors = with_errors(**dict(zip(QUOTED, [0.01, 0.02, 0.005, 0.004, 0.002], strict=True)))
    table = run("paper", errors | {"estimation.weights": "optimal"} | changes)["j_test"]
    note = noted(table, "no_j_test")
    assert note.fact.startswith(f"No J-test: {reason}")
    assert note.level == ("warning" if changes.get("inference.j_test") else "note")
    assert (table["valid"].item(), pd.isna(table["statistic"].item())) == (False, True)


def overidentified(**changes):
    """Three restrictions, with a short simulation whose noise rivals that of the targets."""
    errors = with_errors(**dict(zip(QUOTED, [0.01, 0.004, 0.002, 0.001, 0.001], strict=True)))
    problem = {"free": ["z_h", "lambda_theta"], "weights": "optimal"}
    fixed = {"parameters.psi": 0.507, "simulation.periods": 400}
    return replace(
        found := inferred("paper", errors | fixed | {"estimation": problem}), data=replace(found.data, **changes)
    )


def test_the_j_statistic_counts_simulation_noise():
    """The least misfit that the linearised model leaves, in the metric of both sources of noise."""
    ours = overidentified()
    misfit = ours.criterion.moments(ours.theta[None])[0] - ours.criterion.targets
    root = np.linalg.inv(np.linalg.cholesky(ours.data.matrix + ours.simulation.matrix))
    (least,) = np.linalg.lstsq(root @ ours.identification.jacobian, root @ misfit)[1]
    row = ours.j_test("auto", optimal_weights=True, short_sample=True).iloc[0]
    assert (row["degrees_of_freedom"], row["statistic"]) == (3, pytest.approx(least, rel=1e-5))
    assert row["p_value"] == pytest.approx(stats.chi2.sf(least, 3), rel=1e-3)
    assert least < 0.99 * misfit @ np.linalg.solve(ours.data.matrix, misfit)


def test_the_short_sample_p_value_is_that_of_an_estimated_covariance():
    """By simulation: three normal misfits, measured against a covariance from seven draws."""
    row = overidentified(freedom=np.array([9, 7, np.inf, 30, 8])).j_test("auto", True, True).iloc[0]
    misfit, *others = np.random.default_rng(5).standard_normal((8, 200_000, 3))
    covariance = np.einsum("kni,knj->nij", others, others) / 7
    simulated = np.vecdot(misfit, np.linalg.solve(covariance, misfit[..., None])[..., 0])
    assert row["p_value_small_sample"] == pytest.approx((simulated > row["statistic"]).mean(), rel=0.06)
