"""Small made-up files, each of which stands for a kind of real download."""

import gzip
import zipfile
from pathlib import Path

import pytest
from reading_helpers import assert_values, cases, hints_in, lines, read_text

from sortcycle import SortcycleError, read_series
from sortcycle.data.reading.opening import archives

MADE_UP = Path(__file__).parent / "made_up"
LEVELS = [310.4, 318.9, 322.5, 331.0, 329.2, 340.7]
TABLE = lines("year,real gdp / 2000,310.4 / 2001,318.9")

READ = {
    "empty_row_above.csv": ({"country": "PER"}, LEVELS),
    "block_of_austria.csv": ({"country": "AUT"}, LEVELS),
    "blank_first_period.xlsx": ({"column": "PIB"}, [204, 211]),
    "dates_in_header_block.xlsx": ({"column": "Z1000001A"}, [204, 211]),
    "download_linear.csv.gz": ({"country": "SVN"}, LEVELS),
    "span_of_months.csv": ({"country": "JPN", "encoding": "cp932"}, LEVELS),
}
STOPPED = {
    "block_of_austria.csv": ({"country": "PRT"}, "names 'AT', not 'PRT'.*`country: AUT`"),
    "portal_current_prices.csv": ({"country": "PRT"}, r"PRICES 'V' \(current prices\).*`real: true`"),
    "price_index_table.csv": ({"column": "ZA01"}, "Price indexes of the main aggregates.*`real: true`"),
    "dates_in_header_block.xlsx": ({"column": "Z1000002B"}, "GDP at current prices.*`real: true`"),
}


@pytest.mark.parametrize("file", READ)
def test_it_is_read_with_no_assumption(file):
    frame = read_series(MADE_UP / file, "gdp", **READ[file][0])
    assert frame["gdp"].dropna().to_dict() == dict(enumerate(READ[file][1], 2001))
    assert frame.attrs["assumptions"] == []


@pytest.mark.parametrize("file", STOPPED)
def test_what_it_states_stops_the_reader(file):
    with pytest.raises(SortcycleError, match=STOPPED[file][1]):
        read_series(MADE_UP / file, "gdp", **STOPPED[file][0])


def offered(read, *arguments, **options):
    with pytest.raises(SortcycleError) as refusal:
        read(*arguments, **options)
    return hints_in(refusal.value)


@pytest.mark.parametrize(
    ("file", "series", "hints"),
    [
        ("labour_productivity.csv", "tfp", []),
        ("share_beside_indexes.csv", "labor_share", [{"where": {"Measure": "Labor share", "Units": "Percentage"}}]),
        ("dates_in_header_block.xlsx", "gdp", [{"column": "GDP in chain volume terms"}]),
    ],
)
def test_only_hints_that_lead_to_the_series_are_offered(file, series, hints):
    assert offered(read_series, MADE_UP / file, series) == hints


def test_a_rival_with_a_like_name_is_neither_offered_nor_taken_silently(tmp_path):
    text = "year,Real potential GDP,Real GDP (billions),Real GDP per head / 2000,300,310.4,90 / 2001,305,318.9,91"
    assert offered(read_text, tmp_path, text, "gdp") == [{"column": "Real GDP (billions)"}]
    for frame, label in (
        (read_text(tmp_path, text, "gdp", column="Real potential GDP"), "'Real potential GDP'"),
        (read_series(MADE_UP / "labour_productivity.csv", "tfp", where={"Measure": "Labor productivity"}), "'Labor pr"),
    ):
        (note,) = frame.attrs["notes"]
        assert (note["code"], label in note["fact"]) == ("unknown_label", True)


TITLED = "{} / year,value / 2000,310.4 / 2001,318.9"
STATED = {
    "a country in a phrase": (TITLED.format("Real GDP of Austria"), "names 'Austria'"),
    "a country among parts": (TITLED.format("Quarterly accounts: South Africa"), "`country: ZAF`"),
    "Eurostat's key": ("year,A.CP_MEUR.B1GQ.PT / 2000,310.4 / 2001,318.9", "CP_MEUR"),
    "a deflator": (TITLED.format("Implicit price deflators"), "deflators"),
    "shares": (TITLED.format("Percentage shares"), "shares"),
    "a high row of the header": (
        ",Current prices,Chained prices / Millions / year,A1,A2 / 2000,1,2 / 2001,3,4",
        "Current",
    ),
}


