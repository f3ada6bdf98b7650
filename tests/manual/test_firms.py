"""The numbers of docs/firms.md."""

import re

import numpy as np
import pytest

from helpers import said, scenario
from manual.pages import says, text_of
from sortcycle.dynamics.panel import FIRMS_PER_PERIOD


def test_the_cross_section():
    values = scenario("published")["cross_section"].attrs["by_phase"]
    rows = re.findall(r"^\| `(\w+)` \| .* \| (\d\S+) \| (\d\S+) \|$", text_of("firms.md"), re.MULTILINE)
    assert len(rows) == 5
    for name, *cells in rows:
        assert cells == [f"{value:.3f}" for value in values[name].values()], name
    assert values["tfp_gain_wage_bill"]["recession"] == np.inf
    says("firms.md", "fewer than {} firms for each period", FIRMS_PER_PERIOD)


@pytest.mark.slow
def test_better_firms_employ_fewer_workers_in_distorted():
    assert "fewer workers in every year" in said(scenario("distorted", {"estimation.starts": 16})["cross_section"])
