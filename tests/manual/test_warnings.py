"""The warnings that docs/how-to/warnings.md quotes are those that a user meets."""

import re

import pytest

from manual.pages import text_of
from sortcycle import Model, SortcycleError

pytestmark = pytest.mark.slow
PAGE = "how-to/warnings.md"
PROVOCATIONS = (
    {"data.country": "Egypt"},
    {"estimation.max_iterations": 2},
    {"estimation.free": ["psi", "z_h", "lambda_theta", "lambda_x", "sigma_1"]},
    {"targets.labor_share_autocorr": "data"},
    {"data.window": [1998, 2019], "targets.wage_inequality": "data"},
)
JAPAN = {"data.country": "Japan", "data.window": [1995, 2014], "estimation.particles": 200, "estimation.runs": 2}


def said(changes, scenario="data"):
    try:
        return repr(Model(scenario, {"estimation.starts": 16} | changes).estimate())
    except SortcycleError as error:
        return str(error)


def test_each_heading_quotes_a_real_message():
    printed = " ".join([*map(said, PROVOCATIONS), said(JAPAN, "likelihood")])
    messages = " ".join(printed.lower().split()).replace("the 16 searches", "the searches")
    quoted = re.findall(r'^## .*"(.*)"', text_of(PAGE).lower(), re.MULTILINE)
    assert len(quoted) > 5
    assert [words for words in quoted if words not in messages] == []
