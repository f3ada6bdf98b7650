"""The observed series, side by side by year, in the units of the state-space model."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from sortcycle.config.countries import country_name
from sortcycle.config.variables import MINIMUM_YEARS, VARIABLES
from sortcycle.data.sample import Window, country_in, cut, values_of, year_ranges
from sortcycle.errors import DataError
from sortcycle.estimation.likelihood.observed import filled_years
from sortcycle.estimation.state_space.density import Observed

IN_LOGS = ("tfp", "wage_inequality")
NO_VARIATION = 1e-6  # of a series' yearly changes, over its size: no more than rounding to single precision leaves


def _one_series(table: pd.DataFrame, name: str, window: Window) -> tuple[pd.Series, list[int]]:
    """(its values in the years that were really observed, the years that its source filled in)."""
    key, country = f"data.series.{VARIABLES[name].series}", country_name(country_in(table))
    present = table[(table["variable"] == name) & table["value"].notna()]
    values = cut(present, name, window, whole_window=False) if len(present) else values_of(present, name)
    filled = values.index[:0]
    if name == "labor_share" and values.nunique() > 1:
        filled = values.index.intersection(filled_years(values_of(table, name)))
    if len(values := values.drop(filled)) < MINIMUM_YEARS:
        cause = f" Its source only repeats or interpolates it in {year_ranges(filled)}." if len(filled) else ""
        raise DataError(
            f"{name} has {len(values)} observed year(s) for {country} in {window[0]}-{window[1]}, and {MINIMUM_YEARS} "
            f"are needed.{cause} Widen data.window, give a longer series under {key}, or take {name} out of "
            "estimation.observe."
        )
    values = np.log(values) if name in IN_LOGS else values
    if np.ptp(np.diff(values) / np.diff(values.index)) < NO_VARIATION * max(values.abs().max(), name in IN_LOGS):
        raise DataError(
            f"{name} has no variation for {country} in {year_ranges(values.index)}: it is constant, or changes by the "
            f"same amount every year, so it shows no shocks. Change data.window, give another series under {key}, or "
            f"take {name} out of estimation.observe."
        )
    return values, filled.tolist()


def observed_series(tables: Mapping[str, pd.DataFrame], windows: Mapping[str, Window]) -> tuple[Observed, list[int]]:
    """(the observations, the years in which the labor share was filled in and is left out). Both are by variable."""
    countries = {name: country_name(country_in(table)) for name, table in tables.items()}
    if len(set(countries.values())) > 1:
        listed = ", ".join(f"{name} ({country})" for name, country in countries.items())
        raise DataError(
            f"The likelihood needs series of one economy, but has {listed}. Set data.country, which switches every "
            "series at once."
        )
    found = {name: _one_series(table, name, windows[name]) for name, table in tables.items()}
    columns = pd.DataFrame({name: values for name, (values, _) in found.items()})
    years = np.arange(columns.index.min(), columns.index.max() + 1)
    filled = [year for _, own in found.values() for year in own]
    return Observed(years, list(tables), columns.reindex(years).to_numpy(float)), filled
