"""A scenario as an object to estimate or evaluate."""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from sortcycle.api.moments import checked, moments_at
from sortcycle.api.result import Result, evaluated
from sortcycle.arrays import one_thread
from sortcycle.config.load import one_scenario
from sortcycle.errors import SortcycleError
from sortcycle.files import PathLike
from sortcycle.methods.estimator import estimator
from sortcycle.model.parameters import Parameters
from sortcycle.steps.scenario import Scenario


class Model:
    """The model with its data and its method of estimation: one scenario of the workflow, in Python.

    It gives the workflow's numbers, needs no Snakemake and writes no files. Nothing is computed until you ask.

    >>> Model("data", {"targets": {"tfp_std": 0.012}}).targets["tfp_std"].item()
    0.012

    Args:
        scenario: The name of the scenario to start from, such as "published", "data" or "likelihood".
        changes: Settings that win over the scenario's own, as a dict with nested or dotted keys, or as the path of a
            YAML file. A dict may hold pandas data under `data.series.NAME.values`, functions under `variables` and
            `moments`, and a result's `parameters` under `parameters`. Changes that hold `run` or `scenarios` are read
            as the workflow reads them, and may define the scenario.
    """

    def __init__(self, scenario: str = "data", changes: Mapping[str, Any] | PathLike | None = None) -> None:
        if not isinstance(scenario, str) or (scenario.endswith((".yaml", ".yml")) and changes is None):
            raise SortcycleError('Name a scenario first and give your settings second, as in Model("data", changes).')
        if not isinstance(changes, Mapping | str | os.PathLike | None):
            raise SortcycleError(
                f"The changes must be a dict of settings or the path of a YAML file, not a {type(changes).__name__}. "
                'Give pandas data as in {"data.series.tfp.values": series}.'
            )
        if isinstance(changes, Mapping) and isinstance(given := changes.get("parameters"), Parameters | pd.Series):
            changes = {**changes, "parameters": vars(given) if isinstance(given, Parameters) else given.to_dict()}
        self._scenario = Scenario(scenario, one_scenario(scenario, changes))
        for key, function in self._scenario.settings.functions().items():
            function.loaded(key)  # now, so that a later edit or change of directory cannot alter this model

    def __repr__(self) -> str:
        s = self._scenario.settings
        return f"Model({self._scenario.name!r}: free {s.estimation.free}, targets {list(s.targets)})"

    @property
    def targets(self) -> pd.Series:
        """The numbers that the estimation aims at, by the name of each moment."""
        return self._scenario["targets"].set_index("moment")["value"].astype(float).rename("target")

    def moments(self, **parameters: float) -> pd.Series:
        """The model's value of each targeted moment, exactly as the search sees it.

        Give any parameters by name, as in `model.moments(sigma_1=0.3)`. The others keep their configured values, even
        after an estimation; to vary a parameter around the estimates, use `Result.moments`.

        The moments are NaN where there is no equilibrium. Those that depend on capital are also NaN where the
        household's problem cannot be solved, or where investment is targeted and has no log.
        """
        return moments_at(self._scenario, self._scenario.settings.parameters, parameters)

    def objective(self, **parameters: float) -> float:
        """The weighted sum of squared gaps between `moments` and `targets`, which the search minimises.

        It serves an optimiser of your own, and is infinite where the moments are NaN.
        """
        return self._scenario.shared(estimator).objective(self.moments(**parameters).to_numpy())

    def log_likelihood(self, **parameters: float) -> float:
        """The log density of the observed series at these parameters, with the others as configured.

        It counts the series alone, without the priors or the targets. It is minus infinity where the parameters
        could not have produced the data. The model needs `estimation.method: likelihood` or `state_space`.
        """
        r = self._scenario
        with one_thread():
            return r.shared(estimator).log_likelihood(checked(r.settings, parameters))

    def estimate(self) -> Result:
        """Estimate the free parameters: search from many starts or, by likelihood, draw from the posterior.

        All that follows from the estimates, such as errors, the bootstrap and the simulation, is computed when you
        first ask the result for it.
        """
        self._scenario["parameters"]
        return Result(self._scenario)

    def evaluate(self, **parameters: float) -> Result:
        """The result at these parameters, with the others as configured. Nothing is estimated.

        Raises `NoEquilibriumError` if the economy has no equilibrium there.
        """
        return Result(evaluated(self._scenario, checked(self._scenario.settings, parameters)))
