"""Every available series with its cyclical part, for untargeted moments and figures."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from sortcycle.config.countries import country_name
from sortcycle.config.schema import Detrend
from sortcycle.config.variables import MINIMUM_YEARS, VARIABLES
from sortcycle.data.detrend import cycle, describe, years_lost
from sortcycle.data.sample import Known, Window, as_measured, country_in, cut, longest_run, values_of, year_ranges
from sortcycle.errors import DataError
from sortcycle.notes import add_notes, data

COLUMNS = {"variable": "str", "year": "int64", "value": "float64", "cycle": "float64"}


def _stacked(tables: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    """With its columns and their types even if there is no series at all."""
    if not tables:
        return pd.DataFrame({name: pd.Series(dtype=COLUMNS[name]) for name in columns})
    return pd.concat(tables, ignore_index=True)


def observations(series: Mapping[str, pd.DataFrame], country: str) -> pd.DataFrame:
    """Every annual value as read, with each series' record in `attrs["sources"]`."""
    table = _stacked(list(series.values()), ["variable", "year", "value"]).dropna().reset_index(drop=True)
    table.attrs = {
        "country": {"code": country, "name": country_name(country)},
        "sources": {name: one.attrs["source"] for name, one in series.items()},
    }
    return table


def _with_cycle(values: pd.Series, detrend: Detrend, wage_measure: str, known: Known = VARIABLES) -> pd.DataFrame:
    """The cycle is NaN in years that the filter loses, and throughout a series too short to filter."""
    measured = as_measured(values, str(values.name), wage_measure, known).to_numpy()
    cyclical = np.full(len(values), np.nan)
    if len(values) - (lost := years_lost(detrend)) >= MINIMUM_YEARS:
        cyclical[lost:] = cycle(measured, detrend)
    return pd.DataFrame({"variable": values.name, "year": values.index, "value": measured, "cycle": cyclical})


def _usable(
    table: pd.DataFrame, variable: str, window: Window, known: Known = VARIABLES
) -> tuple[pd.Series, list[int]]:
    """(a variable within a window, its flawed years). A user can mend a file, but not a bundled series."""
    try:
        return cut(table, variable, window, whole_window=False, known=known), []
    except DataError:
        if table.attrs["source"]["kind"] != "bundled":
            raise
    values = values_of(table, variable).loc[window[0] : window[1]]
    return longest_run(values), values.index[~(values > 0)].tolist()


def _country_shown(series: Mapping[str, pd.DataFrame], country: str) -> str:
    """The scenario's, unless the labor share and TFP, on which estimates rest, are both of one other country."""
    core = [country_in(series[name]) for name in ("labor_share", "tfp") if name in series]
    return core[0] if len(core) == 2 and core[0] == core[1] else country


def detrended(
    series: Mapping[str, pd.DataFrame],
    country: str,
    windows: Mapping[str, Window],
    detrend: Detrend,
    wage_measure: str,
    known: Known = VARIABLES,
) -> pd.DataFrame:
    """Each variable within its window, as it enters moments. A series may cover only part of the window.

    The table holds one country, `attrs["country"]`, so that nothing computed from it can mix two.
    """
    country, parts, notes = _country_shown(series, country), [], []
    variables = [name for name, variable in known.items() if variable.series in series]
    if foreign := [name for name in variables if country_in(series[known[name].series]) != country]:
        notes.append(data.foreign_left_out(country_name(country), foreign))
    for name in (name for name in variables if name not in foreign):
        first, last = windows[key := known[name].series]
        values, flawed = _usable(series[key], name, (first, last), known)
        parts.append(_with_cycle(values, detrend, wage_measure, known))
        if len(values) <= last - first:
            notes.append(data.short_of_window(name, year_ranges(values.index), (first, last), year_ranges(flawed)))
    table = _stacked(parts, list(COLUMNS))
    table.attrs = {"filter": describe(detrend), "country": country}
    add_notes(table, notes)
    return table


def wage_cycle(
    series: Mapping[str, pd.DataFrame], window: Window | None, detrend: Detrend, wage_measure: str
) -> pd.DataFrame:
    """Wage inequality for the figure, over all its years unless it has a `window`.

    GDP and recessions join it if they are of the same country. With no wage series the table is empty.
    """
    records, parts, gap = {}, [], False
    if "wage_inequality" in series:
        wages, country = series["wage_inequality"], country_in(series["wage_inequality"])
        shown = (series[name].attrs["source"] for name in ("wage_inequality", "gdp", "recessions") if name in series)
        records = {record["series"]: record for record in shown if record["country"] == country}
        every_year = values_of(wages, "wage_inequality")
        parts = [_usable(wages, "wage_inequality", window)[0] if window else longest_run(every_year)]
        gap = not window and len(parts[0]) < every_year.count()
    if "gdp" in records:
        parts.append(longest_run(values_of(series["gdp"], "gdp").reindex(parts[0].index)))
    table = _stacked([_with_cycle(values, detrend, wage_measure) for values in parts], list(COLUMNS))
    table.attrs = {
        "filter": describe(detrend),
        "measure": wage_measure,
        "country": country if records else None,
        "recessions": records["recessions"]["spans"] if "recessions" in records else [],
        "labels": {name: record["label"] for name, record in records.items()},
    }
    if gap:
        add_notes(table, [data.gap_in_wages(year_ranges(parts[0].index))])
    return table
