"""The dated numbers of a chosen series, refused if its rows mix several series."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from math import isnan
from typing import Any

from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading.columns import FLAG, MOST_LABELS, Choice
from sortcycle.data.reading.dates import Period, as_year, looks_like_date, not_a_date, parse_periods
from sortcycle.data.reading.margins import is_summary
from sortcycle.data.reading.numbers import is_marked, is_missing, is_text, looks_like_number, parse_numbers
from sortcycle.data.reading.sheets import Row
from sortcycle.data.reading.spelling import key, listing, words
from sortcycle.data.reading.split_periods import is_part, is_whole_year, joined
from sortcycle.errors import DataError

# A column named by one of these words says what a row measures, so it may not change along a series.
IDENTITIES = {
    *("unit", "units", "measure", "sector", "industry", "state", "province", "county", "city", "region", "area", "geo"),
    *("code", "name", "id", "group", "type", "category", "concept", "base", "prices", "currency", "adj", "adjustment"),
    *("variable", "series", "indicator", "country", "description", "var", "metric", "sample", "population"),
}
STATUS = re.compile(r"[abefpr]|(actual|observ|final|normal|est|prov|prel|revis|forecast|proj|imput|interp|extrap)\w*")
PERIOD_WORDS = {"quarter", "qtr", "q", "month", "period", "week", "day", "date", "time", "half", "season", "m"}


@dataclass
class Observations:
    periods: list[Period]
    values: list[float]  # NaN where missing
    rows: int
    in_percent: bool = False  # the cells have a percent sign, and the values are fractions
    assumptions: list[str] = field(default_factory=list)


def _data_rows(choice: Choice, when: int) -> list[Row]:
    """Rows of codes and summaries are left out. Any other number needs a date."""
    dated = [i for i, row in enumerate(choice.rows) if looks_like_date(row.at(when))]
    for i, row in enumerate(choice.rows):
        if looks_like_date(row.at(when)) or not any(looks_like_number(row.at(c)) for c in choice.columns):
            continue
        outside = bool(dated) and not dated[0] < i < dated[-1]
        labels = (
            [row.at(when)] if row.at(when) is not None else [cell for cell in row.cells[:MOST_LABELS] if is_text(cell)]
        )
        if not any(is_summary(label, outside and row.at(when) is not None) for label in labels):
            raise not_a_date(row.place, row.at(when))
    return [choice.rows[i] for i in dated]


def _cells(choice: Choice, rows: list[Row]) -> Iterator[tuple[str, Any, Any]]:
    """The place, date and value of each observation. Years may run one way and quarters or months the other."""
    table = choice.table
    for row in rows:
        if table.date_column is not None and len(choice.columns) == 1:
            yield row.place, row.at(table.date_column), row.at(choice.columns[0])
            continue
        labels = row.cells[: min(choice.columns[0], MOST_LABELS)] if len(rows) > 1 else []
        part = next((cell for cell in labels if is_part(cell) or is_whole_year(cell)), None)
        for column in choice.columns:
            if column >= len(row.cells):
                break
            if table.date_column is None:
                when, own = table.periods[column], part
            else:
                when, own = row.at(table.date_column), table.label(column)
            if own is not None:
                when = joined(year, own) if (year := as_year(when)) else f"{when} {own}"
            yield f"{row.place}, column {column + (table.date_column is not None)}", when, row.cells[column]


def _label_columns(choice: Choice, rows: list[Row]) -> dict[int, list[Any]]:
    """The columns of labels that change between rows."""
    table = choice.table
    texts = {i for row in (*rows[:5], *rows[-5:]) for i, cell in enumerate(row.cells) if is_text(cell)}
    named = (i for i in table.other_columns() if not IDENTITIES.isdisjoint(words(table.label(i)).split()[-1:]))
    columns = sorted({*named, *texts}.intersection(table.other_columns()).difference(choice.columns))[:MOST_LABELS]
    cells = {i: [row.at(i) for row in rows] for i in columns}
    return {i: own for i, own in cells.items() if len({key(cell) for cell in set(own) if not is_missing(cell)}) > 1}


def _remedy(choice: Choice, rows: list[Row], periods: list[Period]) -> str:
    """Offer `where` only on a column that tells the duplicates apart, and never on a part of the year."""
    if len(rows) == len(periods):
        for column, cells in _label_columns(choice, rows).items():
            name = choice.table.label(column)
            if any(map(is_part, cells)) or not PERIOD_WORDS.isdisjoint(words(name).split()) or FLAG.search(key(name)):
                continue
            if len(set(cells)) in (4, 12) and IDENTITIES.isdisjoint(words(name).split()):
                continue  # perhaps quarters or months in another language
            if len(set(periods)) < len(set(zip(periods, cells, strict=True))) and 2 * len(set(cells)) <= len(cells):
                return f"Remove one, or choose rows with `where: {{{name}: ...}}`. It has: {listing(cells)}"
    return "Remove one. If they are parts of one year, write the dates as 1978Q1 or 1978-01."


def _require_distinct(choice: Choice, rows: list[Row], periods: list[Period], places: list[str]) -> None:
    """Refuse two observations in one month."""
    seen: dict[int, int] = {}
    for i, period in enumerate(periods):
        if (first := seen.setdefault(period.month, i)) == i:
            continue
        if (day := period.start) == periods[first].start:
            when = day.year if (day.month, day.day) == (1, 1) else day
            remedy = _remedy(choice, rows, periods)
            raise DataError(f"{when} has a duplicate, at {places[first]} and {places[i]}. {remedy}")
        raise DataError(
            f"{periods[first].start} and {day} fall in one month. Daily and weekly series are not supported: "
            "use monthly, quarterly or annual averages."
        )


def _splices(choice: Choice, rows: list[Row]) -> Iterator[str]:
    """Refuse rows that say they belong to different series. Other labels that change are reported."""
    for column, cells in _label_columns(choice, rows).items():
        name, distinct = choice.table.label(column), [c for c in dict.fromkeys(cells) if not is_missing(c)]
        if FLAG.search(key(name)) or len(distinct) == len(rows) > 3 or any(map(is_part, distinct)):
            continue
        if all(STATUS.fullmatch(key(cell)) for cell in distinct):
            continue
        in_runs = len(list(groupby(cell for cell in cells if not is_missing(cell)))) == len(distinct)
        if not IDENTITIES.isdisjoint(words(name).split()[-1:]) and any(map(is_text, distinct)):
            raise DataError(
                f"its rows differ in '{name}', so they may splice several series: {listing(distinct)} "
                f"Choose one with `where: {{{name}: ...}}`, or remove that column if they are one series."
            )
        if in_runs and len(distinct) < len(rows):
            yield f"The rows are taken for one series, though they differ in '{name}': {listing(distinct)}"


def observe(choice: Choice, options: FileOptions, delimiter: str | None) -> Observations:
    when = choice.table.date_column
    rows = choice.rows if when is None else _data_rows(choice, when)
    found = list(_cells(choice, rows))
    periods = parse_periods({place: date for place, date, _ in found}, options.day_first)
    cells = {place: cell for place, _, cell in found}
    said = []
    lengths = {period.months for period, cell in zip(periods, cells.values(), strict=True) if not is_missing(cell)}
    if len({period.months for period in periods} - {0}) > 1 and lengths - {0}:
        shortest = min(lengths - {0})
        kept = [period.months in (0, shortest) for period in periods]
        periods = [period for period, keep in zip(periods, kept, strict=True) if keep]
        cells = {place: cell for (place, cell), keep in zip(cells.items(), kept, strict=True) if keep}
        rows = [row for row, keep in zip(rows, kept, strict=True) if keep] if len(rows) == len(kept) else rows
        said += ["The file mixes frequencies, and only the highest is read."] * (len(lengths - {0}) > 1)
    _require_distinct(choice, rows, periods, list(cells))
    values = parse_numbers(cells, options.decimal, delimiter)
    if when is not None and len(choice.columns) == 1:
        said += _splices(choice, [row for row, value in zip(rows, values, strict=True) if not isnan(value)])
    if marked := [place for place, cell in cells.items() if is_marked(cell)]:
        said.append(
            f"Flags or footnote marks are ignored on {len(marked)} of the values, such as '{cells[marked[0]]}'."
        )
    in_percent = any(isinstance(cell, str) and "%" in cell for cell in cells.values())
    return Observations(periods, values, len(rows), in_percent, said)
