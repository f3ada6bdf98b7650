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
    return (logs["constant_consumption"] - logs.get("other_shocks", 0)) / logs["permanent_boom_long_run"]


@pytest.mark.slow
def test_the_standard_table():
    says(PAGE, "1978-2013 | {:.1f} | {:.2f} | {:.1f} |", *volatilities(estimated("data"), "data"))
    for name in SCENARIOS:
        says(PAGE, "| `{}` | {:.1f} | {:.2f} | {:.1f} |", name, *volatilities(estimated(name)))
    says(PAGE, "one simulation of {:,} years", len(estimated("data").simulation))
    says(
        PAGE, "income is {:.0%} of output in a boom and {:.0%} in a recession, so it", *by_phase("data", "income_share")
    )
    rebated, income = ({"household.rebate_wedges": True}, {"estimation.output_measure": "income"})
    says(PAGE, "the ratio for consumption is {:.2f} if", volatilities(varied("data", rebated))[1])
    says(PAGE, "and {:.2f} if GDP is measured", volatilities(varied("data", income))[1])
    says(PAGE, "it falls from {:.2f} to {:.2f} in a recession", *by_phase("data", "labor_share"))
    says(PAGE, "gets a fall from {:.2f} to {:.2f}", *by_phase("joint", "labor_share"))


@pytest.mark.slow
def test_the_dating():
    assert not any(estimated(name).dating.attrs["dated"] for name in SCENARIOS)
    record = estimated("joint").dating.attrs
    drop, largest = -record["recession_size"]["labor_share"], record["largest_change"]["labor_share"]
    says(PAGE, "none of the {} years", len(record["official"]))
    says(PAGE, "at once by {:.3f}, about three times", drop)
    says(PAGE, "in the United States is {:.3f}", largest)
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
def test_where_the_cost_comes_from():
    """In `joint` the wedges take no income in either state, and risk can be the larger part of the cost."""
    (boom, recession), joint = by_phase("data", "income_share"), by_phase("joint", "income_share")
    assert boom > 1 > recession and joint["boom"] > joint["recession"] > 1
    says(PAGE, "income is {:.0%} of output in a boom and {:.0%} in a recession, so a", *joint)
    averse = [share_of_risk(varied(name, {"parameters.risk_aversion": 5})) for name in ("data", "joint")]
    assert share_of_risk(estimated("data")) < 0.5 < averse[0]
    says(
        PAGE,
        "risk makes up {:.0%} of it at a risk aversion of 1, and {:.0%} at",
        share_of_risk(estimated("data")),
        averse[0],
    )
    says(PAGE, "it is still only {:.0%} at", averse[1])


@pytest.mark.slow
def test_the_interval():
    costs = Model("data").estimate().welfare
    says(PAGE, "lies between {:.1f}% and {:.1f}%", costs["lower"][0], costs["upper"][0])


@pytest.mark.slow
@pytest.mark.parametrize(("swings", "sigma_z", "grids"), [("Default", 0.045, [9]), ("Wide", 0.135, [9, 21])])
def test_the_grids_error(swings, sigma_z, grids):
    def on_grid(points):
        changes = {"shocks": {"z_process": "continuous", "points": {"z": points}}, "simulation.periods": 200}
        result = Model("published", changes).evaluate(psi=0.58, lambda_theta=2.61, sigma_1=0.372, sigma_z=sigma_z)
        responses = result.irf.pivot(index="horizon", columns="variable", values="response")
        return result.accuracy["chain_error"].item(), responses, result.welfare["cost"]

    _, fine_responses, fine_costs = on_grid(51)
    for points in grids:
        error, responses, costs = on_grid(points)
        of_responses = ((responses - fine_responses).abs().max() / fine_responses.abs().max()).max()
        of_costs = (costs / fine_costs - 1).abs().max()
        says(PAGE, "| {} | {} | {:.1%} | {:.1%} | {:.2%} |", swings, points, error, of_responses, of_costs)
    says(PAGE, "on a grid of {} values", Model("data")._scenario.settings.shocks.points["z"])
    says(PAGE, "warns if it exceeds {:.0%}", LARGE_ERROR)
