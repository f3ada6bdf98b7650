"""The capital wedge through the product, and the findings on it. test_market_clearing.py checks its equilibrium."""

import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from helpers import codes, moments_of, noted, scenario, settings
from quadrature import Firms, K
from sortcycle import Model, Parameters, solve
from sortcycle.model.capital_wedge import share_of_capital, through_capital
from sortcycle.reporting.findings.capital_wedge import capital_wedge
from sortcycle.reporting.findings.firms import firm_facts

WEDGES = {"z_l": 0.01, "z_h": 0.03, "z_k_l": 0.05, "z_k_h": 0.12}
SMALL = {"simulation.periods": 1500, "estimation.starts": 8, "inference.bootstrap.draws": 0}
ESTIMATES = {"psi": 0.494, "lambda_theta": 2.5476, "sigma_1": 0.2121, "z_h": 0.0105, "z_k_h": 0.0788}  # near its own


def fixed(parameters, **changes):
    return scenario("published", SMALL | {"parameters": parameters} | changes)


@pytest.fixture(scope="module")
def wedged():
    return fixed(WEDGES, **{"irf.start": "boom"})


def test_the_household_gets_what_firms_pay_and_saves_at_the_rental_rate_that_clears_the_market(wedged):
    path, p = wedged["simulation"], Parameters()
    income, rental = [], []
    for z, z_k in ((0.01, 0.05), (0.03, 0.12)):
        eq = solve(p, z, A=1.3, K=K, z_k=z_k)
        firms, scale = Firms(eq), 1.3 * K**p.alpha
        paid = firms.total(firms.log_l + firms.log_wage) + eq.rental_rate * firms.total(firms.log_k)
        income.append((paid + firms.total(firms.log_revenue) - firms.costs) / scale)
        rental.append(eq.rental_rate * firms.total(firms.log_k) / scale)
    assert_allclose(path["income"], np.take(income, path["state"]) * path["capital"] ** p.alpha, rtol=1e-8)
    returns = np.take(rental, path["state"]) * path["capital"] ** (p.alpha - 1) + 1 - p.delta
    euler = p.beta * returns * path["consumption"].shift() / path["consumption"]
    assert euler.mean() == pytest.approx(1, abs=1e-3)


def test_a_recession_moves_both_wedges_on_impact(wedged):
    impact = wedged["irf"].query("horizon == 0").set_index("variable")["response"]
    eq = solve(Parameters(), [0.01, 0.03], z_k=[0.05, 0.12])
    for name in ("log_tfp", "labor_share", "var_log_wage", "var_log_tfpr"):
        assert impact[name] == pytest.approx(np.diff(getattr(eq, name))[0]), name


def test_the_wedge_is_recovered_from_its_own_moments_and_identified():
    truth, names = {"z_h": 0.02, "z_k_h": 0.09}, ["labor_share_std", "tfp_std"]
    others = dict.fromkeys(["labor_share", "wage_inequality", "revenue_top10", "revenue_top50_10"])
    changes = SMALL | {"estimation.free": list(truth), "parameters.z_k_l": 0.04}
    moments = Model("paper", changes | {"targets": others | dict.fromkeys(names, 0.01)}).moments(**truth)
    result = Model("paper", changes | {"targets": others | {name: float(moments[name]) for name in names}}).estimate()
    assert [getattr(result.parameters, name) for name in truth] == pytest.approx(list(truth.values()), rel=1e-4)
    assert "full_rank" in codes(result.identification)


def test_at_z_of_zero_the_labor_share_and_tfp_cannot_tell_the_wedge_from_technology():
    others = dict.fromkeys(["wage_inequality", "revenue_top10", "revenue_top50_10"])
    changes = {"shocks.active": ["z", "A"], "estimation.free": ["z_k_h", "sigma_A"], "parameters.z_h": 0}
    r = scenario("paper", SMALL | changes | {"targets": others})
    assert "z_k_h" in noted(r["identification"], "not_identified").about


def test_a_search_does_not_take_a_boom_for_a_recession():
    """A flatter wedge gives TFP the same volatility as a steeper one."""
    moments = moments_of(settings("paper", SMALL | {"estimation.free": ["z_k_h"], "parameters.z_k_l": 0.3}))
    assert list(np.isfinite(moments(np.array([[0.29], [0.31]]))).all(axis=1)) == [False, True]


def test_the_same_recession_through_capital():
    p = Parameters(z_h=0.1)
    other, (boom, recession) = through_capital(p), (solve(p, z) for z in (0, 0.1))
    assert (other.z, other.log_tfp) == pytest.approx((0, recession.log_tfp), abs=1e-5)
    assert other.labor_share == pytest.approx(boom.labor_share)
    assert share_of_capital(replace(p, z_h=0, z_k_h=0.1)) == pytest.approx(1)
    assert share_of_capital(p) == 0
    assert through_capital(replace(p, z_h=0)) is None


@pytest.mark.parametrize(
    ("changes", "headline"),
    [
        ({}, r"through the capital wedge give falling.*as the data's, but not consumption smoother than GDP\.$"),
        ({"household.rebate_wedges": True}, r"give falling.*, rising.*, a labor share.* and consumption smoother"),
        ({"parameters.z_h": 0.2}, "only in part through .* dispersion, but not a labor share .* or consumption"),
    ],
)
def test_the_finding_follows_the_run(changes, headline):
    changes = {"simulation.periods": 4000} | changes
    (finding,) = capital_wedge([fixed(ESTIMATES, **changes)])
    assert re.search(headline, finding.headline)


def test_without_the_scenario_the_finding_compares_equilibria():
    run = [fixed({"z_h": 0.1})]
    (finding,) = capital_wedge(run)
    assert finding.headline.endswith("is 0, leave the labor share alone.")
    assert f"of {float(through_capital(Parameters(z_h=0.1)).z_k):.3g} lowers TFP" in finding.detail
    assert "add the scenario capital_wedge" in finding.condition
    (distorted,) = capital_wedge([fixed({"z_l": 0.1, "z_h": 0.12})])
    assert "alone" not in distorted.headline
    assert not list(capital_wedge([fixed({}, **{"shocks.active": ["A"]})]))


def test_the_finding_on_firms_counts_the_facts_and_names_shrinking_firms():
    (finding,) = firm_facts([fixed({}), scenario("reconstructed", {"parameters.z_h": 1.5})])
    assert "agree with 2 of the 4 facts" in finding.headline
    assert "0.109 in a boom and 0.0054 in a recession" in finding.detail
    assert re.search(r"In the scenario \W*(scenario\W)?reconstructed\W*, better firms employ fewer", finding.detail)
