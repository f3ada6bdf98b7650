"""A scenario's figure, by the name of its file, and several scenarios' responses in one."""

from collections.abc import Iterable, Mapping

from matplotlib.figure import Figure

from sortcycle.errors import SortcycleError
from sortcycle.reporting.exhibits import FIGURES
from sortcycle.reporting.figures.caveats import state, with_notes_apart
from sortcycle.reporting.figures.style import styled
from sortcycle.reporting.reliability import caveats_of
from sortcycle.reporting.wording import by_scenario, labels_across, listed, target_labels
from sortcycle.steps.scenario import Scenario


def draw(r: Scenario, name: str, variables: Iterable[str] | None = None, notes: bool = True) -> Figure:
    """With the caveats of the numbers that it shows."""
    exhibit = FIGURES[name]
    if variables is not None and not exhibit.takes_variables:
        others = listed(repr(name) for name, each in FIGURES.items() if each.takes_variables)
        raise SortcycleError(f"The figure {name!r} has no choice of `variables`. Only {others} have one.")
    with styled():
        figure = exhibit.maker()(r) if variables is None else exhibit.maker()(r, variables)
        return with_notes_apart(state(figure, caveats_of(r, *exhibit.shows), target_labels(r.settings)), notes)


def draw_together(scenarios: Mapping[str, Scenario], variables: Iterable[str] | None, notes: bool) -> Figure:
    from sortcycle.reporting.figures.responses import responses_together

    own = by_scenario({name: caveats_of(r, *FIGURES["irf"].shows) for name, r in scenarios.items()})
    caveats = (
        caveat._replace(fact=f"{listed(names).replace('$', '')}: {caveat.fact}") for caveat, names in own.items()
    )
    labels = labels_across(r.settings for r in scenarios.values())
    with styled():
        return with_notes_apart(state(responses_together(scenarios, variables), caveats, labels), notes)
