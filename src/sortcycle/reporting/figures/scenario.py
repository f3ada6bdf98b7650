"""Each figure of a scenario, by the name of its file."""

from matplotlib.figure import Figure

from sortcycle.reporting.figures import cycle, data, estimation, model, responses
from sortcycle.reporting.figures.boom_wedge import boom_wedge
from sortcycle.reporting.figures.style import styled
from sortcycle.steps.scenario import Scenario

FIGURES = {
    "wage_inequality": data.wage_inequality,
    "lambda_determination": model.lambda_determination,
    "lambda_shift": model.lambda_shift,
    "distributions": model.distribution_tails,
    "irf": responses.impulse_responses,
    "shocks": responses.shock_comparison,
    "dating": cycle.dating,
    "wage_percentiles": cycle.wage_percentiles,
    "fit": estimation.fit,
    "objective": estimation.objective,
    "profiles": estimation.profiles,
    "sensitivity": estimation.sensitivity,
    "bootstrap": estimation.bootstrap,
    "boom_wedge": boom_wedge,
}


def draw(r: Scenario, name: str) -> Figure:
    with styled():
        return FIGURES[name](r)
