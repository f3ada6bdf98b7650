"""A fit that fails says so, and what it advises does mend it."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from helpers import codes, criterion_of, noted, scenario, settings
from sortcycle import Model
from sortcycle.estimation.search.misses import Misses
from sortcycle.estimation.search.remedies import Remedy
from sortcycle.notes import FAILED_FIT, NO_CONFIDENCE, ON_A_BOUND, caveats_in
from sortcycle.steps.scenario import Scenario
from sortcycle.workflow.tracking import tracked

SMALL = {"estimation.starts": 8, "inference.bootstrap": {"draws": 12, "starts": 1}}
EGYPT = {"data.country": "EGY"}


def run(changes, name="data"):
    return scenario(name, SMALL | changes)


def statuses(r):
    return dict(zip(r["fit"]["moment"], r["fit"]["status"], strict=True))


def advised(r):
    return {
        name: float(value) for name, value in re.findall(r"(\w+) = (\S+) \(now", noted(r["starts"], FAILED_FIT).advice)
    }


@pytest.fixture(scope="module")
def egypt():
    return Model("data", SMALL | EGYPT).estimate()


def test_a_failure_is_said_first_with_its_target_miss_and_remedy(egypt):
    first, bound, *_ = egypt.warnings
    assert first.startswith("The fit failed: in the model, labor_share is 0.511 against a target of 0.384 and tfp_std")
    assert re.search(r"The fixed parameter gamma = 0\.4\d? \(now 0\.6\) would reach the targets", first)
    assert bound.startswith("sigma_1 = 0 lies on a bound")
    assert not re.search("Widen|Weak|Flat", " ".join(egypt.warnings))
    assert egypt.fit["status"].tolist() == ["missed", "matched", "matched", "matched", "missed"]
    assert [(c.code, c.about) for c in caveats_in(egypt.starts.attrs) if c.code in (FAILED_FIT, ON_A_BOUND)] == [
        (FAILED_FIT, ("labor_share", "tfp_std")),
        (ON_A_BOUND, ("sigma_1",)),
    ]


def test_its_errors_are_not_presented_as_sound(egypt):
    assert egypt.estimates[["std_error", "lower", "upper"]].isna().all(axis=None)
    assert egypt.standard_errors["status"].tolist() == [*["fit failed"] * 3, "on a bound"]
    assert NO_CONFIDENCE in codes(egypt.intervals)


@pytest.mark.slow
def test_every_value_that_is_advised_does_mend_the_fit(egypt):
    values = advised(egypt._scenario)
    assert {"gamma", "xi", "z_l"} <= set(values)
    for name, value in values.items():
        assert run(EGYPT | {f"parameters.{name}": value})["fit"].attrs["missed"] == []


@pytest.mark.parametrize(("name", "truth"), [("xi", 5.0), ("p_h", 0.3)])
def test_the_parameter_that_made_the_targets_is_found(name, truth):
    """Made-up targets, from the model with one fixed parameter changed."""
    base = {
        "estimation": {"free": ["z_h"], "moments": "ergodic"},
        "targets.tfp_autocorr": 0,
        "shocks.active": ["z", "A"],
    }
    targets = Model("paper", base).moments(**{name: truth})
    values = advised(run(base | {"targets": targets.to_dict()}, "paper"))
    assert next(iter(values)) == name
    assert values[name] == pytest.approx(truth, abs=0.07)


def test_a_bound_that_is_in_the_way_is_named_before_any_parameter():
    first, bound = run({"estimation.bounds.z_h": [0, 0.02]}).notes("starts", level="warning")
    assert (first.code, bound.code) == (FAILED_FIT, ON_A_BOUND)
    assert first.advice.endswith("Wider bounds would mend it, at z_h = 0.117: change estimation.bounds.z_h.")
    assert "Widen estimation.bounds.z_h" in bound.advice


def test_where_no_parameter_reaches_the_targets_it_says_so():
    (first, *_) = run({"targets.labor_share": 0.05, "targets.revenue_top50_10": 0.4}).notes("starts")
    assert "No one fixed parameter was found that reaches every target" in first.advice


@pytest.mark.slow
def test_a_miss_within_sampling_error_is_no_failure_unless_that_error_is_a_guess():
    assert statuses(run({"targets.labor_share": {"value": 0.475, "std_error": 0.03}}))["labor_share"] == "matched"
    argentina = run({"data.country": "ARG"})
    gap, variance = argentina["fit"].eval("model - data")[0], argentina["moment_covariance"]["data"][0]
    assert gap < variance**0.5
    assert statuses(argentina)["labor_share"] == "missed"


@pytest.mark.parametrize(
    ("miss", "error", "by_variance", "missed"),
    [(0.04, 0.021, False, False), (0.04, 0.019, False, True), (0.06, 1, False, True), (0.06, 1, True, False)],
)
def test_noise_excuses_only_so_much_unless_the_weights_allow_for_it(miss, error, by_variance, missed):
    problem, theta = criterion_of(settings()), np.array([0.5, 0.11, 2.6, 0.2])
    problem = replace(problem, targets=problem.moments(theta[None])[0] + [miss, 0, 0, 0, 0])
    assert Misses(problem, theta, lambda: np.full(5, error), by_variance).missed.any() == missed


def test_a_statistic_of_ones_own_near_0_is_judged_by_its_error():
    own = {"moments.spread": {"statistic": np.ptp, "of": ["tfp"]}, "targets.spread": 0.001}
    problem, theta = criterion_of(settings("paper", own)), np.array([0.5, 0.11, 2.6, 0.2])
    assert [Misses(problem, theta, partial(np.full, 6, error)).missed[-1] for error in (1e-4, 1)] == [True, False]


def test_the_smallest_change_comes_first_and_a_persistence_counts_by_its_duration():
    gamma, p_l = Remedy("gamma", 0.6, 0.45, 0, None), Remedy("p_l", 0.98, 0.92, 0, None)
    assert (gamma.change, p_l.change) == pytest.approx((0.25, 0.75))


@pytest.mark.parametrize(
    ("target", "factor", "step"),
    [("labor_share", 0, 0.025), ("wage_inequality", 0.1, 0), ("tfp_std", 0.2, 0), ("tfp_autocorr", 0, 0.15)],
)
def test_the_size_of_a_miss_that_matters(target, factor, step):
    problem = criterion_of(settings("joint", {"targets.tfp_autocorr": 0.3}))
    theta, own = np.array([0.5, 0.11, 2.6, 0.2, 0.01]), np.array(problem.moments.names) == target
    model = problem.moments(theta[None])[0]
    for size in (0.98, 1.02):
        problem = replace(problem, targets=np.where(own, (model + size * step) / (1 - size * factor), model))
        assert Misses(problem, theta, lambda: np.zeros(7)).missed.tolist() == (own & (size > 1)).tolist()


@pytest.mark.parametrize(
    ("target", "advice"),
    [
        ("labor_share_autocorr", "The fixed p_l and p_h would move it. Set one under parameters, or add one to"),
        ("labor_share_tfp_corr", "No fixed parameter moves it either. A shock to A, lambda_theta or sigma_1 would"),
    ],
)
def test_a_target_that_no_free_parameter_moves_is_named_with_what_would(target, advice):
    r = run({f"targets.{target}": "data"})
    (warning,) = r.notes("starts", level="warning")
    assert (warning.code, warning.about) == ("unmoved_target", (target,))
    assert advice in warning.advice
    assert statuses(r)[target] == "unmoved"
    assert r["standard_errors"]["std_error"].notna().all()


def test_the_bias_of_a_long_path_travels_with_the_parameters():
    parameters = run({"data.detrend.method": "linear"}, "joint")["parameters"]
    assert [caveat.code for caveat in caveats_in(parameters.attrs)] == ["short_sample_bias"]


def test_a_parameter_at_0_that_acts_by_its_square_still_moves_a_target():
    problem = criterion_of(settings("paper", {"estimation.free": ["sigma_1"]}))
    misses = Misses(problem, np.zeros(1), lambda: np.zeros(5))
    assert misses.names(~misses.unmoved) == ["labor_share", "revenue_top10", "revenue_top50_10"]


def test_a_good_fit_says_nothing_and_reads_no_more_settings():
    read = set()
    r = Scenario("data", tracked(settings("data", SMALL), read))
    assert set(statuses(r).values()) == {"matched"}
    assert not r.notes("starts", "fit", level="warning")
    assert not [key for key in read if key.startswith(("inference", "estimation.bounds.gamma"))]
