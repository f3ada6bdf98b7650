"""The dated numbers of a chosen series, their frequency, and their annual averages."""

from bisect import bisect_left
from collections.abc import Iterator
from math import gcd, isnan, nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sortcycle.data.reading import codes
from sortcycle.data.reading.dates import Period, as_year, joined, parse_periods
from sortcycle.data.reading.interpreting.meaning import Description
from sortcycle.data.reading.numbers import is_marked, is_missing, parse_numbers
from sortcycle.data.reading.opening.sheets import Row
from sortcycle.data.reading.refusals import WrongSeriesError
from sortcycle.data.reading.selecting.columns import Choice
from sortcycle.data.reading.selecting.repeats import DAILY
from sortcycle.data.sample import year_ranges
from sortcycle.errors import DataError
from sortcycle.notes import Note, reading

FREQUENCIES = {1: "annual", 2: "half-yearly", 4: "quarterly", 12: "monthly"}
NO_COMPLETE_YEAR = (
    "no year is complete at an annual, quarterly or monthly frequency. Check the dates: "
    "each year of an annual series must carry the same month."
)


class Cell(NamedTuple):
    place: str
    when: Any  # as written, and then a Period
    value: Any
    row: Row


def _cells(choice: Choice) -> Iterator[Cell]:
    """Years may run one way, and quarters or months the other."""
    table, columns = choice.table, choice.columns
    for row in choice.rows:
        if table.date_column is not None and len(columns) == 1:
            yield Cell(row.place, row.at(table.date_column), row.at(columns[0]), row)
            continue
        for column in columns[: bisect_left(columns, len(row.cells))]:
            if table.date_column is None:
                when, part = table.periods[column], row.at(table.date_parts[0]) if table.date_parts else None
            else:
                when, part = row.at(table.date_column), table.label(column)
            if part is not None:
                when = joined(year, part) if (year := as_year(when)) else f"{when} {part}"
            yield Cell(f"{row.place}, column {column + (table.date_column is not None)}", when, row.cells[column], row)


def by_frequency(choice: Choice, day_first: bool | None) -> list[list[Cell]]:
    """The cells of each frequency that has values, the highest first. A day stands for the period that FREQ states."""
    cells, stating = list(_cells(choice)), [] if choice.table.periods else choice.table.frequency_columns()
    for n, own in enumerate(parse_periods({cell.place: cell.when for cell in cells}, day_first)):
        if own.months < 2 and stating and (months := codes.months_in(cells[n].row.at(stating[0]))):
            own = Period(own.start.replace(month=(own.start.month - 1) // months * months + 1, day=1), months)
        cells[n] = cells[n]._replace(when=own)
    lengths = sorted({cell.when.months for cell in cells if not is_missing(cell.value)} - {0}) or [0]
    return [[cell for cell in cells if (cell.when.months or lengths[0]) == length] for length in lengths]


def _apply_status(choice: Choice, cells: list[Cell], values: np.ndarray) -> Iterator[Note]:
    """Blank the values that an agency marks as missing, and report its other marks."""
    table, years = choice.table, dict[str, set[int]]()
    flags = [f"{name} flags" for name in table.names[choice.columns[0]]]  # the Bundesbank's
    for column in table.columns_named(flags if table.value_column is None else codes.STATUS)[:1]:
        for n, cell in enumerate(cells):
            mark = codes.Label(str(cell.row.at(column) or "A"), table.label(column))
            if mark.meaning == "missing":
                values[n] = nan
            elif not (isnan(values[n]) or codes.code_of(mark.text) in ("a", "normal_value")):
                years.setdefault(str(mark), set()).add(cell.when.start.year)
    return (reading.flagged_values(mark, year_ranges(years[mark])) for mark in list(years)[:10])


def _powers(choice: Choice, rows: list[Row]) -> np.ndarray:
    """The power of ten that each row states as its unit multiplier."""
    stated = [[row.at(column) for row in rows] for column in choice.table.columns_named(codes.MULTIPLIER)]
    powers = next((own for own in ([*map(codes.power_of, cells)] for cells in stated) if None not in own), None)
    if powers is None and any(len(set(cells)) > 1 for cells in stated):
        raise DataError("its unit multiplier changes, but not every row gives a power of ten. Complete that column.")
    return np.array(powers or [0] * len(rows))


def observe(choice: Choice, cells: list[Cell], about: Description) -> tuple[pd.Series, int]:
    """The values of one frequency, by months since the year 0, and how many a year has. They share the largest unit."""
    first = {cell.when.month: cell for cell in reversed(cells)}
    if twin := next((cell for cell in cells if first[cell.when.month] is not cell), None):
        remedy = "Remove one." if twin.when.start == (other := first[twin.when.month]).when.start else DAILY
        raise DataError(f"{other.when.start} has a duplicate in its month, at {other.place} and {twin.place}. {remedy}")
    written = {cell.place: cell.value for cell in cells}
    values = np.array(parse_numbers(written, about.options.decimal, choice.table.sheet.delimiter))
    about.assumptions += _apply_status(choice, cells, values)
    if marked := list(filter(is_marked, written.values())):
        about.assume(reading.marks_ignored(len(marked), marked[0]))
    if not (present := [cell for cell, value in zip(cells, values, strict=True) if not isnan(value)]):
        raise WrongSeriesError("it has no values. Check that the right column and rows are chosen.")
    powers, length = _powers(choice, [cell.row for cell in present]), present[0].when.months
    about.power = int(powers.max()) if about.power is None else about.power
    about.in_percent = any(isinstance(cell, str) and "%" in cell for cell in written.values())
    observed = pd.Series(values[~np.isnan(values)] / 10.0 ** (about.power - powers), [c.when.month for c in present])
    step = gcd(12, *np.diff(observed.index).tolist())
    if length in (3, 6) and (step < 12 or len(observed) == 1):  # Q1 and Q3 are not two halves
        step = gcd(step, length)
    elif length in (3, 6):
        about.assume(reading.one_quarter())
    if 12 // step not in FREQUENCIES:
        raise WrongSeriesError(NO_COMPLETE_YEAR)
    return observed.sort_index(), 12 // step


def annual_means(observed: pd.Series, per_year: int) -> tuple[pd.Series, list[int]]:
    """The mean of each complete year (others are NaN), and the incomplete years."""
    by_year = observed.groupby(observed.index // 12)
    complete = by_year.count() == per_year
    if not complete.any():
        raise WrongSeriesError(NO_COMPLETE_YEAR)
    means = by_year.mean().where(complete).reindex(range(complete.index[0], complete.index[-1] + 1))
    return means.rename_axis("year"), complete.index[~complete].tolist()
