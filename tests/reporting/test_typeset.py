"""Users' text stays text in LaTeX, CSV and Markdown."""

import csv
import io

import numpy as np
import pandas as pd
import pytest

from sortcycle.reporting.labels import cell
from sortcycle.reporting.tables.typeset import Table, latex_text, to_csv, to_latex


@pytest.mark.parametrize(
    ("text", "escaped"),
    [
        (r"50% of $x_1 & \input{f}", r"50\% of \$x\_1 \& \textbackslash{}input\{f\}"),
        ("Paweł née\nψ 日", r"Pawe\l{} n\'{e}e $\psi$ (U+65E5)"),
    ],
)
def test_latex(text, escaped):
    assert latex_text(text) == escaped


def test_only_the_column_of_parameters_is_typeset_as_mathematics():
    assert r"$z_h$ & z\_h \\" in to_latex(Table("", {"": pd.DataFrame({"Parameter": ["z_h"], "Moment": ["z_h"]})}))


def test_csv_keeps_every_digit_and_disarms_formulas():
    frame = pd.DataFrame({"Moment": ["=1+1", 'a,"b"\nc'], "Value": [-1 / 3, np.nan]})
    rows = list(csv.reader(io.StringIO(to_csv(Table("", {"": frame})))))
    assert rows[1:] == [["'=1+1", repr(-1 / 3)], ['a,"b"\nc', ""]]


def test_numbers():
    values = [0.60972, 0.009, -1.5e-6, 9900.0, 0.0, np.nan, 256]
    assert list(map(cell, values)) == ["0.6097", "0.00900", "−1.50e−06", "9,900", "0", "–", "256"]
