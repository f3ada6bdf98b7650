"""The tables and exhibits of a likelihood scenario, with few free parameters for speed."""

import numpy as np
import pandas as pd
import pytest

from helpers import scenario
from sortcycle import Model, solve
from sortcycle.data.sample import values_of
from sortcycle.estimation.likelihood.decomposition import gdp_parts
from sortcycle.methods.likelihood.estimator import ByLikelihood
from sortcycle.notes import FAILED_FIT, NOT_CONVERGED, caveats_in
from sortcycle.notes.likelihood import INFINITE_PRIOR
from sortcycle.reporting.findings.likelihood import weight_by_likelihood
from sortcycle.reporting.symbols import as_plain
from sortcycle.steps.plan import MAKER

SMALL = {"estimation": {"free": ["sigma_1", "z_bar", "sigma_z"], "runs": 2, "particles": 300}}


@pytest.fixture(scope="module")
def result():
    return Model("likelihood", SMALL).estimate()


def runs_of(r):
    return pd.concat([ByLikelihood(r).run("z", number) for number in range(2)], ignore_index=True)


def caveat_codes(r, runs):
    return {caveat.code for caveat in caveats_in(ByLikelihood(r).pool(runs)["posterior"].attrs)}


def test_the_grouping_of_runs_into_shards_changes_nothing(result):
    r = scenario("likelihood", SMALL)
    r._parts["runs"] = [r.run(MAKER["runs"], shard, 3)["runs"] for shard in range(3)]
    for name in (frame.name for frame in MAKER["posterior"].writes):
        pd.testing.assert_frame_equal(r[name], getattr(result, name), check_exact=True)


def test_the_estimates_are_the_draws_medians_and_the_economy_is_solved_there(result):
    draws, free = result.posterior, SMALL["estimation"]["free"]
    assert len(draws) == 600 and draws["z_share"].between(0, 1).all() and not result.warnings
    expected = draws[free].quantile([0.5, 0.025, 0.975]).T.to_numpy()
    assert result.estimates[["estimate", "lower", "upper"]].to_numpy() == pytest.approx(expected)
    assert [getattr(result.parameters, name) for name in free] == pytest.approx(expected[:, 0])
    compared = result.model_comparison.set_index("moved_by")
    odds = compared["probability"]["z"] / compared["probability"]["sigma_1"]
    assert np.log(odds) == pytest.approx(compared["log_evidence"]["z"] - compared["log_evidence"]["sigma_1"])


def test_medians_that_cannot_produce_the_data_give_way_to_a_draw():
    own = ByLikelihood(scenario("likelihood", {"estimation.free": ["sigma_1"]})).problem()
    draws = pd.DataFrame({"sigma_1": [0.1, 0.1, 0.3, 0.372], "log_likelihood_with_targets": 0.0})  # made up
    centre, are_medians = own.centre(draws)
    assert not are_medians and centre[0] in draws["sigma_1"].tolist()


def test_runs_that_disagree_say_so_wherever_their_numbers_go(result):
    runs = result._scenario["runs"]
    r = scenario("likelihood", SMALL)
    assert not caveat_codes(r, own := runs.query("model == 'z'"))
    assert caveat_codes(r, own.assign(log_evidence=own["log_evidence"] + 3 * own["run"])) == {NOT_CONVERGED}
    r._parts["runs"] = [runs.assign(sigma_z=runs["sigma_z"] + 0.1 * runs["run"])]
    for table in ("posterior", "posterior_summary", "model_comparison", "parameters", "decomposition"):
        assert NOT_CONVERGED in {caveat.code for caveat in caveats_in(r[table].attrs)}
    assert any("R-hat is" in note.advice for note in r.notes("starts", level="warning"))
    assert not list(weight_by_likelihood([r]))


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"targets.wage_inequality": 0.5}, FAILED_FIT),
        ({"priors.sigma_z": ["uniform", 0.005, 0.015]}, "held_by_its_prior"),
        ({"priors.sigma_z": ["uniform", 0.042, 0.045]}, "set_by_its_prior"),
        ({"estimation.output_measure": "income"}, "shocks_correlated"),
        ({"data.country": "MEX", "parameters.lambda_theta": 2.4}, "low_labor_share"),
    ],
)
def test_a_doubtful_posterior_carries_its_caveat(changes, code):
    r = scenario("likelihood", {"estimation": SMALL["estimation"] | {"particles": 100}} | changes)
    assert code in caveat_codes(r, runs_of(r))


def test_a_prior_with_an_infinite_density_is_named_with_its_end():
    changes = {"estimation": {"free": ["rho_z"], "runs": 2, "particles": 100}, "priors.rho_z": ["beta", 0.85, 0.3]}
    (caveat,) = (
        c for c in Model("likelihood", changes).estimate().table("estimates").caveats if c.tag == INFINITE_PRIOR
    )
    assert (caveat.code, caveat.level, caveat.about) == ("prior_is_infinite", "warning", ("rho_z",))
    assert "has an infinite density at 0 and 1" in caveat.fact


