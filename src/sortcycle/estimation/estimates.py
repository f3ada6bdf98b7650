"""The table of parameters that every later step starts from."""

import pandas as pd

from sortcycle.config.schema import Settings
from sortcycle.model.parameters import parameters_in_use


def parameter_table(settings: Settings, starts: pd.DataFrame) -> pd.DataFrame:
    """Every parameter that the active shocks use: the free ones from the selected search, the rest as set."""
    free = settings.estimation.free
    values = settings.parameters | {name: starts.loc[starts["selected"], name].item() for name in free}
    rows = [(name, values[name], name in free) for name in parameters_in_use(settings.shocks.active)]
    return pd.DataFrame(rows, columns=["parameter", "value", "estimated"])
