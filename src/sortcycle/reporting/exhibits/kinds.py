"""What a declaration of a figure or a typeset table consists of."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from sortcycle.config.schema import Settings
from sortcycle.steps.plan import needs_of
from sortcycle.steps.plan.kinds import Need, all_hold

# The headings of a scenario's detail in the report, in their order.
SECTIONS = ESTIMATES, DATA, SHOCKS, FIRMS, EXPERIMENTS, FIXED = (
    "Estimates",
    "Beside the data",
    "Shocks",
    "Firms, wages and welfare",
    "Experiments",
    "Fixed parameters and earlier results",
)

SEVERAL_SHOCKS = Need(lambda s: len(s.shocks.active) > 1, "It needs a second shock in shocks.active.")
RECESSIONS = Need(lambda s: "z" in s.shocks.active, "It needs z in shocks.active.")


@dataclass(frozen=True)
class Exhibit:
    """A scenario has it if it has the first table that it shows, and if its further `needs` hold."""

    name: str  # of its files
    title: str
    caption: str = ""  # of a figure. A table's builder writes its footnote
    function: str = ""  # the one within sortcycle.reporting that makes it from a scenario
    shows: tuple[str, ...] = ()  # the tables whose numbers it shows, and whose caveats it therefore states
    also_reads: tuple[str, ...] = ()
    needs: tuple[Need, ...] = ()
    section: str = ""  # of a scenario's detail in the report, if it is shown there
    informative: tuple[Need, ...] = ()  # unless these hold too it says nothing, and the report leaves it out
    in_paper: str = ""  # the paper's exhibit that it replicates
    takes_variables: bool = False  # whether the function of a figure takes a list of them after the scenario
    names_country: bool = False  # whether a table holds data, so that its footnote must say whose

    @property
    def reads(self) -> tuple[str, ...]:
        return *self.shows, *self.also_reads

    @property
    def every_need(self) -> tuple[Need, ...]:
        return *(need for table in self.shows[:1] for need in needs_of(table)), *self.needs

    def exists(self, s: Settings) -> bool:
        return all_hold(self.every_need, s)

    def why_absent(self, s: Settings) -> str:
        return next(need.otherwise for need in self.every_need if not need.holds(s))

    def maker(self) -> Callable[..., Any]:
        module, _, name = self.function.rpartition(".")
        return getattr(import_module(f"sortcycle.reporting.{module}"), name)
