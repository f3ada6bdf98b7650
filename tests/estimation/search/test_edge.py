"""Searches that meet an edge of the model, and what is reported when the best fit lies there."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from helpers import codes, criterion_of, estimate, moments_of, noted, reference_file, said, scenario, settings
from sortcycle import Model, NoEquilibriumError, solve
from sortcycle.estimation.search.edge import CLOSEST, Region, minimise_inside
from sortcycle.estimation.search.least_squares import minimise
from sortcycle.notes import FAILED_FIT
from sortcycle.steps.plan import tables_of

ALL_REVENUE = {"targets": {"revenue_top10": 1, "revenue_top50_10": 0, "wage_inequality": None, "tfp_std": None}}


def in_a_disc(aim, start, held=(False, False), iterations=300):
    """The point of the unit disc nearest to `aim`."""

    def margins(x):
        return 1 - np.vecdot(x, x)[:, None]

    def residuals(x, _):
        return np.where(margins(x) > 0, x - aim, np.nan)

    region = Region((np.full(2, -2.0), np.full(2, 2.0)), margins)
    return minimise_inside(residuals, np.array(start), region, iterations, np.tile(held, (len(start), 1)))


def test_a_search_slides_along_a_curved_edge_to_its_best_point():
    found = in_a_disc([3, 4], [[0.9, -0.2], [-0.3, 0.9], [0, 0], [2, 2]])
    assert found.status.tolist() == ["edge", "edge", "edge", "infeasible"]
    assert_allclose(found.x[:3], np.tile([0.6, 0.8], (3, 1)) * np.sqrt(1 - CLOSEST), atol=2e-5)
    assert_allclose(found.objective[:3], np.square(found.x[:3] - [3, 4]).sum(axis=1))
    assert found.iterations.max() < 100


def test_a_search_slides_off_an_edge_that_is_only_in_its_way():
    def margins(x):
        return (x[:, 1] - 0.2 * x[:, 0] + 0.1 * x[:, 0] ** 2)[:, None]

    def residuals(x, _):
        return np.where(margins(x) > 0, np.column_stack([x[:, 0] - 4, 3 * (x[:, 1] - 0.5 * x[:, 0] + 1)]), np.nan)

    start, box = np.array([[-1, 0.0], [-2, 1]]), (np.full(2, -5.0), np.full(2, 5.0))
    assert minimise(residuals, start, box, 300).status[0] == "stalled"
    found = minimise_inside(residuals, start, Region(box, margins), 300, np.zeros((2, 2), bool))
    assert (found.status == "converged").all()
    assert_allclose(found.x, [[4, 1]] * 2)


def test_it_keeps_what_is_held_and_its_limit_on_iterations():
    found = in_a_disc([3, 4], [[0.9, 0.1]], held=(True, False))
    assert_allclose(found.x, [[0.9, np.sqrt(0.19 - CLOSEST)]])
    hurried = in_a_disc([3, 4], [[0.9, -0.2]], iterations=33)
    assert (hurried.status.item(), hurried.iterations.item()) == ("max_iterations", 33)


def test_a_minimum_close_to_an_edge_is_still_a_minimum():
    found = in_a_disc([0.5994, 0.7992], [[0.9, -0.2]])  # a margin of 0.002
    assert found.status.item() == "converged"
    assert_allclose(found.x, [[0.5994, 0.7992]])


def test_a_search_gives_up_coordinates_that_fold_over():
    """With lambda_theta this low, only a sliver of psi has an equilibrium, and the margin peaks inside it."""
    criterion, held = criterion_of(settings("data")), np.array([[False, False, True, False]])
    found = criterion.search(np.array([[0.5076, 0.1166, 2.1681, 0.2323]]), "", held=held)
    assert (found.status.item(), found.objective.item()) == ("converged", pytest.approx(0.05331, abs=1e-5))


def test_searches_leave_the_edge_where_z_l_meets_z_h():
    criterion = criterion_of(settings("distorted"))
    theta, starts = estimate(criterion, starts=64)
    assert starts["reached_best"].all()
    assert (starts["status"] == "converged").all()
    assert_allclose(theta, [0.747824, 0.433953, 0.531859, 4.008628, 0.559331], atol=2e-6)


def test_the_margin_is_0_where_the_equilibrium_ceases_to_exist():
    moments = moments_of(
        settings("paper", {"estimation.free": ["lambda_theta"], "shocks.active": ["z", "lambda_theta"]})
    )
    rates = np.linspace(2, 3, 201)[:, None]
    (margins,) = moments.margins(rates).T
    assert ((margins > 0) == np.isfinite(moments(rates)).all(axis=1)).all()
    with pytest.raises(NoEquilibriumError):
        solve(moments.point(rates[margins < 0][-1]))
    assert solve(moments.point(rates[margins > 0][0])).revenue_top10 > 0.99


@pytest.mark.parametrize(
    ("changes", "words", "margin"),
    [
        (
            {"estimation.free": ["z_h"], "parameters.z_l": 0.3, "targets": {"tfp_std": 0, "labor_share": None}},
            "z_l reaches z_h",
            lambda p: 100 * (p["z_h"] - 0.3),
        ),
        (
            {"estimation.free": ["gamma"], "parameters.lambda_theta": 9, "targets.labor_share": 0.9},
            "alpha + gamma reaches 1",
            lambda p: 0.7 - p["gamma"],
        ),
        (
            {"estimation.free": ["lambda_theta_ratio"], "shocks.active": ["lambda_theta"], "parameters.rho_theta": 0.99}
            | {"targets": {"tfp_std": 5, "labor_share": None}},
            "rho_theta * lambda_theta_ratio reaches 1",
            lambda p: 1 - 0.99 * p["lambda_theta_ratio"],
        ),
    ],
)
def test_each_edge_is_named(changes, words, margin):
    others = {f"targets.{name}": None for name in ("wage_inequality", "revenue_top10", "revenue_top50_10")}
    r = scenario("paper", changes | others | {"estimation.starts": 3})
    first = r.notes("starts")[0]
    assert first.code == FAILED_FIT and words in first.fact
    assert margin(r.parameters) == pytest.approx(CLOSEST, rel=1e-3)


def test_a_best_fit_at_the_edge_is_said_first_and_gets_no_inference():
    changes = ALL_REVENUE | {"targets.labor_share": "data", "estimation.starts": 4, "inference.bootstrap.draws": 12}
    result = Model("paper", changes | {"estimation.free": ["lambda_theta", "sigma_1"]}).estimate()
    assert (result.starts["status"] == "edge").all()
    assert result.warnings[0].startswith("The best fit lies at the edge where the equilibrium ceases to exist")
    assert result.fit["model"][1] > 0.99
    assert result.estimates[["std_error", "lower", "upper"]].isna().all(axis=None)
    assert (result.standard_errors["status"] == "at the edge").all()
    assert result.standard_errors.attrs["kind"] == "none"
    assert not result.j_test["valid"].item()
    assert result.identification.empty & result.sensitivity.empty & result.bootstrap.empty
    for table in (result.intervals, result.irf_bands):
        assert len(table)
        assert table[["lower", "upper", "std_error"]].isna().all(axis=None)
    for name in ("standard_errors", "bootstrap", "intervals", "irf_bands"):
        assert "no_errors_at_edge" in codes(getattr(result, name))
    assert codes(result.identification) == ["identification_at_edge"]
    assert "the edge of existence" in noted(result.j_test, "no_j_test").fact
    usual = scenario("paper", changes | {"estimation.free": ["lambda_theta", "sigma_1"], "targets.revenue_top10": 0.8})
    for name in tables_of(usual.settings):
        assert list(result._scenario[name]) == list(usual[name]), name
    for name in ("objective", "profiles", "sensitivity", "bootstrap"):
        texts = result.plot(name).findobj(lambda artist: hasattr(artist, "get_text"))
        assert any("edge of existence" in text.get_text() for text in texts), name


@pytest.mark.slow
def test_five_real_targets_under_optimal_weights_run_to_the_edge(tmp_path):
    sheet = pd.read_excel(reference_file("gos-jpe2014-data.xlsx"), "Table A2", header=2, nrows=34)
    wages = pd.DataFrame({"year": sheet["Year:"], "value": sheet["Std. Dev. (log)"] ** 2})
    wages.to_csv(tmp_path / "wages.csv", index=False)
    files = {"wage_inequality": tmp_path / "wages.csv", "revenue_shares": reference_file("agg_concent_R5.dta")}
    changes = {f"data.series.{name}.file": str(path) for name, path in files.items()}
    changes |= {"data.window": [1978, 2011], "targets": dict.fromkeys(settings().targets, "data")}
    r = scenario("paper", changes | {"estimation": {"weights": "optimal", "starts": 12}})
    # A few starts follow a flat ridge, where the processor's rounding decides whether they run out of iterations.
    assert set(r["starts"]["status"]) <= {"edge", "max_iterations"}
    best = r["starts"].query("reached_best")
    assert len(best) >= 8
    assert (best["status"] == "edge").all()
    assert best["iterations"].max() < 150
    assert r["fit"].attrs["objective"] == pytest.approx(38.9453, abs=1e-4)
    assert r["standard_errors"]["std_error"].isna().all()
    assert "No J-test: the best fit lies at the edge" in said(r["j_test"])
