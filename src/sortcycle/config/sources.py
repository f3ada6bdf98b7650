"""Which source serves each series, and which series a set of moments needs."""

from collections.abc import Iterable
from typing import Literal

from sortcycle.config.schema import Data, Settings
from sortcycle.config.variables import BUNDLED_SERIES, VARIABLES

Source = Literal["file", "fred", "bundled"]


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
