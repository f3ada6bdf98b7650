"""`Model`, its result and `side_by_side`, as a notebook uses them."""

import pickle
import subprocess
import sys

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from sortcycle import Model, NoEquilibriumError, Parameters, SortcycleError, load, side_by_side, solve

FEW = {"estimation.starts": 16, "inference.bootstrap.draws": 12}


@pytest.fixture(scope="module")
def result():
    return Model("data", FEW).estimate()


def test_changes_come_from_a_dict_or_a_file_and_win_over_the_scenario(tmp_path):
    (tmp_path / "changes.yaml").write_text("targets: {tfp_std: 0.012}")
    (tmp_path / "whole.yaml").write_text("targets: {tfp_std: 0.012}\nscenarios: {mine: {targets: {labor_share: 0.6}}}")
    for changes in ({"targets": {"tfp_std": 0.012}}, {"targets.tfp_std": 0.012}, tmp_path / "changes.yaml"):
        assert Model("data", changes).targets[["labor_share", "tfp_std"]].tolist() == pytest.approx(
            [0.61154, 0.012], abs=1e-6
        )
    assert Model("mine", str(tmp_path / "whole.yaml")).targets[["labor_share", "tfp_std"]].tolist() == [0.6, 0.012]


def test_moments_and_the_objective_are_what_the_search_sees(result):
    model, estimate = Model("data", FEW), result.estimates["estimate"]
    assert model.moments(**estimate).tolist() == result.fit["model"].tolist()
    assert model.objective(**estimate) == result.fit.attrs["objective"]
    assert model.moments(psi=0.5).equals(model.moments(psi=0.5, z_h=0.3984))


@pytest.mark.parametrize("given", [{"xi": 8, "psi": 0.5}, {"p_h": 0.5, "z_l": 0.1}])
def test_any_parameter_may_be_given(given):
    configured = Model("paper", {"parameters": given}).moments()
    np.testing.assert_allclose(Model("paper").moments(**given), configured, rtol=1e-12)
    np.testing.assert_allclose(Model("paper").evaluate(**given).fit["model"], configured, rtol=1e-12)


def test_an_optimiser_of_ones_own_finds_the_estimate(result):
    model, names = Model("data"), ["psi", "z_h"]
    held = result.estimates["estimate"].drop(names)
    options = {"xatol": 1e-7, "fatol": 1e-14}
    found = minimize(
        lambda x: model.objective(psi=x[0], z_h=x[1], **held), [0.52, 0.2], method="Nelder-Mead", options=options
    )
    np.testing.assert_allclose(found.x, result.estimates["estimate"][names], rtol=1e-4)


def test_where_there_is_no_equilibrium():
    model = Model("paper")
    assert model.objective(lambda_theta=1) == model.objective(psi=1.2) == model.objective(z_l=0.5) == np.inf
    assert model.moments(lambda_theta=1).isna().all()
    with pytest.raises(NoEquilibriumError, match="lambda_theta = 1,"):
        model.evaluate(lambda_theta=1)


def test_mistakes_are_named(result, tmp_path):
    for call, message in (
        (lambda: Model("dta"), "Did you mean 'data'"),
        (lambda: Model("data", {"estimation": {"strats": 1}}), "estimation.strats is not a setting"),
        (lambda: Model("data").moments(pis=0.5), "Did you mean 'psi'"),
        (lambda: Model("data").moments(psi=[0.4, 0.5]), "is not a number"),
        (lambda: Model("data").objective(sigma_A=0.1), "a shock that is not in shocks.active"),
        (lambda: result.plot("irfs"), "Did you mean 'irf'"),
        (lambda: side_by_side([result]), "takes results by their headings"),
        (lambda: load(tmp_path), "does not hold a scenario's results"),
    ):
        with pytest.raises(SortcycleError, match=message):
            call()
    with pytest.raises(AttributeError, match="no table `intervals`"):
        _ = Model("published").estimate().intervals


