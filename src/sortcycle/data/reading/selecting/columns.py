"""Choose the column, and then the rows, that hold one series."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading import codes, names
from sortcycle.data.reading.codes import Label
from sortcycle.data.reading.dates import DATE_NAMES, is_part, is_whole_year, looks_like_date, not_a_date
from sortcycle.data.reading.finding.table import MOST_LABELS, Table, is_summary
from sortcycle.data.reading.names import NEUTRAL, says
from sortcycle.data.reading.numbers import is_text, looks_like_number
from sortcycle.data.reading.opening.sheets import Row
from sortcycle.data.reading.refusals import AbsentError, UnnamedError, choose_from
from sortcycle.data.reading.selecting.repeats import is_attribute, require_one_row_a_date, splices
from sortcycle.data.reading.selecting.rows import Country, Selection
from sortcycle.data.reading.spelling import bare_key, closest, key
from sortcycle.errors import DataError

VARIABLE_COLUMNS = (
    *("variable_code", "variablecode", "variable", "series_code", "series_id", "series", "variable_name"),
    *("series_name", "indicator_code", "indicator", "indicator_name", "item", "na_item", "subject", "statistic"),
)
COUNTER = re.compile(r"|unnamed(_\d+)?|index|level_0|id|obs|n|no|nr|row\w*|line|x|x1|1|v1|index_level_0")

HALVES = (["h1", "h2"], ["s1", "s2"])

Options = Mapping[Any, list[str]]  # columns or groups of rows, each with all the names that it has


@dataclass(frozen=True)
class Choice:
    """The cells of one series."""

    table: Table
    rows: list[Row]
    columns: Sequence[int]  # several where periods, or parts of the year, run across
    names: list[Label]  # its own, the best first
    labels: list[Label]  # what else the table says of it, such as a unit
    named: bool  # by the user, or by a name that is recognised
    country: str | None  # if its name is the country's
    assumptions: list[str]

    @property
    def name(self) -> str:
        return (
            self.names[0].text if self.names else "value" if self.table.periods else self.table.label(self.columns[0])
        )


def _offer(options: Options, variable: str | None) -> str:
    """A hint for each option that could be the series, by a name that no other has."""
    counts = Counter(name for own in options.values() for name in set(own))
    fitting = [(option, own) for option, own in list(options.items())[:1000] if own and names.fits(variable, own)]
    fitting.sort(key=lambda pair: variable not in names.ABOUT or not says(names.ABOUT[variable], pair[1]))
    spare = {option: f"column {option + 1}" if isinstance(option, int) else own[0] for option, own in fitting}
    offered = [next((name for name in own if counts[name] == 1), spare[option]) for option, own in fitting]
    return choose_from("column", offered) if offered else "None of its series has a name that fits."


def _is_real_one(variable: str, own: list[str]) -> bool:
    derived = any(says(unit, own) for unit in (names.GROWTH, names.PER_HEAD, names.NOT_A_QUANTITY))
    about = says(names.ABOUT[variable], own) or "real" in map(key, own[:1])
    return bool(about and says(names.REAL, own)) and not derived


def _recognised(options: Options, variable: str | None, transform: str | None) -> list[Any]:
    """The options with the first known name that any has. A bare 'GDP' beside a real one may be nominal."""
    by_key: dict[str, dict[Any, None]] = {}
    for option, own in options.items():
        for name in own:
            by_key.setdefault(bare_key(name), {})[option] = None
    known = [name for name in map(key, names.known_names(variable, transform)) if name in by_key]
    found = by_key[known[0]] if known else {}
    if (
        variable in names.QUANTITIES
        and known[:1] == [variable]
        and not any(says(names.REAL, options[o]) for o in found)
    ):
        own, official = options[next(iter(found))], [n for n in known[1:] if names.is_official(variable, [n])]
        if official and (names.FRED_NOMINAL.intersection(own) or says(names.NOMINAL, own)):
            return list(by_key[official[0]])
        others = {option: own for option, own in options.items() if option not in found}
        if real := {o: n for o, n in others.items() if names.is_official(variable, n) or _is_real_one(variable, n)}:
            beside, hints = next(iter(real.values()))[0], _offer(real | {o: options[o] for o in found}, variable)
            raise DataError(f"'{own[0]}' may be nominal, since it stands beside '{beside}'. {hints}")
    return list(found)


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
    filled = table.filled(column for column in table.other_columns() if column not in skipped)
    numeric = [i for i, cells in filled.items() if any(map(looks_like_number, cells))]
    numeric = [i for i in numeric if not _counts_rows(table, i, filled[i])]
    coded = bool(table.columns_named(codes.VALUE))  # beside `value`, numbers that repeat are codes
    codes_only = {i for i in numeric if coded and 2 * len(set(filled[i])) <= len(filled[i])}
    codes_only -= set(table.columns_named(codes.VALUE))
    return [i for i in numeric if not is_attribute(table, i) and i not in codes_only] or numeric


def _value_columns(
    selection: Selection, variable: str | None, name: str | None, options: FileOptions, country: Country
) -> tuple[list[int], bool]:
    """The column of values, and whether its name settled it."""
    table = selection.table
    every = {i: table.names[i] for i in table.other_columns() if i not in selection.columns}
    if name is not None:
        found = table.columns_called(name)
    else:
        found = [] if table.value_column is not None else _recognised(every, variable, options.transform)
        found = [i for i in found if any(map(country.matches, table.names[i]))] or found
    if table.value_column in found or (table.value_column is not None and not found):
        return [table.value_column or 0], bool(found)
    if len(found) > 1:
        hints = _offer({i: table.names[i] for i in found}, variable)
        raise DataError(f"{len(found)} columns are named '{name or table.label(found[0])}'. {hints}")
    if found:
        return found, True
    numeric = {i: table.names[i] or [table.label(i)] for i in _numeric_columns(selection)}
    parts = [i for i in numeric if is_part(table.label(i))]
    wholes = [i for i in numeric if is_whole_year(table.label(i)) or "half" in key(table.label(i))]
    if len(parts) + len(wholes) == len(numeric) and (len(parts) > 3 or [key(table.label(i)) for i in parts] in HALVES):
        return parts, False
    mine = [i for i, own in numeric.items() if name is None and any(map(country.matches, own))]
    if len(mine or numeric) == 1:
        return list(mine or numeric), False
    if name is not None:
        raise AbsentError(f"it has no column '{name}'. {_offer(numeric, variable)}")
    if not numeric:
        raise AbsentError("it has no column of numbers beside the dates. Check the file, or set `column`.")
    kind = UnnamedError if any(names.fits(variable, own) for own in list(numeric.values())[:1000]) else AbsentError
    raise kind(f"it is not clear which column holds {variable or 'the series'}. {_offer(numeric, variable)}")


def _rank(table: Table, column: int) -> int:
    order = (*VARIABLE_COLUMNS, *(codes.SUBJECT if table.value_column is not None else ()))
    return min((order.index(own) for own in map(bare_key, table.names[column]) if own in order), default=99)


def naming_columns(selection: Selection) -> list[int]:
    """The columns whose cells name a series, the likeliest first. Across, every label does."""
    table = selection.table
    columns = [i for i in table.other_columns() if not table.periods or i < min(table.periods)]
    filled = table.filled(columns[:MOST_LABELS] if table.periods else ())
    labels = sorted(filled, key=lambda i: (i == 0 or i in selection.columns, not any(map(is_text, filled[i]))))
    preferred = sorted((i for i in columns if _rank(table, i) < 99), key=lambda i: _rank(table, i))
    return list(dict.fromkeys(preferred + labels))[:MOST_LABELS]


def _named_rows(
    selection: Selection, naming: list[int], variable: str | None, name: str | None, transform: str | None
) -> list[Row]:
    """The rows that `name` labels, or else that have a known name. None has, if the list is empty."""
    rows = selection.table.dated_rows()
    groups = [tuple(map(row.at, naming)) for row in rows]
    options = {group: [str(cell) for cell in group if cell is not None] for group in dict.fromkeys(groups)}
    found = set(_recognised(options, variable, transform) if name is None else closest(options, name))
    if name is not None and not found:
        raise AbsentError(f"it has no column or row '{name}'. {_offer(options, variable)}")
    return [row for row, group in zip(rows, groups, strict=True) if group in found]


def _require_dates(table: Table, when: int, columns: Sequence[int]) -> None:
    """Rows of codes and summaries are left out. Any other number needs a date."""
    dated = [i for i, row in enumerate(table.rows) if looks_like_date(row.at(when))]
    for i, row in enumerate(table.rows):
        if looks_like_date(row.at(when)) or not any(looks_like_number(row.at(c)) for c in columns):
            continue
        outside = bool(dated) and not dated[0] < i < dated[-1] and row.at(when) is not None
        labels = [row.at(when)] if row.at(when) is not None else filter(is_text, row.cells[:MOST_LABELS])
        if not any(is_summary(label, outside) for label in labels):
            raise not_a_date(row.place, row.at(when))


def _labels(selection: Selection, rows: list[Row], columns: Sequence[int]) -> Iterator[Label]:
    """What all the rows say. An agency's short codes mean nothing as words: GR is no growth rate, and LC no log."""
    table, first = selection.table, rows[0]
    for i in [i for i in columns if i not in selection.areas and first.at(i) is not None][:MOST_LABELS]:
        label, concept = Label(str(first.at(i)), table.label(i)), codes.code_of(table.label(i))
        if table.value_column is not None and not label.meaning and concept not in codes.PRICES + codes.TRANSFORMATION:
            if codes.ADJUSTMENT.search(concept) or (len(label.text) < 4 and _rank(table, i) == 99):
                continue
        if not is_attribute(table, i) and all(row.at(i) == first.at(i) for row in rows):
            yield label


