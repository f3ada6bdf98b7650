"""Which source serves each series, and which series a set of moments needs."""

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal

import yaml

from sortcycle.config.schema import Data, Settings
from sortcycle.config.variables import BUNDLED_SERIES, SERIES, VARIABLES
from sortcycle.locations import BUNDLED_DATA

Source = Literal["file", "fred", "bundled"]
DOWNLOADS = Path("data/downloads")


def source_of(data: Data, series: str) -> Source | None:
    spec = data.series[series]
    if spec.file:
        return "file"
    if data.source == "fred" and spec.fred_id:
        return "fred"
    return "bundled" if series in BUNDLED_SERIES else None


def series_behind(settings: Settings, moments: Iterable[str]) -> list[str]:
    variables = (variable for name in moments for variable in settings.moments[name].of)
    return sorted({VARIABLES[variable].series for variable in variables})


def available_series(data: Data) -> list[str]:
    return [name for name in SERIES if source_of(data, name)]


def download_name(data: Data, series: str) -> str:
    """A pinned vintage is stored apart from the latest one."""
    return f"{data.series[series].fred_id}{f'-{data.fred.vintage}' if data.fred.vintage else ''}"


def bundled_record(series: str) -> dict[str, str]:
    """The file, label, origin and rights of a bundled series."""
    return dict(_bundled_records()[series])


@cache
def _bundled_records() -> dict[str, dict[str, str]]:
    return yaml.safe_load((BUNDLED_DATA / "sources.yaml").read_text(encoding="utf-8"))


def reading_of(data: Data, series: str) -> dict[str, Any]:
    """All that determines a series' values as read: scenarios that agree on it share one copy."""
    source, spec = source_of(data, series), data.series[series]
    if source == "bundled":
        return {"series": series, "source": source, "record": bundled_record(series), "options": {}}
    unused = {"window", "label", *(["fred_id"] if source == "file" else [])}
    reading = {"series": series, "source": source, "options": spec.model_dump(exclude=unused, exclude_none=True)}
    return reading | ({"download": download_name(data, series)} if source == "fred" else {})


def source_path(reading: Mapping[str, Any]) -> Path:
    """The file that a reading reads, from the directory that holds results/."""
    if reading["source"] == "fred":
        return DOWNLOADS / f"{reading['download']}.parquet"
    if reading["source"] == "file":
        return Path(reading["options"]["file"]).expanduser()
    return BUNDLED_DATA / reading["record"]["file"]


def download_of(data: Data, series: str) -> dict[str, Any] | None:
    """What `data.downloads.download` needs to fetch a series' file, as plain data; None if it is not downloaded."""
    if source_of(data, series) != "fred":
        return None
    return {"kind": "fred", "id": data.series[series].fred_id, "fred": data.fred.model_dump(mode="json")}
