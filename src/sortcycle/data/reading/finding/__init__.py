"""Stage 2: find the tables in a file's sheets: where each ends, and which way its periods run."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading.dates import DATE_NAMES, is_date_name, is_part, looks_like_date, not_a_date, year_of
from sortcycle.data.reading.finding import across, down, side_by_side
from sortcycle.data.reading.finding.heads import HEADER_SEARCH_ROWS, Head, find_head, named_dates
from sortcycle.data.reading.finding.periods import join_split_periods
from sortcycle.data.reading.finding.table import CONTINUED, Table, has_only_text, is_note
from sortcycle.data.reading.names import NEUTRAL
from sortcycle.data.reading.numbers import is_text, looks_like_number
from sortcycle.data.reading.opening.sheets import Row, Sheet
from sortcycle.data.reading.refusals import choose_from
from sortcycle.data.reading.spelling import LONGEST_NAME, key
from sortcycle.errors import DataError

MAX_TABLES = 1000
MAIN_SHEETS = ("agg", "data")  # of Kwon, Ma and Zimmermann's workbook and of the Penn World Table's
FERNALDS_SHEETS = {"quarterly", "annual", "capital_input_details"}  # his annual rates derive from the quarterly
NOTES_SHEET = re.compile("metadata|note|read_?me|info|legend|source|content")


class Contents(NamedTuple):
    tables: list[Table]
    unread: list[str]  # sheets that were passed over for a main one


def _dates_run_down(rows: list[Row], i: int) -> bool:
    """Whether row `i` is a header of text above two dates that follow one another."""
    if len(rows[i].cells) < 2 or i + 2 >= len(rows) or not has_only_text(rows[i]):
        return False
    pairs = zip(rows[i + 1].cells[:10], rows[i + 2].cells, strict=False)
    return any(a != b and abs((year_of(a) or 0) - (year_of(b) or 9999)) <= 1 for a, b in pairs)


def _end_across(rows: list[Row], head: Head) -> int:
    """Headings and notes belong to the table, unless another header follows them."""
    end = head.start
    for i in range(head.start, len(rows)):
        labelled = any(map(is_date_name, rows[i].cells)) and named_dates(rows, i)
        if labelled or _dates_run_down(rows, i):
            return end
        if i > head.start and across.is_header(rows, i) and _repeats_header(rows[i], rows[head.top]):
            return end
        end = end if has_only_text(rows[i]) else i + 1
    return len(rows)


def _repeats_header(row: Row, header: Row) -> bool:
    """Values that look like years do not start a table: periods follow one another evenly."""
    years = list(filter(None, map(year_of, row.cells)))
    steps = {b - a for a, b in pairwise(years)}
    return row.cells == header.cells or len(steps - {0}) <= 1


def _end_down(rows: list[Row], start: int, date_column: int) -> int:
    """Past the last row of data before a heading or another header."""
    end = start + 1
    for i in range(start + 1, len(rows)):
        row = rows[i]
        if looks_like_date(row.at(date_column)):
            differs = end < i or len(row.cells) != len(rows[i - 1].cells)
            if differs and date_column and year_of(row.at(date_column + 1)) and across.is_header(rows, i):
                break
        elif not any(map(is_part, row.cells)):  # else the year stands in a row above
            if across.is_header(rows, i):
                break
            if has_only_text(row):
                if is_note(row) and not any(map(is_date_name, row.cells)):
                    continue
                break
        elif any(map(is_date_name, row.cells)):
            break
        end = i + 1
    return end


def _end_long(rows: list[Row], head: Head) -> int:
    """An agency's table runs up to the next header."""
    undated = (i for i in range(head.start, len(rows)) if not year_of(rows[i].at(head.date_column or 0)))
    return next((i for i in undated if any(map(is_date_name, rows[i].cells))), len(rows))


def _continues(table: Table, previous: Table) -> bool:
    """A header that is repeated, as on a new page, with no title of its own. Two tables of `value` may differ."""
    if (table.names, table.date_column, table.periods) != (previous.names, previous.date_column, previous.periods):
        return False
    titles = [title for title in table.titles if title not in previous.titles[-10:]]
    neutral = any(key(table.label(column)) in NEUTRAL for column in table.other_columns())
    return all(CONTINUED.match(title[:LONGEST_NAME]) for title in titles) and bool(table.titles or not neutral)


