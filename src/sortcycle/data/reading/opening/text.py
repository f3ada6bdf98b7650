"""Delimited text as a sheet: its encoding, its delimiter and its comments."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from sortcycle.data.reading.dates import is_date_name, is_numbered_period, is_part, looks_like_date
from sortcycle.data.reading.numbers import is_missing, is_text, looks_like_number
from sortcycle.data.reading.opening.sheets import PADDING, Row, Sheet, require_size, rows_of, tidy, visible
from sortcycle.errors import DataError

DELIMITERS = ("\t", ";", ",", "|", " ")  # in order of preference; a space stands for any run of blanks
SDMX_OPENING = re.compile(r"^structure(?:\[.\])?([,;|\t])", re.IGNORECASE)  # the delimiter follows its first header
BYTE_ORDER_MARKS = {"\ufeff".encode(f"utf-{bits}-{end}"): f"utf-{bits}" for bits in (32, 16) for end in ("le", "be")}


def _decode(raw: bytes, encoding: str | None) -> str:
    encoding = encoding or next((name for mark, name in BYTE_ORDER_MARKS.items() if raw.startswith(mark)), None)
    if encoding is None and raw[:200].count(0) > len(raw[:200]) / 4:
        encoding = "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
    try:
        return raw.decode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        if encoding:
            raise DataError(f"it is not valid {encoding} text. Set `encoding`, or save it as UTF-8.") from None
    # Digits are the same in every code page, so a wrong guess can garble a name but never a number.
    return raw.decode("cp1252", errors="replace")


def _split(text: str, delimiter: str) -> Iterator[list[str | None]]:
    if delimiter == " ":
        text = text.replace("\t", " ")
    records = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    if '="' in text:
        return ([tidy(cell) for cell in record] for record in records)
    return ([cell.strip(PADDING) or None for cell in record] for record in records)


def _merit(text: str, delimiter: str) -> float:
    """How many rows split into at least two dates or numbers. Blanks split names too, so they must do far better."""
    kinds = (looks_like_date, looks_like_number, is_part, is_numbered_period)
    try:
        rows = islice(filter(any, _split(text, delimiter)), 130)
        data = ((cell for cell in row[:50] if any(kind(cell) for kind in kinds)) for row in rows)
        return sum(len(list(islice(cells, 2))) == 2 for cells in data) / (2 if delimiter == " " else 1)
    except csv.Error:
        return 0


def _as_header(comment: Row, below: Row, delimiter: str, opens_file: bool) -> Row | None:
    """The names in a comment, if they fit the row of data below it, as in `# year,value`."""
    first = comment.cells[0].lstrip("#/%").strip(PADDING) or None
    cells = [first, *comment.cells[1:]][first is None and delimiter == " " :]
    names = first.split() if first and len(cells) == 1 else cells
    numbered = any(looks_like_number(name) and not looks_like_date(name) for name in names)
    if len(names) < max(len(below.cells), 2) or numbered or looks_like_date(names[0]):
        return None
    fits, delimited = len(names) == len(below.cells), names is cells and delimiter != " "
    is_one = fits or delimited if any(map(is_date_name, names)) else fits and delimited and opens_file
    return Row(comment.place, names) if is_one else None


def _with_comments(rows: list[Row], delimiter: str) -> list[Row]:
    """Each comment becomes one cell that starts with '#', unless it is the header of the data below."""
    kept, comments, started = list[Row](), list[Row](), False
    for row in (*rows, Row("", [None])):
        if (first := row.cells[0]) and (first == "%" or (first.startswith(("#", "//")) and not is_missing(first))):
            comments.append(row)
            continue
        header = None
        if comments and any(map(looks_like_number, row.cells)):
            headed = started and len(kept[-1].cells) > 1 and all(map(is_text, filter(None, kept[-1].cells)))
            headers = (_as_header(comment, row, delimiter, not started) for comment in reversed(comments))
            header = None if headed else next(filter(None, headers), None)
        notes = (c for c in comments if not header or c.place != header.place)
        kept += [*(Row(c.place, [f"# {c.text().lstrip('#/%, ')}"]) for c in notes), *filter(None, [header]), row]
        comments, started = [], started or len(row.cells) > 1
    return kept[:-1]


def text_sheet(raw: bytes, encoding: str | None) -> Sheet:
    text = visible(_decode(raw, encoding)).replace("\r\n", "\n").replace("\r", "\n")
    if text.lstrip().startswith("<"):
        raise DataError("it is a web page or XML, not a table. Download the data as CSV or Excel.")
    if "\0" in text:
        raise DataError("it holds a NUL byte, so it is damaged or not a CSV, Excel or Stata file. Save it again.")
    start, declared = text[:100_000], SDMX_OPENING.findall(text[:20])
    marks = declared or [mark for mark in DELIMITERS if mark in start]
    delimiter = max(marks or [","], key=lambda mark: _merit(start, mark))
    require_size(text.count("\n") - text.count("\n\n"), 0 if delimiter == " " else text.count(delimiter))
    rows = rows_of(_split(text, delimiter))
    return Sheet(_with_comments(rows, delimiter) if any(mark in text for mark in ("#", "//", "%")) else rows, delimiter)
