"""Where the series is in a file: tables, periods, columns and rows. Every number here is made up."""

import calendar

import openpyxl
import pandas as pd
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from reading_helpers import assert_values, cases, lines, read_text, write_workbook

from sortcycle import SortcycleError, read_series
from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading.reader import read_file

QUARTERS = [(2000 + i // 4, i % 4 + 1, value) for i, value in enumerate([97, 99, 101, 103, 107, 109, 111, 113])]
MONTHS = [(2000 + i // 12, i % 12 + 1, 100 + 10 * (i // 12) + i % 12 - 5.5) for i in range(24)]
ACROSS = ",".join(str(value) for *_, value in QUARTERS)
NAMES = list(calendar.month_name)[1:]


def each(form, periods=QUARTERS, between=" / "):
    return between.join(form.format(*period) for period in periods)


# Each holds a GDP of 100 in 2000 and 110 in 2001.
READ = {
    "real beside nominal": ("DATE,GDPCA,GDP / 2000,100,5 / 2001,110,6", {}),
    "real by name": ("year,Nominal GDP,Real GDP / 2000,5,100 / 2001,6,110", {}),
    "gdp beside its relatives": ("year,gdp,real_wage,real_gdp_growth / 2000,100,1,2 / 2001,110,1,2", {}),
    "second of two tables": ("year,labsh / 1998,.6 / 1999,.6 /  / year,rgdpna / 2000,100 / 2001,110", {}),
    "second table, dates moved": ("year,labsh / 1998,.6 / 1999,.6 / id,date,rgdpna / a,2000,100 / a,2001,110", {}),
    "table by number": ("A / year,v / 1998,1 / 1999,2 / B / year,v / 2000,100 / 2001,110", {"table": 2}),
    "table by country": ("France / year,gdp / 2002,1 / 2003,2 / United States / year,gdp / 2000,100 / 2001,110", {}),
    "section by country": ("year,gdp / France / 2002,1 / 2003,2 / USA / 2000,100 / 2001,110", {}),
    "across below down": ("year,tfp / 1998,1 / 1999,2 / name,2000,2001 / gdp,100,110", {}),
    "down below across": ("name,1995,1996,1997,1998,1999 / tfp,1,2,3,4,5 / year,gdp / 2000,100 / 2001,110", {}),
    "two across": ("name,1995,1996,1997,1998,1999 / tfp,1,2,3,4,5 / name,2000,2001 / gdp,100,110", {}),
    "keys above a header": ("Title,Made up / Unit,bn / ,,gdp / " + each("{},{},{}"), {}),
    "a flaw in another table": ("year,tfp / 1998,1 / 1998,2 / ,3 / year,gdp / 2000,100 / 2001,110", {}),
    "real table": ("Nominal / year,gdp / 2000,1 / 2001,2 / Real / year,gdp / 2000,100 / 2001,110", {}),
    "code beside another table": ("year,hours / 1998,1 / 1999,2 / year,rgdpna / 2000,100 / 2001,110", {}),
    "status column": ("year,gdp,type / 2000,100,actual / 2001,110,estimate", {}),
    "dates of revision": ("year,n,updated,gdp / 2000,5,2003-01-01,100 / 2001,5,2004-05-01,110", {}),
    "row named value": ("year,2000,2001 / value,100,110 / other,1,1", {"column": "value"}),
    "header repeated": ("year,gdp / 2000,100 / Page 2 / year,gdp / 2001,110", {}),
    "note inside": ("year,gdp / 2000,100 / Note: break in series / # 2001,5 / 2001,110", {}),
    "side by side": ("year,tfp,,year,gdp / 1990,1,,2000,100 / 1991,2,,2001,110 / 1992,3", {}),
    "side by side, touching": ("year,tfp,date,gdp / 1990,1,2000,100 / 1991,2,2001,110", {}),
    "side by side, longer": ("year,tfp,year.1,gdp / 1990,1,2000,100 / ,,2001,110", {}),
    "side by side, lower": ("year,tfp / 1990,1,,year,gdp / 1991,2,,2000,100 / 1992,3,,2001,110", {}),
    "side by side, values first": ("gdp,year,tfp,year / 100,2000,1,1990 / 110,2001,2,1991", {}),
    "side by side, areas": ("geo,year,v,geo,year,v / FR,1990,1,US,2000,100 / FR,1991,2,US,2001,110", {"country": "US"}),
    "countries as columns": ("year,FRA,USA / 2000,1,100 / 2001,2,110", {}),
    "countries above names": (",France,,USA, / year,gdp,tfp,gdp,tfp / 2000,1,1,100,1 / 2001,2,1,110,1", {}),
    "area column": ("LOCATION,TIME,Value / FRA,1999,1 / USA,2000,100 / USA,2001,110", {}),
    "area under any name": ("who,year,gdp / FRA,1999,1 / USA,2000,100 / USA,2001,110", {}),
    "area by where": ("geo,year,gdp / US,1999,1 / DE,2000,100 / DE,2001,110", {"where": {"geo": "DE"}}),
    "merged country": ("country,year,gdp / FRA,2000,1 / ,2001,2 / USA,2000,100 / ,2001,110", {}),
    "variables in rows": ("year,variable,value / 1999,tfp,1 / 2000,gdp,100 / 2000,tfp,1 / 2001,gdp,110", {}),
    "row by column": ("Code,Name,2000,2001 / A,Some,1,2 / B,Other,100,110", {"column": "other"}),
    "row by unnamed label": (",2000,2001 / a,1,2 / b,100,110", {"where": {"column 1": "b"}}),
    "row by section": (",2000,2001 / Current / Total,1,2 / Chained / Total,100,110", {"where": {"section": "Chained"}}),
    "comment as header": ("# made up / #year gdp / # more / 2000,100 / 2001,110", {"column": "gdp"}),
    "percent comment": ("% year tfp gdp / 2000 1 100 / 2001 2 110", {}),
    "numbered rows": ("#,year,value / 1,2000,100 / 2,2001,110", {}),
    "filtered rows": (",year,value / 17,2000,100 / 40,2001,110", {}),
    "row names from R": ('"year" "value" / "1" 2000 100 / "2" 2001 110', {}),
    "index name below": (",tfp,gdp / year,, / 2000,1,100 / 2001,1,110", {}),
    "unnamed series": (",0 / 2000,100 / 2001,110", {}),
    "codes under odd name": ("when,gdp,b / tcode,5,1 / factor,0,1 / 2000,100,1 / 2001,110,1", {}),
    "summaries": ("year,gdp / Mean,3 / 2000,100 / Average 1990s,4 / 2001,110 / 2000-2001,105 / N,2", {}),
    "summary without a date": ("label,year,gdp / a,2000,100 / a,2001,110 / Total,,210", {}),
    "summary column": ("name,2000,2001,Average / gdp,100,110,105", {}),
    "metadata above": ("Date,2024-06-30 / Period,Annual / From,2000,2001 / year,gdp / 2000,100 / 2001,110", {}),
    "raised marks": ("year,gdp¹ / 2000²,100¹ / 2001,110ᵃ", {}),
    "marks": ("year,gdp [1],b / 1999,: c,1 / 2000*,100 (p),1 / 2001 (e),110†,1 / 2002,(NA),1", {}),
    "flags": ("year;gdp / 2000p;100,0 ep / 2001 1/;110,0r", {}),
    "prefixed years": ("name,YR2000,YR2001 / gdp,100,110", {}),
    "year and quarter": ("year,quarter,gdp / " + each("{},{},{}"), {}),
    "quarter and year": ("x,yr,gdp / " + each("Q{1},{0},{2}"), {}),
    "year and month": ("Year,Month,Day,value / " + each("{},{},1,{}", MONTHS), {}),
    "year and month name": ("year,m,gdp / " + each("{},{},{}", [(y, NAMES[m - 1], v) for y, m, v in MONTHS]), {}),
    "year once": ("year,qtr,gdp / " + each("{},{},{}", [(y if q == 1 else "", q, v) for y, q, v in QUARTERS]), {}),
    "year as heading": (f"period,gdp / 2000 / {each('Q{1},{2}')}".replace("Q1,107", "2001 / Q1,107"), {}),
    "bls": ("series_id,year,period,value / " + each("X,{},M{:02},{}", MONTHS) + " / X,2001,M13,110", {}),
    "year and whole date": ("year,when,gdp / " + each("{0},{0}q{1},{2}"), {}),
    "unnamed index": (",,gdp / " + each("{},{},{}"), {}),
    "colons": ("date,gdp / " + each("{}:{},{}"), {}),
    "decimal years": ("time,gdp / " + each("{0},{2}", [(y + (q - 1) / 4, q, v) for y, q, v in QUARTERS]), {}),
    "years among quarters": ("date,gdp / 2000,400 / 2001,440 / " + each("{} Q{},{}"), {}),
    "quarters across": ("name," + each("{}-Q{}", between=",") + f" / gdp,{ACROSS}", {}),
    "months across": (each("{}M{:02}", MONTHS, ",") + " / " + each("{2}", MONTHS, ","), {}),
    "years repeated above": (f"year{',2000' * 4}{',2001' * 4} / quarter{',1,2,3,4' * 2} / gdp,{ACROSS}", {}),
    "years below quarters": (f"{',Q1,Q2,Q3,Q4' * 2} / {',2000' * 4}{',2001' * 4} / gdp,{ACROSS}", {}),
    "roman quarters": (f",2000,,,,2001 / {',I,II,III,IV' * 2} / gdp,{ACROSS}", {}),
    "grid": ("Year,Q1,Q2,Q3,Q4,Annual / 2000,97,99,101,103,400 / 2001,107,109,111,113,440", {}),
    "grid turned": (",2000,2001 / Q1,97,107 / Q2,99,109 / Q3,101,111 / Q4,103,113", {}),
    "spreadsheet days": ("date,gdp / 36891,100 / 37256,110", {}),
}  # fmt: skip
REFUSED = {
    "gdp beside a real one": ("year,gdp,gdp_2015_prices / 2000,1,2 / 2001,1,2", "may be nominal.*`column`"),
    "gdp beside rgdpna": ("year,gdp,rgdpna / 2000,1,2 / 2001,1,2", "may be nominal.*`column`"),
    "nominal is not offered": ("year,ngdp,a,b / 2000,1,2,3 / 2001,1,2,3", "from: `column: a`, `column: b`$"),
    "nominal only": ("year,GDP (current US$) / 2000,100 / 2001,110", "not real gdp"),
    "deflator": ("year,GDP deflator / 2000,100 / 2001,110", "not real gdp"),
    "another series": ("year,Labour share / 2000,.6 / 2001,.6", "not gdp"),
    "another series in rows": ("year,variable,value / 2000,rtfpna,1 / 2001,rtfpna,1", "not gdp"),
    "two tables": ("A / year,v / 1998,1 / 1999,2 / B / year,v / 2000,3 / 2001,4", r"`table: 1` \(line 2, A\)"),
    "two untitled tables": ("year,value / 1998,1 / 1999,2 /  / year,value / 2000,3 / 2001,4", "Set `table`"),
    "a comment as a heading": ("year,v / 1998,1 / 1999,2 / # Germany / 2000,3", "Set `table`"),
    "two sections": ("year,v / 1998,1 / 1999,2 / Germany / 2000,3", "Set `table`"),
    "two commented tables": ("# A / year,v / 1998,1 / 1999,2 / # B / year,v / 2000,3 / 2001,4", "Set `table`"),
    "an unnamed table beside others": ("year,a,b / 1998,1,1 / 1999,2,2 / year,c / 2000,3 / 2001,4", "Set `table`"),
    "two alike side by side": ("year,gdp,year,gdp / 2000,1,2002,2 / 2001,1,2003,2", "Set `table`"),
    "across side by side": ("name,2000,2001,,name,2002,2003,2004 / gdp,1,2,,tfp,3,4,5", "side by side"),
    "spliced units": ("year,unit,gdp / 1999,DEM,1 / 2000,EUR,2 / 2001,EUR,3", "splice.*`where: {unit: ...}`"),
    "spliced areas": ("geo,year,gdp / DE,1999,1 / FR,2000,2", "no row has the country 'USA'"),
    "no near country": ("country,year,gdp / AUS,2000,1 / RUS,2000,2", "`country: AUS`, `country: RUS`"),
    "two under each year": (",2000,,2001, / ,real,nominal,real,nominal / gdp,1,2,3,4", "no period"),
    "years off their quarters": (f",,2000,,,,2001 / {',Q1,Q2,Q3,Q4' * 2} / gdp,{ACROSS}", "to which year"),
    "odd parts of a year": ("year,season,gdp / 2000,wet,1 / 2000,dry,2 / 2001,wet,1 / 2001,dry,2", "differ in season"),
    "half the quarters": ("date,gdp / 2000Q1,1 / 2000Q3,2 / 2001Q1,1 / 2001Q3,2", "no year is complete"),
    "whose days": ("date,gdp / 14610,1 / 14976,2", "as Stata does.*`date_column`"),
    "mistyped last year": ("year,gdp / 2000,1 / 2001,2 / 2OO2,3", "'2OO2' is not a date"),
    "mistyped first year": ("20O0,1 / 2001,2 / 2002,3", "'20O0' is not a date"),
    "part of a year": ("year,gdp / 2000,1 / 2001,2 / 2002 (Jan-Jun),3", "is not a date"),
    "a magnitude": ("year,gdp / 2000,900m / 2001,1.1bn", "'900m' is not a number"),
    "two numbers": ("year,gdp / 2000,1.5 (0.2) / 2001,2", "is not a number"),
}  # fmt: skip


@pytest.mark.parametrize(("text", "options"), cases(READ))
def test_a_layout_gives_the_series(tmp_path, text, options):
    assert_values(read_text(tmp_path, text, "gdp", **options), [100, 110])


@pytest.mark.parametrize(("text", "message"), cases(REFUSED))
def test_a_doubtful_layout_stops(tmp_path, text, message):
    with pytest.raises(SortcycleError, match=message):
        read_text(tmp_path, text, "gdp")


def by_quarter():
    return pd.DataFrame(QUARTERS, columns=["year", "quarter", "gdp"])


def indexed(index):
    return by_quarter()[["gdp"]].set_axis(index)


FRAMES = {
    "periods": indexed(pd.period_range("2000Q1", periods=8, freq="Q")),
    "timestamps": indexed(pd.date_range("2000-03-31", periods=8, freq="QE", name="when")),
    "two levels": by_quarter().set_index(["year", "quarter"]),
    "range of years": pd.DataFrame({"gdp": [100, 110]}, index=pd.RangeIndex(2000, 2002)),
    "annual periods": pd.DataFrame({"gdp": [100, 110]}, index=pd.period_range("2000", periods=2, freq="Y")),
    "rows numbered like years": pd.DataFrame({"year": [2000, 2001], "v": [100, 110]}, index=[1978, 1979]),
    "panel": pd.DataFrame({"gdp": [1, 2, 100, 110]}, pd.MultiIndex.from_product([["FRA", "USA"], [2000, 2001]])),
    "turned": by_quarter().set_index(["year", "quarter"]).T,
    "periods turned": indexed(pd.period_range("2000Q1", periods=8, freq="Q")).T,
    "pivoted": by_quarter().set_index(["year", "quarter"])["gdp"].unstack().add_prefix("Q"),
}  # fmt: skip


@pytest.mark.parametrize("kind", ["parquet", "csv", "excel"])
@pytest.mark.parametrize("name", FRAMES)
def test_periods_in_an_index(tmp_path, name, kind):
    path = tmp_path / f"file.{'xlsx' if kind == 'excel' else kind}"
    getattr(FRAMES[name], f"to_{kind}")(path)
    assert_values(read_series(path, "gdp"), [100, 110])


def test_stata_periods_and_labels(tmp_path):
    dates = pd.to_datetime(["1990-07-01", "1991-01-01"])
    cycles = pd.DataFrame({"peak": dates[:1], "trough": dates[1:]})
    cycles.to_stata(tmp_path / "cycles.dta", convert_dates={"peak": "tq", "trough": "tq"})
    assert read_series(tmp_path / "cycles.dta", "recessions").attrs["spans"] == [[1990.75, 1991.25]]
    wages = pd.DataFrame({"year": [2000, 2001], "w": [0.8, 0.9]})
    wages.to_stata(tmp_path / "wages.dta", variable_labels={"w": "Standard deviation of log wages"})
    assert_values(read_series(tmp_path / "wages.dta", "wage_inequality"), [0.64, 0.81])


def test_a_raised_digit_in_a_workbook_is_a_footnote(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["year", "gdp"],
        [2000, 100],
        [2001, CellRichText("110", TextBlock(InlineFont(vertAlign="superscript"), "1"))],
    ):
        book.active.append(row)
    book.save(tmp_path / "file.xlsx")
    frame = read_series(tmp_path / "file.xlsx", "gdp")
    assert_values(frame, [100, 110])
    assert "footnote marks are ignored on 1" in frame.attrs["assumptions"][-1]


def test_sheets(tmp_path):
    ours, other = [["year", "v"], [2000, 100], [2001, 110]], [["year", "a", "b"], [2000, 1, 2], [2001, 1, 2]]
    with pytest.raises(SortcycleError, match="Set `sheet`. Choose from: `sheet: One`, `sheet: Two`"):
        read_series(write_workbook(tmp_path / "file.xlsx", {"One": other, "Two": ours}), "gdp")
    frame = read_series(write_workbook(tmp_path / "file.xlsx", {"FRA": other, "USA": ours}), "gdp")
    assert_values(frame, [100, 110])
    assert (frame.attrs["sheet"], frame.attrs["country"]) == ("USA", "USA")


GERMANY = "DEU"


@pytest.mark.parametrize(
    ("text", "option", "found"),
    [
        ("country,year,gdp / USA,2000,1 / Germany,2000,100", None, "Germany"),
        ("country,year,gdp / USA,2000,1 / Germany,2000,100", "deu", "Germany"),
        ("REF_AREA,year,gdp / USA: United States,2000,1 / DEU: Germany,2000,100", None, "DEU: Germany"),
        ("year,US,DE / 2000,1,100", None, "DE"),
        ("geo,year,gdp / FR,2000,100", "FR", "FR"),
        ("year,gdp / 2000,100", None, None),
        ("year,currency,gdp / 2000,US$,100", None, None),
    ],
)
def test_the_scenarios_country_picks_the_rows(tmp_path, text, option, found):
    (tmp_path / "file.csv").write_text(lines(text))
    frame = read_file(tmp_path / "file.csv", "gdp", FileOptions(country=option), GERMANY)
    assert_values(frame, [100])
    assert frame.attrs["country"] == found


@pytest.mark.parametrize(
    "text", ["country,year,gdp / USA,2000,1", "geo,2000,2001 / USA,1,2", "who,year,gdp / USA,2000,1"]
)
def test_a_file_of_another_country_stops(tmp_path, text):
    (tmp_path / "file.csv").write_text(lines(text))
    with pytest.raises(SortcycleError, match="holds only 'USA'.*'DEU'.*`country: USA`"):
        read_file(tmp_path / "file.csv", "gdp", FileOptions(), GERMANY)


@pytest.mark.parametrize(
    ("text", "span"),
    [
        ("peak,trough / ,1982 / 1990,1992", [1991, 1993]),
        ("Peak,Trough / Q3 1990,Q1 1991", [1990.75, 1991.25]),
        ("Peak month,Trough month,Length / June 1990 (1990Q3),March 1991 (1991Q1),9", [1990.5, 1991.25]),
        ("country,peak,trough / FRA,1992Q1,1993Q1 / USA,1990Q3,1991Q1", [1990.75, 1991.25]),
    ],
)
def test_a_recession_starts_after_the_period_of_its_peak(tmp_path, text, span):
    assert read_text(tmp_path, text, "recessions").attrs["spans"] == [span]


def test_revenue_shares_in_rows(tmp_path):
    frame = read_text(tmp_path, "share,2000,2001 / top50,.9,.95 / top10,.8,.7", "revenue_shares")
    assert_values(frame, [0.8, 0.7])
    assert_values(frame[["revenue_top50_10"]], [0.1, 0.25])
