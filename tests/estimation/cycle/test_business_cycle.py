"""The standard table, the responses of consumption and investment, and how they are shown."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.filters.hp_filter import hpfilter

from helpers import codes, noted, scenario, settings
from sortcycle import Model, solve
from sortcycle.config.variables import VARIABLES, Definition, Measures
from sortcycle.data.statistics import terms_of
from sortcycle.estimation.cycle.business_cycle import STATISTICS, business_cycle
from sortcycle.reporting.exhibits import figures_of
from sortcycle.reporting.figures.scenario import draw
from sortcycle.reporting.tables import cycle
from sortcycle.steps.plan import MAKER
from sortcycle.steps.scenario import Scenario
from sortcycle.steps.simulate import economy as solved_economy
from sortcycle.store import write_result

SHORT = {"simulation.periods": 1500}


def by_hand(x, gdp):
    x, gdp = (hpfilter(pd.Series(np.asarray(one)), 100)[0] for one in (x, gdp))
    return [x.std(), x.std() / gdp.std(), x.autocorr(), x.corr(gdp)]


def row(table, variable, side):
    return table.set_index("variable").loc[variable, [f"{side}_{name}" for name in STATISTICS]].tolist()


@pytest.mark.parametrize("measure", ["output", "income"])
def test_the_models_side_agrees_with_statsmodels(measure):
    changes = SHORT | {"estimation.output_measure": measure, "shocks.active": ["z", "A"]}
    result = Model("published", changes).evaluate(z_l=0.02, z_h=0.05, risk_aversion=2)
    path, table = result.simulation.iloc[100:], result.business_cycle
    eq = solve(result.parameters, path["z"], A=path["A"], K=path["capital"])
    gdp = path["consumption"] + path["investment"] if measure == "income" else eq.output
    series = {
        "gdp": np.log(gdp),
        "consumption": np.log(path["consumption"]),
        "investment": np.log(path["investment"]),
        "tfp": np.log(gdp / path["capital"] ** 0.3),
        "labor_share": eq.labor_income / gdp,
        "tfpr_dispersion": eq.var_log_tfpr,
    }
    for name, values in series.items():
        assert row(table, name, "model") == pytest.approx(by_hand(values, np.log(gdp)), rel=1e-7), name
    assert set(table["variable"]) == set(VARIABLES)
    assert not codes(result.simulation)


def test_the_datas_side_agrees_with_statsmodels():
    result = Model("published", SHORT).estimate()
    data, table = result.observations.pivot(index="year", columns="variable", values="value"), result.business_cycle
    for name, values, first in (("tfp", np.log(data["tfp"]), 1978), ("wage_inequality", data["wage_inequality"], 1998)):
        expected = by_hand(values.loc[first:2013], np.log(data["gdp"]).loc[first:2013])
        assert row(table, name, "data") == pytest.approx(expected)
        assert table.set_index("variable").loc[name, "years"] == f"{first}-2013"
    assert np.isnan(row(table, "wage_p90_p10", "data")).all()


@pytest.mark.parametrize("method", ["hp", "linear", "first_difference", "hamilton"])
def test_the_table_agrees_with_the_moments_on_made_up_series_of_unequal_length(method):
    detrend = settings(changes={"data.detrend.method": method}).data.detrend
    data = pd.DataFrame(np.random.default_rng(1).normal(size=(30, 3)).cumsum(0), columns=["gdp", "tfp", "investment"])
    data.loc[:4, "gdp"] = data.loc[25:, "tfp"] = data.loc[6:, "investment"] = np.nan
    table = business_cycle(data, None, data, detrend, Measures())
    moments = [Definition("std", ["tfp"]), Definition("autocorrelation", ["tfp"], 1)]
    std, persistence = (terms_of(moment, data, detrend).value for moment in moments)
    pair = terms_of(Definition("correlation", ["tfp", "gdp"]), data, detrend)
    assert row(table, "tfp", "data") == pytest.approx([std, pair.x.std() / pair.y.std(), persistence, pair.value])
    assert row(table, "tfp", "model")[0] == pytest.approx(data["tfp"].std())
    assert table.set_index("variable").loc["tfp", ["years", "years_with_gdp"]].tolist() == ["0-24", "5-24"]
    assert np.isnan(row(table, "investment", "data")).all()
    without_gdp = business_cycle(data, None, data[["tfp"]], detrend, Measures())
    assert_allclose(row(without_gdp, "tfp", "data"), [std, np.nan, persistence, np.nan])


def test_negative_investment_is_announced_and_never_logged():
    result = Model("published", SHORT).estimate()
    path, table = result.simulation.iloc[100:], result.business_cycle
    share = (path["investment"][path["recession"]] < 0).mean()
    assert share > 0.5
    assert f"{share:.0%} of those in a recession" in noted(result.simulation, "negative_investment").fact
    assert str(noted(result.simulation, "negative_investment")) in result.warnings
    expected = by_hand(path["investment"] / path["investment"].mean(), np.log(path["output"]))
    assert row(table, "investment", "model") == pytest.approx(expected)
    assert table.set_index("variable").loc["investment", "unit"] == "level over mean"


def test_negative_investment_in_the_burn_in_alone_is_no_warning():
    path = Model("published", SHORT).estimate().simulation
    negative = np.flatnonzero(path["investment"] < 0)
    last = int(negative[np.argmax(np.diff(negative) > 60)])
    result = Model("published", {"simulation": {"burn_in": last + 1, "periods": last + 60}}).estimate()
    assert (result.simulation["investment"] < 0).any() and not codes(result.simulation)


@pytest.mark.parametrize("measure", ["output", "income"])
def test_responses_of_consumption_and_investment_agree_with_every_path_followed(measure):
    changes = SHORT | {"irf": {"start": "boom", "horizon": 6}, "estimation.output_measure": measure}
    r = scenario("published", changes | {"parameters": {"z_l": 0.05, "risk_aversion": 3}})
    e, irf = r.shared(solved_economy), r["irf"].set_index(["variable", "horizon"])["response"]
    state, K, weight = np.array([1, 0]), np.full(2, e.policy.resting_capital(0)), np.array([1.0, -1.0])
    for horizon in range(7):
        eq, K_next = solve(e.p, np.where(state, e.p.z_h, 0.05), K=K), e.policy.next_capital(K, state)
        income, investment = eq.labor_income + eq.capital_income + eq.profit_income, K_next - 0.9 * K
        rate = investment / (income if measure == "income" else eq.output)
        assert irf["log_consumption", horizon] == pytest.approx(weight @ np.log(income - investment), abs=1e-6)
        assert irf["investment_rate", horizon] == pytest.approx(weight @ rate, abs=1e-6)
        weight = (weight[:, None] * e.shocks.transition[state]).ravel()
        state, K = np.tile([0, 1], len(K)), K_next.repeat(2)


def test_a_scenario_without_z():
    r = scenario("published", SHORT | {"shocks.active": ["A"]})
    assert_allclose(row(r["business_cycle"], "labor_share", "model"), [0, 0, np.nan, np.nan])
    assert r["welfare"]["comparison"].tolist() == ["constant_consumption"]
    assert r["wage_percentiles"]["fall"].isna().all()
    assert {"dating", "wage_percentiles"}.isdisjoint(figures_of(r.settings))
    assert "This scenario has no recessions" in cycle.welfare(r).details


@pytest.mark.parametrize("table", ["business_cycle", "dating", "welfare"])
def test_a_step_needs_only_the_stored_tables_that_it_declares(table, tmp_path):
    whole, step = scenario("published", SHORT), MAKER[table]
    for name in (reads := [name for name in step.reads if name in whole]):
        write_result(tmp_path / name, whole[name], {})
    job = Scenario("published", whole.settings, {name: [tmp_path / name] for name in reads}, computes=False)
    for name, made in job.run(step).items():
        pd.testing.assert_frame_equal(made, whole[name])
        assert json.loads(json.dumps(made.attrs)) == whole[name].attrs


def test_typeset_tables_hold_the_results_in_plain_words():
    r = scenario("published", SHORT | {"estimation.wage_measure": "std"})
    standard, costs = cycle.business_cycle(r), cycle.welfare(r)
    rows = [panel.set_index("Variable").loc["TFP"] for panel in standard.panels.values()]
    for side in ("Model", "Data"):
        shown = [one[f"{side} ({mark})"] for one in rows for mark in "ab"]
        assert shown == row(r["business_cycle"], "tfp", side.lower())
    assert "level over its mean" in standard.footnote and "1998-2013 (Std of log wages" in standard.details
    against, wages = costs.panels.values()
    assert against["Cost, percent"].tolist() == r["welfare"]["cost"].tolist()
    assert wages.iloc[-1][["Boom", "Recession"]].tolist() == pytest.approx(r["states"]["wage_p90_p10"].tolist())
    assert "_" not in standard.to_latex() + costs.to_latex()


@pytest.mark.slow
def test_figures_draw_the_tables():
    r = scenario("published", SHORT)
    assert "dating" not in figures_of(r.settings) and "dating" in figures_of(settings("data"))
    chance, wages = draw(r, "dating").axes
    assert_allclose(chance.lines[0].get_xydata(), r["dating"][["year", "probability"]])
    assert all(axes.get_xlabel() and axes.get_ylabel() for axes in (chance, wages))
    assert_allclose(chance.patches[0].get_data().values, r["dating"]["official"])
    assert_allclose(wages.lines[0].get_ydata(), r["dating"]["wage_inequality_implied"])
    assert_allclose(draw(r, "wage_percentiles").axes[0].lines[-1].get_ydata(), r["wage_percentiles"]["fall"])
    lines = {axes.get_title(): axes.lines[-1].get_ydata() for axes in draw(r, "irf").axes}
    for title, variable in (("Consumption", "log_consumption"), ("Investment / GDP", "investment_rate")):
        assert_allclose(lines[title], 100 * r["irf"]["response"][r["irf"]["variable"] == variable])
    empty = draw(scenario("published", {"dating.observe": ["tfpq_dispersion"]}), "dating")
    assert "missing or too short" in empty.axes[0].texts[0].get_text()
