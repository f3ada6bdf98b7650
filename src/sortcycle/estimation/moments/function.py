"""The model's moments as a function of the free parameters, for many parameter vectors at once.

Each row of a batch is computed by itself, with no matrix product across rows, so that its value is
the same to the last bit however the rows are shared among jobs.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.schema import Detrend
from sortcycle.config.variables import NEEDS_CAPITAL, Definition, Measures
from sortcycle.data.kernels import correlation, std_from
from sortcycle.data.own_statistics import on_each_path
from sortcycle.estimation.moments.indicators import ErgodicIndicators, Indicators, SimulatedIndicators
from sortcycle.estimation.moments.sample_moments import SampleMoments, SamplePaths
from sortcycle.estimation.moments.short_paths import expansion
from sortcycle.model.equilibrium import Equilibrium, exists
from sortcycle.model.parameters import CAPITAL_WEDGE_PARAMETERS, TRANSITION_PARAMETERS, Parameters
from sortcycle.model.shocks import Shocks

CELLS_AT_ONCE = 30_000  # parameter vectors times states: small enough to stay in the processor's cache
COVARIANCES_AT_ONCE = 300_000  # the same, where each parameter vector has a chain of its own
PERIODS_AT_ONCE = 50_000  # times parameter vectors, for a statistic that needs the path itself
SMALL_WEDGE = 0.01  # the unit of z_h - z_l as a margin: a gap this small already makes a deep recession


class ShockPath(NamedTuple):
    periods: int
    burn_in: int
    seed: int


def _form(x: Array, matrix: Array, y: Array) -> Array:
    return np.vecdot(np.vecmat(x, matrix), y)


def cycle_loadings(values: Array, indicators: Indicators) -> Array:
    """Weights on the stacked filtered indicators that give the cycle of a variable with these state values."""
    centred = values - np.vecdot(values, indicators.frequency)[:, None]
    covariance, (batch, states) = indicators.covariances(0).now, values.shape
    parts = covariance.shape[-1] // states
    if parts == 1:
        return centred
    # Hamilton's filter: regress the first part on the others.
    blocks = covariance.reshape(-1, parts, states, parts, states).swapaxes(2, 3)
    among_parts = _form(centred[:, None, None], blocks, centred[:, None, None])
    regressors = np.nan_to_num(among_parts[:, 1:, 1:])
    ridge = (1e-14 * regressors[:, :1, :1] + 1e-200) * np.eye(parts - 1)  # a constant series has no regression
    slopes = np.linalg.solve(regressors + ridge, among_parts[:, 1:, :1])
    coefficients = np.concatenate([np.ones((batch, 1, 1)), -slopes], axis=1)
    return (coefficients * centred[:, None]).reshape(batch, -1)


def statistic(moment: Definition, first: Array, last: Array, indicators: Indicators) -> Array:
    """A moment from the values of its first and last variables, each a (batch, states) matrix."""
    if moment.statistic == "mean":
        return np.vecdot(first, indicators.frequency)
    covariances, x = indicators.covariances(moment.shift), cycle_loadings(first, indicators)
    std_x = std_from(_form(x, covariances.now, x))
    if moment.statistic == "std":
        return std_x
    y = cycle_loadings(last, indicators)
    return correlation(_form(x, covariances.across, y), std_x, np.sqrt(_form(y, covariances.lagged, y)))


@dataclass(frozen=True, eq=False)
class MomentFunction:
    """Maps free parameters, (batch, free), to the targeted moments, (batch, targets).

    A row is NaN where some state has no equilibrium.
    """

    definitions: Mapping[str, Definition]
    fixed: Parameters
    ranges: Mapping[str, tuple[float, float]]  # of the free parameters
    shocks: Shocks
    measures: Measures
    detrend: Detrend | None
    simulation: ShockPath | None  # None for ergodic and sample moments
    samples: SamplePaths | None = field(default=None, kw_only=True)

    @cached_property
    def free(self) -> list[str]:
        return list(self.ranges)

    @cached_property
    def names(self) -> list[str]:
        return list(self.definitions)

    @cached_property
    def moments(self) -> list[Definition]:
        return list(self.definitions.values())

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        lower, upper = np.array(list(self.ranges.values())).T
        return lower, upper

    @property
    def investment_hint(self) -> str:
        """To end the message of a search that fails."""
        variables = dict(self.measures.own).keys()
        own = [name for name, moment in self.definitions.items() if moment.function or variables & moment.of]
        hint = ""
        if any("investment" in moment.of for moment in self.moments):
            hint += (
                " A targeted moment of investment also needs it positive in every simulated year: lower the bounds of "
                "z_h and the other shocks, or raise those of delta."
            )
        if own:
            hint += f" Your own functions behind {' and '.join(own)} must also give finite numbers, in every state."
        return hint

    @cached_property
    def frees_transitions(self) -> bool:
        return any(name in TRANSITION_PARAMETERS for name in self.free)

    @cached_property
    def needs_capital(self) -> bool:
        return any(NEEDS_CAPITAL.intersection(moment.of) for moment in self.moments)

    @cached_property
    def needs_path(self) -> bool:
        """If so, there are no ergodic moments."""
        return self.needs_capital or any(moment.function for moment in self.moments)

    @cached_property
    def path(self) -> Array:
        """The states after the burn-in. The final simulation follows the same path."""
        assert self.simulation
        return self.shocks.path(self.simulation.periods, self.simulation.seed)[self.simulation.burn_in :]

    @cached_property
    def _filtered_indicators(self) -> Array:
        """By (part and state, period). A variable's cycle is these, weighted by its `cycle_loadings`."""
        assert isinstance(self.indicators, SimulatedIndicators)
        return np.ascontiguousarray(self.indicators.parts().T)

    @cached_property
    def indicators(self) -> Indicators:
        if self.simulation is None:
            return ErgodicIndicators(self.shocks, self.detrend)
        return SimulatedIndicators(self.path, len(self.shocks.probability), self.detrend)

    @cached_property
    def on_samples(self) -> SampleMoments:
        assert self.samples
        return SampleMoments(self.definitions, self.samples, self.shocks, self.fixed, self.ranges, self.detrend)

    @property
    def ergodic(self) -> "MomentFunction":
        """The same moments on an endless path."""
        return replace(self, simulation=None, samples=None)

    def parameters(self, theta: Array) -> Parameters:
        return replace(self.fixed, **dict(zip(self.free, np.ascontiguousarray(theta.T), strict=True)))

    def point(self, theta: Array) -> Parameters:
        """One parameter vector, as plain numbers."""
        return replace(self.fixed, **dict(zip(self.free, theta.tolist(), strict=True)))

    @cached_property
    def _orders_z_k(self) -> bool:
        """Volatilities cannot tell a recession from its mirror image, so a search keeps z_k higher in one."""
        switches = "z" in self.shocks.names and not self.shocks.continuous
        return switches and not set(self.free).isdisjoint(CAPITAL_WEDGE_PARAMETERS)

    def admits(self, p: Parameters) -> Array:
        return self.shocks.admits(p) & np.logical_or(not self._orders_z_k, p.z_k_l <= p.z_k_h)

    @cached_property
    def edges(self) -> dict[str, Callable[[Parameters], Array | float]]:
        """What ends the model inside the search box, by name, each with a margin that is positive short of it."""
        least, most = map(self.point, self.bounds)
        edges: dict[str, Callable[[Parameters], Array | float]] = {"revenue": self._least_slack}
        if most.alpha + most.gamma >= 1:
            edges["returns"] = lambda p: 1 - p.alpha - p.gamma
        if "z" in self.shocks.names and not self.shocks.continuous and most.z_l > least.z_h:
            edges["z"] = lambda p: (p.z_h - p.z_l) / SMALL_WEDGE
        if self._orders_z_k and most.z_k_l > least.z_k_h:
            edges["z_k"] = lambda p: (p.z_k_h - p.z_k_l) / SMALL_WEDGE
        if not self.shocks.keeps_types_exponential(most):
            edges["types"] = lambda p: 1 - p.rho_theta * p.lambda_theta_ratio
        return edges

    def _least_slack(self, p: Parameters) -> Array:
        """One less the inverse of revenue's Pareto exponent, in the state with the thickest tail."""
        eq = self._shocks_at(p).unchecked_equilibrium(p)
        return self.shocks.by_state(eq._slack / eq.p.lambda_theta, np.size(getattr(p, self.free[0]))).min(axis=1)

    def margins(self, theta: Array) -> Array:
        """By row and edge."""
        if not len(theta):
            return np.empty((0, len(self.edges)))
        p = self.parameters(theta)
        with np.errstate(all="ignore"):
            return np.column_stack([np.broadcast_to(margin(p), len(theta)) for margin in self.edges.values()])

    def _shocks_at(self, p: Parameters) -> Shocks:
        """The same for every parameter vector, unless transition probabilities are free."""
        return self.shocks.at(p) if self.frees_transitions else self.shocks

    def _values(self, eq: Equilibrium, variable: str, batch: int) -> Array:
        return self.shocks.by_state(self.measures.of(eq, variable), batch)

    def _valid(self, eq: Equilibrium, p: Parameters, batch: int) -> Array:
        return np.logical_and.reduce(self.shocks.by_state(exists(eq) & self.admits(p), batch), axis=1)

    def expansions(self, theta: Array, names: Iterable[str]) -> tuple[Array, dict[str, Array]]:
        """Which rows have an equilibrium, and the variables of these targets as `short_paths` takes them."""
        p = self.parameters(theta)
        eq = self._shocks_at(p).unchecked_equilibrium(p)
        valid = self._valid(eq, p, len(theta))
        variables = {variable for name in names for variable in self.definitions[name].of}
        values = {name: np.where(valid[:, None], self._values(eq, name, len(theta)), 0) for name in variables}
        return valid, {name: expansion(self.shocks, value) for name, value in values.items()}

    def _evaluate_on_samples(self, theta: Array) -> Array:
        (valid, expansions), found = self.expansions(theta, self.names), np.full((len(theta), len(self.names)), np.nan)
        for row in np.flatnonzero(valid):
            own = {name: coefficients[[row]] for name, coefficients in expansions.items()}
            found[row] = self.on_samples.at(self.point(theta[row]), own)[0]
        return found

    def _own_statistic(self, moment: Definition, values: list[Array], valid: Array) -> Array:
        """From each variable's values by (row, state). With no formula to go by, each row's path is built."""
        found, usable = np.full(len(valid), np.nan), np.flatnonzero(valid & np.isfinite(values).all(axis=(0, 2)))
        for first in range(0, len(usable), size := 1 + PERIODS_AT_ONCE // len(self.path)):
            rows = usable[first : first + size]
            if moment.filtered:
                series = [
                    np.vecmat(cycle_loadings(v[rows], self.indicators), self._filtered_indicators) for v in values
                ]
            else:
                series = [v[rows].take(self.path, axis=1) for v in values]
            found[rows] = on_each_path(moment, series)
        return found

    def _evaluate(self, theta: Array) -> Array:
        if self.samples:
            return self._evaluate_on_samples(theta)
        p = self.parameters(theta)
        shocks = self._shocks_at(p)
        indicators = ErgodicIndicators(shocks, self.detrend) if self.frees_transitions else self.indicators
        eq = shocks.unchecked_equilibrium(p)
        values = cache(lambda variable: self._values(eq, variable, len(theta)))
        valid = self._valid(eq, p, len(theta))
        columns = [
            self._own_statistic(m, list(map(values, m.of)), valid)
            if m.function
            else statistic(m, values(m.of[0]), values(m.of[-1]), indicators)
            for m in self.moments
        ]
        return np.where(valid[:, None], np.column_stack(columns), np.nan)

    def __call__(self, theta: Array) -> Array:
        size = CELLS_AT_ONCE // len(self.shocks.probability)
        if self.frees_transitions and not self.samples:
            size = 1 + COVARIANCES_AT_ONCE // len(self.indicators.covariances(0).now) ** 2
        with np.errstate(all="ignore"):
            pieces = [self._evaluate(theta[first : first + size]) for first in range(0, len(theta), size)]
        return np.concatenate(pieces) if pieces else np.empty((0, len(self.names)))

    def simulated_sample(self, theta: Array) -> pd.DataFrame:
        """The targeted variables period by period, for one parameter vector."""
        eq = self.shocks.unchecked_equilibrium(self.parameters(theta[None]))
        return pd.DataFrame({name: self._values(eq, name, 1)[0][self.path] for m in self.moments for name in m.of})
