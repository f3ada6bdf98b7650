"""What a script is handed: its scenarios and files, and a log, provenance and a receipt that look after themselves."""

import resource
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from sortcycle.config.layers import expanded
from sortcycle.config.schema import Settings
from sortcycle.config.sources import reading_of
from sortcycle.config.tracking import NAMES, tracked
from sortcycle.errors import SortcycleError
from sortcycle.locations import STATE
from sortcycle.notes import add_note
from sortcycle.steps.plan import MAKER, STEPS, Step, tables_of
from sortcycle.steps.scenario import Scenario
from sortcycle.store import read_provenance, read_result, write_result
from sortcycle.versions import joint_checksum, loaded_code, loaded_libraries
from sortcycle.workflow.layout import has, identify, series_file, source_files
from sortcycle.workflow.leftovers import put_aside
from sortcycle.workflow.logs import NOTICE, describe_failure, logged
from sortcycle.workflow.receipts import Receipt, Receipts, fingerprint, portable
from sortcycle.workflow.run import Run, Wildcards

STEP_NAMED = {step.name: step for step in STEPS}


class ScenarioOfJob(Scenario):
    """It sees its rule's inputs and computes its script's steps, and nothing else. It records the settings read."""

    def __init__(self, name: str, settings: Settings, files: Mapping[str, list[Path]], inputs: list[str]) -> None:
        self.read: set[str] = set()
        self.steps: list[Step] = []
        self.sources: dict[str, pd.DataFrame] = {}
        self._inputs = inputs
        super().__init__(name, tracked(settings, self.read), files, computes=False)

    def __contains__(self, table: str) -> bool:
        exists = table in MAKER and has(self.settings, table)  # always asked, so that its settings count as read
        return table in self.files or (exists and MAKER[table] in self.steps)

    def notes(self, *tables: str, level: str | None = None) -> list[str]:
        if not tables:
            tables_of(self.settings)  # which tables there are decides which notes there are
        return super().notes(*tables, level=level)

    def series(self, name: str) -> pd.DataFrame:
        if name not in self.sources:
            from sortcycle.data.series import prepare_series

            if (path := series_file(reading := reading_of(self.settings.data, name))) not in self._inputs:
                raise KeyError(f"the rule does not list {path} among its inputs")
            is_bundled = reading["source"] == "bundled"
            self.sources[name] = prepare_series(reading, Path(path)) if is_bundled else read_result(path)
        return self.sources[name]

    def require(self, step: Step) -> None:
        """Or a step would take a table that its rule forgot for one that the scenario does not have."""
        if missing := [table for table in step.reads if table not in self and has(self.settings, table)]:
            raise KeyError(f"{step.name} reads {missing}, which the rule does not list among its inputs")


