"""One reader for every file that a series can come from."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from sortcycle.config.countries import UNITED_STATES
from sortcycle.config.file_options import FileOptions, as_csv
from sortcycle.config.messages import validate
from sortcycle.config.variables import SERIES
from sortcycle.data.reading.finding import Contents, find_tables
from sortcycle.data.reading.interpreting import interpret
from sortcycle.data.reading.opening import open_sheets
from sortcycle.data.reading.refusals import AbsentError, CountryError, WrongSeriesError
from sortcycle.data.reading.selecting import Candidate, attempt, select_series
from sortcycle.data.reading.selecting.rows import Selection
from sortcycle.data.reading.vocabulary import doubts
from sortcycle.data.reference import unlike_reference
from sortcycle.errors import DataError, suggest
from sortcycle.files import PathLike
from sortcycle.notes import add_notes


def _trial(selection: Selection, variable: str | None, added: dict[str, Any]) -> int | None:
    """See `Trial`. A refusal that asks for one more option is a step on the way."""
    try:
        found = attempt(selection, variable, added)
    except CountryError:
        return None if selection.wanted else 0
    except (AbsentError, WrongSeriesError):
        return None
    except DataError:
        return 0
    try:
        interpret(found, variable)
    except WrongSeriesError:
        return None
    except DataError:
        pass  # it asks for one more option
    return doubts(variable, found.choices[variable].labels, found.table.headings)


def select(contents: Contents, series: str | None, options: FileOptions, country: str | None = None) -> Candidate:
    return select_series(contents, series, options, country, _trial)


def read_file(
    source: Path | str, series: str | None, options: FileOptions, country: str | None = None, title: str = ""
) -> pd.DataFrame:
    """`read_series` with validated options and a scenario's country, and without the comparison.

    A `str` is the text of a file, not its path. `title` is what the source says of `options.column` outside the file.
    """
    contents = find_tables(open_sheets(source, options.encoding), options)
    if title:
        labels = {str(options.column): title}
        tables = [replace(table, sheet=replace(table.sheet, labels=labels)) for table in contents.tables]
        contents = contents._replace(tables=tables)
    return interpret(select(contents, series, options, country), series)


def require_series(series: str | None) -> None:
    if series is not None and series not in SERIES:
        raise DataError(f"'{series}' is not a series. {suggest(series, SERIES)}")


def read_series(path: PathLike | pd.Series | pd.DataFrame, series: str | None = None, **options: Any) -> pd.DataFrame:
    """Annual values from a CSV, Excel, Stata or Parquet file, or from a pandas Series or DataFrame, indexed by year.

    `series` is a key of `data.series`, such as "gdp", which lets the reader recognise the column. `options` are that
    section's options for files, such as `country` or `where`. Logs and growth rates come back as levels, dispersions
    as variances, and incomplete years as NaN. `attrs` records how the data were read, what was assumed, and
    under "caveats" whether the series is unlike the bundled one of its country.
    """
    require_series(series)
    checked, in_pandas = validate(FileOptions, options), isinstance(path, pd.Series | pd.DataFrame)
    try:
        frame = read_file(as_csv(path) if in_pandas else Path(path).expanduser(), series, checked)
    except DataError as error:
        raise DataError(f"{f'The {type(path).__name__}' if in_pandas else path}: {error}") from None
    if checked.compare is not False:
        add_notes(frame, unlike_reference(frame, series, frame.attrs["country"] or UNITED_STATES))
    return frame
