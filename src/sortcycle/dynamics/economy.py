"""A solved economy: the equilibrium of every shock state, with the household's policy."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.variables import Measures
from sortcycle.dynamics.euler import Budget
from sortcycle.dynamics.household import Policy, budget_of, policy_for
from sortcycle.dynamics.trend import growth_factors
from sortcycle.errors import NoEquilibriumError
from sortcycle.model.equilibrium import Equilibrium
from sortcycle.model.parameters import RANGES, Parameters
from sortcycle.model.shocks import Shocks, solve_states


@dataclass(frozen=True, eq=False)
class Economy:
    p: Parameters
    shocks: Shocks
    rebate_wedges: bool = False
    measures: Measures = field(default_factory=Measures)

    @cached_property
    def equilibrium(self) -> Equilibrium:
        return self.shocks.equilibrium(self.p)

    @cached_property
    def budget(self) -> Budget:
        growth = growth_factors(self.p) if self.shocks.random_walk else None
        return budget_of(self.equilibrium, self.shocks.transition, self.rebate_wedges, growth)

    @cached_property
    def policy(self) -> Policy:
        return policy_for(self.budget)

    @cached_property
    def phases(self) -> "Economy":
        """The economy whose states are a boom and a recession, crossed with any other shocks."""
        return replace(self, shocks=self.shocks.two_phases(self.p)) if self.shocks.continuous else self

    def measured(self, name: str) -> Array:
        """A variable in each state, as it enters moments."""
        return np.broadcast_to(self.measures.of(self.equilibrium, name), self.shocks.probability.shape)

    def states(self) -> pd.DataFrame:
        """One row for each shock state, at K = 1, and at A = 1 if that is a random walk."""
        plain = Measures(own=self.measures.own)
        index = np.arange(len(self.shocks.probability))
        table = pd.DataFrame(
            {"state": index, "probability": self.shocks.probability, "recession": self.shocks.recession}
            | self.shocks.state_values(self.p)
            | self.equilibrium.outcomes()
            | {column: plain.of(self.equilibrium, name) for column, name in plain.columns.items()}
        )
        table["rebate"] = (1 - table["income_share"]) * table["output"] if self.rebate_wedges else 0.0
        if self.rebate_wedges:
            table["income_share"] = 1.0
        return table

    def by_phase(self) -> dict[str, dict[str, float]]:
        """The mean of each column of `states` in a boom and, if z is active, in a recession."""
        states = self.phases.states()
        return {
            "recession" if high else "boom": {
                name: float(np.average(own[name], weights=own["probability"])) for name in states.columns[3:]
            }
            for high, own in states.groupby("recession")
        }


def solve_equilibria(economies: Sequence[Economy]) -> None:
    """Fill in each one's `equilibrium`, for little more than the cost of one. If any is refused, none is filled in."""
    waiting = [economy for economy in economies if "equilibrium" not in vars(economy)]
    if len(waiting) < 2 or not all(economy.shocks.admits(economy.p) for economy in waiting):
        return
    own = [vars(economy.p) | economy.shocks.state_values(economy.p) for economy in waiting]
    stacked = {name: np.reshape([each[name] for each in own], (len(own), -1)) for name in own[0]}
    with suppress(NoEquilibriumError):
        together = solve_states(Parameters(**{name: stacked[name] for name in RANGES}), stacked)
        found = {name: value for name, value in vars(together).items() if name not in ("p", "K")}
        for row, (economy, values) in enumerate(zip(waiting, own, strict=True)):
            p = Parameters(**{name: values[name] for name in RANGES})
            vars(economy)["equilibrium"] = eq = replace(together, p=p)
            vars(eq).update({name: value[row] for name, value in found.items()})
