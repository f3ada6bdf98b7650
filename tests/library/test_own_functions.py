"""Variables and statistics of one's own. A built-in one, written again as a user would, is the reference."""

import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import skew

from helpers import codes, moments_of, scenario, settings
from sortcycle import Model, Parameters, SortcycleError, solve
from sortcycle.config.variables import TAKEN_NAMES, VARIABLES
from sortcycle.data.detrend import cycle
from sortcycle.errors import FunctionError

SHORT = {"simulation.periods": 600, "estimation.starts": 4, "inference.bootstrap": {"draws": 6, "starts": 1}}
YEARS = np.arange(1978, 2014)


def top1(eq):
    return eq.revenue_share(0.01)


def std(x):
    return x.std(ddof=1)


def correlation(x, y):
    return np.corrcoef(x, y)[0, 1]


def of_variable(formula, **more):
    return SHORT | {"variables.v": formula, "moments.m": {"statistic": "mean", "of": "v"}, "targets.m": 0.5} | more


def of_statistic(function, **more):
    return SHORT | {"moments.m": {"statistic": function, "of": "tfp"}, "targets.m": 0.5} | more


def test_a_variable_is_wherever_a_built_in_one_is():
    by_state = top1(solve(Parameters(), [0, Parameters().z_h]))
    made_up = by_state[(YEARS == 1990).astype(int)] + 0.003 * np.random.default_rng(0).standard_normal(36)
    changes = {
        "targets.m": "data",
        "moments.spread": {"statistic": "std", "of": "v"},
        "untargeted": ["spread"],
        "data.series.v.values": pd.Series(made_up, YEARS),
        "dating.observe": ["v"],
    }
    result = Model("paper", of_variable({"formula": top1, "label": "Top 1%", "kind": "share"}) | changes).evaluate()
    path, row = result.simulation, result.business_cycle.set_index("variable").loc["v"]
    assert_allclose(result.states["v"], by_state)
    assert_allclose(path["v"], by_state[path["state"]])
    impact = result.irf.set_index(["variable", "horizon"])["response"]["v", 0]
    assert impact == pytest.approx((by_state[1] - by_state[0]) * 0.312 / 0.335)  # the long-run chance of a boom
    assert_allclose(
        result.fit.set_index("moment").loc["m", ["data", "model"]], [made_up.mean(), path["v"][100:].mean()]
    )
    assert result.untargeted.loc[0, ["data", "model"]].tolist() == pytest.approx([row["data_std"], row["model_std"]])
    assert result.dating.attrs["dated"] == [1990]
    assert all(r"Top 1\% &" in result.table(name).to_latex() for name in ("states", "business_cycle"))


def test_no_name_of_a_column_is_open_to_a_variable():
    result = Model("published", SHORT).estimate()
    used = {*result.states, *result.simulation, *result.irf["variable"]}
    assert used <= {*TAKEN_NAMES, *VARIABLES, *(variable.column for variable in VARIABLES.values())}


def test_two_models_share_nothing():
    first, second = (Model("paper", of_variable(lambda eq, top=top: eq.revenue_share(top))) for top in (0.1, 0.5))
    mine, other = first.moments(), second.moments()
    assert mine["m"] == pytest.approx(mine["revenue_top10"])
    assert other["m"] == pytest.approx(other["revenue_top10"] + other["revenue_top50_10"])
    assert mine.drop("m").equals(Model("paper", SHORT).moments())
    with pytest.raises(SortcycleError, match="moments.m.of: 'v' is not a variable"):
        Model("paper", {"moments.m": {"statistic": "mean", "of": "v"}})


def test_a_formula_follows_the_measure_of_output_and_sees_only_equilibria():
    def share(eq):
        return solve(eq.p, eq.z).labor_share  # which raises where there is none

    own = {"formula": share, "on_income": lambda eq: eq.labor_income / (eq.income_share * eq.output)}
    for measure in ("output", "income"):
        function = moments_of(settings("paper", of_variable(own) | {"estimation.output_measure": measure}))
        found = function(np.array([[0.45, 0.3, 2.8, 0.25], [0.45, 0.3, 1.0, 0.25]]))
        assert found[0, -1] == pytest.approx(found[0, 0])
        assert np.isnan(found[1]).all()