def test_a_result_prints_its_table_and_its_warnings_without_the_costly_parts():
    bounded = Model("data", FEW | {"estimation.bounds.z_h": [0.2, 1]}).estimate()
    for shown in (repr(bounded), bounded._repr_html_()):
        assert "z_h = 0.2 lies on a bound" in shown
        assert "Std of TFP" in shown
    assert not {"simulation", "bootstrap", "profiles"} & bounded._scenario._parts.keys()
    assert list(bounded.estimates) == ["estimate", "std_error", "lower", "upper"]
    assert bounded.parameters.z_h == bounded.estimates["estimate"]["z_h"]
    varied = bounded.evaluate(xi=8).evaluate(psi=0.5)
    assert sum("starts from: z_h = 0.2 lies on a bound" in text for text in varied.warnings) == 1
    assert "lies on a bound" in varied.table("signs").to_latex()


def test_a_table_that_the_user_alters_changes_no_later_answer(result):
    table = result.fit
    table["model"] = 0.0
    assert result.fit["model"].all()


def test_figures_leave_the_users_style_alone(result):
    before = dict(mpl.rcParams)
    assert len(result.plot("irf").axes) == 8
    assert dict(mpl.rcParams) == before


def test_side_by_side(result):
    german = Model("data", FEW | {"data.country": "Germany"}).estimate()
    table = side_by_side({"US": result, "Germany & co": german})
    error = german.estimates["std_error"]["z_h"]
    assert f"({error:.4f})" in repr(table)
    assert r"Germany \& co" in table.to_latex()
    assert any(text.startswith("Germany & co: ") and "revenue_top10" in text for text in table.warnings)
    frame = table.to_frame().set_index(["scenario", "name"])
    assert frame["std_error"]["Germany & co", "z_h"] == error
    assert frame["target"]["Germany & co", "labor_share"] == pytest.approx(0.653956, abs=1e-6)


