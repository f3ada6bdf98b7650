"""The history of z, and its part in TFP and GDP, beside the observed series."""

from dataclasses import replace
from functools import partial

import numpy as np

from sortcycle.data.sample import values_of
from sortcycle.dynamics.implied_capital import capital_along
from sortcycle.estimation.likelihood.decomposition import DISPERSIONS, GDP_PARTS, gdp_parts, history_of
from sortcycle.estimation.likelihood.limits import out_of_reach
from sortcycle.methods.likelihood.estimator import series_likelihood
from sortcycle.notes import add_notes
from sortcycle.notes.likelihood import likelihood_zero
from sortcycle.steps.dating import other_wage_series
from sortcycle.steps.scenario import Scenario, Tables
from sortcycle.steps.simulate import economy

MOST_DRAWS = 10_000


def decompose_history(r: Scenario) -> Tables:
    s, p, free = r.settings, r.parameters, r.settings.estimation.free
    likelihood = replace(series_likelihood(r, p), free=free)
    draws = r["posterior"][free].to_numpy() if free else np.empty((1, 0))
    table = history_of(likelihood, draws[:: 1 + len(draws) // MOST_DRAWS], s.inference.level)

    detrended, sources = r["detrended"], r["observations"].attrs["sources"]
    if possible := bool(table["z"].notna().all()):
        log_capital = partial(capital_along, r.shared(economy))
        table[GDP_PARTS] = gdp_parts(table, values_of(detrended, "gdp"), p["alpha"], p["growth_A"], log_capital)
    else:
        table[[*table.columns, *GDP_PARTS]] = np.nan
    for name in DISPERSIONS:
        table[f"{name}_data"] = values_of(detrended, name).astype(float)
    same_country = sources.get("recessions", {}).get("country") == detrended.attrs["country"]
    table["official"] = values_of(r["observations"], "recessions") if same_country else np.nan

    table = table.reset_index()
    table.attrs = {"level": s.inference.level, "wage_measure": s.estimation.wage_measure}
    if not possible:
        add_notes(table, [likelihood_zero(out_of_reach(likelihood, draws[:1]))])
    if table["wage_inequality_data"].count():
        add_notes(table, other_wage_series(s))
    return {"decomposition": table}
