"""The data sets that data/catalogue.yaml lists."""

from functools import cache
from typing import Any, NamedTuple

import yaml

from sortcycle.locations import BUNDLED_DATA

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class Dataset(NamedTuple):
    name: str
    file: str
    sha256: str
    population: str
    citation: str
    terms: str
    shareable: bool  # it may be passed on in a deposit
    series: dict[str, dict[str, Any]]  # the label, reading options and any caveat of each series that it serves
    countries: list[str]
    url: str | None = None  # None if it is bundled


@cache
def catalogue() -> dict[str, Dataset]:
    entries = yaml.load((BUNDLED_DATA / "catalogue.yaml").read_text(encoding="utf-8"), LOADER)
    return {name: Dataset(name, **entry) for name, entry in entries.items()}


def datasets_serving(series: str) -> list[Dataset]:
    return [dataset for dataset in catalogue().values() if series in dataset.series]


def bundled_dataset(series: str, country: str) -> Dataset | None:
    return next((found for found in datasets_serving(series) if not found.url and country in found.countries), None)
