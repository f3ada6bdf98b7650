"""The model's recessions beside the official ones."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sortcycle.config.variables import MINIMUM_YEARS, VARIABLES, Variable
from sortcycle.data.sample import year_ranges
from sortcycle.estimation.cycle.dating import state_probabilities
from sortcycle.model.shocks import Shocks
from sortcycle.notes import add_note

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


def _in_words(table: pd.DataFrame, variables: Mapping[str, Variable]) -> str:
    record, span = table.attrs, year_ranges(table["year"])
    labels = ", ".join(variables[name].label for name in record["observed"])
    dated = f"recessions in {year_ranges(record['dated'])}" if record["dated"] else "no recession"
    text = f"From the series of {span} ({labels}), the model dates {dated}."
    alarms = f"{len(record['false_alarms'])} year(s) outside any official recession"
    if table["official"].isna().all():
        return f"{text} There are no official dates to compare with."
    if record["verdict"] == "untested":
        return f"{text} Officially there was none, so it dates {alarms}."
    text += (
        f" It {record['verdict']} the official recessions: it dates {len(record['hits'])} of the "
        f"{len(record['official'])} years that had one ({year_ranges(record['official'])})"
    )
    return text + (f", and {alarms}." if record["false_alarms"] else ".")


def _sizes_in_words(variable: Variable, gap: float, largest: float) -> str:
    label = f"{variable.label}{', in logs' * (variable.kind == 'level')}"
    return f"{label}: {gap:+.2g} in a model recession, against a largest yearly change of {largest:.2g} in the data."


def dating_table(
    shocks: Shocks,
    model: pd.DataFrame,
    data: pd.DataFrame,
    observe: list[str],
    official: pd.Series,
    variables: Mapping[str, Variable] = VARIABLES,
) -> pd.DataFrame:
    """One row for each year from the first to the last observed; none if a series is missing or too short.

    `model` has the variables by state, and `data` by year, both as they enter moments. `official` is the share of
    each year that was in recession.
    """
    data = data.reindex(columns=model.columns).astype(float)
    if short := [name for name in observe if data[name].count() < MINIMUM_YEARS]:
        table = pd.DataFrame({"year": np.empty(0, int)} | dict.fromkeys(COLUMNS, np.empty(0)))
        table.attrs = _record(table) | {"observed": observe}
        counts = " and ".join(f"{name} has {data[name].count()}" for name in short)
        remedy = "Supply the series under data.series, widen the window, or change dating.observe."
        text = f"No recession is dated: each observed series needs {MINIMUM_YEARS} years in the window, and {counts}."
        add_note(table, "warning", f"{text} {remedy}")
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
    boom, recession = (np.average(model, 0, shocks.probability * (shocks.recession == high)) for high in (False, True))
    gaps = pd.Series(recession - boom, model.columns)[observe].to_dict()
    changes = data[observe].diff().abs().max().to_dict()
    table.attrs = _record(table) | {"observed": observe, "recession_size": gaps, "largest_change": changes}
    sizes = (_sizes_in_words(variables[name], gaps[name], changes[name]) for name in observe)
    add_note(table, "note", " ".join([_in_words(table, variables), *sizes]))
    return table
