"""The exact likelihood of the labor share and TFP."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sortcycle.methods.posterior import PosteriorMethod

if TYPE_CHECKING:
    from sortcycle.config.schema import Settings
    from sortcycle.methods.estimator import Estimator
    from sortcycle.steps.scenario import Scenario


class Likelihood(PosteriorMethod):
    title = "Exact likelihood"
    offers = ("posterior", "model_comparison", "likelihood_profile", "decomposition", "second_shock")
    models = ("z", "sigma_1")  # by the shock that moves the labor share
    random_walk = True

    def check(self, s: Settings) -> None:
        from sortcycle.methods.likelihood.checks import check

        check(s)

    def estimator(self, r: Scenario) -> Estimator:
        from sortcycle.methods.likelihood.estimator import ByLikelihood

        return ByLikelihood(r)

    def observed(self, s: Settings) -> list[str]:
        return ["labor_share", "tfp"]

    def series_in_words(self, s: Settings) -> str:
        return "the labor share and TFP"
