"""What a job's function is handed: its scenarios, its files, and a record of provenance."""

from collections import defaultdict
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from sortcycle.config.files import expanded
from sortcycle.config.tracking import tracked
from sortcycle.steps.scenario import Scenario
from sortcycle.store import read_provenance, write_result
from sortcycle.versions import code_behind, joint_checksum, software_versions
from sortcycle.workflow.jobs import Job
from sortcycle.workflow.receipts import Receipts
from sortcycle.workflow.run import Run


class Task:
    def __init__(self, run: Run, job: Job) -> None:
        self.run, self.job, self.receipts = run, job, Receipts(run.code)
        self.inputs = self.receipts.inputs(job)  # before they are read, so that a later edit is noticed
        self.outputs = [Path(path) for path in job.outputs]  # a function adds any that it writes only sometimes
        self._read: dict[str, set[str]] = {name: set() for name in job.scenarios}
        files: dict[str, dict[str, list[Path]]] = defaultdict(lambda: defaultdict(list))
        for each in job.inputs:
            files[each.scenario][each.key].append(Path(each.path))
        self.files = files[""]
        self.scenarios = [
            Scenario(name, tracked(s, self._read[name]), files[name], computes=False)
            for name, s in job.scenarios.items()
        ]

    @property
    def scenario(self) -> Scenario:
        (only,) = self.scenarios
        return only

    def settings_used(self) -> dict[str, dict[str, Any]]:
        """So far, by scenario."""
        return self.receipts.settings_used(self.job, self._read)

    def code_used(self) -> dict[str, str]:
        own = [f"workflow.tasks.{self.job.rule.module}"] * bool(self.job.rule.module)
        files = code_behind(["workflow.execute", *own, *(name for r in self.scenarios for name in r.modules)])
        return {name: self.run.code.get(name, "new") for name in files}

    @cached_property
    def _data(self) -> dict[str, str | None]:
        """The checksum of the file of each series behind the inputs, however far upstream."""
        if source := self.files.get("source"):
            return {self.job.given["series"]: self.receipts.fingerprint(str(source[0]))}
        stored = (path for path in self.job.input_paths if path.endswith(".parquet"))
        return {name: checksum for path in stored for name, checksum in read_provenance(path)["data"].items()}

    def provenance(self) -> dict[str, Any]:
        """Ask once the work is done, since it holds the settings read so far."""
        job, used = self.job, self.settings_used()
        single = next(iter(job.scenarios)) if "scenario" in job.wildcards or "point" in job.wildcards else None
        configuration = job.scenarios[single].model_dump(mode="json") if single else self.run.config.plain()
        return {
            "rule": job.rule.name,
            "scenario": job.wildcards.get("scenario"),
            "seed": configuration["seed"],
            "configuration": configuration,
            "settings_used": expanded(used[single]) if single else job.given,
            "inputs": {path: self.receipts.fingerprint(path) for path in job.input_paths},
            "data": self._data,
            "code": {"step": joint_checksum(self.code_used()), "library": joint_checksum(self.run.code)},
            "versions": software_versions(),
        }

    def write(self, *tables: pd.DataFrame) -> None:
        """To the first outputs, in order."""
        provenance = self.provenance()
        for path, table in zip(self.outputs, tables, strict=False):
            write_result(path, table, provenance)
