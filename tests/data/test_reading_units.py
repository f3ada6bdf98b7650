"""What the numbers in a file are: levels, logs or growth, variances or standard deviations. All are made up."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from reading_helpers import assert_values, cases, read_text

from sortcycle import SortcycleError

RATES = np.array([0.03, -0.01, 0.02, 0.05, 0.01, -0.02, 0.04, 0.025])  # a year


def annual(name, values=(0.8, 0.9), title=""):
    return f'{title} / year,"{name}" / ' + " / ".join(f"{2000 + i},{value}" for i, value in enumerate(values))


def quarterly(name, values, title=""):
    return f'{title} / date,"{name}" / ' + " / ".join(f"{2000 + i // 4}Q{i % 4 + 1},{v}" for i, v in enumerate(values))


@pytest.mark.parametrize(
    "name",
    [
        *("sd", "SD(log w)", "sdlogw", "stdlnw", "StdLogEarn", "logwsd", "lwage_sd", "S.D."),
        *("St. Dev.", "stdev", "sigma", "σ", "sdw", "sdwage", "Écart-type", "Standardabweichung", "standard_deviation"),
    ],
)
def test_a_standard_deviation_is_squared(tmp_path, name):
    frame = read_text(tmp_path, annual(name), "wage_inequality")
    assert_values(frame, [0.64, 0.81])
    assert (frame.attrs["transformation"], frame.attrs["assumptions"]) == ("squared, from a std", [])


@pytest.mark.parametrize("name", ["var", "varlogw", "Variance (USD)", "sigma2", "σ²", "value", "var1", "wage_usd"])
def test_a_variance_is_kept_and_a_neutral_name_is_reported(tmp_path, name):
    frame = read_text(tmp_path, annual(name), "wage_inequality")
    assert_values(frame, [0.8, 0.9])
    assert bool(frame.attrs["assumptions"]) == (name in ("value", "var1", "wage_usd"))


@pytest.mark.parametrize(
    "text",
    [
        "year,statistic,value / 2000,sd,.8 / 2001,sd,.9",
        "year,measure,wages / 2000,Standard deviation,.8 / 2001,Standard deviation,.9",
        "year,wages / ,(std) / 2000,.8 / 2001,.9",
        ",Std. dev. / year,wages / 2000,.8 / 2001,.9",
        "name,2000,2001 / sd of log wages,.8,.9",
        "// year;sd / 2000;.8 / 2001;.9",
    ],
)
def test_the_unit_is_found_wherever_it_is_named(tmp_path, text):
    assert_values(read_text(tmp_path, text, "wage_inequality"), [0.64, 0.81])


@pytest.mark.parametrize(
    "name",
    [
        *("log_tfp", "lnTFP", "ltfp", "TFP (log)", "logtfp", "tfp_ln", "LN_A", "dtfp", "dlntfp"),
        *(
            "Δ TFP",
            "tfp_growth",
            "TFP, % change",
            "g_tfp",
            "tfp_yoy",
            "RTFPNAUSA632NRUG_PCH",
            "RTFPNAUSA632NRUG_LOG",
            "tfpgrowth",
            "D.tfp",
            "TFP (%)",
        ),
    ],
)
def test_a_log_or_growth_stops_until_transform_says_what_it_is(tmp_path, name):
    with pytest.raises(SortcycleError, match="`transform`"):
        read_text(tmp_path, annual(name), "tfp")
    assert_values(read_text(tmp_path, annual(name), "tfp", transform="level"), [0.8, 0.9])


@pytest.mark.parametrize("name", ["tfp", "rtfpna", "TFP level", "Technology index", "TFP (2017=100)"])
def test_a_level_is_read_as_it_is(tmp_path, name):
    assert_values(read_text(tmp_path, annual(name, title="Growth accounting"), "tfp"), [0.8, 0.9])


def test_logs_are_exponentiated_before_they_are_averaged(tmp_path):
    levels = np.arange(1, 9)
    frame = read_text(tmp_path, quarterly("x", 100 * np.log(levels)), "gdp", transform="log", scale=0.01)
    assert_values(frame, [2.5, 6.5])


@pytest.mark.parametrize(
    ("name", "title", "rates", "options"),
    [
        ("dtfp", "Percent change at an annual rate (400 * change in log)", 100 * RATES, {"scale": 0.01}),
        ("dtfp", "Percent change at an annual rate (400 * change in log)", 100 * RATES, {"scale": 0.0025}),
        ("dlog tfp, annualized", "", RATES, {}),
        ("dlog tfp, not annualized", "", RATES / 4, {}),
        ("dlog tfp, q/q", "", RATES / 4, {}),
        ("dtfp", "", RATES, {"annual_rate": True}),
        ("dtfp", "", RATES / 4, {"annual_rate": False}),
        ("TFP_PCH", "", 100 * np.expm1(RATES / 4), {"scale": 0.01}),
        ("TFP_PCA", "", 100 * np.expm1(RATES), {"scale": 0.01}),
        ("x", "", np.expm1(RATES), {"annual_rate": True, "log_change": False}),
    ],
)
def test_quarterly_growth_gives_back_the_level(tmp_path, name, title, rates, options):
    frame = read_text(tmp_path, quarterly(name, rates, title), "tfp", transform="growth", **options)
    assert_values(frame, np.exp(np.cumsum(RATES / 4)).reshape(2, 4).mean(axis=1))


def test_annual_growth_starts_from_the_year_before(tmp_path):
    text = "year,tfp,dtfp / " + " / ".join(f"{2001 + i},1,{rate}" for i, rate in enumerate(RATES))
    frame = read_text(tmp_path, text, "tfp", transform="growth")
    assert (frame.index[0], frame.attrs["transformation"]) == (2000, "growth, cumulated")
    assert_allclose(np.diff(np.log(frame["tfp"])), RATES)
    assert_values(
        read_text(tmp_path, annual("g", ["", "10%", "-50%", "5%"]), None, transform="growth"), [1, 1.1, 0.55, 0.5775]
    )


GROWTH = {"transform": "growth"}
REFUSED = {
    "perhaps a std": (annual("sdx"), "wage_inequality", {}, "Set `measure`"),
    "squared std": (annual("sd_squared"), "wage_inequality", {}, "Set `measure`"),
    "std in the title": (annual("x", title="Standard deviation of wages"), "wage_inequality", {}, "Set `measure`"),
    "std in a lost header": ("year std of wages / 2000 .8 / 2001 .9", "wage_inequality", {}, "Set `measure`"),
    "gini": (annual("gini"), "wage_inequality", {}, "neither a variance nor"),
    "a dispersion of logs": (annual("sd"), "wage_inequality", {"transform": "log"}, "needs none"),
    "log in the title": (annual("x", title="# TFP in logs"), "tfp", {}, "`transform`"),
    "growth in a unit": ("year,unit,v / 2000,Annual growth,2 / 2001,Annual growth,3", "gdp", {}, "`transform`"),
    "negative level": (annual("value", [0.02, -0.01]), "tfp", {}, "negative value in 2001.*`transform`"),
    "log of a share": (annual("ln_share"), "labor_share", {}, "`transform`"),
    "growth of a share": (annual("x"), "labor_share", GROWTH, "does not apply"),
    "index of a share": (annual("Labor share, 2017=100", [99, 98]), "labor_share", {"scale": 0.01}, "is an index"),
    "a fraction scaled": (annual("x"), "labor_share", {"scale": 0.01}, "remove `scale`"),
    "percent twice": (annual("x", ["61%", "62%"]), "labor_share", {"scale": 0.01}, "Remove `scale`"),
    "level as log": (annual("x", [900, 910]), "gdp", {"transform": "log"}, "too large for a log"),
    "base ten": (annual("log10_gdp"), "gdp", {"transform": "log"}, "base 10"),
    "percent as fraction": (annual("x", 100 * RATES), "tfp", GROWTH, "`scale: 0.01`"),
    "small percent as fraction": (annual("x", 10 * RATES), "tfp", GROWTH, "`scale: 0.01`"),
    "fraction as percent": (annual("x", RATES), "tfp", GROWTH | {"scale": 0.01}, "remove `scale`"),
    "gross rates": (annual("x", 1 + RATES), "tfp", GROWTH, "gross rate"),
    "gap": (annual("x", [0.01, "", 0.02]), "tfp", GROWTH, "gap in 2001, which breaks the level"),
    "which rate": (quarterly("dtfp", RATES), "tfp", GROWTH, "Set `annual_rate"),
    "the level's rate": (quarterly("growth", RATES, "Billions at annual rates"), "gdp", GROWTH, "Set `annual_rate"),
    "year on year": (quarterly("tfp_yoy", RATES), "tfp", GROWTH | {"annual_rate": True}, "cannot be rebuilt"),
    "divided twice": (quarterly("x", RATES), "tfp", GROWTH | {"annual_rate": True, "scale": 0.25}, "both divide"),
}


@pytest.mark.parametrize(("text", "series", "options", "message"), cases(REFUSED))
def test_a_doubtful_unit_stops(tmp_path, text, series, options, message):
    with pytest.raises(SortcycleError, match=message):
        read_text(tmp_path, text, series, **options)


ASSUMED = {
    "a level": (annual("value", [4.5, 4.52]), "tfp", {}, "taken to be a level"),
    "real": (annual("GDP", [100, 110]), "gdp", {}, "FRED's series of that name is nominal"),
    "nominal, by name": (annual("ngdp", [100, 110]), "gdp", {"column": "ngdp"}, "suggests otherwise"),
    "per head": (annual("Real GDP per capita", [100, 110]), "gdp", {}, "'Real GDP per capita' is taken for gdp"),
    "the only column": (annual("population", [100, 110]), "gdp", {"real": True}, "'population' is taken for gdp"),
    "a change in logs": (annual("tfp_growth", RATES), "tfp", GROWTH, "`log_change: true`"),
    "one quarter": (
        "year,quarter,rgdp / 2000,4,100 / 2001,4,110 / 2001,3,1",
        "gdp",
        {"where": {"quarter": 4}},
        "only one",
    ),
    "one country": ("geo,year,rgdp / DE,2000,100", "gdp", {}, "holds only 'DE'"),
    "one series": ("year,era,rgdp / 2000,old,100 / 2001,old,100 / 2002,new,100", "gdp", {}, "differ in era"),
    "an idle option": (annual("tfp"), "tfp", {"measure": "std"}, "`measure` has no effect"),
}


@pytest.mark.parametrize(("text", "series", "options", "said"), cases(ASSUMED))
def test_what_is_assumed_is_said(tmp_path, text, series, options, said):
    (assumption,) = read_text(tmp_path, text, series, **options).attrs["assumptions"]
    assert said in assumption


def test_the_record_of_a_reading(tmp_path):
    text = "country,year,labsh,i_flag / FRA,2000,50,a / USA,2000,60,a / USA,2001,61,b"
    assert json.loads(json.dumps(read_text(tmp_path, text, "labor_share", scale=0.01).attrs)) == {
        **{"sheet": None, "column": "labsh", "selection": {"country": "USA"}, "country": "USA"},
        **{"rows_kept": 2, "rows_in_table": 3, "frequency": "annual", "incomplete_years": []},
        **{"transformation": "scaled by 0.01", "assumptions": []},
    }
