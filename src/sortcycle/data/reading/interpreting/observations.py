"""The dated numbers of a chosen series, their frequency, and their annual averages."""

from collections.abc import Iterator, Sequence
from datetime import date
from math import gcd, nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading import codes
from sortcycle.data.reading.dates import Period, as_year, joined, parse_periods
from sortcycle.data.reading.finding.periods import ONE_QUARTER
from sortcycle.data.reading.numbers import is_marked, is_missing, parse_numbers
from sortcycle.data.reading.opening.sheets import Row
from sortcycle.data.reading.selecting.columns import Choice
from sortcycle.data.reading.selecting.repeats import DAILY
from sortcycle.data.reading.spelling import key
from sortcycle.data.sample import year_ranges
from sortcycle.errors import DataError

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


class Observations(NamedTuple):
    values: pd.Series  # those that are present, by months since the year 0
    per_year: int
    rows: int
    assumptions: list[str]
    in_percent: bool = False  # the cells have a percent sign, and the values are fractions
    power: int = 0  # of ten, by which the file says that the values are to be multiplied


def _cells(choice: Choice) -> Iterator[Cell]:
    """Years may run one way, and quarters or months the other."""
    table = choice.table
    for row in choice.rows:
        if table.date_column is not None and len(choice.columns) == 1:
            yield Cell(row.place, row.at(table.date_column), row.at(choice.columns[0]), row)
            continue
        for column in choice.columns:
            if column >= len(row.cells):
                break
            if table.date_column is None:
                when, part = table.periods[column], row.at(table.date_parts[0]) if table.date_parts else None
            else:
                when, part = row.at(table.date_column), table.label(column)
            if part is not None:
                when = joined(year, part) if (year := as_year(when)) else f"{when} {part}"
            yield Cell(f"{row.place}, column {column + (table.date_column is not None)}", when, row.cells[column], row)


def _as_stated(period: Period, months: int | None) -> Period:
    """A day or a month stands for the whole period around it, if the row states a lower frequency."""
    if months is None or period.months > 1 or period.months >= months:
        return period
    return Period(date(period.start.year, (period.start.month - 1) // months * months + 1, 1), months)


def by_frequency(choice: Choice, day_first: bool | None) -> list[list[Cell]]:
    """The cells of each frequency that has values, the highest first."""
    cells = list(_cells(choice))
    periods = parse_periods({cell.place: cell.when for cell in cells}, day_first)
    for i in choice.table.columns_named(codes.FREQUENCY)[: not choice.table.periods]:
        periods = [_as_stated(own, codes.months_in(cell.row.at(i))) for own, cell in zip(periods, cells, strict=True)]
    cells = [cell._replace(when=period) for cell, period in zip(cells, periods, strict=True)]
    lengths = sorted({cell.when.months for cell in cells if not is_missing(cell.value)} - {0}) or [0]
    return [[cell for cell in cells if (cell.when.months or lengths[0]) == length] for length in lengths]


def _require_distinct(cells: list[Cell]) -> None:
    """Refuse two observations in one month."""
    seen: dict[int, Cell] = {}
    for cell in cells:
        if (first := seen.setdefault(cell.when.month, cell)) is cell:
            continue
        if (day := cell.when.start) != first.when.start:
            raise DataError(f"{first.when.start} and {day} fall in one month. {DAILY}")
        when = day.year if (day.month, day.day) == (1, 1) else day
        raise DataError(f"{when} has a duplicate, at {first.place} and {cell.place}. Remove one.")


def _statuses(choice: Choice, cells: list[Cell], values: np.ndarray) -> Iterator[str]:
    """Blank the values that an agency marks as missing, and report its other marks."""
    table = choice.table
    columns = table.columns_named(codes.STATUS if table.value_column is not None else ())
    columns += table.columns_named(f"{name} flags" for name in table.names[choice.columns[0]] if table.keys)
    for column in columns[:1]:
        years: dict[str, set[int]] = {}
        coded = key(table.label(column)).startswith("obs")  # Statistics Canada's letters grade quality instead
        for n, cell in enumerate(cells):
            if coded and codes.MISSING.fullmatch(codes.code_of(cell.row.at(column))):
                values[n] = nan
            elif not np.isnan(values[n]) and not codes.NORMAL.fullmatch(codes.code_of(cell.row.at(column))):
                years.setdefault(str(cell.row.at(column)), set()).add(cell.when.start.year)
        for mark, own in list(years.items())[:10]:
            meaning = f" ({codes.STATUSES[key(mark)]})" if coded and key(mark) in codes.STATUSES else ""
            yield f"The values marked '{mark[:80]}'{meaning} in {year_ranges(own)} are used like the others."


def _in_one_unit(choice: Choice, cells: list[Cell], values: np.ndarray) -> int:
    """Where the unit multiplier changes along a series, put all values in the largest unit. Returns its power."""
    for column in choice.table.columns_named(codes.MULTIPLIER):
        present = np.flatnonzero(~np.isnan(values))
        stated = [cells[n].row.at(column) for n in present]
        powers = {cell: codes.power_of(cell) for cell in set(stated)}
        if powers and None not in powers.values():
            own = np.array([powers[cell] for cell in stated])
            values[present] /= 10.0 ** (own.max() - own)
            return int(own.max())
        if len(powers) > 1 and column == choice.table.columns_named(codes.MULTIPLIER)[-1]:
            name = choice.table.label(column)
            raise DataError(f"its unit changes under '{name}', but not every row gives a power of ten. Complete it.")
    return 0


def observe(choice: Choice, cells: list[Cell], options: FileOptions) -> Observations:
    """`cells` are of one frequency."""
    _require_distinct(cells)
    written = {cell.place: cell.value for cell in cells}
    values = np.array(parse_numbers(written, options.decimal, choice.table.sheet.delimiter))
    said, power = list(_statuses(choice, cells, values)), _in_one_unit(choice, cells, values)
    if marked := list(filter(is_marked, written.values())):
        said.append(f"Flags or footnote marks are ignored on {len(marked)} of the values, such as '{marked[0]}'.")
    observed = pd.Series(values, [cell.when.month for cell in cells], dtype=float).dropna().sort_index()
    if observed.empty:
        raise DataError("it has no values. Check that the right column and rows are chosen.")
    in_percent = any(isinstance(cell, str) and "%" in cell for cell in written.values())
    per_year, rows = _per_year(observed.index, cells[0].when.months), len({id(cell.row) for cell in cells})
    if per_year == 1 and cells[0].when.months in (3, 6):
        said.append(ONE_QUARTER)
    return Observations(observed, per_year, rows, said, in_percent, power)


def _per_year(months: Sequence[int], length: int) -> int:
    step = gcd(12, *np.diff(months).tolist())
    if length in (3, 6) and (step < 12 or len(months) == 1):  # Q1 and Q3 are not two halves
        step = gcd(step, length)
    if 12 // step not in FREQUENCIES:
        raise DataError(NO_COMPLETE_YEAR)
    return 12 // step


def annual_means(observed: pd.Series, per_year: int) -> tuple[pd.Series, list[int]]:
    """The mean of each complete year (others are NaN), and the incomplete years."""
    by_year = observed.groupby(observed.index // 12)
    complete = by_year.count() == per_year
    if not complete.any():
        raise DataError(NO_COMPLETE_YEAR)
    means = by_year.mean().where(complete).reindex(range(complete.index[0], complete.index[-1] + 1))
    return means.rename_axis("year"), complete.index[~complete].tolist()
