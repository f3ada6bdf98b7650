"""A scenario that was loaded from a folder. It is one run, whatever has happened since to the files around it."""

import warnings
from collections.abc import Mapping
from typing import Any, cast

import pandas as pd

from sortcycle.config.functions import OwnFunction
from sortcycle.config.schema import Settings
from sortcycle.errors import DataError, FunctionError
from sortcycle.notes import add_notes
from sortcycle.notes.folder import unknown_version
from sortcycle.own_code import checksum_now
from sortcycle.steps.plan.kinds import Step
from sortcycle.steps.scenario import Scenario, Tables
from sortcycle.store import Snapshot, read_provenance

REMEDY = "Restore the version that made it, in the working directory, or run the scenario again."


def own_code(settings: Settings) -> dict[str, str]:
    """The checksums of the user's files, which are read at the first call and never again."""
    return {file: found for function in settings.functions().values() for file, found in function.checksums().items()}


def _data_of(r: Scenario) -> dict[str, str]:
    read = {key.removeprefix("series/"): parts[0] for key, parts in r._parts.items() if key.startswith("series/")}
    return {name: table.attrs["source"]["sha256"] for name, table in read.items()}


def origins(r: Scenario) -> dict[str, Any]:
    """For the provenance of a save: the checksums of the data and of the user's code."""
    if not isinstance(r, LoadedScenario):
        return {"data": _data_of(r), "own_code": own_code(r.settings)}
    data = {"data": _data_of(r) | r.data}
    return data | {"own_code": own_code(r.settings) | r.code} if r.records_code else data


class LoadedScenario(Scenario):
    """A table that the folder lacks is computed only from the data and the functions that the others came from."""

    def __init__(self, name: str, settings: Settings, files: Mapping[str, Snapshot]) -> None:
        super().__init__(name, settings, cast(Any, {table: [file] for table, file in files.items()}))
        records = list(map(read_provenance, files.values()))
        self.data = {series: found for record in records for series, found in record.get("data", {}).items()}
        self.code = {file: found for record in records for file, found in record.get("own_code", {}).items()}
        self.records_code = all("own_code" in record for record in records)  # releases up to 1.2 did not
        own_code(settings)  # so that a later edit, or another working directory, changes nothing

    def on_same_data(self, settings: Settings) -> Scenario:
        other = LoadedScenario(self.name, settings, {})
        other._parts, other.data = super().on_same_data(settings)._parts, self.data
        return other

    def _edited(self, function: OwnFunction) -> list[str]:
        """Among its own files, and any module that was fetched from another folder."""
        named = {*own_code(self.settings), *self.settings.code_files()}
        fetched = [file for file in self.code if file not in named]
        now = {file: checksum_now(file) for file in fetched} | function.checksums()
        return [file for file, found in now.items() if self.code.get(file, found) != found]

    def run(self, step: Step, *shard: int) -> Tables:
        functions = {key: function for key, function in self.settings.functions().items() if function.file}
        calls = {key: function.calls for key, function in functions.items()}
        tables = super().run(step, *shard)
        called = {key: function for key, function in functions.items() if function.calls > calls[key]}
        for key, function in called.items():
            if edited := self._edited(function):
                self._built.clear()
                raise FunctionError(
                    f"{key}: {' and '.join(edited)} changed after this result was made, so the frame "
                    f"{step.writes[0].name}, which its folder lacks, would belong to another run. {REMEDY}"
                )
        if called and not self.records_code:
            note = unknown_version(sorted({str(function.file) for function in called.values()}))
            warnings.warn(str(note), stacklevel=2)
            for table in tables.values():
                add_notes(table, [note])
        return tables

    def series(self, name: str) -> pd.DataFrame:
        source = (table := super().series(name)).attrs["source"]
        if self.data.get(name) not in (None, source["sha256"]):
            del self._parts[f"series/{name}"]
            raise DataError(
                f"data.series.{name}: {source.get('file') or 'its source'} changed after this result was made, so a "
                f"frame that its folder lacks would belong to another run. {REMEDY}"
            )
        return table
