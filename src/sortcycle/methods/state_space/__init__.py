"""The likelihood of any of five series, from the economy linearised in its shocks."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sortcycle.config.sizing import Cost
from sortcycle.estimation.state_space.structure import IN_WORDS
from sortcycle.methods.posterior import PosteriorMethod
from sortcycle.notes.state_space import POOR_LINEARISATION
from sortcycle.prose import listed

if TYPE_CHECKING:
    from sortcycle.config.schema import Settings
    from sortcycle.methods.estimator import Estimator
    from sortcycle.steps.scenario import Scenario


class StateSpaceMethod(PosteriorMethod):
    title = "State-space likelihood"
    offers = ("posterior", "shock_shares")
    models = ("state_space",)
    random_walk = True
    voided_by = (*PosteriorMethod.voided_by, POOR_LINEARISATION)

    def settled(self, s: Settings) -> Settings:
        from sortcycle.methods.state_space.settings import settled

        return settled(s)

    def check(self, s: Settings) -> None:
        from sortcycle.methods.state_space.checks import check

        check(s)

    def cost(self, s: Settings) -> Cost:
        return Cost(300, 60)

    def estimator(self, r: Scenario) -> Estimator:
        from sortcycle.methods.state_space.estimator import ByStateSpace

        return ByStateSpace(r)

    def observed(self, s: Settings) -> list[str]:
        from sortcycle.methods.state_space.settings import observed

        return observed(s)

    def series_in_words(self, s: Settings) -> str:
        return listed(IN_WORDS[name] for name in self.observed(s))
