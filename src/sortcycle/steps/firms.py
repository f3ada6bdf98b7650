"""The firms behind the aggregates: their cross-section, and a panel of them."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from sortcycle.dynamics.panel import firm_panel
from sortcycle.model.parameters import Parameters
from sortcycle.steps.scenario import Scenario


def simulate_panel(r: Scenario) -> Iterator[pd.DataFrame]:
    """In pieces, since it may not fit in memory."""
    s = r.settings
    p = replace(Parameters(**r.parameters), rho_theta=s.parameters["rho_theta"])
    return firm_panel(p, r["simulation"].iloc[s.simulation.burn_in :], s.panel.firms, s.panel.periods, s.seed)
