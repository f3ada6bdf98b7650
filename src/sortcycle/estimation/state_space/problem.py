"""The state-space likelihood, as a problem for the sampler."""

from dataclasses import dataclass

from sortcycle.arrays import Array
from sortcycle.estimation.likelihood.posterior import Problem
from sortcycle.estimation.state_space import guide
from sortcycle.estimation.state_space.density import StateSpace
from sortcycle.estimation.state_space.shares import shares_of
from sortcycle.notes.state_space import why_impossible

Z_IN_TFP = ("tfp", "z")


@dataclass(frozen=True, eq=False)
class StateSpaceProblem(Problem):
    likelihood: StateSpace

    @property
    def model(self) -> str:
        return "state_space"

    def at_distances(self, distances: Array) -> tuple[Array, Array]:
        return guide.at_distances(self.likelihood, self.priors, distances)

    def derived(self, theta: Array) -> dict[str, Array]:
        shares = shares_of(self.likelihood, theta)
        return {"z_share": shares[Z_IN_TFP].to_numpy()} if Z_IN_TFP in shares else {}

    def why_impossible(self, theta: Array) -> str:
        return why_impossible(self.likelihood.has_equilibrium(theta).mean() > 0.5)
