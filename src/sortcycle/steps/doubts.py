"""The warnings of a table of moments, whether they are targeted or not."""

from collections.abc import Collection

import pandas as pd

from sortcycle.config.schema import Settings
from sortcycle.data.moment_cautions import of_centring, of_units
from sortcycle.notes import add_note


def doubt_moments(s: Settings, table: pd.DataFrame, compared: Collection[str]) -> None:
    """Those that are `compared` stand beside a value from the data."""
    for name, moment in s.definitions(table["moment"]).items():
        found = list(of_centring(name, moment)) if moment.function and s.moments[name].detrend is None else []
        if name in compared and any(s.variable(each).kind == "level" for each in moment.of):
            found += of_units(name, moment)
        for caveat in found:
            add_note(table, "warning", caveat)
