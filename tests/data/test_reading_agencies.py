"""Files in the statistical agencies' layouts. Every number here is made up."""
# ruff: noqa: E501  (a file reads best on one line)

import csv
import io

import numpy as np
import pytest
from numpy.testing import assert_allclose
from reading_helpers import assert_values, cases, hints_in, lines, read_text, write_workbook

from sortcycle import SortcycleError, read_series

LEVELS = [410.5, 418.0, 431.2]
RATES = [2.1, 1.4, -0.9]


def long(header, *forms, values=LEVELS):
    """Each form is a series, with {y} for its year. The first has `values`, and the others have other ones."""
    rows = [f.format(y=2000 + t, v=v + 1000 * n * (t + 1)) for t, v in enumerate(values) for n, f in enumerate(forms)]
    return " / ".join([header, *rows])


def sdmx(values=LEVELS, **columns):
    columns = {"REF_AREA": "USA", "TRANSACTION": "B1GQ", "PRICE_BASE": "L"} | columns
    columns = {name: code for name, code in columns.items() if code is not None}
    header = f"DATAFLOW,{','.join(columns)},TIME_PERIOD,OBS_VALUE,UNIT_MULT,DECIMALS"
    return long(header, f"X:ACC(1.0),{','.join(columns.values())},{{y}},{{v}},9,1", values=values)


def eurostat(unit, values=LEVELS):
    header = "DATAFLOW,LAST UPDATE,freq,unit,na_item,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG"
    return long(header, f"ESTAT:X(1.0),03/09/26 23:00:00,A,{unit},B1GQ,US,{{y}},{{v}},", values=values)


def block(title, *rows):
    keys = f'Title,"{title}" / CDID,QZXA / PreUnit,£ / Unit,m / Release date,02-03-2020 / Important notes,Some changes'
    return " / ".join([keys, *rows]) if rows else long(keys, "{y},{v}")


NAMED = (
    "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION,FREQ,Frequency of observation,REF_AREA,Reference area,MEASURE,Measure,"
    "PRICE_BASE,Price base,TIME_PERIOD,Time period,OBS_VALUE,Observation value,REF_YEAR_PRICE,UNIT_MULT,Unit multiplier"
)
NAMED_ROW = (
    "DATAFLOW,X:Y(1.0),GDP and its growth,I,A,Annual,{},B1GQ,Gross domestic product,{},{{y}},,{{v}},,{},6,Millions"
)
BOTH = "STRUCTURE[;],REF_AREA: Reference area,PRICE_BASE: Price base,TIME_PERIOD: Time period,OBS_VALUE: Observation"
CANADA = "REF_DATE,GEO,DGUID,Prices,Seasonal adjustment,Estimates,UOM,UOM_ID,SCALAR_FACTOR,SCALAR_ID,VECTOR,COORDINATE,VALUE,STATUS,DECIMALS"
CANADA_ROW = "{{y}},Canada,2016A0,{},Seasonally adjusted at annual rates,Gross domestic product,Dollars,81,millions,6,{},{{v}},,1"
CHAINED, CURRENT = CANADA_ROW.format("Chained (2017) dollars", "v1,1.1"), CANADA_ROW.format("Current prices", "v2,1.2")
IN_CANADA = {"country": "CAN"}

