"""From downloads and files to series, cycles and targets."""

import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from sortcycle.config.idle_settings import idle_settings, unused_data
from sortcycle.config.schema import Data, Settings
from sortcycle.config.sources import available_series, download_of, reading_of, series_behind, source_path
from sortcycle.config.variables import SERIES, VARIABLES
from sortcycle.data import cycles, flaws, source_notes, targets
from sortcycle.data.sample import Known, Window, build_sample, country_in, values_of
from sortcycle.data.series import prepare_series
from sortcycle.notes import add_notes
from sortcycle.steps.notes_on_moments import add_moment_notes
from sortcycle.steps.scenario import Scenario, Tables


def read_configured(data: Data, name: str) -> pd.DataFrame:
    """Outside the workflow: a download that a run has stored is used, and any other is fetched and not kept."""
    reading = reading_of(data, name)
    path, request = source_path(reading), download_of(data, name)
    if request is None or path.exists():
        return prepare_series(reading, path)
    from sortcycle.data.downloads import download

    with tempfile.TemporaryDirectory() as folder:
        announcement = download(request, fetched := Path(folder, path.name))
        if request["kind"] == "dataset":  # with its terms
            print(announcement, file=sys.stderr)
        return prepare_series(reading, fetched)


def _windows(data: Data, series: Iterable[str]) -> dict[str, Window]:
    return {name: data.series[name].window or data.window for name in series}


def _known(s: Settings, variables: Iterable[str]) -> Known:
    return VARIABLES | {name: s.variable(name) for name in variables}


def _records(series: Mapping[str, pd.DataFrame]) -> list[source_notes.Record]:
    return [table.attrs["source"] for table in series.values()]


def detrend_series(r: Scenario) -> Tables:
    data, wage_measure = r.settings.data, r.settings.estimation.wage_measure
    series = {name: r.series(name) for name in available_series(data)}
    known = _known(r.settings, [name for name in series if name not in SERIES])
    detrended = cycles.detrended(series, data.country, _windows(data, series), data.detrend, wage_measure, known)
    records = _records(series)
    add_notes(detrended, source_notes.of_reading(records))
    add_notes(detrended, source_notes.of_other_countries(records, data.country))
    add_notes(detrended, flaws.filled_in(values_of(detrended, "labor_share"), detrended.attrs["country"]))
    add_notes(detrended, flaws.jumps_in(detrended, known, detrended.attrs["country"]))
    wage_cycle = cycles.wage_cycle(series, data.series["wage_inequality"].window, data.detrend, wage_measure)
    add_notes(wage_cycle, source_notes.of_reading(one for one in records if one["series"] == "wage_inequality"))
    jumps = flaws.jumps_in(wage_cycle, known, wage_cycle.attrs["country"])
    add_notes(wage_cycle, (jump._replace(level="note") for jump in jumps))  # its years may lie outside the window
    return {"observations": cycles.observations(series, data.country), "detrended": detrended, "wage_cycle": wage_cycle}


def build_targets(r: Scenario) -> Tables:
    s = r.settings
    definitions, quoted = s.definitions(s.computed_targets), s.quoted_values
    series = {name: r.series(name) for name in series_behind(s, definitions)}
    variables = [variable for moment in definitions.values() for variable in moment.of]
    wage_measure = s.estimation.wage_measure if "wage_inequality" in variables else "variance"
    sample = build_sample(variables, series, _windows(s.data, series), wage_measure, _known(s, variables))
    computed = targets.computed_targets(definitions, series, sample, s.data.detrend)
    table = targets.targets_table(s.targets, [*computed, *targets.quoted_targets(quoted)])

    records, country = _records(series), s.data.country
    add_notes(table, [*idle_settings(s.data), *unused_data(s)])
    add_notes(table, [*source_notes.of_reading(records), *source_notes.of_other_countries(records, country)])
    countries = [country, *map(country_in, series.values())]
    add_notes(table, source_notes.of_us_figures(targets.from_the_paper(quoted), countries))
    add_moment_notes(s, table, s.computed_targets)
    if "labor_share" in series:
        labor_share = sample.set_index("year")["labor_share"].dropna()
        add_notes(table, flaws.filled_in(labor_share, country_in(series["labor_share"])))
    for variable, values in sample.set_index("year").items():
        name = s.variable(str(variable)).series
        add_notes(table, flaws.dominating_jump(values, name, country_in(series[name])))
    return {"sample": sample, "targets": table}
