"""A series is judged by its numbers: against the bundled one, and for a jump. The changes to them are made up."""

import numpy as np
import pandas as pd
import pytest

from helpers import reference_file, scenario
from sortcycle import SortcycleError, read_series
from sortcycle.cli.inspect import inspect
from sortcycle.config.sources import reading_of
from sortcycle.data.flaws import dominating_jump
from sortcycle.data.reference import bundled_values, compare
from sortcycle.data.series import prepare_series
from sortcycle.notes import caveats_in
from sortcycle.steps.evidence import build_evidence
from sortcycle.store import write_result

GDP = bundled_values("gdp", "USA").loc[1970:]
YEARS = np.arange(len(GDP))
INFLATED = GDP * np.exp(0.02 * YEARS)


def codes(table):
    return [caveat.code for caveat in caveats_in(table.attrs)]


def test_the_figures_are_those_of_the_yearly_log_changes():
    own = GDP * np.exp(0.003 * YEARS + 0.01 * np.sin(YEARS))
    found, changes = compare(own.to_frame(), "gdp", "USA"), np.diff(np.log([own, GDP]))
    assert found.correlation == pytest.approx(np.corrcoef(changes)[0, 1])
    assert found.growth == pytest.approx(changes.mean(axis=1))


@pytest.mark.parametrize(
    ("values", "options", "flagged"),
    [
        (GDP / 1000, {}, False),
        (GDP * np.exp(0.004 * YEARS), {}, False),
        (GDP * np.exp(-0.006 * YEARS), {}, True),
        (GDP.shift().dropna(), {}, True),
        (GDP, {"country": "FRA"}, True),
        (INFLATED, {"real": True}, True),
        (INFLATED, {"compare": False}, False),
        (INFLATED[:8], {}, False),
        (INFLATED[:9], {}, True),
        (INFLATED, {"country": "VNM"}, False),
    ],
)
def test_a_series_that_differs_is_flagged_and_never_refused(values, options, flagged):
    assert codes(read_series(values, "gdp", **options)) == (["unlike_reference"] if flagged else [])


@pytest.mark.parametrize("compared", [True, False])
def test_the_caveat_reaches_the_targets(compared):
    tfp = {"values": bundled_values("tfp", "DEU"), "compare": compared}
    assert ("unlike_reference" in codes(scenario("data", {"data.series.tfp": tfp})["targets"])) == compared


def from_fred(tmp_path, fred_id, title, units, values=GDP):
    table = pd.DataFrame(
        {"date": pd.to_datetime(values.index.astype(str), format="%Y").date, fred_id: values.to_numpy()}
    )
    table.attrs = {"id": fred_id, "title": title, "units": units, "vintage": "latest", "retrieved": "never"}
    write_result(tmp_path / "fred.parquet", table, {})
    settings = scenario("paper", {"data.source": "fred", "data.series.gdp.fred_id": fred_id}).settings
    source = prepare_series(reading_of(settings.data, "gdp"), tmp_path / "fred.parquet").attrs["source"]
    return [note["code"] for note in source["notes"]]


def test_freds_title_and_units_are_believed(tmp_path):
    chained = "Billions of Chained 2017 Dollars"
    assert from_fred(tmp_path, "MADEUP1", "Real Gross Domestic Product", chained) == []
    potential = from_fred(tmp_path, "MADEUP2", "Real Potential Gross Domestic Product", chained, INFLATED)
    assert potential == ["unknown_label", "unlike_reference"]
    with pytest.raises(SortcycleError, match="Chain-type Price Index.*`real: true`"):
        from_fred(tmp_path, "GDPCTPI", "Gross Domestic Product: Chain-type Price Index", "Index 2017=100")


def test_inspect_shows_and_draws_the_comparison(tmp_path, capsys):
    INFLATED.to_csv(tmp_path / "gdp.csv")
    assert inspect(tmp_path / "gdp.csv", ["gdp"], tmp_path / "a.png") == 0
    assert "unlike_reference" in capsys.readouterr().out
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(SortcycleError, match="does not exist yet"):
        inspect(tmp_path / "gdp.csv", ["gdp"], tmp_path / "a.png")


@pytest.mark.parametrize(
    ("file", "series", "options", "flagged"),
    [
        ("GDPPOT.xlsx", "gdp", {}, True),
        ("GDPCA_2026.csv", "gdp", {}, False),
        ("insee_gdp_volumes.xls", "gdp", {"country": "FRA", "sheet": "Niveaux", "column": "P7"}, True),
        ("insee_gdp_volumes.xls", "gdp", {"country": "FRA", "sheet": "Niveaux", "column": "PIB"}, False),
    ],
)
def test_real_downloads(file, series, options, flagged):
    assert ("unlike_reference" in codes(read_series(reference_file(file), series, **options))) == flagged


@pytest.mark.parametrize("shape", [lambda t: t == 11, lambda t: t >= 11], ids=["a spike", "a break"])
def test_a_jump_is_named_with_its_year(shape):
    calm = pd.Series(np.random.default_rng(0).normal(size=30).cumsum(), range(1990, 2020), name="gdp")
    assert not list(dominating_jump(calm, "gdp", "USA"))
    (note,) = dominating_jump(calm + 15 * shape(np.arange(30)), "gdp", "USA")
    assert (note.code, note.tag) == ("dominating_jump", "jump in 2001")


def test_frances_wages_of_1994_are_named_wherever_they_are_used():
    changes = {"data.country": "FRA", "data.series.wage_inequality.window": [1991, 2016]}
    r = scenario("data", changes | {"targets.wage_inequality": "data"})
    for table in (r["targets"], r["detrended"], r["wage_cycle"], build_evidence([r])):
        assert "jump in 1994" in [caveat.tag for caveat in caveats_in(table.attrs)]
    later = scenario("data", changes | {"data.series.wage_inequality.window": [1996, 2016]})
    assert "dominating_jump" not in codes(later["detrended"])
