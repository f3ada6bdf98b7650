"""Files that stand for whole kinds: made-up ones in made_up/, and real ones as their publishers wrote them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from reading_helpers import assert_values, read_text, write_workbook
from statsmodels.tsa.filters.hp_filter import hpfilter

from helpers import reference_file
from sortcycle import SortcycleError, read_series
from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading.reader import read_file

MADE_UP = Path(__file__).parent / "made_up"
GROWTH = {"transform": "growth", "scale": 0.01}
GOS = {"sheet": "Table A2", "column": "Std. Dev. (log)"}


@pytest.mark.parametrize(
    ("name", "series", "options", "expected"),
    [
        ("nominal_and_real.csv", "gdp", {}, [200, 205]),
        ("stacked_tables.csv", "labor_share", {}, [0.61, 0.62]),
        ("year_over_quarters.csv", "gdp", {"where": {"Line": 1}, "column": "value"}, 101.5 + 4 * np.arange(5)),
        ("already_logged.csv", "tfp", {"transform": "log"}, np.exp([4.5, 4.52])),
        ("stata_days.dta", "gdp", {}, [100, 101]),
        ("hash_header.csv", "wage_inequality", {}, [0.64, 0.81]),
        ("joined_name.csv", "wage_inequality", {}, [0.64, 0.81]),
        ("code_rows.csv", "gdp", {}, [11.5]),
        ("summary_row.csv", "tfp", {}, [2.5]),
        ("year_and_quarter.dta", "gdp", {}, [2.5]),
        ("row_numbers.csv", "labor_share", {}, [0.61, 0.62]),
        ("bracketed_years.csv", "gdp", {}, [1, 2, 3, 4, 5]),
        ("values_like_years.csv", "gdp", {"column": "v5"}, [2102, 2152.5]),
        ("code_and_name.csv", "labor_share", {}, [0.6] * 5),
    ],
)
def test_a_made_up_file(name, series, options, expected):
    assert_values(read_series(MADE_UP / name, series, **options), expected)


def test_the_other_made_up_files():
    with pytest.raises(SortcycleError, match="already_logged.csv: 'log_tfp' suggests a log.*`transform`"):
        read_series(MADE_UP / "already_logged.csv", "tfp")
    assert "days from 1960" in read_series(MADE_UP / "stata_days.dta", "gdp").attrs["assumptions"][0]
    assert read_series(MADE_UP / "quarterly_cycles.csv", "recessions").attrs["spans"] == [[1990.75, 1991.25]]
    assert read_series(MADE_UP / "flagged_values.tsv", "gdp")["gdp"].to_dict() == {
        2001: 11,
        2002: 12,
        2003: 13,
        2004: 14,
    }


def cycle_std(levels):
    return hpfilter(np.log(levels.loc[1978:2013]), 100)[0].std()


@pytest.mark.parametrize("sheet", [None, "annual"])
def test_fernald(sheet):
    frame = read_series(reference_file("fernald_quarterly_tfp.xlsx"), "tfp", sheet=sheet, **GROWTH)
    assert cycle_std(frame["tfp"]) == pytest.approx(0.014477, abs=5e-7)
    assert (frame.attrs["column"], frame.attrs["assumptions"]) == ("dtfp", [])


def test_a_made_up_workbook_like_fernalds(tmp_path):
    quarters = [[f"{2000 + i // 4}:Q{i % 4 + 1}", 9, rate] for i, rate in enumerate([None, 4, -2, 6, 1, 3, 2, -5])]
    note = ["Note: All variables are percent change at an annual rate (=400 * change in natural log)."]
    summaries = [["Full sample mean", 9, 1.3], ["2000:1-2001:4", 9, 1.3], ["Past 4 qtrs", 9, 0.25]]
    sheets = {
        "readme": [["Made up"]],
        "quarterly": [note, ["date", "dtfp_util", "dtfp"], *quarters, [], *summaries],
        "annual": [["date", "dtfp"], [2000, None], [2001, 2.0]],
        "Capital-input-details": [note, ["date", "dk"], ["2000:Q1", 1]],
    }
    path = write_workbook(tmp_path / "tfp.xlsx", sheets)
    frame = read_series(path, "tfp", **GROWTH)
    assert_values(frame, np.exp(np.array([[0, 4, 2, 8], [9, 12, 14, 9]]) / 400).mean(axis=1))
    assert frame.attrs["transformation"] == "growth at an annual rate, cumulated; scaled by 0.01"
    for options, message in (({}, "'dtfp' suggests a growth rate"), ({"transform": "growth"}, "`scale: 0.01`")):
        with pytest.raises(SortcycleError, match=message):
            read_series(path, "tfp", **options)


def test_fred_qd():
    path = reference_file("fred_qd.csv")
    assert read_series(path, "gdp")["gdp"][1978] == pytest.approx(6572.819, abs=5e-4)
    quarters = pd.read_csv(path).dropna(subset="sasdate").query("sasdate.str.endswith('/1978')")
    for series, column in (("consumption", "PCECC96"), ("investment", "GPDIC1")):
        assert read_file(path, series, FileOptions())[series][1978] == pytest.approx(quarters[column].mean())


def test_guvenen_ozkan_and_song():
    variances = read_series(reference_file("gos-jpe2014-data.xlsx"), "wage_inequality", **GOS)["wage_inequality"]
    assert (variances.index[0], variances.index[-1]) == (1978, 2011)
    assert variances.mean() == pytest.approx(0.836538, abs=5e-7)


def test_a_made_up_workbook_like_guvenen_ozkan_and_songs(tmp_path):
    titles = [["Go back to Table of Contents"], ["Table A.2: Made-up earnings"]]
    table = [["Year:", "Mean (log)", "Std. Dev. (log)"], [2000, 10.1, 0.8], [2001, 10.2, 0.9], [], ["† A footnote."]]
    path = write_workbook(tmp_path / "wages.xlsx", {"Table A1": table, "Table A2": titles + table})
    assert_values(read_series(path, "wage_inequality", **GOS), [0.64, 0.81])


def test_germany_from_the_penn_world_tables_export():
    expected = {"tfp": 0.016331, "gdp": 0.018040, "consumption": 0.010998}
    for series, std in expected.items():
        frame = read_file(reference_file("pwt110_export.csv"), series, FileOptions(), "DEU")
        assert cycle_std(frame[series]) == pytest.approx(std, abs=5e-7)


@pytest.mark.parametrize("name", ["KMZ_topshares_R5.xlsx", "agg_concent_R5.dta"])
def test_top_shares_to_2011(name):
    shares = read_series(reference_file(name), "revenue_shares").loc[1978:2011]
    assert_allclose(shares.mean(), [0.905729, 0.085684], rtol=0, atol=5e-7)


def test_freds_nominal_gdp_is_reported():
    assert "nominal" in read_series(reference_file("GDP_2026.xlsx"), "gdp").attrs["assumptions"][0]


def test_plant_dispersion_by_its_usual_name(tmp_path):
    assert_values(read_text(tmp_path, "year,n,var_log_tfp / 2000,86,.1 / 2001,86,.2", "tfpr_dispersion"), [0.1, 0.2])
