"""Risk aversion, the welfare cost of recessions and wages by percentile."""

import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import expon

from helpers import economy, noted, scenario
from sortcycle import Model, Parameters, SortcycleError, solve, solve_household
from sortcycle.dynamics import utility
from sortcycle.dynamics.welfare import Care, welfare_costs
from sortcycle.reporting.tables import cycle


def costs(e, **options):
    return welfare_costs(e, **options).set_index("comparison")["cost"].to_dict()


@pytest.mark.parametrize("aversion", [0.3, 2, 8])
def test_crra_obeys_its_euler_equation_at_prices_solved_afresh(aversion):
    e = economy(risk_aversion=aversion, z_l=0.1)
    policy, states = e.policy, np.arange(2)
    K = np.random.default_rng(0).uniform(*policy.capital_range, (100, 1))
    K_next = policy.next_capital(K, states)[..., None]
    gross_return = solve(e.p, [0.1, e.p.z_h], K=K_next).rental_rate + 0.9
    marginal = 0.96 * np.sum(e.shocks.transition * gross_return * policy.consumption(K_next, states) ** -aversion, -1)
    assert_allclose(marginal ** (-1 / aversion), policy.consumption(K, states), rtol=1e-6)


@pytest.mark.parametrize("aversion", [0.3, 2, 8])
def test_crra_converges_at_the_stable_root_of_the_linearised_model(aversion):
    p, rental = Parameters(risk_aversion=aversion), 1 / 0.96 - 0.9
    policy = solve_household(solve(p, [0.0]), [[1]])
    K = (solve(p).rental_rate / rental) ** (1 / 0.7)
    income = solve(p, K=K).output * solve(p).income_share
    wealth_slope, curvature = 0.3 * income / K + 0.9, (income - 0.1 * K) / aversion * 0.96 * 0.7 * rental / K
    root = np.roots([1, -(1 + wealth_slope + curvature), wealth_slope]).min()
    assert np.diff(policy.next_capital([K - 1e-3, K + 1e-3], 0))[0] / 2e-3 == pytest.approx(root, abs=1e-6)


def test_costs_with_log_utility_and_full_depreciation_have_a_closed_form():
    alpha, beta = 0.32, 0.93
    e = economy(alpha=alpha, beta=beta, delta=1.0, z_l=0.05, p_l=0.9)
    eq, P, pi = e.equilibrium, e.shocks.transition, np.array([0.312, 0.1]) / 0.412
    income = eq.income_share * eq.output
    consumed = income / np.linalg.solve(np.eye(2) - beta * P * (eq.capital_income / income), np.ones(2))
    saved, saved_in_boom = income - consumed, beta * eq.capital_income[0]  # C and K' over K^alpha
    log_K, log_K_boom = pi @ np.log(saved) / (1 - alpha), np.log(saved_in_boom) / (1 - alpha)
    log_C, log_C_boom = pi @ np.log(consumed) + alpha * log_K, np.log(income[0] - saved_in_boom) + alpha * log_K_boom
    transition = alpha * (log_K - log_K_boom) * (1 - beta) / (1 - alpha * beta)
    mass = pi  # E[K^(alpha^j); state], from a distant j down to 1
    for j in range(60, 0, -1):
        mass = (mass * saved ** (alpha**j)) @ P
    exact = {
        "permanent_boom": log_C_boom + transition - log_C,
        "permanent_boom_long_run": log_C_boom - log_C,
        "constant_consumption": np.log(mass @ consumed) - log_C,
    }
    assert costs(e) == pytest.approx({name: 100 * np.expm1(gain) for name, gain in exact.items()}, abs=1e-6)


def consumption_paths(policy, K, states):
    """By (date, path), with the capital that they end at."""
    rows = []
    for state in states:
        K_next = policy.next_capital(K, state)
        rows.append(policy.budget.wealth(K, policy.budget.income[state]) - K_next)
        K = K_next
    return np.array(rows), K


@pytest.mark.slow
@pytest.mark.parametrize(("aversion", "rebate"), [(3, False), (0.5, True)])
def test_costs_agree_with_simulated_discounted_utility(aversion, rebate):
    e = economy(["z", "A"], rebate, risk_aversion=aversion, beta=0.9, delta=0.2, p_l=0.85, sigma_A=0.05, rho_A=0.6)
    paths, early, late = 3000, 40, 80
    states = e.shocks.path(paths * (early + late), seed=3).reshape(paths, -1).T
    _, K = consumption_paths(e.policy, np.full(paths, e.policy.resting_capital(2)), states[:early])
    actual, _ = consumption_paths(e.policy, K, states[early:])
    calm = economy(["A"], rebate, **vars(e.p))
    policy = solve_household(calm.equilibrium, calm.shocks.transition, rebate_wedges=rebate, capital_range=(1, 30))
    boom, _ = consumption_paths(policy, K, states[early:] % 5)

    def worth(consumption, beta=1.0):
        utility = np.average(consumption ** (1 - aversion), 0, beta ** np.arange(len(consumption))).mean()
        return utility ** (1 / (1 - aversion))

    found = costs(e)
    simulated = {
        "permanent_boom": worth(boom, 0.9) / worth(actual, 0.9),
        "permanent_boom_long_run": worth(boom[early:]) / worth(actual[early:]),
        "constant_consumption": actual.mean() / worth(actual),
        "other_shocks": boom[early:].mean() / worth(boom[early:]),
    }
    assert found == pytest.approx({name: 100 * (ratio - 1) for name, ratio in simulated.items()}, rel=0.03)
    assert abs(found["permanent_boom"] / found["permanent_boom_long_run"] - 1) > 0.04
    assert costs(calm) == pytest.approx({"constant_consumption": found["other_shocks"]})