TWINS = {
    "tfp_std": {"statistic": std, "of": "tfp"},
    "labor_share": {"statistic": np.mean, "of": "labor_share", "detrend": False},
    "tfp_autocorr": {"statistic": correlation, "of": ["tfp", "tfp"], "lag": 1},
    "lagged": {"statistic": correlation, "of": ["labor_share", "tfp"], "lag": 2},
}
LAGGED = {"moments.lagged": {"statistic": "correlation", "of": ["labor_share", "tfp"], "lag": 2}}


def with_twins(twins, target):
    own = {f"moments.own_{name}": twin for name, twin in twins.items()}
    return SHORT | LAGGED | own | {f"targets.{prefix}{name}": target for name in twins for prefix in ("", "own_")}


@pytest.mark.parametrize("method", ["hp", "first_difference", "hamilton"])
def test_a_statistic_equals_its_built_in_twin_in_data_and_model(method):
    twins = TWINS | {"labor_share_gdp_corr": {"statistic": correlation, "of": ["labor_share", "gdp"]}}
    model = Model("joint", with_twins(twins, "data") | {"data.detrend.method": method})
    for found in (model.targets, model.moments(sigma_A=0.05)):
        assert_allclose(found[[f"own_{name}" for name in twins]], found[list(twins)], rtol=1e-8)


def test_on_paths_as_long_as_the_data_too():
    twins = {name: TWINS[name] for name in ("tfp_std", "labor_share")}
    found = Model("joint", with_twins(twins, 0.5) | {"estimation.moments": "sample"}).moments()
    assert_allclose(found[["own_tfp_std", "own_labor_share"]], found[list(twins)], rtol=1e-9)


def test_growth_rates_are_centred_and_a_function_may_alter_its_argument():
    def squares(x, y):
        x *= y
        return x.sum() / (len(x) - 1)

    moment = {"statistic": squares, "of": ["gdp", "gdp"]}
    changes = {"moments.m": moment, "moments.n": moment | {"statistic": lambda x, y: np.mean(x * y)}}
    changes |= {"targets": dict.fromkeys(["m", "n", "gdp_std"], "data"), "data.detrend.method": "first_difference"}
    model = Model("published", SHORT | changes)
    assert model.targets["m"] == pytest.approx(model.targets["gdp_std"] ** 2)
    levels = {f"moments.{name}.detrend": False for name in "mn"}
    found = Model("published", SHORT | changes | levels).moments()
    assert found["m"] == pytest.approx(found["n"] * 500 / 499)


def test_a_statistic_with_no_twin():
    changes = of_statistic(skew) | {"targets.m": "data", "moments.u": {"statistic": skew, "of": "gdp"}}
    result = Model("published", changes | {"untargeted": ["u"], "targets.tfp_autocorr": "data"}).estimate()
    detrend, path = result._scenario.settings.data.detrend, result.simulation[100:]
    assert result.moments()["m"] == pytest.approx(skew(cycle(path["log_tfp"].to_numpy(), detrend)))
    assert result.untargeted["model"][0] == pytest.approx(skew(cycle(np.log(path["output"].to_numpy()), detrend)))
    assert result.targets["value"].iloc[-2] == pytest.approx(skew(result.detrended.query("variable == 'tfp'")["cycle"]))


def test_a_row_does_not_depend_on_its_batch():
    function = moments_of(settings("paper", of_variable(top1) | {"moments.m.statistic": skew}))
    theta = np.array([0.45, 0.3, 2.8, 0.25]) * np.random.default_rng(1).uniform(0.95, 1.05, (5, 4))
    assert function(theta).tolist() == [function(row[None])[0].tolist() for row in theta]


