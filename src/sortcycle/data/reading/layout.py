"""Find the tables in a sheet: where each ends, and which way its periods run."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from sortcycle.data.reading import across, side_by_side
from sortcycle.data.reading.dates import DATE_NAMES, is_date_name, looks_like_date, not_a_date, year_of
from sortcycle.data.reading.down import table_down
from sortcycle.data.reading.heads import HEADER_SEARCH_ROWS, Head, find_head, named_dates
from sortcycle.data.reading.margins import CONTINUED, has_only_text, is_note
from sortcycle.data.reading.names import NEUTRAL
from sortcycle.data.reading.numbers import is_text, looks_like_number
from sortcycle.data.reading.sheets import Row, Sheet
from sortcycle.data.reading.spelling import LONGEST_NAME, key
from sortcycle.data.reading.split_periods import is_part, join_split_periods
from sortcycle.data.reading.table import Table
from sortcycle.errors import DataError

MAX_TABLES = 1000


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
        else:
            end = _end_down(rows, head.start, head.date_column)
            cycles = top and key(top[0].at(head.date_column)).startswith("peak")
            if starts := side_by_side.cuts(rows[head.top : end]) if split and not cycles else []:
                yield from _beside(rows[first:end], starts, date_name, spaced)
                first = end
                continue
            table = table_down(titles, top, rows[head.start : end], head.date_column, spaced)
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
    for column in range(first, last):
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


def find_tables(sheet: Sheet, date_name: str | None) -> list[Table]:
    """Every table of the sheet. With `date_name`, only those whose dates are in a column of that name."""
    tables = []
    for table in _tables(sheet.rows, date_name, sheet.delimiter == " ", split=True):
        tables.append(_fill_labels(table if table.periods else join_split_periods(table)))
        if len(tables) > MAX_TABLES:
            raise DataError(f"it is over the limit of {MAX_TABLES:,} tables in a sheet. Keep only the table you need.")
    if not tables:
        raise _no_table(sheet.rows, date_name)
    return tables
