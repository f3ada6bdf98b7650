"""Recession dates, from peaks and troughs or from a 0/1 indicator."""

from collections.abc import Sequence
from itertools import pairwise
from math import gcd

import pandas as pd

from sortcycle.data.reading.dates import Period, looks_like_date, parse_periods
from sortcycle.data.reading.finding.table import Table
from sortcycle.data.reading.interpreting.observations import Observations
from sortcycle.data.reading.numbers import is_missing
from sortcycle.errors import DataError


def _length(periods: Sequence[Period]) -> tuple[int, list[str]]:
    """The months in each period. Days that all open a quarter, or all a year, stand for quarters or years."""
    lengths = {period.months for period in periods}
    if len({length or 1 for length in lengths}) > 1:
        raise DataError("its peaks and troughs mix months, quarters or years. Write them all one way.")
    if lengths != {0} or len(periods) < 6 or any(period.start.day != 1 for period in periods):
        return max(lengths) or 1, []
    length = gcd(12, *(period.month for period in periods))
    if length % 3:
        return 1, []
    length, unit = (12, "years") if length == 12 else (3, "quarters")
    return length, [f"Peaks and troughs are taken to be {unit}, since each is dated by the first day of one."]


def cycles_to_indicator(table: Table, columns: tuple[int, int], day_first: bool | None) -> Observations:
    """A monthly indicator that is 1 from the period after each peak through that of its trough, like USREC."""
    rows = [row for row in table.rows if any(looks_like_date(row.at(column)) for column in columns)]
    if len(rows) > 1 and is_missing(rows[0].at(columns[0])):  # a chronology may open with a trough
        rows = rows[1:]
    peaks, troughs = (parse_periods({row.place: row.at(column) for row in rows}, day_first) for column in columns)
    if not peaks or any(peak.start >= trough.start for peak, trough in zip(peaks, troughs, strict=True)):
        raise DataError("each row needs a peak and a later trough. Correct the dates.")
    length, said = _length(peaks + troughs)
    inside: set[int] = set()
    reached = 0
    for peak, trough in sorted(zip(peaks, troughs, strict=True)):
        inside.update(range(max(reached, peak.month + length), trough.month + length))
        reached = max(reached, trough.month + length)
    months = range(12 * min(peaks).start.year, 12 * max(troughs).start.year + 12)
    return Observations(pd.Series([float(m in inside) for m in months], list(months)), 12, len(rows), said)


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
