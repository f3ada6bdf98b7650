"""Choose the column, and then the rows, that hold one series."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice, pairwise
from typing import Any, NamedTuple

from sortcycle.data.reading import names
from sortcycle.data.reading.codes import SUBJECT, VALUE, Label, with_keys_spelled_out
from sortcycle.data.reading.dates import DATE_NAMES, is_part, is_whole_year, looks_like_date, not_a_date
from sortcycle.data.reading.finding.table import MOST_LABELS, Table, is_summary
from sortcycle.data.reading.names import says
from sortcycle.data.reading.numbers import is_text, looks_like_number
from sortcycle.data.reading.opening.sheets import Row
from sortcycle.data.reading.refusals import AbsentError, UnnamedError, listing
from sortcycle.data.reading.selecting.hints import MOST_RANKED, likeliest_first, offer
from sortcycle.data.reading.selecting.labels import descriptions, shared_labels, without_stray_headings
from sortcycle.data.reading.selecting.repeats import require_one_row_a_date, splices
from sortcycle.data.reading.selecting.rows import Selection
from sortcycle.data.reading.spelling import bare_key, closest, key
from sortcycle.data.reading.vocabulary import doubts, names_it
from sortcycle.errors import DataError
from sortcycle.notes import Note

COUNTER = re.compile(r"|unnamed(_\d+)?|index|level_0|id|obs|n|no|nr|row\w*|line|x|x1|1|v1|index_level_0")

HALVES = (["h1", "h2"], ["s1", "s2"])

Options = Mapping[Any, list[str]]  # columns or groups of rows, each with all the names that it has


class Choice(NamedTuple):
    """The cells of one series."""

    table: Table
    rows: list[Row]
    columns: Sequence[int]  # several where periods, or parts of the year, run across
    name: str
    labels: list[Label]  # its names, the best first, and then what else the table says of it, such as a unit
    named: bool  # by the user, or by a name that is recognised
    assumptions: list[Note]


def _offer(selection: Selection, options: Options, variable: str | None) -> str:
    """A hint for each option that leads to the series, by a name that no other has."""
    counts = Counter(name for own in options.values() for name in set(own))
    labels = {option: list(map(Label, own)) for option, own in options.items() if own}
    likely = {
        o: next((n for n in options[o] if counts[n] == 1), f"column {o + 1}" if isinstance(o, int) else options[o][0])
        for o in likeliest_first(variable, labels)
    }
    if not likely:
        return "None of its series has a name that fits."
    known = [name for o, name in islice(likely.items(), MOST_RANKED) if doubts(variable, labels[o]) is not None]
    unknown = f"None of these is known to be {variable}: {listing(likely.values())}. If one is, name it with `column`."
    return offer(selection, variable, "column", known) or unknown


def _is_real_one(variable: str, texts: list[str]) -> bool:
    about = any(names_it(variable, Label(text)) for text in texts) or "real" in map(key, texts[:1])
    return names.is_official(variable, texts) or bool(
        about and says(names.REAL, texts) and not says(names.GROWTH, texts)
    )


def _recognised(selection: Selection, options: Options, variable: str | None) -> list[Any]:
    """The options with the first known name that any has. A bare 'GDP' beside a real one may be nominal."""
    keys = {option: set(map(bare_key, own)) for option, own in options.items()}
    present = set().union(*keys.values())
    known = [name for name in map(key, names.known_names(variable, selection.options.transform)) if name in present]
    found = {option: own for option, own in options.items() if known and known[0] in keys[option]}
    own = [name for texts in found.values() for name in texts]
    if variable in names.QUANTITIES and known[:1] == [variable] and not says(names.REAL, own):
        official = [name for name in known[1:] if names.is_official(variable, [name])]
        if official and (names.FRED_NOMINAL.intersection(own) or says(names.NOMINAL, own)):
            return [option for option in options if official[0] in keys[option]]
        if real := {o: texts for o, texts in options.items() if o not in found and _is_real_one(variable, texts)}:
            raise DataError(
                f"'{own[0]}' may be nominal, as a real one is beside it. {_offer(selection, real | found, variable)}"
            )
    return list(found)


def _counts_rows(table: Table, column: int, cells: list[Any]) -> bool:
    """Row numbers, as R and pandas write them before the dates."""
    could = column <= (table.date_column or 0) and COUNTER.fullmatch(key("".join(table.names[column][:1])))
    if not (could and all(re.fullmatch(r"\d+(\.0)?", str(cell)) for cell in cells)):
        return False
    if all(float(b) - float(a) == 1 for a, b in pairwise(cells)):
        return any(table.names) or float(cells[0]) <= 1
    return column == 0 and not table.names[0] and any(table.names) and len(set(cells)) == len(cells)


def _numeric_columns(table: Table, columns: set[int]) -> Options:
    """An attribute is no value, nor is a code: a number that repeats beside a column `value`."""
    filled, values = table.filled(columns - {*table.columns_named([*DATE_NAMES, "day"])}), {*table.columns_named(VALUE)}
    numeric = [i for i, own in filled.items() if any(map(looks_like_number, own)) and not _counts_rows(table, i, own)]
    varied = (i for i in numeric if not values or i in values or 2 * len(set(filled[i])) > len(filled[i]))
    kept = [i for i in varied if not table.is_attribute(i)] or numeric
    return {i: table.names[i] or [table.label(i)] for i in sorted(kept)}


def _value_columns(selection: Selection, variable: str | None, name: str | None) -> tuple[list[int], bool]:
    """The column of values, and whether its name settled it."""
    table, used = selection.table, {*selection.asked, *selection.areas}
    every = {i: table.names[i] for i in table.other_columns() if i not in used}
    found = table.columns_called(name) if name is not None else []
    if (value := table.value_column) is not None and (value in found or not found):
        return [value], bool(found)
    found = found if name is not None else _recognised(selection, every, variable)
    if len(found := [i for i in found if any(map(selection.is_country, table.names[i]))] or found) > 1:
        hints = _offer(selection, {i: table.names[i] for i in found}, variable)
        raise DataError(f"{len(found)} columns are named '{name or table.label(found[0])}'. {hints}")
    if found:
        return found, True
    numeric = _numeric_columns(table, set(every))
    parts = [i for i in numeric if is_part(table.label(i))]
    wholes = [i for i in numeric if is_whole_year(table.label(i)) or "half" in key(table.label(i))]
    if len(parts) + len(wholes) == len(numeric) and (len(parts) > 3 or [key(table.label(i)) for i in parts] in HALVES):
        return parts, False
    if len(only := [i for i in numeric if name is None and any(map(selection.is_country, numeric[i]))] or numeric) == 1:
        return list(only), False
    if not numeric:
        raise AbsentError("it has no column of numbers beside the dates. Check the file, or set `column`.")
    cause = f"it has no column '{name}'" if name else f"it is not clear which column holds {variable or 'the series'}"
    kind = UnnamedError if name is None and names.likeliest(variable, numeric) else AbsentError
    raise kind(f"{cause}. {_offer(selection, numeric, variable)}")


def naming_columns(selection: Selection) -> list[int]:
    """The columns whose cells name a series, the likeliest first. Across, every label does."""
    table, used = selection.table, {0, *selection.asked, *selection.areas}
    order = (*names.VARIABLE_COLUMNS, *(SUBJECT if table.value_column is not None else ()))
    others, keys = table.label_columns(), [set(map(bare_key, own)) for own in table.names]
    filled = table.filled(others[:MOST_LABELS] if table.periods else ())
    labels = sorted(filled, key=lambda i: (i in used, not any(map(is_text, filled[i]))))
    return list(dict.fromkeys([i for name in order for i in others if name in keys[i]] + labels))[:MOST_LABELS]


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


def _columns(selection: Selection, rows: list[Row], variable: str | None, name: str | None) -> tuple[list[int], bool]:
    """Those of the series' values, and whether a name settled them."""
    if not selection.table.periods:
        return _value_columns(selection, variable, name)
    return list(selection.table.periods), key(name) == "value" and not any(name in row.cells for row in rows)


