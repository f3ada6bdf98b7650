"""A configured series as a long annual table, with a record of where it came from."""

from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from sortcycle.config.schema import FileOptions, Series
from sortcycle.config.sources import Source
from sortcycle.data.reader import read_file
from sortcycle.errors import DataError
from sortcycle.locations import BUNDLED_DATA
from sortcycle.store import file_checksum, read_result

FRED_RIGHTS = "FRED's terms of use, which restrict passing the download on"


def _credit(name: str, source: Source, spec: Series, path: Path) -> dict[str, Any]:
    if source == "bundled":
        entry = yaml.safe_load((BUNDLED_DATA / "sources.yaml").read_text(encoding="utf-8"))[name]
        return entry | {"file": f"data/{entry['file']}"}
    if source == "fred":
        record = read_result(path).attrs
        label = f"{record['title']} (FRED {record['id']})"
        origin = f"FRED {record['id']}, vintage {record['vintage']}, retrieved {record['retrieved']}"
        return {"file": str(path), "label": label, "origin": origin, "rights": FRED_RIGHTS, "fred": record}
    return {"file": spec.file, "label": path.name, "origin": "Supplied by the user", "rights": "Not recorded"}


def prepare_series(name: str, source: Source, spec: Series, path: Path) -> pd.DataFrame:
    """Columns variable, year and value; `attrs["source"]` says what was read and how."""
    credit = _credit(name, source, spec, path)
    options = {
        "file": spec,
        "fred": spec.model_copy(update={"column": spec.fred_id}),
        "bundled": FileOptions(),
    }
    try:
        wide = read_file(path, name, options[source])
    except DataError as error:
        raise DataError(f"{credit['file']} (data.series.{name}): {error}") from None
    record = credit | wide.attrs | {"series": name, "kind": source, "sha256": file_checksum(path)}
    table = wide.reset_index().melt("year", var_name="variable")[["variable", "year", "value"]]
    table.attrs = {"source": record}
    return table
