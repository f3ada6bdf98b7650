"""Settings under `data` that are valid, but have no effect or are implausible.

Each check reads its rarest setting first, so that an ordinary change of the others is no reason to rerun.
"""

from collections.abc import Iterator

from sortcycle.config.catalogue import bundled_dataset
from sortcycle.config.countries import UNITED_STATES, country_name
from sortcycle.config.schema import Data, Detrend, Settings
from sortcycle.config.sources import (
    DEFAULT_FRED_IDS,
    FRED_OPTIONS,
    country_of,
    own_source,
    series_behind,
    source_of,
)

FILTER_DEFAULTS = {"smoothing": ("hp", 100), "horizon": ("hamilton", 2), "lags": ("hamilton", 1)}  # method, value
QUARTERLY_SMOOTHING, QUARTERLY_HORIZON = 1000, 6  # from here up, no annual study's choice


def _filter(detrend: Detrend) -> Iterator[str]:
    for name, (method, default) in FILTER_DEFAULTS.items():
        if detrend.method != method and getattr(detrend, name) != default:
            yield f"data.detrend.{name} is ignored: it belongs to the method {method}, not {detrend.method}."
    annual = "suits quarterly or monthly data, but every series is averaged to years before it is filtered."
    if detrend.method == "hp" and detrend.smoothing >= QUARTERLY_SMOOTHING:
        yield f"data.detrend.smoothing = {detrend.smoothing:g} {annual} The usual annual values are 100 and 6.25."
    if detrend.method == "hamilton" and detrend.horizon >= QUARTERLY_HORIZON:
        yield f"data.detrend.horizon = {detrend.horizon} {annual} The usual annual value is 2."


def _why_not_fred(data: Data, series: str) -> str:
    spec = data.series[series]
    if (own := own_source(data, series)) or spec.dataset:
        return f"the series' `{own or 'dataset'}` overrides FRED. Remove one of them."
    if data.source != "fred":
        return "data.source is not fred. Set data.source: fred."
    return f"{spec.fred_id} is a US series. Give an id for {country_name(country_of(data, series))}."


def _fred(data: Data) -> Iterator[str]:
    def unused() -> bool:
        return not any(source_of(data, series) == "fred" for series in data.series)

    if data.fred.vintage and unused():
        remedy = "Remove it." if data.source == "fred" else "Set data.source: fred, or remove it."
        yield f"data.fred.vintage is ignored, since no series comes from FRED. {remedy}"
    if data.country != UNITED_STATES and data.source == "fred" and unused():
        yield (
            "data.source: fred is ignored, since the default ids are US series. "
            f"Give each series a fred_id for {country_name(data.country)}, or set data.source: bundled."
        )
    for series in data.series:
        if not (fred_id := (spec := data.series[series]).fred_id):
            continue
        if fred_id != DEFAULT_FRED_IDS.get(series) and source_of(data, series) != "fred":
            yield f"data.series.{series}.fred_id is ignored: {_why_not_fred(data, series)}"
        for option in (name for name in FRED_OPTIONS if getattr(spec, name, None) is not None):
            if source_of(data, series) not in ("values", "file", "fred"):
                yield f"data.series.{series}.{option} is ignored: it applies to a file or a FRED series. Remove it."


def _series(data: Data, series: str) -> Iterator[str]:
    spec, key = data.series[series], f"data.series.{series}"
    if spec.values and spec.file:
        yield f"{key}.file is ignored, since the series' `values` override it."
    if spec.dataset and (own := own_source(data, series)):
        yield f"{key}.dataset is ignored, since the series' `{own}` overrides {spec.dataset}."
    elif spec.dataset and not source_of(data, series):
        country = country_name(country_of(data, series))
        yield f"{key}.dataset is ignored, and the series is left out: {spec.dataset} has no data for {country}."
    if series == "recessions" and spec.window:
        yield f"{key}.window is ignored: recessions are shaded wherever they fall. Remove it."
    elif not bundled_dataset(series, data.country) and spec.window and not source_of(data, series):
        yield f"{key}.window is ignored, since there is no such series. Give it a `file`."


def doubts(data: Data) -> list[str]:
    """A warning for each."""
    return [*_filter(data.detrend), *_fred(data), *(text for name in data.series for text in _series(data, name))]


def unused_data(s: Settings) -> Iterator[str]:
    """A user who brings a series will expect it to be used, unless nothing is computed or estimated."""
    used = series_behind(s, s.computed_targets)
    for name in s.quoted_targets:
        unused = any(series not in used and own_source(s.data, series) for series in series_behind(s, [name]) if series)
        if unused and (s.computed_targets or s.estimation.free):
            yield f"targets.{name} is a quoted number, so your series does not enter it. To use it, set it to `data`."
