"""A table found in a sheet."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from sortcycle.data.reading.sheets import Row
from sortcycle.data.reading.spelling import bare_key, key
from sortcycle.errors import DataError


class AbsentError(DataError):
    """The table does not hold the series, though another table may."""


@dataclass(frozen=True)
class Table:
    """Periods run down `date_column`, or else across the columns of `periods`."""

    place: str
    names: list[list[str]]  # of each column: several if the header has several rows, none if it has none
    rows: list[Row]
    date_column: int | None = None
    periods: Mapping[int, Any] = field(default_factory=dict)
    date_parts: tuple[int, ...] = ()  # other columns that went into the dates
    titles: tuple[str, ...] = ()
    footnotes: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()

    def label(self, column: int) -> str:
        return self.names[column][0] if self.names[column] else f"column {column + 1}"

    def other_columns(self) -> list[int]:
        """Those that are not periods, nor part of one."""
        dating = {self.date_column, *self.periods, *self.date_parts}
        return [i for i in range(len(self.names)) if i not in dating]

    def columns_named(self, names: Iterable[str]) -> list[int]:
        wanted = {key(name) for name in names}
        return [i for i in range(len(self.names)) if wanted & set(map(bare_key, self.names[i]))]

    def column(self, name: str) -> int | None:
        """The column that the user named, by the closest spelling that any column has."""
        for spell in (str, key, bare_key):
            columns = [i for i, own in enumerate(self.names) if spell(name) in map(spell, own or [self.label(i)])]
            if len(columns) > 1:
                raise DataError(f"{len(columns)} columns are named '{name}'. Rename all but one.")
            if columns:
                return columns[0]
        return None

    def filled(self, columns: Iterable[int]) -> dict[int, list[Any]]:
        """The cells of each of `columns` that are not empty, in a time that does not grow with short rows."""
        found: dict[int, list[Any]] = {column: [] for column in columns}
        for row in self.rows:
            for column, cell in enumerate(row.cells):
                if cell is not None and column in found:
                    found[column].append(cell)
        return found
