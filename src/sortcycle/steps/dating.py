"""The years that the model calls recessions."""

import pandas as pd

from sortcycle import paper
from sortcycle.config.schema import Settings
from sortcycle.data.sample import values_of
from sortcycle.estimation.cycle.history import dating_table
from sortcycle.notes import Caveat, Note, add_note
from sortcycle.steps.scenario import Scenario, Tables
from sortcycle.steps.simulate import economy

WAGE_LEVEL = ("mean", ["wage_inequality"])


def other_wage_series(s: Settings) -> list[Note]:
    """For whatever sets the model's wage inequality beside the observed series, unless its level was fitted to that."""
    means = [name for name in s.targets if (s.moments[name].statistic, s.moments[name].of) == WAGE_LEVEL]
    if s.estimation.free and set(means).intersection(s.computed_targets):
        return []
    source = "not fitted"
    if s.estimation.free and means:
        figure = s.quoted_values[means[0]]
        printed = figure == paper.TABLE_2_MOMENTS["wage_inequality"][0]
        source = f"fitted to {figure:g}, {'from the series of Song et al.' if printed else 'a quoted figure'}, and not"
    fact = (
        f"The model's wage inequality was {source} to the observed series beside it, so only their movements compare."
    )
    advice = "Set targets.wage_inequality to `data` to fit this series."
    return [Caveat("another wage series", fact, advice, ("wage_inequality",))]


def date_recessions(r: Scenario) -> Tables:
    solved, observe = r.shared(economy), list(r.settings.dating.observe)
    model = pd.DataFrame({name: solved.measured(name) for name in [*observe, "wage_inequality"]})
    data = r["detrended"].pivot(index="year", columns="variable", values="value")
    official, sources = values_of(r["observations"], "recessions"), r["observations"].attrs["sources"]
    if sources.get("recessions", {}).get("country") != r["detrended"].attrs.get("country"):
        official = official.head(0)  # never another country's dates
    table = dating_table(solved.shocks, model, data, observe, official, solved.measures.variables)
    table.attrs["wage_measure"] = solved.measures.wages
    if table["wage_inequality_data"].count():
        table.attrs["wage_series"] = sources["wage_inequality"]["label"]
        for caveat in other_wage_series(r.settings):
            add_note(table, "note", caveat)
    return {"dating": table}
