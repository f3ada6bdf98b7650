"""Choose the column, and then the rows, that hold one series."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading import names as vocabulary
from sortcycle.data.reading.dates import DATE_NAMES, looks_like_date
from sortcycle.data.reading.names import names_another
from sortcycle.data.reading.numbers import is_text, looks_like_number
from sortcycle.data.reading.recognition import matching, offer, plausible, recognised
from sortcycle.data.reading.selection import Country, Selection
from sortcycle.data.reading.sheets import Row
from sortcycle.data.reading.spelling import bare_key, key, listing
from sortcycle.data.reading.split_periods import is_part, is_whole_year
from sortcycle.data.reading.table import AbsentError, Table
from sortcycle.errors import DataError

VARIABLE_COLUMNS = (
    *("variable_code", "variablecode", "variable", "series_code", "series_id", "series", "variable_name"),
    *("series_name", "indicator_code", "indicator", "indicator_name", "item", "na_item", "subject", "statistic"),
)
COUNTER = re.compile(r"|unnamed(_\d+)?|index|level_0|id|obs|n|no|nr|row\w*|line|x|x1|1|v1|index_level_0")
FLAG = re.compile(r"flag|status|note|comment|source|remark|quality|^i_|^obs_(conf|pre)|updated|release")
MOST_LABELS = 30


class UnnamedError(DataError):
    """Several columns or rows could hold the series, and none has a name that is recognised."""


@dataclass(frozen=True)
class Choice:
    """The cells of one series."""

    table: Table
    rows: list[Row]
    columns: Sequence[int]  # several where periods, or parts of the year, run across
    names: list[str]  # its own, the best first
    labels: list[str]  # what else its rows all say, such as a unit
    named: bool  # by the user, or by a name that is recognised
    country: str | None = None  # if its name is the country's

    @property
    def name(self) -> str:
        return self.names[0] if self.names else self.table.label(self.columns[0]) if not self.table.periods else "value"


def _counts_rows(table: Table, column: int, cells: list[Any]) -> bool:
    """Row numbers, as R and pandas write them before the dates."""
    name = key(table.names[column][0]) if table.names[column] else ""
    if column > (table.date_column or 0) or not COUNTER.fullmatch(name):
        return False
    if not all(re.fullmatch(r"\d+(\.0)?", str(cell)) for cell in cells):
        return False
    numbers = [float(cell) for cell in cells]
    if all(b - a == 1 for a, b in pairwise(numbers)):
        return any(table.names) or numbers[0] <= 1
    return column == 0 and not table.names[0] and any(table.names) and len(set(numbers)) == len(numbers)


def _numeric_columns(selection: Selection) -> list[int]:
    table = selection.table
    skipped = selection.columns | set(table.columns_named([*DATE_NAMES, "day"]))
    dated = Table(table.place, table.names, selection.data_rows(), table.date_column)
    filled = dated.filled(column for column in table.other_columns() if column not in skipped)
    numeric = [i for i, cells in filled.items() if any(map(looks_like_number, cells))]
    return [i for i in numeric if not _counts_rows(table, i, filled[i])]


def _row_names(table: Table, row: Row, columns: Sequence[int]) -> list[str]:
    return [str(row.at(i)) for i in columns if row.at(i) is not None]


def _groups(table: Table, rows: list[Row], columns: Sequence[int]) -> dict[tuple[str, ...], list[Row]]:
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        if table.date_column is None or looks_like_date(row.at(table.date_column)):
            groups.setdefault(tuple(_row_names(table, row, columns)), []).append(row)
    return groups


def _rank(name: str) -> int:
    return VARIABLE_COLUMNS.index(own) if (own := bare_key(name)) in VARIABLE_COLUMNS else len(VARIABLE_COLUMNS)


def _naming_columns(selection: Selection) -> list[int]:
    """The columns whose cells name a series, the likeliest first. Across, every label does."""
    table = selection.table
    named = [i for i in table.columns_named(VARIABLE_COLUMNS) if i not in table.periods]
    preferred = sorted(named, key=lambda i: min(map(_rank, table.names[i])))
    if not table.periods:
        return preferred[:MOST_LABELS]
    filled = table.filled(i for i in table.other_columns()[:MOST_LABELS] if i < min(table.periods))
    labels = [i for i, cells in filled.items() if not all(is_part(cell) or is_whole_year(cell) for cell in cells)]
    labels.sort(key=lambda i: (i == 0 or i in selection.columns, not any(map(is_text, filled[i]))))
    return list(dict.fromkeys(preferred + labels))[:MOST_LABELS]


def _constant_labels(table: Table, rows: list[Row], columns: Sequence[int]) -> list[str]:
    dated = [row for row in rows if table.date_column is None or looks_like_date(row.at(table.date_column))]
    others = [
        i for i in table.other_columns() if i not in columns[:MOST_LABELS] and not FLAG.search(key(table.label(i)))
    ]
    texts = [i for i in others if dated and is_text(dated[0].at(i))][:MOST_LABELS]
    return [str(dated[0].at(i)) for i in texts if all(row.at(i) == dated[0].at(i) for row in dated)]


def _value_columns(
    selection: Selection, variable: str | None, name: str | None, options: FileOptions, country: Country
) -> tuple[list[int], bool, bool]:
    """The column of values, whether its name settled it, and whether that name is the country's."""
    table = selection.table
    if name is not None and (column := table.column(name)) is not None:
        return [column], True, False
    every = {i: table.names[i] for i in table.other_columns() if i not in selection.columns}
    if name is None and (found := recognised(every, variable, options.transform)):
        mine = [i for i in found if any(map(country.matches, table.names[i]))]
        if len(found) > 1 and len(mine) != 1:
            own = Counter(name for names in every.values() for name in names)
            others = plausible({(i, n): [n] for i in found for n in table.names[i] if own[n] == 1}, variable)
            remedy = f"Set `column` to one of: {listing(others)}" if others else "Rename all but one."
            raise DataError(f"{len(found)} columns are named '{table.label(found[0])}'. {remedy}")
        return mine or found, True, bool(mine)
    numeric = {i: table.names[i] or [table.label(i)] for i in _numeric_columns(selection)}
    parts = [i for i in numeric if is_part(table.label(i))]
    if len(parts) > 1 and all(
        i in parts or is_whole_year(table.label(i)) or "half" in key(table.label(i)) for i in numeric
    ):
        return parts, False, False
    if len(mine := [i for i, own in numeric.items() if any(map(country.matches, own))]) == 1 and name is None:
        return mine, False, True
    if len(numeric) == 1 and (name is None or _naming_columns(selection)):
        return list(numeric), False, False
    if name is not None:
        raise AbsentError(f"it has no column '{name}'. {offer(numeric, variable)}")
    if not numeric:
        raise AbsentError("it has no column of numbers beside the dates. Check the file, or set `column`.")
    kind = UnnamedError if plausible(numeric, variable) else AbsentError
    raise kind(
        f"it is not clear which column holds {variable or 'the series'}. Set `column`. {offer(numeric, variable)}"
    )


