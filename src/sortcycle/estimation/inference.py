"""Sandwich standard errors, the sensitivity of estimates to targets, and the J-test."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtrc

from sortcycle.arrays import Array
from sortcycle.data.statistics import Terms
from sortcycle.estimation.criterion import Criterion
from sortcycle.estimation.identification import Identification
from sortcycle.estimation.moments import MomentFunction
from sortcycle.estimation.sampling import Covariance, critical_value, simulation_covariance
from sortcycle.notes import add_note

TRENDING = 0.8  # above this autocorrelation, the coverage study finds intervals too narrow


def conditioning(moments: MomentFunction, computed: Collection[str]) -> str | None:
    """What the errors leave out, if any target is quoted."""
    if not (quoted := ", ".join(name for name in moments.names if name not in computed)):
        return None
    if computed:
        return f"Errors are conditional on the quoted targets ({quoted}), which have no sampling variance."
    if moments.simulation is None:
        return "Every target is quoted and nothing is simulated, so there are no standard errors."
    return (
        "Every target is quoted and has no sampling variance. Errors are conditional on them "
        "and measure simulation noise alone."
    )


@dataclass(frozen=True, eq=False)
class Inference:
    criterion: Criterion
    theta: Array
    terms: Mapping[str, Terms]  # of the computed targets
    data: Covariance

    @cached_property
    def identification(self) -> Identification:
        return Identification(self.criterion.moments, self.theta)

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
    def sensitivity(self) -> pd.DataFrame:
        """The same derivative for each identified quantity that no bound holds."""
        found = self.identification
        pinned = np.array(found.moments.free)[found.pinned]
        rows = {n: found.gradient(f) @ self.response for n, f in found.quantities.items() if n not in pinned}
        return pd.DataFrame(list(rows.values()), list(rows), found.moments.names, dtype=float)

    def _variance(self, source: Covariance) -> pd.Series:
        return (self.sensitivity.dot(source.matrix) * self.sensitivity.to_numpy()).sum(axis=1).clip(lower=0)

    @cached_property
    def values(self) -> pd.Series:
        """The free parameters and then the identified combinations, at the estimate."""
        values = dict(zip(self.criterion.moments.free, self.theta, strict=True))
        values |= {name: f(self.theta[None])[0] for name, f in self.identification.quantities.items()}
        return pd.Series(values, name="estimate").rename_axis("parameter")

    def standard_errors(self, level: float) -> pd.DataFrame:
        """Intervals use Student's t, with Satterthwaite's degrees of freedom: only the data's part is noisy."""
        data, simulated = self._variance(self.data), self._variance(self.simulation)
        total = (data + simulated).where(data + simulated > 0)
        table = self.values.to_frame().assign(
            std_error=total**0.5,
            std_error_data=data.where(total > 0) ** 0.5,
            std_error_simulation=simulated.where(total > 0) ** 0.5,
            degrees_of_freedom=self.data.degrees_of_freedom / (data / total) ** 2,
        )
        margin = critical_value(level, table["degrees_of_freedom"]) * table["std_error"]
        table = table.assign(lower=table["estimate"] - margin, upper=table["estimate"] + margin).reset_index()
        pinned = np.array(self.criterion.moments.free)[self.identification.pinned]
        table["status"] = np.select(
            [table["parameter"].isin(pinned), table["parameter"].isin(self.sensitivity.index)],
            ["on a bound", "identified"],
            "not identified",
        )
        table.attrs = {"level": level}
        if text := conditioning(self.criterion.moments, self.terms):
            add_note(table, "note", text)
        for name, term in self.terms.items():
            if (rho := term.persistence()) > TRENDING:
                add_note(
                    table,
                    "note",
                    f"The years behind {name} have autocorrelation {rho:.2f}, so intervals that rest on it "
                    "may be too narrow.",
                )
        return table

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

    def _no_j_test(self, restrictions: int, wanted: bool | str, optimal_weights: bool) -> str | None:
        reasons = {
            "inference.j_test is false": wanted is False,
            "a quoted target has no sampling variance": len(self.terms) < len(self.criterion.targets),
            "it needs optimal weights": not optimal_weights,
            "there are no more targets than identified parameters": restrictions < 1,
            "an estimate lies on a bound": self.identification.pinned.any(),
            "the sample is too short for so many restrictions": self.data.degrees_of_freedom <= restrictions - 1,
        }
        return next((reason for reason, applies in reasons.items() if applies), None)

    def j_test(self, wanted: bool | str, optimal_weights: bool, short_sample: bool) -> pd.DataFrame:
        """One row; NaN, with the reason, where the test is not valid.

        The misfit is measured against its own covariance, so that simulation noise counts too.
        """
        restrictions = len(self.criterion.targets) - self.identification.rank
        J = p_value = small_sample = np.nan
        if not (reason := self._no_j_test(restrictions, wanted, optimal_weights)):
            root, nu = self.criterion.root, self.data.degrees_of_freedom
            unexplained = root.T @ (np.eye(len(root)) - self.identification.jacobian @ self.response)
            values, vectors = np.linalg.eigh(unexplained @ (self.data.matrix + self.simulation.matrix) @ unexplained.T)
            misfit = self.criterion.residuals(self.theta[None])[0] @ vectors[:, -restrictions:]
            J, denominator = np.sum(misfit**2 / values[-restrictions:]), nu - restrictions + 1
            p_value = chdtrc(restrictions, J)
            if short_sample:
                small_sample = fdtrc(restrictions, denominator, J * denominator / (nu * restrictions))
        row = {"statistic": J, "degrees_of_freedom": restrictions, "p_value": p_value}
        table = pd.DataFrame([row | {"p_value_small_sample": small_sample, "valid": not reason}])
        result = (
            f"J = {J:.3g} on {restrictions} degree(s) of freedom: p = {p_value:.3g} by the chi-square law"
            f"{'' if np.isnan(small_sample) else f', and {small_sample:.3g} allowing for the short sample'}."
        )
        insisted = reason and wanted is True
        add_note(table, "warning" if insisted else "note", f"No J-test: {reason}." if reason else result)
        return table
