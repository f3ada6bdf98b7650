"""Rows are one series only if no date repeats, and if what they say they measure stays the same."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from sortcycle.data.reading import names
from sortcycle.data.reading.dates import as_year, is_part
from sortcycle.data.reading.finding.periods import letter_of
from sortcycle.data.reading.finding.table import MOST_LABELS, Table
from sortcycle.data.reading.numbers import is_missing, is_text
from sortcycle.data.reading.opening.sheets import Row
from sortcycle.data.reading.refusals import AbsentError, UnnamedError, hint, listing
from sortcycle.data.reading.selecting.hints import likeliest_first, offer
from sortcycle.data.reading.selecting.rows import Selection
from sortcycle.data.reading.spelling import key, words
from sortcycle.errors import DataError
from sortcycle.notes import Note, reading

# A column whose header ends in one of these words says what a row measures.
IDENTITIES = {
    *("unit", "units", "measure", "sector", "industry", "state", "province", "county", "city", "region", "area", "geo"),
    *("code", "name", "id", "group", "type", "category", "concept", "base", "prices", "currency", "adj", "adjustment"),
    *("variable", "series", "indicator", "country", "description", "var", "metric", "sample", "population", "item"),
    *("transformation", "subject", "statistic", "gender", "sex", "age"),
}
STATUS = re.compile(r"[abefpr]|(actual|observ|final|normal|est|prov|prel|revis|forecast|proj|imput|interp|extrap)\w*")
DAILY = "Daily and weekly series are not supported: use monthly, quarterly or annual averages."

Cells = Mapping[int, list[Any]]  # of some columns, row by row


def _changing(table: Table, rows: Sequence[Row], values: Sequence[int]) -> Cells:
    """The columns that may hold labels, and that change between rows."""
    texts = {i for row in (*rows[:5], *rows[-5:]) for i, cell in enumerate(row.cells) if is_text(cell)}
    columns = sorted(set(table.label_columns()).difference(values), key=lambda i: (i not in texts, i))[:MOST_LABELS]
    cells = {i: [row.at(i) for row in rows] for i in sorted(columns)}
    return {i: own for i, own in cells.items() if len(set(own)) > 1}


def _differences(table: Table, cells: Cells) -> str:
    shown = {i: listing("empty" if c is None else str(c)[:80] for c in dict.fromkeys(own)) for i, own in cells.items()}
    return "; ".join(f"{table.label(i)} ({values})" for i, values in shown.items())


def _refusal(selection: Selection, cause: str, cells: Cells, by: list[int], variable: str | None) -> DataError:
    """With a `where` on the columns `by` for each set of labels that could be the series, the likeliest first."""
    label, rows = selection.table.label, enumerate(zip(*(cells[i] for i in by), strict=True))
    examples = list({labels: n for n, labels in rows}.values())[: names.MOST_JUDGED]
    labels = {n: [selection.label(i, own[n]) for i, own in cells.items() if is_text(own[n])] for n in examples}
    if not (ranked := likeliest_first(variable, labels)):
        return AbsentError(f"{cause} None of them is {variable}, by its name. Use a file that has it.")
    wheres = (selection.where({label(i): cells[i][n] for i in by}) for n in ranked)
    unknown = f"None of them is known to be {variable}. If one is, choose it with `where`."
    return UnnamedError(f"{cause} {offer(selection, variable, 'where', wheres) or unknown}")


def require_one_row_a_date(selection: Selection, rows: list[Row], values: Sequence[int], variable: str | None) -> None:
    """When a date repeats, name every column that tells the rows apart."""
    table = selection.table
    dating = table.date_parts[:1] if table.date_column is None else (table.date_column, *table.frequency_columns())
    dates = [tuple(map(row.at, dating)) for row in rows]
    if (count := len(first := dict(zip(dates[::-1], rows[::-1], strict=True)))) == len(rows):
        return
    date, row = next((date, row) for date, row in zip(dates, rows, strict=True) if first[date] is not row)
    when = "each period" if table.periods else as_year(date[0]) or str(date[0]).removesuffix(" 00:00:00")
    cause, changing = f"{when} has a duplicate, at {first[date].place} and {row.place}.", _changing(table, rows, values)
    texts = {i for i, own in changing.items() if table.periods or any(map(is_text, set(own)))}
    most = {i: len(rows) - (count > 1) if i in texts else len(rows) / 2 for i in changing}  # more are data or counters
    labels = {i: own for i, own in changing.items() if len(set(own)) <= most[i]}
    telling = {i: own for i, own in labels.items() if len(set(zip(dates, own, strict=True))) > count}
    if not telling or any(key(table.label(i)) in ("day", "week") for i in telling):
        remedy = "Remove one. If they are parts of one year, write the dates as 1978Q1 or 1978-01."
        raise DataError(f"{cause} {DAILY if telling else remedy}")
    cause, by = f"{cause} The rows differ in {_differences(table, telling)}.", list[int]()
    for i in sorted(telling, key=lambda i: (table.is_attribute(i), not any(map(is_text, set(telling[i]))))):
        if len(set(finer := list(zip(dates, telling[i], strict=True)))) > len(set(dates)):
            by, dates = [*by, i], finer
            if all(map(is_part, set(telling[i]))) or (letter_of(set(telling[i])) and not table.periods):
                cause += f" If those are parts of the year, set {hint(period_column=table.label(i))}."
    raise _refusal(selection, cause, telling, by, variable)


def splices(selection: Selection, rows: list[Row], column: int, variable: str | None) -> Iterator[Note]:
    """Refuse rows that say they belong to different series. Other labels that change are reported."""
    table, rows = selection.table, [row for row in rows if not is_missing(row.at(column))]
    for i, cells in _changing(table, rows, [column, *table.frequency_columns(), *selection.areas[:1]]).items():
        filled, is_dimension = [c for c in cells if not is_missing(c)], i < (table.value_column or 0)  # SDMX's order
        distinct = list({key(cell): cell for cell in filled}.values())
        harmless = not is_dimension and all(not is_text(c) or is_part(c) or STATUS.fullmatch(key(c)) for c in distinct)
        if len(distinct) < 2 or len(distinct) == len(rows) > 3 or table.is_attribute(i) or harmless:
            continue
        differences = _differences(table, {i: filled})
        if is_dimension or IDENTITIES.intersection(words(table.label(i)).split()[-1:]):
            cause = f"its rows differ in {differences}, so they may splice several series."
            cause += " If they are one, remove that column."
            raise _refusal(selection, cause, {i: filled}, [i], variable)
        if len(list(groupby(filled))) == len(distinct) < len(rows):
            yield reading.rows_joined(differences)
