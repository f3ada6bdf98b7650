"""The report's claims follow the results: given other results, some made up here, they say otherwise."""

import pytest

from helpers import scenario
from sortcycle.reporting.findings import cycle, printed, shocks, trust
from sortcycle.reporting.symbols import as_plain
from sortcycle.reporting.titles import titles

FEW = {"estimation.starts": 8, "simulation.periods": 3000, "inference.bootstrap.draws": 0}


def said(part, *run):
    return as_plain(" ".join(" ".join(finding[:3]) for finding in part(list(run))))


def test_what_is_reproduced():
    published, reconstructed = scenario("published"), scenario("reconstructed")
    assert "At its printed parameters, we reproduce none of" in said(printed.reproduction, published)
    assert "inference" not in said(printed.reproduction, published)
    both = said(printed.reproduction, published, reconstructed)
    assert all(
        words in both
        for words in ("we reproduce 5 of", "our inference", "0.7901, differs from our 0.7961", "found no public code")
    )
    assert not said(printed.reproduction, scenario("paper", FEW))


def test_the_signs_and_the_refit():
    r = scenario("paper", FEW)
    assert "lowers wage inequality and spreads out productivity, as the paper says" in said(printed.mechanism, r)
    assert "fits better" in said(printed.mechanism, r)
    r["signs"].loc[0, "sign"], r["fit"].attrs["objective"] = 1, 1e-3
    assert "Not every dispersion" in said(printed.mechanism, r)
    assert "fits no better" in said(printed.mechanism, r)


@pytest.mark.slow
def test_the_weight_of_z_never_comes_without_its_assumptions():
    r = scenario("joint", FEW)
    claim = said(shocks.weight_of_z, r)
    assert "with z_l = 0 in booms and GDP measured as output, z explains " in claim
    assert "but other assumptions overturn that" in claim
    r["boom_wedge"]["z_share"] = 0.1
    assert "change that little" in said(shocks.weight_of_z, r)
    free = scenario("joint", FEW | {"estimation.free": ["psi", "z_l", "z_h", "lambda_theta", "sigma_1", "sigma_A"]})
    assert "with z_l estimated at 0.4" in said(shocks.weight_of_z, free)
    assert not said(shocks.weight_of_z, scenario("paper", FEW))


@pytest.mark.parametrize(
    ("data", "model", "correlation", "large"),
    [
        (0.28, 0.0, True, True),
        (0.28, float("nan"), True, True),
        (0.05, -0.05, True, False),
        (0.02, 0.05, False, True),
        (0.02, 0.011, False, False),
    ],
)
def test_what_counts_as_a_large_miss(data, model, correlation, large):
    assert cycle.is_large_miss(data, model, correlation) == large


def test_misses_dating_and_costs():
    r = scenario("data", FEW)
    assert "The estimated scenario misses 7 of the data's moments by far" in said(cycle.misses, r)
    assert "from 0.63 to 0.3" in said(cycle.misses, r)
    r["untargeted"]["model"], r["business_cycle"]["model_relative_std"] = (
        r["untargeted"]["data"],
        r["business_cycle"]["data_relative_std"],
    )
    assert "No estimated scenario misses" in said(cycle.misses, r)
    assert "misses the official recessions: it dates none of their" in said(cycle.dating, r)
    r["dating"].attrs |= {"verdict": "finds", "dated": [2008, 2009], "hits": [2008, 2009]}
    assert "official recessions in the scenario data. In the scenario data it dates 2008-2009" in said(cycle.dating, r)
    assert "no official recessions" in said(cycle.dating, scenario("data", FEW | {"data.country": "DEU"}))
    assert f"recessions cost {r['welfare']['cost'][0]:.2g}% of" in said(cycle.cost, r)
    rebated = scenario(
        "data", FEW | {"parameters": r.parameters, "estimation.free": [], "household.rebate_wedges": True}
    )
    assert f"gets the wedges back, the cost is {rebated['welfare']['cost'][0]:.2g}%" in said(cycle.cost, r)
    assert f"falls by {r['wage_percentiles'].set_index('percentile')['fall'][90]:.1f}% at the 90th" in said(
        cycle.who_pays, r
    )


def test_how_far_to_trust_the_estimates():
    quoted, computed = scenario("paper", FEW), scenario("data", FEW)
    text = said(trust.reliability, quoted, computed)
    assert "lambda_x, is not identified, and the intervals of the rest are rough" in text
    assert "In the scenario paper every target is quoted, so errors measure simulation noise alone" in text
    assert "in the scenario data are conditional on the quoted targets" in text
    assert "rough" not in said(trust.reliability, quoted)


def test_titles_say_what_a_scenario_is():
    run = [
        scenario("reconstructed"),
        scenario("data", FEW | {"data.country": "FRA"}),
        scenario("shocks", {"label": "Mine"}),
    ]
    assert [as_plain(title) for title in titles(run).values()] == [
        "The paper's parameters with alpha = 0.32 and xi = 8.5",
        "z alone, fitted to 5 targets, 2 from data (France, 1978-2013)",
        "Mine",
    ]
