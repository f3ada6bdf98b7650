"""What a table says of one series, apart from its values."""

from collections.abc import Sequence
from dataclasses import replace

from sortcycle.data.reading import names
from sortcycle.data.reading.codes import Label
from sortcycle.data.reading.finding.table import MOST_LABELS, Table
from sortcycle.data.reading.names import says
from sortcycle.data.reading.numbers import is_text
from sortcycle.data.reading.opening.sheets import Row
from sortcycle.data.reading.selecting.rows import Selection
from sortcycle.data.reading.spelling import key
from sortcycle.data.reading.vocabulary import SUBJECTS, is_known, names_it


def shared_labels(selection: Selection, rows: list[Row], columns: Sequence[int]) -> list[Label]:
    """What all the rows say, in those of `columns` that describe a series."""
    table = selection.table
    columns = [i for i in columns if not (i in selection.areas or table.is_attribute(i))][:MOST_LABELS]
    cells = {i: {key(cell): cell for cell in dict.fromkeys(row.at(i) for row in rows) if cell} for i in columns}
    same = [selection.label(i, *own.values()) for i, own in cells.items() if len(own) == 1]
    return [label for label in same if not selection.is_country(label.text)]


def descriptions(selection: Selection, rows: list[Row], columns: Sequence[int]) -> list[Label]:
    """What the table says of a series apart from its names, such as its unit."""
    table, ends = selection.table, (rows[0], rows[-1])
    texts = [i for i in table.label_columns() if [i] != columns and any(is_text(row.at(i)) for row in ends)]
    keys = [Label(row.at(columns[0]), row.at(0) or "") for row in table.keys if is_text(row.at(columns[0]))]
    given = table.sheet.labels.get(table.label(columns[0]))
    return shared_labels(selection, rows, texts) + keys + ([Label(given)] if given else [])


def without_stray_headings(table: Table, variable: str | None) -> Table:
    """A heading may be another series whose row is empty. It neither names nor contradicts a row that names itself."""
    if not table.periods or variable is None or variable not in SUBJECTS:
        return table
    columns, rows = table.label_columns()[1:MOST_LABELS], []
    headings = {
        text for row in table.rows if (text := row.at(0)) and any(says(p, [text]) for p in names.ABOUT.values())
    }
    for row in table.rows:
        own = [Label(cell) for cell in map(row.at, columns) if is_text(cell)] if row.at(0) in headings else []
        named = any(names_it(variable, label) for label in own)
        texts = [label.text for label in own]
        complete = named and (variable not in names.QUANTITIES or says(names.REAL, texts))
        another = not named and any(not is_known(variable, label) for label in own)
        rows.append(Row(row.place, [None, *row.cells[1:]]) if complete or another else row)
    return replace(table, rows=rows)
