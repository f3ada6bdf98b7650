"""Moments that depend on capital: the household is solved and the economy simulated for every parameter vector.

As for the other moments, a row's value is the same to the last bit whatever is evaluated with it or before it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.variables import NEEDS_CAPITAL, Definition
from sortcycle.dynamics.euler import Budget
from sortcycle.dynamics.household import solve_household
from sortcycle.dynamics.runs import Runs, Tables, tabulate
from sortcycle.dynamics.warm_start import WarmSolver
from sortcycle.errors import EstimationError
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.estimation.moments.path_moments import PathFilter, path_statistic
from sortcycle.model.equilibrium import exists

ANCHOR_BITS = 18
RUNS_AT_ONCE, STATES_AT_ONCE = 1_000_000, 4000  # each times the parameter vectors

Paths = dict[str, Array]  # by variable, then (parameter vector, period)


def anchor_of(theta: Array) -> Array:
    """Parameters cut to five or six digits: the points of a finite difference and a search's last steps share them."""
    mantissa, exponent = np.frexp(theta)
    return np.ldexp(np.trunc(np.ldexp(mantissa, ANCHOR_BITS)), exponent - ANCHOR_BITS)


def _variables(moments: Iterable[Definition]) -> list[str]:
    return sorted({name for moment in moments for name in moment.of})


@dataclass(frozen=True, eq=False)
class CapitalMoments(MomentFunction):
    """Follows the path of the final simulation, from the same capital.

    A row is NaN where some state has no equilibrium, where the household cannot be solved, and where investment
    is targeted and is not positive in every period after the burn-in.
    """

    rebate_wedges: bool = field(kw_only=True)

    @cached_property
    def _on_path(self) -> dict[str, Definition]:
        return {name: moment for name, moment in self.definitions.items() if NEEDS_CAPITAL.intersection(moment.of)}

    @cached_property
    def _without_capital(self) -> MomentFunction:
        """The other moments need no path."""
        others = {name: moment for name, moment in self.definitions.items() if name not in self._on_path}
        shared = {f.name: getattr(self, f.name) for f in fields(MomentFunction)}
        return replace(MomentFunction(**shared), definitions=others)

    @cached_property
    def _runs(self) -> Runs:
        assert self.simulation
        path = self.shocks.path(self.simulation.periods, self.simulation.seed)
        return Runs(path, len(self.shocks.probability), self.simulation.burn_in)

    @cached_property
    def _filter(self) -> PathFilter:
        return PathFilter(len(self.path), self.detrend)

    @cached_property
    def _solver(self) -> WarmSolver:
        return WarmSolver()

    def _households(self, theta: Array, variables: Iterable[str] = ()) -> tuple[Budget, Array, dict[str, Array]]:
        """The budgets, which rows have them, and these variables by (row, state)."""
        p, by_state = self.parameters(theta), partial(self.shocks.by_state, batch=len(theta))
        eq = self.shocks.unchecked_equilibrium(p)
        budget = Budget.of(eq, self.shocks.transition, self.rebate_wedges).map(lambda value: by_state(value)[..., None])
        scalars = {name: budget.own[name][:, :1] for name in ("alpha", "beta", "delta", "risk_aversion")}
        valid = by_state(exists(eq) & self.admits(p))
        valid &= np.isfinite(np.log(budget.income) + np.log(budget.steady_capital()))[..., 0]
        values = {name: by_state(self.measures.of(eq, name)) for name in variables}
        return replace(budget, **scalars), np.asarray(valid.all(axis=1)), values

    def _tables(self, budget: Budget, anchors: Budget) -> Iterator[tuple[Array, Tables]]:
        """(rows, their tables), for the households that can be solved."""
        for solved, policies in self._solver(budget, anchors):
            for rows, tables in tabulate(policies):
                yield solved[rows], tables

    def _paths(self, theta: Array, variables: list[str]) -> Iterator[tuple[Array, Paths]]:
        """(rows, their variables as `measured_path` has them, but for investment, which is not in logs)."""
        dynamic = [name for name in variables if name in NEEDS_CAPITAL]
        static = [name for name in variables if name not in NEEDS_CAPITAL]
        budget, valid, by_state = self._households(np.vstack([theta, anchor_of(theta)]), {"tfp", *static})
        usable = np.flatnonzero(valid[: len(theta)])
        for solved, tables in self._tables(budget[usable], budget[usable + len(theta)]):
            rows = usable[solved]
            gdp = budget.alpha[rows] * tables.log_capital
            gdp[..., 0] += by_state["tfp"][rows]
            functions = {"gdp": gdp, "consumption": tables.log_consumption, "investment": tables.investment}
            for part, series in self._runs.series(tables.motion, [functions[name] for name in dynamic]):
                paths = {name: by_state[name][rows[part]].take(self.path, axis=1) for name in static}
                yield rows[part], paths | dict(zip(dynamic, series.swapaxes(0, 1), strict=True))

    def _moments_on_path(self, theta: Array) -> Iterator[tuple[Array, Array]]:
        """(rows, their moments), for the rows that have any."""
        moments = self._on_path.values()
        filtered = {name for moment in moments if moment.filtered for name in moment.of}
        for rows, paths in self._paths(theta, _variables(moments)):
            if "investment" in paths:
                if not (positive := paths["investment"].min(axis=1) > 0).any():
                    continue
                if not positive.all():
                    rows, paths = rows[positive], {name: path[positive] for name, path in paths.items()}
                paths["investment"] = np.log(paths["investment"])
            cycles = {name: self._filter(paths[name]) for name in filtered}
            yield rows, np.column_stack([path_statistic(moment, paths, cycles) for moment in moments])

    def __call__(self, theta: Array) -> Array:
        values, on_path = np.full((len(theta), len(self.names)), np.nan), np.isin(self.names, list(self._on_path))
        size = 1 + min(RUNS_AT_ONCE // len(self._runs.kinds), STATES_AT_ONCE // len(self.shocks.probability))
        simulated = np.zeros(len(theta), bool)
        with np.errstate(all="ignore"):
            for first in range(0, len(theta), size):
                for rows, found in self._moments_on_path(theta[first : first + size]):
                    values[np.ix_(first + rows, on_path)], simulated[first + rows] = found, True
        if not on_path.all():
            values[np.ix_(simulated, ~on_path)] = self._without_capital(theta[simulated])
        return values

    def simulated_sample(self, theta: Array) -> pd.DataFrame:
        """The targeted variables period by period, for one parameter vector. Says why if there are none."""
        with np.errstate(all="ignore"):
            found = list(self._paths(theta[None], _variables(self.moments)))
        if not found:
            p = self.parameters(theta)
            solve_household(self.shocks.equilibrium(p), self.shocks.transition, rebate_wedges=self.rebate_wedges)
            raise EstimationError("Income or capital overflows floating point. Use less extreme parameters.")
        sample = pd.DataFrame({name: path[0] for name, path in found[0][1].items()})
        if "investment" not in sample:
            return sample
        if negative := (sample["investment"] <= 0).sum():
            target = next(name for name, moment in self.definitions.items() if "investment" in moment.of)
            raise EstimationError(
                f"targets.{target} is a moment of log investment, and at these parameters investment is not positive "
                f"in {negative:,} of {len(sample):,} simulated years. Lower z_h or the other shocks, raise delta, "
                "or drop the target."
            )
        return sample.assign(investment=np.log(sample["investment"]))
