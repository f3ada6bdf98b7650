"""A table found in a sheet, and the rows around its data: notes, codes and summaries."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sortcycle.data.reading import codes
from sortcycle.data.reading.dates import is_part, looks_like_date
from sortcycle.data.reading.numbers import is_text, looks_like_number
from sortcycle.data.reading.opening.sheets import Row, Sheet
from sortcycle.data.reading.spelling import LONGEST_NAME, bare_key, closest, key, plain, words
from sortcycle.notes import Note

MOST_LABELS = 80  # columns that may describe a row
CONTINUED = re.compile(r".*\b(continued|cont'd|page \d+)\b|[-=_, ]+$", re.IGNORECASE)
NOTE = re.compile(
    r"[*†‡]|#.*\d|#( \S+){4}|#\W*$|(\S+ ){4}.*\.$|\d{3}0s$"
    r"|\W*(notes?|nb|sources?|see|(series )?break|revis|provisional|preliminary"
    r"|(projections?|forecasts?|estimates?)\W*$)",
    re.IGNORECASE,
)
SUMMARY = re.compile(
    r"\b(mean|average|avg|total|sum|median|min(imum)?|max(imum)?|std|sd|standard|variance|count|obs\w*|since|past"
    r"|last|change|growth|annual|sample|memo)\b|^\d{4}( q?\d\d?)? (to )?\d{4}( q?\d\d?)?$|^\d{3}0s$"
)


@dataclass(frozen=True)
class Table:
    """Periods run down `date_column`, or else across the columns of `periods`."""

    place: str
    names: list[list[str]]  # of each column: several if the header has several rows, none if it has none
    rows: list[Row]
    date_column: int | None = None
    periods: Mapping[int, Any] = field(default_factory=dict)
    date_parts: tuple[int, ...] = ()  # other columns that go into the dates
    value_column: int | None = None  # of an agency's long table, whose standard names it
    keys: Sequence[Row] = ()  # a block above the data, in which each row says one thing about every column
    titles: tuple[str, ...] = ()
    footnotes: tuple[str, ...] = ()
    assumptions: tuple[Note, ...] = ()
    sheet: Sheet = field(default_factory=lambda: Sheet([]))
    number: int | None = None  # within its sheet, if that has several
    size: int = 0  # its rows, before any were selected

    @property
    def headings(self) -> list[str]:
        return [*(title.removeprefix("# ") for title in self.titles), *filter(None, [self.sheet.name])]

    @property
    def prefix(self) -> str:
        """Of a message, to say which table is meant."""
        sheet = f"sheet '{self.sheet.name}': " if self.sheet.name else ""
        return f"{sheet}table {self.number}: " if self.number else sheet

    def assuming(self, note: Note) -> "Table":
        return replace(self, assumptions=(*self.assumptions, note))

    def is_attribute(self, column: int) -> bool:
        return bool(codes.ATTRIBUTE.search(key(self.label(column))))

    def frequency_columns(self) -> list[int]:
        return self.columns_named(codes.FREQUENCY)[:1]

    def label(self, column: int) -> str:
        return self.names[column][0] if self.names[column] else f"column {column + 1}"

    def other_columns(self) -> list[int]:
        """Those that are not periods, nor part of one."""
        dating = {self.date_column, *self.periods, *self.date_parts}
        return [i for i in range(len(self.names)) if i not in dating]

    def label_columns(self) -> list[int]:
        """Those that may describe a row. Across, they stand before the periods."""
        first = min(self.periods, default=len(self.names))
        return [i for i in self.other_columns() if i < first]

    def columns_named(self, names: Iterable[str]) -> list[int]:
        wanted = {key(name) for name in names}
        return [i for i in range(len(self.names)) if wanted & set(map(bare_key, self.names[i]))]

    def columns_called(self, name: str) -> list[int]:
        """Those that the user named. Any column also goes by its number."""
        numbered = {i: [f"column {i + 1}"] for i in range(len(self.names)) if not self.periods}
        return closest(dict(enumerate(self.names)), name) or closest(numbered, name)

    def dated_rows(self) -> list[Row]:
        return [row for row in self.rows if self.date_column is None or looks_like_date(row.at(self.date_column))]

    def filled(self, columns: Iterable[int]) -> dict[int, list[Any]]:
        """The dated cells of each of `columns` that are not empty, in a time that does not grow with short rows."""
        found: dict[int, list[Any]] = {column: [] for column in columns}
        for row in self.dated_rows():
            for column, cell in enumerate(row.cells):
                if cell is not None and column in found:
                    found[column].append(cell)
        return found


def has_only_text(row: Row) -> bool:
    return any(map(is_text, row.cells)) and not any(looks_like_number(c) or looks_like_date(c) for c in row.cells)


def is_note(row: Row) -> bool:
    """A note that may stand inside a table. A few words alone may be the heading of another."""
    text = plain(row.text()[:LONGEST_NAME])
    return bool(NOTE.match(text) or CONTINUED.match(text))


def is_summary(label: Any, outside: bool) -> bool:
    """Whether the text in the place of a date marks a summary or a code, and not a mistyped date.

    Before the first date and after the last (`outside`), any words do.
    """
    if not isinstance(label, str) or is_part(label):
        return False
    text = words(label)
    return bool(SUMMARY.search(text)) or (outside and bool(text) and not re.search(r"\d\S*\d|^\d", text))
