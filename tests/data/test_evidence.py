"""The correlations of dispersions with GDP, their intervals, and what is concluded from them."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from scipy.stats import pearsonr
from statsmodels.api import OLS, add_constant
from statsmodels.tsa.stattools import acf

from helpers import said, scenario
from sortcycle.data.cyclicality import FILTERS, correlation_interval
from sortcycle.data.detrend import cycle
from sortcycle.locations import BUNDLED_DATA
from sortcycle.reporting.figures.evidence import evidence_figure
from sortcycle.reporting.tables.evidence import evidence_finding, evidence_table
from sortcycle.steps.evidence import build_evidence

LOG_GDP = np.log(pd.read_csv(BUNDLED_DATA / "pwt110.csv", index_col=["countrycode", "year"])["rgdpna"])
PROCESSES = {"noise": [1], "persistent": [1, -0.8], "walk": [1, -1], "persistent growth": [1, -1.4, 0.4]}


@pytest.fixture(scope="module")
def evidence():
    return build_evidence([scenario("paper"), scenario("data", {"data.country": "DEU"})])


def made_up(path, slope, series="wage_inequality", country="JPN", years=range(1970, 2020)):
    """A scenario with a made-up dispersion that follows the country's GDP."""
    gdp = LOG_GDP[country].loc[years]
    noise = np.random.default_rng(0).standard_normal(len(gdp))
    (1 + slope * (gdp - gdp.mean()) + 0.001 * noise).rename("variance").to_csv(path)
    own = {"file": str(path), "measure": "variance"}
    return scenario("paper", {"data.country": country, f"data.series.{series}": own})


@pytest.mark.parametrize(
    ("series", "country", "years", "expected"),
    [
        ("grid", "USA", [1998, 2019], [0.19, -0.21, 0.33, -0.09]),
        ("grid", "FRA", [1991, 2016], [-0.27, -0.08, -0.66, -0.08]),
        ("grid", "DEU", [2001, 2016], [-0.36, -0.52, -0.39, -0.46]),
        ("grid", "POL", [2000, 2020], [-0.08, 0.26, 0.10, 0.18]),
        ("disp", "USA", [1987, 2021], [-0.11]),
    ],
)
def test_each_bundled_series_once(evidence, series, country, years, expected):
    rows = evidence[(evidence["series"] == series) & (evidence["country"] == country)]
    assert rows["filter"].tolist() == ["HP 100", "HP 6.25", "Linear", "First difference", "Hamilton"]
    assert rows["correlation"].round(2).tolist()[: len(expected)] == expected
    assert rows[["first_year", "last_year"]].drop_duplicates().to_numpy().tolist() == [years]
    assert ((rows["lower"] < rows["correlation"]) & (rows["correlation"] < rows["upper"])).all()


def test_hamiltons_filter_by_regression(evidence):
    plants = pd.read_csv(BUNDLED_DATA / "disp_usa.csv", index_col="year")["var_log_tfp"]
    x, y = (
        OLS(v, add_constant(v.shift(2)), missing="drop").fit().resid for v in (plants, LOG_GDP["USA"][plants.index])
    )
    assert evidence["correlation"].iloc[-1] == pytest.approx(x.corr(y))


def test_the_interval_against_peers():
    rng = np.random.default_rng(1)  # made up
    x, y = lfilter([1], [1, -0.7], rng.standard_normal((2, 40)))
    inflation = 1 + 2 * acf(x, nlags=39)[1:] @ acf(y, nlags=39)[1:]
    assert inflation > 1.2
    assert correlation_interval(x, y, 0.9).effective_years == pytest.approx(40 / inflation)
    y = lfilter([1], [1, 0.7], rng.standard_normal(40))  # opposite persistence leaves the textbook interval
    peer = pearsonr(x, y)
    assert_allclose(correlation_interval(x, y, 0.9)[:3], [peer.statistic, *peer.confidence_interval(0.9)])


def test_the_interval_at_the_extremes():
    wave = np.sin(np.arange(12) * np.pi / 2 + 0.3)
    zigzag = (-1.0) ** np.arange(12)
    assert correlation_interval(zigzag, zigzag + 0.1 * wave, 0.95)[1:3] == (-1, 1)
    assert np.isnan(correlation_interval(np.ones(12), wave, 0.95)).all()
    noise = np.random.default_rng(2).standard_normal(30)
    assert_allclose(correlation_interval(noise, -noise, 0.95)[:3], -1)


