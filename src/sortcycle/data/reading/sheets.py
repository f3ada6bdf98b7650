"""Open a file of any supported kind as sheets of cells."""

import codecs
import csv
import io
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from sortcycle.data.reading.dates import looks_like_date
from sortcycle.data.reading.numbers import looks_like_number
from sortcycle.errors import DataError

MAX_MEGABYTES = 50
MAX_UNPACKED_MEGABYTES = 200  # of a workbook
MAX_CELLS = 5_000_000
MAX_ROWS = 500_000
DELIMITERS = ("\t", ";", ",", "|", " ")  # in order of preference; a space stands for any run of blanks
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


class Row(NamedTuple):
    place: str  # for messages, such as 'line 7'
    cells: list[Any]  # str, a number, a date, or None where empty

    def at(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else None


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]  # empty rows and comments are left out
    delimiter: str | None = None


def _tidy(cell: Any) -> Any:
    if isinstance(cell, str):
        text = cell.translate(INVISIBLE).strip()
        if text.startswith('="') and text.endswith('"'):  # a spreadsheet's way of keeping text as text
            text = text[2:-1]
        return text.strip("'\"").strip() or None
    return None if cell is None or pd.isna(cell) else cell


def _rows(records: Iterable[Sequence[Any]]) -> list[Row]:
    rows: list[Row] = []
    count = 0
    for line, record in enumerate(records, start=1):
        count += len(record)
        if count > MAX_CELLS or len(rows) >= MAX_ROWS:
            raise DataError(
                f"it is over the limit of {MAX_CELLS:,} cells or {MAX_ROWS:,} rows. Keep only the series you need."
            )
        cells = [_tidy(cell) for cell in record]
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            rows.append(Row(f"line {line}", cells))
    return rows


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


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        text = text.replace("\t", " ")
    return csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)


def _data_cells(text: str, delimiter: str) -> int:
    """How many of the first rows split into at least two dates or numbers."""
    try:
        rows = _rows(_split(text[:30_000], delimiter))[:200]
    except csv.Error:
        return 0
    return sum(sum(looks_like_number(c) or looks_like_date(c) for c in row.cells[:50]) >= 2 for row in rows)


def _text_sheet(raw: bytes, encoding: str | None) -> Sheet:
    text = _decode(raw, encoding)
    if text.lstrip("\ufeff \r\n\t").startswith("<"):
        raise DataError("it is a web page or XML, not a table. Download the data as CSV or Excel.")
    if "\0" in text:
        raise DataError("it is not a CSV, Excel or Stata file. Save the table in one of those formats.")
    # Blanks split names too, so they must do far better than any other delimiter.
    delimiter = max(DELIMITERS, key=lambda mark: _data_cells(text, mark) / (2 if mark == " " else 1))
    rows = _rows(_split(text, delimiter))
    return Sheet([row for row in rows if not _is_comment(row)], delimiter)


def _is_comment(row: Row) -> bool:
    return str(row.cells[0]).startswith("#")


def _xlsx_sheets(raw: bytes) -> dict[str, Callable[[], Sheet]]:
    import openpyxl

    if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist()) > MAX_UNPACKED_MEGABYTES * 1e6:
        raise DataError(f"it unpacks to over the limit of {MAX_UNPACKED_MEGABYTES} MB. Keep only the sheet you need.")

    def load(sheet: Any) -> Sheet:
        sheet.reset_dimensions()  # some programs declare a wrong size
        return Sheet(_rows(sheet.iter_rows(values_only=True)))

    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    return {sheet.title: partial(load, sheet) for sheet in book.worksheets}


def _xls_sheets(raw: bytes) -> dict[str, Callable[[], Sheet]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=raw, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    def load(sheet: Any) -> Sheet:
        return Sheet(_rows([value(cell) for cell in row] for row in sheet.get_rows()))

    return {sheet.name: partial(load, sheet) for sheet in book.sheets()}


def _frame_sheet(frame: pd.DataFrame) -> Sheet:
    return Sheet(_rows([list(frame.columns), *frame.itertuples(index=False)]))


def _guarded(load: Callable[[], Any]) -> Any:
    """The format libraries raise errors of many kinds on damaged files."""
    try:
        return load()
    except DataError:
        raise
    except Exception as error:
        raise DataError(
            f"it is damaged or not a CSV, Excel or Stata file ({error}). Download or save it again."
        ) from None


def open_sheets(path: Path, encoding: str | None) -> dict[str, Callable[[], Sheet]]:
    """A loader for each sheet. The kind of file is told from its content, not from its name."""
    try:
        if (megabytes := path.stat().st_size / 1e6) > MAX_MEGABYTES:
            raise DataError(
                f"it has {megabytes:,.0f} MB, and the limit is {MAX_MEGABYTES} MB. Keep only the series you need."
            )
        raw = path.read_bytes()
    except OSError as error:
        raise DataError(f"it cannot be opened ({error.strerror}). Check the path.") from None
    if not raw.strip():
        raise DataError("it is empty. Download or save it again.")
    loaders: dict[str, Callable[[], Sheet]]
    if raw.startswith(b"PK\x03\x04"):
        loaders = _guarded(partial(_xlsx_sheets, raw))
    elif raw.startswith(b"\xd0\xcf\x11\xe0"):
        loaders = _guarded(partial(_xls_sheets, raw))
    elif raw.startswith(b"PAR1"):
        loaders = {"": lambda: _frame_sheet(pd.read_parquet(io.BytesIO(raw)))}
    elif raw.startswith(b"<stata_dta>") or path.suffix.lower() == ".dta":
        loaders = {"": lambda: _frame_sheet(pd.read_stata(io.BytesIO(raw)))}
    else:
        loaders = {"": partial(_text_sheet, raw, encoding)}
    return {name: partial(_guarded, load) for name, load in loaders.items()}
