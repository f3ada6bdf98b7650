"""Every available series with its cyclical part, for untargeted moments and figures."""

from collections.abc import Mapping

import pandas as pd

from sortcycle.config.schema import Detrend, Settings
from sortcycle.config.variables import MINIMUM_YEARS, VARIABLES
from sortcycle.data.detrend import cycle, describe, years_lost
from sortcycle.data.sample import as_measured, build_sample, cut, values_of, window_of, year_ranges
from sortcycle.notes import add_note


def observations(series: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Every annual value as read, with each series' record in `attrs["sources"]`."""
    table = pd.concat(series.values(), ignore_index=True).dropna().reset_index(drop=True)
    table.attrs = {"sources": {name: one.attrs["source"] for name, one in series.items()}}
    return table


def _with_cycle(values: pd.Series, detrend: Detrend) -> pd.DataFrame:
    """The cycle is NaN in years that the filter loses, and throughout a series too short to filter."""
    table = pd.DataFrame({"variable": values.name, "value": values, "cycle": float("nan")})
    if len(values) - (lost := years_lost(detrend)) >= MINIMUM_YEARS:
        table.loc[values.index[lost:], "cycle"] = cycle(values.to_numpy(), detrend)
    return table.reset_index()[["variable", "year", "value", "cycle"]]


def detrended(settings: Settings, series: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Each variable within its window, as it enters moments. A series may cover only part of the window."""
    variables = [name for name, variable in VARIABLES.items() if variable.series in series]
    sample = build_sample(settings, series, variables, whole_window=False)
    table = pd.concat([_with_cycle(sample[name].dropna(), settings.data.detrend) for name in variables])
    table.attrs = {"filter": describe(settings.data.detrend)}
    for name in variables:
        (first, last), years = window_of(settings, VARIABLES[name].series), sample[name].dropna().index
        if len(years) <= last - first:
            covered = f"only {year_ranges(years)}" if len(years) else "none"
            add_note(table, "note", f"The series of {name} covers {covered} of the window {first}-{last}.")
    return table.reset_index(drop=True)


def _longest_run(values: pd.Series) -> pd.Series:
    """The longest stretch of consecutive years with a positive value."""
    present = values[values > 0]
    runs = present.groupby(present.index - pd.RangeIndex(len(present)))
    return max((run for _, run in runs), key=len, default=present)


def wage_cycle(settings: Settings, series: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Wage inequality and GDP for the figure, over all the years of the wage series unless it has a window."""
    wages = values_of(series["wage_inequality"], "wage_inequality")
    window = settings.data.series["wage_inequality"].window
    used = cut(series["wage_inequality"], "wage_inequality", window, False) if window else _longest_run(wages)
    gdp = _longest_run(values_of(series["gdp"], "gdp").reindex(used.index))
    measured = [as_measured(values, str(values.name), settings.estimation.wage_measure) for values in (used, gdp)]
    table = pd.concat([_with_cycle(values, settings.data.detrend) for values in measured], ignore_index=True)
    table.attrs = {
        "filter": describe(settings.data.detrend),
        "measure": settings.estimation.wage_measure,
        "recessions": series["recessions"].attrs["source"]["spans"],
        "labels": {name: series[name].attrs["source"]["label"] for name in ("wage_inequality", "gdp", "recessions")},
    }
    if not window and len(used) < wages.count():
        text = f"The wage series has a gap, so its figure shows only {year_ranges(used.index)}."
        add_note(table, "warning", text)
    return table
