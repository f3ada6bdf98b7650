"""Exported tables keep their numbers, their labels and their text. The table here is made up."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from sortcycle.reporting.export import export_table, stata_names

TEXT = ['=HYPERLINK("x")', "Paweł 日本 0123", None]
TABLE = pd.DataFrame(
    {
        "data.window": TEXT,
        "value": [-1 / 3, np.nan, np.inf],
        "year": pd.array([1978, None, 2013], "Int64"),
        "in": [True, False, True],
    }
)
LABELS = {name: f"Label of {name}" for name in TABLE}


def test_stata(tmp_path):
    export_table(TABLE, LABELS, tmp_path / "t.dta")
    with pd.read_stata(tmp_path / "t.dta", iterator=True) as file:
        read, labels = file.read(), file.variable_labels()
    assert labels == dict(zip(["data_window", "value", "year", "v_in"], LABELS.values(), strict=True))
    assert read["data_window"].tolist() == [*TEXT[:2], ""]
    assert (read["value"][0], read["year"][2], read["v_in"].tolist()) == (-1 / 3, 2013, [1, 0, 1])


def test_excel(tmp_path):
    export_table(TABLE, LABELS, tmp_path / "t.xlsx")
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert (book["data"]["A2"].value, book["data"]["A2"].data_type) == (TEXT[0], "s")
    assert book["data"]["B2"].value == pytest.approx(-1 / 3, rel=1e-15)
    assert dict(list(book["variables"].values)[1:]) == LABELS


def test_csv(tmp_path):
    export_table(TABLE, LABELS, tmp_path / "t.csv")
    read = pd.read_csv(tmp_path / "t.csv")
    assert read["data.window"].tolist()[:2] == [f"'{TEXT[0]}", TEXT[1]]
    assert repr(-1 / 3) in (tmp_path / "t.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("kind", ["csv", "dta", "xlsx"])
def test_a_table_with_no_rows(tmp_path, kind):
    export_table(TABLE.head(0), LABELS, path := tmp_path / f"t.{kind}")
    assert {"csv": pd.read_csv, "dta": pd.read_stata, "xlsx": pd.read_excel}[kind](path).shape == (0, 4)


def test_stata_names_are_valid_and_distinct():
    long = "target_wage_inequality_labor_share_corr"
    assert stata_names([long, f"{long}2", "(1)"]) == [long[:32], f"{long[:28]}_1", "v_1"]
