"""Tables whose periods run down a column: where one begins and ends, and what its header says."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from sortcycle.data.reading import codes
from sortcycle.data.reading.dates import DATE_NAMES, is_date_name, is_numbered_period, is_part, looks_like_date, year_of
from sortcycle.data.reading.finding import across
from sortcycle.data.reading.finding.table import Table, has_only_text, is_note, is_summary
from sortcycle.data.reading.numbers import is_text, looks_like_number
from sortcycle.data.reading.opening.sheets import Row
from sortcycle.data.reading.spelling import key
from sortcycle.errors import DataError
from sortcycle.notes import Note, reading

MOST_HEADER_ROWS = 12
MOST_KEYS = 50


class Head(NamedTuple):
    top: int  # the first row of the header
    start: int  # the first row of data
    date_column: int | None  # None if the periods run across
    value_column: int | None = None  # of an agency's long table
    has_keys: bool = False  # its header is a block of keys


def _dates_its_columns(row: Row) -> bool:
    """A row of a header such as 'Series Start', with a date for each column."""
    dates = [cell for cell in row.cells[1:] if looks_like_date(cell) and not looks_like_number(cell)]
    return is_text(row.at(0)) and len(dates) == len(row.cells) - 1 > 1


def _is_about_timing(row: Row) -> bool:
    """Such a row of a header names no column."""
    return key(row.at(0)) in codes.FREQUENCY or _dates_its_columns(row)


def block_of_keys(rows: list[Row], first: int) -> Head | None:
    """Rows of `key, value` from `first` on, with the dates directly below the keys."""
    for i, row in enumerate(rows[first : first + MOST_KEYS], start=first):
        if key(row.at(0)) not in codes.KEYS and (any(map(is_date_name, row.cells)) or across.is_header(rows, i)):
            break
        if looks_like_date(row.at(0)) or re.match(r"\d\w{3}", str(row.at(0))):  # perhaps a mistyped year
            block = [n for n in range(first, i) if rows[n].cells[1:]]
            keyed = sum(key(rows[n].at(0)) in codes.KEYS for n in block) > 1
            is_one = (keyed or any(_dates_its_columns(rows[n]) for n in block)) and rows[block[-1]].at(0) is not None
            return Head(block[0], i, 0, has_keys=True) if is_one else None
    return None


def named_dates(rows: list[Row], i: int, names: Sequence[str] = DATE_NAMES) -> Head | None:
    """Row `i` as a header, if it names a column with dates below. Rows of units or codes may come between."""
    concepts = list(map(codes.code_of, rows[i].cells))
    dates, values = ([n for n, own in enumerate(concepts) if own in known] for known in (codes.PERIOD, codes.VALUE))
    if dates and len(values) == 1 and i + 1 < len(rows) and any(name.startswith(codes.PERIOD) for name in names):
        return Head(i, i + 1, dates[0], values[0])  # SDMX-CSV, or a table from Statistics Canada
    keys = [key(cell) if isinstance(cell, str) else None for cell in rows[i].cells]
    if len(keys) == 2 and looks_like_date(rows[i].cells[1]):  # such as 'Date, 2024-06-30' above the table
        return None
    for column in (keys.index(name) for name in names if name in keys):
        for start, row in enumerate(rows[i + 1 : i + MOST_HEADER_ROWS], start=i + 1):
            if looks_like_date(row.at(column)) or is_numbered_period(row.at(column)):
                return Head(i, start, column)
            numbered = start == i + 1 and len(row.cells) == len(keys) + 1 and key(row.at(0)).isdigit()
            if numbered and year_of(row.at(column + 1)):
                rows[i].cells.insert(0, None)  # R leaves out the header of its row names
                return Head(i, start, column + 1)
    return None


def _with_blank_periods(rows: list[Row], i: int, first: int, column: int) -> int:
    """The first row of data, if periods without values stand between a header and row `i`."""
    start = i
    while start > first and looks_like_date((above := rows[start - 1]).at(column)) and not above.cells[column + 1 :]:
        start -= 1
    return start if start > first else i


def unnamed_dates(rows: list[Row], i: int, first: int, continued: int | None) -> Head | None:
    """Row `i` as the first row of data, below any text. One row will do if it continues the table above."""
    row, below = rows[i], rows[i + 1] if i + 1 < len(rows) else Row("", [])
    dated = [n for n, cell in enumerate(row.cells[:10]) if looks_like_date(cell) and not _dates_its_columns(row)]
    for column in sorted(dated, key=lambda column: year_of(row.cells[column]) is None):  # a day number may be a value
        repeated = looks_like_date(below.at(column)) or is_part(below.at(column + 1))
        continues = column == continued and any(map(looks_like_number, row.cells[column + 1 :]))
        if (repeated or continues) and not all(is_text(cell) for n, cell in enumerate(row.cells) if n != column):
            break
    else:
        return None
    i = _with_blank_periods(rows, i, first, column)
    for top in range(i - 1, max(first, i - MOST_HEADER_ROWS) - 1, -1):
        if has_only_text(rows[top]) and (top == i - 1 or len(rows[top].cells) >= len(row.cells)):
            return Head(top, i, column)
        if not any(map(looks_like_number, rows[top].cells)):
            break
    numbers_as_names = (label := rows[i - 1].at(column)) is None or is_summary(label, outside=True)
    return Head(i, i, column) if i == first else Head(i - 1, i if numbers_as_names else i - 1, column)


def end_of(rows: list[Row], head: Head, date_column: int) -> int:
    """Past the last row of data before a heading or another header. An agency's table ends only at a header."""
    end = head.start + 1
    for i in range(end, len(rows)):
        if looks_like_date((row := rows[i]).at(date_column)):
            differs = end < i or len(row.cells) != len(rows[i - 1].cells)
            if differs and date_column and year_of(row.at(date_column + 1)) and across.is_header(rows, i):
                break
        elif any(map(is_part, row.cells)) or head.value_column is not None:  # the year may stand in a row above
            if any(map(is_date_name, row.cells)):
                break
        elif has_only_text(row) and is_note(row) and not any(map(is_date_name, row.cells)):
            continue
        elif has_only_text(row) or across.is_header(rows, i):
            break
        end = i + 1
    return end


