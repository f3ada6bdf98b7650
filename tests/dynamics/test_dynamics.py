"""The household's policy, the simulation and the impulse responses."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicSpline

from helpers import ALL_SHOCKS, economy
from sortcycle import Parameters, SortcycleError, solve, solve_household
from sortcycle.dynamics.responses import dispersion_signs, impulse_responses
from sortcycle.dynamics.runs import iterate
from sortcycle.dynamics.simulation import simulate


@pytest.fixture(scope="module")
def five_shocks():
    return economy(ALL_SHOCKS, sigma_2=0.1)


def test_full_depreciation_has_an_exact_solution():
    e = economy(["z", "A"], delta=1.0)
    eq, P = e.equilibrium, e.shocks.transition
    income = eq.income_share * eq.output
    v = np.linalg.solve(np.eye(len(P)) - 0.96 * P * (eq.capital_income / income), np.ones(len(P)))
    K = np.geomspace(*e.policy.capital_range, 9)[1:-1, None]
    assert_allclose(e.policy.consumption(K, np.arange(len(P))), income * K**0.3 / v, rtol=1e-10)


def test_reference_capital():
    policy = economy().policy
    assert policy.resting_capital(0) == pytest.approx(33.0651, abs=5e-5)
    assert policy.next_capital(policy.resting_capital(0), 1) == pytest.approx(27.2751, abs=5e-5)


def euler_errors(policy, p, z, P, K):
    """From the equilibrium solved afresh at tomorrow's capital."""
    states = np.arange(len(z))
    K_next = policy.next_capital(K[:, None], states)[..., None]
    gross_return = solve(p, z, K=K_next).rental_rate + 1 - p.delta
    expected = np.sum(P * gross_return * policy.consumption(K_next, states) ** -p.risk_aversion, axis=-1)
    return np.abs((p.beta * expected) ** (-1 / p.risk_aversion) / policy.consumption(K[:, None], states) - 1)


@pytest.mark.parametrize(("seed", "risk_aversion"), list(enumerate([1, 1, 1, 1, 1, 1, 0.3, 0.5, 2, 7])))
def test_euler_errors_off_the_grid_for_any_chain(seed, risk_aversion):
    rng = np.random.default_rng(seed)
    size, p = rng.integers(1, 7), Parameters(delta=rng.choice([0, 0.03, 0.5]), beta=rng.uniform(0.9, 0.99))
    p = replace(p, risk_aversion=risk_aversion)
    z, P = rng.uniform(0, 1.5, size), rng.dirichlet(np.full(size, 0.3), size)
    policy = solve_household(solve(p, z), P)
    errors = euler_errors(policy, p, z, P, rng.uniform(*policy.capital_range, 200))
    assert errors.max() < min(1e-6, 3 * policy.euler_error + 1e-12)


def planners_capital(p, tfp, P, K):
    """K' by (state, K) that maximises expected CRRA utility, by policy iteration. It uses no Euler equation."""
    wealth, weights = tfp[:, None] * K**p.alpha + (1 - p.delta) * K, CubicSpline(np.log(K), np.eye(len(K)))

    def utility(K_next):
        return (wealth - K_next) ** (1 - p.risk_aversion) / (1 - p.risk_aversion)

    K_next = np.tile(K, (len(P), 1))
    for _ in range(8):
        motion = (P[:, None, :, None] * weights(np.log(K_next))[:, :, None]).reshape(wealth.size, -1)
        value = np.linalg.solve(np.eye(wealth.size) - p.beta * motion, utility(K_next).ravel()).reshape(wealth.shape)
        low, high = np.full(wealth.shape, K[0]), np.minimum(wealth, K[-1])
        for _ in range(36):
            trials = np.array([0.55 * low + 0.45 * high, 0.45 * low + 0.55 * high])
            left, right = utility(trials) + p.beta * np.vecdot(weights(np.log(trials)), (P @ value)[:, None])
            low, high = np.where(left < right, trials[0], low), np.where(left < right, high, trials[1])
        K_next = (low + high) / 2
    return K_next


@pytest.mark.parametrize("risk_aversion", [0.6, 3.5])
def test_crra_agrees_with_a_planner_where_there_is_no_markup(risk_aversion):
    p = Parameters(xi=1e9, lambda_theta=9, beta=0.93, delta=0.17, risk_aversion=risk_aversion)
    eq, P = solve(p, A=[0.85, 1.0, 1.2]), np.array([[0.6, 0.3, 0.1], [0.15, 0.8, 0.05], [0.25, 0.05, 0.7]])
    policy = solve_household(eq, P, rebate_wedges=True)
    K = np.geomspace(*policy.capital_range, 80)[1:-1]
    assert_allclose(policy.next_capital(K, np.arange(3)[:, None]), planners_capital(p, eq.output, P, K), rtol=2e-6)


