"""Find the table in a sheet: its header, its date column and its rows."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from sortcycle.data.reading.dates import as_year, looks_like_date
from sortcycle.data.reading.numbers import is_missing, looks_like_number
from sortcycle.data.reading.sheets import Row, Sheet
from sortcycle.errors import DataError, suggest

DATE_NAMES = ("observation_date", "date", "year", "time", "period", "time_period", "quarter", "month", "peak")
VARIABLE_NAMES = ("variable_code", "variablecode", "variable", "series_code", "series", "variable_name")
HEADER_SEARCH_ROWS = 100
BLANK = Row("", [])


def key(name: Any) -> str:
    """A name without its letter case, spacing and punctuation."""
    if isinstance(name, float) and name.is_integer():
        name = int(name)
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", str(name)).casefold().replace("+", " plus")).strip("_")


@dataclass(frozen=True)
class Table:
    names: list[list[str]]  # of each column; a column has several if the header has several rows
    date_column: int
    rows: list[Row]
    delimiter: str | None

    def label(self, column: int) -> str:
        return self.names[column][0]

    def columns_named(self, names: Iterable[str]) -> list[int]:
        wanted = {key(name) for name in names}
        return [i for i, own in enumerate(self.names) if wanted & {key(name) for name in own}]

    def first_named(self, names: Iterable[str]) -> int | None:
        """The column with the first of `names` that any column has."""
        for name in names:
            if len(columns := self.columns_named([name])) > 1:
                raise DataError(f"{len(columns)} columns are named '{name}'. Rename all but one.")
            if columns:
                return columns[0]
        return None

    def column(self, name: str) -> int:
        if (found := self.first_named([name])) is None:
            raise DataError(f"it has no column '{name}'. {suggest(name, (own[0] for own in self.names))}")
        return found


def _is_text(cell: Any) -> bool:
    return not (is_missing(cell) or looks_like_number(cell) or looks_like_date(cell))


def _long(sheet: Sheet, header: int, start: int, date_column: int) -> Table:
    """The table whose names begin at row `header` and whose data at row `start`. Above lies a title."""
    rows = sheet.rows[start:]
    above = reversed(sheet.rows[header:start])
    headers = [row for row in above if len(row.cells) >= 2 and not looks_like_date(row.at(date_column))]
    headers = [row for row in headers if len(row.cells) >= len(headers[0].cells)]
    if sheet.delimiter == " " and headers and len(headers[0].cells) != len(rows[0].cells):
        headers = []  # names with spaces in them, which cannot be matched to columns
    width = (
        len(headers[0].cells)
        if headers
        else max(len(row.cells) for row in rows[:HEADER_SEARCH_ROWS] if not _is_text(row.cells[0]) or row is rows[0])
    )
    for row in rows:
        if len(row.cells) > width and _dated(row, date_column) and looks_like_number(row.cells[width]):
            raise DataError(
                f"{row.place} has more cells than the header. If a number has a comma in it, "
                "quote the number or separate the columns with semicolons."
            )
    names = [[str(row.at(i)) for row in headers if row.at(i) is not None] or [f"column {i + 1}"] for i in range(width)]
    return Table(names, date_column, rows, sheet.delimiter)


def _dated(row: Row, column: int) -> bool:
    return looks_like_date(row.at(column))


def _under_named_dates(sheet: Sheet, names: Iterable[str]) -> Table | None:
    rows = sheet.rows[:HEADER_SEARCH_ROWS]
    for i, row in enumerate(rows):
        keys = [key(cell) for cell in row.cells]
        for column in (keys.index(name) for name in names if name in keys and len(keys) >= 2):
            for start in range(i + 1, min(i + 3, len(rows))):  # a second row of names or units may come first
                if _dated(rows[start], column) or any(map(looks_like_number, rows[start].cells)):
                    return _long(sheet, i, start, column)
    return None


def _under_any_header(sheet: Sheet) -> Table | None:
    for start, (row, following) in enumerate(pairwise(sheet.rows[:HEADER_SEARCH_ROWS])):
        dated = [i for i in range(min(len(row.cells), 10)) if _dated(row, i) and _dated(following, i)]
        if dated and len(row.cells) >= 2 and not all(_is_text(c) for i, c in enumerate(row.cells) if i != dated[0]):
            return _long(sheet, max(start - 1, 0), start, dated[0])
    return None


def _years_across(sheet: Sheet) -> Table | None:
    """A table with years in its header, turned so that each variable is a column."""
    for i, header in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        years = {column: year for column, cell in enumerate(header.cells) if (year := as_year(cell))}
        if len(years) >= 5 and all(abs(b - a) <= 5 for a, b in pairwise(years.values())):
            return _turn(sheet, header, sheet.rows[i + 1 :], years)
    return None


def _turn(sheet: Sheet, header: Row, body: list[Row], years: dict[int, int]) -> Table:
    labels = [column for column in range(len(header.cells)) if column not in years]
    naming = [c for name in VARIABLE_NAMES for c in labels if key(header.cells[c]) == name]
    if not naming and len(labels) == 1 and key(header.cells[labels[0]]) in (*DATE_NAMES, "none"):
        naming = labels
    grouping = [column for column in labels if column not in naming]
    variables: dict[str, list[str]] = {}  # all the names of each, by its first
    groups: dict[tuple[Any, ...], dict[str, Row]] = {}
    for row in (row for row in body if len(row.cells) > min(years)):
        own_names = [str(row.at(column)) for column in naming] or ["value"]
        variables.setdefault(variable := own_names[0], own_names)
        group = groups.setdefault(tuple(row.at(column) for column in grouping), {})
        if group.setdefault(variable, row) is not row:
            raise DataError(f"{group[variable].place} and {row.place} both hold {variable}. Remove one.")
    rows = [
        Row(f"column {column + 1} ({year})", [year, *identity, *(group.get(v, BLANK).at(column) for v in variables)])
        for identity, group in groups.items()
        for column, year in years.items()
    ]
    names = [["year"], *([str(header.cells[column])] for column in grouping), *variables.values()]
    return Table(names, 0, rows, sheet.delimiter)


def find_table(sheet: Sheet, date_column: str | None) -> Table:
    if date_column:
        table = _under_named_dates(sheet, [key(date_column)])
    else:
        table = _years_across(sheet) or _under_named_dates(sheet, DATE_NAMES) or _under_any_header(sheet)
    if table is None:
        named = f"'{date_column}' " if date_column else ""
        raise DataError(
            f"no column {named}of years or dates was found beside a column of values. "
            "Lay the table out as `year,value`, or name the column with `date_column`."
        )
    return table