# Each holds LEVELS as real GDP, which the file proves.
READ = {
    "codes": (sdmx(), {}),
    "the value column by name": (sdmx(), {"column": "OBS_VALUE"}),
    "a code as the column": (long("STO,PRICES,TIME_PERIOD,OBS_VALUE", "B1GQ,LR,{y},{v}", "B1G,LR,{y},{v}"), {"column": "B1GQ"}),
    "codes that look like words": (sdmx(REF_AREA="GR", UNIT_MEASURE="LC", TRANSFORMATION="LA"), {"country": "Greece"}),
    "names in columns": (
        long(NAMED, NAMED_ROW.format("DEU,Germany", "L,Chain linked volume", 2015), NAMED_ROW.format("FRA,France", "L,Chain linked volume", 2020), NAMED_ROW.format("DEU,Germany", "V,Current prices", "")),
        {"country": "DE", "where": {"PRICE_BASE": "L", "MEASURE": "B1GQ"}},
    ),
    "names beside codes": (
        long(BOTH, "dataflow,DEU: Germany,Q: Constant prices,{y}: {y},{v}", "dataflow,DEU: Germany,V: Current prices,{y}: {y},{v}"),
        {"country": "Germany", "where": {"PRICE_BASE": "Q"}},
    ),
    "attributes alone, and a deletion": (
        long("STRUCTURE,ACTION,PRICES,TIME_PERIOD,OBS_VALUE,COMMENT / dataflow,M,L,~,,A note", "dataflow,M,L,{y},{v},", "dataflow,D,L,{y},-,"),
        {},
    ),
    "many empty values first": (long("STRUCTURE[;],PRICES,TIME_PERIOD,OBS_VALUE" + "".join(f" / x,L,{y}," for y in range(1850, 2000)), "x,L,{y},{v}"), {}),
    "any order": (long("OBS_VALUE,DECIMALS,PRICE_BASE,TIME_PERIOD", "{v},1,Q,{y}-A1"), {}),
    "eurostat": (eurostat("CLV15_MEUR").replace(",US,", ",EL,"), {"country": "GRC"}),
    "eurostat across": ('"unit,na_item,geo\\TIME_PERIOD",2000,2001,2002 / "CLV_I15,B1GQ,UK",410.5,418.0,431.2', {"country": "GBR"}),
    "imf": (long("COUNTRY,INDICATOR,PRICE_TYPE,TYPE_OF_TRANSFORMATION,TIME_PERIOD,OBS_VALUE,SCALE", '"Poland, Republic of",B1GQ,Q,XDC,{y},{v},9'), {"country": "POL"}),
    "canada": (long(CANADA, CHAINED, CURRENT), IN_CANADA | {"where": {"Prices": "Chained (2017) dollars"}}),
    "canada in french": (long("PÉRIODE DE RÉFÉRENCE,GÉO,Prix,IDENTIFICATEUR SCALAIRE,VALEUR,DÉCIMALES", "{y},Canada,Dollars enchaînés (2017),6,{v},1"), IN_CANADA),
    "ons": (block("GDP: chained volume measures"), {}),
    "ons by code": (long("Title,GDP CP SA,GDP CVM SA / CDID,QZXB,QZXA / Release Date,02-03-2020,02-03-2020", "{y},1,{v}"), {"column": "QZXA"}),
    "bundesbank": (
        long(",BBX.A.DE,BBX.A.DE_FLAGS / ,Real GDP / Decimals,1 / unit,EUR / unit multiplier,Billions / last update,2026-10-01 10:00:00", "{y},{v},") + " / 2003,.,No value available / ,General: a remark",
        {},
    ),
    "a code in a name": (long("Time,Real GDP of all [XX.A.KD],Real GDP of some [XX.B.KD]", "{y},{v},1"), {"column": "XX.A.KD"}),
    "a beginning": (long("Time,Real GDP of all [XX.A.KD],Real GDP of some [XX.B.KD]", "{y},{v},1"), {"column": "Real GDP of a"}),
    "a country as a label": (long("year,real gdp", "{y},{v}"), {"country": "GBR"}),
}  # fmt: skip


@pytest.mark.parametrize(("text", "options"), cases(READ))
def test_an_agencys_file_is_read_with_no_assumption(tmp_path, text, options):
    frame = read_text(tmp_path, text, "gdp", **options)
    assert_values(frame, LEVELS)
    assert frame.attrs["assumptions"] == []


