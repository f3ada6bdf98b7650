"""Where each series comes from, and the file that holds it once read."""

import hashlib
import shlex
import sys
from functools import cache
from pathlib import Path

from sortcycle.config.sources import available_series, download_name, reading_of, series_behind, source_of
from sortcycle.locations import BUNDLED_DATA

LARGEST_FILE_TO_HASH = 100e6  # the reader refuses such a file


def series_file(s, name):
    return f"results/series/{name}-{digest(reading_of(s.data, name))}.parquet"


def series_for_targets(s):
    return [series_file(s, name) for name in series_behind(s, s.computed_targets)]


def every_series(wildcards):
    s = settings_of(wildcards)
    return [series_file(s, name) for name in available_series(s.data)]


@cache
def readings():
    return {
        Path(series_file(s, name)).stem: reading_of(s.data, name)
        for s in all_settings()
        for name in available_series(s.data)
    }


def source_path(wildcards, input=None):
    """Snakemake takes a parameter that asks for `input` as derived, and so as no reason to rerun."""
    reading = readings()[wildcards.reading]
    if reading["source"] == "fred":
        return f"data/downloads/{reading['download']}.parquet"
    if reading["source"] == "file":
        return str(Path(reading["options"]["file"]).expanduser())
    path = BUNDLED_DATA / reading["record"]["file"]
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def source_input(wildcards):
    """A local file is judged by `source_checksum`, since a revised copy may carry an older date."""
    path = source_path(wildcards)
    if readings()[wildcards.reading]["source"] == "fred":
        return path
    return [] if {"{", "<"} & set(path) else ancient(path)  # Snakemake would read those as placeholders


def source_checksum(wildcards):
    path = Path(source_path(wildcards))
    if readings()[wildcards.reading]["source"] == "fred" or path.stat().st_size > LARGEST_FILE_TO_HASH:
        return None
    return hashlib.sha256(path.read_bytes()).hexdigest()


def downloads_of(settings):
    """(series id, FRED settings) by the name of each download."""
    return {
        download_name(s.data, name): (s.data.series[name].fred_id, s.data.fred.model_dump_json())
        for s in settings
        for name in available_series(s.data)
        if source_of(s.data, name) == "fred"
    }


def fetch_command(wildcards, output):
    """Derived from `output`, so Snakemake never takes a change in it as a reason to download again."""
    series_id, fred = downloads_of(all_settings())[wildcards.download]
    return shlex.join([sys.executable, str(SCRIPTS / "fetch_series.py"), series_id, fred, output.download])
