"""The warnings of a table of moments, whether they are targeted or not."""

from collections.abc import Collection

import pandas as pd

from sortcycle.config.schema import Settings
from sortcycle.data.moment_probes import depends_on_units, looks_like_a_level
from sortcycle.notes import add_notes
from sortcycle.notes import moments as notes


def add_moment_notes(s: Settings, table: pd.DataFrame, compared: Collection[str]) -> None:
    """Those that are `compared` stand beside a value from the data."""
    for name, moment in s.definitions(table["moment"]).items():
        if moment.function and s.moments[name].detrend is None and looks_like_a_level(moment):
            add_notes(table, [notes.cycles_not_levels(name)])
        of_a_level = any(s.variable(each).kind == "level" for each in moment.of)
        if name in compared and of_a_level and depends_on_units(moment):
            add_notes(table, [notes.units_differ(name)])