@pytest.mark.parametrize("name", ["codes", "names in columns", "names beside codes", "eurostat", "canada", "ons"])
def test_a_file_saved_again_from_a_spreadsheet_reads_the_same(tmp_path, name):
    text, options = READ[name]
    rows = list(csv.reader(io.StringIO(lines(text))))
    for delimiter, encoding, case in (
        (";", "cp1252", str.lower),
        ("\t", "utf-16", str.upper),
        (",", "utf-8-sig", str.title),
    ):
        saved = [
            [c.replace(".", ",") if delimiter == ";" and c[-2:-1] == "." else case(c) for c in row] for row in rows
        ]
        with (tmp_path / "saved.csv").open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows(saved)
        assert_values(read_series(tmp_path / "saved.csv", "gdp", **options), LEVELS)
    typed = [[float(c) if c.replace(".", "", 1).isdigit() else c or None for c in row] for row in rows]
    assert_values(read_series(write_workbook(tmp_path / "saved.xlsx", {"Sheet1": typed}), "gdp", **options), LEVELS)


VALUE = {"column": "OBS_VALUE"}
REFUSED = {
    "current prices": (sdmx(PRICE_BASE="V"), VALUE, r"PRICE_BASE 'V' \(current prices\).*`real: true`"),
    "last year's prices": (sdmx(PRICE_BASE="Y"), {}, "PRICE_BASE 'Y'"),
    "a basis with a gap": (sdmx(PRICE_BASE="V").replace(",V,", ",,", 1), {}, "PRICE_BASE 'V'"),
    "a mistyped year below keys": (block("Real GDP").replace("2000", "20O0"), {}, "'20O0' is not a date"),
    "an unknown basis": (sdmx(PRICE_BASE="W"), {}, "PRICE_BASE 'W'"),
    "a deflator": (sdmx(PRICE_BASE="DR"), {}, "deflator"),
    "a basis against the name": (long("year,prices,rgdpna", "{y},Current,{v}"), {}, "prices 'Current'"),
    "a unit against the name": (long("year,note2,unit,Real GDP", "{y},a,Current dollars,{v}"), {}, "'Current dollars'"),
    "prices in a unit": (eurostat("CP_MEUR"), {}, "unit 'CP_MEUR'"),
    "a share of gdp": (eurostat("PC_GDP"), {}, "share of GDP"),
    "a generic column": (long(CANADA, CURRENT), IN_CANADA | {"column": "VALUE"}, "'Current prices'.*`real: true`"),
    "prices in a key": (block("GDP: Current price"), {"column": "QZXA"}, "Current price.*`real: true`"),
    "prices in a title": (long("GDP at current prices / year,gdp", "{y},{v}"), {}, "'GDP at current prices'"),
    "construction is not constant": (long("year,GDP of construction (current US$)", "{y},{v}"), {}, "not real gdp"),
    "growth": (sdmx(RATES, UNIT_MEASURE="PC", TRANSFORMATION="G1"), VALUE, "'G1'.*`transform: growth` with `scale: 0.01`"),
    "growth called a level": (sdmx(TRANSFORMATION="GY"), {"transform": "level"}, "'GY'.*`transform: growth`"),
    "a moving average": (sdmx(TRANSFORMATION="A4"), {}, "'A4'.*not gdp itself"),
    "a contribution": (sdmx(RATES, TRANSFORMATION="GO1"), {"transform": "growth", "scale": 0.01}, "'GO1'"),
    "growth since a base period": (sdmx([0, 2.1, 6], UNIT_MEASURE="PC", TRANSFORMATION="GCM"), {}, "'GCM' is not known[^`]*$"),
    "the same, compounded": (sdmx([1, 2.1, 6], TRANSFORMATION="GCM"), {"transform": "growth", "scale": 0.01}, "'GCM' is not known"),
    "another series": (sdmx(TRANSACTION="P51G"), VALUE, "'P51G'.*not gdp"),
    "a splice": (sdmx(SECTOR="S1").replace("S1,2002", "S13,2002"), {}, r"SECTOR \(S1, S13\).*splice"),
    "an unclear multiplier": (sdmx().replace(",9,", ",,", 1), {}, "unit multiplier changes"),
    "two beginnings": (READ["a beginning"][0], {"column": "Real GDP of"}, "several of its names fit"),
    "a beginning does not insist": (long("year,GDP (current US$)", "{y},{v}"), {"column": "GDP (c"}, "`real: true`"),
    "a shorter code": (sdmx(), {"column": "B1G"}, "no column or row 'B1G'"),
    "a label against the name": (long("year,France", "{y},{v}"), {"country": "GBR"}, "names 'France'.*'GBR'"),
}  # fmt: skip


