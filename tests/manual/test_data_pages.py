"""The numbers and messages in data.md and files.md."""

import pandas as pd
import pytest

from helpers import reference_file, scenario, settings
from manual.pages import examples, says
from sortcycle import SortcycleError, read_series
from sortcycle.cli.inspect import inspect
from sortcycle.config.catalogue import catalogue
from sortcycle.config.sources import DEFAULT_FRED_IDS
from sortcycle.data import flaws, reference
from sortcycle.data.reading import finding, interpreting
from sortcycle.data.reading.interpreting import growth
from sortcycle.data.reading.opening import sheets
from sortcycle.locations import BUNDLED_DATA


def test_the_countries_and_their_sources():
    tfp = pd.read_csv(BUNDLED_DATA / "pwt110.csv").dropna(subset="rtfpna")
    says("data.md", "PWT, for {} countries", len(catalogue()["pwt110"].countries))
    says("data.md", "In {} countries, TFP starts after 1978", (tfp.groupby("countrycode")["year"].min() > 1978).sum())
    says("data.md", "from data, for the years {}-{}", *settings("full").data.window)
    for series, fred_id in DEFAULT_FRED_IDS.items():
        says("data.md", "| `{}` | `{}` |", series, fred_id)


def test_the_wage_series_that_is_not_the_papers():
    options = catalogue()["gos2014"].series["wage_inequality"]["options"]
    variances = read_series(reference_file("gos-jpe2014-data.xlsx"), "wage_inequality", **options)["wage_inequality"]
    target = settings("paper").quoted_values["wage_inequality"]
    says("data.md", "averages {:.4f}, whereas the paper's target is {:.4f}", variances.mean(), target)


def test_the_limits_and_thresholds():
    sizes = sheets.MAX_MEGABYTES, sheets.MAX_UNPACKED_MEGABYTES, sheets.MAX_CELLS
    says("files.md", "may have {} MB, or {} MB when unpacked, and {:,} cells", *sizes)
    says("files.md", "may have {:,} rows and {:,} tables", sheets.MAX_ROWS, finding.MAX_TABLES)
    says("files.md", "a correlation below {}", reference.LOWEST_CORRELATION)
    gaps = (100 * reference.WIDEST_GAP[series] for series in ("gdp", "tfp"))
    says("files.md", "more than {:.1f} points a year ({:.1f} for TFP", *gaps)
    says("data.md", "a series of at least {} years", flaws.FEWEST_CHANGES + 1)
    says("files.md", "agree to {:.1%}", interpreting.AGREEMENT)
    rates = growth.HIGHEST_TYPICAL_RATE, growth.HIGHEST_FOR_INVESTMENT
    says("files.md", "above {:.0%} a year, or {:.0%} for investment", *rates)


def test_the_example_of_inspect(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (path := tmp_path.relative_to(tmp_path) / "gdp.csv").write_text(examples("files.md", "text")[0].partition("\n")[2])
    with pytest.raises(SortcycleError) as refusal:
        read_series(path, "gdp", country="DEU")
    says("files.md", "{}", str(refusal.value).removeprefix("gdp.csv: "))
    assert inspect(path, ["gdp", "country=DEU", "where: {PRICE_BASE: L}"]) == 0
    assert capsys.readouterr().out.endswith(examples("files.md", "yaml")[0])


@pytest.mark.slow
def test_what_the_measure_of_tfp_changes():
    us = pd.read_csv(BUNDLED_DATA / "pwt110.csv", index_col="year").query("countrycode == 'USA'")
    own, usual = scenario("data", {"data.series.tfp.values": us["rgdpna"] / us["rnna"] ** 0.3}), scenario("data")
    stds = (r["targets"].set_index("moment")["value"]["tfp_std"] for r in (own, usual))
    says("data.md", "deviation of {:.4f} in place of {:.4f}", *stds)
    says("data.md", "rises from {:.3f} to {:.2f}", usual.parameters["z_h"], own.parameters["z_h"])
    assert own.parameters["z_h"] > usual["standard_errors"].set_index("parameter")["upper"]["z_h"]
