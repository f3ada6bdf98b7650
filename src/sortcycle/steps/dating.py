"""The years that the model calls recessions."""

from collections.abc import Mapping

import pandas as pd

from sortcycle import paper
from sortcycle.config.schema import Settings
from sortcycle.config.variables import MINIMUM_YEARS, Variable
from sortcycle.data.sample import values_of, year_ranges
from sortcycle.estimation.cycle.dated_years import dating_table, too_short
from sortcycle.notes import Note, add_notes
from sortcycle.notes import economy as notes
from sortcycle.notes.moments import another_wage_series
from sortcycle.steps.scenario import Scenario, Tables
from sortcycle.steps.simulate import economy

WAGE_LEVEL = ("mean", ["wage_inequality"])


def other_wage_series(s: Settings) -> list[Note]:
    """For whatever sets the model's wage inequality beside the observed series, unless its level was fitted to that."""
    means = [name for name in s.targets if (s.moments[name].statistic, s.moments[name].of) == WAGE_LEVEL]
    if s.estimation.free and set(means).intersection(s.computed_targets):
        return []
    figure = s.quoted_values[means[0]] if s.estimation.free and means else None
    return [another_wage_series(figure, as_printed=figure == paper.TABLE_2_MOMENTS["wage_inequality"][0])]


def note_on_dates(table: pd.DataFrame, variables: Mapping[str, Variable]) -> Note:
    """For a table of `dating_table` that has rows."""
    found, official = table.attrs, None
    sizes, changes = found["recession_size"], found["largest_change"]
    observed = [
        notes.Observed(variables[name].label, variables[name].kind == "level", sizes[name], changes[name])
        for name in found["observed"]
    ]
    if table["official"].notna().any():
        counts = (len(found[group]) for group in ("official", "hits", "false_alarms"))
        official = notes.Official(found["verdict"], year_ranges(found["official"]), *counts)
    dated = year_ranges(found["dated"]) if found["dated"] else ""
    return notes.recessions_dated(year_ranges(table["year"]), dated, observed, official)


def date_recessions(r: Scenario) -> Tables:
    solved, observe = r.shared(economy), list(r.settings.dating.observe)
    model = pd.DataFrame({name: solved.measured(name) for name in [*observe, "wage_inequality"]})
    data = r["detrended"].pivot(index="year", columns="variable", values="value")
    official, sources = values_of(r["observations"], "recessions"), r["observations"].attrs["sources"]
    if sources.get("recessions", {}).get("country") != r["detrended"].attrs.get("country"):
        official = official.head(0)  # never another country's dates
    table = dating_table(solved.shocks, model, data, observe, official)
    if short := too_short(data, observe):
        add_notes(table, [notes.too_short_to_date(short, MINIMUM_YEARS)])
    else:
        add_notes(table, [note_on_dates(table, solved.measures.variables)])
    table.attrs["wage_measure"] = solved.measures.wages
    if table["wage_inequality_data"].count():
        table.attrs["wage_series"] = sources["wage_inequality"]["label"]
        add_notes(table, other_wage_series(r.settings))
    return {"dating": table}