def _one_group(
    table: Table,
    groups: Mapping[tuple[str, ...], list[Row]],
    variable: str | None,
    name: str | None,
    transform: str | None,
) -> tuple[tuple[str, ...], bool]:
    """The labels of the rows that hold the series, and whether a name settled it."""
    options = {group: list(group) for group in groups}
    found = matching(options, name) if name is not None else recognised(options, variable, transform)
    if len(found) == 1:
        return found[0], True
    if name is not None and not found:
        raise AbsentError(f"it has no column or row '{name}'. {offer(options, variable)}")
    if len(groups) == 1:
        return next(iter(groups)), False
    rows = [groups[group][0] for group in found or groups]
    differing = (i for i in table.other_columns()[:MOST_LABELS] if len({row.at(i) for row in rows}) > 1)
    telling = [i for i in differing if any(is_text(row.at(i)) for row in rows) or table.periods]
    telling.sort(key=lambda i: (key(table.label(i)) not in VARIABLE_COLUMNS, not is_text(rows[0].at(i))))
    if not telling:
        raise DataError(f"{rows[0].place} and {rows[1].place} could both hold the series. Remove one.")
    values = {n: [str(row.at(telling[0]))] for n, row in enumerate(rows)}
    kind = DataError if found else UnnamedError if plausible(options, variable) else AbsentError
    raise kind(
        f"several of its rows could hold {variable or 'the series'}. "
        f"Set `where: {{{table.label(telling[0])}: ...}}`. {offer(values, variable)}"
    )


def choose(
    selection: Selection, variable: str | None, name: str | None, options: FileOptions, country: Country
) -> Choice:
    """The series that the user named, or else that is recognised, or else the only one."""
    table, rows = selection.table, selection.table.rows
    explicit, own_country = name is not None, None
    if table.periods:
        columns, own, named = (
            list(table.periods),
            [],
            key(name) == "value" and not any(name in row.cells for row in rows),
        )
    else:
        columns, named, by_country = _value_columns(selection, variable, name, options, country)
        own = list(table.names[columns[0]]) if len(columns) == 1 else []
        own_country = next(filter(country.matches, own)) if by_country else None
    naming = [column for column in _naming_columns(selection) if column not in columns]
    groups = _groups(table, rows, naming) if naming else {}
    if len(groups) > 1 or (groups and not (named and own and key(own[0]) not in vocabulary.NEUTRAL)):
        group, by_row = _one_group(table, groups, variable, None if named else name, options.transform)
        rows, named = groups[group] if len(groups) > 1 else rows, named or by_row
        labelled = sorted((label for label in group if not country.matches(label)), key=lambda label: len(label) < 2)
        own = own + labelled if own and key(own[0]) not in vocabulary.NEUTRAL else labelled + own
    elif explicit and not named:
        raise AbsentError(f"it has no column or row '{name}'. Remove `column`.")
    if not rows:
        raise AbsentError("it has no values. Check that the right column and rows are chosen.")
    if not named and names_another(variable, own):
        raise AbsentError(f"it holds '{own[0]}', which by its name is not {variable}. Use a file that has {variable}.")
    return Choice(table, rows, columns, own, _constant_labels(table, rows, columns), named, own_country)
