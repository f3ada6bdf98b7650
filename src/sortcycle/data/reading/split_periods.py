"""Periods that are split over two cells, such as a year beside or above a quarter."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from sortcycle.data.reading.dates import as_year, looks_like_date, year_of
from sortcycle.data.reading.sheets import Row
from sortcycle.data.reading.spelling import key
from sortcycle.data.reading.table import Table

PART = re.compile(
    r"(q|t|qtr|quarter)_?0?[1-4]|[1-4](q|(st|nd|rd|th)_(quarter|qtr))|i|ii|iii|iv|m(0?[1-9]|1[0-2])|[hs]0?[12]"
    r"|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|(nov|dec)(ember)?"
)
WHOLE_YEAR = re.compile(r"m13|q05|a|a01|y|year|total|mean|avg|average|ann(ual)?(_av\w*)?")
LETTERS = {
    "Q": ("quarter", "quarters", "qtr", "qrt", "qr", "q", "trimestre", "quartal"),
    "M": ("month", "months", "mon", "mth", "mo", "mm", "m", "monat", "mois", "mes"),
    "H": ("half", "semester"),
}
VAGUE_NAMES = ("period", "per", "subperiod", "time", "level_1", "unnamed_1")
NUMBERED = re.compile(r"(1[7-9]\d\d|20\d\d)(?:([.,:])(\d\d?\d*))?")
SEARCHED_COLUMNS = 20
ONE_QUARTER = "Each year has only one of its quarters or halves, which is taken for the whole year."


def is_part(cell: Any) -> bool:
    """Whether a cell names a part of a year, such as Q1 or March."""
    return isinstance(cell, str) and bool(PART.fullmatch(key(cell)))


def is_whole_year(cell: Any) -> bool:
    return isinstance(cell, str) and bool(WHOLE_YEAR.fullmatch(key(cell)))


def _number(cell: Any) -> int | None:
    match = re.fullmatch(r"(\d\d?)(_0)?", key(cell))
    return int(match[1]) if match else None


def letter_of(cells: Iterable[Any]) -> str | None:
    """Q if the cells number the four quarters, and M if the twelve months."""
    numbers = {_number(cell) for cell in cells if cell is not None and not is_whole_year(cell)}
    return "Q" if numbers == set(range(1, 5)) else "M" if numbers == set(range(1, 13)) else None


def joined(year: int, part: Any, letter: str | None = None) -> str:
    if part is None or is_whole_year(part):
        return str(year)
    if letter and (number := _number(part)) is not None:
        return f"{year}{letter}{number}"
    if quarter := re.fullmatch(r"([1-4])(q|\w\w_q\w+)", key(part)):
        return f"{year}Q{quarter[1]}"
    return f"{year} {key(part).replace('_', ' ')}"


def is_numbered_period(cell: Any) -> bool:
    """Such as 1978:1 or 1978.25, which only the whole column can settle."""
    return bool(NUMBERED.fullmatch(str(cell)))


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


def _part_column(table: Table, column: int, years: list[int | None]) -> tuple[bool, str | None]:
    """Whether a column holds quarters or months, and which if it holds them as numbers."""
    names = set(map(key, table.names[column]))
    letter = next((letter for letter, own in LETTERS.items() if names & set(own)), None)
    first = next((row.at(column) for row in table.rows[:50] if is_part(row.at(column))), None)
    if not (letter or first or not names or names & set(VAGUE_NAMES)):
        return False, None
    pairs = {(year, row.at(column)) for year, row in zip(years, table.rows, strict=True) if year}
    cells = {cell for _, cell in pairs if cell is not None and not is_whole_year(cell)}
    if not cells or len(pairs) == len({year for year, _ in pairs}):
        return False, None
    if all(map(is_part, cells)):
        return True, None
    if letter and (min(map(len, names)) > 2 or all(1 <= (_number(cell) or 0) <= 12 for cell in cells)):
        return True, letter
    counts_rows = len(cells) == len(pairs) and len({year for year, _ in pairs}) > 1
    letter = None if counts_rows else letter_of(cells)
    return letter is not None, letter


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


def join_split_periods(table: Table) -> Table:
    """The table with whole periods in its date column. A year may stand only beside its first quarter or month."""
    when = table.date_column
    assert when is not None
    dates = [row.at(when) for row in table.rows]
    distinct = set(dates)
    if any(map(is_part, distinct)):
        return _with_dates(table, when, _carry_years(dates))
    if any(looks_like_date(cell) and not as_year(cell) for cell in distinct):
        return table
    if not all(map(looks_like_date, distinct)) and (spelled := _numbered_periods(distinct)):
        return _with_dates(table, when, (spelled.get(cell, cell) for cell in dates))
    year_by_cell = {cell: as_year(cell) for cell in distinct}
    years: list[int | None] = []
    for cell in dates:
        years.append(years[-1] if cell is None and years else year_by_cell[cell])
    if len(dated := list(filter(None, years))) == len(set(dated)):
        lone = any(len({row.at(i) for row in table.rows}) == 1 for i in table.columns_named(["quarter", "qtr"])[:1])
        return replace(table, assumptions=table.assumptions + (ONE_QUARTER,) * lone)
    nearby = _nearby(table)
    for column in nearby:
        finer = ((year, row.at(column)) for year, row in zip(years, table.rows, strict=True) if year)
        agrees = all(year_of(cell) == year and not as_year(cell) for year, cell in finer)
        if agrees and len({row.at(column) for row in table.rows}) > len(distinct):
            return replace(table, date_column=column, date_parts=(when,))
    found = [(column, *_part_column(table, column, years)) for column in nearby]
    parts = {column: letter for column, is_one, letter in found if is_one}
    if not parts:
        return table
    column = max(parts, key=lambda i: len({row.at(i) for row in table.rows}))  # months, if quarters are there too
    whole = (
        joined(year, row.at(column), parts[column]) if year and (cell or row.at(column)) else cell
        for year, cell, row in zip(years, dates, table.rows, strict=True)
    )
    guessed = parts[column] and not table.columns_named(LETTERS[parts[column] or ""])
    unit = "quarters" if parts[column] == "Q" else "months"
    said = (f"The numbers under '{table.label(column)}' are taken for {unit}.",) if guessed else ()
    return _with_dates(table, when, whole, date_parts=tuple(parts), assumptions=table.assumptions + said)
