"""The transitions of experiments, against reference values, exact special cases and the household's global solution."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from helpers import REFERENCE_POINT
from sortcycle import Model, NoEquilibriumError, SortcycleError, solve, solve_household
from sortcycle.dynamics.experiments import foresight

PUBLISHED = Model("published").evaluate()


def at_reference(changes=None, **parameters):
    return Model("likelihood", changes).evaluate(**REFERENCE_POINT | parameters)


@pytest.mark.parametrize(
    ("result", "paths", "expected"),
    [
        (PUBLISHED, {"z": [0.1, 0.1, 0.1, 0]}, (30.634704, 25.202256, 12.351068, -4.346948, -0.735184)),
        (at_reference(), {"z": 0.04}, (39.191858, 39.295262, 19.212903, 3.950986, 0.401121)),
        (at_reference(), {"z": {"times": 0.8}}, (39.191858, 39.295262, 19.212903, 3.950986, 0.401121)),
        (at_reference(risk_aversion=3), {"z": 0.04}, (39.191858, 39.255899, 19.226262, 3.946933, 0.398913)),
        (at_reference(), {"lambda_x": [0.8681, 0.8681, 0.85]}, (39.191858, 41.818747, 19.035802, 13.686256, 16.975944)),
        (at_reference(), {"sigma_1": 0.3}, (39.191858, 40.971643, 17.350147, -3.396888, 7.052699)),
    ],
)
def test_the_reference_values(result, paths, expected):
    found = result.experiment(**paths)
    capital, consumption = found.path["capital"], found.path["consumption"]
    assert_allclose([capital[0], capital[5], consumption[0], *found.welfare], expected, atol=1e-6, rtol=0)
    assert ("gains_disagree" in set(found.notes["code"])) == ("sigma_1" in paths)


def test_log_utility_with_full_depreciation_has_an_exact_solution():
    """The saving rate s obeys s / (1 - s) = beta * (capital's share of next year's income) / (1 - next year's s)."""
    result = Model("published").evaluate(delta=1, beta=0.93, sigma_2=0.1)
    z, z_k, A = np.array([[0, 0.2, 0.05, 0.1], [0.1, 0, 0.3, 0.02], [1, 1.1, 0.9, 1.05]])[:, np.minimum(range(900), 3)]
    found = result.experiment(z=z[:4], z_k=z_k[:4], A=A[:4], years=900)
    eq, rest = solve(result.parameters, z, A=A, z_k=z_k), solve(result.parameters)

    for name, rebated in (("gain", False), ("gain_rebated", True)):
        income, at_rest = (each.output * (1 if rebated else each.income_share) for each in (eq, rest))
        reward = 0.93 * eq.capital_income / income
        saving = np.full(900, reward[-1])
        for year in reversed(range(899)):
            odds = reward[year + 1] / (1 - saving[year + 1])
            saving[year] = odds / (1 + odds)
        capital = [(0.93 * rest.capital_income) ** (1 / 0.7)]
        for year in range(899):
            capital.append(saving[year] * income[year] * capital[-1] ** 0.3)
        consumption = (1 - saving) * income * np.array(capital) ** 0.3
        log_gain = 0.07 * 0.93 ** np.arange(900) @ np.log(consumption / (at_rest * capital[0] ** 0.3 - capital[0]))
        assert found.welfare[name] == pytest.approx(100 * np.expm1(log_gain), rel=1e-9)
        if not rebated:
            assert_allclose(found.path[["capital", "consumption"]].T, [capital, consumption], rtol=1e-10)


def test_the_global_solution_agrees_when_each_state_leads_to_the_next():
    result, z = Model("published").evaluate(risk_aversion=2.5), [0, 0.15, 0.05, 0.02]
    path = result.experiment(z=z, years=8).path
    policy = solve_household(solve(result.parameters, z), np.eye(4)[[1, 2, 3, 3]], capital_range=(20, 35))
    assert_allclose(policy.consumption(path["capital"], np.minimum(path["year"], 3)), path["consumption"], rtol=1e-7)


def test_every_column_is_the_equilibrium_of_its_year():
    own = {"variables.top1.formula": lambda eq: eq.revenue_share(0.01)}
    found = Model("published", own).evaluate().experiment(z=[0.2, 0.1], A=[1, 1.02], xi=[9, 9, 7], years=5)
    for table in (found.path, found.baseline):
        p = replace(PUBLISHED.parameters, xi=table["xi"].to_numpy())
        eq = solve(p, table["z"], A=table["A"], K=table["capital"])
        expected = eq.outcomes() | {"wage_p90": eq.wage_percentile(90), "top1": eq.revenue_share(0.01)}
        assert_allclose(table[list(expected)].T, list(expected.values()), rtol=1e-12)
        assert_allclose(table["capital"][1:], (0.9 * table["capital"] + table["investment"])[:-1], rtol=1e-11)
    assert (found.baseline.drop(columns="year").nunique() == 1).all()


def test_no_change_is_worth_nothing_and_the_years_shown_change_no_welfare():
    assert PUBLISHED.experiment(z=0).welfare.tolist() == [0, 0]
    short, long = (PUBLISHED.experiment(z=[0] * 30 + [0.1], years=years) for years in (2, 500))
    assert_allclose(short.welfare, long.welfare, rtol=1e-9)
    assert len(short.path) == 2


def test_rebating_the_wedges_changes_the_path_and_neither_gain():
    rebated = Model("published", {"household.rebate_wedges": True}).evaluate().experiment(z=[0.1, 0])
    assert_allclose(rebated.welfare, PUBLISHED.experiment(z=[0.1, 0]).welfare)
    assert_allclose(rebated.path["consumption"] + rebated.path["investment"], rebated.path["output"])


def test_with_growth_the_euler_equation_holds_in_levels():
    found = at_reference(risk_aversion=2, growth_A=0.02).experiment(z=[0.1, 0.05], growth=True)
    C, R = found.path["consumption"].to_numpy(), found.path["rental_rate"].to_numpy()
    assert_allclose((C[1:] / C[:-1]) ** 2, 0.96 * (R[1:] + 0.9), rtol=1e-10)
    assert_allclose(np.diff(np.log(found.baseline["output"])), 0.02 / 0.7)


@pytest.mark.parametrize(("name", "shocks"), [("published", ["z"]), ("shocks", ["z", "A", "sigma_1"])])
def test_the_usual_rule_retraces_the_simulation(name, shocks):
    result = Model(name, {"shocks.active": shocks, "simulation.periods": 200}).evaluate(z_h=0.1, p_l=0.8)
    simulation = result.simulation.head(60)
    path = result.experiment(**{shock: simulation[shock] for shock in shocks}, foresight=False, years=60).path
    assert simulation["z"].nunique() == 2
    assert_allclose(path[["capital", "consumption"]], simulation[["capital", "consumption"]], rtol=1e-9)


def test_a_rise_in_a_random_walk_scales_the_economy_in_the_end():
    found = at_reference().experiment(A=1.05, foresight=False, years=200)
    assert found.path["capital"].iloc[-1] / found.baseline["capital"].iloc[-1] == pytest.approx(1.05 ** (1 / 0.7), 1e-5)


@pytest.mark.parametrize("unit", [1, 0.4, 3])
def test_psi_and_multiples_have_the_same_effects_in_every_unit_of_types(unit):
    lambda_x = 0.8681 * unit ** (1 - 1 / 0.58)
    result = at_reference(lambda_x=lambda_x, lambda_theta=2.61 * unit, z_bar=0.05 * unit)
    found = result.experiment(psi=0.6)
    assert found.path["var_log_wage"][0] == pytest.approx(0.753198, abs=1e-6)
    assert (found.path - found.baseline)["log_tfp"][0] == pytest.approx(-0.104743, abs=1e-6)
    assert "scale_held_fixed" in set(found.notes["code"])
    assert result.experiment(z={"times": 0.8}).welfare["gain"] == pytest.approx(3.950986, abs=1e-6)


@pytest.mark.parametrize(
    ("paths", "error", "message"),
    [
        ({"lamda_x": 1}, SortcycleError, "lamda_x is nothing.*Did you mean 'lambda_x'"),
        ({"z_h": 0.1}, SortcycleError, "Give a path for z itself"),
        ({"beta": 0.9}, SortcycleError, r"evaluate\(beta="),
        ({}, SortcycleError, "moves nothing"),
        ({"z": []}, SortcycleError, "path of z is empty"),
        ({"z": [0.1, -0.1]}, SortcycleError, r"year 1, z = -0.1 is out of range. Give a value in \[0"),
        ({"z": [0.1, np.nan]}, SortcycleError, "year 1, z = nan is out of range"),
        ({"z": [[0.1]]}, SortcycleError, "year 0.*is no value"),
        ({"psi": {"times": [1, 3]}}, SortcycleError, "year 1, psi = 1.2066 is out of range"),
        ({"lambda_theta": [2.616, 2.616, 0.5]}, NoEquilibriumError, "year 2: No equilibrium.*Raise lambda_theta"),
        ({"sigma_2": [0, 1.2], "z": 0.1}, SortcycleError, "year 1 on, consumption cannot stay positive.*Lower"),
        ({"z": 0.1, "years": 10**12}, SortcycleError, "limit is 2,000"),
        ({"z": range(10**12)}, SortcycleError, "beyond year 1,999"),
        ({"z": 0.1, "growth": True}, SortcycleError, "A has no trend"),
        ({"A": 1.1, "foresight": False}, SortcycleError, "no rule for a change in A"),
        ({"z": ["z_h", 0.1], "foresight": False}, SortcycleError, "year 1, the household has no rule for z = 0.1"),
    ],
)
def test_bad_input_names_the_year_the_cause_and_the_remedy(paths, error, message):
    with pytest.raises(error, match=message):
        PUBLISHED.experiment(**paths)


def test_a_solver_that_does_not_converge_gives_no_answer(monkeypatch):
    monkeypatch.setattr(foresight, "NEWTON_STEPS", 2)
    with pytest.raises(SortcycleError, match=r"does not converge.*in year \d+. Make the change smaller"):
        PUBLISHED.experiment(z=[0.4, 0])
