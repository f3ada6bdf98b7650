"""The numbers of docs/firms.md."""

import numpy as np
import pytest

from helpers import said, scenario
from manual.pages import says, text_of
from sortcycle.dynamics.panel import FIRMS_PER_PERIOD


def test_the_cross_section():
    values = scenario("published")["cross_section"].attrs["by_phase"]
    rows = {line.split("`")[1]: line for line in text_of("firms.md").splitlines() if line.startswith("| `")}
    assert set(rows) == {"statistic", *values}
    for name, by_phase in values.items():
        cells = (f"{value:.3f}" if np.isfinite(value) else "infinite" for value in by_phase.values())
        assert rows[name].replace("−", "-").endswith("| {} | {} |".format(*cells)), name
    says("firms.md", "go from employing {:.0%} of all workers to {:.0%}", *values["labor_top10_types"].values())
    says("firms.md", "Pareto index of {:.2f} in a boom", values["revenue_pareto_index"]["boom"])
    says("firms.md", "fewer than {} firms for each period", FIRMS_PER_PERIOD)


@pytest.mark.slow
def test_better_firms_employ_fewer_workers_in_distorted():
    assert "fewer workers in every year" in said(scenario("distorted", {"estimation.starts": 16})["cross_section"])
