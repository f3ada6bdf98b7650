"""The numbers of the page on the business cycle."""

from functools import cache

import numpy as np
import pytest

from manual.pages import says
from sortcycle import Model
from sortcycle.dynamics.grid_error import LARGE_ERROR

PAGE, SCENARIOS = "business-cycle.md", ("published", "data", "joint", "distorted")
QUICK = {"estimation.starts": 8, "inference.bootstrap.draws": 0}


@cache
def estimated(name):
    return Model(name, QUICK).estimate()


def varied(name, changes):
    """At the scenario's estimates."""
    listed = estimated(name)._scenario["parameters"].query("estimated")
    return Model(name, changes).evaluate(**dict(zip(listed["parameter"], listed["value"], strict=True)))


def by_phase(name, column):
    return estimated(name)._scenario.by_phase()[column]


def volatilities(result, side="model"):
    table = result.business_cycle.set_index("variable")
    return 100 * table[f"{side}_std"]["gdp"], *table[f"{side}_relative_std"][["consumption", "investment"]]


def share_of_risk(result):
    logs = np.log1p(result.welfare.set_index("comparison")["cost"] / 100)
    return logs["constant_consumption"] / logs["permanent_boom_long_run"]


@pytest.mark.slow
def test_the_standard_table():
    says(PAGE, "1978-2013 | {:.1f} | {:.2f} | {:.1f} |", *volatilities(estimated("data"), "data"))
    for name in SCENARIOS:
        says(PAGE, "| `{}` | {:.1f} | {:.2f} | {:.1f} |", name, *volatilities(estimated(name)))
    says(PAGE, "one simulation of {:,} years", len(estimated("data").simulation))
    says(PAGE, "income is {:.0%} of output in a boom and {:.0%} in a recession", *by_phase("data", "income_share"))
    rebated = varied("data", {"household.rebate_wedges": True})
    says(PAGE, "the ratio for consumption is {:.2f}", volatilities(rebated)[1])
    for name in SCENARIOS[1:]:
        assert estimated(name).fit.set_index("moment")["status"]["tfp_std"] == "matched"


@pytest.mark.slow
def test_the_dating():
    assert not any(estimated(name).dating.attrs["dated"] for name in SCENARIOS)
    record = estimated("joint").dating.attrs
    drop, largest = -record["recession_size"]["labor_share"], record["largest_change"]["labor_share"]
    says(PAGE, "none of the {} years", len(record["official"]))
    says(PAGE, "at once by {:.3f}, about three times", drop)
    assert round(drop / largest) == 3


@pytest.mark.slow
def test_the_costs():
    for row, changes in {
        "As estimated": {},
        "If the household receives all of output": {"household.rebate_wedges": True},
        "With a risk aversion of 5": {"parameters.risk_aversion": 5},
    }.items():
        says(PAGE, row + " | {:.3f}" * 4, *(varied(name, changes).welfare["cost"][0] for name in SCENARIOS))
    wages = estimated("data").wage_percentiles.set_index("percentile")["fall"]
    says(PAGE, "fall by {:.0f}% at the 10th percentile, by {:.0f}% at the median and by {:.0f}%", *wages[[10, 50, 90]])
    assert wages.is_monotonic_increasing and wages[1] > 0


@pytest.mark.slow
def test_the_share_of_risk_in_the_cost():
    shares = share_of_risk(estimated("data")), share_of_risk(varied("data", {"parameters.risk_aversion": 5}))
    says(PAGE, "risk makes up {:.0%} of it at the paper's `risk_aversion` of 1, and {:.0%} at", *shares)


@pytest.mark.slow
def test_the_interval():
    costs = Model("data").estimate().welfare
    says(PAGE, "lies between {:.1f}% and {:.1f}%", costs["lower"][0], costs["upper"][0])


@pytest.mark.slow
def test_the_grids_error():
    model = Model("published", {"shocks.z_process": "continuous", "simulation.periods": 200})
    results = (model.evaluate(psi=0.58, lambda_theta=2.61, sigma_1=0.372, sigma_z=size) for size in (0.045, 0.135))
    errors = (result.accuracy["chain_error"].item() for result in results)
    says(PAGE, "wrong by at most {:.1%}, and by {:.1%} if the swings are three times as wide", *errors)
    says(PAGE, "on a grid of {} values", Model("data")._scenario.settings.shocks.points["z"])
    says(PAGE, "warns if it exceeds {:.0%}", LARGE_ERROR)
