"""The multistart search."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import least_squares

from helpers import criterion_of, estimate, made_up_series, said, settings
from sortcycle.errors import EstimationError
from sortcycle.estimation.least_squares import minimise
from sortcycle.estimation.search import search_shard, select
from sortcycle.estimation.starts import draw_starts

FEW = {"estimation.starts": 24}


def test_the_reference_optimum():
    unfiltered = {"estimation.moments": "ergodic", "estimation.model_filter": "none"}
    theta, starts = estimate(criterion_of(settings("paper", unfiltered)))
    assert theta.round(5).tolist() == [0.50434, 0.09634, 2.55203, 0.22606]
    assert f"{starts['objective'].min():.5e}" == "1.53355e-04"
    assert starts["start"].tolist() == list(range(256))
    assert f"{starts['reached_best'].sum()} of 256 starts reached the best value" in said(starts)


@pytest.mark.parametrize(
    ("scenario", "changes"),
    [
        ("paper", {}),
        ("joint", {}),
        ("data", {"estimation.weights": "relative", "data.detrend.method": "hamilton"}),
        ("paper", {"estimation.bounds.psi": [0.1, 0.45]}),
        ("paper", {"estimation.weights": "optimal"}),
    ],
)
def test_scipy_confirms_the_optimum(scenario, changes, tmp_path):
    series = made_up_series(tmp_path) if "optimal" in changes.values() else {}
    criterion = criterion_of(settings(scenario, FEW | changes | series))
    theta, starts = estimate(criterion)
    tight = dict.fromkeys(("ftol", "xtol", "gtol"), 1e-14)
    bounds = criterion.moments.bounds
    nearby = np.clip(theta * (1 + 0.02 * (np.arange(len(theta)) != 0)), *bounds)
    peer = least_squares(lambda x: criterion.residuals(x[None])[0], nearby, "3-point", bounds, x_scale="jac", **tight)
    assert_allclose(theta, peer.x, rtol=2e-5, atol=1e-12)
    assert starts["objective"].min() == pytest.approx(2 * peer.cost, rel=1e-8)


@pytest.mark.parametrize(
    ("scenario", "truth"),
    [
        ("paper", [0.4022, 0.3984, 2.616, 0.2293]),
        ("paper", [0.7, 0.8, 3.5, 0.1]),
        ("joint", [0.5, 0.05, 2.8, 0.3, 0.02]),
    ],
)
def test_known_parameters_are_recovered_from_their_own_moments(scenario, truth):
    criterion = criterion_of(settings(scenario, FEW))
    theta, starts = estimate(replace(criterion, targets=criterion.moments(np.array([truth]))[0]))
    assert_allclose(theta, truth, rtol=1e-7)
    assert starts["reached_best"].mean() > 0.5


def test_known_persistences_are_recovered_from_autocorrelations():
    truth = {"psi": 0.5, "z_h": 0.05, "lambda_theta": 2.8, "sigma_1": 0.3, "sigma_A": 0.02, "rho_A": 0.7, "p_h": 0.5}
    changes = {"estimation": {"free": list(truth), "moments": "ergodic"}}
    targets = {"targets.tfp_autocorr": 0, "targets.labor_share_autocorr": 0}
    criterion, values = criterion_of(settings("joint", FEW | changes | targets)), list(truth.values())
    theta, _ = estimate(replace(criterion, targets=criterion.moments(np.array([values]))[0]))
    assert_allclose(theta, values, rtol=1e-6)


@pytest.mark.parametrize(
    ("method", "rho_A"), [("linear", 0.75), ("hp", 0.99), ("hamilton", 0.99), ("first_difference", 0.99)]
)
def test_the_persistence_of_A_is_as_the_manual_says(method, rho_A):
    free = ["psi", "z_h", "lambda_theta", "sigma_1", "sigma_A", "rho_A"]
    changes = {"estimation": {"free": free, "moments": "ergodic", "starts": 4}, "targets.tfp_autocorr": "data"}
    theta, starts = estimate(criterion_of(settings("joint", changes | {"data.detrend.method": method})))
    assert theta[-1] == pytest.approx(rho_A, abs=0.005)
    assert ("rho_A = 0.99 lies on a bound" in said(starts)) == (method != "linear")


@pytest.mark.parametrize("scenario", ["paper", "joint"])
def test_shards_change_nothing_to_the_last_bit(scenario):
    criterion = criterion_of(settings(scenario, FEW))
    points = draw_starts(criterion.moments)
    tables = [select(criterion.moments, [search_shard(criterion, points, i, n) for i in range(n)]) for n in (1, 5, 24)]
    for table in tables[1:]:
        pd.testing.assert_frame_equal(table, tables[0], check_exact=True)


def test_starts_are_feasible_and_more_of_them_keep_the_earlier_ones():
    few, many = (criterion_of(settings("paper", {"estimation.starts": n})).moments for n in (10, 5000))
    points = draw_starts(many)
    assert np.isfinite(many(points.to_numpy())).all()
    assert points.attrs["feasible_share"] < 0.9
    assert points.head(10).equals(draw_starts(few))


def test_an_estimate_on_a_bound_is_warned_of():
    theta, starts = estimate(criterion_of(settings("paper", FEW | {"estimation.bounds.z_h": [0.2, 1]})))
    assert theta[1] == pytest.approx(0.2)
    assert "z_h = 0.2 lies on a bound" in said(starts)


def test_searches_that_never_move_are_warned_of():
    only_wages = dict.fromkeys(["labor_share", "revenue_top10", "revenue_top50_10", "tfp_std"])
    _, starts = estimate(criterion_of(settings("paper", FEW | {"estimation.free": ["sigma_1"], "targets": only_wages})))
    assert "24 of 24 searches never moved from their starts, the selected one among them" in said(starts)


def test_unfinished_searches_are_recorded_and_none_converged_is_an_error():
    _, starts = estimate(criterion_of(settings("paper", FEW | {"estimation.max_iterations": 13})))
    assert set(starts["status"]) == {"converged", "max_iterations"}
    assert not starts.query("status != 'converged'")["reached_best"].any()
    with pytest.raises(EstimationError, match=r"none of the 24 searches converged \(24 max_iterations\)"):
        estimate(criterion_of(settings("paper", FEW | {"estimation.max_iterations": 1})))


def test_a_box_with_no_equilibrium_is_an_error():
    box = {"estimation.bounds": {"lambda_theta": [0.1, 0.2], "psi": [0.1, 0.3]}}
    with pytest.raises(EstimationError, match="only 0 of .* points within estimation.bounds"):
        estimate(criterion_of(settings("paper", box)))


def test_the_solver_on_rosenbrocks_valley_with_a_bound_and_a_boundary():
    def valley(x, _):
        return np.column_stack([10 * (x[:, 1] - x[:, 0] ** 2), 1 - x[:, 0]])

    def walled(x, rows):
        return np.where(x[:, :1] < 0.5, valley(x, rows), np.nan)

    start, box = np.array([[-1.2, 1.0], [0.7, 0.0]]), (np.full(2, -2.0), np.full(2, 2.0))
    assert_allclose(minimise(valley, start, box, 200).x, 1, atol=1e-8)
    assert_allclose(minimise(valley, start[:1], (box[0], np.array([0.5, 2])), 200).x, [[0.5, 0.25]], atol=1e-6)
    found = minimise(walled, start, box, 500)
    assert found.status.tolist() == ["stalled", "infeasible"]
    assert found.x[0, 0] == pytest.approx(0.5, abs=1e-6)
