"""Which files hold a scenario's series and tables. Paths start from the directory that holds results/."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from sortcycle.config.catalogue import catalogue
from sortcycle.config.schema import Settings
from sortcycle.config.sources import available_series, reading_of, source_path
from sortcycle.files import digest
from sortcycle.locations import BUNDLED_DATA
from sortcycle.steps.plan import MAKER, has

Reading = Mapping[str, Any]  # of config.sources.reading_of

SHARD_NAMES = {"searches": "starts"}  # the tables whose shards have another name
TABLE_FILE = re.compile(
    r"results/(?P<scenario>[^/]+)/(?:shards/)?(?P<table>\w+)(?:-(?P<shard>\d+)-of-(?P<shards>\d+))?\.parquet"
)
FIGURE_FILE = re.compile(r"results/(?P<scenario>[^/]+)/(?P<table>figures/\w+)\.png")
REVISION_FILE = re.compile(r"results/(?P<scenario>[^/]+)/(?P<table>revision)/summary\.txt")


def identify(path: str) -> dict[str, str] | None:
    """The `scenario` that a file belongs to, the `table` under which its steps find it, and any shard's numbers."""
    if not (found := TABLE_FILE.fullmatch(path) or FIGURE_FILE.fullmatch(path) or REVISION_FILE.fullmatch(path)):
        return None
    parts = {name: value for name, value in found.groupdict().items() if value}
    renamed = {file: table for table, file in SHARD_NAMES.items() if "shard" in parts}
    return parts | {"table": renamed.get(parts["table"], parts["table"])}


def table_files(name: str, s: Settings, tables: Iterable[str]) -> list[str]:
    """Of these tables, the ones that the scenario has."""
    return [f"results/{name}/{table}.parquet" for table in dict.fromkeys(tables) if has(s, table)]


def shard_files(name: str, s: Settings, table: str) -> list[str]:
    """None if the work is small. The job that gathers the shards then does it itself."""
    count = shards(s) if has(s, table) and (shards := MAKER[table].shards) else 1
    stem = f"results/{name}/shards/{SHARD_NAMES.get(table, table)}"
    return [f"{stem}-{shard}-of-{count}.parquet" for shard in range(1, count + 1)] if count > 1 else []


def typeset(folder: str, *names: str) -> list[str]:
    """Each as a LaTeX table, its bare tabular, and CSV."""
    return [f"{folder}/{name}{ending}" for name in names for ending in (".tex", "_tabular.tex", ".csv")]


def local(path: Path) -> str:
    """From the working directory if it lies there, so that the directory can be moved."""
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def bundled_files() -> list[str]:
    return [
        local(BUNDLED_DATA / name) for name in dict.fromkeys(one.file for one in catalogue().values() if not one.url)
    ]


def reading_name(reading: Reading) -> str:
    """Scenarios that read a series alike share one file."""
    return f"{reading['series']}-{digest(reading)}"


def source_files(reading: Reading) -> list[str]:
    """None for a series whose values are in the settings."""
    return [] if reading["source"] == "values" else [local(source_path(reading))]


def series_file(reading: Reading) -> str:
    """The bundled data are already annual tables, so a job reads them in place."""
    if reading["source"] == "bundled":
        return local(source_path(reading))
    return f"results/series/{reading_name(reading)}.parquet"


def series_files(s: Settings, tables: Iterable[str]) -> list[str]:
    """The series that the steps which make these tables read."""
    wanted = {name for table in tables if has(s, table) for name in MAKER[table].series(s)}
    return list(dict.fromkeys(series_file(reading_of(s.data, n)) for n in available_series(s.data) if n in wanted))