def choose(
    selection: Selection, variable: str | None, name: str | None, options: FileOptions, country: Country
) -> Choice:
    """The series that the user named, or else that is recognised, or else the only one."""
    table = selection.table
    if table.periods:
        columns, named = list(table.periods), key(name) == "value" and not any(name in row.cells for row in table.rows)
    else:
        columns, named = _value_columns(selection, variable, name, options, country)
    one_column = len(columns) == 1 and not table.periods
    own = [Label(text) for text in table.names[columns[0]]] if one_column else []
    specific = bool(own) and key(own[0].text) not in NEUTRAL
    naming = [column for column in naming_columns(selection) if column not in columns[:MOST_LABELS]]
    if name is not None and not named and not naming:
        raise AbsentError(f"it has no column '{name}'. {_offer({columns[0]: [table.label(columns[0])]}, variable)}")
    found = _named_rows(selection, naming, variable, None if named else name, options.transform)
    rows = found or table.dated_rows()
    settled = found or (named and specific) or not selection.asked.isdisjoint(naming)
    if not rows:
        raise AbsentError("it has no values. Check that the right column and rows are chosen.")
    try:
        require_one_row_a_date(selection, rows, columns, variable)
        said = list(splices(selection, rows, columns[0], variable)) if one_column else []
    except (AbsentError, UnnamedError) as problem:
        raise (DataError(problem) if named or found else problem) from None
    labelled = sorted(_labels(selection, rows, naming), key=lambda label: len(label.text) < 2)
    labelled = [label for label in labelled if not country.matches(label.text)]
    own = own + labelled if specific else labelled + own
    if not settled and names.names_another(variable, [label.words for label in own]):
        raise AbsentError(f"it holds {own[0]}, which by its name is not {variable}. Use a file that has {variable}.")
    if table.date_column is not None and not (found and len(found) < len(table.dated_rows())):
        _require_dates(table, table.date_column, columns)
    texts = [i for i in table.other_columns() if i not in columns[:MOST_LABELS] and is_text(rows[0].at(i))]
    keys = [Label(str(row.at(columns[0])), str(row.at(0) or "")) for row in table.keys if is_text(row.at(columns[0]))]
    mine = next(filter(country.matches, table.names[columns[0]]), None) if one_column else None
    labels = [*keys, *_labels(selection, rows, texts)]
    return Choice(table, rows, columns, own, labels, named or bool(found), mine, said)
