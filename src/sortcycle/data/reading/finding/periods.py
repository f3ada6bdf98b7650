"""Periods that are split over two cells, such as a year beside a quarter."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from sortcycle.data.reading import codes
from sortcycle.data.reading.dates import (
    NUMBERED,
    as_year,
    is_part,
    is_whole_year,
    joined,
    looks_like_date,
    part_number,
    year_of,
)
from sortcycle.data.reading.finding.table import Table
from sortcycle.data.reading.numbers import is_text
from sortcycle.data.reading.opening.sheets import Row
from sortcycle.data.reading.spelling import key, words

LETTERS = {
    "Q": ("quarter", "quarters", "qtr", "qrt", "qr", "q", "trimestre", "trim", "quartal", "kwartaal", "kvartal"),
    "M": ("month", "months", "mon", "mth", "mo", "mm", "m", "monat", "mois", "mes", "mese", "maand"),
    "H": ("half", "semester", "semestre", "halbjahr"),
}
PERIOD_WORDS = {"period", "periode", "periodo", "per", "subperiod", "time", "date"}
NO_NAME = re.compile(r"(unnamed|level|index_level|column)_\d+|x|")
SEARCHED_COLUMNS = 20
ONE_QUARTER = "Each year has only one of its quarters or halves, which is taken for the whole year."


def letter_of(cells: Iterable[Any]) -> str | None:
    """Q if the cells number the four quarters, and M if the twelve months."""
    numbers = {part_number(cell) for cell in cells if cell is not None and not is_whole_year(cell)}
    return "Q" if numbers == set(range(1, 5)) else "M" if numbers == set(range(1, 13)) else None


def _numbered_periods(cells: set[Any]) -> dict[Any, str]:
    """A plain spelling of each cell, if the column holds 1978:1, 1978.1 or 1978.25 throughout."""
    matches = {cell: match for cell in cells if (match := NUMBERED.fullmatch(str(cell)))}
    fractions = {cell: float(f"0.{match[3] or 0}") for cell, match in matches.items() if match[2] != ":"}
    if len(fractions) == len(matches):
        for letter, count in (("Q", 4), ("M", 12)):
            parts = {cell: round(count * share) for cell, share in fractions.items()}
            exact = all(abs(count * fractions[cell] - part) < 0.07 for cell, part in parts.items())
            if exact and set(parts.values()) == set(range(count)):
                return {cell: f"{matches[cell][1]}{letter}{part + 1}" for cell, part in parts.items()}
    found = letter_of(match[3] for match in matches.values())
    return {cell: joined(int(match[1]), match[3], found) for cell, match in matches.items()} if found else {}


def _with_dates(table: Table, column: int, dates: Iterable[Any], **changes: Any) -> Table:
    rows = [
        row if when is row.at(column) else Row(row.place, [*row.cells[:column], when, *row.cells[column + 1 :]])
        for row, when in zip(table.rows, dates, strict=True)
    ]
    return replace(table, rows=rows, **changes)


def _carry_years(dates: list[Any]) -> Iterator[Any]:
    """A column such as 1978 Q1, Q2, Q3, Q4, 1979 Q1."""
    year = None
    for cell in dates:
        year = year_of(cell) or year
        yield joined(year, cell) if year and is_part(cell) else cell


def _nearby(table: Table) -> list[int]:
    """The columns in which to look for the rest of a date."""
    named = table.columns_named(name for names in LETTERS.values() for name in names)
    return sorted({*table.other_columns()[:SEARCHED_COLUMNS], *named[:SEARCHED_COLUMNS]} - {table.date_column})


def _is_summary(table: Table, row: Row) -> bool:
    return table.date_column is not None and is_text(row.at(table.date_column))


def _part_columns(table: Table, chosen: str | None) -> Iterator[tuple[int, str | None, bool]]:
    """Each column that holds parts of the year, its letter if it numbers them, and whether that is only assumed.

    Its header, the file's frequency or the user must say so, since S1 and Q1 are also a sector and a quartile.
    A column without a header says nothing else, and counts if it holds all the quarters or all the months.
    """
    stated = {codes.months_in(row.at(i)) for i in table.columns_named(codes.FREQUENCY)[:1] for row in table.rows}
    asked = table.columns_called(chosen) if chosen else []
    for column in sorted({*_nearby(table), *asked}):
        filled = [row.at(column) for row in table.rows if row.at(column) is not None and not _is_summary(table, row)]
        if not (cells := {cell for cell in set(filled) if not is_whole_year(cell)}):
            continue
        spelled, header = all(map(is_part, cells)), words(table.label(column)).split()
        numbers = all(1 <= (part_number(cell) or 0) <= 12 for cell in cells)
        letter = next((letter for letter, names in LETTERS.items() if not set(names).isdisjoint(header)), None)
        if letter and (spelled or numbers or (len(header) == 1 and len(header[0]) > 2)):
            yield column, letter, False
        elif spelled or (letter_of(cells) and len(cells) < len(filled)):
            said = column in asked or not PERIOD_WORDS.isdisjoint(header)
            if said or ((len(cells), stated) in ((2, {6}), (4, {3}), (12, {1})) and spelled):
                yield column, letter_of(cells), not spelled and column not in asked
            elif NO_NAME.fullmatch(key(table.label(column))) and len(cells) in (4, 12):
                yield column, letter_of(cells), True


def _with_parts(table: Table, years: list[int | None], chosen: str | None) -> Table:
    def splits_years(column: int) -> bool:
        return len({(year, row.at(column)) for year, row in zip(years, table.rows, strict=True)}) > len(set(years))

    if not (parts := [part for part in _part_columns(table, chosen) if splits_years(part[0])]):
        return table
    column, letter, assumed = max(parts, key=lambda part: len({row.at(part[0]) for row in table.rows}))  # the finest
    said = (f"The cells under '{table.label(column)}' are taken for parts of the year.",) * assumed
    others = (part[0] for part in parts if part[0] != column)
    table = replace(table, date_parts=(column, *others), assumptions=table.assumptions + said)
    if (when := table.date_column) is None:
        return table if all(is_part(row.at(column)) for row in table.rows[:1]) else replace(table, date_parts=())
    whole = (
        joined(year, row.at(column), letter) if year and (row.at(when) or row.at(column)) else row.at(when)
        for year, row in zip(years, table.rows, strict=True)
    )
    return _with_dates(table, when, whole)


def join_split_periods(table: Table, chosen: str | None) -> Table:
    """The table with whole periods in its date column. A year may stand only beside its first quarter or month."""
    if (when := table.date_column) is None:
        return _with_parts(table, [None] * len(table.rows), chosen)
    dates = [row.at(when) for row in table.rows]
    distinct = set(dates)
    if any(map(is_part, distinct)):
        return _with_dates(table, when, _carry_years(dates))
    if any(looks_like_date(cell) and not as_year(cell) for cell in distinct):
        return table
    if not all(map(looks_like_date, distinct)) and (spelled := _numbered_periods(distinct)):
        return _with_dates(table, when, (spelled.get(cell, cell) for cell in dates))
    years: list[int | None] = []
    for cell in dates:
        years.append(years[-1] if cell is None and years else as_year(cell))
    if len(dated := list(filter(None, years))) == len(set(dated)):
        lone = any(len({row.at(i) for row in table.rows}) == 1 for i in table.columns_named(["quarter", "qtr"])[:1])
        return replace(table, assumptions=table.assumptions + (ONE_QUARTER,) * lone)
    for column in _nearby(table):
        finer = ((year, row.at(column)) for year, row in zip(years, table.rows, strict=True) if year)
        agrees = all(year_of(cell) == year and not as_year(cell) for year, cell in finer)
        if agrees and len({row.at(column) for row in table.rows}) > len(distinct):
            return replace(table, date_column=column, date_parts=(when,))
    return _with_parts(table, years, chosen)