def _named_groups(options: Options, selection: Selection, variable: str | None, name: str | None) -> set[Any]:
    """The groups of rows with the name that the user gave, or else with one that is recognised."""
    if name is None:
        return set(_recognised(selection, options, variable))
    if found := closest(options, name):
        return set(found)
    raise AbsentError(f"it has no column or row '{name}'. {_offer(selection, options, variable)}")


def _require_one_series(choice: Choice, selection: Selection, variable: str | None) -> list[Note]:
    """Once the series is named, a fault in its rows is no reason to look in another table."""
    try:
        require_one_row_a_date(selection, choice.rows, choice.columns, variable)
        if choice.table.periods or len(choice.columns) > 1:
            return []
        return list(splices(selection, choice.rows, choice.columns[0], variable))
    except (AbsentError, UnnamedError) as problem:
        raise (DataError(problem) if choice.named else problem) from None


def choose(selection: Selection, variable: str | None, name: str | None) -> Choice:
    """The series that the user named, or else that is recognised, or else the only one."""
    table = selection.table if name else without_stray_headings(selection.table, variable)
    if not (rows := table.dated_rows()) and table.value_column is not None:
        _require_dates(table, table.date_column or 0, [table.value_column])
    columns, named = _columns(selection, rows, variable, name)
    column = columns[0] if len(columns) == 1 and not table.periods else None
    header = [] if column is None else table.names[column]
    naming = [i for i in naming_columns(selection) if i != column]
    groups = [tuple(str(cell) for cell in map(row.at, naming) if cell is not None) for row in rows]
    options, sought = {group: list(group) or header for group in groups}, None if named else name
    found = _named_groups(options, selection, variable, sought) if naming or sought is not None else set()
    if not (rows := [row for row, group in zip(rows, groups, strict=True) if group in found or not found]):
        raise AbsentError("it has no values. Check that the right column and rows are chosen.")
    specific = header and key(header[0]) not in names.NEUTRAL
    labelled = sorted(shared_labels(selection, rows, naming), key=lambda label: len(label.text) < 2)
    own = [*map(Label, header), *labelled] if specific else [*labelled, *map(Label, header)]
    insisted = found or (named and specific) or selection.asked.intersection(naming)
    if not insisted and names.names_another(variable, [label.words for label in own]):
        raise AbsentError(f"it holds {own[0]}, which by its name is not {variable}. Use a file that has {variable}.")
    if table.date_column is not None and len(found) in (0, len(options)):
        _require_dates(table, table.date_column, columns)
    name = own[0].text if own else "value" if table.periods else table.label(columns[0])
    labels = [part for label in own + descriptions(selection, rows, columns) for part in with_keys_spelled_out(label)]
    choice = Choice(table, rows, columns, name, labels, named or bool(found), [])
    return choice._replace(assumptions=_require_one_series(choice, selection, variable))
