"""One experiment at a result's parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from sortcycle.config.experiments import ExperimentSettings, check_experiment
from sortcycle.config.messages import validate
from sortcycle.config.types import Section
from sortcycle.notes import Note, attach, caveats_in, each_once, notes_in
from sortcycle.reporting.tables.scenario import scenario_table
from sortcycle.reporting.tables.typeset import Table
from sortcycle.steps.experiments import solvers
from sortcycle.steps.plan import experiments
from sortcycle.steps.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.figure import Figure

OWN_TABLES = [frame.name for step in experiments.STEPS for frame in step.writes]
UNNAMED = ""


class _Asked(Section):
    experiment: ExperimentSettings  # whose name stands in messages


class _ScenarioWith(Scenario):
    """A scenario with one experiment in place of its own. It shares every other table, so nothing is computed twice."""

    def __init__(self, parent: Scenario, experiment: ExperimentSettings) -> None:
        super().__init__(parent.name, parent.settings.model_copy(update={"experiments": {UNNAMED: experiment}}))
        self.parent = parent

    def shards(self, table: str) -> list[pd.DataFrame]:
        return super().shards(table) if table in OWN_TABLES else self.parent.shards(table)


class Experiment:
    """What `Result.experiment` returns. It prints as a table of its effects and its welfare.

    `effects`, `welfare_intervals`, the table and the figure need the bootstrap or the posterior, so they take a moment
    the first time. Every DataFrame carries the caveats in its `attrs`.
    """

    def __init__(self, scenario: Scenario, given: Mapping[str, Any], of_folder: Sequence[Note] = ()) -> None:
        experiment = validate(_Asked, {"experiment": dict(given)}).experiment
        check_experiment("experiment", experiment, scenario.settings)
        self._scenario, self._of_folder = _ScenarioWith(scenario, experiment), of_folder
        self._scenario["experiments"]

    def _frame(self, name: str) -> pd.DataFrame:
        return self._scenario[name].drop(columns="experiment")

    @property
    def path(self) -> pd.DataFrame:
        """A row for each `year` from 0, with every variable in levels. `capital` is that at the start of the year."""
        return self._frame("experiments")

    @property
    def baseline(self) -> pd.DataFrame:
        """The same as `path`, for an economy in which nothing changes."""
        return self._frame("experiment_baselines")

    @property
    def welfare(self) -> pd.Series:
        """The lasting rise in consumption, in percent, that is worth as much as the path, transition included.

        `gain` is under the paper's budget, and `gain_rebated` with the wedges rebated to the household.
        """
        gains = self._scenario.shared(solvers)[UNNAMED].at_estimate.gains
        welfare = pd.Series({measure: gain.item() for measure, gain in gains.items()}, name="percent")
        attach(welfare, caveats_in(self._scenario.details("experiments")))
        return welfare

    @property
    def effects(self) -> pd.DataFrame:
        """Each `variable`'s `change` from the baseline in each `year`, with the `lower` and `upper` end of its band.

        `unit` says whether the change is in percent or a difference. The ends are NaN if the result has no draws.
        """
        return self._frame("experiment_effects")

    @property
    def welfare_intervals(self) -> pd.DataFrame:
        """The `value` of each gain, with the `lower` and `upper` end of its interval."""
        return self._frame("experiment_welfare").set_index("measure")

    def _notes(self) -> list[Note]:
        """The warnings first."""
        r = self._scenario
        carried = [r.details(name) for name in r.at_hand()]
        found = (note for attrs in carried for note in (*notes_in(attrs), *caveats_in(attrs)))
        return sorted(each_once([*self._of_folder, *found]), key=lambda note: note.level != "warning")

    @property
    def notes(self) -> pd.DataFrame:
        """What to know of this experiment and of the estimates behind it, in the form of `Result.notes`."""
        return pd.DataFrame(self._notes(), columns=Note._fields)

    @property
    def warnings(self) -> list[str]:
        """Those of the `notes` that you should read before you trust the numbers."""
        return [str(note) for note in self._notes() if note.level == "warning"]

    def table(self) -> Table:
        """The main effects in a few years, and both gains, typeset for reading. It has `to_latex` and `to_csv`."""
        return scenario_table(self._scenario, "experiments")

    def plot(self, *, notes: bool = True) -> Figure:
        """The main effects year by year, with their bands, as a Matplotlib figure. `notes` is as in `Result.plot`."""
        from sortcycle.reporting.figures.scenario import draw

        return draw(self._scenario, "experiments", notes=notes)

    def _overview(self) -> Table:
        table = self.table()
        return replace(table, warned=tuple(note for note in self._notes() if note.level == "warning"))

    def __repr__(self) -> str:
        return repr(self._overview())

    def _repr_html_(self) -> str:
        return self._overview()._repr_html_()
