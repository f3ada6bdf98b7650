"""Rows are one series only if no date repeats, and if what they say they measure stays the same."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from sortcycle.data.reading import codes, names
from sortcycle.data.reading.codes import Label
from sortcycle.data.reading.dates import as_year, is_part
from sortcycle.data.reading.finding.periods import letter_of
from sortcycle.data.reading.finding.table import MOST_LABELS, Table
from sortcycle.data.reading.numbers import is_missing, is_text
from sortcycle.data.reading.opening.sheets import Row
from sortcycle.data.reading.refusals import AbsentError, UnnamedError, hint, listing, one_of
from sortcycle.data.reading.selecting.rows import Selection
from sortcycle.data.reading.spelling import key, words
from sortcycle.errors import DataError

# A column whose header ends in one of these words says what a row measures.
IDENTITIES = {
    *("unit", "units", "measure", "sector", "industry", "state", "province", "county", "city", "region", "area", "geo"),
    *("code", "name", "id", "group", "type", "category", "concept", "base", "prices", "currency", "adj", "adjustment"),
    *("variable", "series", "indicator", "country", "description", "var", "metric", "sample", "population", "item"),
    *("transformation", "subject", "statistic", "gender", "sex", "age"),
}
STATUS = re.compile(r"[abefpr]|(actual|observ|final|normal|est|prov|prel|revis|forecast|proj|imput|interp|extrap)\w*")
DAILY = "Daily and weekly series are not supported: use monthly, quarterly or annual averages."
MOST_JUDGED = 5000  # sets of labels, when they are ranked for a hint

Cells = Mapping[int, list[Any]]  # of some columns, row by row


def is_attribute(table: Table, column: int) -> bool:
    return bool(codes.ATTRIBUTE.search(key(table.label(column))))


def _changing(table: Table, rows: Sequence[Row], values: Sequence[int]) -> Cells:
    """The columns that may hold labels, and that change between rows."""
    texts = {i for row in (*rows[:5], *rows[-5:]) for i, cell in enumerate(row.cells) if is_text(cell)}
    columns = sorted(set(table.other_columns()).difference(values), key=lambda i: (i not in texts, i))[:MOST_LABELS]
    cells = {i: [row.at(i) for row in rows] for i in sorted(columns) if not table.periods or i < min(table.periods)}
    return {i: own for i, own in cells.items() if len(set(own)) > 1}


def _refusal(selection: Selection, cause: str, cells: Cells, by: list[int], variable: str | None) -> DataError:
    """With a `where` on the columns `by` for each set of labels that could be the series, the likeliest first."""
    table, ranked = selection.table, []
    first_rows = {labels: n for n, labels in reversed(list(enumerate(zip(*(cells[i] for i in by), strict=True))))}
    for n in sorted(first_rows.values())[:MOST_JUDGED]:
        said = [Label(str(own[n]), table.label(i)).words for i, own in cells.items() if is_text(own[n])]
        if names.fits(variable, said):
            about = variable in names.ABOUT and names.says(names.ABOUT[variable], said)
            derived = any(names.says(unit, said) for unit in (names.GROWTH, names.PER_HEAD))
            ranked.append((not about, derived, n))
    if not ranked:
        return AbsentError(f"{cause} None of them is {variable}, by its name. Use a file that has it.")
    wheres = ({table.label(i): selection.typed(cells[i][n]) for i in by} for *_, n in sorted(ranked))
    return UnnamedError(f"{cause} {one_of('where', (hint(where=selection.where | own) for own in wheres))}")


def _differences(table: Table, cells: Cells) -> str:
    shown = {i: listing("empty" if c is None else str(c)[:80] for c in dict.fromkeys(own)) for i, own in cells.items()}
    return "; ".join(f"{table.label(i)} ({values})" for i, values in shown.items())


def require_one_row_a_date(selection: Selection, rows: list[Row], values: Sequence[int], variable: str | None) -> None:
    """When a date repeats, name every column that tells the rows apart."""
    table = selection.table
    dating = table.date_parts[:1] if table.date_column is None else [table.date_column]
    dating = [*dating, *table.columns_named(codes.FREQUENCY)[: not table.periods]]
    dates = [tuple(map(row.at, dating)) for row in rows]
    if (count := len(first := {date: row for date, row in zip(dates[::-1], rows[::-1], strict=True)})) == len(rows):
        return
    date, row = next((date, row) for date, row in zip(dates, rows, strict=True) if first[date] is not row)
    when = "each period" if table.periods else as_year(date[0]) or str(date[0]).removesuffix(" 00:00:00")
    cause = f"{when} has a duplicate, at {first[date].place} and {row.place}."
    telling = {
        i: own
        for i, own in _changing(table, rows, values).items()
        if len(set(zip(dates, own, strict=True))) > count
        if table.periods or len(set(own)) < len(rows) or count == 1  # else it numbers the rows
        if table.periods or 2 * len(set(own)) <= len(rows) or any(map(is_text, set(own)))  # else it is another series
    }
    if not telling:
        raise DataError(f"{cause} Remove one. If they are parts of one year, write the dates as 1978Q1 or 1978-01.")
    if any(key(table.label(i)) in ("day", "week") for i in telling):
        raise DataError(f"{cause} {DAILY}")
    by, keys = [], dates
    for i in sorted(telling, key=lambda i: (is_attribute(table, i), not any(map(is_text, set(telling[i]))))):
        if len(set(finer := list(zip(keys, telling[i], strict=True)))) > len(set(keys)):
            by, keys = [*by, i], finer
    cause += f" The rows differ in {_differences(table, telling)}."
    for i in by:
        if all(map(is_part, set(telling[i]))) or (letter_of(set(telling[i])) and not table.periods):
            cause += f" If those are parts of the year, set {hint(period_column=table.label(i))}."
    raise _refusal(selection, cause, telling, by, variable)


def splices(selection: Selection, rows: list[Row], column: int, variable: str | None) -> Iterator[str]:
    """Refuse rows that say they belong to different series. Other labels that change are reported."""
    table, rows = selection.table, [row for row in rows if not is_missing(row.at(column))]
    dimensions = table.value_column or 0  # an agency puts them before the value
    for i, cells in _changing(table, rows, [column]).items():
        name, filled = table.label(i), [cell for cell in cells if not is_missing(cell)]
        distinct = list({key(cell): cell for cell in filled}.values())
        if len(distinct) < 2 or is_attribute(table, i) or codes.code_of(name) in codes.FREQUENCY:
            continue
        if len(distinct) == len(rows) > 3 or not any(map(is_text, distinct)) or i in selection.areas[:1]:
            continue
        if i >= dimensions and all(is_part(cell) or STATUS.fullmatch(key(cell)) for cell in distinct):
            continue
        if i < dimensions or not IDENTITIES.isdisjoint(words(name).split()[-1:]):
            cause = f"its rows differ in {_differences(table, {i: filled})}, so they may splice several series."
            raise _refusal(selection, f"{cause} If they are one, remove that column.", {i: filled}, [i], variable)
        if len(list(groupby(filled))) == len(distinct) < len(rows):
            yield f"The rows are taken for one series, though they differ in '{name}': {listing(distinct)}."
