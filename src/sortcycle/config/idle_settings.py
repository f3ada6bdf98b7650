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
from sortcycle.notes import Note, settings

FILTER_DEFAULTS = {"smoothing": ("hp", 100), "horizon": ("hamilton", 2), "lags": ("hamilton", 1)}  # method, value
QUARTERLY_SMOOTHING, QUARTERLY_HORIZON = 1000, 6  # from here up, no annual study's choice


def _filter(detrend: Detrend) -> Iterator[Note]:
    for name, (method, default) in FILTER_DEFAULTS.items():
        if detrend.method != method and getattr(detrend, name) != default:
            yield settings.of_another_filter(name, method, detrend.method)
    if detrend.method == "hp" and detrend.smoothing >= QUARTERLY_SMOOTHING:
        yield settings.quarterly_filter("smoothing", detrend.smoothing)
    if detrend.method == "hamilton" and detrend.horizon >= QUARTERLY_HORIZON:
        yield settings.quarterly_filter("horizon", detrend.horizon)


def _why_not_fred(data: Data, series: str) -> Note:
    spec = data.series[series]
    if (own := own_source(data, series)) or spec.dataset:
        return settings.fred_id_overridden(series, own or "dataset")
    if data.source != "fred":
        return settings.fred_id_without_fred(series)
    return settings.american_fred_id(series, str(spec.fred_id), country_name(country_of(data, series)))


def _fred(data: Data) -> Iterator[Note]:
    def unused() -> bool:
        return not any(source_of(data, series) == "fred" for series in data.series)

    if data.fred.vintage and unused():
        yield settings.idle_vintage(data.source == "fred")
    if data.country != UNITED_STATES and data.source == "fred" and unused():
        yield settings.fred_abroad(country_name(data.country))
    for series in data.series:
        if not (fred_id := (spec := data.series[series]).fred_id):
            continue
        if fred_id != DEFAULT_FRED_IDS.get(series) and source_of(data, series) != "fred":
            yield _why_not_fred(data, series)
        for option in (name for name in FRED_OPTIONS if getattr(spec, name, None) is not None):
            if source_of(data, series) not in ("values", "file", "fred"):
                yield settings.option_without_file(series, option)


def _series(data: Data, series: str) -> Iterator[Note]:
    spec = data.series[series]
    if spec.values and spec.file:
        yield settings.file_overridden(series)
    if spec.dataset and (own := own_source(data, series)):
        yield settings.dataset_overridden(series, spec.dataset, own)
    elif spec.dataset and not source_of(data, series):
        yield settings.dataset_lacks_country(series, spec.dataset, country_name(country_of(data, series)))
    if series == "recessions" and spec.window:
        yield settings.window_of_recessions()
    elif not bundled_dataset(series, data.country) and spec.window and not source_of(data, series):
        yield settings.window_without_series(series)


def idle_settings(data: Data) -> list[Note]:
    return [*_filter(data.detrend), *_fred(data), *(note for name in data.series for note in _series(data, name))]


def unused_data(s: Settings) -> Iterator[Note]:
    """A user who brings a series will expect it to be used, unless nothing is computed or estimated."""
    used = series_behind(s, s.computed_targets)
    for name in s.quoted_targets:
        unused = any(series not in used and own_source(s.data, series) for series in series_behind(s, [name]) if series)
        if unused and (s.computed_targets or s.estimation.free):
            yield settings.series_not_used(name)
