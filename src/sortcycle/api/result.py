"""What an estimation or an evaluation found."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from sortcycle.errors import SortcycleError, suggest
from sortcycle.model.parameters import Parameters
from sortcycle.reporting.catalogue import TABLES
from sortcycle.reporting.tables.scenario import overview, scenario_table
from sortcycle.reporting.tables.typeset import Table
from sortcycle.steps.plan import RESULT_TABLES, figures_of, tables_of
from sortcycle.steps.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ESTIMATES = ["estimate", "std_error", "lower", "upper"]


class Result:
    """Each table of the manual is an attribute, such as `fit`, `simulation` or `irf`, computed on first use."""

    def __init__(self, scenario: Scenario, cautions: Sequence[str] = ()) -> None:
        self._scenario, self._cautions = scenario, cautions

    @property
    def parameters(self) -> Parameters:
        """The estimates, with the other parameters as configured."""
        return Parameters(**{**self._scenario.settings.parameters, **self._scenario.parameters})

    @property
    def estimates(self) -> pd.DataFrame:
        """By parameter, with sandwich errors and intervals. `intervals` has the bootstrap's."""
        if "standard_errors" not in self._scenario:
            return pd.DataFrame(columns=ESTIMATES, dtype=float).rename_axis("parameter")
        return self._scenario["standard_errors"].set_index("parameter")[ESTIMATES]

    @property
    def warnings(self) -> list[str]:
        """Those of the data, the search and the errors, and of every other table computed so far."""
        r = self._scenario
        first = r.notes("starts", "targets", "fit", "identification", "standard_errors", "j_test", level="warning")
        return list(dict.fromkeys([*self._cautions, *first, *r.notes(level="warning")]))

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name == "panel" and name not in self._scenario:
            return pd.concat(self._scenario.module("steps.firms").simulate_panel(self._scenario), ignore_index=True)
        if name not in (*RESULT_TABLES, "panel"):
            known = "" if name.startswith("_") else f" {suggest(name, dir(self))}"
            raise AttributeError(f"A result has no attribute {name!r}.{known}")
        if name not in self._scenario:
            raise AttributeError(
                f"The scenario {self._scenario.name} has no table `{name}`. Errors need a free parameter, and the "
                "bootstrap also needs draws and a target that is `data` or has a std_error."
            )
        return self._scenario[name].copy()

    def __dir__(self) -> list[str]:
        return sorted(
            {"estimates", "warnings", "parameters", "plot", "table", "panel", *tables_of(self._scenario.settings)}
        )

    def plot(self, name: str) -> Figure:
        """A figure, by the name of its file, such as "irf"."""
        from sortcycle.reporting.figures.scenario import draw

        if name not in (names := figures_of(self._scenario.settings)):
            raise SortcycleError(f"The scenario {self._scenario.name} has no figure '{name}'. {suggest(name, names)}")
        return draw(self._scenario, name)

    def table(self, name: str) -> Table:
        """A typeset table, by the name of its file, such as "table2". It prints, and has `to_latex()`."""
        if name not in (names := list(TABLES)):
            raise SortcycleError(f"The scenario {self._scenario.name} has no table '{name}'. {suggest(name, names)}")
        return scenario_table(self._scenario, name)

    def _overview(self) -> Table:
        return replace(overview(self._scenario), warnings=tuple(self.warnings))

    def __repr__(self) -> str:
        return repr(self._overview())

    def _repr_html_(self) -> str:
        return self._overview()._repr_html_()
