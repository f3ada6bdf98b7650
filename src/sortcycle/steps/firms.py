"""The firms behind the aggregates: their cross-section, and a panel of them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from sortcycle.dynamics.panel import FIRMS_PER_PERIOD, firm_panel, least_pareto_index
from sortcycle.model.cross_section import firm_statistics
from sortcycle.model.facts import ByPhase, cited_facts
from sortcycle.model.parameters import Parameters
from sortcycle.model.shocks import Shocks
from sortcycle.notes import Note, add_notes, attach, caveats_in
from sortcycle.notes import economy as notes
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


def _unlike_the_facts(table: pd.DataFrame) -> Iterator[Note]:
    by_phase = table.attrs["by_phase"]
    shrinking = table.query("statistic == 'labor_tfpq_slope' and value < 0")["probability"].sum()
    if shrinking > RARE or min(by_phase["labor_tfpq_slope"].values()) < 0:
        yield notes.better_firms_are_smaller(shrinking, always=shrinking > 1 - RARE)
    yield from (notes.unlike_cited_fact(cited) for cited in cited_facts(by_phase) if cited.fails_in)


def describe_firms(r: Scenario) -> Tables:
    p = Parameters(**r.parameters)
    shocks = shocks_of(r.settings, p)
    states = {"state": range(len(shocks.probability)), "probability": shocks.probability, "recession": shocks.recession}
    wide = pd.DataFrame(states | firm_statistics(shocks.equilibrium(p)))
    table = wide.melt(list(states), var_name="statistic")[["statistic", *states, "value"]]
    table.attrs["by_phase"] = _by_phase(shocks.two_phases(p), p)
    add_notes(table, list(_unlike_the_facts(table)))
    return {"cross_section": table}


def notes_on_panel(p: Parameters, path: pd.DataFrame, firms: int, weighted: bool) -> Iterator[Note]:
    """What a sample along this path cannot be used for."""
    index, enough = least_pareto_index(p, path), FIRMS_PER_PERIOD * len(path)
    if weighted:
        yield notes.weighted_sample()
    if index < 2 and not weighted:
        yield notes.plain_sample(index)
    elif index < 2 and firms < enough:
        yield notes.few_firms(firms, len(path), enough)


def simulate_panel(r: Scenario) -> Iterator[pd.DataFrame]:
    """In pieces, since it may not fit in memory."""
    s, inherited = r.settings, [*caveats(r, "parameters"), *caveats_in(describe_firms(r)["cross_section"].attrs)]
    p = replace(Parameters(**r.parameters), rho_theta=s.parameters["rho_theta"])
    path = r["simulation"].iloc[s.simulation.burn_in :]
    own = list(notes_on_panel(p, path.head(s.panel.periods), s.panel.firms, s.panel.weighted))
    for piece in firm_panel(p, path, s.panel.firms, s.panel.periods, s.seed, s.panel.weighted):
        add_notes(piece, own)
        attach(piece, inherited)
        yield piece
