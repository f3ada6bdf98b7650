"""The reader of users' files. Every number here is made up."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sortcycle import SortcycleError, read_series
from sortcycle.data.reading.opening import sheets

YEARS, VALUES = [2001, 2002, 2003, 2004, 2005, 2006], [0.61, 0.6225, 0.605, 0.59, 0.6, 0.615]


def rows(line):
    return "".join(
        line.format(year=y, value=v, comma=str(v).replace(".", ",")) for y, v in zip(YEARS, VALUES, strict=True)
    )


CLEAN = "year,value\n" + rows("{year},{value}\n")
SAVED_AS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "code page": ("Année;Part du travail\r\n" + rows("{year};{comma}\r\n")).encode("cp1252"),
    "quoted decimal commas": "year,value\n" + rows('{year},"{comma}"\n'),
    "letter case": CLEAN.upper(),
    "no header": rows("{year} {value}\n"),
    "title and footnote": f"Labor share, nonfarm\n\n{CLEAN}\n,\nSource: made up\n",
    "title that splits like a header": "USA, labor share, annual\nyear,tfp,labsh\n" + rows("{year},1,{value}\n"),
    "row of units": CLEAN.replace("value\n", "value\n,ratio\n"),
    "empty rows": CLEAN.replace("\n", "\n\n"),
    "newest first": "year,value\n" + "".join(reversed(CLEAN.splitlines(True)[1:])),
    "value first": "value,year\n" + rows("{value},{year}\n"),
    "fred before 2025": "DATE,LABSHPUSA156NRUG\n2000-01-01,.\n" + rows("{year}-01-01,{value}\n"),
    "fred since 2025": "observation_date,LABSHPUSA156NRUG\n2000-01-01,\n" + rows("{year}-01-01,{value}\n"),
    "american dates": "date,value\n" + rows("12/31/{year},{value}\n"),
    "european dates": "date;value\n" + rows("31.12.{year};{comma}\n"),
    "years formatted as numbers": "year;value\n" + rows("{year:_};{comma}\n").replace("_", "."),
    "month names": "date,value\n" + rows("1 Jan {year},{value}\n"),
    "pwt long": "countrycode,country,year,labsh,rtfpna\n"
    + rows("FRA,France,{year},0.5,1\n")
    + rows("USA,United States,{year},{value},1\n"),
    "pwt wide": f"ISO code,Country,Variable code,Variable name,{','.join(map(str, YEARS))}\n"
    f"FRA,France,labsh,Share{',0.5' * 6}\nUSA,United States,rtfpna,TFP{',1' * 6}\n"
    f'USA,United States,labsh,"Share, at current prices",{",".join(map(str, VALUES))}\n',
}


@pytest.fixture
def read(tmp_path):
    def read_content(content, series="labor_share", **options):
        (tmp_path / "file.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_series(tmp_path / "file.csv", series, **options)

    return read_content


def assert_clean(table):
    assert table.index.tolist() == YEARS
    assert_allclose(table.iloc[:, 0], VALUES, rtol=1e-7)


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_as_people_save_it_gives_the_clean_result(read, form):
    assert_clean(read(SAVED_AS[form]))


def test_freds_workbook_with_a_sheet_of_notes(tmp_path):
    with pd.ExcelWriter(tmp_path / "fred.xlsx") as book:
        pd.DataFrame([["FRED Graph Observations"], ["Made up"]]).to_excel(book, sheet_name="README", index=False)
        table = pd.DataFrame({"observation_date": [dt.date(year, 1, 1) for year in YEARS], "XYZ": VALUES})
        table.to_excel(book, sheet_name="Annual", index=False)
    assert_clean(read_series(tmp_path / "fred.xlsx"))


def test_freds_old_workbook_with_notes_above_the_table(request):
    assert_clean(read_series(request.path.parent / "made_up_fred.xls"))


@pytest.mark.parametrize("kind", ["xlsx", "dta"])
def test_top_shares_laid_out_like_kwon_ma_and_zimmermanns(tmp_path, kind):
    table = pd.DataFrame({"year": YEARS, "tsh_assets_ipol_10pct": 0.5, "tsh_receipts_ipol_10pct": VALUES})
    table["tsh_receipts_ipol_50pct"], path = 0.9, tmp_path / f"shares.{kind}"
    if kind == "dta":
        table.to_stata(path, write_index=False)
    else:
        with pd.ExcelWriter(path) as book:
            table.to_excel(book, sheet_name="sector", index=False)
            labelled = pd.DataFrame(
                [table.columns, *table.to_numpy()], columns=["Year", "Assets", "Top 10%", "Top 50%"]
            )
            labelled.to_excel(book, sheet_name="agg", index=False)
    shares = read_series(path, "revenue_shares")
    assert_clean(shares)
    assert_allclose(shares["revenue_top50_10"], 0.9 - np.array(VALUES))


def test_grid_exports(read):
    groups = ("USA,{year},Male,25-55,{value}\n", "USA,{year},Female,25-55,2\n", "ITA,{year},Male,25-55,3\n")
    export = "country,year,gender,age,std_log_inc\n" + "".join(map(rows, groups))
    assert_clean(read(export, "wage_inequality", gender="male") ** 0.5)
    assert_clean(read(export.replace("std_", "var_"), "wage_inequality", gender="Male", age="25-55"))
    assert (read(export, "wage_inequality", country="ITA") == 9).all(axis=None)
    assert_clean(read(CLEAN, "wage_inequality", measure="std") ** 0.5)
    with pytest.raises(SortcycleError, match=r"differ in gender \(Male, Female\).*`where: {gender: Male}`"):
        read(export, "wage_inequality")


@pytest.mark.parametrize(("months", "spelling"), [(range(1, 13), "{0}-{1:02}-01"), (range(1, 13, 3), "{0}Q{2}")])
def test_only_complete_years_are_averaged(read, months, spelling):
    dates = [(spelling.format(year, month, month // 3 + 1), month) for year in (2001, 2002, 2003) for month in months]
    table = read("date,value\n" + "".join(f"{date},{value}\n" for date, value in dates[1:-1]), "gdp")
    assert table["gdp"].dropna().to_dict() == {2002: np.mean(months)}
    assert table.attrs["incomplete_years"] == [2001, 2003]


def test_recessions_from_an_indicator_or_from_peaks_and_troughs(read):
    months = "".join(f"2001-{month:02}-01,{int(4 <= month <= 11)}\n" for month in range(1, 13))
    for content in (f"DATE,USREC\n{months}", "peak,trough\n2001-03,2001-11\n"):
        assert_allclose(read(content, "recessions").attrs["spans"], [[2001 + 3 / 12, 2001 + 11 / 12]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "it is empty"),
        ("year,value\n", "it has only one row"),
        ("<!DOCTYPE html><html></html>", "a web page"),
        (b"PK\x03\x04 cut short", "it is damaged"),
        ("just some words\nand more\n", "no column of years or dates"),
        (CLEAN.replace("0.605", "0.6o5"), "line 4: '0.6o5' is not a number"),
        (CLEAN.replace("2003", "20O3"), "line 4: '20O3' is not a date"),
        (CLEAN.replace("2003", "2002"), "2002 has a duplicate, at line 3 and line 4"),
        (CLEAN.replace("0.605", "0,605"), "line 4 has more cells than the header"),
        ("year,a,b\n" + rows("{year},{value},1\n"), "not clear which column.*Choose from: `column: a`, `column: b`"),
        ("date,value\n" + rows("02/03/{year},{value}\n"), "day first or month first. Set `day_first`"),
        ("date,value\n1/1/01,1\n1/1/02,2\n", "two-digit year"),
        ("year;value\n2001;1.234\n2002;1.345\n", "could be 1.234 or 1234. Set `decimal`"),
        ("date,value\n2001-01-01,1\n2001-01-08,2\n", "Daily and weekly series are not supported"),
    ],
)
def test_a_bad_or_ambiguous_file_is_named_with_its_cause(read, content, message):
    with pytest.raises(SortcycleError, match=f"file.csv: .*{message}"):
        read(content)


def test_options_settle_what_is_ambiguous(read):
    assert_clean(read("date,value\n" + rows("02/03/{year},{value}\n"), day_first=True))
    assert read("year;value\n2001;1.234\n2002;1.345\n", "gdp", decimal=",")["gdp"].tolist() == [1234, 1345]
    with pytest.raises(SortcycleError, match="colum is not a setting. Did you mean 'column'"):
        read(CLEAN, colum="value")


def test_a_file_past_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(10 * sheets.MAX_MEGABYTES * 10**6)
    with pytest.raises(SortcycleError, match="it has 500 MB, and the limit is 50 MB"):
        read_series(tmp_path / "huge.csv")
