"""Results beside each other: in a table, in a figure, and before and after a revision."""

import re

import numpy as np
import pandas as pd
import pytest

from helpers import scenario
from sortcycle import Model, SortcycleError, side_by_side
from sortcycle.reporting import revision
from sortcycle.reporting.history import in_words
from sortcycle.reporting.tables.revision import revision_summary, revision_table

SMALL = {"estimation.starts": 6, "simulation.periods": 3000, "inference.bootstrap.draws": 0}


@pytest.fixture(scope="module")
def us():
    return Model("data", SMALL).estimate()


@pytest.fixture(scope="module")
def germany():
    return Model("data", SMALL | {"data.country": "DEU"}).estimate()


def outcomes(table):
    return table.to_frame().query("kind == 'outcome'").set_index(["scenario", "name"])["value"]


def test_a_comparison_has_welfare_and_no_row_that_nobody_has(us, germany):
    table = side_by_side({"US": us, "Germany": germany})
    assert outcomes(table)["Germany", "Cost of recessions, %"] == pytest.approx(germany.welfare["cost"][0])
    assert "Log evidence" not in repr(table)


@pytest.mark.slow
def test_posteriors_show_their_evidence_and_three_columns_fit_one_float(us, germany):
    sampled = Model("likelihood", {"estimation.particles": 200, "estimation.runs": 2}).estimate()
    found = outcomes(alone := side_by_side({"A": sampled}))["A"]
    assert found["Log evidence"] == sampled.posterior_summary.attrs["log_evidence"]
    assert found["Share of z in TFP growth, %"] == pytest.approx(100 * sampled.posterior["z_share"].median())
    assert "Objective " not in repr(alone)
    text = side_by_side({"US": us, "Germany": germany, "With $A$": sampled}).to_latex()
    assert (text.count(r"\begin{table}"), text.count("Standard errors are"), r"\$A" in text) == (1, 1, False)


def test_responses_are_drawn_on_top_of_each_other(us, germany):
    both = side_by_side({"US": us, "Germany": germany})
    figure = both.plot("irf", variables=["output", "var_log_wage"])
    assert [axes.get_title() for axes in figure.axes] == ["GDP", "Var. log wages"]
    drawn = [line.get_ydata() for line in figure.axes[0].lines if len(line.get_ydata()) > 2]
    for line, result in zip(drawn, (us, germany), strict=True):
        assert np.allclose(line, 100 * result.irf.query("variable == 'log_output'")["response"])
    assert "Germany: The paper's figures for the United States" in figure.notes
    with pytest.raises(SortcycleError, match='Only "irf"'):
        both.plot("fit")


def test_notes_can_leave_the_picture_but_stay_with_the_figure(germany):
    whole, bare = (germany.plot("irf", variables=["tfp"], notes=notes) for notes in (True, False))
    assert (bool(whole.get_supxlabel()), bare.get_supxlabel(), bare.notes) == (True, "", whole.notes)
    assert "figures for the United States" in bare.notes


@pytest.mark.parametrize(
    ("name", "variables", "message"),
    [("irf", ["ouput"], "Did you mean 'output'"), ("irf", [], "Choose from"), ("fit", ["tfp"], "no choice")],
)
def test_a_wrong_choice_of_variables_is_named(us, name, variables, message):
    with pytest.raises(SortcycleError, match=message):
        us.plot(name, variables=variables)


def test_evidence_is_of_the_results_own_series(germany):
    assert set(germany.evidence["country"]) == {"DEU"}
    gdp = germany.observations.query("variable == 'gdp'").set_index("year")["value"]
    made_up = {"values": np.log(gdp) / 20 + 0.001 * np.sin(gdp.index), "measure": "variance", "window": [1990, 2010]}
    rows = Model("published", {"data.country": "DEU", "data.series.wage_inequality": made_up}).evaluate().evidence
    changes = np.diff([made_up["values"].loc[1990:2010], np.log(gdp.loc[1990:2010])])
    assert rows.set_index("filter")["correlation"]["First difference"] == pytest.approx(np.corrcoef(changes)[0, 1])
    assert Model("published", {"data.country": "JPN"}).evaluate().evidence.empty


def test_a_revision_shows_intervals_fit_welfare_and_caveats_with_the_largest_change_first(monkeypatch):
    monkeypatch.setattr(revision, "other_differences", lambda old, new: [])  # which needs stored files
    old, new = scenario("data", SMALL), scenario("data", SMALL)
    errors = new["standard_errors"]
    errors.loc[errors["parameter"] == "sigma_1", "lower"] = 0.0  # made up: only an interval and a cost move
    new["welfare"].loc[0, "cost"] *= 1.01
    table = revision.revision(old, new)
    assert {"fit", "welfare"} <= set(table["kind"])
    _, first, second, *_ = revision_summary(table)
    assert re.match(r"sigma_1: .*interval \[0\.1.*\] -> \[0[,.]", first)
    assert second.startswith("permanent_boom (welfare)")
    abroad = revision.revision(old, scenario("data", SMALL | {"data.country": "DEU"}))
    assert abroad.attrs["changed_caveats"]["US targets"] == "new"
    earlier = pd.DataFrame(table[revision.COLUMNS])  # as release 1.2 stored it
    earlier.attrs = {"old": "001-20261224T203046Z", "new": "002-20270105T080000Z", "other_differences": []}
    assert revision_table(earlier).title.startswith("From run 1 (24 December 2026, 20:30 UTC) to run 2 (5 January")
    assert in_words("data") == "data"
