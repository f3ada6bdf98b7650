"""Excel workbooks as sheets, each loaded only when it is needed."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from sortcycle.data.reading.sheets import Sheet, require_size, require_unpacked_size, rows_of, tidy

ROW_TAG = re.compile(rb"</(?:\w+:)?row>")
CELL_TAG = re.compile(rb"</(?:\w+:)?c>")


def _survey(raw: bytes) -> bool:
    """Refuse a sheet that is too large, and tell whether any holds raised text of its own.

    Rows and cells are counted in the XML, since the size that a sheet declares is often wrong.
    """
    raised = False
    archive = zipfile.ZipFile(io.BytesIO(raw))
    require_unpacked_size(sum(part.file_size for part in archive.infolist()))
    for name in (name for name in archive.namelist() if "worksheets/" in name):
        rows = cells = 0
        with archive.open(name) as part:
            while chunk := part.read(1 << 20):
                rows, cells = rows + len(ROW_TAG.findall(chunk)), cells + len(CELL_TAG.findall(chunk))
                require_size(rows, cells)
                raised = raised or b'"superscript"' in chunk
    return raised


def _plain(cell: Any) -> Any:
    """Formatted text comes as a list of runs. A raised run is a footnote mark, and must not join a number."""
    if not isinstance(cell, list):
        return tidy(cell)
    raised = (getattr(getattr(run, "font", None), "vertAlign", None) == "superscript" for run in cell)
    return tidy("".join(_raise(str(run)) if up else str(run) for run, up in zip(cell, raised, strict=True)))


def _raise(mark: str) -> str:
    return mark.translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")) if mark.isdigit() else "*"


def xlsx_sheets(raw: bytes) -> dict[str, Callable[[], Sheet]]:
    import openpyxl

    streamed = not _survey(raw)  # streaming would lose the format of such text
    cells = 0  # of all the sheets loaded, with the empty cells that the XML leaves out

    def records(sheet: Any) -> Iterator[list[Any]]:
        nonlocal cells
        if streamed:
            sheet.reset_dimensions()
        for record in sheet.iter_rows(values_only=True):
            require_size(0, cells := cells + len(record))
            yield [cell if cell is None else _plain(cell) for cell in record]

    def load(sheet: Any) -> Sheet:
        return Sheet(rows_of(records(sheet)))

    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        book = openpyxl.load_workbook(io.BytesIO(raw), read_only=streamed, data_only=True, rich_text=True)
    return {sheet.title: partial(load, sheet) for sheet in book.worksheets}


def xls_sheets(raw: bytes) -> dict[str, Callable[[], Sheet]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=raw, logfile=io.StringIO(), on_demand=True, ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else tidy(cell.value)

    def load(name: str) -> Sheet:
        return Sheet(rows_of([value(cell) for cell in row] for row in book.sheet_by_name(name).get_rows()))

    return {name: partial(load, name) for name in book.sheet_names()}
