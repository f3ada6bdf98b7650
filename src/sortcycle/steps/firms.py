"""The firms behind the aggregates: their cross-section, and a panel of them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from sortcycle.dynamics.panel import firm_panel
from sortcycle.model.cross_section import firm_statistics
from sortcycle.model.facts import ByPhase, cited_facts
from sortcycle.model.parameters import Parameters
from sortcycle.model.shocks import Shocks
from sortcycle.notes import Caveat, add_note, attach, caveats_in
from sortcycle.steps.caveats import caveats
from sortcycle.steps.scenario import Scenario, Tables
from sortcycle.steps.shocks import shocks_of

RARE = 1e-3  # a share of years below this comes from the far ends of a grid


def _by_phase(phases: Shocks, p: Parameters) -> ByPhase:
    """Each statistic's mean over any other shocks."""
    states = {"boom": ~phases.recession, "recession": phases.recession}
    return {
        name: {
            phase: float(np.average(values[among], weights=phases.probability[among]))
            for phase, among in states.items()
            if among.any()
        }
        for name, values in firm_statistics(phases.equilibrium(p)).items()
    }


def _compare_with_facts(table: pd.DataFrame) -> None:
    by_phase = table.attrs["by_phase"]
    shrinking = table.query("statistic == 'labor_tfpq_slope' and value < 0")["probability"].sum()
    if shrinking > RARE or min(by_phase["labor_tfpq_slope"].values()) < 0:
        when = "in every year" if shrinking > 1 - RARE else f"in {100 * shrinking:.3g}% of years"
        fact = f"Better firms employ fewer workers {when}, unlike firms in the data."
        cause = "There lambda_t exceeds lambda_theta: wedges and dearer workers outweigh a better firm's productivity."
        advice = "Do not set these firms' employment beside data on firm size."
        add_note(table, "warning", Caveat("better firms are smaller", fact, f"{cause} {advice}"))
    for cited in cited_facts(by_phase):
        if cited.fails_in:
            add_note(table, "note", cited.disagreement)


def describe_firms(r: Scenario) -> Tables:
    p = Parameters(**r.parameters)
    shocks = shocks_of(r.settings, p)
    states = {"state": range(len(shocks.probability)), "probability": shocks.probability, "recession": shocks.recession}
    wide = pd.DataFrame(states | firm_statistics(shocks.equilibrium(p)))
    table = wide.melt(list(states), var_name="statistic")[["statistic", *states, "value"]]
    table.attrs["by_phase"] = _by_phase(shocks.two_phases(p), p)
    _compare_with_facts(table)
    return {"cross_section": table}


def simulate_panel(r: Scenario) -> Iterator[pd.DataFrame]:
    """In pieces, since it may not fit in memory."""
    s, inherited = r.settings, [*caveats(r, "parameters"), *caveats_in(describe_firms(r)["cross_section"].attrs)]
    p = replace(Parameters(**r.parameters), rho_theta=s.parameters["rho_theta"])
    path = r["simulation"].iloc[s.simulation.burn_in :]
    for piece in firm_panel(p, path, s.panel.firms, s.panel.periods, s.seed, s.panel.weighted):
        attach(piece, inherited)
        yield piece
