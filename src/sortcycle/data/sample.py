"""Cut series to their windows, and refuse what would distort a moment."""

from collections.abc import Iterable, Mapping
from itertools import groupby

import numpy as np
import pandas as pd

from sortcycle.config.countries import UNITED_STATES, country_name
from sortcycle.config.variables import VARIABLES, Variable
from sortcycle.errors import DataError

Window = tuple[int, int]
Known = Mapping[str, Variable]  # the variables of a scenario


def year_ranges(years: Iterable[int]) -> str:
    """'1978-1980, 1985' for those four years."""
    runs = [[year for _, year in run] for _, run in groupby(enumerate(sorted(years)), lambda x: x[1] - x[0])]
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def values_of(table: pd.DataFrame, variable: str) -> pd.Series:
    own = (table["variable"] == variable).to_numpy()
    years = pd.Index(table["year"].to_numpy()[own], name="year")
    return pd.Series(table["value"].to_numpy()[own], years, name=variable)


def longest_run(values: pd.Series) -> pd.Series:
    """The longest stretch of consecutive years with a positive value."""
    present = values[values > 0]
    runs = present.groupby(present.index - pd.RangeIndex(len(present)))
    return max((run for _, run in runs), key=len, default=present)


def country_in(table: pd.DataFrame) -> str:
    return table.attrs["source"]["country"]


def as_measured(values: pd.Series, variable: str, wage_measure: str, known: Known = VARIABLES) -> pd.Series:
    """What enters a moment: the log of a level, and the chosen measure of wage inequality."""
    if known[variable].kind == "level":
        return np.log(values)
    return np.sqrt(values) if (variable, wage_measure) == ("wage_inequality", "std") else values


def _problem(values: pd.Series, variable: str, kind: str, incomplete: list[int]) -> str | None:
    if gaps := values.index[values.isna()].tolist():
        partial = " A year counts only if all its months or quarters are there." if set(gaps) & set(incomplete) else ""
        return f"there is a gap in {year_ranges(gaps)}.{partial} Supply what is missing, or change the window."
    if kind == "share" and values.max() > 1:
        return (
            f"{variable} is {values.max():g} in {values.idxmax()}, but a share cannot exceed 1. "
            "If it is in percent, set `scale: 0.01`."
        )
    if values.min() <= 0 and kind != "ratio":
        need = "its log needs a positive level" if kind == "level" else f"a {kind} must be positive"
        return f"{variable} is {values.min():g} in {values.idxmin()}, but {need}. Check the value and the column."
    return None


def cut(table: pd.DataFrame, variable: str, window: Window, whole_window: bool, known: Known = VARIABLES) -> pd.Series:
    """One variable within a window. Unless `whole_window`, it may start later or end earlier."""
    source, values = table.attrs["source"], values_of(table, variable)
    first, last = values.first_valid_index(), values.last_valid_index()
    if whole_window and (first > window[0] or last < window[1]):
        problem: str | None = (
            f"its complete years are {first}-{last}, which do not cover the window {window[0]}-{window[1]}. "
            f"Change data.window, or give the series its own data.series.{source['series']}.window."
        )
    else:
        values = values.loc[max(first, window[0]) : min(last, window[1])]
        problem = _problem(values, variable, known[variable].kind, source["incomplete_years"])
    if problem:
        country = "" if source["country"] == UNITED_STATES else f", {country_name(source['country'])}"
        raise DataError(f"{source['file']} (data.series.{source['series']}{country}): {problem}")
    return values


def build_sample(
    variables: Iterable[str],
    series: Mapping[str, pd.DataFrame],
    windows: Mapping[str, Window],
    wage_measure: str,
    known: Known = VARIABLES,
) -> pd.DataFrame:
    """A column `year`, then the variables as they enter targets. Each covers its series' window, and is NaN outside."""
    columns = {}
    for variable in dict.fromkeys(variables):
        name = known[variable].series
        values = cut(series[name], variable, windows[name], True, known)
        columns[variable] = as_measured(values, variable, wage_measure, known)
    return pd.DataFrame(columns, dtype=float).sort_index().rename_axis("year").reset_index()
