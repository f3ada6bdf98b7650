"""A user's series beside the bundled one of its country. Numbers tell a wrong series where words do not."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from sortcycle.config.catalogue import bundled_dataset
from sortcycle.config.countries import country_name, find_country
from sortcycle.config.sources import dataset_reading, source_path
from sortcycle.data.bundled import read_bundled
from sortcycle.data.kernels import NO_VARIATION
from sortcycle.data.sample import year_ranges
from sortcycle.notes import Note, data

# benchmarks/reference_check.py measures what these limits miss, and what they flag wrongly.
LOWEST_CORRELATION = 0.85
WIDEST_GAP = {"labor_share": 0.005, "gdp": 0.005, "consumption": 0.005, "tfp": 0.015, "investment": 0.015}  # a year
FEWEST_CHANGES = 8  # with fewer, even the right series often falls below that correlation


class Comparison(NamedTuple):
    series: str
    country: str
    changes: pd.DataFrame  # yearly log changes, `own` and `bundled`, in the years that both have

    @property
    def correlation(self) -> float:
        """0 if a series always grows at the same rate."""
        moves = self.changes.std().min() >= NO_VARIATION
        return float(self.changes["own"].corr(self.changes["bundled"])) if moves else 0.0

    @property
    def growth(self) -> tuple[float, float]:
        own, bundled = self.changes.mean()
        return own, bundled

    @property
    def unlike(self) -> bool:
        own, bundled = self.growth
        return self.correlation < LOWEST_CORRELATION or abs(own - bundled) > WIDEST_GAP[self.series]

    @property
    def years(self) -> str:
        return year_ranges(self.changes.index)

    def note(self) -> Note:
        return data.unlike_reference(self.series, country_name(self.country), self.years, self.correlation, self.growth)


def bundled_values(series: str, country: str) -> pd.Series | None:
    if not (dataset := bundled_dataset(series, country)):
        return None
    reading = dataset_reading(dataset, series, country)
    path, depreciation = source_path(reading), reading["depreciation"]
    return read_bundled(path, series, country, depreciation=depreciation, **reading["options"])[series]


def _log_changes(values: pd.Series) -> pd.Series:
    return np.log(values.where(values > 0)).diff()


def in_shared_years(own: pd.Series, bundled: pd.Series, series: str, country: str) -> Comparison | None:
    """None if too few years are shared."""
    changes = pd.DataFrame({"own": _log_changes(own), "bundled": _log_changes(bundled)}).dropna()
    changes = changes[changes["bundled"] != 0]  # where the Penn World Table repeats a value, it has none
    return Comparison(series, country, changes) if len(changes) >= FEWEST_CHANGES else None


def compare(frame: pd.DataFrame, series: str | None, country: str) -> Comparison | None:
    """`frame` is as the reader gives it. None if nothing that is bundled can be set beside it."""
    known = find_country(country)
    if series not in WIDEST_GAP or not known or (bundled := bundled_values(series, known.code)) is None:
        return None
    return in_shared_years(frame[series], bundled, series, known.code)


def unlike_reference(frame: pd.DataFrame, series: str | None, country: str) -> Iterator[Note]:
    if (found := compare(frame, series, country)) and found.unlike:
        yield found.note()
