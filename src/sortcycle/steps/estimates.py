"""The estimates of any method, and the table of parameters."""

import pandas as pd

from sortcycle.methods.estimator import estimator
from sortcycle.notes import add_notes
from sortcycle.notes.run import wedge_falls_in_recessions
from sortcycle.steps.scenario import Scenario, Tables


def select_estimate(r: Scenario) -> Tables:
    return r.shared(estimator).select()


def list_parameters(r: Scenario) -> Tables:
    """Apart from the selection, so that a change of beta or delta re-estimates nothing that does not need it."""
    s, free, starts = r.settings, r.settings.estimation.free, r["starts"]
    values = {
        name: starts.loc[starts["selected"], name].item() if name in free else s.parameters[name]
        for name in s.parameters_in_use
    }
    rows = [(name, value, name in free) for name, value in values.items()]
    table = pd.DataFrame(rows, columns=["parameter", "value", "estimated"])
    if "z_k_h" in values and values["z_k_h"] < values["z_k_l"]:
        add_notes(table, [wedge_falls_in_recessions()])
    return {"parameters": table}
