"""What every script needs: its settings, its files, a record of provenance, and a log."""

import sys
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from joblog import logged

import pandas as pd

from sortcycle.config.load import resolved
from sortcycle.config.schema import Settings
from sortcycle.config.subsets import restore
from sortcycle.store import file_checksum, read_provenance, read_result, write_result
from sortcycle.versions import library_checksum, software_versions


class Job(ExitStack):
    """Use as `with Job() as job:` in a script that Snakemake runs."""

    def __enter__(self) -> Self:
        snakemake = sys.modules["__main__"].snakemake
        self.input, self.output, self.params = snakemake.input, snakemake.output, snakemake.params
        self.wildcards, self.rule, self.config = snakemake.wildcards, snakemake.rule, snakemake.config
        files = {"rule": self.rule, "inputs": list(self.input), "outputs": list(self.output)}
        self.enter_context(logged(Path(snakemake.log[0]), files, self.wildcards.get("scenario")))
        return self

    @cached_property
    def settings(self) -> Settings:
        """Only the settings that the rule declares."""
        return restore(self.params.settings)

    @cached_property
    def scenarios(self) -> dict[str, Settings]:
        return {name: restore(values) for name, values in self.params.scenarios.items()}

    @property
    def shard(self) -> tuple[int, int]:
        """This shard's index from zero, and the number of shards."""
        return int(self.wildcards.shard) - 1, int(self.wildcards.shards)

    def read(self, name: str) -> pd.DataFrame:
        return read_result(self.input[name])

    def read_all(self, name: str) -> list[pd.DataFrame]:
        return [read_result(path) for path in self.input.get(name) or []]

    def series(self) -> dict[str, pd.DataFrame]:
        return {table.attrs["source"]["series"]: table for table in self.read_all("series")}

    def _data_checksums(self) -> dict[str, str]:
        """Of the file of each series behind the inputs, however far upstream."""
        if reading := self.params.get("reading"):
            return {reading["series"]: file_checksum(self.params.path)}
        return {name: checksum for path in self.input for name, checksum in read_provenance(path)["data"].items()}

    @cached_property
    def provenance(self) -> dict[str, Any]:
        scenario, used = self.wildcards.get("scenario"), self.params.get("settings") or self.params.get("reading")
        configuration = resolved(self.config, scenario) if scenario else self.params.get("settings") or self.config
        return {
            "rule": self.rule,
            "scenario": scenario,
            "seed": configuration["seed"],
            "configuration": configuration,
            "settings_used": used,
            "inputs": {path: file_checksum(path) for path in self.input},
            "data": self._data_checksums(),
            "code": {"step": self.params.code, "library": library_checksum()},
            "versions": software_versions(),
        }

    def write(self, **tables: pd.DataFrame) -> None:
        for name, table in tables.items():
            write_result(self.output[name], table, self.provenance)
