"""Sweeps through the library: their points, and what their exhibits say."""

import pytest

from helpers import scenario
from sortcycle.config.layers import defaults
from sortcycle.config.load import Config
from sortcycle.errors import ConfigError
from sortcycle.reporting.figures.sweep import sweep_figure
from sortcycle.reporting.tables.sweep import sweep_summary, sweep_table
from sortcycle.steps.sweep import estimate_point, gather_points

SMALL = {"estimation": {"free": ["sigma_1", "z_bar"], "runs": 2, "particles": 100}}


def points(grid, name=None):
    return Config(defaults() | {"sweep": {"scenario": name, "grid": grid}}).sweep_points()


def swept(name, key, values, changes):
    tables = [estimate_point(scenario(name, changes | {key: value})) for value in values]
    return gather_points([{key: str(value)} for value in values], tables)


def test_all_means_every_bundled_country_by_likelihood_with_gamma_free():
    every = points({"data.country": "all"})
    assert len({s.data.country for _, s in every}) == 120
    assert all(s.estimation.method == "likelihood" and s.estimation.free[-1] == "gamma" for _, s in every)
    assert points({"data.country": ["FRA"]})[0][1].estimation.method != "likelihood"
    assert points({"data.country": ["MEX"]}, "likelihood")[0][1].estimation.free[-1] == "gamma"
    with pytest.raises(ConfigError, match="seed cannot be `all`"):
        points({"seed": "all"})


@pytest.fixture(scope="module")
def countries():
    return swept("likelihood", "data.country", ["USA", "ALB", "DEU"], SMALL)


def test_a_country_that_fails_is_a_marked_row_and_the_us_inputs_are_named(countries):
    table = sweep_table(countries)
    assert table.panels["Estimated"][["Country", "Years"]].values.tolist() == [["Germany", 34], ["United States", 36]]
    assert table.panels["Not estimated"]["Country"].tolist() == ["Albania"]
    for text in (table.to_latex(), table.to_csv(), sweep_summary(countries)):
        assert "is constant in 1978" in text and "figures for the United States" in text
    own = scenario("likelihood", SMALL)["posterior_summary"].set_index("parameter").loc["z_share"]
    row = table.to_frame().set_index("data.country").loc["USA"]
    assert row[["z_share", "z_share_lower", "z_share_upper"]].tolist() == own[["estimate", "lower", "upper"]].tolist()


def test_a_countrys_own_caveat_stands_in_its_row_and_is_explained(countries):
    table = sweep_table(countries.assign(caveats=countries["point"].map({0: "not converged", 1: "", 2: "US targets"})))
    assert table.panels["Estimated"]["Caveats"].tolist() == ["", "a"]
    assert "Note a: the sampler has not converged." in table.footnote
    assert table.footnote in sweep_summary(
        countries.assign(caveats=countries["point"].map({0: "not converged", 1: "", 2: "US targets"}))
    )


@pytest.mark.slow
def test_the_figure_of_countries_names_what_is_missing_and_borrowed(countries):
    figure = sweep_figure(countries)
    assert {label.get_text() for label in figure.axes[0].get_yticklabels()} == {"Germany", "United States"}
    footnote = " ".join(figure.get_supxlabel().split())
    assert "ALB" in footnote and "figures for the United States" in footnote
    assert sweep_figure(countries.query("status == 'failed'")).axes[0].texts[0].get_text() == "failed"


def test_a_likelihood_sweep_of_another_setting_shows_the_share_with_its_interval():
    sweep = swept("likelihood", "parameters.xi", [9], SMALL)
    assert "[" in sweep_table(sweep).to_latex().partition("midrule")[2] and "[" in sweep_summary(sweep)
    row, own = sweep_table(sweep).to_frame().iloc[0], sweep.set_index("parameter").loc["z_share"]
    assert row[["z_share", "z_share_lower", "z_share_upper"]].tolist() == own[["estimate", "lower", "upper"]].tolist()


@pytest.mark.slow
def test_a_sweep_by_moments_marks_bounds_and_failed_fits_and_names_us_targets():
    sweep = swept("data", "data.country", ["USA", "EGY"], {"estimation.starts": 16})
    table = sweep_table(sweep)
    first, second = (" ".join(map(str, row)) for row in table.panels[""].to_numpy())
    assert "bound" not in first and "0 (bound)" in second and "failed fit" in second
    assert "figures for the United States" in table.to_latex() and "Red" in sweep_figure(sweep).get_supxlabel()
    summary = sweep_summary(sweep)
    assert "0 (bound)" in summary and "e-08" not in summary
    assert "At point 1: There are no standard errors" in summary
