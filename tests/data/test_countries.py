"""`data.country` switches every series, and nothing is borrowed from another country."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from helpers import said, scenario, settings
from sortcycle import Model, SortcycleError
from sortcycle.config.catalogue import catalogue
from sortcycle.config.countries import country_name, find_country
from sortcycle.config.sources import available_series, country_of, download_of, reading_of, source_of
from sortcycle.data.flaws import filled_in
from sortcycle.data.reading import reader
from sortcycle.data.series import prepare_series
from sortcycle.data.source_notes import of_reading
from sortcycle.locations import BUNDLED_DATA
from sortcycle.notes import Note, add_notes, caveats_in
from sortcycle.store import read_result, write_result

PWT = pd.read_csv(BUNDLED_DATA / "pwt110.csv", index_col=["countrycode", "year"])
MACRO = ["labor_share", "tfp", "gdp", "consumption", "investment"]
VOLATILITIES = dict.fromkeys(["gdp_std", "consumption_std", "investment_std"], "data")


def warnings(name="data", **changes):
    r = scenario(name, {f"data.{key}": value for key, value in changes.items()})
    return " ".join(map(str, r.notes("targets", level="warning")))


@pytest.mark.parametrize(
    ("country", "expected"),
    [
        ("USA", [0.611540, 0.009385, 0.019319, 0.016563, 0.062430]),
        ("Germany", [0.653956, 0.016331, 0.018040, 0.010998, 0.045936]),
    ],
)
def test_the_targets_of_a_country(country, expected):
    targets = Model("data", {"data.country": country, "targets": VOLATILITIES}).targets
    assert_allclose(targets[["labor_share", "tfp_std", *VOLATILITIES]], expected, rtol=0, atol=5e-7)


def test_a_country_by_any_of_its_names():
    names = pd.read_csv(BUNDLED_DATA / "countries.csv", keep_default_na=False, index_col="code")
    for code in names.index:  # no spelling belongs to two
        assert {find_country(name).code for name in find_country(code).spellings} == {code}
    assert all(find_country(name).code == code for code, name in PWT["country"].groupby("countrycode").first().items())
    typed = ["de", "cote d'ivoire", "UK", "turkey"]
    assert [settings("data", {"data.country": name}).data.country for name in typed] == ["DEU", "CIV", "GBR", "TUR"]
    agencies = {"EL": "GRC", "Netherlands, The": "NLD", "DEU: Germany": "DEU", "Congo, Dem. Rep.": "COD"}
    assert {name: find_country(name).code for name in agencies} == agencies
    assert country_name("KOR") == "South Korea"


@pytest.mark.slow
def test_every_country_has_its_own_series_and_no_others():
    codes = catalogue()["pwt110"].countries
    assert len(codes) == 120
    for code in codes:
        r = scenario("paper", {"data.country": code, "data.window": [1950, 2023]})
        observations = r["observations"]
        assert {record["country"] for record in observations.attrs["sources"].values()} == {code}
        assert ("recessions" in observations.attrs["sources"]) == (code == "USA")
        assert r["wage_cycle"].empty == (code not in ("USA", "FRA", "DEU", "POL"))
        assert_allclose(observations["value"][observations["variable"] == "gdp"], PWT.loc[code, "rgdpna"])
        assert np.isfinite(r["detrended"][["value", "cycle"]].to_numpy()).all()


@pytest.mark.parametrize(("country", "text"), [("Brazil", "No wage series for Brazil"), ("VNM", "for Vietnam")])
def test_a_country_without_wages_or_without_any_series(country, text, tmp_path):
    result = Model("published", {"data.country": country}).evaluate()
    assert text in result.plot("wage_inequality").axes[0].texts[0].get_text()
    data = result.untargeted.set_index("moment")["data"]
    assert data.filter(regex="wage|tfpr").isna().all()
    assert np.isnan(data["gdp_std"]) == (country == "VNM")
    write_result(tmp_path / "stored.parquet", result.wage_cycle, {})
    assert read_result(tmp_path / "stored.parquet").equals(result.wage_cycle)


def test_germany_is_named_and_has_no_us_recessions():
    result = Model("published", {"data.country": "Germany"}).evaluate()
    assert json.loads(json.dumps(result.observations.attrs))["country"] == {"code": "DEU", "name": "Germany"}
    level, cycle, _ = result.plot("wage_inequality").axes
    assert ("Germany" in level.get_title(), cycle.get_title()[-5:], len(level.patches)) == (True, "-0.36", 0)
    assert "(labsh), Germany, 1978-2013" in scenario("data", {"data.country": "DEU"})["targets"]["source"][0]


def test_us_sources_never_serve_another_country():
    changes = {"data.country": "DEU", "data.source": "fred", "data.series.revenue_shares.dataset": "kmz2024"}
    data = settings("data", changes).data
    assert set(available_series(data)) == {*MACRO, "wage_inequality"}
    assert not any(download_of(data, name) for name in available_series(data))
    data = settings("data", changes | {"data.series.tfp.fred_id": "RTFPNADEA632NRUG"}).data
    assert (source_of(data, "tfp"), country_of(data, "tfp")) == ("fred", "DEU")
    data = settings("data", {"data.source": "fred", "data.series.tfp.fred_id": "RTFPNADEA632NRUG"}).data
    assert (country_of(data, "tfp"), country_of(data, "gdp")) == ("DEU", "USA")


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("data", {"data.country": "Germny"}, "data.country = 'Germny' is not valid.*Did you mean 'Germany'"),
        ("data", {"data.country": False}, "For Norway, write NOR"),
        ("data", {"data.series.tfp.country": "Frnace"}, "data.series.tfp.country.*Did you mean 'France'"),
        ("data", {"data.country": "VNM"}, "no labor_share series is bundled for Vietnam. Set data.series"),
        ("data", {"data.country": "BRA", "targets.wage_inequality": "data"}, "bundled for Brazil.*file, or quote"),
        ("full", {"data.country": "DEU"}, "gos2014 has no wage_inequality series for Germany.*dataset: grid"),
        ("data", {"targets.revenue_top10": "data"}, "or dataset: kmz2024, or quote a number"),
        ("data", {"data.country": "Estonia"}, r"labor_share, Estonia\): its complete years are 1990-2023"),
        ("data", {"data.series.tfp.country": "DEU", "targets.labor_share_tfp_corr": "data"}, "different countries"),
    ],
)
def test_a_target_that_a_country_cannot_have(name, changes, message):
    with pytest.raises(SortcycleError, match=message):
        scenario(name, changes)["targets"]


def test_negative_investment_stops_only_a_target():
    changes = {"data.country": "Sudan", "data.window": [1990, 2023]}
    detrended = scenario("data", changes)["detrended"]
    assert "investment covers only 1990-2018 of the window 1990-2023. It is missing or not positive in 2019" in said(
        detrended
    )
    with pytest.raises(SortcycleError, match=r"investment, Sudan\): investment is -.* in 2019"):
        scenario("data", changes | {"targets.investment_std": "data"})["targets"]


def test_no_moment_is_computed_across_countries():
    german = {"file": str(BUNDLED_DATA / "pwt110.csv"), "country": "DEU"}
    result = Model("data", {"data.series": {"labor_share": german, "tfp": german}}).evaluate()
    data = result.untargeted.set_index("moment")["data"]
    assert data.dropna().index.tolist() == ["labor_share_std", "tfp_autocorr"]
    assert result.targets["value"][0] == pytest.approx(0.653956, abs=5e-7)
    assert "series of another: labor_share (Germany), tfp (Germany)" in " ".join(result.warnings)
    assert "are quoted as targets for Germany" in " ".join(result.warnings)

    result = Model("published", {"data.series.wage_inequality.country": "France"}).evaluate()
    assert np.isnan(result.untargeted.set_index("moment")["data"]["wage_inequality_gdp_corr"])
    assert (set(result.wage_cycle["variable"]), result.wage_cycle.attrs["recessions"]) == ({"wage_inequality"}, [])
    assert result.plot("wage_inequality").axes[1].texts[0].get_text() == "No GDP series for France"


def test_a_saved_fred_series_tells_its_country(tmp_path):
    PWT.loc["DEU", "rtfpna"].dropna().rename("RTFPNADEA632NRUG").to_csv(tmp_path / "tfp.csv")
    assert "series of another: tfp (Germany)" in warnings(series={"tfp": {"file": str(tmp_path / "tfp.csv")}})


def test_a_name_that_is_not_known_is_never_taken_for_the_default_country(tmp_path):
    PWT.loc["DEU", ["rtfpna"]].dropna().assign(country="Deutschland").to_csv(tmp_path / "tfp.csv")
    series = {"tfp": {"file": str(tmp_path / "tfp.csv"), "country": "Deutschland"}}
    assert "series of another: tfp (Deutschland)" in warnings(series=series)
    said_for_germany = warnings(series=series, country="DEU")
    assert "'Deutschland' are taken to be of Germany" in said_for_germany
    assert "series of another" not in said_for_germany


def test_us_figures_quoted_for_another_country():
    assert warnings() == ""
    assert "targets for France: wage_inequality, revenue_top10, revenue_top50_10." in warnings(country="FRA")
    own = {"wage_inequality": 0.49, "revenue_top10": 0.8, "revenue_top50_10": None}
    assert said(scenario("data", {"data.country": "FRA", "targets": own})["targets"]) == ""


def test_a_labor_share_that_is_filled_in():
    assert "Brazil merely repeats one value in 1978-1992" in warnings(country="BRA")
    assert "repeats" not in warnings(country="BRA", window=[1995, 2013])
    assert "is interpolated in" in warnings(country="Togo", window=[1980, 2013])
    assert "repeats" not in warnings(country="DEU")  # two years of 36 are only noted
    assert "repeats one value in 1978-1980" in said(scenario("data", {"data.country": "DEU"})["targets"])
    assert not list(filled_in(pd.Series([0.61, 0.61, 0.62, 0.63], range(2000, 2004)), "USA"))  # made up, and rounded


def test_what_the_reader_assumed_is_a_warning(monkeypatch):
    def assuming(*arguments, read=reader.read_file):
        frame = read(*arguments)
        frame.attrs["rows_kept"] = 7
        add_notes(frame, [Note("made_up", "warning", "A made-up assumption.")])
        return frame

    monkeypatch.setattr(reader, "read_file", assuming)
    r = scenario("data", {"data.series.tfp.file": str(BUNDLED_DATA / "pwt110_usa.csv")})
    assert str(r.notes("targets", level="warning")[0]).endswith(
        "pwt110_usa.csv (data.series.tfp): A made-up assumption."
    )
    assert r["observations"].attrs["sources"]["tfp"]["rows_kept"] == 7


def test_a_series_that_may_be_nominal_is_a_caveat_until_it_is_confirmed():
    own = {"values": PWT.loc["USA", "rgdpna"].rename("gdp")}
    for changes, expected in ((own, ["may be nominal"]), (own | {"real": True}, [])):
        targets = scenario("data", {"data.series.gdp": changes, "targets.gdp_std": "data"})["targets"]
        assert [caveat.tag for caveat in caveats_in(targets.attrs)] == expected


@pytest.mark.parametrize(("title", "assumed"), [("Real Gross Domestic Product", 0), ("Gross Domestic Product", 1)])
def test_freds_own_title_says_whether_a_series_is_real(tmp_path, title, assumed):
    download = pd.DataFrame({"date": pd.to_datetime(["2000", "2001"]), "MADEUP": [100.0, 110.0]})
    download.attrs = {"id": "MADEUP", "title": title, "units": "Euros", "vintage": "", "retrieved": ""}
    write_result(tmp_path / "MADEUP.parquet", download, {})
    reading = reading_of(settings("data", {"data.source": "fred", "data.series.gdp.fred_id": "MADEUP"}).data, "gdp")
    assert len(prepare_series(reading, tmp_path / "MADEUP.parquet").attrs["source"]["assumptions"]) == assumed


def test_plant_dispersion_is_untargeted_and_marked():
    r = scenario("published")
    rows = r["untargeted"].set_index("moment").loc[["tfpr_dispersion", "tfpr_dispersion_std"]]
    plants = pd.read_csv(BUNDLED_DATA / "disp_usa.csv", index_col="year")["var_log_tfp"]
    assert rows["data"].iloc[0] == pytest.approx(plants.loc[:2013].mean())
    assert rows.notna().all(axis=None)
    assert all("not like for like" in r.settings.moment_label(name) for name in rows.index)


def test_the_sentences_that_an_earlier_release_stored_still_make_notes():
    said = ["'x' is taken as real gdp, though the file does not say at which prices.", "Another assumption."]
    nominal, other = of_reading([{"series": "gdp", "file": "x.csv", "assumptions": said}])
    assert (nominal.code, nominal.tag, nominal.about) == ("may_be_nominal", "may be nominal", ("gdp",))
    assert (str(other), other.tag) == ("x.csv (data.series.gdp): Another assumption.", "")
