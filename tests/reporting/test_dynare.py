"""The exported model, in Dynare itself. Its equations are written apart from ours, so each checks the other."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dynare_runner import run_dynare
from manual.pages import examples, run_examples, says
from sortcycle import Model, SortcycleError

UNUSUAL = {"alpha": 0.27, "gamma": 0.55, "xi": 7, "psi": 0.35, "lambda_theta": 3.1, "lambda_x": 1.2, "sigma_1": 0.2}
UNUSUAL |= {"sigma_2": 0.1, "beta": 0.95, "delta": 0.08, "risk_aversion": 2, "z_k_l": 0.03}
HOSTILE = "*/ @#include \"x\"\nerror('run'); @{1/0}\r%{ \u2028 é \\"
PAGE = "how-to/dynare.md"


def assert_same(theirs, ours):
    shared = [name for name in theirs if name in ours]
    assert set(theirs) - set(shared) <= {"tfpq_slope", "revenue_slope", "trend_growth", "output_growth"}
    assert_allclose(theirs[shared].head(len(ours)), ours[shared], rtol=0, atol=1e-6)


def test_users_text_stays_inside_its_comment():
    plain, hostile = (Model("published", {"label": label}).evaluate().to_dynare() for label in ("Mine", HOSTILE))
    code = [[line for line in text.splitlines() if not line.startswith("//")] for text in (plain, hostile)]
    assert code[0] == code[1]
    assert not re.search("@[#{]", hostile)


@pytest.mark.parametrize(("name", "linear"), [("published", False), ("shocks", False), ("likelihood", True)])
def test_a_recession_is_never_linearised(name, linear):
    code = re.sub("//.*", "", Model(name).evaluate().to_dynare())
    assert ("stoch_simul" in code, "perfect_foresight_solver" in code) == (linear, not linear)


def test_a_file_that_cannot_be_written_is_named(tmp_path):
    with pytest.raises(SortcycleError, match="cannot be written: it is a folder"):
        Model("published").evaluate().to_dynare(tmp_path)


@pytest.mark.dynare
@pytest.mark.parametrize(
    ("name", "changes", "parameters"),
    [
        ("published", {"label": HOSTILE}, {}),
        ("published", {"household.rebate_wedges": True}, UNUSUAL | {"z_l": 0.02, "z_h": 0.15, "z_k_h": 0.2}),
        ("shocks", {}, UNUSUAL | {"z_h": 0.1}),
    ],
)
def test_the_steady_state_and_the_recession_are_ours(tmp_path, name, changes, parameters):
    result = Model(name, changes).evaluate(**parameters)
    ours = result.experiment(z=[*["z_h"] * 3, "z_l"], z_k=[*["z_k_h"] * 3, "z_k_l"], years=100)
    theirs = run_dynare(tmp_path, result.to_dynare())
    assert_same(theirs["steady"].to_frame().T, ours.baseline.head(1))
    assert_same(theirs["path"], ours.path)


@pytest.mark.dynare
def test_dynare_finds_the_steady_state_after_an_edit(tmp_path):
    text = (
        Model("published").evaluate().to_dynare().replace("xi = 9.0;", "xi = 8;").replace("z_l = 0.0;", "z_l = 0.05;")
    )
    ours = Model("published").evaluate(xi=8, z_l=0.05).experiment(A=1, years=1).baseline
    assert_same(run_dynare(tmp_path, text)["steady"].to_frame().T, ours)


@pytest.mark.dynare
def test_the_responses_to_small_shocks_are_those_of_our_global_solution(tmp_path):
    changes = {"shocks.active": ["z", "A", "sigma_1", "sigma_2", "z_k"], "shocks.z_process": "continuous"}
    changes |= {"shocks.points": {"z": 3, "A": 3}, "parameters": UNUSUAL}
    sizes = {"sigma_z": 3e-4, "sigma_A": 1e-4, "sigma_l": 2e-4, "sigma_k": 4e-4, "sigma_z_k": 5e-4, "rho_2": 0.6}
    result = Model("published", changes).evaluate(**sizes)
    theirs, ours = run_dynare(tmp_path, result.to_dynare()), result.irf.groupby(["shock", "variable"])["response"]
    for shock in changes["shocks.active"]:
        for name in ("output", "consumption", "capital", "var_log_tfpr", "labor_share"):
            in_logs = name in ("output", "consumption", "capital")
            expected = ours.get_group((shock, f"log_{name}" if in_logs else name))
            response = theirs["irfs"].get(f"{name}_e_{shock}", 0) / (theirs["steady"][name] if in_logs else 1)
            assert_allclose(response, expected, atol=3e-3 * expected.abs().max() + 1e-12, err_msg=f"{shock}, {name}")


@pytest.mark.dynare
def test_with_a_random_walk_too(tmp_path):
    result = Model("likelihood").evaluate(sigma_z=3e-4, sigma_A=1e-4, growth_A=0.02, risk_aversion=2)
    assert_same(
        run_dynare(tmp_path, result.to_dynare())["steady"].to_frame().T, result.experiment(A=1, years=1).baseline
    )
    theirs = run_dynare(tmp_path, result.to_dynare().replace("growth_A = 0;", "growth_A = 0.02;"))
    for shock in ("z", "A"):
        expected = result.irf.query("shock == @shock and variable == 'log_output'")["response"]
        response = np.cumsum(theirs["irfs"][f"output_growth_e_{shock}"])
        assert_allclose(response, expected, atol=3e-3 * expected.abs().max())


def edited(text, **parameters):
    """As the page tells its reader to."""
    declarations, equations, guesses = examples(PAGE, "text")
    for name, value in parameters.items():
        declarations = re.sub(rf"{name} = [^;]*", f"{name} = {value}", declarations)
    for name in re.findall(r"\[name = '(.*)'\]", equations):
        text = re.sub(rf"\[name = '{name}'\][^;]*;", "", text)
    text = text.replace("\nmodel;", f"\n{declarations}\nmodel;").replace("\nend;", f"\n{equations}\nend;", 1)
    return text.replace("\nend;\n\nsteady(", f"\n{guesses}\nend;\n\nsteady(")


@pytest.fixture
def exported(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return run_examples(PAGE)["result"]


@pytest.mark.dynare
def test_the_pages_extensions_vanish_at_zero(exported, tmp_path):
    theirs = run_dynare(tmp_path, edited(exported.to_dynare(), frisch=0, adjustment=0))["path"]
    assert_same(theirs.drop(columns=["hours", "net_consumption", "q"]), exported.experiment(z=[*["z_h"] * 3, 0]).path)


@pytest.mark.dynare
def test_the_pages_household_cannot_do_better_at_the_prices_that_it_meets(exported, tmp_path):
    theirs, plain = run_dynare(tmp_path, edited(exported.to_dynare())), exported.experiment(z=[*["z_h"] * 3, 0])
    path, rest = theirs["path"], theirs["steady"]
    assert (rest["hours"], rest["q"]) == pytest.approx((1, 1), abs=1e-6)

    def utility(hours, investment):
        total, K = 0, rest["capital"]
        for year, row in enumerate(path.itertuples()):
            income = row.labor_income / row.hours * hours[year] + row.rental_rate * K + row.profit_income
            total += 0.96**year * np.log(income - investment[year] - rest["labor_income"] * hours[year] ** 3 / 3)
            K = 0.9 * K + investment[year] - 2 / 2 * (investment[year] / K - 0.1) ** 2 * K
        return total

    plan = path[["hours", "investment"]].to_numpy().T
    for choice, year in np.ndindex(2, 5):
        step = np.zeros(plan.shape)
        step[choice, year] = 1e-4
        assert abs(utility(*plan + step) - utility(*plan - step)) < 2e-4 * 1e-5, (choice, year)
    falls = (100 * (1 - new["output"][0] / rest["output"]) for new in (path, plain.path))
    says(PAGE, "GDP now falls by {:.0f}% in the first year, where it fell by {:.0f}%", *falls)
