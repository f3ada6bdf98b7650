"""The standard table of a business cycle."""

import numpy as np

from sortcycle.dynamics.simulation import investment_has_log
from sortcycle.estimation.cycle.business_cycle import STATISTICS, business_cycle
from sortcycle.notes import add_notes
from sortcycle.notes import economy as notes
from sortcycle.steps.bands import add_intervals
from sortcycle.steps.scenario import Scenario, Tables
from sortcycle.steps.simulate import model_sample, trending

MODEL = [f"model_{statistic}" for statistic in STATISTICS]


def describe_cycle(r: Scenario) -> Tables:
    s, data = r.settings, r["detrended"].pivot(index="year", columns="variable", values="value")
    table = business_cycle(r.shared(model_sample), s.model_filter, data, s.data.detrend, s.measures)
    if not investment_has_log(r["simulation"].iloc[s.simulation.burn_in :]):
        table.loc[table["variable"] == "investment", "unit"] = "level over mean"
    if wandering := trending(r, table):
        table.loc[table["variable"].isin(wandering), MODEL] = np.nan
        table[["model_relative_std", "model_gdp_correlation"]] = np.nan
    add_intervals(r, table, "business_cycle", {column: f"{column}_" for column in MODEL})
    if 0 < table["model_std_lower"].count() < table["model_std"].count():
        add_notes(table, [notes.no_investment_intervals()])
    table.attrs |= {
        "filter": r["detrended"].attrs["filter"],
        "model_filtered": s.model_filter is not None,
        "periods": len(r.shared(model_sample)),
        "wage_measure": s.measures.wages,
        "output_measure": s.measures.output,
    }
    return {"business_cycle": table}