class Job:
    def __init__(self, run: Run, rule: str, wildcards: Wildcards, inputs: list[str], outputs: list[str]) -> None:
        self.run, self.rule, self.wildcards, self.receipts = run, rule, dict(wildcards), Receipts(run)
        self.given = run.given(rule, wildcards)
        self.inputs = list(dict.fromkeys([*inputs, *(source_files(self.given) if rule == "prepare_series" else ())]))
        self.outputs = list(map(Path, outputs))  # a script adds any that it writes only sometimes
        self._seen = {portable(path): fingerprint(path) for path in self.inputs}  # before they are read
        self._settings = run.scenarios(wildcards, rule)
        files: dict[str, dict[str, list[Path]]] = defaultdict(lambda: defaultdict(list))
        for path in self.inputs:
            if found := identify(path):
                files[found["scenario"]][found["table"]].append(Path(path))
                self._require_own_shard(path, found)
        self.scenarios = [ScenarioOfJob(name, s, files[name], self.inputs) for name, s in self._settings.items()]

    def _require_own_shard(self, path: str, found: dict[str, str]) -> None:
        """A job left over from another run may have overwritten it."""
        if "shard" in found:
            wildcards = {key: found[key] for key in ("scenario", "shard", "shards")}
            receipt = self.receipts.of(MAKER[found["table"]].name, wildcards)
            if not receipt or any(self.receipts.changes(receipt, self._settings)):
                raise SortcycleError(
                    f"{path} was not made under this run's settings and code, so it was not used. "
                    "Make sure that no other run is writing to this directory, and run again."
                )

    @property
    def scenario(self) -> ScenarioOfJob:
        (only,) = self.scenarios
        return only

    @staticmethod
    def notice(text: str) -> None:
        """A line that the user sees even when Snakemake's output is hidden."""
        print(NOTICE + " ".join(text.split()), file=sys.stderr)

    def _require(self, step: Step, path: Path) -> None:
        if not step.when(self.scenario.settings):
            raise SortcycleError(f"{path} was asked for, but this scenario has no such result. See docs/results.md.")

    def compute(self, *steps: Callable[..., Any]) -> None:
        """Write the rule's tables, which these steps make. A step is skipped if its shards are among the inputs."""
        r = self.scenario
        r.steps = [STEP_NAMED[step.__name__] for step in steps]
        names = {path: (identify(path.as_posix()) or {})["table"] for path in self.outputs}
        self._require(MAKER[names[self.outputs[0]]], self.outputs[0])
        for step in r.steps:
            if step.when(r.settings) and step.writes[0] not in r.files:
                r.require(step)
        if "shard" in self.wildcards:
            shard = int(self.wildcards["shard"]) - 1, int(self.wildcards["shards"])
            self.write(r.run(r.steps[-1], *shard)[names[self.outputs[0]]])
        else:
            self.write(*(self._whole(name) for name in names.values()))

    def _whole(self, name: str) -> pd.DataFrame:
        """A rule writes the same files for every scenario, so a table that this one lacks is left empty."""
        if name in self.scenario:
            parts = self.scenario.shards(name)
            return parts[0] if len(parts) == 1 else pd.concat(parts, ignore_index=True)
        add_note(empty := pd.DataFrame(), "note", f"This scenario has no table `{name}`. See docs/results.md.")
        return empty

    def draw(self) -> None:
        """The figures among the rule's outputs."""
        from sortcycle.reporting.figures.scenario import draw
        from sortcycle.reporting.figures.style import absent, save

        paths = [path for path in self.outputs if path.parent.name == "figures"]
        steps = {path.stem: next(step for step in STEPS if path.stem in step.figures) for path in paths}
        self._require(steps[paths[0].stem], paths[0])
        for name, step in steps.items():
            if applies := step.when(self.scenario.settings):
                self.scenario.require(step)
            save(draw(self.scenario, name) if applies else absent(), (path for path in paths if path.stem == name))

    def _settings_read(self) -> dict[str, dict[str, Any]]:
        return {r.name: self.receipts.values(self._settings[r.name], r.read) for r in self.scenarios}

    def _data(self) -> dict[str, str | None]:
        """The checksum of the file of each series behind the inputs, however far upstream."""
        if self.rule == "prepare_series":
            return {self.given["series"]: next(iter(self._seen.values()), None)}
        stored = (read_provenance(path)["data"] for path in self.inputs if path.endswith(".parquet"))
        read = {name: table.attrs["source"]["sha256"] for r in self.scenarios for name, table in r.sources.items()}
        return {name: checksum for data in stored for name, checksum in data.items()} | read

    def provenance(self) -> dict[str, Any]:
        """Ask once the work is done, since it holds the settings read so far."""
        single = self.scenario.name if self.wildcards.keys() & {"scenario", "point"} else None
        configuration = self._settings[single].model_dump(mode="json") if single else self.run.config.plain()
        read = self._settings_read()[single] if single else {}
        software = {name: version for name, version in self.run.software.items() if name != "prefix"}
        return {
            "rule": self.rule,
            "scenario": self.wildcards.get("scenario"),
            "seed": configuration["seed"],
            "configuration": configuration,
            "settings_used": expanded({key: read[key] for key in read if NAMES not in key}) if single else self.given,
            "inputs": self._seen,
            "data": self._data(),
            "code": {"step": joint_checksum(loaded_code()), "library": joint_checksum(self.run.code)},
            "versions": software | {"python": sys.version.split()[0]} | loaded_libraries(),
        }

    def write(self, *tables: pd.DataFrame) -> None:
        """To the first outputs, in order."""
        provenance = self.provenance()
        for path, table in zip(self.outputs, tables, strict=False):
            write_result(path, table, provenance)

    def leave_receipt(self, log: str) -> None:
        code = loaded_code()
        if edited := [name for name, checksum in code.items() if self.run.code.get(name) != checksum]:
            raise SortcycleError(f"the code in {edited[0]} was edited during the run. Run again.")
        made = {path.as_posix(): fingerprint(str(path)) for path in self.outputs if path.is_file()}
        earlier = getattr(self.receipts.of(self.rule, self.wildcards), "outputs", ())
        put_aside(Path(path) for path in earlier if path not in made and Path(path).exists())
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (10**6 if sys.platform == "darwin" else 1000)
        Receipt(
            self.rule,
            self.wildcards,
            self.given,
            self._settings_read(),
            code,
            loaded_libraries(),
            in_conda=sys.prefix != self.run.software["prefix"] and Path(sys.prefix, "conda-meta").is_dir(),
            inputs=self._seen,
            outputs=made,
            log=log,
            cpu_seconds=round(time.process_time(), 2),
            peak_mb=peak,
        ).write()


@contextmanager
def job_of(snakemake: Any) -> Iterator[Job]:
    """Around a script's work. A failure ends the script with one line in its log, and leaves no receipt."""
    rule = Path(sys.modules["__main__"].__file__ or "").stem  # the script's name, which renaming a rule leaves alone
    wildcards, log = dict(snakemake.wildcards.items()), snakemake.log[0]
    inputs = [path for path in snakemake.input if not Path(path).is_relative_to(STATE)]
    with logged(Path(log)) as file:
        if snakemake.threads > 1:
            Job.notice(f"{rule} uses one of its {snakemake.threads} threads. To share work out, set `shards`.")
        try:
            yield (job := Job(Run.rejoin(), rule, wildcards, inputs, list(snakemake.output)))
            if not rule.startswith("fetch_"):
                job.leave_receipt(log)
        except Exception as error:
            print(describe_failure(error, wildcards.get("scenario"), file), file=sys.__stderr__)
            sys.exit(1)
