"""The standard table of a business cycle."""

from sortcycle.dynamics.simulation import investment_has_log
from sortcycle.estimation.cycle.business_cycle import business_cycle
from sortcycle.steps.scenario import Scenario, Tables
from sortcycle.steps.simulate import model_sample


def describe_cycle(r: Scenario) -> Tables:
    s, data = r.settings, r["detrended"].pivot(index="year", columns="variable", values="value")
    table = business_cycle(r.shared(model_sample), s.model_filter, data, s.data.detrend)
    if not investment_has_log(r["simulation"].iloc[s.simulation.burn_in :]):
        table.loc[table["variable"] == "investment", "unit"] = "level over mean"
    table.attrs = {
        "filter": r["detrended"].attrs["filter"],
        "model_filtered": s.model_filter is not None,
        "periods": len(r.shared(model_sample)),
        "wage_measure": s.measures.wages,
        "output_measure": s.measures.output,
    }
    return {"business_cycle": table}
