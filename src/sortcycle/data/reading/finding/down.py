"""Tables whose periods run down a column."""

import re
from dataclasses import replace

from sortcycle.data.reading import codes
from sortcycle.data.reading.dates import is_date_name, looks_like_date
from sortcycle.data.reading.finding.table import Table, has_only_text
from sortcycle.data.reading.numbers import is_text, looks_like_number
from sortcycle.data.reading.opening.sheets import Row
from sortcycle.data.reading.spelling import key
from sortcycle.errors import DataError

ASIDE = re.compile("note|comment|source|release|update|bemerkung|quelle|stand_vom")  # keys that name no series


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


def table_down(titles: list[Row], top: list[Row], body: list[Row], date_column: int, spaced: bool) -> Table:
    """`top` runs from the header to the first date. `spaced` says that blanks separate the columns."""
    headers = [row for row in top if len(row.cells) > 1 and (row is top[0] or has_only_text(row))]
    coded = [row for row in top[1:] if not has_only_text(row)]
    headings = [row for row in top if row not in headers and row not in coded]
    if not headers and titles and headings and is_date_name(headings[0].at(date_column)) and titles[-1].cells[1:]:
        titles, headers = titles[:-1], [titles[-1], headings.pop(0)]  # pandas names its index in a row of its own
    if spaced and headers and len(headers[-1].cells) != len(body[0].cells):
        headers, headings = [], headers + headings  # names with blanks in them cannot be matched to columns
    headers = sorted(reversed(headers), key=lambda row: not is_date_name(row.at(date_column)))
    rows = coded + [row for row in body if looks_like_date(row.at(date_column)) or not has_only_text(row)]
    if headers:
        width = max(len(row.cells) for row in headers)
        upper = _upper_headers(titles, headers, date_column)
        headers, titles = headers + upper, titles[: len(titles) - len(upper)]
    else:
        width = max(len(row.cells) for row in body[:100] if row is body[0] or not has_only_text(row))
    width = max(width, date_column + 1)
    for row in rows:
        if len(row.cells) > width and looks_like_date(row.at(date_column)) and looks_like_number(row.cells[width]):
            raise DataError(
                f"{row.place} has more cells than the header. If a number has a comma in it, "
                "quote the number or separate the columns with semicolons."
            )
    names = [[str(row.at(i)) for row in headers if row.at(i) is not None] for i in range(width)]
    remarks = [row for row in body if not looks_like_date(row.at(date_column)) and has_only_text(row)]
    remarks = [row for row in remarks if not re.search(r"\d", row.text())]  # not data that are commented out
    said = tuple(f"The rows on both sides of '{row.text()[:60]}' are taken for one table." for row in remarks[:1])
    above = tuple(map(Row.text, titles + headings))
    return Table((top or body)[0].place, names, rows, date_column, titles=above, assumptions=said)


def long_table(titles: list[Row], header: Row, body: list[Row], date_column: int, value_column: int) -> Table:
    """An agency's table of one observation a row. In SDMX, other rows may hold attributes alone, or delete data."""
    action = next((i for i, cell in enumerate(header.cells[:4]) if codes.code_of(cell) == "action"), None)
    rows = [row for row in body if looks_like_date(row.at(date_column)) or looks_like_number(row.at(value_column))]
    rows = [row for row in rows if action is None or codes.code_of(row.at(action)) != "d"]
    table = table_down(titles, [header], rows, date_column, spaced=False)
    names = [list(dict.fromkeys([*own[0].split(": ", 1), *own])) if own else [] for own in table.names]
    return replace(table, names=names, value_column=value_column)


def table_below_keys(titles: list[Row], block: list[Row], body: list[Row]) -> Table:
    """Each column is named by what the block says of it, such as its title, its code and its unit."""
    table = table_down(titles, [max(block, key=lambda row: len(row.cells))], body, 0, spaced=False)
    keys = tuple(row for row in block if not ASIDE.search(key(row.at(0))))
    names = [[str(row.at(i)) for row in keys if i and is_text(row.at(i))] for i in range(len(table.names))]
    asides = tuple(row.text() for row in block if row not in keys)
    return replace(table, place=block[0].place, names=names, keys=keys, footnotes=asides)
