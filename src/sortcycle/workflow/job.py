"""What a script is handed: its scenarios and files, and a log, provenance and a receipt that look after themselves."""

import resource
import sys
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from sortcycle.config.layers import expanded
from sortcycle.config.schema import Settings
from sortcycle.config.sources import reading_of
from sortcycle.errors import SortcycleError
from sortcycle.locations import STATE
from sortcycle.notes import add_notes
from sortcycle.notes.run import no_such_table
from sortcycle.steps.plan import FRAMES, MAKER, has, why_absent
from sortcycle.steps.plan.kinds import Step, all_hold
from sortcycle.steps.scenario import Scenario
from sortcycle.store import read_provenance, read_result, write_result
from sortcycle.versions import joint_checksum
from sortcycle.workflow import lock
from sortcycle.workflow.aside import put_aside
from sortcycle.workflow.footprint import YOURS, loaded_code, loaded_libraries, own_files
from sortcycle.workflow.layout import identify, series_file, source_files
from sortcycle.workflow.logs import NOTICE, describe_failure, logged
from sortcycle.workflow.receipts import Receipt, Receipts, fingerprint, portable, rule_of
from sortcycle.workflow.run import Run, Wildcards
from sortcycle.workflow.tracking import NAMES, tracked


class ScenarioOfJob(Scenario):
    """It sees only its rule's inputs, computes only the steps behind its outputs, and records the settings read."""

    def __init__(self, name: str, settings: Settings, files: Mapping[str, list[Path]], inputs: list[str]) -> None:
        self.read: set[str] = set()
        self.steps: list[Step] = []
        self.sources: dict[str, pd.DataFrame] = {}
        self._inputs = inputs
        super().__init__(name, tracked(settings, self.read), files, computes=False)

    def __contains__(self, table: str) -> bool:
        if table not in MAKER:
            return table in self.files
        return has(self.settings, table) and (table in self.files or MAKER[table] in self.steps)

    def series(self, name: str) -> pd.DataFrame:
        if name not in self.sources:
            from sortcycle.data.series import prepare_series

            if (path := series_file(reading := reading_of(self.settings.data, name))) not in self._inputs:
                raise KeyError(f"the rule does not list {path} among its inputs")
            is_bundled = reading["source"] == "bundled"
            self.sources[name] = prepare_series(reading, Path(path)) if is_bundled else read_result(path)
        return self.sources[name]

    def require(self, reader: str, tables: Iterable[str]) -> None:
        """Or a step would take a table that its rule forgot for one that the scenario does not have."""
        if missing := [table for table in tables if table not in self and has(self.settings, table)]:
            raise KeyError(f"{reader} reads {missing}, which the rule does not list among its inputs")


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

    def _refuse(self, cause: str) -> SortcycleError:
        return SortcycleError(f"{self.outputs[0]} was asked for, but this scenario has no such result. {cause}")

    def _steps_behind(self, tables: Iterable[str]) -> list[Step]:
        """Their makers, and those of any working tables that no shard has brought."""
        steps = [MAKER[table] for table in tables if table not in self.scenario.files]
        wanted = [table for step in steps for table in step.reads if FRAMES[table].working]
        return [*steps, *self._steps_behind(wanted)] if wanted else steps

    def compute(self) -> None:
        """The tables among the rule's outputs."""
        r, names = self.scenario, [(identify(path.as_posix()) or {})["table"] for path in self.outputs]
        if not has(r.settings, names[0]):
            raise self._refuse(why_absent(r.settings, names[0]))
        r.steps = self._steps_behind(names)
        for step in r.steps:
            if all_hold(step.needs, r.settings):
                r.require(step.name, step.reads)
        if "shard" in self.wildcards:
            shard = int(self.wildcards["shard"]) - 1, int(self.wildcards["shards"])
            self.write(r.run(MAKER[names[0]], *shard)[names[0]])
        else:
            self.write(*map(self._whole, names))

    def _whole(self, name: str) -> pd.DataFrame:
        """A rule writes the same files for every scenario, so a table that this one lacks is left empty."""
        if name in self.scenario:
            parts = self.scenario.shards(name)
            return parts[0] if len(parts) == 1 else pd.concat(parts, ignore_index=True)
        add_notes(empty := pd.DataFrame(), [no_such_table(name)])
        return empty

    def render(self) -> None:
        """The figures and typeset tables among the rule's outputs."""
        from sortcycle.reporting.exhibits import FIGURES
        from sortcycle.reporting.figures.scenario import draw
        from sortcycle.reporting.figures.style import absent, save

        r, pictures = self.scenario, [path for path in self.outputs if path.parent.name == "figures"]
        if pictures and not (first := FIGURES[pictures[0].stem]).exists(r.settings):
            raise self._refuse(first.why_absent(r.settings))
        for name in dict.fromkeys(path.stem for path in pictures):
            if exists := FIGURES[name].exists(r.settings):
                r.require(name, FIGURES[name].reads)
            save(draw(r, name) if exists else absent(), (path for path in pictures if path.stem == name))
        if typeset := [path for path in self.outputs if path.parent.name == "tables"]:
            from sortcycle.reporting.tables.scenario import scenario_table
            from sortcycle.reporting.tables.typeset import write_tables

            names = (path.stem for path in typeset if path.suffix == ".csv")
            write_tables({name: scenario_table(r, name) for name in names}, typeset, r.name)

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
        read, code = self._settings_read()[single] if single else {}, loaded_code()
        software = {name: version for name, version in self.run.software.items() if name != "prefix"}
        return {
            "rule": self.rule,
            "scenario": self.wildcards.get("scenario"),
            "seed": configuration["seed"],
            "configuration": configuration,
            "settings_used": expanded({key: read[key] for key in read if NAMES not in key}) if single else self.given,
            "inputs": self._seen,
            "data": self._data(),
            "code": {"step": joint_checksum(code), "library": joint_checksum(self.run.code)},
            "own_code": {file: code[YOURS + file] for file in own_files(code)},
            "versions": software | {"python": sys.version.split()[0]} | loaded_libraries(),
        }

    def write(self, *tables: pd.DataFrame) -> None:
        """To the first outputs, in order."""
        provenance = self.provenance()
        for path, table in zip(self.outputs, tables, strict=False):
            write_result(path, table, provenance)

    def leave_receipt(self, log: str) -> None:
        code = loaded_code()
        if edited := [name for name, checksum in code.items() if self.run.checksum(name) != checksum]:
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
    wildcards, log = dict(snakemake.wildcards.items()), snakemake.log[0]
    markers = [path for path in snakemake.input if Path(path).is_relative_to(STATE)]
    inputs = [path for path in snakemake.input if path not in markers]
    rule = rule_of(markers[0]) if markers else "a download"  # which has neither a marker nor a receipt
    try:
        lock.end_with_run()
        lock.for_job()
        with logged(Path(log)):
            if snakemake.threads > 1:
                Job.notice(f"{rule} uses one of its {snakemake.threads} threads. To share work out, set `shards`.")
            yield (job := Job(Run.rejoin(), rule, wildcards, inputs, list(snakemake.output)))
            if markers:
                job.leave_receipt(log)
    except Exception as error:
        print(describe_failure(error, wildcards.get("scenario"), log), file=sys.stderr)
        sys.exit(1)
