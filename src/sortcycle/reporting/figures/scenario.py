"""Each figure of a scenario, by the name of its file."""

from collections.abc import Callable

from matplotlib.figure import Figure

from sortcycle.reporting.figures import cycle, data, estimation, likelihood, model, responses
from sortcycle.reporting.figures.boom_wedge import boom_wedge
from sortcycle.reporting.figures.caveats import state
from sortcycle.reporting.figures.style import styled
from sortcycle.reporting.standing import caveats_of
from sortcycle.reporting.wording import target_labels
from sortcycle.steps.scenario import Scenario

Drawing = tuple[Callable[[Scenario], Figure], tuple[str, ...]]  # and the result tables whose numbers it shows
FIGURES: dict[str, Drawing] = {
    "wage_inequality": (data.wage_inequality, ("wage_cycle",)),
    "lambda_determination": (model.lambda_determination, ("parameters",)),
    "lambda_shift": (model.lambda_shift, ("parameters",)),
    "distributions": (model.distribution_tails, ("parameters", "cross_section")),
    "irf": (responses.impulse_responses, ("irf", "irf_bands")),
    "shocks": (responses.shock_comparison, ("irf", "irf_bands")),
    "dating": (cycle.dating, ("dating",)),
    "wage_percentiles": (cycle.wage_percentiles, ("wage_percentiles",)),
    "fit": (estimation.fit, ("fit",)),
    "objective": (estimation.objective, ("starts",)),
    "profiles": (estimation.profiles, ("profiles",)),
    "sensitivity": (estimation.sensitivity, ("sensitivity",)),
    "bootstrap": (estimation.bootstrap, ("bootstrap", "intervals")),
    "boom_wedge": (boom_wedge, ("boom_wedge",)),
    "posterior": (likelihood.posterior, ("posterior",)),
    "likelihood_profile": (likelihood.likelihood_profile, ("likelihood_profile",)),
    "decomposition": (likelihood.decomposition, ("decomposition",)),
}


def draw(r: Scenario, name: str) -> Figure:
    """With the caveats of the numbers that it shows."""
    drawing, shown = FIGURES[name]
    with styled():
        figure, caveats = drawing(r), caveats_of(r, *shown)
        return state(figure, caveats, target_labels(r.settings)) if caveats else figure
