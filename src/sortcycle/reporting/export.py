"""Tables as CSV, Stata or Excel files with variable labels. Users' text stays text in each."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from sortcycle.config.variables import Measures
from sortcycle.files import replacing
from sortcycle.notes import caveats_in
from sortcycle.reporting.codebook import label_of
from sortcycle.reporting.symbols import as_plain
from sortcycle.reporting.tables.typeset import inert
from sortcycle.reporting.wording import facts, tags

MOST_ROWS = {"csv": 5_000_000, "dta": 5_000_000, "xlsx": 1_048_575}
STATA_NAME, STATA_LABEL = 32, 80  # longest
STATA_RESERVED = {"byte", "double", "float", "if", "in", "int", "long", "using", "with"}

Labels = Mapping[str, str]


def _csv(table: pd.DataFrame, labels: Labels, path: Path) -> None:
    text = [name for name in table if not is_numeric_dtype(table[name])]
    safe = table.assign(**{name: table[name].map(inert) for name in text}).rename(columns=inert)
    safe.to_csv(path, index=False, lineterminator="\n")


def stata_names(columns: list[str]) -> list[str]:
    """Valid and distinct."""
    names: list[str] = []
    for column in columns:
        name = re.sub(r"[^A-Za-z0-9_]+", "_", column).strip("_")
        name = (name if re.match("[A-Za-z]", name) and name not in STATA_RESERVED else f"v_{name}")[:STATA_NAME]
        names.append(f"{name[: STATA_NAME - 4]}_{len(names)}" if name in names else name)
    return names


def _for_stata(values: pd.Series) -> pd.Series:
    if is_bool_dtype(values):
        return values.astype("int8")
    if is_numeric_dtype(values):  # Stata has no infinity
        return values if values.dtype == "int64" else values.astype(float).replace([np.inf, -np.inf], np.nan)
    return values.map(lambda value: "" if pd.isna(value) else str(value)).astype(object)


def _stata(table: pd.DataFrame, labels: Labels, path: Path) -> None:
    names = dict(zip(stata_names(list(table)), table, strict=True))
    frame = pd.DataFrame({name: _for_stata(table[column]) for name, column in names.items()})
    frame = frame.astype({name: float for name in frame if frame.empty})  # an empty column has no type of its own
    described = {name: labels[column][:STATA_LABEL] for name, column in names.items()}
    frame.to_stata(path, write_index=False, version=118, variable_labels=described, time_stamp=datetime(2000, 1, 1))


def _excel(table: pd.DataFrame, labels: Labels, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    def stored(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str):
            return None if pd.isna(value) else str(value) if value in (np.inf, -np.inf) else value
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
        cell.data_type = "s"  # even if it starts like a formula
        return cell

    book = Workbook(write_only=True)
    variables = [("variable", "label"), *((name, labels[name]) for name in table)]
    for title, rows in (("data", [list(table), *table.itertuples(index=False)]), ("variables", variables)):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([stored(sheet, value) for value in row])
    book.save(path)


WRITERS: dict[str, Callable[[pd.DataFrame, Labels, Path], None]] = {"csv": _csv, "dta": _stata, "xlsx": _excel}


def with_labels(
    name: str, table: pd.DataFrame, measures: Measures | None = None
) -> tuple[pd.DataFrame, dict[str, str]]:
    """A table as it is exported, and its codebook. Its caveats become a column of tags, whose label spells them out."""
    labels = {column: label_of(name, column, measures) for column in table}
    if not (caveats := caveats_in(table.attrs)):
        return table, labels
    if "caveats" not in table:
        table = table.assign(caveats=tags(caveats))
    return table, labels | {"caveats": as_plain(facts(caveats))}


def export_table(table: pd.DataFrame, labels: Labels, path: Path) -> None:
    """In the format of the path's ending."""
    with replacing(path) as partial:
        WRITERS[path.suffix[1:]](table, labels, partial)
