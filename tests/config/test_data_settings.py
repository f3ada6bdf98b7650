"""Settings under `data` that are refused, ignored or implausible."""

import subprocess
import sys

import pytest

from helpers import scenario, settings
from sortcycle.config.idle_settings import idle_settings
from sortcycle.config.load import Config, defaults, merge
from sortcycle.config.sources import DEFAULT_FRED_IDS, reading_of
from sortcycle.config.variables import SERIES
from sortcycle.errors import ConfigError
from sortcycle.locations import BUNDLED_DATA
from sortcycle.workflow.tracking import tracked

FILE = str(BUNDLED_DATA / "pwt110_usa.csv")


@pytest.fixture(autouse=True)
def no_request_can_be_made(monkeypatch):
    monkeypatch.delenv("FRED_API_KEY", raising=False)


def under_data(changes):
    return {f"data.{key}": value for key, value in changes.items()}


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"fred.vintage": "2024-06-30"}, "data.fred.vintage is ignored"),
        ({"series.gdp.fred_id": "GDPC1"}, "gdp.fred_id is ignored: data.source is not fred"),
        ({"series.consumption.fred_id": "PCECCA"}, "consumption.fred_id is ignored"),
        ({"source": "fred", "series.gdp": {"fred_id": "GDPC1", "file": FILE}}, "`file` overrides FRED"),
        ({"source": "fred", "country": "DEU"}, "the default ids are US series"),
        ({"source": "fred", "series.gdp": {"fred_id": "GDPC1", "country": "FRA"}}, "Give an id for France"),
        ({"series.labor_share.scale": 0.01}, "labor_share.scale is ignored"),
        ({"series.tfp": {"file": FILE, "dataset": "pwt110"}}, "tfp.dataset is ignored"),
        ({"country": "DEU", "series.revenue_shares.dataset": "kmz2024"}, "kmz2024 has no data for Germany"),
        ({"series.recessions.window": [1990, 2000]}, "recessions.window is ignored"),
        ({"series.revenue_shares.window": [1990, 2000]}, "there is no such series"),
        ({"detrend.smoothing": 1600}, "smoothing = 1600 suits quarterly"),
        ({"detrend": {"method": "linear", "smoothing": 1600}}, "smoothing is ignored"),
        ({"detrend.lags": 2}, "lags is ignored"),
        ({"detrend": {"method": "hamilton", "horizon": 8, "lags": 4}}, "horizon = 8 suits quarterly"),
    ],
)
def test_an_ignored_or_implausible_setting_gets_one_warning(changes, text):
    warned = scenario("paper", under_data(changes)).notes("targets", level="warning")
    (about_settings,) = (note for note in warned if note.code in ("ignored_setting", "quarterly_filter"))
    assert text in str(about_settings)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"source": "fred", "fred.vintage": "2024-06-30", "series.gdp": {"fred_id": "GDPC1", "scale": 2}},
        {"detrend.smoothing": 400},
        {"detrend": {"method": "hamilton", "horizon": 3, "lags": 2}},
        {"detrend.method": "linear"},
        {"series.tfp": {"file": FILE, "scale": 2, "window": [1980, 2000]}},
    ],
)
def test_a_setting_that_takes_effect_gets_none(changes):
    assert idle_settings(settings("paper", under_data(changes)).data) == []


def test_the_warnings_do_not_tie_the_targets_to_unrelated_files():
    read = set()
    idle_settings(tracked(settings(), read).data)
    assert not [key for key in read if key.endswith((".file", ".label", "wage_inequality.window", "data.source"))]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"series.wage_inequality.dataset": "gos2015"}, "not a data set of wage_inequality. Did you mean 'gos2014'"),
        ({"series.tfp.dataset": "kmz2024"}, "'kmz2024' is not a data set of tfp"),
        ({"series.tfpq_dispersion.dataset": "disp"}, "no data set holds this series"),
        ({"datasets.pwt110.url": "http://127.0.0.1/x"}, "not a data set that is downloaded"),
        ({"datasets.kmz2024.sha256": "0"}, "data.datasets.kmz2024.sha256 is not a setting"),
        ({"datasets.kmz2024.url": "my copy.xlsx"}, "data.datasets.kmz2024.url = .* is not valid"),
        ({"series.tfp.rights": "Mine"}, "data.series.tfp.rights applies to a file"),
        ({"series.wage_inequality": {"dataset": "gos2014", "sheet": "x"}}, "sheet applies to a file"),
    ],
)
def test_a_mistake(changes, message):
    with pytest.raises(ConfigError, match=message):
        settings("paper", under_data(changes))


def test_settings_stored_by_release_1_mean_the_same():
    options = "column top50_column date_column sheet country gender age where measure scale decimal day_first encoding"
    blank = dict.fromkeys([*options.split(), "file", "window", "label"])
    names = set(SERIES) - {"consumption", "investment"}
    series = {name: blank | {"fred_id": DEFAULT_FRED_IDS.get(name)} for name in names}
    assert Config(merge(defaults(), {"data": {"series": series}})).defined() == Config(defaults()).defined()
    series["wage_inequality"]["file"] = str(BUNDLED_DATA / "grid_usa.csv")
    config = Config(merge(defaults(), {"data": {"series": series}}))
    assert {reading_of(s.data, "wage_inequality")["source"] for s in config.defined()} == {"file"}


def test_the_configuration_loads_without_pandas():
    modules = "sys, sortcycle.config.load, sortcycle.config.idle_settings"
    code = f"import {modules}; print({{'pandas', 'pooch'}} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "set()\n"