@pytest.mark.parametrize(("text", "message"), cases(STATED))
def test_a_statement_is_believed_wherever_it_stands(tmp_path, text, message):
    with pytest.raises(SortcycleError, match=message):
        read_text(tmp_path, text, "gdp", country="PRT", **({"column": "A1"} if "A1" in text else {}))


@pytest.mark.parametrize("title", ["Real GDP, United States dollars", "Real GDP / Source: Bank of Italy"])
def test_a_currency_or_a_source_is_not_the_country(tmp_path, title):
    assert_values(read_text(tmp_path, TITLED.format(title), "gdp", country="PRT"), LEVELS[:2])


def test_a_footnote_on_prices_is_quoted(tmp_path):
    frame = read_text(tmp_path, "year,gdp / 2000,310.4 / 2001,318.9 / Note: at current prices", "gdp")
    assert [note["code"] for note in frame.attrs["notes"]] == ["stated_not_real"]


def test_an_empty_row_lends_its_name_to_no_other(tmp_path):
    with pytest.raises(SortcycleError):
        read_text(tmp_path, "Series,2000,2001 / Real GDP,, / Imports,1,2 / Exports,3,4", "gdp")
    text = "Series,2000,2001 / GDP deflator,, / Real GDP,310.4,318.9"
    assert_values(read_text(tmp_path, text, "gdp"), LEVELS[:2])


@pytest.mark.parametrize(
    "periods",
    [
        ["{y}-01-01/P1Y"],
        ["{y}-01-01T00:00:00/P6M", "{y}-07-01T00:00:00/P6M"],
        ["{y}-01-01/{y}-12-31"],
        ["Jan-Jun {y}", "Jul-Dec {y}"],
        ["{y}/ 1- 3.", "4- 6.", "7- 9.", "10-12."],
    ],
)
def test_spans_of_months(tmp_path, periods):
    rows = [f"{period.format(y=2000 + t)},{100 * (t + 1) + n}" for t in range(2) for n, period in enumerate(periods)]
    mean = (len(periods) - 1) / 2
    assert_values(read_text(tmp_path, " / ".join(["period,real gdp", *rows]), "gdp"), [100 + mean, 200 + mean])


def test_a_fiscal_year_is_not_taken_for_a_calendar_year(tmp_path):
    with pytest.raises(SortcycleError, match="'2000-04-01/P1Y' is not a date"):
        read_text(tmp_path, "TIME_PERIOD,OBS_VALUE / 2000-04-01/P1Y,1 / 2001-04-01/P1Y,2", "gdp")


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def test_a_zip_file_gives_its_table(tmp_path):
    files = {
        "API_x.csv": TABLE,
        "Metadata_x.csv": "code,note\nA,made up\n",
        "readme.pdf": b"\0",
        "__MACOSX/._a.csv": b"\0",
    }
    assert_values(read_series(zipped(tmp_path / "a.zip", files), "gdp"), LEVELS[:2])
    two = zipped(tmp_path / "b.zip", {"old.csv": TABLE.replace("310", "300"), "new.csv": TABLE})
    assert_values(read_series(two, "gdp", **offered(read_series, two, "gdp")[1]), LEVELS[:2])
    book = zipped(tmp_path / "c.zip", {"a.xlsx": (MADE_UP / "blank_first_period.xlsx").read_bytes()})
    assert read_series(book, "gdp", column="PIB")["gdp"].dropna().tolist() == [204, 211]


def test_the_limit_holds_for_what_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(archives, "MOST_BYTES", len(TABLE) + 1)
    (tmp_path / "a.gz").write_bytes(gzip.compress(2 * TABLE.encode()))
    for path in (tmp_path / "a.gz", zipped(tmp_path / "a.zip", {"a.csv": TABLE, "b.csv": TABLE})):
        with pytest.raises(SortcycleError, match="unpacked, it is over the limit"):
            read_series(path, "gdp")


@pytest.mark.parametrize(
    ("content", "message"),
    [(gzip.compress(TABLE.encode())[:-12], "damaged"), (gzip.compress(gzip.compress(b"x")), "another archive")],
    ids=["cut short", "packed twice"],
)
def test_a_bad_archive_is_refused(tmp_path, content, message):
    (tmp_path / "a.csv.gz").write_bytes(content)
    with pytest.raises(SortcycleError, match=message):
        read_series(tmp_path / "a.csv.gz", "gdp")
