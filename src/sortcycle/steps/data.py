"""From downloads and files to series, cycles and targets."""

import tempfile
from pathlib import Path

import pandas as pd

from sortcycle.config.schema import Data
from sortcycle.config.sources import available_series, download_of, reading_of, series_behind, source_path
from sortcycle.data import cycles, targets
from sortcycle.data.series import prepare_series
from sortcycle.steps.scenario import Scenario, Tables


def read_configured(data: Data, name: str) -> pd.DataFrame:
    """Outside the workflow: a download that a run has stored is used, and any other is fetched and not kept."""
    reading = reading_of(data, name)
    path, request = source_path(reading), download_of(data, name)
    if request is None or path.exists():
        return prepare_series(reading, path)
    from sortcycle.data.downloads import download

    with tempfile.TemporaryDirectory() as folder:
        download(request, fetched := Path(folder, path.name))
        return prepare_series(reading, fetched)


def detrend_series(r: Scenario) -> Tables:
    series = {name: r.series(name) for name in available_series(r.settings.data)}
    return {
        "observations": cycles.observations(series),
        "detrended": cycles.detrended(r.settings, series),
        "wage_cycle": cycles.wage_cycle(r.settings, series),
    }


def build_targets(r: Scenario) -> Tables:
    s = r.settings
    series = {name: r.series(name) for name in series_behind(s, s.computed_targets)}
    sample = targets.target_sample(s, series)
    return {"sample": sample, "targets": targets.build_targets(s, series, sample)}
