"""Sheets of cells, which every kind of file becomes, and the limits on their size."""

import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import pandas as pd

from sortcycle.errors import DataError
from sortcycle.notes import Note

MAX_MEGABYTES = 50
MAX_UNPACKED_MEGABYTES = 200  # of a workbook or a Parquet file
MAX_CELLS = 5_000_000
MAX_ROWS = 500_000
INVISIBLE = "\ufeff\u200b\u200e\u200f\x1a"
PADDING = " \t\n\r\xa0\u2009\u202f\u3000'\""


class Row(NamedTuple):
    place: str  # for messages, such as 'line 7'
    cells: list[Any]  # str, a number, a date, or None where empty

    def at(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else None

    def text(self) -> str:
        return ", ".join(str(cell) for cell in self.cells if cell is not None)


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]  # empty rows are left out
    delimiter: str | None = None
    labels: Mapping[str, str] = field(default_factory=dict)  # Stata's, by column name
    assumptions: tuple[Note, ...] = ()
    name: str = ""


def require_size(rows: int = 0, cells: int = 0, unpacked_bytes: int = 0) -> None:
    if cells > MAX_CELLS or rows > MAX_ROWS or unpacked_bytes > MAX_UNPACKED_MEGABYTES * 1e6:
        limits = f"{MAX_CELLS:,} cells, {MAX_ROWS:,} rows or {MAX_UNPACKED_MEGABYTES} MB unpacked"
        raise DataError(f"it is over the limit of {limits}. Keep only the series you need.")


def visible(text: str) -> str:
    """Without invisible characters, and with one way to write each accented letter."""
    for character in INVISIBLE:
        text = text.replace(character, "")
    return unicodedata.normalize("NFC", text)


def tidy(cell: Any) -> Any:
    """A cell as text without its padding, a number, a date or None."""
    if isinstance(cell, str):
        text = visible(cell).strip()
        if text.startswith('="') and text.endswith('"'):  # a spreadsheet's way of keeping text as text
            text = text[1:]
        return text.strip(PADDING) or None
    if cell is None or pd.isna(cell) is True:
        return None
    if isinstance(cell, Decimal):
        return float(cell)
    return cell if isinstance(cell, (float, int, date, Real)) else str(cell)


def trimmed(cells: list[Any]) -> list[Any]:
    while cells and cells[-1] is None:
        cells.pop()
    return cells


def rows_of(records: Iterable[list[Any]]) -> list[Row]:
    """The rows that hold anything, from records of tidy cells."""
    rows, count = list[Row](), 0
    for line, record in enumerate(records, start=1):
        require_size(len(rows), count := count + (len(record) or 1))
        if cells := trimmed(record):
            rows.append(Row(f"line {line}", cells))
    return rows
