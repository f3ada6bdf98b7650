"""One reader for every file that a series can come from."""

from pathlib import Path
from typing import Any

import pandas as pd

from sortcycle.config.file_options import FileOptions, as_csv
from sortcycle.config.messages import validate
from sortcycle.config.variables import SERIES
from sortcycle.data.reading.finding import find_tables
from sortcycle.data.reading.interpreting import interpret
from sortcycle.data.reading.opening import open_sheets
from sortcycle.data.reading.selecting import select_series
from sortcycle.errors import DataError, suggest
from sortcycle.files import PathLike


def read_file(source: Path | str, series: str | None, options: FileOptions, country: str | None = None) -> pd.DataFrame:
    """`read_series` with validated options and a scenario's country. A `str` is the text of a file, not its path."""
    sheets = open_sheets(source, options.encoding)
    contents = find_tables(sheets, options)
    found = select_series(contents, series, options, country)
    return interpret(found, series)


def require_series(series: str | None) -> None:
    if series is not None and series not in SERIES:
        raise DataError(f"'{series}' is not a series. {suggest(series, SERIES)}")


def read_series(path: PathLike | pd.Series | pd.DataFrame, series: str | None = None, **options: Any) -> pd.DataFrame:
    """Annual values from a CSV, Excel, Stata or Parquet file, or from a pandas Series or DataFrame, indexed by year.

    `series` is a key of `data.series`, such as "gdp", which lets the reader recognise the column. `options` are that
    section's options for files, such as `country` or `where`. Logs and growth rates come back as levels, dispersions
    as variances, and incomplete years as NaN. `attrs` records how the data were read, and what was assumed.
    """
    require_series(series)
    checked, in_pandas = validate(FileOptions, options), isinstance(path, pd.Series | pd.DataFrame)
    try:
        return read_file(as_csv(path) if in_pandas else Path(path).expanduser(), series, checked)
    except DataError as error:
        raise DataError(f"{f'The {type(path).__name__}' if in_pandas else path}: {error}") from None
