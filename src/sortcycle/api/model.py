"""A scenario as an object to estimate or evaluate."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from sortcycle.api.result import Result
from sortcycle.arrays import Array, one_thread
from sortcycle.config.checks import why_idle
from sortcycle.config.load import changed, one_scenario
from sortcycle.errors import SortcycleError, suggest
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.files import PathLike
from sortcycle.model.parameters import RANGES, TRANSITION_PARAMETERS
from sortcycle.steps.problem import criterion
from sortcycle.steps.scenario import Scenario


class Model:
    """A scenario of the workflow, in Python. It needs no Snakemake and writes no files.

    `changes` is a dict of settings, nested or with dotted keys, or the path of a YAML file. They win over the
    scenario's own, unless they hold `run` or `scenarios`: then they are read exactly as the workflow reads them.

    >>> Model("data", {"targets": {"tfp_std": 0.012}}).targets["tfp_std"].item()
    0.012
    """

    def __init__(self, scenario: str = "data", changes: Mapping[str, Any] | PathLike | None = None) -> None:
        self._scenario = Scenario(scenario, one_scenario(scenario, changes))
        self._functions: dict[tuple[str, ...], MomentFunction] = {}

    def __repr__(self) -> str:
        s = self._scenario.settings
        return f"Model({self._scenario.name!r}: free {s.estimation.free}, targets {list(s.targets)})"

    @property
    def targets(self) -> pd.Series:
        """The targets, by moment."""
        return self._scenario["targets"].set_index("moment")["value"].astype(float).rename("target")

    def _checked(self, parameters: Mapping[str, float]) -> dict[str, float]:
        for name, value in parameters.items():
            if name not in RANGES:
                raise SortcycleError(f"{name} is not a parameter. {suggest(name, RANGES)}")
            if cause := why_idle(self._scenario.settings, name):
                raise SortcycleError(cause)
            if (not isinstance(value, Real) and np.shape(value) != ()) or isinstance(value, str | bool | None):
                raise SortcycleError(f"{name} = {value!r} is not a number. Give one number for each parameter.")
        return {name: float(value) for name, value in parameters.items()}

    def _moments(self, parameters: Mapping[str, float]) -> Array:
        s, given = self._scenario.settings, self._checked(parameters)
        function = self._scenario.shared(criterion).moments
        if not all(RANGES[name].contains(value) for name, value in given.items()):
            return np.full(len(function.names), np.nan)
        if others := {name: value for name, value in given.items() if name not in function.free}:
            if set(others).isdisjoint(TRANSITION_PARAMETERS):  # the chain stays, so one function serves every call
                if (names := tuple(others)) not in self._functions:
                    ranges = {name: (RANGES[name].low, RANGES[name].high) for name in names}
                    self._functions[names] = replace(function, ranges={**function.ranges, **ranges})
                function = self._functions[names]
            else:
                fixed = replace(function.fixed, **others)
                function = replace(function, fixed=fixed, shocks=function.shocks.at(fixed))
        with one_thread():
            return function(np.array([[given.get(name, s.parameters[name]) for name in function.free]]))[0]

    def moments(self, **parameters: float) -> pd.Series:
        """The targeted moments exactly as the search sees them: NaN where there is no equilibrium.

        With targets that depend on capital, also where the household cannot be solved or investment has no log.
        Parameters that are not given keep their configured values.
        """
        names = pd.Index(list(self._scenario.settings.targets), name="moment")
        return pd.Series(self._moments(parameters), names, name="model")

    def objective(self, **parameters: float) -> float:
        """What the search minimises, for an optimiser of your own. Infinite where there is no equilibrium."""
        problem = self._scenario.shared(criterion)
        residuals = np.vecmat(self._moments(parameters) - problem.targets, problem.root)
        return float(residuals @ residuals) if np.isfinite(residuals).all() else inf

    def estimate(self) -> Result:
        """Run the multistart search. Errors, the bootstrap and the simulation follow when they are asked for."""
        self._scenario["parameters"]
        return Result(self._scenario)

    def evaluate(self, **parameters: float) -> Result:
        """The results at these parameters, and the configured values of the rest. Nothing is estimated."""
        settings = changed(self._scenario.settings, {"parameters": self._checked(parameters), "estimation.free": []})
        scenario = Scenario(self._scenario.name, settings)
        scenario["parameters"]
        return Result(scenario)
