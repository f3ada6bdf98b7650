"""The model's moments as a function of the free parameters, for many parameter vectors at once.

Each row of a batch is computed by itself, with no matrix product across rows, so that its value is
the same to the last bit however the rows are shared among jobs.
"""

from dataclasses import replace
from functools import cache, cached_property

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.schema import Detrend, Moment, Settings
from sortcycle.config.variables import VARIABLES
from sortcycle.data.statistics import NO_VARIATION
from sortcycle.estimation.indicators import ErgodicIndicators, Indicators, SimulatedIndicators
from sortcycle.model.equilibrium import Equilibrium, exists
from sortcycle.model.parameters import Parameters
from sortcycle.model.shocks import Shocks

CELLS_AT_ONCE = 30_000  # parameter vectors times states: small enough to stay in the processor's cache
COVARIANCES_AT_ONCE = 300_000  # the same, where each parameter vector has a chain of its own


def model_filter(settings: Settings) -> Detrend | None:
    return settings.data.detrend if settings.estimation.model_filter == "same" else None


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


def statistic(moment: Moment, first: Array, last: Array, indicators: Indicators) -> Array:
    """A moment from the values of its first and last variables, each a (batch, states) matrix."""
    if moment.statistic == "mean":
        return np.vecdot(first, indicators.frequency)
    covariances, x = indicators.covariances(moment.shift), cycle_loadings(first, indicators)
    std_x = np.sqrt(np.maximum(_form(x, covariances.now, x), 0))
    if moment.statistic == "std":
        return std_x
    y = cycle_loadings(last, indicators)
    std_y = np.sqrt(_form(y, covariances.lagged, y))
    correlation = _form(x, covariances.across, y) / (std_x * std_y)
    return np.where(np.minimum(std_x, std_y) > NO_VARIATION, correlation, np.nan)


class MomentFunction:
    """Maps free parameters, (batch, free), to the targeted moments, (batch, targets).

    A row is NaN where some state has no equilibrium.
    """

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.free, self.names = settings.estimation.free, list(settings.targets)
        self.moments = [settings.moments[name] for name in self.names]
        self.fixed = Parameters(**settings.parameters)
        self.shocks = Shocks(self.fixed, settings.shocks.active, settings.shocks.points)

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        lower, upper = np.array([self.settings.estimation.bounds[name] for name in self.free]).T
        return lower, upper

    @cached_property
    def path(self) -> Array:
        """The states after the burn-in. The final simulation follows the same path."""
        simulation = self.settings.simulation
        return self.shocks.path(simulation.periods, self.settings.seed)[simulation.burn_in :]

    @cached_property
    def indicators(self) -> Indicators:
        if self.settings.estimation.moments == "ergodic":
            return ErgodicIndicators(self.shocks, model_filter(self.settings))
        return SimulatedIndicators(self.path, len(self.shocks.probability), model_filter(self.settings))

    def parameters(self, theta: Array) -> Parameters:
        return replace(self.fixed, **dict(zip(self.free, np.ascontiguousarray(theta.T), strict=True)))

    def _chain(self, p: Parameters) -> tuple[Shocks, Indicators]:
        """The same for every parameter vector, unless transition probabilities are free."""
        if not self.settings.estimation.frees_transitions:
            return self.shocks, self.indicators
        shocks = self.shocks.at(p)
        return shocks, ErgodicIndicators(shocks, model_filter(self.settings))

    def _values(self, eq: Equilibrium, variable: str, batch: int) -> Array:
        values = self.shocks.by_state(getattr(eq, VARIABLES[variable].outcome), batch)
        as_std = (variable, self.settings.estimation.wage_measure) == ("wage_inequality", "std")
        return np.sqrt(values) if as_std else values

    def _evaluate(self, theta: Array) -> Array:
        p = self.parameters(theta)
        shocks, indicators = self._chain(p)
        eq = shocks.unchecked_equilibrium(p)
        values = cache(lambda variable: self._values(eq, variable, len(theta)))
        columns = [statistic(m, values(m.of[0]), values(m.of[-1]), indicators) for m in self.moments]
        valid = self.shocks.by_state(exists(eq) & self.shocks.keeps_types_exponential(p), len(theta))
        return np.where(valid.all(axis=1, keepdims=True), np.column_stack(columns), np.nan)

    def __call__(self, theta: Array) -> Array:
        size = CELLS_AT_ONCE // len(self.shocks.probability)
        if self.settings.estimation.frees_transitions:
            size = 1 + COVARIANCES_AT_ONCE // len(self.indicators.covariances(0).now) ** 2
        with np.errstate(all="ignore"):
            pieces = [self._evaluate(theta[first : first + size]) for first in range(0, len(theta), size)]
        return np.concatenate(pieces) if pieces else np.empty((0, len(self.names)))

    def simulated_sample(self, theta: Array) -> pd.DataFrame:
        """The targeted variables period by period, for one parameter vector."""
        eq = self.shocks.unchecked_equilibrium(self.parameters(theta[None]))
        return pd.DataFrame({name: self._values(eq, name, 1)[0][self.path] for m in self.moments for name in m.of})
