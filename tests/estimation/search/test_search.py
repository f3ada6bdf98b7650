"""The multistart search."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import least_squares
from scipy.stats import qmc

from helpers import criterion_of, estimate, made_up_series, moments_of, scenario, settings
from sortcycle.arrays import random_stream
from sortcycle.errors import EstimationError, NoEquilibriumError
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.estimation.search import criterion as criteria
from sortcycle.estimation.search.least_squares import _made_convex, minimise
from sortcycle.estimation.search.multistart import search_shard, select
from sortcycle.estimation.search.starts import draw_starts
from sortcycle.methods.smm.notes_on_fit import of_search
from sortcycle.notes import NOT_CONVERGED, ON_A_BOUND

CORRELATION = {"targets.labor_share_tfp_corr": "data"}


def notes_on_search(s, starts):
    """(the estimate, the table of starts, its notes by their codes)"""
    theta, table = estimate(problem := criterion_of(s), starts)
    return theta, table, {note.code: note for note in of_search(problem.moments, table)}


def test_the_reference_optimum():
    unfiltered = {"estimation.moments": "ergodic", "estimation.model_filter": "none"}
    theta, starts = estimate(criterion_of(settings("paper", unfiltered)), starts=256)
    assert theta.round(5).tolist() == [0.50434, 0.09634, 2.55203, 0.22606]
    assert f"{starts['objective'].min():.5e}" == "1.53355e-04"
    assert starts["start"].tolist() == list(range(256))


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("paper", {}),
        ("joint", {}),
        ("distorted", {}),
        ("data", {"estimation.weights": "relative", "data.detrend.method": "hamilton"}),
        ("paper", {"estimation.bounds.psi": [0.1, 0.45]}),
        ("paper", {"estimation.weights": "optimal"}),
    ],
)
def test_scipy_confirms_the_optimum(name, changes, tmp_path):
    series = made_up_series(tmp_path) if "optimal" in changes.values() else {}
    criterion = criterion_of(settings(name, changes | series))
    theta, starts = estimate(criterion)
    tight = dict.fromkeys(("ftol", "xtol", "gtol"), 1e-14)
    bounds = criterion.moments.bounds
    nearby = np.clip(theta * (1 + 0.02 * (np.arange(len(theta)) != 0)), *bounds)
    peer = least_squares(lambda x: criterion.residuals(x[None])[0], nearby, "3-point", bounds, x_scale="jac", **tight)
    assert_allclose(theta, peer.x, rtol=2e-5, atol=1e-12)
    assert starts["objective"].min() == pytest.approx(2 * peer.cost, rel=1e-8)


@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("paper", [0.4022, 0.3984, 2.616, 0.2293]),
        ("paper", [0.7, 0.8, 3.5, 0.1]),
        ("joint", [0.5, 0.05, 2.8, 0.3, 0.02]),
    ],
)
def test_known_parameters_are_recovered_from_their_own_moments(name, truth):
    criterion = criterion_of(settings(name))
    theta, starts = estimate(replace(criterion, targets=criterion.moments(np.array([truth]))[0]))
    assert_allclose(theta, truth, rtol=1e-7)
    assert starts["reached_best"].mean() > 0.5


def test_known_persistences_are_recovered_from_autocorrelations():
    truth = {"psi": 0.5, "z_h": 0.05, "lambda_theta": 2.8, "sigma_1": 0.3, "sigma_A": 0.02, "rho_A": 0.7, "p_h": 0.5}
    changes = {"estimation": {"free": list(truth), "moments": "ergodic"}}
    targets = {"targets.tfp_autocorr": 0, "targets.labor_share_autocorr": 0}
    criterion, values = criterion_of(settings("joint", changes | targets)), list(truth.values())
    theta, _ = estimate(replace(criterion, targets=criterion.moments(np.array([values]))[0]))
    assert_allclose(theta, values, rtol=1e-6)


@pytest.mark.parametrize(
    ("method", "rho_A"), [("linear", 0.75), ("hp", 0.99), ("hamilton", 0.99), ("first_difference", 0.99)]
)
def test_the_persistence_of_A_on_an_endless_path(method, rho_A):
    free = ["psi", "z_h", "lambda_theta", "sigma_1", "sigma_A", "rho_A"]
    changes = {"estimation": {"free": free, "moments": "ergodic"}, "targets.tfp_autocorr": "data"}
    theta, _, notes = notes_on_search(settings("joint", changes | {"data.detrend.method": method}), starts=4)
    assert theta[-1] == pytest.approx(rho_A, abs=0.005)
    assert (ON_A_BOUND in notes and notes[ON_A_BOUND].about == ("rho_A",)) == (method != "linear")


@pytest.mark.parametrize("name", ["paper", "distorted"])
def test_shards_change_nothing_to_the_last_bit(name):
    criterion = criterion_of(settings(name))
    points = draw_starts(criterion.moments, 12, seed=1978)
    tables = [select(criterion.moments, [search_shard(criterion, points, i, n) for i in range(n)]) for n in (1, 5)]
    for table in tables[1:]:
        pd.testing.assert_frame_equal(table, tables[0], check_exact=True)


def test_nor_do_batches(monkeypatch):
    criterion = criterion_of(settings())
    start, held = draw_starts(criterion.moments, 5, seed=1).to_numpy(), np.eye(5, 4, dtype=bool)
    targets = criterion.targets * np.linspace(0.99, 1.01, 5)[:, None]
    whole = criterion.search(start, "", targets, held)
    monkeypatch.setattr(criteria, "SEARCHES_AT_ONCE", 2)
    assert (criterion.search(start, "", targets, held).x == whole.x).all()
    assert (whole.x[held] == start[held]).all()


def test_starts_are_the_feasible_points_of_one_sequence(monkeypatch):
    moments, evaluated = moments_of(settings()), []
    points = draw_starts(moments, 3000, seed=1978)
    sobol = qmc.scale(qmc.Sobol(4, rng=random_stream(1978, "starts")).random(2**13), *moments.bounds)
    feasible = np.isfinite(moments(sobol)).all(axis=1)
    assert_allclose(points, sobol[feasible][:3000], rtol=1e-14)
    assert points.attrs["feasible_share"] == pytest.approx(feasible.mean(), abs=0.01)
    assert feasible.mean() < 0.9
    call = MomentFunction.__call__
    monkeypatch.setattr(MomentFunction, "__call__", lambda f, theta: evaluated.append(len(theta)) or call(f, theta))
    assert points.head(10).equals(draw_starts(moments, 10, seed=1978))
    assert sum(evaluated) < 30


def test_the_default_estimates():
    expected = {
        "paper": [0.507043, 0.113857, 2.550377, 0.230048],
        "data": [0.507571, 0.116589, 2.550713, 0.232321],
        "joint": [0.494981, 0.008420, 2.556933, 0.212066, 0.009966],
    }
    for name, values in expected.items():
        r = scenario(name, {"estimation.starts": 4})
        assert_allclose([r.parameters[free] for free in r.settings.estimation.free], values, atol=6e-7)
        assert not r.notes("starts", "fit", level="warning")


def test_a_minimum_near_zero_is_converged():
    """z_h enters TFP squared, so a correlation's slope vanishes with it."""
    criterion = criterion_of(settings("joint", CORRELATION | {"data.detrend.method": "first_difference"}))
    theta, starts = estimate(criterion, starts=12)
    assert (starts["status"] == "converged").all()
    assert starts["reached_best"].all()
    assert starts["objective"].min() == pytest.approx(0.013955, abs=5e-7)
    assert_allclose(starts["sigma_A"], theta[4], rtol=1e-4)
    assert theta[1] < 3e-4
    around = theta * (1 + 1e-3 * np.vstack([np.eye(5), -np.eye(5)]))
    assert (np.square(criterion.residuals(around)).sum(axis=1) > starts["objective"].min()).all()


