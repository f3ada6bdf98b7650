"""The bundled annual tables. Their layout is known, so they skip the detection that users' files need."""

from functools import lru_cache
from io import BytesIO
from pathlib import Path

import pandas as pd

from sortcycle.errors import DataError

COUNTRY_COLUMNS = ("countrycode", "country")


@lru_cache(maxsize=4)
def _rows_of(content: bytes, country: str) -> tuple[pd.DataFrame, int]:
    """(one country's rows by year, the number of rows in all). A table of several starts each row with the code."""
    header, *lines = content.splitlines()
    several = header.decode().partition(",")[0] in COUNTRY_COLUMNS
    own = [line for line in lines if line.startswith(f"{country},".encode())] if several else lines
    rows = pd.read_csv(BytesIO(b"\n".join([header, *own])), dtype=object)  # as text, so that no last digit is lost
    return rows.set_index(rows["year"].astype(int)), len(lines)


def read_bundled(
    path: Path, variable: str, country: str, column: str, measure: str | None = None, depreciation: str | None = None
) -> pd.DataFrame:
    """As the reader's `read_file`.

    With a column of `depreciation` rates d, `column` is a stock K and the series is K[t] - (1 - d[t]) K[t - 1].
    """
    try:
        rows, total = _rows_of(path.read_bytes(), country)
        rows = rows.reindex(pd.RangeIndex(rows.index.min(), rows.index.max() + 1, name="year"))
        values, transformation = rows[column].astype(float), "none"
        if depreciation:
            values = values - (1 - rows[depreciation].astype(float)) * values.shift()
            transformation = f"{column} - (1 - {depreciation}) * last year's {column}"
    except (OSError, KeyError, TypeError, ValueError):
        raise DataError("this bundled file is missing or damaged. Restore it, or reinstall sortcycle.") from None
    if measure == "std":
        values, transformation = values * values, "squared"
    frame = values.loc[values.first_valid_index() : values.last_valid_index()].to_frame(variable)
    frame.attrs = {
        "sheet": None,
        "column": column,
        "rows_kept": int(values.count()),
        "rows_in_table": total,
        "frequency": "annual",
        "transformation": transformation,
        "incomplete_years": [],
        "selection": {"country": country},
    } | ({"measure": measure} if measure else {})
    return frame
