"""What a finding is, and what every finding needs to know of the run."""

from collections.abc import Sequence
from typing import NamedTuple

from sortcycle.reporting.labels import cell
from sortcycle.reporting.symbols import sym
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import listed, numbers
from sortcycle.steps.scenario import Scenario

Run = Sequence[Scenario]


class Picture(NamedTuple):
    scenario: str  # empty for a figure of the whole run
    name: str


class Link(NamedTuple):
    anchor: str
    text: str


class Finding(NamedTuple):
    headline: str
    detail: str
    caveat: str
    exhibit: Picture | Table | Link


def named(run: Run, *scenarios: Scenario) -> str:
    """By their numbers in the report's list."""
    return listed(numbers(run)[r.name] for r in run if r in scenarios)


def at_edge(r: Scenario) -> bool:
    """Whether the best fit lies where the equilibrium ceases to exist, so that it is no estimate."""
    return bool((r["starts"].query("selected")["status"] == "edge").any())


def estimated(run: Run) -> list[Scenario]:
    return [r for r in run if r.settings.estimation.free and not at_edge(r)]


def with_recessions(run: Run) -> list[Scenario]:
    """The most telling first: those estimated on data, then other estimated ones, then the rest."""
    candidates = [r for r in run if "z" in r.settings.shocks.active and not at_edge(r)]
    return sorted(candidates, key=lambda r: (not r.settings.estimation.free, not r.settings.computed_targets))


def assumptions(r: Scenario) -> str:
    """The two on which the weight of z rests."""
    wedge = f"{sym('z_l')} {'estimated at' if 'z_l' in r.settings.estimation.free else '='} {r.parameters['z_l']:.3g}"
    return f"{wedge} in booms and GDP measured as {r.settings.measures.output}"


def percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.095 else f"{100 * share:.2g}%" if share > 1e-6 else "0%"


def short(value: float) -> str:
    return cell(0.0) if value == 0 else f"{value:.3g}".replace("-", "−")


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))
