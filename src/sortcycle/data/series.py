"""A configured series as a long annual table, with a record of where it came from."""

from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any

import pandas as pd

from sortcycle.config.catalogue import catalogue
from sortcycle.config.countries import country_name, find_country
from sortcycle.config.file_options import FileOptions
from sortcycle.config.sources import country_of_fred_id, source_path
from sortcycle.data.bundled import read_bundled
from sortcycle.data.reference import unlike_reference
from sortcycle.errors import DataError
from sortcycle.files import file_checksum
from sortcycle.notes import notes_in
from sortcycle.notes.reading import file_altered, rows_of_country
from sortcycle.store import read_result


def _credit(reading: Mapping[str, Any], path: Path) -> dict[str, Any]:
    record = dict(reading["record"])
    if reading["source"] == "bundled":
        return record | {"file": f"data/{record['file']}"}
    if reading["source"] == "dataset":
        return record | {"file": source_path(reading).as_posix(), "url": reading["url"]}
    if reading["source"] == "fred":
        fred = read_result(path).attrs
        label = f"{fred['title']} (FRED {fred['id']})"
        origin = f"FRED {fred['id']}, vintage {fred['vintage']}, retrieved {fred['retrieved']}"
        return record | {"file": source_path(reading).as_posix(), "label": label, "origin": origin, "fred": fred}
    return record


def _read(reading: Mapping[str, Any], path: Path) -> pd.DataFrame:
    name, options = reading["series"], reading["options"]
    if reading["source"] == "bundled" and "column" in options:
        return read_bundled(path, name, reading["country"], depreciation=reading["depreciation"], **options)
    from sortcycle.data.reading.reader import read_file  # bundled series do without it

    if reading["source"] in ("file", "values"):
        return read_file(reading.get("values", path), name, FileOptions(**options), reading["country"])
    if reading["source"] != "fred":
        return read_file(path, name, FileOptions(**options))
    fred = read_result(path).attrs
    title = "; ".join(filter(None, (fred.get("title"), fred.get("units"))))
    return read_file(path, name, FileOptions(**options), reading["country"], title)


def _country_told(named: str, column: str, checksum: str) -> str | None:
    """The country that a file itself tells: by its rows, by being a data set of one country, or by a FRED id."""
    if country := find_country(named):
        return country.code
    for dataset in catalogue().values():
        if dataset.sha256 == checksum and len(dataset.countries) == 1:
            return dataset.countries[0]
    return country_of_fred_id(column)


def prepare_series(reading: Mapping[str, Any], path: Path) -> pd.DataFrame:
    """Columns variable, year and value; `attrs["source"]` says what was read and how.

    See `reading_of`. A reading of `values` holds its own data, and `path` is then not used.
    """
    name, credit = reading["series"], _credit(reading, path)
    if reading["source"] == "dataset":
        from sortcycle.data.datasets import verify

        verify(catalogue()[credit["dataset"]], path)
    try:
        wide = _read(reading, path)
    except DataError as error:
        raise DataError(f"{credit['file']} (data.series.{name}): {error}") from None
    checksum = sha256(reading["values"].encode()).hexdigest() if "values" in reading else file_checksum(path)
    assumptions = notes_in(wide.attrs)
    if checksum != reading.get("sha256", checksum):
        assumptions.append(file_altered())
    named = str(wide.attrs.get("country") or wide.attrs["selection"].get("country", ""))
    country = _country_told(named, wide.attrs.get("column", ""), checksum) or reading["country"]
    if named and not find_country(named) and find_country(country):
        assumptions.append(rows_of_country(named, country_name(country)))
    record = credit | wide.attrs | {"series": name, "kind": reading["source"], "sha256": checksum}
    record |= {"country": country, "assumptions": list(map(str, assumptions))}
    if reading["source"] in ("file", "values", "fred") and reading["options"].get("compare") is not False:
        assumptions += unlike_reference(wide, name, country)
    record["notes"] = [note.record() for note in assumptions]
    wide.attrs = {}  # pandas would copy them at every operation
    table = wide.reset_index().melt("year", var_name="variable")[["variable", "year", "value"]]
    table.attrs = {"source": record}
    return table
