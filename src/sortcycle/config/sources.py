"""Which source serves each series, and which series a set of moments needs."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from sortcycle.config.catalogue import Dataset, bundled_dataset, catalogue
from sortcycle.config.countries import UNITED_STATES, country_name, find_country
from sortcycle.config.file_options import FileOptions
from sortcycle.config.schema import Data, Settings
from sortcycle.locations import BUNDLED_DATA

Source = Literal["values", "file", "dataset", "fred", "bundled"]  # `dataset` is one that is downloaded
DOWNLOADS = Path("data/downloads")

FRED_OPTIONS = ("measure", "scale", "transform", "real", "compare", "annual_rate", "log_change")  # not for files alone
FRED_RIGHTS = "FRED's terms of use, which restrict storing the download and passing it on"
DEFAULT_FRED_IDS = {"labor_share": "LABSHPUSA156NRUG", "tfp": "RTFPNAUSA632NRUG", "gdp": "GDPCA", "recessions": "USREC"}
US_FRED_ID = re.compile(r"GDPC[A1]|USREC[A-Z]*|PCECC(A|96)|GPDIC[A1]")
PWT_FRED_ID = re.compile(r"[A-Z]{6}([A-Z]{2})A\d{3}NRUG")  # the group is the country


def country_of_fred_id(fred_id: str) -> str | None:
    """None if the id does not tell."""
    if US_FRED_ID.fullmatch(fred_id.upper()):
        return UNITED_STATES
    match = PWT_FRED_ID.fullmatch(fred_id.upper())
    return country.code if match and (country := find_country(match[1])) else None


def own_source(data: Data, series: str) -> Source | None:
    """How the user supplies a series, if at all."""
    spec = data.series[series]
    return "values" if spec.values else "file" if spec.file else None


def _wanted_country(data: Data, series: str) -> str:
    """An unknown name in a file is its spelling of a country that the user chose, but not of the default."""
    if (own := data.series[series].country) is None:
        return data.country
    if country := find_country(own):
        return country.code
    return data.country if own_source(data, series) and data.country != UNITED_STATES else own


def _from_fred(data: Data, series: str) -> bool:
    """A US id never serves another country."""
    if not (fred_id := data.series[series].fred_id) or data.source != "fred":
        return False
    return country_of_fred_id(fred_id) != UNITED_STATES or _wanted_country(data, series) == UNITED_STATES


def _dataset_of(data: Data, series: str) -> Dataset | None:
    country, name = _wanted_country(data, series), data.series[series].dataset
    if name is None:
        return bundled_dataset(series, country)
    return catalogue()[name] if country in catalogue()[name].countries else None


def source_of(data: Data, series: str) -> Source | None:
    """None if the country lacks the series."""
    if own := own_source(data, series):
        return own
    if not data.series[series].dataset and _from_fred(data, series):
        return "fred"
    if dataset := _dataset_of(data, series):
        return "dataset" if dataset.url else "bundled"
    return None


def country_of(data: Data, series: str) -> str:
    """The scenario's country, unless the series' own `country` or its FRED id names another."""
    named = country_of_fred_id(data.series[series].fred_id or "") if source_of(data, series) == "fred" else None
    return named or _wanted_country(data, series)


def series_behind(settings: Settings, moments: Iterable[str]) -> list[str]:
    return sorted({settings.variable(name).series for name in settings.variables_behind(moments)})


def available_series(data: Data) -> list[str]:
    return [name for name in data.series if source_of(data, name)]


def download_name(data: Data, series: str) -> str:
    """Of a FRED series. A pinned vintage is stored apart from the latest one."""
    return f"{data.series[series].fred_id}{f'-{data.fred.vintage}' if data.fred.vintage else ''}"


def dataset_reading(dataset: Dataset, series: str, country: str) -> dict[str, Any]:
    """`reading_of` a series that a data set serves."""
    served = dataset.series[series]
    record = {
        "dataset": dataset.name,
        "file": dataset.file,
        "label": served["label"].format(country=country_name(country)),
        "origin": dataset.citation,
        "rights": dataset.terms,
        "population": dataset.population,
        "shareable": dataset.shareable,
    }
    return {
        "series": series,
        "source": "dataset" if dataset.url else "bundled",
        "country": country,
        "options": dict(served["options"]),
        "depreciation": served.get("depreciation"),
        "sha256": dataset.sha256,
        "record": record | ({"caveat": served["caveat"]} if "caveat" in served else {}),
    } | ({"url": dataset.url} if dataset.url else {})


def reading_of(data: Data, series: str) -> dict[str, Any]:
    """All that determines a series' values as read, and its credit: scenarios that agree on it share one copy."""
    source, spec, country = source_of(data, series), data.series[series], country_of(data, series)
    if source not in ("values", "file", "fred"):
        dataset = _dataset_of(data, series)
        assert dataset, f"{country} has no {series} series"
        return dataset_reading(dataset, series, country)
    names = [name for name in FileOptions.model_fields if source != "fred" or name in FRED_OPTIONS]
    options = {name: value for name in names if (value := getattr(spec, name)) is not None}
    reading: dict[str, Any] = {"series": series, "source": source, "country": country}
    if source == "fred":
        return reading | {
            "options": options | {"column": spec.fred_id},
            "download": download_name(data, series),
            "record": {"rights": FRED_RIGHTS, "shareable": False},
        }
    record = {
        "file": spec.file if source == "file" else "values",
        "label": Path(str(spec.file)).name if source == "file" else "Values given in the settings",
        "origin": spec.origin or "Supplied by the user",
        "rights": spec.rights or "Not recorded",
        "shareable": not spec.restricted,
    }
    if source == "values":
        reading["values"] = spec.values
    return reading | {"options": options, "record": record}


def source_path(reading: Mapping[str, Any]) -> Path:
    """The file that a reading reads, from the directory that holds results/. One of `values` reads none."""
    if reading["source"] == "fred":
        return DOWNLOADS / f"{reading['download']}.parquet"
    if reading["source"] == "file":
        return Path(reading["record"]["file"]).expanduser()
    return (DOWNLOADS if reading["source"] == "dataset" else BUNDLED_DATA) / reading["record"]["file"]


def download_of(data: Data, series: str) -> dict[str, Any] | None:
    """What `data.downloads.download` needs to fetch a series' file, as plain data; None if it is not downloaded."""
    source, spec = source_of(data, series), data.series[series]
    if source == "fred":
        return {"kind": "fred", "id": spec.fred_id, "fred": data.fred.model_dump(mode="json")}
    if source != "dataset":
        return None
    dataset = catalogue()[str(spec.dataset)]
    mirror = data.datasets.get(dataset.name)
    return {"kind": "dataset", "id": dataset.name, "url": (mirror and mirror.url) or dataset.url}
