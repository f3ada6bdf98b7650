"""A scenario's figure, by the name of its file."""

from matplotlib.figure import Figure

from sortcycle.reporting.exhibits import FIGURES
from sortcycle.reporting.figures.caveats import state
from sortcycle.reporting.figures.style import styled
from sortcycle.reporting.reliability import caveats_of
from sortcycle.reporting.wording import target_labels
from sortcycle.steps.scenario import Scenario


def draw(r: Scenario, name: str) -> Figure:
    """With the caveats of the numbers that it shows."""
    with styled():
        figure, caveats = FIGURES[name].maker()(r), caveats_of(r, *FIGURES[name].shows)
        return state(figure, caveats, target_labels(r.settings)) if caveats else figure