def _require_no_more_data(rest: list[Row], date_column: int | None) -> None:
    """The search for another table gives up after so many rows, which must not cut a series short."""
    for row in rest[HEADER_SEARCH_ROWS:]:
        if date_column is not None and year_of(row.at(date_column)) and len(row.cells) > 1:
            raise DataError(f"{row.place} has a date, far below the table. Keep only the table you need.")


def _tables(rows: list[Row], date_name: str | None, spaced: bool, split: bool) -> Iterator[Table]:
    first, previous = 0, None
    while head := find_head(rows, first, date_name, previous.date_column if previous else None):
        titles, top = rows[first : head.top], rows[head.top : head.start]
        if head.shifted:
            top[0] = Row(top[0].place, [None, *top[0].cells])
        if head.date_column is None:
            end = _end_across(rows, head)
            table = across.table_across(titles, top[0], rows[head.start : end])
        elif head.value_column is not None:
            end = _end_long(rows, head)
            table = down.long_table(titles, top[0], rows[head.start : end], head.date_column, head.value_column)
        elif head.has_keys:
            end = _end_down(rows, head.start, 0)
            table = down.table_below_keys(titles, top, rows[head.start : end])
        else:
            end = _end_down(rows, head.start, head.date_column)
            cycles = top and key(top[0].at(head.date_column)).startswith("peak")
            if starts := side_by_side.cuts(rows[head.top : end]) if split and not cycles else []:
                yield from _beside(rows[first:end], starts, date_name, spaced)
                first = end
                continue
            table = down.table_down(titles, top, rows[head.start : end], head.date_column, spaced)
            if previous and not any(table.names) and table.date_column == previous.date_column:
                inherits = len(table.names) <= len(previous.names) <= 10 * len(table.names)
                table = replace(table, names=previous.names) if inherits else table
        if previous and _continues(table, previous):
            previous.rows.extend(table.rows)
            previous = replace(previous, assumptions=("The rows below a repeated header are taken for one table.",))
        else:
            if previous:
                yield previous
            previous = table
        first = end
    if previous:
        rest = rows[first:]
        _require_no_more_data(rest, previous.date_column)
        yield replace(previous, footnotes=(*previous.footnotes, *map(Row.text, rest[:HEADER_SEARCH_ROWS])))


def _beside(rows: list[Row], starts: list[int], date_name: str | None, spaced: bool) -> Iterator[Table]:
    for start, piece in zip([0, *starts], side_by_side.pieces(rows, starts), strict=True):
        for table in _tables(piece, date_name, spaced, split=False):
            said = (f"The table from column {start + 1} on is taken to have its own dates.",) if start else ()
            yield replace(table, place=f"{table.place}, column {start + 1}", assumptions=table.assumptions + said)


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


def _no_table(rows: list[Row], date_name: str | None) -> DataError:
    names = [key(date_name)] if date_name else DATE_NAMES
    for header, row in pairwise(rows[:HEADER_SEARCH_ROWS]):
        for column, cell in enumerate(header.cells):
            if key(cell) in names and row.at(column) is not None and any(map(looks_like_number, row.cells)):
                return not_a_date(row.place, row.at(column))
    named = f"'{date_name}' " if date_name else ""
    return DataError(
        f"no column {named}of years or dates was found beside a column of values. "
        "Lay the table out as `year,value`, or name the column with `date_column`."
    )


def _tables_in(sheet: Sheet, options: FileOptions) -> list[Table]:
    """With `date_column`, only those whose dates are in a column of that name."""
    tables = []
    for table in _tables(sheet.rows, options.date_column, sheet.delimiter == " ", split=True):
        tables.append(_fill_labels(join_split_periods(table, options.period_column)))
        if len(tables) > MAX_TABLES:
            raise DataError(f"it is over the limit of {MAX_TABLES:,} tables in a sheet. Keep only the table you need.")
    if not tables:
        raise _no_table(sheet.rows, options.date_column)
    if options.table is not None and options.table > len(tables):
        raise DataError(f"`table` is {options.table}, but it has only {len(tables)}. Lower it.")
    numbered = ((n, table) for n, table in enumerate(tables, start=1) if options.table in (None, n))
    return [replace(table, sheet=sheet, number=n if len(tables) > 1 else None) for n, table in numbered]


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
        raise DataError(" ".join(problems[-3:] + [choose_from("sheet", unread)] * bool(unread)))
    return Contents(tables, unread)
