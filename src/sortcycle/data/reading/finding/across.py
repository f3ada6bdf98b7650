"""Tables whose periods run across the sheet."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from sortcycle.data.reading.dates import (
    as_year,
    is_date_name,
    is_part,
    is_whole_year,
    joined,
    looks_like_date,
    not_a_date,
    year_of,
)
from sortcycle.data.reading.finding.periods import letter_of
from sortcycle.data.reading.finding.table import Table, has_only_text, is_note, is_summary
from sortcycle.data.reading.numbers import is_text, looks_like_number
from sortcycle.data.reading.opening.sheets import Row
from sortcycle.errors import DataError
from sortcycle.notes import reading

MANY_PERIODS = 5  # a row with fewer must prove in other ways that it is a header
MOST_CODES = 30  # columns of numbers, such as codes, before the periods
REMEDY = "Give each column its own period, such as 1978Q1, or lay the table out as `date,value`."


def _names_parts(row: Row) -> bool:
    return sum(map(is_part, row.cells)) >= 2 and not any(map(looks_like_number, row.cells))


def is_header(rows: Sequence[Row], i: int) -> bool:
    """Whether row `i` holds a run of periods."""
    years = {}
    for column, cell in enumerate(rows[i].cells):
        if year := year_of(cell):
            years[column] = year
        elif (years or column > MOST_CODES) and looks_like_number(cell):
            return False
    if not years or i + 1 == len(rows):
        return False
    steps = [abs(b - a) for a, b in pairwise(years.values())]
    if _names_parts(rows[i + 1]) and all(step <= 5 for step in steps):
        return True
    first, below = min(years), rows[i + 1]
    if len({rows[i].cells[column] for column in years}) < 2:
        return False
    if len(years) >= MANY_PERIODS:
        dates_down = first == 0 and year_of(below.at(0)) is not None
        return sum(step <= 5 for step in steps) >= 0.8 * len(steps) and not dates_down
    data = next((row for row in rows[i + 1 : i + 4] if any(map(looks_like_number, row.cells[first:]))), None)
    headed = any(map(is_date_name, below.cells)) and not is_date_name(below.at(0) if first else None)
    dated = data is not None and any(map(year_of, data.cells[: first + 1]))
    return max(steps) <= 1 and data is not None and not (headed or dated)


def _join_parts(header: Row, parts: Row, letter: str | None) -> dict[int, Any]:
    """Each year stands above the first of its quarters or months, or above all of them."""
    periods: dict[int, Any] = {}
    year, cycle = None, set[Any]()
    for column in range(max(len(header.cells), len(parts.cells))):
        own, part = as_year(header.at(column)), parts.at(column)
        if own != year and header.at(column) is not None:
            year, cycle = own, set()
        if is_part(part) or (letter and looks_like_number(part)):
            if year is None or part in cycle:
                raise DataError(f"{parts.place}: it is not clear to which year {part} belongs. {REMEDY}")
            periods[column] = joined(year, part, letter)
            cycle.add(part)
        elif year and (is_whole_year(part) or (own and part is None)):
            periods[column] = str(year)
    return periods


def _periods(above: Row | None, header: Row, below: Row) -> tuple[dict[int, Any], Row | None]:
    """The period of each column, and the second row that they were taken from."""
    periods = {column: cell for column, cell in enumerate(header.cells) if year_of(cell)}
    if all(map(as_year, periods.values())):
        numbers = below.cells[min(periods) :]
        crowded = len(set(periods.values())) < len(numbers) / 2
        if (letter := letter_of(numbers) if crowded else None) or _names_parts(below):
            return _join_parts(header, below, letter), below
        if above and _names_parts(above):
            return _join_parts(header, above, None), above
    return periods, None


def _split_dimensions(header: Row, rows: list[Row]) -> list[Row]:
    r"""Eurostat packs the labels into one cell, under a name like `unit,geo\TIME_PERIOD`."""
    packed, backslash, _ = str(header.cells[0]).partition("\\")
    if not backslash or len(names := packed.split(",")) > 20:
        return [header, *rows]
    labels = ([*str(row.at(0) or "").split(","), *[""] * len(names)][: len(names)] for row in rows)
    pairs = zip([header, *rows], [names, *labels], strict=True)
    return [Row(row.place, [label or None for label in own] + row.cells[1:]) for row, own in pairs]


def _require_one_column_a_period(table: Table, header: Row) -> None:
    first, last = min(table.periods), max(table.periods)
    spaced = len(table.periods) > 1 and all(b - a > 1 for a, b in pairwise(table.periods))
    between = (column for column in table.other_columns() if first < column and (column < last or spaced))
    for column, cells in table.filled(between).items():
        name = header.at(column - 1)
        if any(map(looks_like_number, cells)):
            if name is None:
                raise DataError(f"{header.place}: column {column} has numbers but no period. {REMEDY}")
            if not is_summary(name, outside=True):
                raise not_a_date(header.place, name)
        elif column < last and any(is_text(cell) and len(str(cell)) > 2 for cell in cells):
            raise DataError(f"column {column} has labels between periods, as if tables stood side by side. Keep one.")


def _is_empty_series(row: Row, first: int) -> bool:
    """A heading has one cell. A row with several labels is a series that has no values."""
    return sum(map(is_text, row.cells[:first])) > 1


def table_across(titles: list[Row], header: Row, body: list[Row]) -> Table:
    """The first column of the result, `section`, holds the heading that a row stands under."""
    header, *body = _split_dimensions(header, body)
    periods, parts = _periods(titles[-1] if titles else None, header, body[0] if body else header)
    first, rows, notes, section = min(periods), list[Row](), [], None
    names = [[str(c) for c in (header.at(i), parts and parts.at(i)) if c is not None] for i in range(first)]
    for row in (row for row in body if row is not parts):
        cells = row.cells[first:]
        if any(looks_like_number(c) or looks_like_date(c) for c in cells) or (cells and not any(map(is_text, cells))):
            rows.append(Row(row.place, [section, *row.cells]))
            continue
        notes.append(row.text())
        if not rows and has_only_text(row) and first > 1 and len(row.cells) == first and not any(names[:-1]):
            names = [[str(cell)] if cell else [] for cell in row.cells]  # pandas names its index in a row of its own
        elif not is_note(row) and not _is_empty_series(row, first):
            section = row.text()
    names = [own or [f"column {i + 1}"] for i, own in enumerate(names)]
    width = max(len(row.cells) for row in (header, *body))
    names += [[] if header.at(i) is None else [str(header.at(i))] for i in range(first, width)]
    above, shifted = tuple(row.text() for row in titles if row is not parts), {i + 1: periods[i] for i in periods}
    table = Table(header.place, [["section"], *names], rows, None, shifted, titles=above, footnotes=tuple(notes))
    _require_one_column_a_period(table, header)
    upper = [row for row in titles[-1:] if not parts and row.at(0) is None and sum(map(is_text, row.cells[first:])) > 1]
    if upper and len(set(upper[0].cells[first:]) - {None}) > 1:
        return table.assuming(reading.columns_joined(upper[0].text()))
    return table
