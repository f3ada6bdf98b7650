"""Periods that are split over two cells, such as a year beside a quarter."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from sortcycle.data.reading import codes, dates
from sortcycle.data.reading.dates import (
    as_year,
    is_part,
    is_whole_year,
    joined,
    looks_like_date,
    part_number,
    year_of,
)
from sortcycle.data.reading.finding.table import Table
from sortcycle.data.reading.opening.sheets import Row
from sortcycle.data.reading.spelling import key, words
from sortcycle.notes import reading

LETTERS = {
    "Q": ("quarter", "quarters", "qtr", "qrt", "qr", "q", "trimestre", "trim", "quartal", "kwartaal", "kvartal"),
    "M": ("month", "months", "mon", "mth", "mo", "mm", "m", "monat", "mois", "mes", "mese", "maand"),
    "H": ("half", "semester", "semestre", "halbjahr"),
}
PLAIN = ("quarter", "month", "qtr")  # headers under which any cell is meant as one
PERIOD_WORDS = {"period", "periode", "periodo", "per", "subperiod", "time", "date"}
NO_NAME = re.compile(r"(unnamed|level|index_level|column)_\d+|x|")
SEARCHED_COLUMNS = 20


def letter_of(cells: Iterable[Any]) -> str | None:
    """Q if the cells number the four quarters, and M if the twelve months."""
    numbers = {part_number(cell) for cell in cells if cell is not None and not is_whole_year(cell)}
    return "Q" if numbers == set(range(1, 5)) else "M" if numbers == set(range(1, 13)) else None


def _numbered_periods(cells: set[Any]) -> dict[Any, str]:
    """A plain spelling of each cell, if the column holds 1,978, 1978:1, 1978.1 or 1978.25 throughout."""
    if len(grouped := [cell for cell in cells if dates.GROUPED_YEAR.fullmatch(str(cell))]) > 1:
        return {cell: re.sub(r"\W", "", str(cell)) for cell in grouped}
    matches = {cell: match for cell in cells if (match := dates.NUMBERED.fullmatch(str(cell)))}
    fractions = {cell: float(f"0.{match[3] or 0}") for cell, match in matches.items() if match[2] != ":"}
    if len(fractions) == len(matches):
        for letter, count in (("Q", 4), ("M", 12)):
            parts = {cell: round(count * share) for cell, share in fractions.items()}
            exact = all(abs(count * fractions[cell] - part) < 0.07 for cell, part in parts.items())
            if exact and set(parts.values()) == set(range(count)):
                return {cell: f"{matches[cell][1]}{letter}{part + 1}" for cell, part in parts.items()}
    found = letter_of(match[3] for match in matches.values())
    return {cell: joined(int(match[1]), match[3], found) for cell, match in matches.items()} if found else {}


def _with_dates(table: Table, column: int, whole: Iterable[Any]) -> Table:
    pairs = zip(table.rows, whole, strict=True)
    rows = [r if d is r.at(column) else Row(r.place, [*r.cells[:column], d, *r.cells[column + 1 :]]) for r, d in pairs]
    return replace(table, rows=rows)


def _as_parts(table: Table, column: int, cells: set[Any], chosen: list[int]) -> tuple[str | None, bool] | None:
    """If a column holds parts of the year: their letter, if they are numbers, and whether it is only assumed.

    Its header, the file's frequency or the user must say so, since S1 and Q1 are also a sector and a quartile.
    A column without a header says nothing else, and counts if it holds all the quarters or all the months.
    """
    spelled, header = all(map(is_part, cells)), words(table.label(column)).split()
    header = [word for word in header if len(header) == 1 or (len(word) > 2 and word != "per")]
    letter = next((letter for letter, names in LETTERS.items() if not set(names).isdisjoint(header)), None)
    if letter and (spelled or key(table.label(column)) in PLAIN or all(part_number(c) in range(1, 13) for c in cells)):
        return letter, False
    if not (spelled or letter_of(cells)):
        return None
    stated = spelled and {codes.months_in(row.at(i)) for i in table.frequency_columns() for row in table.rows}
    if column in chosen or stated == {12 / len(cells)} or not PERIOD_WORDS.isdisjoint(header):
        return letter_of(cells), not (spelled or column in chosen)
    return (letter_of(cells), True) if NO_NAME.fullmatch(key(table.label(column))) and len(cells) in (4, 12) else None


def _with_parts(table: Table, years: Sequence[int | None], nearby: list[int], chosen: list[int]) -> Table:
    parts, count = [], len(set(years) - {None})
    for column in nearby:
        pairs = {(year, row.at(column)) for year, row in zip(years, table.rows, strict=True) if year}
        cells = {cell for _, cell in pairs if cell is not None and not is_whole_year(cell)}
        counts_rows = count > 1 and len(cells) == len(pairs) and not any(map(is_part, cells))
        if cells and len(pairs) > count and not counts_rows and (found := _as_parts(table, column, cells, chosen)):
            parts.append((-len(cells), column, *found))
    if not parts or (table.periods and not any(is_part(row.at(min(parts)[1])) for row in table.rows)):
        return table
    _, column, letter, assumed = min(parts)  # months, if quarters are there too
    table = replace(table, date_parts=tuple(part[1] for part in sorted(parts)))
    table = table.assuming(reading.parts_of_year(table.label(column))) if assumed else table
    if (when := table.date_column) is None:
        return table
    rows = zip(years, table.rows, strict=True)
    whole = (joined(y, r.at(column), letter) if y and (r.at(when) or r.at(column)) else r.at(when) for y, r in rows)
    return _with_dates(table, when, whole)


def join_split_periods(table: Table, period_column: str | None) -> Table:
    """The table with whole periods in its date column. A year may stand only beside its first quarter or month."""
    when, chosen = table.date_column, table.columns_called(period_column) if period_column else []
    named = table.columns_named(name for names in LETTERS.values() for name in names)
    nearby = sorted({*table.label_columns()[:SEARCHED_COLUMNS], *named[:SEARCHED_COLUMNS], *chosen} - {when})
    if when is None:
        return _with_parts(table, [1] * len(table.rows), nearby, chosen)
    distinct = set(written := [row.at(when) for row in table.rows])
    if any(map(is_part, distinct)):  # 1978 Q1, Q2, Q3, Q4, 1979 Q1
        carried: Iterable[Any] = accumulate(written, lambda above, own: own if year_of(own) else above)
        pairs = zip(map(year_of, carried), written, strict=True)
        return _with_dates(table, when, (joined(year, own) if year and is_part(own) else own for year, own in pairs))
    if any(looks_like_date(cell) and not as_year(cell) for cell in distinct):
        return table
    if not all(map(looks_like_date, distinct)) and (spelled := _numbered_periods(distinct)):
        return _with_dates(table, when, (spelled.get(cell, cell) for cell in written))
    years = list(map(as_year, accumulate(written, lambda above, own: above if own is None else own)))
    if len(dated := list(filter(None, years))) == len(set(dated)):
        lone = any(len({row.at(i) for row in table.rows}) == 1 for i in table.columns_named(["quarter", "qtr"])[:1])
        return table.assuming(reading.one_quarter()) if lone else table
    for column in nearby:
        finer = ((year, row.at(column)) for year, row in zip(years, table.rows, strict=True) if year)
        agrees = all(year_of(cell) == year and not as_year(cell) for year, cell in finer)
        if agrees and len({row.at(column) for row in table.rows}) > len(distinct):
            return replace(table, date_column=column, date_parts=(when,))
    return _with_parts(table, years, nearby, chosen)
