"""The panel of firms: its weights, the law of its types, and its size in memory."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from helpers import noted, scenario
from sortcycle import Parameters, SortcycleError, solve
from sortcycle.dynamics import panel
from sortcycle.model.cross_section import firm_statistics
from sortcycle.steps.firms import notes_on_panel, simulate_panel


def path(p, recessions, rates=None):
    """A made-up path, with capital at 1."""
    recession = np.array(recessions, dtype=bool)
    wedges = {"z": np.where(recession, p.z_h, p.z_l), "z_k": np.where(recession, p.z_k_h, p.z_k_l)}
    others = {
        "A": 1.0,
        "capital": 1.0,
        "sigma_1": p.sigma_1,
        "sigma_2": p.sigma_2,
        "lambda_theta": rates or p.lambda_theta,
    }
    return pd.DataFrame({"period": range(len(recession)), "recession": recession} | wedges | others)


def firms_along(p, recessions, firms=10_000, seed=1, weighted=True, rates=None):
    return pd.concat(panel.firm_panel(p, path(p, recessions, rates), firms, len(recessions), seed, weighted))


def notes_along(p, recessions, firms=10_000, weighted=True):
    return {note.code: note for note in notes_on_panel(p, path(p, recessions), firms, weighted)}


def means(table, values):
    return (table.eval(values) * table["weight"]).groupby(table["period"]).mean()


def top_share(firms):
    ranked = firms.sort_values("revenue", ascending=False)
    count, revenue = ranked["weight"].cumsum(), ranked.eval("weight * revenue").cumsum()
    return np.interp(0.1, count / count.max(), revenue / revenue.max())


def test_weighted_firms_add_up_where_the_tail_is_heavy():
    p, recessions = Parameters(), np.arange(50) % 20 > 16
    table, eq = firms_along(p, recessions), solve(p, p.z_h * recessions)
    totals = {
        "1 + 0 * theta": 1,
        "employment": 1,
        "capital": 1,
        "revenue": eq.output,
        "wage * employment": eq.labor_income,
    }
    for values, total in totals.items():
        assert_allclose(means(table, values), total, rtol=0.1, err_msg=values)
        assert np.mean(means(table, values) / total) == pytest.approx(1, abs=0.01), values
    assert_allclose([top_share(firms) for _, firms in table.groupby("period")], eq.revenue_top10, atol=0.01)
    assert (table.groupby("firm")["weight"].nunique() == 1).all()
    assert list(notes_along(p, recessions)) == ["weighted_sample"]


def test_a_plain_sample_misleads_and_says_so():
    table = firms_along(Parameters(), [0, 1], weighted=False)
    assert top_share(table.query("period == 0")) < 0.88  # 0.911 in the economy
    assert (table["weight"] == 1).all()
    assert "index of 1.05" in notes_along(Parameters(), [0, 1], weighted=False)["plain_sample"].fact
    assert not notes_along(Parameters(lambda_theta=8, lambda_x=4), [0, 1], 10, weighted=False)


def test_a_plain_sample_has_the_draws_of_earlier_releases():
    changes = {"panel": {"firms": 3, "periods": 2, "weighted": False}, "simulation.periods": 200}
    (table,) = simulate_panel(scenario("published", changes))
    released = [
        0.17617264786339787,
        1.6052443568060977,
        0.34220799731679985,
        0.15855538307705808,
        1.444719921125488,
        0.3079871975851199,
    ]
    assert list(table["theta"]) == pytest.approx(released, rel=1e-12)


def test_weighted_firms_have_both_wedges_and_the_statistics_of_the_cross_section():
    p = Parameters(z_l=0.05, z_k_l=0.1, z_k_h=0.3, sigma_2=0.35)
    table, eq = firms_along(p, [0, 1]), solve(p, [p.z_l, p.z_h], z_k=[p.z_k_l, p.z_k_h])
    assert_allclose(np.log(table["capital_wedge"]), table.eval("z_k * theta + eps_2"), atol=1e-12)
    assert_allclose(means(table, "capital"), 1, rtol=0.01)
    assert_allclose(means(table, "revenue"), eq.output, rtol=0.01)
    recession = table.query("period == 1")
    for name, y, x in [
        ("tfpr_tfpq_slope", "tfpr", "tfpq"),
        ("capital_wedge_elasticity", "revenue / capital", "tfpq"),
        ("labor_wedge_elasticity_wage_bill", "labor_wedge", "tfpq / wage ** 0.6"),
    ]:
        covariance = np.cov(np.log([recession.eval(y), recession.eval(x)]), aweights=recession["weight"])
        assert covariance[0, 1] / covariance[1, 1] == pytest.approx(firm_statistics(eq)[name][1], abs=0.015), name


@pytest.mark.parametrize("weighted", [True, False])
def test_types_follow_the_papers_law_as_lambda_theta_switches(weighted):
    rates = [2.7, 2.7, 4.3, 4.3, 2.7, 4.3]
    table = firms_along(Parameters(rho_theta=0.6), [0, 0, 0, 1, 1, 0], weighted=weighted, rates=rates)
    theta, weight = table["theta"].to_numpy().reshape(6, -1), table["weight"].to_numpy()[:10_000]
    for types, rate in zip(theta, rates, strict=True):
        order = np.argsort(types)
        assert_allclose(weight[order].cumsum() / weight.sum(), stats.expon.cdf(rate * types[order]), atol=0.02)
    innovations = theta[1:] - 0.6 * theta[:-1]
    assert innovations.min() >= 0
    assert_allclose(np.average(innovations == 0, 1, weight), 0.6 * np.divide(rates[1:], rates[:-1]), atol=0.02)
    noise = np.cov([*table["eps_1"].to_numpy().reshape(6, -1)[:2], theta[1]], aweights=weight)
    assert_allclose(noise, np.diag([0.2293, 0.2293, 1 / 2.7]) ** 2, atol=0.008)


@pytest.mark.parametrize(
    ("parameters", "index"), [({"lambda_theta": 2.237}, (1, 1.002)), ({"z_l": 4, "z_h": 5}, (9, np.inf))]
)
def test_totals_hold_with_a_tail_beyond_floating_point_or_none_at_all(parameters, index):
    p = Parameters(**parameters)
    table, eq = firms_along(p, [0, 0, 1], 6000), solve(p, [p.z_l, p.z_l, p.z_h])
    assert index[0] < firm_statistics(eq)["revenue_pareto_index"][0] <= index[1]
    assert np.isfinite(table.select_dtypes(float)).all(axis=None)
    assert_allclose(means(table, "revenue"), eq.output, rtol=0.02)


def test_too_few_firms_for_the_periods_are_a_warning():
    (piece,) = simulate_panel(scenario("published", {"panel": {"firms": 199, "periods": 5}, "simulation.periods": 200}))
    assert "Raise panel.firms to 200 or more" in noted(piece, "few_firms").advice
    assert "few_firms" not in notes_along(Parameters(), [0] * 5, 200)
    assert list(firms_along(Parameters(), [0, 1], 1)["weight"]) == [1, 1]


def test_the_panel_comes_in_pieces_and_memory_does_not_grow_with_it(monkeypatch):
    monkeypatch.setattr(panel, "FIRMS_AT_ONCE", 3000)
    monkeypatch.setattr(panel, "ROWS_AT_ONCE", 6000)
    p = Parameters()

    def peak(firms, periods):
        tracemalloc.start()
        rows = sum(map(len, panel.firm_panel(p, path(p, [0] * periods), firms, periods, 1, True)))
        assert rows == firms * periods
        return tracemalloc.get_traced_memory()[1], tracemalloc.stop()

    assert peak(6000, 14)[0] < 1.1 * peak(3000, 4)[0]
    table = firms_along(p, [0, 1, 0], 7001)
    assert len(table.drop_duplicates(["firm", "period"])) == len(table) == 21_003
    assert_allclose(means(table, "employment"), 1, rtol=0.03)


def test_a_panel_longer_than_the_simulation_is_refused():
    with pytest.raises(SortcycleError, match="panel.periods = 150, but only 100"):
        list(simulate_panel(scenario("published", {"panel.periods": 150, "simulation.periods": 200})))
