"""A configured series as a long annual table, with a record of where it came from."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from sortcycle.config.schema import Series
from sortcycle.data.reading.reader import read_file
from sortcycle.errors import DataError
from sortcycle.files import file_checksum
from sortcycle.store import read_result

FRED_RIGHTS = "FRED's terms of use, which restrict passing the download on"


def _credit(reading: Mapping[str, Any], path: Path) -> dict[str, Any]:
    if reading["source"] == "bundled":
        return reading["record"] | {"file": f"data/{reading['record']['file']}"}
    if reading["source"] == "fred":
        record = read_result(path).attrs
        label = f"{record['title']} (FRED {record['id']})"
        origin = f"FRED {record['id']}, vintage {record['vintage']}, retrieved {record['retrieved']}"
        return {"file": str(path), "label": label, "origin": origin, "rights": FRED_RIGHTS, "fred": record}
    file = reading["options"]["file"]
    return {"file": file, "label": path.name, "origin": "Supplied by the user", "rights": "Not recorded"}


def prepare_series(reading: Mapping[str, Any], path: Path) -> pd.DataFrame:
    """Columns variable, year and value; `attrs["source"]` says what was read and how. See `reading_of`."""
    name, options, credit = reading["series"], Series(**reading["options"]), _credit(reading, path)
    if reading["source"] == "fred":
        options = options.model_copy(update={"column": options.fred_id})
    try:
        wide = read_file(path, name, options)
    except DataError as error:
        raise DataError(f"{credit['file']} (data.series.{name}): {error}") from None
    record = credit | wide.attrs | {"series": name, "kind": reading["source"], "sha256": file_checksum(path)}
    table = wide.reset_index().melt("year", var_name="variable")[["variable", "year", "value"]]
    table.attrs = {"source": record}
    return table
