"""The years in which both the labor share and TFP were really observed."""

import numpy as np
import pandas as pd

from sortcycle.config.countries import country_name
from sortcycle.config.variables import MINIMUM_YEARS
from sortcycle.data.flaws import SINGLE_PRECISION
from sortcycle.data.sample import Window, country_in, cut, values_of, year_ranges
from sortcycle.errors import DataError
from sortcycle.estimation.likelihood.density import Observed

LONGEST_BY_CHANCE = 3  # years for which a rounded share may stay at one value
WAY_OUT = "To go on without the likelihood, leave its scenario out of `run`."


def filled_years(labor_share: pd.Series) -> pd.Index:
    """Those that the source copied from a neighbour or put on a straight line.

    A stretch of one value holds one observation: its last year if it opens the series, and otherwise its first.
    """
    precise = (labor_share - labor_share.round(5)).abs() > 1e-12  # a rounded share repeats, or is in line, by chance
    stretch = (~(labor_share.diff().abs() < SINGLE_PRECISION)).cumsum()
    repeated = precise | (stretch.map(stretch.value_counts()) > LONGEST_BY_CHANCE)
    copied = np.where(stretch == 1, stretch.duplicated(keep="last"), stretch.duplicated(keep="first"))
    in_line = labor_share.diff().diff().shift(-1).abs() < SINGLE_PRECISION
    return labor_share.index[(repeated & copied) | (precise & in_line)]


def observed_years(
    labor_share: pd.DataFrame, tfp: pd.DataFrame, windows: dict[str, Window]
) -> tuple[Observed, list[int]]:
    """(the observations within the windows, the years there that were filled in and are left out)."""
    country, other = (country_name(country_in(table)) for table in (labor_share, tfp))
    if country != other:
        raise DataError(
            f"The labor share is of {country} and TFP of {other}, but the likelihood needs both of one economy. "
            f"Set data.country, which switches every series at once. {WAY_OUT}"
        )
    tables = {"labor_share": labor_share, "tfp": tfp}
    both = pd.DataFrame({name: cut(tables[name], name, windows[name], whole_window=False) for name in tables}).dropna()
    for name, values in both.items():
        if len(values) >= MINIMUM_YEARS and np.ptp(values) < SINGLE_PRECISION * values.max():
            raise DataError(
                f"The series of {name} for {country} is constant in {year_ranges(values.index)}. The likelihood "
                f"reads the shocks from its changes. Change data.window, or give data.series.{name}.file. {WAY_OUT}"
            )
    filled = both.index.intersection(filled_years(values_of(labor_share, "labor_share")))
    if len(both := both.drop(filled)) < MINIMUM_YEARS:
        cause = f" The source only repeats or interpolates the labor share in {year_ranges(filled)}."
        cause = cause if len(filled) else ""
        raise DataError(
            f"{country} has {len(both)} observed year(s) of the labor share and TFP, and {MINIMUM_YEARS} are needed."
            f"{cause} Widen data.window, or give longer series under data.series. {WAY_OUT}"
        )
    observed = Observed(both.index.to_numpy(), both["labor_share"].to_numpy(), np.log(both["tfp"].to_numpy()))
    return observed, filled.tolist()
