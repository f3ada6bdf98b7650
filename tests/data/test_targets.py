"""Filters, and targets from the bundled series and from real files as their publishers wrote them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.api import OLS, add_constant
from statsmodels.tsa.filters.hp_filter import hpfilter
from statsmodels.tsa.tsatools import detrend

from helpers import reference_file, scenario
from sortcycle import SortcycleError, read_series
from sortcycle.config.schema import Detrend
from sortcycle.data.detrend import cycle
from sortcycle.locations import BUNDLED_DATA
from sortcycle.notes import notes_in


def targets(changes):
    return scenario("data", changes)["targets"].set_index("moment")


def test_filters_agree_with_statsmodels():
    y = pd.Series(np.random.default_rng(0).standard_normal(60).cumsum())  # made up
    lagged = add_constant(pd.concat([y.shift(k) for k in (2, 3, 4)], axis=1))
    peers = {"hp": hpfilter(y, 6.25)[0], "linear": detrend(y, 1), "first_difference": y.diff().dropna()}
    for method, peer in (peers | {"hamilton": OLS(y, lagged, missing="drop").fit().resid}).items():
        assert_allclose(
            cycle(y.to_numpy(), Detrend(method=method, smoothing=6.25, horizon=2, lags=3)), peer, atol=1e-10
        )


@pytest.mark.parametrize(
    ("file", "last", "labor_share", "tfp_std"),
    [
        (None, 2013, 0.611540, 0.009385),
        (None, 2023, 0.606555, 0.008942),
        ("pwt110_export.csv", 2013, 0.611540, 0.009385),
        ("pwt1001_usa.csv", 2013, 0.612081, 0.009595),
        ("pwt1001_usa.csv", 2019, 0.609671, 0.008999),
    ],
)
def test_penn_world_table(file, last, labor_share, tfp_std):
    files = {f"data.series.{name}.file": str(reference_file(file)) for name in ("labor_share", "tfp") if file}
    table = targets({"data.window": [1978, last]} | files)
    assert_allclose(table["value"][["labor_share", "tfp_std"]], [labor_share, tfp_std], rtol=0, atol=5e-7)


def test_each_target_says_where_it_came_from():
    source = targets({"targets.revenue_top10": 0.9})["source"]
    assert source["tfp_std"] == "computed from TFP, Penn World Table 11.0 (rtfpna), 1978-2013; HP filter, smoothing 100"
    assert source["wage_inequality"] == "quoted from Gola and Tang, Table 2"
    assert source["revenue_top10"] == "quoted from the configuration"


@pytest.mark.parametrize("shares", ["KMZ_topshares_R5.xlsx", "agg_concent_R5.dta"])
def test_real_files_rebuild_four_of_the_papers_targets(shares):
    pwt = {"file": str(reference_file("pwt1001_usa.csv")), "window": [1978, 2019]}
    series = {"labor_share": pwt, "tfp": pwt, "revenue_shares": {"file": str(reference_file(shares))}}
    table = targets({"data.series": series, "targets": {"revenue_top10": "data", "revenue_top50_10": "data"}})
    assert table.query("computed")["value"].round(4).tolist() == [0.6097, 0.9074, 0.0842, 0.0090]
    assert_allclose(table["value"][["revenue_top10", "revenue_top50_10"]], [0.907415, 0.084186], rtol=0, atol=5e-7)


def test_a_fred_download_of_tfp():
    changes = {"data.series.tfp.file": str(reference_file("RTFPNAUSA632NRUG_2022.csv")), "data.window": [1978, 2019]}
    assert targets(changes)["value"]["tfp_std"] == pytest.approx(0.008993, abs=5e-7)


@pytest.mark.parametrize("name", ["GDPCA_2023.csv", "GDPCA_2026.csv"])
def test_both_of_freds_csv_headers(name):
    assert_allclose(read_series(reference_file(name), "gdp")["gdp"], pd.read_csv(reference_file(name))["GDPCA"])


def test_freds_workbooks_are_averaged_to_complete_years():
    real = read_series(reference_file("GDPC1_2024.xls"), "gdp")["gdp"]
    annual = read_series(reference_file("GDPCA_2026.csv"), "gdp")["gdp"]
    assert_allclose(real.loc[1947:2018], annual.loc[1947:2018], rtol=1e-6)
    assert np.isnan(real[2024])
    quarters = pd.read_excel(reference_file("GDP_2026.xlsx"), "Quarterly", index_col=0)["GDP"]
    assert read_series(reference_file("GDP_2026.xlsx"))["value"][2000] == pytest.approx(quarters["2000"].mean())


def test_a_dot_is_a_missing_value():
    path = reference_file("fredgraph_dot_missing_2022.csv")
    quarters = pd.read_csv(path, na_values=".", index_col=0, parse_dates=True)["UNRATE"]
    ours = read_series(path, column="UNRATE")["value"]
    assert (ours.first_valid_index(), ours[1990]) == (1948, pytest.approx(quarters["1990"].mean()))


@pytest.mark.parametrize(
    ("series", "edit", "message"),
    [
        ("tfp", lambda t: t.drop([1990, 1991]), "there is a gap in 1990-1991"),
        ("tfp", lambda t: pd.concat([t, t.loc[[1990]]]), "1990 has a duplicate, at line"),
        ("tfp", lambda t: t.loc[1985:], "1985-2023, which do not cover the window 1978-2013"),
        ("tfp", lambda t: t.assign(rtfpna=t["rtfpna"].mask(t.index == 2000, 0)), "0 in 2000, but its log needs"),
        ("labor_share", lambda t: 100 * t, "a share cannot exceed 1. If it is in percent, set `scale: 0.01`"),
    ],
)
def test_a_flaw_inside_the_window_is_never_passed_over(tmp_path, series, edit, message):
    edit(pd.read_csv(BUNDLED_DATA / "pwt110_usa.csv", index_col="year")).to_csv(tmp_path / "edited.csv")
    with pytest.raises(SortcycleError, match=rf"edited.csv \(data.series.{series}\).*{message}"):
        targets({f"data.series.{series}.file": str(tmp_path / "edited.csv")})


def test_a_gap_outside_the_window_and_a_declared_percentage_are_fine(tmp_path):
    (100 * pd.read_csv(BUNDLED_DATA / "pwt110_usa.csv", index_col="year").drop(1960)).to_csv(tmp_path / "edited.csv")
    table = targets({"data.series.labor_share": {"file": str(tmp_path / "edited.csv"), "scale": 0.01}})
    assert table["value"]["labor_share"] == pytest.approx(0.611540, abs=5e-7)


def test_grid_stands_in_for_wages_and_its_short_span_is_noted():
    r = scenario("paper")
    wages = r["wage_cycle"].query("variable == 'wage_inequality'")
    assert (len(wages), wages["value"].mean()) == (22, pytest.approx(0.945, abs=5e-4))
    assert [2008.0, 2009.5] in r.series("recessions").attrs["source"]["spans"]
    assert "covers only 1998-2013 of the window 1978-2013" in str(notes_in(r["detrended"].attrs)[0])
    with pytest.raises(SortcycleError, match="do not cover the window"):
        targets({"targets.wage_inequality": "data"})
