"""The simulated method of moments."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sortcycle.config import sizing
from sortcycle.methods.method import Method

if TYPE_CHECKING:
    from sortcycle.config.schema import Settings
    from sortcycle.methods.estimator import Estimator
    from sortcycle.steps.scenario import Scenario


class Smm(Method):
    title = "Simulated method of moments"
    basis = "moments"
    offers = ("searches", "standard_errors", "profiles", "bootstrap", "boom_wedge")
    estimates = "standard_errors"
    draws = "bootstrap"
    error_heading = "Std. error"
    random_walk = False
    has_objective = True

    def check(self, s: Settings) -> None:
        from sortcycle.methods.smm.checks import check

        check(s)

    def has_draws(self, s: Settings) -> bool:
        return len(s.exact_targets) < len(s.targets) and s.inference.bootstrap.draws > 0

    def shards(self, s: Settings) -> int:
        return sizing.search_shards(s)

    def cost(self, s: Settings) -> sizing.Cost:
        return sizing.searching_alone(s)

    def estimator(self, r: Scenario) -> Estimator:
        from sortcycle.methods.smm.estimator import ByMoments

        return ByMoments(r)