def test_no_draw_is_dropped_for_lying_near_zero():
    draws = scenario("joint", CORRELATION | {"estimation.starts": 4, "inference.bootstrap.draws": 30})["bootstrap"]
    assert (draws["status"] == "converged").all()
    assert (draws["z_h"] < 1e-3).sum() > 5


def test_an_estimate_on_a_bound_is_warned_of():
    theta, _, notes = notes_on_search(settings("paper", {"estimation.bounds.z_h": [0.2, 1]}), starts=24)
    assert theta[1] == pytest.approx(0.2)
    assert notes[ON_A_BOUND].about == ("z_h",)


def test_z_h_at_0_is_on_a_bound_and_not_at_an_edge():
    only_tfp = dict.fromkeys(["labor_share", "wage_inequality", "revenue_top10", "revenue_top50_10"])
    changes = {"estimation.free": ["z_h"], "targets": only_tfp | {"labor_share_std": 0, "tfp_std": 0}}
    _, starts, notes = notes_on_search(settings("paper", changes), starts=2)
    assert (starts["status"] == "converged").all()
    assert next(iter(notes)) == ON_A_BOUND and notes[ON_A_BOUND].about == ("z_h",)


def test_searches_that_never_move_are_warned_of():
    only_wages = dict.fromkeys(["labor_share", "revenue_top10", "revenue_top50_10", "tfp_std"])
    *_, notes = notes_on_search(settings("paper", {"estimation.free": ["sigma_1"], "targets": only_wages}), starts=24)
    assert (
        "24 of 24 searches never moved from their starts, the selected one among them" in notes["searches_unmoved"].fact
    )