@pytest.mark.parametrize(("text", "options", "message"), cases(REFUSED))
def test_what_a_file_states_is_believed(tmp_path, text, options, message):
    with pytest.raises(SortcycleError, match=message):
        read_text(tmp_path, text, "gdp", **options)


def test_prices_that_are_not_stated_are_assumed_and_the_user_may_insist(tmp_path):
    def assumed(text, **options):
        return " ".join(read_text(tmp_path, text, "gdp", **options).attrs["assumptions"])

    for unstated in (sdmx(PRICE_BASE=None), sdmx(PRICE_BASE="_Z"), long("year,gdp", "{y},{v}")):
        assert "taken as real" in assumed(unstated)
        assert assumed(unstated, real=True) == ""
    assert "though PRICE_BASE 'V' (current prices)" in assumed(sdmx(PRICE_BASE="V"), real=True)
    assert "unit 'CLV10_EUR_HAB'" in assumed(eurostat("CLV10_EUR_HAB"))
    assert "INDICATOR 'NGDPRPC'" in assumed(sdmx(TRANSACTION=None, INDICATOR="NGDPRPC"))
    assert assumed(sdmx(RATES, UNIT_MEASURE="PC", TRANSFORMATION="G1"), transform="growth", scale=0.01) == ""


def test_the_name_of_its_table_does_not_make_exports_gdp(tmp_path):
    text = sdmx(TRANSACTION="P6", TABLE_IDENTIFIER="T0102: GDP from the expenditure side")
    (said,) = read_text(tmp_path, text, "gdp").attrs["assumptions"]
    assert "'P6' is taken for gdp" in said
    assert read_text(tmp_path, text, "gdp", column="P6").attrs["assumptions"] == [said]


@pytest.mark.parametrize(
    ("series", "transaction", "header", "parts", "wholes"),
    [
        ("consumption", "P3", "SECTOR", ["S13", "S1311: Central government"], ["S1", "S14", "S1M"]),
        ("gdp", "B1GQ", "ACTIVITY", ["C", "BTE", "C10_C12"], ["_T", "_Z", "TOTAL"]),
        ("investment", "P51G", "INSTR_ASSET", ["N111G"], ["N11G", "_Z"]),
        ("investment", "P51G", "SECTOR", ["S14", "S1M", "S1K", "S2"], ["S1"]),
        ("investment", "P51G", "UNIT_MEASURE", ["XDC_R_B1GQ_CY", "XDC_R_POP", "XDC_R_EMP_HW"], ["XDC", "USD_PPP"]),
        ("gdp", "B1GQ", "UNIT_MEASURE", ["PC", "ZZ9"], ["IX"]),
        ("gdp", "B1GQ", "TRANSFORMATION", ["GCM", "DD", "MA4", "_O"], ["N", "_Z"]),
        ("gdp", "B1GQ", "A_NEW_DIMENSION", ["K", "ABC"], ["_T"]),
        ("consumption", None, "STO", ["P51C: Consumption of fixed capital"], ["P3: Final consumption expenditure"]),
    ],
)
def test_only_known_codes_pass_without_an_assumption(tmp_path, series, transaction, header, parts, wholes):
    for code in parts + wholes:
        said = read_text(tmp_path, sdmx(TRANSACTION=transaction, **{header: code}), series).attrs["assumptions"]
        assert [f"{header} '{code}'" in text for text in said] == [True] * (code in parts)


def test_a_known_country_is_not_offered_as_another_spelling(tmp_path):
    for area, expected in (("DE", "Use a file that has it"), ("Frankreich insgesamt", "may spell it otherwise")):
        with pytest.raises(SortcycleError, match=expected):
            read_text(tmp_path, sdmx(REF_AREA=area), "gdp", country="FRA")


