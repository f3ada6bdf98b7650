"""What a finding is, and what every finding needs to know of the run."""

from collections.abc import Sequence
from typing import NamedTuple

from sortcycle.notes import Note
from sortcycle.reporting.labels import cell
from sortcycle.reporting.reliability import failure
from sortcycle.reporting.symbols import scenario_mark, sym
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.titles import continuous
from sortcycle.reporting.wording import listed
from sortcycle.reporting.wording import sentences as sentences
from sortcycle.steps.scenario import Scenario

Scenarios = Sequence[Scenario]


class Picture(NamedTuple):
    scenario: str  # empty for a figure of the whole run
    name: str


class Finding(NamedTuple):
    headline: str  # one sentence that a reader could quote
    detail: str
    condition: str  # what it rests on
    exhibit: Picture | Table
    scenarios: Sequence[Scenario]  # all whose numbers it uses. The page adds the caveats of their estimates
    caveats: Sequence[Note] = ()  # any that do not come from those scenarios' estimates


def named(run: Scenarios, *scenarios: Scenario) -> str:
    """As in "the scenarios data and joint", in the order of the run."""
    names = [scenario_mark(r.name) for r in run if r in scenarios]
    return f"the {'scenarios' if len(names) > 1 else 'scenario'} {listed(names)}"


def not_failed(run: Scenarios) -> list[Scenario]:
    """Those on which a finding may rest: all but the failed fits."""
    return [r for r in run if not failure(r)]


def estimated(run: Scenarios) -> list[Scenario]:
    return [r for r in not_failed(run) if r.settings.estimation.free]


def by_moments(run: Scenarios) -> list[Scenario]:
    return [r for r in estimated(run) if r.settings.method.has_objective]


def with_recessions(run: Scenarios) -> list[Scenario]:
    """The most telling first: those estimated on data, then other estimated ones, then the rest."""
    candidates = [r for r in not_failed(run) if "z" in r.settings.shocks.active and not continuous(r.settings)]
    return sorted(candidates, key=lambda r: (not r.settings.estimation.free, not r.settings.computed_targets))


def assumptions(r: Scenario) -> str:
    """The two on which the weight of z rests."""
    name, when = ("z_bar", "at its median") if continuous(r.settings) else ("z_l", "in booms")
    wedge = f"{sym(name)} {'estimated at' if name in r.settings.estimation.free else '='} {r.parameters[name]:.3g}"
    return f"{wedge} {when} and GDP measured as {r.settings.measures.output}"


def percent(share: float) -> str:
    """A tiny share gets few digits or none, since it would read as a misprint."""
    if share < 1e-4:
        return "less than 0.01%" if share else "0%"
    return f"{share:.0%}" if share >= 0.095 else f"{100 * share:.{2 if share >= 1e-3 else 1}g}%"


def short(value: float) -> str:
    return cell(0.0) if value == 0 else f"{value:.3g}".replace("-", "−")