@pytest.mark.slow
def test_it_needs_no_snakemake_and_writes_no_file(tmp_path):
    program = (
        "import sys; sys.modules['snakemake'] = None\nfrom sortcycle import Model\n"
        f"r = Model('data', {FEW}).estimate(); r.irf_bands, r.dating, r.table('table2'), r.plot('fit'); "
        "print(len(r.simulation))"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.stdout == "10000\n", done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_the_panel_follows_the_boom_wedge():
    changes = {"panel": {"firms": 5, "periods": 300}, "parameters": {"z_l": 0.1}}
    result = Model("published", changes).estimate()
    assert result.states[["z", "recession"]].to_numpy().tolist() == [[0.1, False], [0.3984, True]]
    pd.testing.assert_series_equal(result.panel["z"] == 0.3984, result.panel["recession"], check_names=False)
    np.testing.assert_allclose(np.log(result.panel["labor_wedge"]), result.panel.eval("z * theta + eps_1"))
    assert "= 0.1:" in "".join(text.get_text() for text in result.plot("lambda_determination").legends[0].get_texts())


def test_a_result_varies_parameters_around_its_estimates(result):
    model, estimate = Model("data", FEW), result.estimates["estimate"].to_dict()
    assert result.moments().tolist() == result.fit["model"].tolist()
    for given in ({"psi": 0.5}, {"xi": 8}, {"p_h": 0.5}, {"z_k_l": 0.1}):
        assert result.moments(**given).equals(model.moments(**estimate | given))
        np.testing.assert_allclose(result.evaluate(**given).fit["model"], result.moments(**given), rtol=1e-12)
    for given in (result.parameters, result.estimates["estimate"]):
        assert Model("data", {"parameters": given}).moments().equals(result.moments())
    assert model.evaluate(xi=8).moments(psi=0.5).tolist() == pytest.approx(model.moments(xi=8, psi=0.5).tolist())


def test_a_result_lists_what_it_holds_and_says_where_a_name_belongs(result):
    assert {"estimates", "table2"} <= set(result.tables) and {"irf", "bootstrap"} <= set(result.figures)
    assert {"fit", "panel", "save", "moments"} <= set(dir(result)) and "posterior" not in result.frames
    for call, message in (
        (lambda: result.table("fit"), r"Use result.fit or result.plot\('fit'\)"),
        (lambda: result.table2, r"Use result.table\('table2'\)"),
        (lambda: result.posterior, "needs estimation.method: likelihood"),
        (lambda: Model("data").log_likelihood(), "has no likelihood"),
        (lambda: Model({"seed": 1}), "Name a scenario first"),
        (lambda: Model("data", result.fit), "not a DataFrame"),
        (lambda: Model("data", {"data.series.tfp": result.fit}), "tfp = <DataFrame> is not valid: .* under `values`"),
        (lambda: Model("data", {"data.series.tfp.file": result.fit}), "pandas data go in `values`"),
    ):
        with pytest.raises((SortcycleError, AttributeError), match=message):
            call()


def test_data_and_settings_come_as_python_has_them(tmp_path):
    made_up = pd.Series(np.linspace(0.6, 0.64, 36), np.arange(1978, 2014))
    made_up.rename_axis("year").to_csv(tmp_path / "share.csv")
    numpy = {"data.window": (np.int64(1978), np.int64(1997)), "parameters.psi": np.float32(0.5)}
    for source in ({"values": made_up}, {"file": tmp_path / "share.csv"}):
        model = Model("data", numpy | {"data.series.labor_share": source})
        assert model.targets["labor_share"] == pytest.approx(made_up.iloc[:20].mean())


@pytest.mark.filterwarnings("error")
def test_solve_says_when_it_ignores_a_parameter():
    grid = np.array([0.1, 0.2, 0.3])
    for p, states, message in (
        (Parameters(z_h=grid), {}, r"solve\(p, z=p.z_h\)"),
        (Parameters(z_h=grid, psi=grid + 0.3), {}, r"solve\(p, z=p.z_h\)"),
        (Parameters(z_l=0.1), {}, r"solve\(p, z=p.z_l\)"),
        (Parameters(z_k_h=grid), {"z": 0.1}, r"solve\(p, z_k=p.z_k_h\)"),
        (Parameters(beta=grid), {"z": 0.1}, "does not read beta"),
    ):
        with pytest.warns(UserWarning, match=message):
            solve(p, **states)
    assert solve(Parameters(z_h=grid), grid).var_log_wage.shape == (3,)
    assert solve(Parameters(z_h=0.1, psi=grid + 0.3)).var_log_wage.shape == (3,)


def test_the_likelihood_through_a_model():
    model = Model("likelihood")
    at = model.log_likelihood(z_bar=0.06)
    assert np.isfinite(at) and at != model.log_likelihood()
    assert at == Model("likelihood", {"parameters.z_bar": 0.06}).log_likelihood()
    assert model.log_likelihood(rho_z=1.5) == model.log_likelihood(lambda_theta=1) == -np.inf
    evaluated = model.evaluate(z_bar=0.06)
    assert evaluated.decomposition["year"].tolist() == list(range(1978, 2014))
    assert evaluated.estimates.empty
    for call, message in (
        (model.objective, "Use log_likelihood"),
        (lambda: model.log_likelihood(z_h=0.1), "z_h plays no part unless shocks.z_process is two_state"),
        (lambda: model.log_likelihood(rho_A=0.5), "log A is a random walk"),
        (lambda: evaluated.posterior, "needs a free parameter"),
        (lambda: Model("likelihood", {"variables.v": lambda eq: eq.log_tfp}).evaluate().states, "depends on A"),
    ):
        with pytest.raises((SortcycleError, AttributeError), match=message):
            call()


@pytest.mark.slow
def test_a_posterior_gives_the_estimates_and_can_be_kept(tmp_path):
    small = {"estimation": {"runs": 2, "particles": 200}, "inference.bootstrap.draws": 4, "simulation.periods": 300}
    result = Model("likelihood", small).estimate()
    estimates, draws = result.estimates, result.posterior
    assert list(estimates.index) == result._scenario.settings.estimation.free
    np.testing.assert_allclose(estimates["estimate"], draws[estimates.index].median())
    np.testing.assert_allclose(estimates["upper"], draws[estimates.index].quantile(0.975))
    np.testing.assert_allclose(result.moments(), result.fit["model"])
    with pytest.raises(AttributeError, match="The uncertainty of any method is in `estimates`"):
        _ = result.intervals
    result.save(tmp_path)
    for again in (load(tmp_path), pickle.loads(pickle.dumps(result))):
        assert again.estimates.equals(estimates)
        assert again.decomposition.equals(result.decomposition)
        assert repr(again) == repr(result)
