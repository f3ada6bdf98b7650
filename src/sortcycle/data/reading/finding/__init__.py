"""Stage 2: find the tables in a file's sheets: where each ends, and which way its periods run."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading.dates import DATE_NAMES, is_date_name, not_a_date, year_of
from sortcycle.data.reading.finding import side_by_side
from sortcycle.data.reading.finding.across import MANY_PERIODS, is_header, table_across
from sortcycle.data.reading.finding.down import Head, block_of_keys, end_of, named_dates, table_down, unnamed_dates
from sortcycle.data.reading.finding.periods import join_split_periods
from sortcycle.data.reading.finding.table import CONTINUED, Table, has_only_text
from sortcycle.data.reading.names import NEUTRAL
from sortcycle.data.reading.numbers import is_text, looks_like_number
from sortcycle.data.reading.opening.sheets import Row, Sheet
from sortcycle.data.reading.refusals import choose_from
from sortcycle.data.reading.spelling import LONGEST_NAME, key
from sortcycle.errors import DataError
from sortcycle.notes import reading

MAX_TABLES = 1000
SEARCHED_ROWS = 100  # for the next header
MAIN_SHEETS = ("agg", "data")  # of Kwon, Ma and Zimmermann's workbook and of the Penn World Table's
FERNALDS_SHEETS = {"quarterly", "annual", "capital_input_details"}  # his annual rates derive from the quarterly
NOTES_SHEET = re.compile("metadata|note|read_?me|info|legend|source|content")


class Contents(NamedTuple):
    tables: list[Table]
    unread: list[str]  # sheets that were passed over for a main one


def _find_head(rows: list[Row], first: int, date_name: str | None, continued: int | None) -> Head | None:
    """The first table from row `first` on. `continued` is the date column of the table above."""
    if not date_name and (head := block_of_keys(rows, first)):
        return head
    for i in range(first, min(first + SEARCHED_ROWS, len(rows))):
        head = named_dates(rows, i, [key(date_name)] if date_name else DATE_NAMES)
        many = head is None or sum(year_of(cell) is not None for cell in rows[i].cells) >= MANY_PERIODS
        if many and not date_name and is_header(rows, i):
            return Head(i, i + 1, None)
        if head or ((not date_name or continued is not None) and (head := unnamed_dates(rows, i, first, continued))):
            return head
    return None


def _end_across(rows: list[Row], head: Head) -> int:
    """Headings and notes belong to the table, unless another header follows them."""
    end = head.start
    for i in range(head.start, len(rows)):
        cells, text = rows[i].cells, has_only_text(rows[i])
        pairs = zip(rows[i + 1].cells[:10], rows[i + 2].cells, strict=False) if text and i + 2 < len(rows) else ()
        above_dates = cells[1:] and any(a != b and abs((year_of(a) or 0) - (year_of(b) or 9999)) <= 1 for a, b in pairs)
        if above_dates or (any(map(is_date_name, cells)) and named_dates(rows, i)):
            return end
        if i > head.start and is_header(rows, i):  # values may look like years, but periods follow evenly
            steps = {b - a for a, b in pairwise(filter(None, map(year_of, cells)))}
            if cells == rows[head.top].cells or len(steps - {0}) <= 1:
                return end
        end = end if text else i + 1
    return len(rows)


def _continues(table: Table, previous: Table) -> bool:
    """A header that is repeated, as on a new page, with no title of its own. Two tables of `value` may differ."""
    if (table.names, table.date_column, table.periods) != (previous.names, previous.date_column, previous.periods):
        return False
    titles = [title for title in table.titles if title not in previous.titles[-10:]]
    neutral = any(key(table.label(column)) in NEUTRAL for column in table.other_columns())
    return all(CONTINUED.match(title[:LONGEST_NAME]) for title in titles) and bool(table.titles or not neutral)


def _tables(rows: list[Row], date_name: str | None, spaced: bool, split: bool = True) -> Iterator[Table]:
    first, last = 0, None
    while head := _find_head(rows, first, date_name, last.date_column if last else None):
        when, titles, top = head.date_column, rows[first : head.top], rows[head.top : head.start]
        first = _end_across(rows, head) if when is None else end_of(rows, head, when)
        body, cycles = rows[head.start : first], top and key(top[0].at(when or 0)).startswith("peak")
        whole = not split or when is None or head.value_column is not None or head.has_keys or cycles
        if not whole and (starts := side_by_side.cuts(top + body)):
            for start, piece in zip([0, *starts], side_by_side.pieces(titles + top + body, starts), strict=True):
                for table in _tables(piece, date_name, spaced, split=False):
                    table = replace(table, place=f"{table.place}, column {start + 1}")
                    yield table.assuming(reading.own_dates(start + 1)) if start else table
            continue
        table = table_across(titles, top[0], body) if when is None else table_down(titles, top, body, head, spaced)
        if last and not any(table.names) and when == last.date_column and 1 <= len(last.names) / len(table.names) <= 10:
            table = replace(table, names=last.names)
        if last and _continues(table, last):
            last.rows.extend(table.rows)
            last = replace(last, assumptions=(reading.repeated_header(),))
        else:
            yield from filter(None, [last])
            last = table
    if last:
        for row in rows[first + SEARCHED_ROWS :]:  # the search has given up, which must not cut a series short
            if last.date_column is not None and year_of(row.at(last.date_column)) and len(row.cells) > 1:
                raise DataError(f"{row.place} has a date, far below the table. Keep only the table you need.")
        yield replace(last, footnotes=(*last.footnotes, *map(Row.text, rows[first : first + SEARCHED_ROWS])))


def _fill_labels(table: Table) -> Table:
    """A label that opens a row may stand only in the first row of its group, as in merged cells."""
    first = 1 if table.periods else 0
    last = min(min(table.periods) - 1 if table.date_column is None else table.date_column, 10)
    for column in range(first, last if table.value_column is None else 0):
        cells = [row.at(column) for row in table.rows]
        if None not in cells or not is_text(cells[0]) or any(a and a == b for a, b in pairwise(cells)):
            continue
        for above, row in pairwise(table.rows):
            if column < len(row.cells) and row.cells[column] is None:
                row.cells[column] = above.at(column)
    return table


def _tables_in(sheet: Sheet, options: FileOptions) -> list[Table]:
    """With `date_column`, only those whose dates are in a column of that name."""
    found = islice(_tables(sheet.rows, options.date_column, sheet.delimiter == " "), MAX_TABLES + 1)
    if len(tables := [_fill_labels(join_split_periods(table, options.period_column)) for table in found]) > MAX_TABLES:
        raise DataError(f"it is over the limit of {MAX_TABLES:,} tables in a sheet. Keep only the table you need.")
    if not tables and len(sheet.rows) == 1:
        raise DataError("it has only one row, so a header or its data are missing. Download or save it again.")
    if not tables:
        names = [key(options.date_column)] if options.date_column else DATE_NAMES
        for header, row in pairwise(sheet.rows[:SEARCHED_ROWS]):
            dates = (row.at(column) for column, cell in enumerate(header.cells) if key(cell) in names)
            if any(map(looks_like_number, row.cells)) and (cell := next(filter(None, dates), None)):
                raise not_a_date(row.place, cell)
        named = f"{options.date_column!r} " if options.date_column else ""
        raise DataError(
            f"no column {named}of years or dates was found beside a "
            "column of values. Lay the table out as `year,value`, or name the column with `date_column`."
        )
    if (options.table or 0) > len(tables):
        raise DataError(f"`table` is {options.table}, but it has only {len(tables)}. Lower it.")
    numbered = ((n if len(tables) > 1 else None, t) for n, t in enumerate(tables, 1) if options.table in (None, n))
    return [replace(table, sheet=sheet, number=n, size=len(table.rows)) for n, table in numbered]


def find_tables(sheets: Mapping[str, Callable[[], Sheet]], options: FileOptions) -> Contents:
    """The tables of the sheet that was asked for, or else of a publisher's main sheet, or else of every sheet."""
    if (wanted := options.sheet) is None:
        main = ("quarterly",) if set(map(key, sheets)) >= FERNALDS_SHEETS else MAIN_SHEETS
        names = [name for name in sheets if key(name) in main] or list(sheets)
    elif not (names := [wanted] if wanted in sheets else [name for name in sheets if key(name) == key(wanted)]):
        remedy = "Remove `sheet`." if "" in sheets else choose_from("sheet", sheets)
        raise DataError(f"it has no sheet '{wanted}'. {remedy}")
    tables, problems = [], []
    for name in names:
        sheet = replace(sheets[name](), name=name)
        try:
            tables += _tables_in(sheet, options)
        except DataError as problem:
            problems.append(f"sheet '{name}': {problem}" if name else str(problem))
    unread = [name for name in sheets if wanted is None and name not in names and not NOTES_SHEET.search(key(name))]
    if not tables:
        others = [choose_from("sheet", unread)] if unread else []
        raise DataError(" ".join(problems[-3:] + others))
    return Contents(tables, unread)
