"""The frequency of dated observations, and their annual averages."""

from collections.abc import Sequence
from math import gcd

import numpy as np
import pandas as pd

from sortcycle.data.reading.dates import Period
from sortcycle.errors import DataError

FREQUENCIES = {1: "annual", 2: "half-yearly", 4: "quarterly", 12: "monthly"}
NO_COMPLETE_YEAR = (
    "no year is complete at an annual, quarterly or monthly frequency. Check the dates: "
    "each year of an annual series must carry the same month."
)


def by_month(periods: Sequence[Period], values: Sequence[float]) -> tuple[pd.Series, int]:
    """The values that are present, indexed by months since the year 0, and how many a year has."""
    observed = pd.Series(values, index=[period.month for period in periods], dtype=float).dropna().sort_index()
    if observed.empty:
        raise DataError("it has no values. Check that the right column and rows are chosen.")
    step = gcd(12, *np.diff(observed.index).tolist())
    if periods[0].months in (3, 6) and (step < 12 or len(observed) == 1):  # Q1 and Q3 are not two halves
        step = gcd(step, periods[0].months)
    if 12 // step not in FREQUENCIES:
        raise DataError(NO_COMPLETE_YEAR)
    return observed, 12 // step


def annual_means(observed: pd.Series, per_year: int) -> tuple[pd.Series, list[int]]:
    """The mean of each complete year (others are NaN), and the incomplete years."""
    by_year = observed.groupby(observed.index // 12)
    complete = by_year.count() == per_year
    if not complete.any():
        raise DataError(NO_COMPLETE_YEAR)
    means = by_year.mean().where(complete).reindex(range(complete.index[0], complete.index[-1] + 1))
    return means.rename_axis("year"), complete.index[~complete].tolist()
