"""Data from pandas pass through the same checks as a file. Every number here is made up."""

import json
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from helpers import scenario, settings
from sortcycle import SortcycleError, read_series

YEARS = range(1978, 2014)
TFP = pd.Series(np.exp(np.random.default_rng(3).normal(0.01, 0.02, len(YEARS)).cumsum()), YEARS)
FORMS = {
    "years": TFP,
    "dates": TFP.set_axis(pd.date_range("1978", periods=len(TFP), freq="YE", tz="UTC")),
    "periods": TFP.set_axis(pd.period_range("1978", periods=len(TFP), freq="Y")).rename("rtfpna"),
    "columns": pd.DataFrame({"hours": 1.5, "tfp": TFP}).reset_index(names="year"),
    "panel": pd.concat({"FRA": 2 * TFP, "USA": TFP}, names=["country", "year"]),
    "nullable": TFP.astype("Float64").reindex(range(1976, 2014)),
}


@pytest.mark.parametrize("form", FORMS)
def test_pandas_data_keep_every_digit(form):
    assert read_series(FORMS[form], "tfp")["tfp"].to_dict() == TFP.to_dict()


def test_an_indicator_may_be_true_or_false():
    months = pd.Series(np.arange(12) >= 9, pd.period_range("2001-01", periods=12, freq="M"))
    assert read_series(months, "recessions").attrs["spans"] == [[2001.75, 2002]]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (TFP.reset_index(drop=True), "index of a Series must hold its years or dates"),
        (np.log(TFP).rename("log_tfp"), "suggests a log"),
        (pd.concat([TFP, TFP[:1]]), "1978 has a duplicate"),
        (TFP.replace(TFP[1980], np.inf), "'inf' is not a number"),
        (pd.DataFrame({"a": TFP, "b": TFP}), "`column: a`"),
    ],
)
def test_pandas_data_are_refused_as_a_file_is(values, message):
    with pytest.raises(SortcycleError, match=f"The (Series|DataFrame): .*{message}"):
        read_series(values, "tfp")
    with pytest.raises(SortcycleError, match=f"(?s)data.series.tfp.*{message}"):
        scenario("data", {"data.series.tfp.values": values})["targets"]


def test_values_give_the_targets_of_the_same_file_and_are_plain_data(tmp_path):
    TFP.rename("tfp").to_csv(tmp_path / "tfp.csv")
    changes = {"data.series.tfp.values": np.log(TFP), "data.series.tfp.transform": "log"}
    from_file = scenario("data", {"data.series.tfp.file": str(tmp_path / "tfp.csv")})["targets"]["value"]
    assert scenario("data", changes)["targets"]["value"].tolist() == pytest.approx(from_file.tolist(), rel=1e-12)
    assert scenario("data")["targets"]["value"].tolist() != pytest.approx(from_file.tolist())
    data = settings("data", changes).data
    assert pickle.loads(pickle.dumps(data)) == data == type(data)(**json.loads(data.model_dump_json()))


@pytest.mark.slow
def test_bundled_series_do_not_import_the_reader():
    code = (
        "import sys; from sortcycle import Model; Model('data').targets; "
        "sys.exit(any(name.startswith('sortcycle.data.reading') for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
