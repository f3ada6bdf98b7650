"""Settings under `data` that are valid, but have no effect or are implausible. Countries come by name."""

from sortcycle.notes import Note


def _ignored(fact: str, advice: str = "") -> Note:
    return Note("ignored_setting", "warning", fact, advice)


def of_another_filter(setting: str, its_method: str, method: str) -> Note:
    return _ignored(f"data.detrend.{setting} is ignored: it belongs to the method {its_method}, not {method}.")


def quarterly_filter(setting: str, value: float) -> Note:
    why = "suits quarterly or monthly data, but every series is averaged to years before it is filtered."
    usual = "values are 100 and 6.25" if setting == "smoothing" else "value is 2"
    fact = f"data.detrend.{setting} = {value:g} {why}"
    return Note("quarterly_filter", "warning", fact, f"The usual annual {usual}.")


def idle_vintage(source_is_fred: bool) -> Note:
    advice = "Remove it." if source_is_fred else "Set data.source: fred, or remove it."
    return _ignored("data.fred.vintage is ignored, since no series comes from FRED.", advice)


def fred_abroad(country: str) -> Note:
    advice = f"Give each series a fred_id for {country}, or set data.source: bundled."
    return _ignored("data.source: fred is ignored, since the default ids are US series.", advice)


def fred_id_overridden(series: str, by: str) -> Note:
    fact = f"data.series.{series}.fred_id is ignored: the series' `{by}` overrides FRED."
    return _ignored(fact, "Remove one of them.")


def fred_id_without_fred(series: str) -> Note:
    return _ignored(f"data.series.{series}.fred_id is ignored: data.source is not fred.", "Set data.source: fred.")


def american_fred_id(series: str, fred_id: str, country: str) -> Note:
    fact = f"data.series.{series}.fred_id is ignored: {fred_id} is a US series."
    return _ignored(fact, f"Give an id for {country}.")


def option_without_file(series: str, option: str) -> Note:
    return _ignored(f"data.series.{series}.{option} is ignored: it applies to a file or a FRED series.", "Remove it.")


def file_overridden(series: str) -> Note:
    return _ignored(f"data.series.{series}.file is ignored, since the series' `values` override it.")


def dataset_overridden(series: str, dataset: str, by: str) -> Note:
    return _ignored(f"data.series.{series}.dataset is ignored, since the series' `{by}` overrides {dataset}.")


def dataset_lacks_country(series: str, dataset: str, country: str) -> Note:
    cause = f"{dataset} has no data for {country}"
    return _ignored(f"data.series.{series}.dataset is ignored, and the series is left out: {cause}.")


def window_of_recessions() -> Note:
    return _ignored("data.series.recessions.window is ignored: recessions are shaded wherever they fall.", "Remove it.")


def window_without_series(series: str) -> Note:
    return _ignored(f"data.series.{series}.window is ignored, since there is no such series.", "Give it a `file`.")


def series_not_used(target: str) -> Note:
    fact = f"targets.{target} is a quoted number, so your series does not enter it."
    return Note("series_not_used", "warning", fact, "To use it, set it to `data`.", (target,))