@pytest.mark.parametrize(("unit", "power"), [("CLV_PCH_PRE", 1), ("CLV_PCH_ANN", 1 / 4), ("CLV_PCH_SM", None)])
def test_a_code_says_over_which_period_growth_runs(tmp_path, unit, power):
    rates = np.array([*RATES, 0.5])
    text = " / ".join(["unit,TIME_PERIOD,OBS_VALUE", *(f"{unit},2000-Q{q + 1},{g}" for q, g in enumerate(rates))])
    if power is None:
        with pytest.raises(SortcycleError, match="cannot be rebuilt"):
            read_text(tmp_path, text, "gdp", transform="growth", scale=0.01)
    else:
        frame = read_text(tmp_path, text, "gdp", transform="growth", scale=0.01)
        assert_values(frame, [np.cumprod((1 + rates / 100) ** power).mean()])


def test_an_annual_rate_of_the_level_says_nothing_about_growth(tmp_path):
    row = CANADA_ROW.format("Chained (2017) dollars percentage change", "v3,1.3")
    text = " / ".join([CANADA, *(row.format(y=f"2000-{m:02}", v=0.5) for m in (1, 4, 7, 10))])
    with pytest.raises(SortcycleError, match="`annual_rate: true`"):
        read_text(tmp_path, text, "gdp", transform="growth", scale=0.01, **IN_CANADA)


@pytest.mark.parametrize("series", ["labor_share", "wage_inequality"])
def test_the_growth_of_a_share_or_a_dispersion_is_of_no_use(tmp_path, series):
    with pytest.raises(SortcycleError, match="'G1'.*cannot be turned into it"):
        read_text(tmp_path, sdmx([0.5, 0.6], TRANSACTION=None, TRANSFORMATION="G1"), series, transform="level")


def test_an_area_is_spelled_in_one_way_or_another_and_a_typing_error_is_reported(tmp_path):
    composed, split = "Île-de-France", "I\u0302le-de-France"
    text = long("region,year,rgdp", f"{composed},{{y}},{{v}}", "Corse,{y},{v}").replace(composed, split, 1)
    assert_values(read_text(tmp_path, text, "gdp", country=composed), LEVELS)
    (said,) = read_text(tmp_path, long("year,rgdp", "{y},{v}"), "gdp", country="Germny").attrs["assumptions"]
    assert "'Germny' is no known country" in said


def test_a_multiplier_that_changes_is_reconciled(tmp_path):
    assert_values(read_text(tmp_path, sdmx().replace("410.5,9", "410500,6"), "gdp"), LEVELS)
    text = long(CANADA, CHAINED).replace("millions,6,v1,1.1,418.0", "thousands,3,v1,1.1,418000")
    assert_values(read_text(tmp_path, text, "gdp", **IN_CANADA), LEVELS)


def test_a_status_blanks_a_missing_value_and_reports_a_doubtful_one(tmp_path):
    text = "PRICES,TIME_PERIOD,OBS_VALUE,OBS_STATUS / L,1999,0,M / L,2000,1,A / L,2001,2,B / L,2002,3,F / L,2003,4,F"
    frame = read_text(tmp_path, text, "gdp", transform="level")
    assert_values(frame, [1, 2, 3, 4])
    broken, forecast = frame.attrs["assumptions"]
    assert ("(a break) in 2001 " in broken, "(a forecast) in 2002-2003 " in forecast) == (True, True)


