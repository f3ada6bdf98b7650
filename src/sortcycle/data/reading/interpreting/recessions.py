"""Recession dates, from peaks and troughs or from a 0/1 indicator."""

from itertools import pairwise
from math import gcd

import numpy as np
import pandas as pd

from sortcycle.data.reading.dates import looks_like_date, parse_periods
from sortcycle.data.reading.interpreting.meaning import Description
from sortcycle.data.reading.numbers import is_missing
from sortcycle.errors import DataError
from sortcycle.notes import reading


def cycles_to_indicator(columns: tuple[int, int], about: Description) -> tuple[pd.Series, int]:
    """A monthly indicator, 1 from the period after each peak through that of its trough, and how many cycles it has."""
    rows = [row for row in about.table.rows if any(looks_like_date(row.at(column)) for column in columns)]
    rows = rows[len(rows) > 1 and is_missing(rows[0].at(columns[0])) :]  # a chronology may open with a trough
    peaks, troughs = (parse_periods({row.place: row.at(i) for row in rows}, about.options.day_first) for i in columns)
    if not peaks or any(peak.start >= trough.start for peak, trough in zip(peaks, troughs, strict=True)):
        raise DataError("each row needs a peak and a later trough. Correct the dates.")
    if len(lengths := {period.months or 1 for period in peaks + troughs}) > 1:
        raise DataError("its peaks and troughs mix months, quarters or years. Write them all one way.")
    length, common = max(lengths), gcd(12, *(period.month for period in peaks + troughs))
    if len(peaks) > 2 and common % 3 == 0 and all(p.months == 0 and p.start.day == 1 for p in peaks + troughs):
        length, unit = (12, "years") if common == 12 else (3, "quarters")
        about.assume(reading.turning_points(unit))
    first = 12 * min(peaks).start.year
    inside = np.zeros(12 * max(troughs).start.year + 12 - first)
    for peak, trough in zip(peaks, troughs, strict=True):
        inside[peak.month + length - first : trough.month + length - first] = 1
    about.transformation = "an indicator, from peaks and troughs"
    return pd.Series(inside, first + np.arange(len(inside))), len(rows)


def recession_spans(indicator: pd.Series) -> list[list[float]]:
    """[start, end] of each recession, in decimal years, from an indicator by month."""
    observed = list(zip(indicator.index.tolist(), indicator.tolist(), strict=True))
    if any(value not in (0, 1) for _, value in observed):
        raise DataError("a recession indicator must be 0 or 1. Use FRED's USREC, or columns peak and trough.")
    length = gcd(12, *(b[0] - a[0] for a, b in pairwise(observed)))
    spans: list[list[int]] = []
    for start in (month - month % length for month, value in observed if value):
        if spans and spans[-1][1] == start:
            spans[-1][1] += length
        else:
            spans.append([start, start + length])
    return [[start / 12, end / 12] for start, end in spans]