def _upper_headers(titles: list[Row], headers: list[Row], date_column: int) -> list[Row]:
    """The rows above the header that also name columns, nearest first. A name may span several columns."""
    lowest = max(headers, key=lambda row: len(row.cells))
    own = [cell for cell in lowest.cells if cell is not None]
    spanning, upper = len(set(own)) < len(own), []
    for row in reversed(titles[-3:]):
        named = sum(cell is not None for cell in row.cells[date_column + 1 :])
        if not named or not (spanning or (row.at(date_column) is None and named >= min(2, len(own) - 1))):
            break
        cells = list(row.cells) + [None] * (len(lowest.cells) - len(row.cells))
        for i in range(date_column + 2, len(cells) if spanning else 0):
            cells[i] = cells[i - 1] if cells[i] is None else cells[i]
        upper.append(Row(row.place, cells[: len(lowest.cells)]))
    return upper


def _describing(titles: list[Row], when: int, width: int) -> list[Row]:
    """The rows above the names that say something of each column, and not of the whole table."""
    above = (row for row in titles[-MOST_HEADER_ROWS:] if sum(map(is_text, row.cells[when + 1 :])) > 1)
    return [row for row in above if row.at(when) is None or len(row.cells) == width]


def _observations(header: Row, body: list[Row], when: int, value: int) -> list[Row]:
    """In SDMX, a row may hold attributes alone, or delete data."""
    action = next((i for i, cell in enumerate(header.cells[:4]) if codes.code_of(cell) == "action"), None)
    body = [row for row in body if looks_like_date(row.at(when)) or looks_like_number(row.at(value))]
    return [row for row in body if action is None or codes.code_of(row.at(action)) != "d"]


