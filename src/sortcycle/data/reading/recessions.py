"""Recession dates, from peaks and troughs or from a 0/1 indicator."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from math import gcd, isnan

from sortcycle.errors import DataError


def _month(day: date) -> int:
    return 12 * day.year + day.month - 1


def cycles_to_indicator(peaks: Sequence[date], troughs: Sequence[date]) -> tuple[list[date], list[float]]:
    """A monthly indicator that is 1 from the month after each peak through its trough, like USREC."""
    if not peaks or any(peak >= trough for peak, trough in zip(peaks, troughs, strict=True)):
        raise DataError("each row needs a peak and a later trough. Correct the dates.")
    inside = {m for peak, end in zip(peaks, troughs, strict=True) for m in range(_month(peak) + 1, _month(end) + 1)}
    months = range(12 * min(peaks).year, 12 * max(troughs).year + 12)
    return [date(m // 12, m % 12 + 1, 1) for m in months], [float(m in inside) for m in months]


def recession_spans(dates: Sequence[date], values: Sequence[float]) -> list[list[float]]:
    """[start, end] of each recession, in decimal years."""
    observed = sorted((_month(day), value) for day, value in zip(dates, values, strict=True) if not isnan(value))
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
