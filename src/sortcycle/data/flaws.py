"""Patterns in a series' numbers that come from its making, and not from the economy."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sortcycle.config.countries import country_name
from sortcycle.data.sample import year_ranges
from sortcycle.notes import Note, data

SINGLE_PRECISION = 2e-7  # the rounding error of a second difference of PWT's shares
MATERIAL_SHARE = 0.1  # of a sample's years; when fewer are filled in, it is noted without a warning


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
