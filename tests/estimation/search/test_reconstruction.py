"""Where the paper's printed numbers come from, and what the verdict on z rests on.

The model's values are confirmed by adding up firms' own choices on a quadrature grid, which uses no closed form.
"""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import least_squares

from quadrature import A, Firms, K
from sortcycle import Model, Parameters, paper, solve

PRINTED = np.ravel(list(paper.DISPERSIONS.values()))
RECONSTRUCTED = Parameters(alpha=0.32, xi=8.5)
ERGODIC = {"estimation": {"moments": "ergodic", "starts": 16}}
RECESSIONS = 0.023 / 0.335


def added_up(p, z):
    firms = Firms(eq := solve(p, z, A=A, K=K))
    output, wages = firms.total(firms.log_revenue), firms.total(firms.log_l + firms.log_wage)
    income = output - firms.costs + wages + eq.rental_rate * firms.total(firms.log_k)
    return {
        "var_log_wage": firms.variance(firms.log_wage, firms.log_l),
        "var_log_tfpq": firms.variance(firms.log_tfpq),
        "var_log_tfpr": firms.variance(firms.log_revenue - p.alpha * firms.log_k - p.gamma * firms.log_l),
        "output": (wages / output, np.log(output)),
        "income": (wages / income, np.log(income)),
    }


def test_the_reconstructed_dispersions():
    boom, recession = (added_up(RECONSTRUCTED, z) for z in (0, 0.3984))
    ours = [state[name] for name in paper.DISPERSIONS for state in (boom, recession)]
    assert_allclose(ours, [0.796107, 0.313196, 0.120301, 0.225350, 0.054593, 0.133033], atol=6e-7)
    assert (0.7961 - 0.7666) / (ours[0] - ours[1]) == pytest.approx(
        0.0611, abs=1e-4
    )  # the recessions that Table 2 needs


def fitted(left_out):
    def misfit(x):
        eq = solve(Parameters(alpha=x[0], xi=x[1]), [0, 0.3984])
        return np.delete(np.ravel([getattr(eq, name) for name in paper.DISPERSIONS]) - PRINTED, left_out)

    return least_squares(
        misfit, [0.3, 9], bounds=([0.25, 7], [0.325, 9.01]), x_scale=[0.01, 1], xtol=1e-14, ftol=1e-14, gtol=1e-15
    )


def test_five_printed_numbers_give_back_alpha_and_xi():
    best, *others = map(fitted, range(6))
    assert_allclose(best.x, [0.32004, 8.497], rtol=1e-4)
    assert min(np.linalg.norm(other.fun) for other in others) > 10 * np.linalg.norm(best.fun)


def verdicts(scenario, changes=None):
    return Model(scenario, changes).estimate().replication.set_index("quantity")


def test_each_printed_number_gets_its_verdict():
    table = verdicts("reconstructed")
    found = table.groupby("verdict").groups
    assert set(found["reproduced"]) == set(table.filter(like="var_log", axis=0).index) - {"var_log_wage_boom"}
    assert list(found["within the spread of simulated paths"]) == ["wage_inequality_model"]
    assert list(found["input, changed"]) == ["alpha", "xi"]
    assert set(verdicts("published").query("basis == 'computed'")["verdict"]) == {"unexplained"}
    assert "reproduced" not in verdicts("reconstructed", {"parameters.xi": 8.3})["verdict"].tolist()


def test_the_allowances_hold_for_rounded_parameters_and_for_other_paths():
    table, rng = verdicts("reconstructed"), np.random.default_rng(0)
    nudged = {name: value + 5e-5 * rng.choice([-1, 1], 500) for name, value in paper.TABLE_2_PARAMETERS.items()}
    moved = solve(replace(RECONSTRUCTED, **nudged), z=0).var_log_wage - table["ours"]["var_log_wage_boom"]
    assert np.abs(moved).max() + 5e-5 == pytest.approx(table["tolerance"]["var_log_wage_boom"], rel=1e-3)
    state, count = np.zeros(2000, bool), np.zeros(2000)
    for period in range(10_000):
        state = rng.random(2000) < np.where(state, 0.688, 0.023)
        count += state * (period >= 100)
    assert np.mean(count / 9900 < 0.0611) == pytest.approx(1 / 9, abs=0.03)
    ends = np.quantile(0.796107 - count / 9900 * (0.796107 - 0.313196), [0.025, 0.975])
    assert_allclose(table.loc["wage_inequality_model", ["path_lower", "path_upper"]].astype(float), ends, atol=8e-4)


