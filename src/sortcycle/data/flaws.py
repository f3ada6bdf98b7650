"""Patterns in a series' numbers that come from its making, and not from the economy."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sortcycle.config.countries import country_name
from sortcycle.data.kernels import NO_VARIATION
from sortcycle.data.sample import Known, values_of, year_ranges
from sortcycle.notes import Note, data

SINGLE_PRECISION = 2e-7  # the rounding error of a second difference of PWT's shares
MATERIAL_SHARE = 0.1  # of a sample's years; when fewer are filled in, it is noted without a warning
DOMINANT_SHARE = 2 / 3
FEWEST_CHANGES = 15  # among fewer, the largest often has that share by chance


def filled_in(labor_share: pd.Series, country: str) -> Iterator[Note]:
    """Years in which a labor share repeats, or lies on a straight line, to more digits than chance allows."""
    values, years = labor_share.to_numpy(), labor_share.index
    precise = np.abs(values - values.round(5)) > 1e-12  # a rounded share repeats by chance
    repeats = np.flatnonzero((np.diff(values) == 0) & precise[1:])
    straight = np.flatnonzero((np.abs(np.diff(values, 2)) < SINGLE_PRECISION) & precise[1:-1])
    straight = np.setdiff1d(straight, repeats)
    if count := len(repeats) + len(straight):
        repeated, interpolated = year_ranges(years[np.union1d(repeats, repeats + 1)]), year_ranges(years[straight + 1])
        yield data.filled_in(country_name(country), repeated, interpolated, count >= MATERIAL_SHARE * len(values))


def largest_jump(values: pd.Series) -> tuple[int, float]:
    """The year of the largest change, and its share of the variance of all. A spike counts with its way back."""
    changes = values.diff().dropna()
    changes -= changes.median()
    squares, returns = changes**2, changes * changes.shift(-1) < 0
    way_back = np.minimum(squares, squares.shift(-1)).where(returns, 0)
    jumps = squares + way_back
    return int(jumps.idxmax()), float(jumps.max() / squares.sum())


def dominating_jump(values: pd.Series, series: str, country: str) -> Iterator[Note]:
    """`values` are a variable's as they enter moments, by year."""
    changes = values.diff().dropna()
    if len(changes) >= FEWEST_CHANGES and changes.std() > NO_VARIATION:
        year, share = largest_jump(values)
        if share > DOMINANT_SHARE:
            yield data.dominating_jump(str(values.name), series, country_name(country), year, share)


def jumps_in(table: pd.DataFrame, known: Known, country: str) -> Iterator[Note]:
    """Of each variable in a long table of values as they enter moments."""
    for variable in table["variable"].unique():
        yield from dominating_jump(values_of(table, variable), known[variable].series, country)
