"""What an estimate owes to assumptions."""

from dataclasses import replace

import numpy as np

from sortcycle.estimation.search.boom_wedge import boom_wedge_profile
from sortcycle.estimation.search.multistart import estimate_of, initial_points
from sortcycle.steps.problem import criterion
from sortcycle.steps.scenario import Scenario, Tables

OTHER_STARTS = 7


def vary_boom_wedge(r: Scenario) -> Tables:
    """With no simulation noise, so that the curves are smooth. With the wedges rebated, income is output."""
    problem, free = r.shared(criterion), r.settings.estimation.free
    if not problem.moments.needs_path:
        problem = replace(problem, moments=problem.moments.ergodic)
    points = np.vstack([estimate_of(r["starts"], free), initial_points(r["starts"], free)[:OTHER_STARTS]])
    rebated = r.settings.household.rebate_wedges
    return {"boom_wedge": boom_wedge_profile(problem, points, ["output"] if rebated else ["output", "income"])}
