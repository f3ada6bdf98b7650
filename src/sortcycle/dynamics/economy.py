"""A solved economy: the equilibrium of every shock state, with the household's policy."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from sortcycle.config.schema import Settings
from sortcycle.dynamics.household import Policy, solve_household
from sortcycle.model.equilibrium import Equilibrium
from sortcycle.model.parameters import Parameters
from sortcycle.model.shocks import Shocks


@dataclass(frozen=True, eq=False)
class Economy:
    p: Parameters
    shocks: Shocks
    rebate_wedges: bool = False

    @cached_property
    def equilibrium(self) -> Equilibrium:
        return self.shocks.equilibrium(self.p)

    @cached_property
    def policy(self) -> Policy:
        return solve_household(self.equilibrium, self.shocks.transition, rebate_wedges=self.rebate_wedges)

    def states(self) -> pd.DataFrame:
        """One row for each shock state, at K = 1."""
        index = np.arange(len(self.shocks.probability))
        recession = np.unravel_index(index, self.shocks.shape)[0] * ("z" in self.shocks.names) == 1
        table = pd.DataFrame(
            {"state": index, "probability": self.shocks.probability, "recession": recession}
            | self.shocks.state_values(self.p)
            | self.equilibrium.outcomes()
        )
        table["rebate"] = (1 - table["income_share"]) * table["output"] if self.rebate_wedges else 0.0
        if self.rebate_wedges:
            table["income_share"] = 1.0
        return table


def parameters_from(table: pd.DataFrame) -> Parameters:
    return Parameters(**dict(zip(table["parameter"], table["value"], strict=True)))


def build_economy(settings: Settings, parameters: pd.DataFrame) -> Economy:
    """The economy at a table of parameters and values."""
    p = parameters_from(parameters)
    shocks = Shocks(p, settings.shocks.active, settings.shocks.points)
    return Economy(p, shocks, settings.household.rebate_wedges)
