"""Annual averages of dated observations."""

from collections.abc import Sequence
from datetime import date
from math import gcd

import numpy as np
import pandas as pd

from sortcycle.errors import DataError

FREQUENCIES = {1: "annual", 2: "half-yearly", 4: "quarterly", 12: "monthly"}


def require_distinct(dates: Sequence[date], places: Sequence[str], hint: str) -> None:
    """Refuse two observations in one month."""
    seen: dict[tuple[int, int], int] = {}
    for i, day in enumerate(dates):
        if (first := seen.setdefault((day.year, day.month), i)) == i:
            continue
        if dates[first] == day:
            when = day.year if (day.month, day.day) == (1, 1) else day
            raise DataError(f"{when} has a duplicate, at {places[first]} and {places[i]}. {hint}")
        raise DataError(
            f"{dates[first]} and {day} fall in one month. Daily and weekly series are not supported: "
            "use monthly, quarterly or annual averages."
        )


def annual_means(dates: Sequence[date], values: Sequence[float]) -> tuple[pd.Series, str, list[int]]:
    """The mean of each complete year (others are NaN), the frequency, and the incomplete years."""
    observed = pd.Series(values, index=[12 * day.year + day.month - 1 for day in dates]).dropna().sort_index()
    if observed.empty:
        raise DataError("it has no values. Check that the right column and rows are chosen.")
    per_year = 12 // gcd(12, *np.diff(observed.index).tolist())
    by_year = observed.groupby(observed.index // 12)
    complete = by_year.count() == per_year
    if per_year not in FREQUENCIES or not complete.any():
        raise DataError(
            "no year is complete at an annual, quarterly or monthly frequency. Check the dates: "
            "each year of an annual series must carry the same month."
        )
    means = by_year.mean().where(complete).reindex(range(complete.index[0], complete.index[-1] + 1))
    return means.rename_axis("year"), FREQUENCIES[per_year], complete.index[~complete].tolist()
