"""A random walk in log A. The code scales it out, and these tests work in levels."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.filters.hp_filter import hpfilter

from helpers import codes, scenario
from sortcycle import Parameters, SortcycleError, solve
from sortcycle.dynamics import euler
from sortcycle.dynamics.economy import Economy
from sortcycle.dynamics.implied_capital import capital_along
from sortcycle.dynamics.responses import impulse_responses
from sortcycle.dynamics.simulation import simulate
from sortcycle.dynamics.trend import random_walk
from sortcycle.dynamics.welfare import Care, welfare_costs
from sortcycle.estimation.cycle import variance_shares as shares
from sortcycle.model.shocks import Shocks
from sortcycle.steps.simulate import economy as solved_economy

BASE = {"psi": 0.58, "sigma_1": 0.372, "alpha": 0.32, "z_bar": 0.08, "rho_z": 0.7, "sigma_z": 0.2}
BASE |= {"growth_A": 0.012, "sigma_A": 0.025}


def growing(active=("z", "A"), points=3, random_walk=True, **parameters):
    p = Parameters(**BASE | parameters)
    return Economy(p, Shocks(p, active, {"z": points, "A": 3}, "continuous", random_walk))


def by_likelihood(changes=None):
    evaluated = {"estimation.free": [], "parameters": BASE, "simulation.periods": 3000, "shocks.points.z": 5}
    return scenario("likelihood", evaluated | (changes or {}))


def costs(e, care=None):
    return welfare_costs(e, care).set_index("comparison")["cost"].to_dict()


def choices(e, K, A, state):
    """(C, K') in levels, with income from the firms' equilibrium at the actual A and K."""
    trend, eq = A ** (1 / (1 - e.p.alpha)), e.equilibrium
    K_next = trend * e.policy.next_capital(K / trend, state)
    income = (eq.labor_income + eq.capital_income + eq.profit_income)[state] * A * K**e.p.alpha
    return income + (1 - e.p.delta) * K - K_next, K_next


def followed(e, K, states, innovations):
    """log C and log K by (year, path), from A = 1."""
    A, rows = np.ones(len(K)), []
    for state, innovation in zip(states, innovations, strict=True):
        C, K_next = choices(e, K, A, state)
        rows.append(np.log([C, K]))
        K, A = K_next, A * np.exp(e.p.growth_A + e.p.sigma_A * innovation)
    return np.swapaxes(rows, 0, 1), K / A ** (1 / (1 - e.p.alpha))


@pytest.mark.parametrize(("aversion", "dense"), [(0.6, 600), (1, 600), (4, 600), (4, 0)])
def test_the_euler_equation_holds_in_levels(aversion, dense, monkeypatch):
    monkeypatch.setattr(euler, "DENSE_UNKNOWNS", dense)
    e, (innovations, weights) = growing(risk_aversion=aversion), np.polynomial.hermite_e.hermegauss(12)
    A, states = 37.0, np.arange(3)
    K = A ** (1 / 0.68) * e.policy.resting_capital(1) * np.array([[0.85], [1.0], [1.2]])
    C, K_next = choices(e, K, A, states)
    K_next, A_next = K_next[..., None, None], A * np.exp(0.012 + 0.025 * innovations)[:, None]
    gross_return = solve(e.p, e.equilibrium.z, A=A_next, K=K_next).rental_rate + 0.9
    marginal = weights / weights.sum() @ (gross_return * choices(e, K_next, A_next, states)[0] ** -aversion)
    assert_allclose((0.96 * np.sum(e.shocks.transition * marginal, -1)) ** (-1 / aversion), C, rtol=1e-7)


def test_a_simulation_is_in_levels_and_obeys_the_budget():
    r = by_likelihood()
    path, p = r["simulation"], Parameters(**r.parameters)
    steps = np.diff(np.log(path["A"]))
    assert (steps.mean(), steps.std()) == pytest.approx((0.012, 0.025), abs=1.2e-3)
    assert abs(np.corrcoef(steps[1:], steps[:-1])[0, 1]) < 0.05 and len(np.unique(steps)) == len(steps)
    eq = solve(p, path["z"], A=path["A"], K=path["capital"])
    assert_allclose(path[["output", "log_tfp"]].T, [eq.output, eq.log_tfp], rtol=1e-10)
    assert_allclose(path["consumption"] + path["investment"], eq.output * eq.income_share, rtol=1e-10)
    assert_allclose(path["capital"][1:], (0.9 * path["capital"] + path["investment"])[:-1], rtol=1e-10)
    e = r.shared(solved_economy)
    assert_allclose(path["consumption"], choices(e, *(path[c].to_numpy() for c in ("capital", "A", "state")))[0])
    (row,) = r["accuracy"].itertuples()
    assert row.solved_capital_min < row.visited_capital_min < row.visited_capital_max < row.solved_capital_max

    table, kept = r["business_cycle"].set_index("variable")["model_std"], path.iloc[100:]
    logs = np.log(kept[["output", "consumption", "investment"]]).assign(tfp=kept["log_tfp"])
    for name, values in logs.rename(columns={"output": "gdp"}).items():
        assert table[name] == pytest.approx(hpfilter(values, 100)[0].std(), rel=1e-6)


def test_with_no_shocks_the_economy_starts_and_stays_on_its_balanced_path():
    e = growing(sigma_A=0.0, sigma_z=0.0, risk_aversion=2)
    path, growth = simulate(e, e.shocks.path(30, 1), random_walk(e.p, 30, 1)), np.exp(0.012 / 0.68)
    assert_allclose(path["capital"].pct_change()[1:], growth - 1)
    rental = solve(e.p, 0.08, A=path["A"], K=path["capital"]).rental_rate
    assert_allclose(0.96 * (rental + 0.9), growth**2)


@pytest.mark.parametrize("start", ["boom", "ergodic"])
def test_responses_are_the_limit_of_those_to_a_persistent_chain(start):
    small = {"growth_A": 0.0, "sigma_A": 1e-5, "risk_aversion": 2}
    walk = impulse_responses(growing(**small), 12, start)
    if start == "ergodic":  # which a chain so persistent would take too long to reach
        walk = walk[walk["shock"] == "z"]
        chain = impulse_responses(growing(["z"], random_walk=False, **small), 12, start)
    else:
        chain = impulse_responses(growing(random_walk=False, rho_A=0.99999, **small), 12, start)
    size = np.where(walk["shock"] == "A", 1e-5, 1e-2)
    assert_allclose(walk["response"] / size, chain["response"] / size, atol=3e-3)


def test_a_rise_in_a_lifts_the_whole_path_for_good():
    responses = impulse_responses(growing(), 150, "ergodic").query("shock == 'A'")
    table = responses.pivot(index="horizon", columns="variable", values="response")
    assert_allclose(table["log_tfp"], 0.025)
    assert_allclose(table.loc[0, ["log_capital", "log_output"]], [0, 0.025], atol=1e-9)
    assert_allclose(table.loc[150, ["log_capital", "log_output", "log_consumption"]], 0.025 / 0.68, rtol=1e-6)
    assert not table[["labor_share", "var_log_wage"]].any(axis=None)


def test_the_cost_of_the_trends_risk_has_a_closed_form_with_full_depreciation():
    """log C is then normal. An innovation j years old has moved it 1 - alpha^(j + 1) times as far as the trend."""
    years = np.arange(2000)
    past = 0.32 ** (2 * years + 2) / (1 - 0.32**2)
    variance = (0.025 / 0.68) ** 2 * (np.cumsum((1 - 0.32**years) ** 2) + past)
    exact = 100 * np.expm1(0.04 * 0.96**years @ variance / 2)
    assert costs(growing(["A"], delta=1.0)) == pytest.approx({"constant_consumption": exact}, rel=1e-7)


def test_a_trend_that_stands_still_costs_what_no_trend_does():
    still = {"growth_A": 0.0, "sigma_A": 0.0, "risk_aversion": 3}
    without = costs(growing(["z"], random_walk=False, **still))
    assert costs(growing(**still)) == pytest.approx(without | {"other_shocks": 0}, abs=1e-6)


def test_the_years_beyond_those_computed_are_added_exactly():
    """With patience and quick adjustment, most of the weight lies beyond the year at which today stops mattering."""
    e = growing(beta=0.99, delta=0.9, risk_aversion=1.5, rho_z=0.3)
    assert costs(e, Care(16, 1e-5)) == pytest.approx(costs(e), abs=1e-3)


def test_a_very_persistent_z_costs_no_more_years_than_discounting_needs(monkeypatch):
    monkeypatch.setattr("sortcycle.dynamics.utility.MAX_YEARS", 600)
    assert costs(growing(rho_z=0.9999, sigma_z=0.003))["permanent_boom"] > 0


@pytest.mark.slow
def test_costs_and_responses_agree_with_simulated_lives():
    e, paths, early, late = growing(risk_aversion=3, beta=0.88, delta=0.2), 4000, 30, 70
    states = e.shocks.path(paths // 2 * (early + late), seed=3).reshape(paths // 2, -1).T
    innovations = np.random.default_rng(0).standard_normal((early + late, paths // 2))
    states, innovations = np.hstack([states, 2 - states]), np.hstack([innovations, -innovations])  # mirrored pairs
    _, K = followed(e, np.full(paths, e.policy.resting_capital(1)), states[:early], innovations[:early])

    def lives(economy, K, states=states[early:]):
        return followed(economy, K, states, innovations[early:])

    def worth(log_C):
        return -np.log(0.88 ** np.arange(late) @ np.exp(-2 * log_C).mean(axis=1)) / 2

    def without_risk(log_C):
        return worth(np.log(np.exp(log_C).mean(axis=1, keepdims=True)))

    (actual, capital), _ = lives(e, K)
    low, median = (growing(["A"], **vars(e.p) | {"z_bar": z}) for z in (0.08 * np.exp(-0.2 / 0.51**0.5), 0.08))
    (boom, _), K_boom = lives(low, K, 0 * states[early:])
    at_last, steady = (lives(one, start, 0 * states[early:])[0][0] for one, start in ((low, K_boom), (median, K)))
    gains = {
        "permanent_boom": worth(boom) - worth(actual),
        "permanent_boom_long_run": worth(at_last) - worth(actual),
        "constant_z": worth(steady) - worth(actual),
        "constant_consumption": without_risk(actual) - worth(actual),
        "other_shocks": without_risk(at_last) - worth(at_last),
    }
    assert costs(e) == pytest.approx({name: 100 * np.expm1(gain) for name, gain in gains.items()}, rel=0.03)

    trend = 0.025 / 0.68  # a higher A with the same capital is the same A with less, scaled up
    shocked = lives(e, K * np.exp(-trend))[0] + trend
    irf = impulse_responses(e, 10, "ergodic").query("shock == 'A'").set_index("variable")["response"]
    for name, difference in zip(("log_consumption", "log_capital"), shocked - [actual, capital], strict=True):
        assert_allclose(irf[name], difference.mean(axis=1)[:11], atol=2e-5)


@pytest.mark.parametrize("method", ["hp", "first_difference", "hamilton"])
def test_shares_of_tfps_variance_are_those_of_a_long_simulation(method):
    r = by_likelihood({"parameters": BASE | {"z_bar": 0.3, "sigma_z": 0.1}})
    e, detrend = r.shared(solved_economy), scenario(changes={"data.detrend.method": method}).settings
    table = shares.tfp_variance_shares(*shares.with_random_walk(e.shocks, e.p, e.measured("tfp")), detrend.model_filter)
    parts = np.array([e.measured("tfp")[e.shocks.path(40_000, 1)], random_walk(e.p, 40_000, 1)])
    lag = 2 if method == "hamilton" else 1  # a regression on a random walk's past takes a difference
    cycles = [hpfilter(part, 100)[0] if method == "hp" else part[lag:] - part[:-lag] for part in parts]
    assert_allclose(table["share"][:2], np.var(cycles, axis=1) / np.var(cycles, axis=1).sum(), atol=0.01)
    assert 0.1 < table["share"][0] < 0.9
    assert_allclose(table["share_unfiltered"], [0, 1, 0], atol=1e-5)


def test_moments_that_a_random_walk_leaves_undefined_are_empty():
    r = by_likelihood({"simulation.periods": 300})
    estimation = r.settings.estimation.model_copy(update={"model_filter": "none"})
    r["parameters"]
    r.settings = r.settings.model_copy(update={"estimation": estimation})
    table, untargeted = r["business_cycle"].set_index("variable"), r["untargeted"].set_index("moment")["model"]
    assert table["model_std"][["gdp", "tfp"]].isna().all() and table["model_gdp_correlation"].isna().all()
    assert np.isnan(untargeted["gdp_std"])
    assert untargeted["labor_share_std"] == pytest.approx(table["model_std"]["labor_share"])
    assert all("trend_not_removed" in codes(one) for one in (table, r["untargeted"]))


def test_capital_along_a_history_is_that_of_a_finer_grid_that_holds_it():
    coarse, fine = growing(points=9), growing(points=21)
    states, log_A = np.array([10, 11, 13, 16, 17, 15, 12, 9, 5, 3, 6, 9]), random_walk(fine.p, 12, 5)
    expected = np.log(simulate(fine, states, log_A)["capital"])
    found = capital_along(coarse, fine.equilibrium.z[states], log_A)
    assert np.ptp(expected - log_A / 0.68) > 0.1
    assert_allclose(found, expected, atol=2e-4)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"risk_aversion": 0.3, "growth_A": 0.05}, "Expected utility is not finite"),
        ({"risk_aversion": 1, "growth_A": -0.2}, "no balanced path"),
    ],
)
def test_a_household_with_no_solution_is_refused(parameters, message):
    with pytest.raises(SortcycleError, match=message):
        _ = growing(**parameters).policy


def test_levels_that_would_overflow_are_refused():
    e = growing()
    with pytest.raises(SortcycleError, match="after 885 years. Lower simulation.periods"):
        simulate(e, e.shocks.path(1000, 1), random_walk(replace(e.p, growth_A=0.4999, sigma_A=0), 1000, 1))
