"""The statistics of the cross-section, against firms on a quadrature grid that solve their own problems."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq
from scipy.special import logsumexp

from helpers import codes, scenario
from quadrature import A, Firms, K, panel_rule
from sortcycle import Parameters, solve, solve_firms
from sortcycle.model.cross_section import firm_statistics, loadings
from sortcycle.notes import caveats_in
from sortcycle.reporting.tables.firms import STATISTICS, cross_section_table

# (boom, recession) at the printed parameters, from a separate implementation.
REFERENCE = {
    "labor_wedge_elasticity": (0, 0.3146251),
    "tfpr_tfpq_slope": (0.6678889, 0.7727639),
    "tfpq_iqr": (0.3952201, 0.5317808),
    "labor_top10_types": (0.5183857, 0.2530335),
    "revenue_pareto_index": (1.0462418, 1.1364348),
    "labor_pareto_index": (1.3992804, 2.4802943),
    "labor_share_revenue_slope": (0.1089048, 0.0053992),
    "tfp_gain": (0.0578363, 0.4394868),
    "var_log_tfpq_wage_bill": (0.0462488, 0.0837314),
    "var_log_tfpr_wage_bill": (0.0149776, 0.0380159),
}
P = Parameters(psi=0.45, lambda_theta=4.1, lambda_x=1.2, sigma_1=0.2, sigma_2=0.13, alpha=0.27)
EQ = solve(P, 0.17, A=A, K=K, z_k=0.11)
OURS = firm_statistics(EQ)


@pytest.fixture(scope="module")
def firms():
    return Firms(EQ)


def slope(firms, y, x):
    return (firms.variance(y + x) - firms.variance(y - x)) / 4 / firms.variance(x)


def cross_section(name="published", **changes):
    return scenario(name, changes)["cross_section"]


def test_reference_values():
    table = cross_section().set_index(["statistic", "state"])["value"]
    for name, expected in REFERENCE.items():
        assert_allclose(table[name], expected, rtol=0, atol=1e-7, err_msg=name)


def test_the_loadings_are_those_of_each_firms_choices():
    base, moved = solve_firms(EQ, 0.0), solve_firms(EQ, *np.diag([1 / P.lambda_theta, P.sigma_1, P.sigma_2]))
    logs = {name: np.log(value / getattr(base, name)) for name, value in vars(moved).items() if name != "worker_type"}
    logs["wage_bill"] = logs["wage"] + logs["employment"]
    for name, loading in loadings(EQ).items():
        assert_allclose(loading, logs[name], atol=1e-12, err_msg=name)


@pytest.mark.parametrize("suffix", ["", "_wage_bill"])
def test_statistics_that_depend_on_the_measure_of_labor(firms, suffix):
    labor = firms.log_l + firms.log_wage if suffix else firms.log_l
    inputs = P.alpha * firms.log_k + P.gamma * labor
    tfpq, tfpr = firms.log_output - inputs, firms.log_revenue - inputs
    by_type = logsumexp(firms.log_weight + labor, (1, 2)) - logsumexp(firms.log_weight, (1, 2))
    types = firms.theta.ravel()
    quartiles = np.interp(-np.log([0.75, 0.25]) / P.lambda_theta, types, tfpq[:, 0, 0])
    best, weights = panel_rule(np.geomspace(np.log(10) / P.lambda_theta, 60, 20))
    at_the_top = weights @ (P.lambda_theta * np.exp(np.interp(best, types, by_type) - P.lambda_theta * best))
    measured = {
        "labor_wedge_elasticity": slope(firms, firms.log_revenue - firms.log_l - firms.log_wage, tfpq),
        "capital_wedge_elasticity": slope(firms, firms.log_revenue - firms.log_k, tfpq),
        "tfpr_tfpq_slope": slope(firms, tfpr, tfpq),
        "labor_tfpq_slope": slope(firms, labor, tfpq),
        "tfpq_iqr": quartiles[1] - quartiles[0],
        "var_log_tfpq": firms.variance(tfpq),
        "var_log_tfpr": firms.variance(tfpr),
        "labor_top10_types": at_the_top / firms.total(labor),
        "labor_pareto_index": tail_index(firms, labor),
    }
    for name, value in measured.items():
        assert OURS[name + suffix] == pytest.approx(value, rel=1e-7), name


def tail_index(firms, log_size):
    """The power at which the best firms, however few, start to add more to a moment than those below them."""
    far = firms.log_weight[-60::20, 15, 15], log_size[-60::20, 15, 15]
    spacing = np.log(firms.theta[-60::20, 0, 0])  # the quadrature's weights grow with theta
    return brentq(lambda power: np.diff(far[0] - spacing + power * far[1])[0], 0.1, 100)


def test_statistics_of_revenue(firms):
    labor_share = firms.log_l + firms.log_wage - firms.log_revenue
    assert OURS["labor_share_revenue_slope"] == pytest.approx(slope(firms, labor_share, firms.log_revenue), rel=1e-7)
    assert OURS["revenue_pareto_index"] == pytest.approx(tail_index(firms, firms.log_revenue), rel=1e-7)


def test_the_gain_from_removing_every_wedge(firms):
    free = Firms(solve(replace(P, sigma_1=0.0, sigma_2=0.0), A=A, K=K))
    gain = np.log(free.total(free.log_revenue) / firms.total(firms.log_revenue))
    assert OURS["tfp_gain"] == pytest.approx(gain, rel=1e-7)


def test_the_gain_as_measured_with_the_wage_bill(firms):
    """A planner gives every firm the same share of capital and of the wage bill, in proportion to a power of TFPQ."""
    kappa, bill = 1 - 1 / P.xi, firms.log_l + firms.log_wage
    tfpq = firms.log_output - P.alpha * firms.log_k - P.gamma * bill

    def log_output(power):
        share = power * tfpq - np.log(firms.total(power * tfpq))
        inputs = P.alpha * (share + np.log(K)) + P.gamma * (share + np.log(firms.total(bill)))
        return np.log(firms.total(kappa * (tfpq + inputs))) / kappa

    best = brentq(lambda power: log_output(power + 1e-5) - log_output(power - 1e-5), 1, 5, xtol=1e-6)
    assert OURS["tfp_gain_wage_bill"] == pytest.approx(log_output(best) - np.log(EQ.output), rel=1e-7)


def test_what_has_no_finite_value_is_infinite():
    held_back = firm_statistics(solve(Parameters(lambda_theta=1.5), z=2.0))
    for name in ("tfp_gain", "tfp_gain_wage_bill", "labor_pareto_index"):
        assert held_back[name] == np.inf, name


def test_each_state_has_the_statistics_of_its_own_equilibrium():
    r = scenario("shocks", {"parameters": {"z_k_l": 0.05, "z_k_h": 0.2}})
    states, table = r["states"].iloc[[3, -7]], r["cross_section"].set_index(["state", "statistic"])
    for state in states.itertuples():
        p = Parameters(lambda_theta=state.lambda_theta, sigma_1=state.sigma_1, sigma_2=state.sigma_2)
        own = firm_statistics(solve(p, state.z, z_k=0.2 if state.recession else 0.05))
        assert table.loc[state.state, "value"].to_dict() == pytest.approx({k: float(v) for k, v in own.items()})
    assert table.attrs["by_phase"]["var_log_tfpr"] == pytest.approx(r.by_phase()["var_log_tfpr"].to_dict())


@pytest.mark.parametrize(
    ("parameters", "when"),
    [({}, None), ({"z_h": 1.5}, "in 6.87% of years"), ({"z_l": 1.4, "z_h": 1.5}, "in every year")],
)
def test_a_warning_when_better_firms_employ_fewer_workers(parameters, when):
    facts = [caveat.fact for caveat in caveats_in(cross_section(parameters=parameters).attrs)]
    assert facts == ([f"Better firms employ fewer workers {when}, unlike firms in the data."] if when else [])
    p = Parameters(**parameters)
    assert (np.diff(solve_firms(solve(p, p.z_h), [1, 2]).employment) < 0) == bool(when)


@pytest.mark.parametrize(
    ("parameters", "verdicts"),
    [
        ({}, ["in a recession only", "no", "yes", "yes"]),
        ({"z_l": 0.3, "sigma_1": 0.05}, ["yes", "yes", "yes", "yes"]),
        ({"z_h": 1.2}, ["in a recession only", "in a recession only", "in a boom only", "yes"]),
        ({"z_h": 0, "z_k_l": 0.4, "z_k_h": 0.3}, ["yes", "no", "yes", "no"]),
    ],
)
def test_the_facts_that_the_paper_cites_are_judged_from_the_model(parameters, verdicts):
    r = scenario("published", {"parameters": parameters})
    *_, facts = cross_section_table(r).panels.values()
    assert list(facts["In the model"]) == verdicts
    assert codes(r["cross_section"]).count("unlike_cited_fact") == 4 - verdicts.count("yes")


def test_the_typeset_table_shows_every_statistic_with_or_without_recessions():
    assert {name.removesuffix("_wage_bill") for name in OURS} == set(STATISTICS)
    workers, bill, _ = cross_section_table(scenario("published")).panels.values()
    assert len(workers) + len(bill) == len(OURS)
    shown = bill.set_index("Statistic").loc["Variance of log TFPR", ["Boom", "Recession"]]
    assert list(shown) == pytest.approx(REFERENCE["var_log_tfpr_wage_bill"], abs=1e-7)
    workers, _, facts = cross_section_table(scenario("published", {"shocks.active": ["A"]})).panels.values()
    assert (list(workers), len(facts)) == (["Statistic", "Boom"], 3)
