"""One run: its settings and the checksums of its code, frozen at its start for every job on every machine."""

import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from sortcycle.config.load import Config
from sortcycle.config.schema import Settings
from sortcycle.config.sources import available_series, download_of, reading_of, source_path
from sortcycle.errors import ConfigError
from sortcycle.files import digest, write_text
from sortcycle.locations import STATE
from sortcycle.own_code import checksum_now
from sortcycle.versions import code_checksums, software_versions
from sortcycle.workflow.footprint import YOURS, own_checksums
from sortcycle.workflow.layout import Reading, reading_name

FROZEN = "SORTCYCLE_RUN"  # the environment variable that leads a job to its run
LATEST = STATE / "latest-run"  # names the frozen settings of the last run to begin

Wildcards = Mapping[str, str]


class Run:
    """`raw` is the whole configuration. The other arguments are given only when a frozen run is read back."""

    planner: object = None  # the Snakemake workflow for which this process plans a run; None in a job

    def __init__(
        self, raw: dict[str, Any], code: dict[str, str] | None = None, software: dict[str, str] | None = None
    ) -> None:
        self.raw, self.config = raw, Config(raw)
        self.code = code or code_checksums() | own_checksums(f for s in self._every() for f in s.code_files())
        self.software = software or software_versions() | {"prefix": sys.prefix}

    def freeze(self, planner: object) -> None:
        frozen = {"raw": self.raw, "code": self.code, "software": self.software}
        file = STATE / f"run-{digest(frozen)}.json"
        if planner is Run.planner and os.environ.get(FROZEN) != str(file):
            raise ConfigError(
                "sortcycle is imported twice with different settings, but one set serves all its jobs. Import it "
                "once, and define each variant under `scenarios`."
            )
        if not file.exists():
            write_text(file, json.dumps(frozen))
        write_text(LATEST, str(file))
        os.environ[FROZEN], Run.planner = str(file), planner

    @classmethod
    def is_under_way(cls) -> bool:
        """Whether this process is a job. On a cluster, each job reads the Snakefile again."""
        return FROZEN in os.environ and cls.planner is None

    @classmethod
    def rejoin(cls) -> "Run":
        """A job that waited in a queue while its run died must not touch the files of a later one."""
        try:
            if LATEST.read_text(encoding="utf-8") != os.environ.get(FROZEN):
                raise ConfigError(
                    "this job belongs to a run that has ended, and another has begun since. It did nothing."
                )
            return cls(**json.loads(Path(os.environ.get(FROZEN, "")).read_text(encoding="utf-8")))
        except OSError:
            raise ConfigError(
                f"this job cannot find its run's frozen settings ({FROZEN}={os.environ.get(FROZEN, '')}). Start the "
                "run again, in a directory that every node shares."
            ) from None

    def checksum(self, name: str) -> str | None:
        """Of a file of code. One that a user's function fetches from another folder is not known at the start."""
        if name not in self.code and name.startswith(YOURS):
            return checksum_now(name.removeprefix(YOURS))
        return self.code.get(name)

    @cached_property
    def points(self) -> dict[str, tuple[dict[str, Any], Settings]]:
        """The sweep's, each by a name that depends on the point alone, so that a longer grid reuses it."""
        return {digest(sorted(at.items())): (at, s) for at, s in self.config.sweep_points()}

    def _every(self) -> Iterator[Settings]:
        """A file that is asked for by name may belong to any scenario or point."""
        yield from self.config.runnable()
        if self.config.sweep.grid:
            yield from (s for _, s in self.points.values())

    def reading(self, name: str) -> Reading:
        every = (reading_of(s.data, series) for s in self._every() for series in available_series(s.data))
        if found := next((reading for reading in every if reading_name(reading) == name), None):
            return found
        raise ConfigError(f"results/series/{name}.parquet was asked for, but no scenario reads it. Check the name.")

    def downloads(self, scenarios: Iterable[Settings]) -> Iterator[tuple[str, dict[str, Any]]]:
        """Each file that these scenarios download, with the request for it."""
        for data, series in ((s.data, series) for s in scenarios for series in available_series(s.data)):
            if request := download_of(data, series):
                yield str(source_path(reading_of(data, series))), request

    def request(self, path: str) -> dict[str, Any]:
        if found := next((request for file, request in self.downloads(self._every()) if file == path), None):
            return found
        raise ConfigError(f"{path} was asked for, but no scenario reads it. Check the name.")

    def scenarios(self, wildcards: Wildcards, rule: str = "") -> dict[str, Settings]:
        """Those that a job works on. A job with no wildcard for them spans the ones in `run`."""
        if "point" in wildcards:
            if wildcards["point"] not in self.points:
                raise ConfigError(f"the point {wildcards['point']} was asked for, but sweep.grid has no such point.")
            return {"sweep": self.points[wildcards["point"]][1]}
        if rule == "sweep" or wildcards.keys() & {"download", "dataset", "reading"}:
            return {}
        names = [wildcards[key] for key in ("scenario", "old", "new") if key in wildcards] or self.config.run
        return {name: self.config.scenario(name) for name in names}

    def given(self, rule: str, wildcards: Wildcards) -> Any:
        """What a job takes from the configuration, beside the settings of its scenarios."""
        match rule:
            case "prepare_series":
                return self.reading(wildcards["reading"])
            case "sweep":
                return [{key: str(value) for key, value in at.items()} for at, _ in self.points.values()]
            case "write_summary":
                return self.config.lines_on_scenarios()
            case "export_tables":
                return self.extras()
        return None

    def extras(self) -> list[str]:
        """The panels and the sweep, which are built only on request, if they have been."""
        files = [f"results/{name}/panel.parquet" for name in self.config.run]
        files += ["results/sweep/sweep.parquet"] if self.config.sweep.grid else []
        return [file for file in files if Path(file).exists()]