def test_a_prior_that_cuts_off_the_maximum_is_named(result):
    assert result.warnings == []
    cut = Model("likelihood", SMALL | {"priors.sigma_z": ["uniform", 0.05, 0.1], "priors.xi": ["uniform", 2, 12]})
    summary = (cut := cut.estimate()).posterior_summary.set_index("parameter").loc["sigma_z"]
    assert summary["prior_lower"] < summary["estimate"] < summary["prior_upper"]  # so the median alone shows nothing
    assert ("sigma_z",) in [c.about for c in cut.table("estimates").caveats if c.code == "held_by_its_prior"]
    assert cut.notes.set_index("code")["about"]["prior_ignored"] == ("xi",)


def test_a_maximum_that_was_not_found_is_not_printed(monkeypatch):
    monkeypatch.setattr("sortcycle.estimation.likelihood.profile.FOUND", "no maximum found")
    result = Model("likelihood", SMALL).estimate()
    assert result.posterior_summary["maximum"].isna().all()
    assert "No maximum was found" in result.table("estimates").footnote


def test_the_parts_add_up_to_the_data_and_lie_in_their_bands(result):
    table = result.decomposition.set_index("year")
    assert table.index.tolist() == list(range(1978, 2014))
    for series, parts in (("tfp", ["z", "A"]), ("gdp", ["z", "A", "unexplained"])):
        data = np.log(values_of(result.observations, series)[table.index])
        assert sum(table[f"log_{series}_{part}"] for part in parts).to_numpy() == pytest.approx(data - data[1978])
    assert ((table["z_lower"] < table["z"]) & (table["z"] < table["z_upper"])).all()
    assert table.index[table["official"] > 0].tolist() == [1980, 1981, 1982, 1990, 1991, 2001, 2008, 2009]


def test_at_given_parameters_the_history_is_the_equilibrium_at_each_years_z():
    result = Model("likelihood").evaluate()
    table = result.decomposition.set_index("year")
    years = solve(result.parameters, table["z"].to_numpy())
    assert years.labor_share == pytest.approx(values_of(result.observations, "labor_share")[table.index])
    assert table["wage_inequality_implied"].to_numpy() == pytest.approx(years.var_log_wage)
    assert table["tfpr_dispersion_implied"].to_numpy() == pytest.approx(years.var_log_tfpr)
    assert table["z_lower"].isna().all()
    assert table["log_gdp_z"][2013] < table["log_tfp_z"][2013] < 0  # capital follows TFP down


def test_gdps_parts_are_exact_where_capital_follows_a_known_rule():
    history = pd.DataFrame({"z": [1, 2, 4.0], "log_tfp_z": [0, -1, -3.0], "log_tfp_A": [0, 5, 7.0]}, [1, 2, 4])
    gdp = pd.Series([9, 20, 30.0], history.index)  # all made up, with a year missing
    parts = gdp_parts(history, gdp, 0.5, 0.1, lambda z, log_A: np.cumsum(2 * log_A - z))
    assert parts.loc[4].tolist() == pytest.approx([-3 - 0.5 * 6, 7 + 0.5 * (36 - 3), 21 - 4 - 0.5 * (36 - 9)])


def test_the_table_and_the_finding_state_the_share(result):
    share = 100 * result.posterior["z_share"].median()
    assert f"{share:.4f}" in str(result.table("estimates")).partition("Share of z, percent")[2].splitlines()[0]
    (finding,) = weight_by_likelihood([result._scenario])
    assert f"z explains {share:.2g}% of the variance" in as_plain(finding.headline)
    assert "can hardly tell a wedge on capital" in finding.condition


@pytest.mark.slow
def test_its_figures_show_the_tables_even_when_there_is_nothing_to_show(result):
    level = result.plot("decomposition").axes[0]
    assert level.lines[0].get_ydata() == pytest.approx(result.decomposition["z"].to_numpy())
    assert len(result.plot("posterior").axes) == 4
    assert np.nanmax(result.plot("likelihood_profile").axes[0].lines[0].get_ydata()) == 0
    fixed = Model("likelihood", {"estimation": SMALL["estimation"] | {"free": ["sigma_A"]}}).estimate()
    assert len(fixed.plot("posterior").axes) == 2
    assert fixed.plot("likelihood_profile").axes[0].texts[0].get_text() == "z_bar is not estimated"
    assert (
        "cannot produce" in Model("likelihood").evaluate(sigma_1=0.1).plot("decomposition").axes[0].texts[0].get_text()
    )