def test_a_repeated_date_names_every_column_that_tells_the_rows_apart(tmp_path):
    forms = ["B1GQ,S0,L,{y},{v},6", "B1GQ,S1,L,{y},{v},6", "B1GQ,S0,V,{y},{v},9", "P3,S0,L,{y},{v},6"]
    with pytest.raises(SortcycleError) as refusal:
        read_text(tmp_path, long("STO,SCENARIO,PRICES,TIME_PERIOD,OBS_VALUE,UNIT_MULT", *forms), "gdp")
    assert "differ in STO (B1GQ, P3); SCENARIO (S0, S1); PRICES (L, V); UNIT_MULT (6, 9)." in str(refusal.value)
    offered = [hint["where"] for hint in hints_in(refusal.value) if "where" in hint]
    assert offered == [{"STO": "B1GQ", "SCENARIO": name, "PRICES": "L"} for name in ("S0", "S1")]
    with pytest.raises(
        SortcycleError, match="`where: {SCENARIO: S0, STO: B1GQ, PRICES: L}`"
    ):  # it keeps the user's own
        read_series(tmp_path / "file.csv", "gdp", where={"SCENARIO": "S0"})


@pytest.mark.parametrize(
    ("header", "parts"),
    [("sector", ["S1", "S2"]), ("quartile", ["Q1", "Q2", "Q3", "Q4"]), ("per head group", ["I", "II", "III", "IV"])],
)
def test_only_a_header_or_a_frequency_makes_a_column_a_part_of_the_year(tmp_path, header, parts):
    down = long(f"year,{header},real gdp", *(f"{{y}},{part},{{v}}" for part in parts))
    across = " / ".join([f"{header},2000,2001", *(f"{part},{n + 100},{2 * n + 100}" for n, part in enumerate(parts))])
    middle = (len(parts) - 1) / 2
    means = np.array(LEVELS) + 1000 * middle * np.arange(1, 4)
    for text, expected in ((down, means), (across, [100 + middle, 100 + 2 * middle])):
        with pytest.raises(SortcycleError, match=f"(?s)`period_column: {header}`.*`where: {{{header}: {parts[0]}}}`"):
            read_text(tmp_path, text, "gdp")
        assert_values(read_text(tmp_path, text, "gdp", period_column=header), expected)
        assert_values(read_text(tmp_path, text.replace(header, "period"), "gdp"), expected)
    stated = down.replace("year,", "freq,year,").replace("/ 2", f"/ {'S' if len(parts) == 2 else 'Q'},2")
    assert_values(read_text(tmp_path, stated, "gdp"), means)
    with pytest.raises(SortcycleError, match="`where"):
        read_text(tmp_path, down.replace("year,", "freq,year,").replace("/ 2", "/ A,2"), "gdp")


QUARTERS = [f"{2001 + i // 4} Q{i % 4 + 1},{value}" for i, value in enumerate([97, 99, 101, 103, 107, 109, 111, 113])]


@pytest.mark.parametrize("times", [1, 4])
def test_annual_rows_supply_the_years_before_the_quarters_begin(tmp_path, times):
    years = [f"{2000 + i},{times * value}" for i, value in enumerate([95, 100, 110])]
    frame = read_text(tmp_path, block("Real GDP", *years, "2000 Q4,96", *QUARTERS), "gdp")
    assert_values(frame, [95, 100, 110])
    assert frame.attrs["transformation"] == "2000 from the annual values" + ", divided by 4" * (times == 4)
    assert (frame.attrs["incomplete_years"], frame.attrs["assumptions"]) == ([], [])


def test_annual_rows_that_disagree_with_the_quarters_are_left_out(tmp_path):
    frame = read_text(tmp_path, block("Real GDP", "2000,380", "2001,400", "2002,450", *QUARTERS), "gdp")
    assert frame["gdp"].to_dict() == {2001: 100, 2002: 110}
    assert "leaves out 2000" in frame.attrs["assumptions"][0]


def test_the_frequency_says_what_a_day_stands_for(tmp_path):
    rows = ["A,2000-12-31,380", "A,2001-12-31,400", *(f"Q,2001-{3 * q:02}-30,{95 + 2 * q}" for q in range(1, 5))]
    frame = read_text(tmp_path, " / ".join(["FREQ,TIME_PERIOD,OBS_VALUE", *rows]), "gdp")
    assert_allclose(frame["gdp"], [95, 100])