@pytest.mark.parametrize("method", ["block", pytest.param("model", marks=pytest.mark.slow)])
def test_estimates_errors_and_draws_equal_those_of_the_twins(method):
    common = SHORT | {"inference.bootstrap.method": method}
    built_in = Model("data", common).estimate()
    own = {f"moments.{name}": TWINS[name] for name in ("tfp_std", "labor_share")}
    own |= {"variables.v": lambda eq: eq.revenue_share(0.1), "moments.revenue_top10.of": "v"}
    mine = Model("data", common | own).estimate()
    assert_allclose(mine.estimates["estimate"], built_in.estimates["estimate"], rtol=1e-6)
    assert_allclose(mine.estimates["std_error"], built_in.estimates["std_error"], rtol=0.1)
    assert_allclose(
        mine.bootstrap[["psi", "z_h"]], built_in.bootstrap[["psi", "z_h"]], rtol=2e-3
    )  # simulation noise is measured apart


def test_a_statistic_that_short_samples_distort_is_said_to_be():
    def warned(function):
        changes = of_statistic(function) | {"simulation.periods": 4000, "estimation.free": ["z_h"]}
        return "short_sample_bias" in codes(scenario("paper", changes | {"targets.m": "data"})["fit"])

    assert warned(np.min)
    assert not warned(lambda x: np.mean(x * x))


def fails(x):
    raise KeyError("oops")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (of_variable(fails), r"variables.v.formula: <Python function fails> raised KeyError at line \d+: 'oops'"),
        (of_variable(lambda eq: math.log(eq.labor_share)), "raised TypeError.*Use NumPy's functions"),
        (of_variable(lambda eq: eq.labor_share.mean()), "variables.v.formula.* returned one number, where an array"),
        (of_variable(lambda eq: [eq.z, eq.z]), r"returned an array of shape \(2, 3\)"),
        (of_variable(lambda eq: None), "returned None"),
        (of_variable(lambda eq: eq.labor_share / eq.labor_share.max()), "mixes economies"),
        (of_variable(lambda eq: np.log(eq.base_wage)), "depends on the capital stock"),
        (of_statistic(fails), "moments.m.statistic: <Python function fails> raised KeyError"),
        (of_statistic(correlation), "raised TypeError.*one number"),
        (of_statistic(np.abs), r"absolute> returned an array of shape \(500,\), where one number"),
        (of_statistic(str), "returned a str"),
    ],
)
def test_a_faulty_function_is_reported_by_name(changes, message):
    with pytest.raises(FunctionError, match=message):
        Model("paper", changes).estimate()


def test_a_function_that_is_not_finite_is_reported():
    changes = of_variable(lambda eq: np.log(eq.z))
    with pytest.raises(FunctionError, match="variables.v.formula.* returned -inf in the state with z = 0"):
        _ = Model("published", SHORT | {"variables.v": changes["variables.v"]}).estimate().states
    with pytest.raises(SortcycleError, match="Your own functions behind m must also give finite"):
        Model("paper", changes).estimate()
    with pytest.raises(SortcycleError, match="targets.m is undefined, because its statistic is not finite"):
        _ = Model("paper", of_statistic(lambda x: np.log(x).mean()) | {"targets.m": "data"}).targets


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"variables.tfp": top1}, "variables.tfp: sortcycle already has"),
        ({"variables.output": top1}, "variables.output: sortcycle already has"),
        ({"variables.top 1": top1}, "name a variable with letters"),
        ({"variables.v.formula": "top1"}, "variables.v.formula = 'top1' is not valid: it must name a function"),
        ({"variables.v": "absent.py:top1"}, "variables.v.formula: there is no file at .*absent.py"),
        ({"variables": [top1]}, "^variables = .* must be a section"),
        ({"moments.tfp_std.of": top1}, "Give your function a name under `variables`"),
        ({"moments.m": std}, "moments.m = <function std> is not valid: a moment also says which variables"),
        (of_statistic("skewness"), "it must be mean, std, .* or a statistic of your own"),
        (of_statistic(std) | {"moments.m.lag": 1}, "list it twice"),
        (of_statistic(std) | {"estimation.moments": "ergodic"}, "targets.m is a statistic of your own"),
        (of_statistic(std) | {"targets.tfp_std": "data", "inference.bootstrap.method": "model"}, "method to block"),
        ({"moments.tfp_std.detrend": False}, "only a statistic of your own"),
        (of_variable(top1) | {"targets.m": "data"}, "no v series .* Set data.series.v.file"),
    ],
)
def test_a_faulty_setting_is_named(changes, message):
    with pytest.raises(SortcycleError, match=message):
        Model("paper", changes)


