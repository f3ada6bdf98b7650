"""Sandwich standard errors, the sensitivity of estimates to targets, and the J-test."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import scipy

from sortcycle.arrays import Array
from sortcycle.data.terms import Terms
from sortcycle.estimation.inference.coverage import Narrowness, narrowness
from sortcycle.estimation.inference.identification import SQUARED, Identification, Quantity
from sortcycle.estimation.inference.intervals import NO_SPREAD
from sortcycle.estimation.inference.limits import confined
from sortcycle.estimation.inference.sampling import Covariance, critical_value, pooled_freedom, simulation_covariance
from sortcycle.estimation.search.criterion import Criterion
from sortcycle.estimation.search.multistart import edge_at

# These act by their squares where other shocks dominate.
SHOCK_SIZES = ("sigma_A", "sigma_l", "sigma_k", "sigma_z", "sigma_z_k")


@dataclass(frozen=True, eq=False)
class Inference:
    criterion: Criterion
    theta: Array
    terms: Mapping[str, Terms]  # of the computed targets
    data: Covariance
    failed: bool = False  # whether the estimate misses a target, which the sandwich formula assumes it does not

    @cached_property
    def exact(self) -> list[str]:
        """The quoted targets that have no standard error."""
        variances = zip(self.criterion.moments.names, np.diag(self.data.matrix), strict=True)
        return [name for name, variance in variances if name not in self.terms and not variance]

    @cached_property
    def at_edge(self) -> bool:
        """If so, theta is no minimum, and nothing is inferred."""
        return bool(edge_at(self.criterion.moments, self.theta))

    @cached_property
    def identification(self) -> Identification:
        return Identification(self.criterion.moments, self.theta)

    @property
    def kind(self) -> str:
        """What the standard errors measure: sampling, simulation noise or none."""
        moments = self.criterion.moments
        if self.at_edge or self.failed:
            return "none"
        if len(self.exact) < len(moments.names):
            return "sampling"
        return "simulation noise" if moments.simulation or moments.samples else "none"

    @cached_property
    def simulation(self) -> Covariance:
        return simulation_covariance(self.criterion.moments, self.theta)

    @cached_property
    def response(self) -> Array:
        """d parameter / d target = (G'WG)^-1 G'W, inverted over the identified directions only."""
        found, root = self.identification, self.criterion.root
        scale = np.where(found.pinned, 0, found.scale)
        rank = found.rank - int(np.sum(found.pinned & found.identified))
        left, values, right = np.linalg.svd(root.T @ found.jacobian * scale, full_matrices=False)
        return scale[:, None] * (right[:rank].T / values[:rank] @ left[:, :rank].T) @ root.T

    @cached_property
    def _quantities(self) -> dict[str, Quantity]:
        return {} if self.at_edge else self.identification.quantities

    @cached_property
    def _pinned(self) -> Array:
        return np.array(self.criterion.moments.free)[self.identification.pinned]

    @cached_property
    def sensitivity(self) -> pd.DataFrame:
        """The same derivative for each identified quantity that no bound holds."""
        found = self.identification
        rows = {n: found.gradient(f) @ self.response for n, f in self._quantities.items() if n not in self._pinned}
        return pd.DataFrame(list(rows.values()), list(rows), found.moments.names, dtype=float)

    def _variance(self, source: Covariance) -> pd.Series:
        return (self.sensitivity.dot(source.matrix) * self.sensitivity.to_numpy()).sum(axis=1).clip(lower=0)

    @cached_property
    def values(self) -> pd.Series:
        """The free parameters and then the identified combinations, at the estimate."""
        values = dict(zip(self.criterion.moments.free, self.theta, strict=True))
        values |= {name: f(self.theta[None])[0] for name, f in self._quantities.items()}
        return pd.Series(values, name="estimate").rename_axis("parameter")

    def _freedom(self, total: pd.Series) -> pd.Series:
        """Each quantity's own. Quoted errors and simulation noise are known, and dilute the noise of the rest."""
        computed = np.isin(self.criterion.moments.names, list(self.terms))
        estimated = np.where(computed[:, None] & computed, self.data.matrix, 0)
        freedom = pooled_freedom(self.sensitivity.to_numpy() ** 2 * np.diag(estimated), self.data.freedom)
        return freedom / (self._variance(Covariance(estimated)) / total) ** 2

    def _without_noise(self) -> pd.Series:
        """Each identified quantity, estimated again with ergodic moments."""
        moments = self.criterion.moments
        if self.kind != "simulation noise" or moments.samples or moments.needs_path:
            return pd.Series(dtype=float)
        found = replace(self.criterion, moments=moments.ergodic).search(self.theta[None], "Ergodic estimate")
        values = {name: f(found.x)[0] for name, f in self._quantities.items() if found.status[0] == "converged"}
        return pd.Series(values, dtype=float)

    def most_exposed(self, errors: pd.Series) -> tuple[str, str, float] | None:
        """The quantity that 1% in an exact target moves by most of its `errors`, that target, and by how many."""
        targets = pd.Series(self.criterion.targets, self.criterion.moments.names)
        moves = (0.01 * self.sensitivity * targets)[self.exact].abs().div(errors, axis=0).stack().dropna()
        if moves.empty:
            return None
        name, target = moves.idxmax()
        return name, target, moves.max()

    @cached_property
    def narrowness(self) -> Narrowness | None:
        """Why the sandwich's intervals and the block bootstrap's cover too seldom here, if they are known to."""
        corrected = bool(np.isfinite(self.data.freedom).any())
        return narrowness(self.identification, self.terms, corrected) if self.kind == "sampling" else None

    def _acts_by_its_square(self, name: str) -> bool:
        """Whether the mix of moments that sets this parameter is closer to a parabola in it than to a line."""
        if name not in SHOCK_SIZES:
            return name in SQUARED
        moments = self.criterion.moments
        own = np.array(moments.free) == name
        points = self.theta * np.where(own, np.array([[0.5], [1], [1.5]]), 1)
        below, above = np.diff(moments(points) @ self.response[own.argmax()])
        return bool(above > 2**0.5 * below)  # the ratio is 1 on a line, and 5/3 on a parabola

    def _intervals(self, margin: pd.Series) -> pd.DataFrame:
        """The estimate give or take a margin. That is a linear approximation, so it is made on the scale that acts."""
        estimate = self.values
        squared = np.array([margin[name] > 0 and self._acts_by_its_square(name) for name in estimate.index], bool)
        ends = pd.DataFrame(index=estimate.index)
        for end, step in {"lower": -margin, "upper": margin}.items():
            ends[end] = (estimate + step).mask(squared, (estimate**2 + 2 * estimate * step).clip(lower=0) ** 0.5)
        inside = confined(ends, self.identification)
        cut = (inside != ends).any(axis=1)
        how = np.select([margin.isna(), cut, squared], ["none", "cut", "on the square"], "symmetric")
        return inside.assign(interval=how)

    def standard_errors(self, level: float) -> pd.DataFrame:
        """Intervals use Student's t, and stop at the bounds and where the equilibrium ends. `attrs` has the `kind`."""
        data, simulated = self._variance(self.data), self._variance(self.simulation)
        total = (data + simulated).where((data + simulated > NO_SPREAD**2) & (not self.failed))
        table = self.values.to_frame().assign(
            std_error=total**0.5,
            std_error_data=data.where(total > 0) ** 0.5,
            std_error_simulation=simulated.where(total > 0) ** 0.5,
            degrees_of_freedom=self._freedom(total),
        )
        margin = critical_value(level, table["degrees_of_freedom"]) * table["std_error"]
        margin *= 1 if self.kind == "sampling" else np.nan
        intervals = self._intervals(margin)
        table[["lower", "upper"]] = intervals[["lower", "upper"]]
        table["status"] = np.select(
            [
                np.full(len(table), self.at_edge),
                table.index.isin(self._pinned),
                table.index.isin(self.sensitivity.index),
            ],
            ["at the edge", "on a bound", "fit failed" if self.failed else "identified"],
            "not identified",
        )
        table = table.assign(estimate_without_noise=self._without_noise(), interval=intervals["interval"]).reset_index()
        table.attrs = {"level": level, "kind": self.kind}
        return table

    def directions(self) -> pd.DataFrame:
        """The table of `Identification`, which has no rows at an edge."""
        table = self.identification.table()
        return table.head(0) if self.at_edge else table

    def sensitivities(self) -> pd.DataFrame:
        """Andrews, Gentzkow and Shapiro's matrix: how far each estimate moves as a target rises by one."""
        table = self.sensitivity.rename_axis("parameter").reset_index()
        table = table.melt("parameter", var_name="moment", value_name="sensitivity")
        targets = dict(zip(self.sensitivity.columns, self.criterion.targets, strict=True))
        ratios = [abs(targets[row.moment] / self.values[row.parameter]) for row in table.itertuples()]
        return table.assign(elasticity=table["sensitivity"] * np.array(ratios))

    def moment_covariances(self) -> pd.DataFrame:
        names = self.criterion.moments.names
        pairs = pd.MultiIndex.from_product([names, names], names=["moment", "other"]).to_frame(index=False)
        return pairs.assign(data=self.data.matrix.ravel(), simulation=self.simulation.matrix.ravel())

    @property
    def _restrictions(self) -> int:
        return len(self.criterion.targets) - self.identification.rank

    def obstacle_to_j_test(self, wanted: bool | str, optimal_weights: bool) -> str | None:
        """The name of the first, if there is any."""
        obstacles = {
            "at_edge": self.at_edge,
            "not_wanted": wanted is False,
            "exact_target": bool(self.exact),
            "weights": not optimal_weights,
            "no_restrictions": self._restrictions < 1,
            "on_a_bound": self.identification.pinned.any(),
            "short_sample": np.min(self.data.freedom) <= self._restrictions - 1,
        }
        return next((name for name, applies in obstacles.items() if applies), None)

    def j_test(self, wanted: bool | str, optimal_weights: bool, short_sample: bool) -> pd.DataFrame:
        """One row, with NaN where the test is not valid.

        The misfit is measured against its own covariance, so that simulation noise counts too. The F law is
        Hotelling's, with the degrees of freedom of the noisiest target.
        """
        restrictions = self._restrictions
        J = p_value = small_sample = np.nan
        if valid := not self.obstacle_to_j_test(wanted, optimal_weights):
            root, nu = self.criterion.root, np.min(self.data.freedom)
            unexplained = root.T @ (np.eye(len(root)) - self.identification.jacobian @ self.response)
            values, vectors = np.linalg.eigh(unexplained @ (self.data.matrix + self.simulation.matrix) @ unexplained.T)
            misfit = self.criterion.residuals(self.theta[None])[0] @ vectors[:, -restrictions:]
            J, denominator = np.sum(misfit**2 / values[-restrictions:]), nu - restrictions + 1
            p_value = scipy.special.chdtrc(restrictions, J)
            if short_sample and nu < np.inf:
                small_sample = scipy.special.fdtrc(restrictions, denominator, J * denominator / (nu * restrictions))
        row = {"statistic": J, "degrees_of_freedom": restrictions, "p_value": p_value}
        return pd.DataFrame([row | {"p_value_small_sample": small_sample, "valid": valid}])
