"""What recessions cost, and whom."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sortcycle.dynamics.grid_error import grid_errors
from sortcycle.dynamics.wages import wage_percentiles
from sortcycle.dynamics.welfare import welfare_costs
from sortcycle.errors import SortcycleError
from sortcycle.notes import add_notes, attach
from sortcycle.notes import economy as notes
from sortcycle.steps.bands import add_intervals
from sortcycle.steps.scenario import Scenario, Tables
from sortcycle.steps.simulate import economy, grid_notes


def price_recessions(r: Scenario) -> Tables:
    solved = r.shared(economy)
    try:
        costs = welfare_costs(solved)
    except SortcycleError as error:  # no other result rests on these costs
        costs = pd.DataFrame({"comparison": pd.Series(dtype=str), "cost": pd.Series(dtype=float)})
        add_notes(costs, [notes.no_welfare(error)])
    add_intervals(r, costs, "welfare", {"cost": ""})
    attach(costs, grid_notes(grid_errors(solved)))
    return {"welfare": costs, "wage_percentiles": wage_percentiles(solved)}


def cost_of_recessions(r: Scenario, rebated: bool) -> float:
    """Against a permanent boom, under either budget at the same parameters. NaN if there is no such cost."""
    if rebated == r.settings.household.rebate_wedges and "welfare" in r.files:
        costs = r["welfare"]
    else:
        try:
            costs = welfare_costs(replace(r.shared(economy), rebate_wedges=rebated))
        except SortcycleError:
            return np.nan
    return costs.set_index("comparison")["cost"].get("permanent_boom", np.nan)
