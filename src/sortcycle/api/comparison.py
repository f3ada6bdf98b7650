"""Results beside each other."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import pandas as pd

from sortcycle.api.notes import warnings_of
from sortcycle.api.result import Result
from sortcycle.errors import SortcycleError
from sortcycle.notes import Note
from sortcycle.reporting.tables import latex, outcomes
from sortcycle.reporting.tables.comparison import comparison_table, on_single_lines
from sortcycle.reporting.tables.typeset import Table
from sortcycle.reporting.wording import sentences
from sortcycle.steps.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Table):
    """What `side_by_side` returns: a table that can also draw its results."""

    _scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    _warnings: Mapping[str, Sequence[Note]] = field(default_factory=dict)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Each result's, behind the name of its column."""
        return tuple(f"{name}: {warning}" for name, own in self._warnings.items() for warning in own)

    def plot(self, name: str = "irf", *, variables: Sequence[str] | None = None, notes: bool = True) -> Figure:
        """The results' impulse responses on top of each other. The options are those of `Result.plot`."""
        from sortcycle.reporting.figures.scenario import draw_together

        if name != "irf":
            raise SortcycleError(f'Only "irf" is drawn for several results. For {name!r}, call each result\'s `plot`.')
        return draw_together(self._scenarios, variables, notes)

    def _panels_in_latex(self, note: str) -> Mapping[str, pd.DataFrame]:
        """The user's headings take mathematics. Errors move up beside their numbers if that saves a second float."""
        headings = {name: latex.with_formulas(name) for name in self._scenarios}
        panels = {heading: frame.rename(columns=headings) for heading, frame in self.panels.items()}
        shorter = on_single_lines(panels)
        return shorter if latex.fits_one_float(shorter, note) and not latex.fits_one_float(panels, note) else panels


def side_by_side(results: Mapping[str, Result]) -> Comparison:
    """One table with a column for each result: its estimates, errors and fit, and the outcomes that suit its method.

    Give the results by their headings, as in `side_by_side({"US": us, "With $A$": other})`. The table prints, and has
    `to_latex`, `to_csv`, `to_frame` and `plot`.
    """
    if not (isinstance(results, Mapping) and results and all(isinstance(r, Result) for r in results.values())):
        raise SortcycleError('side_by_side takes results by their headings, as in {"US": Model("data").estimate()}.')
    scenarios = {str(name): result._scenario for name, result in results.items()}
    warnings = {str(name): warnings_of(result._scenario, result._of_folder) for name, result in results.items()}
    rows = outcomes.outcomes_of(list(scenarios.values()))
    table = comparison_table(scenarios, "Estimates and fit", warnings, rows)
    footnote = sentences(table.footnote, *(outcomes.NOTES.get(label, "") for label in rows))
    return Comparison(**vars(replace(table, footnote=footnote)), _scenarios=scenarios, _warnings=warnings)