@pytest.mark.parametrize("years", [16, 35])
@pytest.mark.parametrize("name", FILTERS)
def test_coverage(name, years):
    """Two series with one law and innovations correlated by 0.4 have that correlation under any filter."""
    rng, coverage = np.random.default_rng(years), []
    for law in PROCESSES.values():
        shocks = rng.multivariate_normal([0, 0], [[1, 0.4], [0.4, 1]], (250, years + 30))
        paths = lfilter([1], law, shocks, axis=1)[:, 30:]
        found = [correlation_interval(*(cycle(v, FILTERS[name]) for v in path.T), 0.95) for path in paths]
        coverage.append(np.mean([one.lower < 0.4 < one.upper for one in found]))
    assert min(coverage) > 0.91
    assert 0.94 < np.mean(coverage) < 0.985


def test_a_users_series_joins_once_with_its_own_countrys_gdp(evidence, tmp_path):
    (tmp_path / "other").mkdir()
    run = [made_up(tmp_path / path, slope) for path, slope in (("a.csv", 0.2), ("b.csv", 0.2), ("other/a.csv", -0.2))]
    run.append(scenario("paper", {"data.series.wage_inequality.file": str(BUNDLED_DATA / "grid_usa.csv")}))
    table = build_evidence(run)
    assert len(table) == len(evidence) + 10
    assert (table.query("series == 'a.csv' and country == 'JPN'")["correlation"] > 0.9).sum() == 5
    assert (table.query("series == 'a.csv (2)'")["correlation"] < -0.9).sum() == 5
    assert len(json.loads(json.dumps(table.attrs))["sources"]) == 12  # seven series, and the GDP of five countries


def test_what_cannot_be_used_is_said(evidence, tmp_path):
    run = [made_up(tmp_path / "short.csv", 0.2, years=range(2000, 2005)), made_up(tmp_path / "long.csv", 0.2)]
    for changes in ({"data.country": "VNM"}, {"data.country": "Estonia"}):
        own = {"file": str(tmp_path / "long.csv"), "measure": "variance"}
        run.append(scenario("paper", changes | {"data.series.wage_inequality": own}))
    notes = said(build_evidence(run))
    assert "short.csv (Japan) is left out" in notes
    assert "long.csv (Vietnam) is left out: there is no GDP" in notes
    assert "long.csv (Estonia) is used in 1990-2019" in notes


def test_the_finding_turns_when_the_data_do(evidence, tmp_path):
    finding = evidence_finding(evidence)
    assert "do not confirm that wage dispersion falls in recessions or that productivity" in finding.headline
    assert "not the paper's own samples" in finding.caveat
    for slope, wages, productivity in (
        (0.2, "procyclical in 1 of 5 series;", "countercyclical in 1 of 2 series."),
        (-0.2, "none of 5 series, and countercyclical in 1;", "none of 2 series, and procyclical in 1."),
    ):
        run = [made_up(tmp_path / "w.csv", slope), made_up(tmp_path / "p.csv", -slope, "tfpq_dispersion")]
        finding = evidence_finding(table := build_evidence(run))
        assert wages in finding.headline
        assert productivity in finding.headline
        assert "cyclical: w.csv, Japan." in finding.detail
    assert "is robustly procyclical in the one series." in evidence_finding(table.query("series == 'p.csv'")).headline


def test_the_table_and_the_figure_show_the_numbers(evidence):
    first = evidence.iloc[0]
    (shown, *_), interval = evidence_table(evidence).panels.values(), f"[−{-first['lower']:.2f}, {first['upper']:.2f}]"
    assert shown.iloc[:2, :2].to_numpy().tolist() == [["United States, 1998-2019", "0.19"], ["GRID", interval]]
    for axes in evidence_figure(evidence).axes:
        drawn = np.concatenate([line.get_xydata() for line in axes.lines if line.get_marker() in "os"])
        assert_allclose(drawn.T, [evidence["correlation"][evidence["filter"] == axes.get_title()], range(5)])