def test_a_file_is_run_when_needed_and_each_model_keeps_its_version(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file, changes = Path("mine.py"), of_variable("mine.py:top")
    file.write_text("def top(eq):\n    return eq.revenue_share(0.1)\n")
    before = Model("paper", changes)
    file.write_text("def top(eq):\n    return eq.revenue_share(0.5)\n")  # as long, and within the same second
    after = Model("paper", changes).moments()
    assert after["m"] == pytest.approx(after["revenue_top10"] + after["revenue_top50_10"])
    assert before.evaluate().moments()["m"] == pytest.approx(after["revenue_top10"])
    assert list(Path().iterdir()) == [file]
    for text, message in (
        ("def tops(eq): ...", "mine.py has no function top. Did you mean 'tops'"),
        ("\nimport absent_package", "mine.py:top raised ModuleNotFoundError at line 2"),
        ("def top(eq)", "raised SyntaxError.*line 1"),
    ):
        file.write_text(text)
        with pytest.raises(FunctionError, match=f"variables.v.formula: .*{message}"):
            Model("paper", changes)


def test_the_files_of_code_are_listed_without_running_them_or_loading_pandas(tmp_path):
    for name in ("a", "b", "c"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit(3)")
    changes = of_variable("a.py:f") | {"moments.m.statistic": "./b.py:g", "variables.idle": "c.py:h"}
    program = (
        f"import sys; from sortcycle.config.load import one_scenario; s = one_scenario('paper', {changes})\n"
        "print(s.code_files(), s.code_files(s.targets), s.code_files(['tfp_std']), 'pandas' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.stdout == "['./b.py', 'a.py', 'c.py'] ['./b.py', 'a.py'] [] False\n", done.stderr


def test_models_made_in_a_loop_each_keep_their_own_value():
    results = {}
    for top in (0.01, 0.05):
        results[top] = Model("published", of_variable(lambda eq: eq.revenue_share(top))).estimate()  # noqa: B023
    for share, result in results.items():
        assert_allclose(result.states["v"], solve(Parameters(), [0, Parameters().z_h]).revenue_share(share))


@pytest.mark.parametrize(
    ("moment", "warning"),
    [
        ({"statistic": np.median, "of": "labor_share"}, "looks like a statistic of a level"),
        ({"statistic": lambda x: x.std() / x.mean(), "of": "labor_share"}, "looks like a statistic of a level"),
        ({"statistic": np.median, "of": "labor_share", "detrend": True}, None),
        ({"statistic": np.median, "of": "labor_share", "detrend": False}, None),
        ({"statistic": lambda x: np.mean(x**3) / x.std() ** 3, "of": "tfp"}, None),
        ({"statistic": lambda x: np.diff(x).std(), "of": "tfp", "detrend": False}, None),
        ({"statistic": np.median, "of": "tfp", "detrend": False}, "depends on the units"),
        ({"statistic": "mean", "of": "tfp"}, "depends on the units"),
    ],
)
def test_a_statistic_of_a_level_is_not_silently_compared(moment, warning):
    own = SHORT | {"moments.m": moment}
    for use, table in (({"untargeted": ["m"]}, "untargeted"), ({"targets.m": "data"}, "table2")):
        facts = [c.fact for c in Model("published", own | use).estimate().table(table).caveats if c.about == ("m",)]
        assert [warning in fact for fact in facts] == [True] * bool(warning)
