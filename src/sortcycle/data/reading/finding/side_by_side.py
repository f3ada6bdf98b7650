"""Tables that stand side by side, each with its own dates."""

import re
from bisect import bisect_right
from itertools import pairwise
from typing import Any

from sortcycle.data.reading.dates import DATE_NAMES, as_year, is_date_name, looks_like_date, year_of
from sortcycle.data.reading.finding.periods import LETTERS
from sortcycle.data.reading.numbers import is_text, looks_like_number
from sortcycle.data.reading.opening.sheets import Row, trimmed
from sortcycle.data.reading.spelling import key, words

SEARCHED_ROWS = 120
STAMP = re.compile("updat|releas|publi|vintage|revis|realtime|retriev|base")  # dates that are not periods
PART_NAMES = {name for names in LETTERS.values() for name in names}


def _name(cells: dict[int, Any]) -> Any:
    """The last text above a column's first date or number."""
    name = None
    for cell in cells.values():
        if looks_like_date(cell) or looks_like_number(cell):
            break
        name = cell if is_text(cell) and not is_date_name(name) else name
    return name


def _holds_dates(cells: dict[int, Any]) -> bool:
    name = _name(cells)
    if is_date_name(name):
        return any(map(looks_like_date, cells.values()))
    if name is not None and STAMP.search(key(name)):
        return False
    years = []
    for cell in cells.values():
        if year := year_of(cell):
            years.append(year)
        elif looks_like_number(cell):
            return False
    if len({cell for cell in cells.values() if year_of(cell)}) < 2:
        return False
    named = name is not None and not set(words(name).split()).isdisjoint(DATE_NAMES)
    yearly = sum(abs(b - a) == 1 for a, b in pairwise(years))
    by_quarter = sum(a == b for a, b in pairwise(years)) if yearly else 0
    return named or yearly + by_quarter >= 0.6 * (len(years) - 1) or not any(map(as_year, cells.values()))


def _labels_right(cells: dict[int, Any], left: dict[int, Any], right: dict[int, Any]) -> bool:
    """Whether a column holds labels that open the table to its right, judged by the rows that it fills."""
    numeric = any(map(looks_like_number, cells.values()))
    return not numeric and len(cells.keys() ^ right.keys()) <= len(cells.keys() ^ left.keys())


def cuts(rows: list[Row]) -> list[int]:
    """The first column of each table after the first."""
    columns: dict[int, dict[int, Any]] = {}
    for i, row in enumerate(rows[:SEARCHED_ROWS]):
        for column, cell in enumerate(row.cells):
            if cell is not None:
                columns.setdefault(column, {})[i] = cell
    dates = sorted(column for column, cells in columns.items() if _holds_dates(cells))
    if len(dates) < 2:
        return []
    numeric = {column for column, cells in columns.items() if any(map(looks_like_number, cells.values()))}
    values = {column for column in numeric - set(dates) if key(_name(columns[column])) not in PART_NAMES}
    names = {column: key(_name(cells)) for column, cells in columns.items()}
    last_value = max(values, default=0)
    values_first = last_value < dates[-1] and min(values, default=0) < dates[0]
    found = []
    for left, right in pairwise(dates):
        between = range(left + 1, right)
        following = values_first or right < last_value
        if values.isdisjoint(between) or not following:
            continue
        gaps = [column for column in between if column not in numeric and len(columns.get(column, ())) < 2]
        differ = any(year_of(cell) != year_of(columns[left].get(i)) for i, cell in columns[right].items())
        if gaps:
            found.append(gaps[0 if values_first else -1] + 1)
        elif differ or names[left] == names[right]:
            start = left + 1 if values_first else right
            while start - 1 > left and _labels_right(columns.get(start - 1, {}), columns[left], columns[right]):
                start -= 1
            found.append(start)
    return found


def pieces(rows: list[Row], starts: list[int]) -> list[list[Row]]:
    edges = [0, *starts]
    found: list[list[Row]] = [[] for _ in edges]
    for row in rows:
        for i in range(bisect_right(edges, len(row.cells) - 1)):
            if cells := trimmed(row.cells[edges[i] : edges[i + 1] if i < len(starts) else None]):
                found[i].append(Row(row.place, cells))
    return found
