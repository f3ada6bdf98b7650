"""The results that go into a deposit: all that are current, less those that hold data which may not be passed on."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

from sortcycle.config.parsing import as_yaml, read_file
from sortcycle.files import file_checksum
from sortcycle.reporting.exhibits import holds
from sortcycle.workflow.deposit.places import Places
from sortcycle.workflow.layout import Reading
from sortcycle.workflow.receipts import Receipt, Receipts

Members = dict[str, Path | str]  # by name in the zip: a file, or its text
TEXT = (".txt", ".tex", ".csv", ".md", ".html")


def readings_of(jobs: Iterable[Receipt]) -> list[Reading]:
    """Of the downloads and the user's own files."""
    return [job.given for job in jobs if job.rule == "prepare_series"]


def restricted(readings: list[Reading]) -> list[Reading]:
    """A file that one series marks as restricted is so for all."""

    def file(reading: Reading) -> Path | None:
        return Path(reading["record"]["file"]).expanduser().resolve() if reading["source"] == "file" else None

    closed = {file(reading) for reading in readings if not reading["record"]["shareable"]} - {None}
    return [reading for reading in readings if not reading["record"]["shareable"] or file(reading) in closed]


class Results:
    """`scratch` takes the copies of tables that had to be rewritten."""

    def __init__(self, receipts: Receipts, jobs: list[Receipt], places: Places, scratch: Path) -> None:
        self._receipts, self._places, self._scratch = receipts, places, scratch
        self.restricted = restricted(readings_of(jobs))
        self.members: Members = {}
        self.withheld: list[str] = []
        for job in jobs:
            self._add(job)

    def _add(self, job: Receipt) -> None:
        """After the jobs before it, whose files' new checksums it records."""
        if job.path.as_posix() in self.members:
            return
        for earlier in filter(None, map(self._receipts.maker.get, job.inputs)):
            self._add(earlier)
        behind = readings_of(self._receipts.behind(job.outputs))
        closed = {reading["series"] for reading in behind if reading in self.restricted}
        for path in map(Path, job.outputs):
            if path.parent.name == "revision" and path.name != "summary.txt":
                continue  # comparisons with earlier runs stay behind, as the history does
            if self._shows(job, path, closed):
                self.withheld.append(path.as_posix())
            else:
                self.members[path.as_posix()] = self._without_paths(path)
        self.members[job.path.as_posix()] = json.dumps(self._places.in_values(asdict(job)))

    def _shows(self, job: Receipt, path: Path, closed: set[str]) -> bool:
        if job.rule == "sweep" and path.suffix in (".pdf", ".png"):  # whose labels are the grid's values
            return self._places.in_values(job.given) != job.given
        name = "revision" if path.parent.name == "revision" else path.stem
        return bool(closed if job.rule == "prepare_series" else holds(name, among=closed))

    def _without_paths(self, path: Path) -> Path | str:
        if path.suffix == ".parquet":
            if (copy := self._places.in_table(path, self._scratch / path)) != path:
                self._places.checksums[file_checksum(path)] = file_checksum(copy)
            return copy
        if path.suffix == ".yaml" and (cleaned := self._places.in_values(saved := read_file(path))) != saved:
            return as_yaml(cleaned)
        if path.suffix in TEXT and self._places.moved:
            return self._places.in_text(path.read_bytes().decode())
        return path
