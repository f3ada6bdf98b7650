"""What each shock does to each series: its share of the variance, and its history."""

from dataclasses import replace

import numpy as np

from sortcycle.arrays import random_stream
from sortcycle.data.sample import values_of
from sortcycle.estimation.state_space.history import history_of
from sortcycle.estimation.state_space.shares import shares_at
from sortcycle.methods.state_space.estimator import ByStateSpace
from sortcycle.notes import add_notes
from sortcycle.steps.scenario import Scenario, Tables


def attribute_to_shocks(r: Scenario) -> Tables:
    s, method, free = r.settings, ByStateSpace(r), r.settings.estimation.free
    model = replace(method.of_series(r.parameters), free=free)
    theta = r["posterior"][free].to_numpy() if free else np.empty((1, 0))
    shares = method.shares(theta) if free else shares_at(model)
    history = history_of(model, theta, s.inference.level, random_stream(s.seed, "history of the shocks"))
    for table in (shares, history):
        table.attrs = {"level": s.inference.level}
        method.describe_data(table)
        if not free:  # or the tables would inherit this from the posterior
            add_notes(table, [method.note_on_linearisation(model, theta)])

    recessions = r["observations"].attrs["sources"].get("recessions", {})
    own_dates = recessions.get("country") == history.attrs["country"]
    history["official"] = history["year"].map(values_of(r["observations"], "recessions")) if own_dates else np.nan
    return {"shock_shares": shares, "shock_history": history}