def test_costs_are_accurate_near_log_utility_and_far_from_it():
    assert costs(economy(risk_aversion=1 + 1e-12)) == pytest.approx(costs(economy()), rel=1e-6)
    e = economy(risk_aversion=30)
    assert costs(e) == pytest.approx(costs(e, care=Care(80, 1e-9)), rel=1e-4)


def test_a_recession_no_different_from_a_boom_costs_nothing():
    assert list(costs(economy(z_l=0.2, z_h=0.2)).values()) == [0, 0, 0]


def test_costs_that_cannot_be_computed_give_a_warning_and_no_number(monkeypatch):
    monkeypatch.setattr(utility, "MAX_YEARS", 5)
    table = Model("published").estimate().welfare
    assert table.empty and "does not settle" in noted(table, "no_welfare").advice


def test_wage_percentiles_are_those_of_the_workers():
    p = Parameters(z_l=0.05, lambda_x=1.1)
    result = Model("published").evaluate(z_l=0.05, lambda_x=1.1)
    table, types = result.wage_percentiles, expon(scale=1 / 1.1).ppf((np.arange(200_000) + 0.5) / 200_000)
    boom, recession = (np.percentile(solve(p, z).wage(types), table["percentile"]) for z in (0.05, p.z_h))
    assert_allclose(table[["boom", "recession"]].T, [boom, recession], rtol=1e-3)
    richer = solve(p, [0.05, p.z_h], K=30).wage_percentile(table[["percentile"]])
    assert_allclose(table["fall"], 100 * (1 - richer[:, 1] / richer[:, 0]))
    ratios = table.set_index("percentile").loc[90, ["boom_over_p10", "recession_over_p10"]]
    assert_allclose(ratios, result.states["wage_p90_p10"])
    assert_allclose(ratios, 9 ** np.sqrt(result.states["var_log_wage"]))  # log wages are exponential


def test_wages_add_up_to_labor_income():
    eq, (points, weights) = solve(Parameters(psi=0.2, lambda_x=2.5), 0.3, K=7), np.polynomial.laguerre.laggauss(10)
    assert weights @ eq.wage_percentile(-100 * np.expm1(-points)) == pytest.approx(eq.labor_income)


@pytest.mark.parametrize("percent", [-1, 100, np.nan])
def test_a_percentile_out_of_range_is_refused(percent):
    with pytest.raises(SortcycleError, match="is not a percentile"):
        solve(Parameters()).wage_percentile(percent)


def test_wages_are_averaged_over_other_shocks():
    table = Model("published", {"shocks.active": ["z", "lambda_theta"]}).estimate().wage_percentiles
    p = Parameters()
    medians = solve(replace(p, lambda_theta=p.lambda_theta * np.array([1, 1.05])), p.z_h).wage_percentile(50)
    assert table.set_index("percentile").loc[50, "recession"] == pytest.approx(medians @ [0.75, 0.25])


def test_a_recession_of_the_capital_wedge_alone_has_a_closed_form_too():
    """The saving rate follows the capital share that is expected, which the wedge moves."""
    e = economy(rebate=True, delta=1.0, z_l=0.1, z_h=0.1, z_k_l=0.02, z_k_h=0.15)
    eq, P, pi = solve(e.p, 0.1, z_k=[0.02, 0.15]), e.shocks.transition, e.shocks.probability
    consumed = eq.output / np.linalg.solve(np.eye(2) - 0.96 * P * (eq.capital_income / eq.output), np.ones(2))
    saved = 0.96 * eq.capital_income[0]
    log_C = pi @ (np.log(consumed) + 0.3 / 0.7 * np.log(eq.output - consumed))
    log_C_boom = np.log(eq.output[0] - saved) + 0.3 / 0.7 * np.log(saved)
    assert 1 < costs(e)["permanent_boom_long_run"] == pytest.approx(100 * np.expm1(log_C_boom - log_C))


def test_the_table_says_how_much_of_the_cost_is_risk_and_what_the_household_receives():
    r = scenario("published", {"parameters": {"risk_aversion": 5, "z_l": 0.05}, "simulation.periods": 100_000})
    C, boom = r["simulation"]["consumption"], economy(**r.parameters | {"z_h": 0.05})
    rest = boom.policy.consumption(boom.policy.resting_capital(0), 0)
    split = re.search(r"(\S+) through mean consumption and (\S+) through its risk", remarks := cycle.welfare(r).details)
    by_hand = 100 * np.log([rest / C.mean(), C.mean() / (C**-4).mean() ** -0.25])
    assert_allclose(np.array(split.groups(), float), by_hand, rtol=0.08)
    assert "income is {:.1%} of output in a boom and {:.1%} in".format(*r["states"]["income_share"]) in remarks