def test_unfinished_searches_are_recorded_and_none_converged_is_an_error():
    _, starts = estimate(criterion_of(settings("paper", {"estimation.max_iterations": 13})))
    assert set(starts["status"]) == {"converged", "max_iterations"}
    assert not starts.query("status != 'converged'")["reached_best"].any()
    with pytest.raises(EstimationError, match=r"none of the 24 searches converged \(24 max_iterations\)"):
        estimate(criterion_of(settings("paper", {"estimation.max_iterations": 1})))


def test_the_selection_warns_of_a_lone_best_and_of_a_lower_unfinished_search():
    criterion = criterion_of(settings())
    table = search_shard(criterion, draw_starts(criterion.moments, 4, seed=1))
    made_up = table.assign(objective=[3, 2.0001, 2, 1], status=["converged"] * 3 + ["stalled"])
    starts = select(criterion.moments, [made_up])
    assert starts["selected"].tolist() == starts["reached_best"].tolist() == [False, False, True, False]
    alone, lower, _ = of_search(criterion.moments, starts)
    assert alone.code == lower.code == NOT_CONVERGED
    assert "got lower (1) than the selected one (2)" in lower.fact
    tie = select(criterion.moments, [table.assign(objective=[3, 2, 2, 2.000001])])
    assert (tie["selected"].argmax(), tie["reached_best"].sum()) == (1, 3)
    (note,) = of_search(criterion.moments, tie)
    assert note.fact == "3 of 4 starts reached the best value (4 converged)."


def test_the_fit_is_weighted_and_refuses_what_is_undefined():
    fit = scenario("published", {"estimation.weights": "relative"})["fit"]
    assert fit.attrs["objective"] == pytest.approx(((fit["model"] / fit["data"] - 1) ** 2).sum())
    with pytest.raises(EstimationError, match="targets.labor_share_tfp_corr is undefined in the model"):
        scenario("published", CORRELATION | {"shocks.active": ["A"]})["fit"]
    with pytest.raises(NoEquilibriumError, match="lambda_theta = 1,"):
        scenario("published", {"parameters.lambda_theta": 1})["fit"]
    with pytest.raises(EstimationError, match="targets.tfp_std is 0"):
        scenario("published", {"estimation.weights": "relative", "targets.tfp_std": 0})["fit"]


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


def test_the_solver_where_a_large_residual_holds_all_the_curvature():
    """Brown and Dennis's problem, number 16 of Moré, Garbow and Hillstrom, on which Gauss-Newton steps crawl."""
    t = np.arange(1, 21) / 5

    def residuals(x, _):
        a, b, c, d = x.T[..., None]
        return (a + t * b - np.exp(t)) ** 2 + (c + d * np.sin(t) - np.cos(t)) ** 2

    found = minimise(residuals, np.array([[25.0, 5, -5, -1]]), (np.full(4, -100.0), np.full(4, 100.0)), 115)
    assert found.status.item() == "converged"
    assert found.objective.item() == pytest.approx(85822.2016, abs=1e-4)
    assert_allclose(found.x[0], [-11.59444, 13.20363, -0.4034395, 0.2367788], rtol=1e-5)


def test_a_slow_search_turns_to_newton_within_its_box_and_keeps_what_is_held():
    """Gauss-Newton steps close only 1% of the way to x = 0. The second parameter is drawn past its bound."""

    def residuals(points, _):
        assert (np.abs(points) <= 1).all()
        x, y, held = points.T
        return np.column_stack([x + 1, 0.99 * x**2 + x - 1, 0.1 * (y - 2), 0.1 * held])

    box, held = (-np.ones(3), np.ones(3)), np.array([[False, False, True]])
    found = minimise(residuals, np.array([[0.5, 0, 0.3]]), box, 125, held)
    assert found.status.item() == "converged"
    assert found.x[0].tolist() == [pytest.approx(0, abs=1e-5), 1, 0.3]


def test_newtons_steps_go_downhill_where_the_objective_is_concave():
    saddle = np.array([[[1.0, 20], [20, 100]]])  # in units of 1 and 10, its eigenvalues are 3 and -1
    assert_allclose(_made_convex(saddle), [[[2, 10], [10, 200]]])


def test_the_solver_converges_on_residuals_with_rounding_noise():
    def noisy(x, _):
        return np.column_stack([x[:, 0] - 0.3, x[:, 0] * x[:, 1] - 0.2]) + 1e-9 * np.sin(1e13 * x)

    start = np.random.default_rng(0).uniform(0.1, 1, (20, 2))
    found = minimise(noisy, start, (np.zeros(2), np.ones(2)), 300)
    assert (found.status == "converged").all()
    assert_allclose(found.x, [[0.3, 2 / 3]] * 20, rtol=1e-6)
