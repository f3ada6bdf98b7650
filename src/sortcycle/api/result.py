"""What an estimation or an evaluation found."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from sortcycle.api.experiment import Experiment
from sortcycle.api.folder import open_folder, save_folder
from sortcycle.api.moments import checked, moments_at, notes_on_units
from sortcycle.api.notes import every_note, warnings_of
from sortcycle.config.load import changed
from sortcycle.errors import FunctionError, SortcycleError, suggest
from sortcycle.files import PathLike, write_for_user
from sortcycle.methods.estimator import estimator
from sortcycle.model.parameters import Parameters
from sortcycle.notes import Note, add_notes
from sortcycle.notes.run import of_the_starting_estimates
from sortcycle.reporting.exhibits import FIGURES, TABLES, figures_of, typeset_tables_of
from sortcycle.reporting.tables.estimates import overview
from sortcycle.reporting.tables.scenario import scenario_table
from sortcycle.reporting.tables.typeset import Table
from sortcycle.steps.caveats import caveats
from sortcycle.steps.plan import FRAMES, RESULT_TABLES, tables_of, why_absent
from sortcycle.steps.scenario import Scenario
from sortcycle.store import require_room

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ESTIMATES = ["estimate", "std_error", "lower", "upper"]
MORE = "For the names of all that this result holds, see its .tables, .figures and .frames."


class Result:
    """What `Model.estimate`, `Model.evaluate` and `load` return. It prints as a table of estimates and fit.

    Every table of numbers that a run would store is an attribute, such as `fit`, `simulation`, `irf` or `posterior`.
    Each is a pandas DataFrame that is computed on first use, and `frames` lists them. A result can be pickled, with
    any functions of your own; to keep one for long, use `save`.
    """

    def __init__(self, scenario: Scenario, of_folder: Sequence[Note] = ()) -> None:
        self._scenario, self._of_folder = scenario, of_folder

    @property
    def parameters(self) -> Parameters:
        """The estimates, with the other parameters as configured, in the form that `solve` takes."""
        return Parameters(**{**self._scenario.settings.parameters, **self._scenario.parameters})

    @property
    def estimates(self) -> pd.DataFrame:
        """Each parameter's `estimate` and `std_error`, and the `lower` and `upper` end of its interval.

        By moments, the errors and intervals come from the sandwich formula, and the frame `intervals` has the
        bootstrap's. By likelihood, they are the posterior's median, standard deviation and central interval. If
        nothing was estimated, there are no rows.
        """
        r = self._scenario
        if (table := r.settings.method.estimates) not in r:
            return pd.DataFrame(columns=ESTIMATES, dtype=float).rename_axis("parameter")
        return r[table].set_index("parameter").drop(list(r.shared(estimator).derived))[ESTIMATES]

    @property
    def warnings(self) -> list[str]:
        """What to know before you trust the numbers: of the data, the estimates and every frame computed so far."""
        return list(map(str, warnings_of(self._scenario, self._of_folder)))

    @property
    def notes(self) -> pd.DataFrame:
        """Every warning, caveat and milder note so far: of the data, the estimates and each frame that was computed.

        Each has a `code` that stays the same between releases, a `level`, a `fact` and any `advice`. `about` names what
        it singles out. A caveat also has a `tag`. `frames` lists the frames that carry it.
        """
        return every_note(self._scenario, self._of_folder)

    @property
    def evidence(self) -> pd.DataFrame:
        """The paper's two facts in this result's own series: the correlation of each dispersion with GDP.

        There is a row for each series and each way of detrending, with the `lower` and `upper` end of a 95% interval.
        The paper has a positive correlation for wages, and a negative one for productivity.
        """
        from sortcycle.steps.evidence import own_evidence

        return own_evidence(self._scenario)

    @property
    def frames(self) -> list[str]:
        """The names of the attributes that hold this result's numbers, each as a pandas DataFrame."""
        return [name for name in (*tables_of(self._scenario.settings), "panel") if name != "parameters"]

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes."""
        return typeset_tables_of(self._scenario.settings)

    @property
    def figures(self) -> list[str]:
        """The names that `plot` takes."""
        return figures_of(self._scenario.settings)

    def moments(self, **parameters: float) -> pd.Series:
        """The targeted moments with some parameters changed, and the others at this result's own values.

        So `result.moments()` gives the fit, and `result.moments(sigma_1=0.3)` shows what `sigma_1` alone does to it.
        As in `Model.moments`, they are NaN where there is no equilibrium. Moving `psi` gives a warning, since its
        effect depends on the arbitrary unit of types. The effect that `experiment` gives does not.
        """
        r, around = self._scenario, vars(self.parameters)
        if r.files and (files := r.settings.code_files(r.settings.targets)):
            again = moments_at(r, around, {})
            _require_as_stored(again, r["fit"].set_index("moment")["model"][again.index], files)
        moments = moments_at(r, around, parameters)
        add_notes(moments, notes_on_units(around, parameters))
        return moments

    def evaluate(self, **parameters: float) -> Result:
        """A new result with some parameters changed, and the others at this result's own values.

        Nothing is estimated again, so `result.evaluate(beta=0.9).irf` shows what `beta` alone does to the responses.
        Any caveats of the estimates stay with it, and moving `psi` adds one, as in `moments`. It is another
        economy, long after any change. For the way there and what it is worth, use `experiment`.
        """
        r = self._scenario
        estimates = {name: r.parameters[name] for name in r.settings.estimation.free}
        if r.files and (files := r.settings.code_files()):
            self.moments()
            again = evaluated(r, estimates)
            for table, columns in (("states", list(r.settings.variables)), ("untargeted", ["model"])):
                _require_as_stored(again[table][columns], r[table][columns], files)
        new = evaluated(r, estimates | checked(r.settings, parameters))
        for caveat in caveats(r, "parameters"):  # from there they reach every other table
            if estimates and caveat not in caveats(new, "targets"):
                caveat = of_the_starting_estimates(caveat)
            add_notes(new["parameters"], [caveat._replace(level="warning")])
        add_notes(new["parameters"], notes_on_units(vars(self.parameters), parameters))
        return Result(new, self._of_folder)

    def experiment(
        self, *, years: int | None = None, foresight: bool = True, growth: bool = False, **paths: Any
    ) -> Experiment:
        """What happens, year by year, if shocks or parameters follow these paths, and what that is worth.

        Give a path by name for `z`, `z_k`, `A`, or any parameter of a year's equilibrium. It is one value, which is
        permanent, or a list by year from 0, whose last value lasts for ever. A value is a number, a multiple of the
        present value such as `{"times": 0.8}`, or the name of a parameter such as `"z_h"`.

        Args:
            years: How many years are shown: 40 by default, or more for a long path. Welfare counts every year.
            foresight: By default the economy starts in its steady state, and the household learns the whole path in
                year 0. With False the path is a history of the active shocks, which follows a long boom, and the
                household saves by its usual rule.
            growth: With True, an A that is a random walk keeps its drift. By default it is at rest.
        """
        given = paths | {"years": years, "foresight": foresight, "growth": growth}
        return Experiment(self._scenario, given, self._of_folder)

    def to_dynare(self, path: PathLike | None = None) -> str:
        """The economy at these parameters, as the text of a model file for Dynare. It is also written to `path`."""
        from sortcycle.reporting.dynare import model_file

        return write_for_user(path, model_file(self._scenario, self._of_folder))

    def plot(self, name: str, *, variables: Sequence[str] | None = None, notes: bool = True) -> Figure:
        """One of `figures`, such as "irf", as a Matplotlib figure. Its `savefig` writes it to a file.

        Args:
            name: The figure's name.
            variables: For "irf" and "shocks", the variables to draw, such as `["output", "var_log_wage"]`.
            notes: With False, the footnote and its caveats are left out of the picture. The figure's attribute `notes`
                holds that text either way, so that you can put it in your caption.
        """
        from sortcycle.reporting.figures.scenario import draw

        if name not in self.figures:
            raise SortcycleError(self._lacks("figure", name, self.figures))
        return draw(self._scenario, name, variables, notes)

    def table(self, name: str) -> Table:
        """One of `tables`, such as "estimates", typeset for reading. It prints, and has `to_latex` and `to_csv`."""
        if name not in self.tables:
            raise SortcycleError(self._lacks("table", name, self.tables))
        return scenario_table(self._scenario, name)

    def save(self, folder: PathLike) -> None:
        """Write every frame and the settings to a folder, from which `load` gives this result back.

        Frames that you have not used yet are computed first, so they need neither your data nor your
        functions again. The folder holds Parquet files and `config.yaml`, as a scenario's folder in `results/` does. An
        earlier `save` in the same folder is replaced, and a folder that holds any other results is refused.
        """
        save_folder(self._scenario, folder, self._of_folder)

    def _lacks(self, kind: str, name: str, names: list[str]) -> str:
        elsewhere = {f"result.{name}": self.frames, f"result.table({name!r})": self.tables}
        calls = [
            call for call, there in (elsewhere | {f"result.plot({name!r})": self.figures}).items() if name in there
        ]
        remedy = f"Use {' or '.join(calls)}." if calls else suggest(name, names)
        if not calls and (exhibit := {"figure": FIGURES, "table": TABLES}.get(kind, {}).get(name)):
            remedy = exhibit.why_absent(self._scenario.settings)
        return f"The scenario {self._scenario.name} has no {kind} {name!r}. {remedy}"

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name.startswith("_") or hasattr(Result, name):  # pickle's questions, or a fault inside a property
            return object.__getattribute__(self, name)
        r = self._scenario
        if name == "panel" and name not in r:
            from sortcycle.steps.firms import simulate_panel

            size, remedy = r.settings.panel, "Lower panel.firms, or write it in pieces with: sortcycle run panel"
            require_room("The firm panel", size.firms * size.periods, len(FRAMES["panel"].columns), remedy)
            return pd.concat(simulate_panel(r), ignore_index=True)
        if name in ("log_likelihood", "objective"):
            raise AttributeError(
                f"{name} belongs to the Model. Give it parameters by name, as in model.{name}(psi=0.5)."
            )
        if name not in (*RESULT_TABLES, "panel"):
            raise AttributeError(self._lacks("attribute", name, dir(self)))
        if name not in r:
            raise AttributeError(f"The scenario {r.name} has no table `{name}`. {why_absent(r.settings, name)}")
        return r[name].copy()

    def __dir__(self) -> list[str]:
        return sorted([*(name for name in vars(Result) if not name.startswith("_")), *self.frames])

    def _overview(self) -> Table:
        return replace(overview(self._scenario), warned=tuple(warnings_of(self._scenario, self._of_folder)))

    def __repr__(self) -> str:
        return f"{self._overview()!r}\n{MORE}"

    def _repr_html_(self) -> str:
        return f"{self._overview()._repr_html_()}<p><small>{MORE}</small></p>"


def _require_as_stored(again: pd.Series | pd.DataFrame, stored: pd.Series | pd.DataFrame, files: list[str]) -> None:
    """A folder holds no code, so the user's files may have changed since it was written."""
    if not np.allclose(again, stored, rtol=1e-6, atol=1e-10, equal_nan=True):
        raise FunctionError(
            f"{' or '.join(files)} no longer gives the moments that this result stored. Restore the version that made "
            "it, in the working directory, or estimate again."
        )


def evaluated(r: Scenario, parameters: Mapping[str, float]) -> Scenario:
    """The same scenario with these parameters set, and none free."""
    scenario = r.on_same_data(changed(r.settings, {"parameters": parameters, "estimation.free": []}))
    scenario["parameters"]
    return scenario


def load(folder: PathLike) -> Result:
    """The result in a folder that `Result.save` wrote, or in a scenario's folder of a run, such as "results/data".

    A frame that the folder lacks is computed on request, from the stored estimates. Loading runs none of your code.
    It warns if the folder mixes two runs, as a failed run can leave it.
    """
    return Result(*open_folder(folder))
