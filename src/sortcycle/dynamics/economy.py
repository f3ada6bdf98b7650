"""A solved economy: the equilibrium of every shock state, with the household's policy."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.variables import STATE_VARIABLES, Measures
from sortcycle.dynamics.household import Policy, solve_household
from sortcycle.model.equilibrium import Equilibrium
from sortcycle.model.parameters import Parameters
from sortcycle.model.shocks import Shocks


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
    def policy(self) -> Policy:
        return solve_household(self.equilibrium, self.shocks.transition, rebate_wedges=self.rebate_wedges)

    def measured(self, name: str) -> Array:
        """A variable in each state, as it enters moments."""
        return np.broadcast_to(self.measures.of(self.equilibrium, name), self.shocks.probability.shape)

    def states(self) -> pd.DataFrame:
        """One row for each shock state, at K = 1."""
        index = np.arange(len(self.shocks.probability))
        table = pd.DataFrame(
            {"state": index, "probability": self.shocks.probability, "recession": self.shocks.recession}
            | self.shocks.state_values(self.p)
            | self.equilibrium.outcomes()
            | {column: Measures().of(self.equilibrium, name) for column, name in STATE_VARIABLES.items()}
        )
        table["rebate"] = (1 - table["income_share"]) * table["output"] if self.rebate_wedges else 0.0
        if self.rebate_wedges:
            table["income_share"] = 1.0
        return table
