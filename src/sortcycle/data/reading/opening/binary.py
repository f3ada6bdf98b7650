"""Excel, Parquet and Stata files as sheets. The size of each is checked before it is loaded."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import pandas as pd
import pyarrow.parquet as pq

from sortcycle.data.reading.dates import LAST_STATA_DAY, is_date_name
from sortcycle.data.reading.opening.sheets import Sheet, require_size, rows_of, tidy
from sortcycle.notes import reading

STATA_PERIODS = {"%tq": "Q", "%tm": "M", "%ty": "Y"}
ROW_TAG = re.compile(rb"</(?:\w+:)?row>")
CELL_TAG = re.compile(rb"</(?:\w+:)?c>")


def _survey(raw: bytes) -> bool:
    """Refuse a sheet that is too large, and tell whether any holds raised text of its own.

    Rows and cells are counted in the XML, since the size that a sheet declares is often wrong.
    """
    raised, archive = False, zipfile.ZipFile(io.BytesIO(raw))
    require_size(unpacked_bytes=sum(part.file_size for part in archive.infolist()))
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
    return tidy("".join("*" if up else str(run) for run, up in zip(cell, raised, strict=True)))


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

    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        book = openpyxl.load_workbook(io.BytesIO(raw), read_only=streamed, data_only=True, rich_text=True)
    return {sheet.title: partial(lambda one: Sheet(rows_of(records(one))), sheet) for sheet in book.worksheets}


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


def _cells(column: pd.Series) -> list[Any]:
    if isinstance(column.dtype, pd.CategoricalDtype):  # each text is held once, however often it occurs
        categories = [*map(tidy, column.cat.categories), None]
        return [categories[code] for code in column.cat.codes.tolist()]
    return [tidy(cell) for cell in column.tolist()]


def _sheet(frame: pd.DataFrame, labels: Mapping[str, str]) -> Sheet:
    """The index comes first, unless it only numbers the rows from 0."""
    index = frame.index
    numbered = index.name is None and index.nlevels == 1 and index.equals(pd.RangeIndex(len(index)))
    levels = [] if numbered else [index.get_level_values(i) for i in range(index.nlevels)]
    headers = [
        [*(tidy(level.name) for level in levels), *map(tidy, frame.columns.get_level_values(i))]
        for i in range(frame.columns.nlevels)
    ]
    columns = [*(_cells(pd.Series(level)) for level in levels), *(_cells(column) for _, column in frame.items())]
    return Sheet(rows_of(chain(headers, map(list, zip(*columns, strict=True)))), labels=labels)


def parquet_sheet(raw: bytes) -> Sheet:
    metadata = pq.read_metadata(io.BytesIO(raw))
    require_size(metadata.num_rows, metadata.num_rows * metadata.num_columns)
    groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
    chunks = [group.column(i) for group in groups for i in range(group.num_columns)]
    require_size(0, sum(c.num_values for c in chunks), sum(c.total_uncompressed_size for c in chunks))  # with lists
    texts = list({chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"})
    table = pq.ParquetFile(io.BytesIO(raw), read_dictionary=texts, pre_buffer=False).read(use_threads=False)
    try:
        frame = table.to_pandas()
    except TypeError:  # pandas cannot restore periods as the names of columns, which then stay text
        index = [name for name in table.schema.pandas_metadata["index_columns"] if isinstance(name, str)]
        frame = table.to_pandas(ignore_metadata=True)
        frame = frame.set_index(index) if index else frame
    return _sheet(frame, {})


def _stata_days(column: pd.Series) -> pd.Series | None:
    """Numbers without a date format are days since 1960 if that puts all on a month's first day, or all on its last."""
    if not pd.api.types.is_numeric_dtype(column) or column.nunique() < 2 or not column.abs().max() < LAST_STATA_DAY:
        return None
    days = pd.Timestamp("1960-01-01") + pd.to_timedelta(column.astype(float), unit="D")
    known = days.dropna().dt
    return days if known.is_month_start.all() or known.is_month_end.all() else None


def stata_sheet(raw: bytes) -> Sheet:
    with pd.read_stata(io.BytesIO(raw), iterator=True) as reader:
        labels = reader.variable_labels()
        rows, formats = reader._nobs, list(reader._fmtlist)  # pandas has no public names for them
        require_size(rows, rows * len(labels))
        frame = reader.read()
    said = []
    for name, form in zip(frame.columns, formats, strict=True):
        if period := STATA_PERIODS.get(form[:3]):
            frame[name] = frame[name].dt.to_period(period)
        elif (is_date_name(name) or name == "trough") and (days := _stata_days(frame[name])) is not None:
            frame[name] = days
            said.append(reading.stata_days(name))
    return replace(_sheet(frame, labels), assumptions=tuple(said))