def hp_std_of_an_indicator():
    """The filter's squared gain, integrated over the spectrum of the two-state chain."""
    rho = 0.977 + 0.688 - 1

    def spectrum(w):
        penalty = 400 * (1 - np.cos(w)) ** 2
        return (penalty / (1 + penalty)) ** 2 * (1 - rho**2) / (1 - 2 * rho * np.cos(w) + rho**2) / np.pi

    return np.sqrt(RECESSIONS * (1 - RECESSIONS) * quad(spectrum, 0, np.pi)[0])


@pytest.mark.parametrize("measure", ["output", "income"])
def test_the_moments_of_a_distorted_boom_under_each_measure(measure):
    values = {"psi": 0.7, "z_l": 0.3, "z_h": 0.45, "lambda_theta": 3.7, "sigma_1": 0.35}
    boom, recession = (np.array(added_up(Parameters(**values), z)[measure]) for z in (0.3, 0.45))
    ours = Model("distorted", ERGODIC | {"estimation.output_measure": measure}).moments(**values)
    assert ours["labor_share"] == pytest.approx(boom[0] + RECESSIONS * (recession[0] - boom[0]), rel=1e-8)
    assert_allclose(
        ours[["labor_share_std", "tfp_std"]], hp_std_of_an_indicator() * np.abs(recession - boom), rtol=1e-6
    )


def test_the_free_optimum_and_its_price():
    result = Model("distorted", ERGODIC).estimate()
    assert_allclose(result.estimates["estimate"], [0.74715, 0.42945, 0.53359, 3.99435, 0.55846], rtol=1e-4)
    assert result.fit.attrs["objective"] == pytest.approx(7.3327e-6, rel=1e-4)
    assert_allclose(result.fit["model"][2:4], [0.9057, 0.0822], atol=5e-5)
    assert result.states["probability"] @ result.states["var_log_tfpr"] == pytest.approx(0.96, abs=0.01)
    with_A = Model(
        "joint", ERGODIC | {"estimation.free": ["psi", "z_l", "z_h", "lambda_theta", "sigma_1", "sigma_A"]}
    ).estimate()
    assert with_A.parameters.sigma_A < 1e-5
    assert with_A.fit.attrs["objective"] == pytest.approx(7.3327e-6, rel=1e-4)


def test_the_share_of_z_turns_on_the_boom_wedge_and_on_what_gdp_is():
    table = Model("joint", ERGODIC).estimate().boom_wedge.set_index(["output_measure", "z_l"])
    rows = table.loc[[("output", 0), ("output", 0.1), ("output", 0.3), ("income", 0)]]
    assert_allclose(rows["z_share"], [0.00005, 0.04, 0.5, 1], rtol=0.1)
    assert_allclose(rows["objective"], [1.65e-4, 3.4e-5, 1.1e-5, 9.3e-5], rtol=0.04)
    alone = Model("joint", ERGODIC | {"parameters.z_l": 0.3}).estimate()
    assert alone.variance_shares["share"][0] == pytest.approx(table["z_share"]["output", 0.3], rel=1e-4)


@pytest.mark.slow
def test_on_the_papers_own_targets_the_fit_becomes_exact():
    wide = {"z_l": [0, 6], "z_h": [0, 6], "lambda_theta": [0.5, 20], "sigma_1": [0, 2]}
    free = {"estimation.free": ["psi", "z_l", "z_h", "lambda_theta", "sigma_1"], "estimation.bounds": wide}
    result = Model("paper", ERGODIC | free | {"estimation.max_iterations": 2000}).estimate()
    assert result.fit.attrs["objective"] < 1e-16
    assert result.parameters.z_l == pytest.approx(3.17, abs=0.01)
    assert result.states["probability"] @ result.states["var_log_tfpr"] == pytest.approx(6.3, abs=0.06)