class _Top(NamedTuple):
    """The rows above the first date, by what they do."""

    titles: list[Row]
    headers: list[Row]  # which name the columns
    headings: list[Row]  # text between the header and the data
    coded: list[Row]  # numbers there, such as FRED-QD's codes


def _sort_top(titles: list[Row], top: list[Row], body: list[Row], head: Head, spaced: bool) -> _Top:
    when = head.date_column or 0
    headers = [row for row in top if len(row.cells) > 1 and (row is top[0] or has_only_text(row) or head.has_keys)]
    coded = [row for row in top[1:] if not (has_only_text(row) or head.has_keys)]
    headings = [row for row in top if row not in headers and row not in coded]
    if not headers and titles and headings and is_date_name(headings[0].at(when)) and titles[-1].cells[1:]:
        titles, headers = titles[:-1], [titles[-1], headings.pop(0)]  # pandas names its index in a row of its own
    if spaced and headers and body and len(headers[-1].cells) != len(body[0].cells):
        headers, headings = [], headers + headings  # names with blanks in them cannot be matched to columns
    return _Top(titles, headers, headings, coded)


def _width(headers: list[Row], body: list[Row], rows: list[Row], when: int) -> int:
    """That of the header, or without one that of the first data. No number may stand beyond it."""
    measured = headers or [row for row in body[:100] if row is body[0] or not has_only_text(row)]
    width = max([when + 1, *(len(row.cells) for row in measured)])
    for row in rows:
        if len(row.cells) > width and looks_like_date(row.at(when)) and looks_like_number(row.cells[width]):
            remedy = "If a number has a comma in it, quote the number or separate the columns with semicolons."
            raise DataError(f"{row.place} has more cells than the header. {remedy}")
    return width


def _names(naming: list[Row], width: int, head: Head) -> list[list[str]]:
    names = [[str(row.at(i)) for row in naming if row.at(i) is not None] for i in range(width)]
    if head.has_keys:
        names[0] = []
    if head.value_column is None:
        return names
    return [list(dict.fromkeys([*own[0].split(": ", 1), *own])) if own else [] for own in names]  # 'PRICES: Price base'


def _text_inside(body: list[Row], when: int) -> tuple[Note, ...]:
    texts = (row.text() for row in body if not looks_like_date(row.at(when)) and has_only_text(row))
    first = next((text for text in texts if not re.search(r"\d", text)), None)  # not data that are commented out
    return (reading.text_inside_table(first),) if first else ()


def table_down(titles: list[Row], top: list[Row], body: list[Row], head: Head, spaced: bool) -> Table:
    """`top` runs from the header to the first date. `spaced` says that blanks separate the columns."""
    when, value = head.date_column or 0, head.value_column
    if value is not None:
        body = _observations(top[0], body, when, value)
    titles, headers, headings, coded = _sort_top(titles, top, body, head, spaced)
    rows = coded + [row for row in body if looks_like_date(row.at(when)) or not has_only_text(row)]
    naming = [row for row in headers if not codes.ASIDE.search(key(row.at(0)))]
    keys = naming if head.has_keys else []
    naming = [row for row in naming if row not in keys or not _is_about_timing(row)]
    if headers and not head.has_keys:
        headers = sorted(reversed(headers), key=lambda row: not is_date_name(row.at(when)))
        upper = _upper_headers(titles, headers, when)
        naming, titles = headers + upper, titles[: len(titles) - len(upper)]
        keys = _describing(titles, when, len(headers[0].cells))
        titles = [row for row in titles if row not in keys or row.at(when) is not None]
    return Table(
        (top or body)[0].place,
        _names(naming, _width(headers, body, rows, when), head),
        rows,
        when,
        value_column=value,
        keys=keys,
        titles=tuple(map(Row.text, titles + headings)),
        assumptions=_text_inside(body, when),
    )
