"""The likelihood of any of five series, with the economy linearised in the logs of its shocks.

No series depends on capital, so each is a function of that year's shocks, and the household plays no part.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from math import ceil
from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array
from sortcycle.config.variables import Measures
from sortcycle.estimation.likelihood.measurement import Measurement
from sortcycle.estimation.state_space import kalman
from sortcycle.estimation.state_space.structure import LAWS, OBSERVABLE
from sortcycle.model.equilibrium import Equilibrium, exists
from sortcycle.model.parameters import RANGES, Parameters

BATCH = 2000  # parameter vectors at a time, which keeps the filter in the processor's cache
NUDGE = 1e-5  # of a log shock, for central differences: their error is then about 1e-10
ONE = np.ones(())


class Observed(NamedTuple):
    """`values` has a row for each of the consecutive `years`, and a column for each series, NaN where it is missing."""

    years: Array
    series: Sequence[str]
    values: Array


@dataclass(frozen=True, eq=False)
class StateSpace:
    """Its methods take `theta`, which has a row for each parameter vector and a column for each of `free`."""

    observed: Observed
    active: Sequence[str]
    fixed: Parameters
    free: Sequence[str]
    measures: Measures
    measurements: Mapping[str, Measurement] = field(default_factory=dict)

    @property
    def shocks(self) -> list[str]:
        """Those that are states. A is the trend of TFP."""
        return [name for name in LAWS if name in self.active]

    def parameters(self, theta: Array) -> Parameters:
        p = replace(self.fixed, **dict(zip(self.free, np.ascontiguousarray(theta.T), strict=True)))
        return p if "A" in self.active else replace(p, growth_A=0.0, sigma_A=0.0)

    def equilibrium(self, p: Parameters, shocks: Array | None = None) -> Equilibrium:
        """`shocks` has each one's log distance from its median along its first axis. Without it, all are 0."""
        values = {name: np.asarray(getattr(p, law.median)) for name, law in LAWS.items()}
        if shocks is not None:
            values |= {name: values[name] * np.exp(gap) for name, gap in zip(self.shocks, shocks, strict=True)}
        z, z_k = values.pop("z"), values.pop("z_k")
        return Equilibrium(replace(p, **values), z, ONE, ONE, z_k)

    def has_equilibrium(self, theta: Array) -> Array:
        with np.errstate(all="ignore"):
            return exists(self.equilibrium(self.parameters(theta)))

    def series_at(self, p: Parameters, shocks: Array) -> Array:
        """The model's part of each series, along the first axis, and NaN with no equilibrium."""
        eq, columns = self.equilibrium(p, shocks), []
        for name in self.observed.series:
            value = np.log(eq.var_log_wage) if name == "wage_inequality" else self.measures.of(eq, name)
            columns.append(np.broadcast_to(value, shocks.shape[1:]))
        return np.where(exists(eq), columns, np.nan)

    def system(self, theta: Array, around: Array | None = None) -> kalman.System:
        """Linearised at the shocks' medians, or each year `around` a path, which is by year and shock."""
        p, count, batch = self.parameters(theta), len(self.shocks), len(theta)

        def stacked(names: Sequence[str]) -> Array:
            values = [np.broadcast_to(getattr(p, name) if name else 0.0, batch) for name in names]
            return np.array(values, dtype=float).reshape(len(names), batch)

        around = np.zeros((1, count, batch)) if around is None else around
        nudges = NUDGE * np.hstack([np.zeros((count, 1)), np.eye(count), -np.eye(count)])
        values = self.series_at(p, around.swapaxes(0, 1)[:, :, None] + nudges[:, None, :, None]).swapaxes(0, 1)
        loadings = (values[:, :, 1 : 1 + count] - values[:, :, 1 + count :]) / (2 * NUDGE)
        laws, own = [LAWS[name] for name in self.shocks], [OBSERVABLE[name] for name in self.observed.series]
        return kalman.System(
            persistence=stacked([law.persistence for law in laws]),
            innovation=stacked([law.innovation for law in laws]),
            intercept=values[:, :, 0] - (loadings * around[:, None]).sum(axis=2),
            loadings=loadings,
            drift=stacked([each.drift for each in own]),
            step=stacked([each.step for each in own]),
            noise=stacked([each.noise for each in own]),
            has_trend=tuple(bool(each.drift) for each in own),
        )

    def of_measurements(self, theta: Array) -> Array:
        """The log density of the targets, which describe the economy at the shocks' medians."""
        eq, total = self.equilibrium(self.parameters(theta)), np.zeros(len(theta))
        for one in self.measurements.values():
            total += one.log_density(self.measures.of(eq, one.variable))
        return total

    def of_system(self, theta: Array, system: kalman.System) -> Array:
        """The log likelihood of the series and the targets: -inf for parameters that cannot produce them."""
        total = kalman.log_density(system, self.observed.values[..., None]) + self.of_measurements(theta)
        inside = (RANGES[name].contains(values) for name, values in zip(self.free, theta.T, strict=True))
        return np.where(reduce(np.logical_and, inside, np.isfinite(total)), total, -np.inf)

    def __call__(self, theta: Array) -> Array:
        return in_batches(lambda batch: self.of_system(batch, self.system(batch)), theta)


def in_batches(function: Callable[[Array], Array], theta: Array, size: int = BATCH) -> Array:
    """The last axis of what `function` returns is that of the parameter vectors."""
    with np.errstate(all="ignore"):
        np.setbufsize(64)  # until the block ends. NumPy would copy each broadcast array to fill a larger buffer
        return np.concatenate([function(batch) for batch in np.array_split(theta, ceil(len(theta) / size))], axis=-1)
