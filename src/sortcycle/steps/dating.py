"""The years that the model calls recessions."""

import pandas as pd

from sortcycle.data.sample import values_of
from sortcycle.estimation.cycle.history import dating_table
from sortcycle.steps.scenario import Scenario, Tables
from sortcycle.steps.simulate import economy


def date_recessions(r: Scenario) -> Tables:
    solved, observe = r.shared(economy), list(r.settings.dating.observe)
    model = pd.DataFrame({name: solved.measured(name) for name in [*observe, "wage_inequality"]})
    data = r["detrended"].pivot(index="year", columns="variable", values="value")
    official, sources = values_of(r["observations"], "recessions"), r["observations"].attrs["sources"]
    if sources.get("recessions", {}).get("country") != r["detrended"].attrs.get("country"):
        official = official.head(0)  # never another country's dates
    table = dating_table(solved.shocks, model, data, observe, official)
    table.attrs["wage_measure"] = solved.measures.wages
    return {"dating": table}
