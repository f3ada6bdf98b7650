"""A scenario's estimation by moments."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf

import numpy as np
import pandas as pd

from sortcycle.arrays import Array, one_thread
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.estimation.search.multistart import FINISHED
from sortcycle.methods.estimator import Estimator
from sortcycle.methods.smm.search import select_best
from sortcycle.model.parameters import CAPITAL_WEDGE_PARAMETERS, RANGES, TRANSITION_PARAMETERS
from sortcycle.notes import Note, notes_in
from sortcycle.steps.caveats import caveats
from sortcycle.steps.problem import criterion, moment_function
from sortcycle.steps.scenario import Scenario, Tables


class ByMoments(Estimator):
    def __init__(self, r: Scenario) -> None:
        super().__init__(r)
        self._widened: dict[tuple[str, ...], MomentFunction] = {}  # with more parameters free, by their names

    def select(self) -> Tables:
        return select_best(self.r)

    def _function_of(self, given: Mapping[str, float]) -> MomentFunction:
        function = self.r.shared(moment_function)
        others = {name: value for name, value in given.items() if name not in function.free}
        if not others:
            return function
        if not set(others).isdisjoint(TRANSITION_PARAMETERS + CAPITAL_WEDGE_PARAMETERS):  # freeing z_k would order it
            fixed = replace(function.fixed, **others)
            return replace(function, fixed=fixed, shocks=function.shocks.at(fixed))
        if (names := tuple(others)) not in self._widened:  # the chain stays, so one function serves every call
            ranges = {name: (RANGES[name].low, RANGES[name].high) for name in names}
            self._widened[names] = replace(function, ranges={**function.ranges, **ranges})
        return self._widened[names]

    def moments(self, around: Mapping[str, float], given: Mapping[str, float]) -> Array:
        function, point = self._function_of(given), {**around, **given}
        with one_thread():
            return function(np.array([[point[name] for name in function.free]]))[0]

    def objective(self, moments: Array) -> float:
        problem = self.r.shared(criterion)
        residuals = np.vecmat(moments - problem.targets, problem.root)
        return float(residuals @ residuals) if np.isfinite(residuals).all() else inf

    def draws(self) -> pd.DataFrame:
        """The bootstrap's that found a least value."""
        draws = self.r["bootstrap"]
        return draws[draws["status"].isin(FINISHED)].reset_index(drop=True)

    def notes_on_few_draws(self, solved: int) -> list[Note]:
        """If there are none at all, the bootstrap says why."""
        return notes_in(self.r["bootstrap"].attrs) if self.draws().empty else []

    def sweep_point(self) -> tuple[pd.DataFrame, list[Note]]:
        r, starts = self.r, self.r["starts"]
        table = r["standard_errors"].assign(
            objective=starts.loc[starts["selected"], "objective"].item(),
            reached_best=float(starts["reached_best"].sum()),
            message=" ".join(map(str, r.notes("starts", "targets", level="warning"))),
        )
        return table, caveats(r)
