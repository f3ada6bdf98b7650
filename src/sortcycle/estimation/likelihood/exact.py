"""The exact likelihood, as a problem for the sampler."""

from dataclasses import dataclass

import numpy as np

from sortcycle.arrays import Array
from sortcycle.estimation.likelihood.density import MOVERS, Likelihood
from sortcycle.estimation.likelihood.guide import guided
from sortcycle.estimation.likelihood.limits import out_of_reach
from sortcycle.estimation.likelihood.posterior import Problem


@dataclass(frozen=True, eq=False)
class ExactProblem(Problem):
    likelihood: Likelihood

    @property
    def model(self) -> str:
        return self.likelihood.moved_by

    def at_distances(self, distances: Array) -> tuple[Array, Array]:
        likelihood, values = self.likelihood, self.priors.values

        def of_batch(batch: Array) -> Array:
            history = likelihood.history(values(batch))
            scores, log_ratio = guided(self.priors, history, MOVERS[likelihood.moved_by], batch)
            density, shock = likelihood.of_series(history._replace(p=likelihood.parameters(theta := values(scores))))
            return np.vstack([density + log_ratio, shock, scores.T, theta.T])

        density, shock, *rest = likelihood.in_batches(of_batch, distances)
        scores, theta = np.hsplit(np.transpose(rest), 2)
        return scores, likelihood.with_measurements(theta, density, shock)

    def derived(self, theta: Array) -> dict[str, Array]:
        return {"z_share": self.likelihood.share(theta)}

    def why_impossible(self, theta: Array) -> str:
        causes = out_of_reach(self.likelihood, theta)
        return f"{causes} Change those under `parameters` or `priors`, or add gamma to estimation.free."
