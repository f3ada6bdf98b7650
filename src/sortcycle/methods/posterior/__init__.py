"""What the methods that give a posterior share: the sampler, the priors, the shards and the checks."""

from __future__ import annotations

from math import ceil
from typing import TYPE_CHECKING

from sortcycle.config.sizing import Cost
from sortcycle.methods.method import Method
from sortcycle.notes.codes import FAILED_FIT, NOT_CONVERGED

if TYPE_CHECKING:
    from sortcycle.config.schema import Settings

PARTICLES_PER_SHARD = 10_000  # about ten seconds of work


class PosteriorMethod(Method):
    models: tuple[str, ...]  # the names of those that it samples: the model itself, and then any rivals
    basis = "likelihood"
    estimates = "posterior_summary"
    draws = "posterior"
    error_heading = "Posterior std."
    has_objective = False
    voided_by: tuple[str, ...] = (FAILED_FIT, NOT_CONVERGED)

    def has_draws(self, s: Settings) -> bool:
        return s.inference.bootstrap.draws > 0

    def shards(self, s: Settings) -> int:
        runs, wanted = len(self.models) * s.estimation.runs, s.estimation.shards
        return min(runs, ceil(runs * s.estimation.particles / PARTICLES_PER_SHARD) if wanted == "auto" else int(wanted))

    def cost(self, s: Settings) -> Cost:
        return Cost(300, 30)
