"""The warnings that docs/how-to/warnings.md quotes are those that a user meets, under the codes that it gives."""

import re

import pandas as pd
import pytest

from manual.pages import run_examples, text_of
from sortcycle import Model

pytestmark = pytest.mark.slow
PAGE = "how-to/warnings.md"
PROVOCATIONS = (
    {"data.country": "Egypt"},
    {"estimation.starts": 1},
    {"estimation.free": ["psi", "z_h", "lambda_theta", "lambda_x", "sigma_1"]},
    {"targets.labor_share_autocorr": "data"},
    {"data.window": [1998, 2019], "targets.wage_inequality": "data"},
)
JAPAN = {"data.country": "Japan", "data.window": [1995, 2014], "estimation.particles": 200, "estimation.runs": 2}


def notes(changes, scenario="data"):
    result = Model(scenario, {"estimation.starts": 16} | changes).estimate()
    repr(result)  # computes the tables that a user sees
    return result.notes


def test_each_quotation_is_from_a_note_with_that_code():
    met = pd.concat([*map(notes, PROVOCATIONS), notes(JAPAN, "likelihood")])
    facts = met.groupby("code")["fact"].agg(" ".join).str.lower()
    quoted = re.findall(r'^\*\*"(.*?)"\*\*.*?\(`(\w+)`\)', text_of(PAGE).lower(), re.MULTILINE)
    assert len(quoted) == text_of(PAGE).count('\n**"') > 5
    assert [(words, code) for words, code in quoted if words not in facts.get(code, "")] == []


def test_the_program_notices_the_failed_fit(capsys):
    run_examples(PAGE)
    assert "should not be reported" in capsys.readouterr().out
