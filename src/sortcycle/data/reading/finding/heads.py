"""Find where a table begins: its header, its first row of data and its dates."""

from collections.abc import Sequence
from typing import NamedTuple

from sortcycle.data.reading import codes
from sortcycle.data.reading.dates import DATE_NAMES, is_date_name, is_numbered_period, is_part, looks_like_date, year_of
from sortcycle.data.reading.finding import across
from sortcycle.data.reading.finding.table import has_only_text, is_summary
from sortcycle.data.reading.numbers import is_text, looks_like_number
from sortcycle.data.reading.opening.sheets import Row
from sortcycle.data.reading.spelling import key

HEADER_SEARCH_ROWS = 100
MOST_HEADER_ROWS = 12
NO_ROW = Row("", [])
KEYS = {  # of the blocks that the ONS, the Bundesbank and the Australian Bureau of Statistics put above their data
    *("title", "cdid", "preunit", "unit", "units", "unit_multiplier", "release_date", "last_update", "decimals"),
    *("einheit", "dimension", "stand_vom", "series_id", "series_type", "frequency", "prices", "price_base"),
}


class Head(NamedTuple):
    top: int  # the first row of the header
    start: int  # the first row of data
    date_column: int | None  # None if the periods run across
    shifted: bool = False  # the header is a cell short, as R writes it above row names
    value_column: int | None = None  # of an agency's long table
    has_keys: bool = False  # its header is a block of keys


def _long_table(rows: list[Row], i: int) -> Head | None:
    """Row `i` as the header of SDMX-CSV or of a table from Statistics Canada."""
    concepts = list(map(codes.code_of, rows[i].cells))
    dates, values = ([n for n, own in enumerate(concepts) if own in names] for names in (codes.PERIOD, codes.VALUE))
    if dates and len(values) == 1 and i + 1 < len(rows):
        return Head(i, i + 1, dates[0], value_column=values[0])
    return None


def _block_of_keys(rows: list[Row], first: int) -> Head | None:
    """Rows of `key, value` from `first` on, with the dates directly below the keys."""
    known = 0
    for i, row in enumerate(rows[first : first + HEADER_SEARCH_ROWS], start=first):
        if looks_like_date(row.at(0)) and known > 1:
            return Head(next(n for n in range(first, i) if rows[n].cells[1:]), i, 0, has_keys=True)
        if looks_like_date(row.at(0)) or any(map(is_date_name, row.cells)) or across.is_header(rows, i):
            break
        known += key(row.at(0)) in KEYS and len(row.cells) > 1
    return None


def named_dates(rows: list[Row], i: int, names: Sequence[str] = DATE_NAMES) -> Head | None:
    """Row `i` as a header, if it names a column with dates below. Rows of units or codes may come between."""
    keys = [key(cell) if isinstance(cell, str) else None for cell in rows[i].cells]
    if len(keys) == 2 and looks_like_date(rows[i].cells[1]):  # such as 'Date, 2024-06-30' above the table
        return None
    for column in (keys.index(name) for name in names if name in keys):
        for start, row in enumerate(rows[i + 1 : i + MOST_HEADER_ROWS], start=i + 1):
            if looks_like_date(row.at(column)) or is_numbered_period(row.at(column)):
                return Head(i, start, column)
            numbered = start == i + 1 and len(row.cells) == len(keys) + 1 and key(row.at(0)).isdigit()
            if numbered and year_of(row.at(column + 1)):
                return Head(i, start, column + 1, shifted=True)
    return None


def _date_column(row: Row, following: Row, continued: int | None) -> int | None:
    """The column in which a row of data has its date. One row will do if it continues the table above."""
    dated = [column for column, cell in enumerate(row.cells[:10]) if looks_like_date(cell)]
    dated.sort(key=lambda column: year_of(row.cells[column]) is None)  # a day number may be a value
    for column in dated:
        repeated = looks_like_date(following.at(column)) or is_part(following.at(column + 1))
        continues = column == continued and any(map(looks_like_number, row.cells[column + 1 :]))
        if (repeated or continues) and not all(is_text(cell) for i, cell in enumerate(row.cells) if i != column):
            return column
    return None


def _unnamed_dates(rows: list[Row], i: int, first: int, continued: int | None) -> Head | None:
    """Row `i` as the first row of data. Its header is the text above it, and above any rows of codes."""
    column = _date_column(rows[i], rows[i + 1] if i + 1 < len(rows) else NO_ROW, continued)
    if column is None:
        return None
    for top in range(i - 1, max(first, i - MOST_HEADER_ROWS) - 1, -1):
        if has_only_text(rows[top]) and (top == i - 1 or len(rows[top].cells) >= len(rows[i].cells)):
            return Head(top, i, column)
        if not any(map(looks_like_number, rows[top].cells)):
            break
    if i == first:
        return Head(i, i, column)
    label = rows[i - 1].at(column)
    numbers_as_names = label is None or is_summary(label, outside=True)
    return Head(i - 1, i if numbers_as_names else i - 1, column)


def find_head(rows: list[Row], first: int, date_name: str | None, continued: int | None) -> Head | None:
    """The first table from row `first` on. `continued` is the date column of the table above."""
    if not date_name and (head := _block_of_keys(rows, first)):
        return head
    for i in range(first, min(first + HEADER_SEARCH_ROWS, len(rows))):
        if (head := _long_table(rows, i)) and (not date_name or codes.code_of(date_name) in codes.PERIOD):
            return head
        named = named_dates(rows, i, [key(date_name)] if date_name else DATE_NAMES)
        many = named is None or sum(year_of(cell) is not None for cell in rows[i].cells) >= across.MANY_PERIODS
        if many and not date_name and across.is_header(rows, i):
            return Head(i, i + 1, None)
        if named:
            return named
        if (not date_name or continued is not None) and (head := _unnamed_dates(rows, i, first, continued)):
            return head
    return None