@pytest.mark.slow
def test_many_states_meet_the_limit_too(five_shocks):
    assert len(five_shocks.shocks.transition) == 180
    assert five_shocks.policy.euler_error < 1e-6


@pytest.mark.parametrize("transition", [[[0.5, 0.4], [0.3, 0.7]], [[1.0]], [[1.5, -0.5], [0.5, 0.5]]])
def test_a_bad_transition_matrix_is_refused(transition):
    with pytest.raises(SortcycleError, match="transition must be a 2 by 2 matrix"):
        solve_household(solve(Parameters(), [0, 0.4]), transition)


def test_capital_outside_the_solved_range_is_refused_until_it_is_asked_for():
    eq = solve(Parameters(), [0.0])
    with pytest.raises(SortcycleError, match="capital_range"):
        solve_household(eq, [[1]]).next_capital(1.0, 0)
    assert solve_household(eq, [[1]], capital_range=(1, 50)).next_capital(1.0, 0) > 1


@pytest.mark.parametrize("rebate", [False, True])
def test_the_simulation_obeys_the_policy_and_the_budget(rebate):
    e = economy(rebate=rebate)
    path = simulate(e, e.shocks.path(3000, seed=1))
    K, eq = path["capital"].to_numpy(), solve(e.p, path["z"], K=path["capital"])
    income = eq.output if rebate else eq.labor_income + eq.capital_income + eq.profit_income
    assert_allclose(path["output"], eq.output, rtol=1e-12)
    assert_allclose(path["consumption"][:-1] + K[1:], (income + 0.9 * K)[:-1], rtol=1e-12)
    assert_allclose(K[1:], e.policy.next_capital(K, path["state"])[:-1], rtol=1e-12)
    assert (e.states()["income_share"] == 1).all() == rebate


@pytest.mark.parametrize("persistence", [0.5, 0.9999])
def test_stretches_of_time_side_by_side_give_the_steps_taken_one_by_one(persistence):
    rng = np.random.default_rng(3)
    maps, sequence, start = rng.uniform(-1e-6, 1e-6, (5, 7, 2)), rng.integers(7, size=1001), np.array([0.3, -0.6])
    maps[1] += persistence
    one_by_one = [start]
    for step in sequence[:-1]:
        one_by_one.append(iterate(maps, np.array([step, 0]), one_by_one[-1])[1])
    assert_array_equal(iterate(maps, sequence, start), one_by_one)
    assert_allclose(one_by_one[1], np.polynomial.chebyshev.chebval(start, maps[:, sequence[0]], tensor=False), 1e-14)


@pytest.mark.slow
@pytest.mark.parametrize("start", ["ergodic", "boom"])
def test_responses_agree_with_monte_carlo(start):
    e, rng, paths = economy(), np.random.default_rng(8), 40_000
    long_path = simulate(e, e.shocks.path(paths * 5, seed=2)).iloc[::5]
    state, K = long_path["state"].to_numpy(), long_path["capital"].to_numpy()
    if start == "boom":
        state, K = np.zeros(paths, int), np.full(paths, K[0])
    state, K = np.stack([np.ones_like(state), state]), np.stack([K, K])
    irf = impulse_responses(e, 6, start).set_index(["variable", "horizon"])["response"]
    for horizon in range(7):
        log_tfp, wages = e.equilibrium.log_tfp[state], e.equilibrium.var_log_wage[state]
        values = {"log_output": log_tfp + 0.3 * np.log(K), "log_capital": np.log(K), "var_log_wage": wages}
        for name, (forced, free) in values.items():
            assert irf[name, horizon] == pytest.approx(np.mean(forced - free), abs=0.005), (name, horizon)
        K = e.policy.next_capital(K, state)
        state = (rng.random(paths) < e.shocks.transition[state, 1]).astype(int)


def test_responses_that_have_a_closed_form(five_shocks):
    years = np.arange(11)
    z = impulse_responses(economy(), 10, "ergodic").query("variable == 'log_tfp'")
    assert_allclose(z["response"], (1.38132041 - 1.76297089) * (0.312 / 0.335) * 0.665**years, atol=1e-7)
    A = impulse_responses(five_shocks, 10, "ergodic").query("shock == 'A' and variable == 'log_tfp'")
    assert_allclose(A["response"], 0.01 * 0.9**years, atol=1e-9)


@pytest.mark.parametrize("start", ["ergodic", "boom"])
def test_each_shock_moves_the_dispersions_as_the_paper_claims(five_shocks, start):
    signs = dispersion_signs(impulse_responses(five_shocks, 2, start))
    assert signs["variable"].tolist()[:3] == ["var_log_wage", "var_log_tfpq", "var_log_tfpr"]
    assert signs.groupby("shock")["sign"].agg(list).to_dict() == {
        "z": [-1, 1, 1],
        "A": [0, 0, 0],
        "lambda_theta": [-1, -1, -1],
        "sigma_1": [0, 0, 1],
        "sigma_2": [0, 0, 1],
    }
