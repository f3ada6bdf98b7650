"""What the targets can tell apart, read from the Jacobian of the moments at the estimate."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.estimation.search.multistart import on_bound
from sortcycle.model.parameters import Parameters

FLAT = 1e-7  # a singular value below this share of the largest is zero but for rounding
WEAK = 1e-3
INVOLVED = 1e-3  # a smaller loading on a flat direction is rounding
DIFFERENCE_STEP = 1e-6
SQUARED = ("sigma_1", "sigma_2")  # the model depends on these through their squares alone

Quantity = Callable[[Array], Array]  # of a (batch, free) matrix of parameters

# What stays the same when only the units of the types change, and the parameters that each combines.
UNIT_FREE: dict[str, tuple[set[str], Callable[[Parameters], Array | float]]] = {
    "z_h / lambda_theta": ({"z_h", "lambda_theta"}, lambda p: p.z_h / p.lambda_theta),
    "z_l / lambda_theta": ({"z_l", "lambda_theta"}, lambda p: p.z_l / p.lambda_theta),
    "z_k_h / lambda_theta": ({"z_k_h", "lambda_theta"}, lambda p: p.z_k_h / p.lambda_theta),
    "z_k_l / lambda_theta": ({"z_k_l", "lambda_theta"}, lambda p: p.z_k_l / p.lambda_theta),
    "z_bar / lambda_theta": ({"z_bar", "lambda_theta"}, lambda p: p.z_bar / p.lambda_theta),
    "lambda_x^psi * lambda_theta^(1-psi)": (
        {"lambda_x", "lambda_theta"},
        lambda p: p.lambda_x**p.psi * p.lambda_theta ** (1 - p.psi),
    ),
}


def derivatives(function: Quantity, theta: Array, step: Array, bounds: tuple[Array, Array]) -> Array:
    """Central differences by parameter, one-sided at a bound or at the edge of existence."""
    ends = []
    for direction in (1, -1):
        points = np.clip(theta + direction * np.diag(step), *bounds)
        points[~np.isfinite(function(points).reshape(len(theta), -1)).all(axis=1)] = theta
        ends.append((function(points), np.diag(points)))
    (high, above), (low, below) = ends
    return (high - low).T / np.maximum(above - below, 1e-300)


def _power_product(theta: Array, powers: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.prod(theta**powers, axis=1)


@dataclass(frozen=True, eq=False)
class Identification:
    moments: MomentFunction
    theta: Array

    @cached_property
    def scale(self) -> Array:
        """Each parameter's own size, or its range where it is about zero."""
        width = self.moments.bounds[1] - self.moments.bounds[0]
        return np.where(np.abs(self.theta) > 1e-4 * np.minimum(width, 10), np.abs(self.theta), width)

    def gradient(self, function: Quantity) -> Array:
        return derivatives(function, self.theta, DIFFERENCE_STEP * self.scale, self.moments.bounds)

    @cached_property
    def jacobian(self) -> Array:
        """d moment / d parameter."""
        return self.gradient(self.moments)

    @cached_property
    def _decomposition(self) -> tuple[Array, Array]:
        """Singular values and directions of the Jacobian in elasticities. Correlations stay in levels."""
        level = np.abs(self.moments(self.theta[None])[0])
        in_levels = np.array(["correlation" in m.statistic for m in self.moments.moments]) | (level < 1e-6)
        _, values, directions = np.linalg.svd(self.jacobian * self.scale / np.where(in_levels, 1, level)[:, None])
        largest = directions[np.arange(len(directions)), np.abs(directions).argmax(axis=1)]
        return np.pad(values, (0, len(self.theta) - len(values))), directions * np.sign(largest)[:, None]

    @cached_property
    def rank(self) -> int:
        values = self._decomposition[0]
        return int(np.sum(values > FLAT * max(values[0], 1e-2)))

    @cached_property
    def flat_directions(self) -> dict[int, Array]:
        """A basis of the flat directions, in percent changes, by the parameter that only that one moves."""
        basis = self._decomposition[1][self.rank :].copy()
        pivots: list[int] = []
        for row in basis:
            usable = np.flatnonzero(np.abs(row) > 0.1 * np.abs(row).max())
            pivots.append(int(max(usable, key=lambda i: (self.moments.free[i] == "lambda_theta", abs(row[i])))))
            unit = row / row[pivots[-1]]
            basis -= np.outer(basis[:, pivots[-1]], unit)
            row[:] = unit
        return dict(zip(pivots, np.where(np.abs(basis) > INVOLVED, basis, 0), strict=True))

    @cached_property
    def identified(self) -> Array:
        """Which parameters no flat direction moves."""
        return ~np.any([np.zeros(len(self.theta)), *self.flat_directions.values()], axis=0)

    @cached_property
    def pinned(self) -> Array:
        """Which parameters a bound holds in place, as opposed to a flat direction that happens to end there."""
        on_ridge = [direction for direction in self.flat_directions.values() if np.count_nonzero(direction) > 1]
        return on_bound(self.moments, self.theta) & ~np.any([np.zeros(len(self.theta)), *on_ridge], axis=0)

    def _is_identified(self, quantity: Quantity) -> bool:
        slope = self.gradient(quantity) * self.scale
        return all(abs(slope @ flat) <= INVOLVED * np.linalg.norm(slope) for flat in self.flat_directions.values())

    def _unit_free(self, formula: Callable[[Parameters], Array | float], theta: Array) -> Array:
        return np.asarray(formula(self.moments.parameters(theta)))

    def _combinations(self) -> dict[str, Quantity]:
        """Named combinations if they account for the rank; otherwise local products of powers."""
        free = self.moments.free
        loose = {name for name, known in zip(free, self.identified, strict=True) if not known}
        named = {name: partial(self._unit_free, f) for name, (uses, f) in UNIT_FREE.items() if uses <= loose}
        found: dict[str, Quantity] = {name: f for name, f in named.items() if self._is_identified(f)}
        if len(found) + self.identified.sum() == self.rank:
            return found
        found = {}
        for i in (i for i, name in enumerate(free) if name in loose and i not in self.flat_directions):
            powers = np.eye(len(free))[i]
            for pivot, direction in self.flat_directions.items():
                powers[pivot] = -direction[i]
            factors = [f"{free[j]}^({powers[j]:.3g})" for j in self.flat_directions if powers[j]]
            found[" * ".join([free[i], *factors])] = partial(_power_product, powers=powers)
        return found

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        """What can be given a standard error: the identified parameters, then identified combinations."""
        known = np.flatnonzero(self.identified)
        return {self.moments.free[i]: partial(np.take, indices=i, axis=1) for i in known} | self._combinations()

    @property
    def only_locally(self) -> bool:
        """Whether some of the `quantities` are products of powers, which hold only near the estimate."""
        return bool(self.quantities.keys() - {*UNIT_FREE, *self.moments.free})

    def _moves(self, direction: Array) -> dict[str, float]:
        return {name: change for name, change in zip(self.moments.free, direction, strict=True) if change}

    @cached_property
    def at_zero(self) -> Array:
        """Parameters whose square has no slope because it is 0, which says nothing against the targets."""
        return self.pinned & np.isin(self.moments.free, SQUARED) & (self.theta < self.scale)

    @property
    def flat_moves(self) -> list[dict[str, float]]:
        """Each flat direction's percent changes by parameter, unless it moves only squares at 0."""
        return [self._moves(flat) for flat in self.flat_directions.values() if flat[~self.at_zero].any()]

    @property
    def unidentified(self) -> list[str]:
        return np.array(self.moments.free)[~self.identified & ~self.at_zero].tolist()

    @property
    def weak_move(self) -> dict[str, float]:
        """The same for the direction to which the targets respond least, if they respond only weakly."""
        values, directions = self._decomposition
        loadings = np.where(np.abs(directions) > 0.1, directions, 0)
        weak = loadings[(values < WEAK * values[0]) & loadings[:, ~self.at_zero].any(axis=1)]
        return self._moves(weak[-1]) if len(weak) else {}

    def table(self) -> pd.DataFrame:
        """One row for each singular value, with its direction in percent changes of the parameters."""
        values, directions = self._decomposition
        index = np.arange(len(values))
        table = pd.DataFrame({"direction": index + 1, "singular_value": values, "flat": index >= self.rank})
        table[self.moments.free] = directions
        return table
