"""The model's recessions beside the official ones."""

from typing import Any

import numpy as np
import pandas as pd

from sortcycle.config.variables import MINIMUM_YEARS
from sortcycle.estimation.cycle.dating import state_probabilities
from sortcycle.model.shocks import Shocks

COLUMNS = ("probability", "official", "wage_inequality_implied", "wage_inequality_data")


def _record(table: pd.DataFrame) -> dict[str, Any]:
    """A year is dated if z was more likely high than not, and official if any part of it was in a recession."""
    dated, official, boom = table["probability"] > 0.5, table["official"] > 0, table["official"] == 0
    groups = {"dated": dated, "official": official, "hits": dated & official, "false_alarms": dated & boom}
    years = {name: table.loc[chosen, "year"].tolist() for name, chosen in groups.items()}
    hits = len(years["hits"])
    if not official.any():
        verdict = "untested"
    elif 2 * hits >= official.sum() and hits > len(years["false_alarms"]):
        verdict = "finds"
    else:
        verdict = "misses"
    return years | {"verdict": verdict}


def too_short(data: pd.DataFrame, observe: list[str]) -> dict[str, int]:
    """The observed series that have too few years, each with its number."""
    counts = data.reindex(columns=observe).count()
    return {name: int(counts[name]) for name in observe if counts[name] < MINIMUM_YEARS}


def dating_table(
    shocks: Shocks, model: pd.DataFrame, data: pd.DataFrame, observe: list[str], official: pd.Series
) -> pd.DataFrame:
    """One row for each year from the first to the last observed; none if a series is missing or too short.

    `model` has the variables by state, and `data` by year, both as they enter moments. `official` is the share of
    each year that was in recession.
    """
    data = data.reindex(columns=model.columns).astype(float)
    if too_short(data, observe):
        table = pd.DataFrame({"year": np.empty(0, int)} | dict.fromkeys(COLUMNS, np.empty(0)))
        table.attrs = _record(table) | {"observed": observe}
        return table

    seen = data[observe].dropna(how="all").index
    data = data.reindex(range(seen.min(), seen.max() + 1))
    states = state_probabilities(shocks, model[observe].to_numpy(), data[observe])
    columns = (
        np.clip(states @ shocks.recession, 0, 1),
        official.reindex(data.index).to_numpy(float),
        states @ model["wage_inequality"].to_numpy(),
        data["wage_inequality"].to_numpy(),
    )
    table = pd.DataFrame({"year": data.index.to_numpy()} | dict(zip(COLUMNS, columns, strict=True)))
    chances = (np.where(shocks.recession == high, shocks.probability, 0) for high in (False, True))
    boom, recession = (np.average(model, 0, weights) for weights in chances)
    gaps = pd.Series(recession - boom, model.columns)[observe].to_dict()
    changes = data[observe].diff().abs().max().to_dict()
    table.attrs = _record(table) | {"observed": observe, "recession_size": gaps, "largest_change": changes}
    return table
