"""The jobs of a configuration: each rule with its wildcards filled in, and what it depends on."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from sortcycle.config.catalogue import catalogue
from sortcycle.config.load import Config
from sortcycle.config.schema import Settings
from sortcycle.config.sources import available_series, download_of, reading_of, series_behind, source_path
from sortcycle.errors import ConfigError
from sortcycle.files import digest
from sortcycle.locations import BUNDLED_DATA, CAPTIONS
from sortcycle.reporting.catalogue import COMPARED, ESTIMATED, REPLICATED
from sortcycle.steps.plan import MAKER, RESULT_TABLES, STEPS, Step
from sortcycle.workflow.rules import RULES, Rule, table_file

STEP_NAMED = {step.name: step for step in STEPS}
ACROSS_THE_RUN = ("compare_with_paper", "gather_evidence")
SCENARIO_READS = {
    "tabulate_scenario": RESULT_TABLES,
    "keep_history": COMPARED,
    "simulate_panel": ("parameters", "simulation"),
}


class Input(NamedTuple):
    path: str
    maker: "Job | None" = None  # None for a file that no job makes
    scenario: str = ""
    key: str = ""  # under which that scenario's steps find it


@dataclass(eq=False)
class Job:
    rule: Rule
    wildcards: Mapping[str, str]
    scenarios: dict[str, Settings] = field(default_factory=dict)
    inputs: list[Input] = field(default_factory=list)
    given: Any = None  # plain data that the job depends on, beside its scenarios' settings and its inputs

    @cached_property
    def outputs(self) -> list[str]:
        return [pattern.format_map(self.wildcards) for pattern in self.rule.outputs]

    @cached_property
    def log(self) -> Path:
        return Path(self.rule.log.format_map(self.wildcards))

    @property
    def input_paths(self) -> list[str]:
        return list(dict.fromkeys(each.path for each in self.inputs))

    @property
    def needs(self) -> list["Job"]:
        return list(dict.fromkeys(each.maker for each in self.inputs if each.maker))

    @property
    def sized_by(self) -> Settings | None:
        return next(iter(self.scenarios.values()), None)

    def with_ancestors(self) -> list["Job"]:
        found, waiting = {self: None}, [self]
        while waiting:
            new = [job for job in waiting.pop().needs if job not in found]
            found |= dict.fromkeys(new)
            waiting += new
        return list(found)


def _local(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


class Jobs:
    def __init__(self, config: Config) -> None:
        self.config = config
        self._jobs: dict[tuple[str, ...], Job] = {}
        self._readings: dict[str, dict[str, Any]] = {}
        self._requests: dict[str, dict[str, Any]] = {}

    def get(self, rule: str, wildcards: Mapping[str, str] | None = None) -> Job:
        wildcards = dict(wildcards or {})
        if (key := (rule, *(wildcards[name] for name in sorted(wildcards)))) not in self._jobs:
            job = Job(RULES[rule], wildcards)
            if "scenario" in wildcards:
                self._within_scenario(job, wildcards["scenario"])
            else:
                getattr(self, f"_{'fetch' if job.rule.downloads else rule}")(job)
            self._jobs[key] = job
        return self._jobs[key]

    def of_step(self, step: Step, name: str) -> list[Job]:
        """One job, one for each shard, or none if the scenario has no such step."""
        s = self.config.scenario(name)
        if not step.when(s):
            return []
        count = step.shards(s) if step.shards else 0
        shards = [{"shard": str(i + 1), "shards": str(count)} for i in range(count)] or [{}]
        return [self.get(step.name, {"scenario": name} | shard) for shard in shards]

    def of_scenario(self, name: str) -> list[Job]:
        steps = [job for step in STEPS for job in self.of_step(step, name)]
        return [*steps, *(self.get(rule, {"scenario": name}) for rule in SCENARIO_READS)]

    def default(self) -> list[Job]:
        """Every job of a run that names no target."""
        return list(
            dict.fromkeys(job for last in ("write_readme", "write_summary") for job in self.get(last).with_ancestors())
        )

    def downloads(self, names: Iterable[str]) -> dict[str, dict[str, Any]]:
        """The request behind each file that these scenarios download."""
        data = (self.config.scenario(name).data for name in names)
        found = ((one, series, download_of(one, series)) for one in data for series in available_series(one))
        return {str(source_path(reading_of(one, series))): request for one, series, request in found if request}

    @cached_property
    def points(self) -> dict[str, tuple[dict[str, Any], Settings]]:
        """By a name that depends on the point alone, so that a longer grid reuses it."""
        return {digest(sorted(at.items())): (at, s) for at, s in self.config.sweep_points()}

    def _tables(self, name: str, tables: Iterable[str]) -> Iterator[Input]:
        for table in tables:
            for job in self.of_step(MAKER[table], name):
                yield Input(table_file(table).format_map(job.wildcards), job, name, table)

    def _register(self, s: Settings, series: str) -> str:
        """Scenarios that read a series alike share one file."""
        reading = reading_of(s.data, series)
        self._readings[name := f"{series}-{digest(reading)}"] = reading
        if request := download_of(s.data, series):
            self._requests.setdefault(str(source_path(reading)), request)
        return name

    def _series(self, name: str, s: Settings, wanted: Iterable[str]) -> Iterator[Input]:
        for series in wanted:
            job = self.get("prepare_series", {"reading": self._register(s, series)})
            yield Input(job.outputs[0], job, name, f"series/{series}")

    def _registered(self, known: Mapping[str, Any], key: str, job: Job) -> Any:
        """A file that was asked for by name may belong to any scenario or point."""
        if key not in known:
            points = [s for _, s in self.points.values()] if self.config.sweep.grid else []
            for s in (*self.config.runnable(), *points):
                for series in available_series(s.data):
                    self._register(s, series)
        if key not in known:
            raise ConfigError(f"{job.outputs[0]} was asked for, but no scenario reads it. Check the name.")
        return known[key]

    def _within_scenario(self, job: Job, name: str) -> None:
        s = job.scenarios[name] = self.config.scenario(name)
        if job.rule.name in SCENARIO_READS:
            job.inputs += self._tables(name, SCENARIO_READS[job.rule.name])
            return
        step = STEP_NAMED[job.rule.name]
        if not step.when(s):
            raise ConfigError(
                f"{job.outputs[0]} was asked for, but the scenario {name} has no such result. "
                "Errors need a free parameter, and the bootstrap also needs draws and a target that is `data`."
            )
        job.inputs += self._series(name, s, step.series(s))
        for each in self._tables(name, step.reads):  # a shard reads only its own part of an earlier step's shards
            if not (step.shards and MAKER[each.key].shards) or (each.maker and each.maker.wildcards == job.wildcards):
                job.inputs.append(each)

    def _across(self, job: Job, names: Iterable[str], tables: Iterable[str]) -> None:
        for name in names:
            job.scenarios[name] = self.config.scenario(name)
            job.inputs += self._tables(name, tables)

    def _everything_from(self, job: Job, *makers: Job) -> None:
        job.inputs += [Input(path, maker) for maker in makers for path in maker.outputs]

    def _fetch(self, job: Job) -> None:
        job.given = self._registered(self._requests, job.outputs[0], job)

    def _prepare_series(self, job: Job) -> None:
        job.given = self._registered(self._readings, job.wildcards["reading"], job)
        path, maker = source_path(job.given), None
        if request := self._requests.get(str(path)):
            from_fred = request["kind"] == "fred"
            maker = self.get(
                *(("fetch_series", {"download": path.stem}) if from_fred else ("fetch_dataset", {"dataset": path.name}))
            )
        job.inputs.append(Input(_local(path), maker, key="source"))

    def _compare_scenarios(self, job: Job) -> None:
        self._across(job, (job.wildcards["old"], job.wildcards["new"]), dict.fromkeys(COMPARED + ESTIMATED))

    def _estimate_point(self, job: Job) -> None:
        if job.wildcards["point"] not in self.points:
            raise ConfigError(f"{job.outputs[0]} was asked for, but sweep.grid has no such point.")
        s = job.scenarios["sweep"] = self.points[job.wildcards["point"]][1]
        job.inputs += self._series("sweep", s, series_behind(s, s.computed_targets))

    def _sweep(self, job: Job) -> None:
        grid = [at for at, _ in self.config.sweep_points()]
        job.given = [{key: str(value) for key, value in at.items()} for at in grid]
        self._everything_from(job, *(self.get("estimate_point", {"point": digest(sorted(at.items()))}) for at in grid))

    def _compare_with_paper(self, job: Job) -> None:
        self._across(job, self.config.run, dict.fromkeys(REPLICATED + ESTIMATED))

    def _gather_evidence(self, job: Job) -> None:
        self._across(job, self.config.run, ["observations"])
        bundled = ["catalogue.yaml", *(dataset.file for dataset in catalogue().values() if not dataset.url)]
        job.inputs += [Input(_local(BUNDLED_DATA / name)) for name in bundled]

    def _captions(self, job: Job) -> None:
        job.inputs += [Input(_local(path), key="caption") for path in sorted(CAPTIONS.glob("*.rst"))]

    def _revisions(self, job: Job) -> None:
        for name in self.config.run:
            history = self.get("keep_history", {"scenario": name})
            job.inputs.append(Input(history.outputs[1], history, name, "revision"))

    def _write_report(self, job: Job) -> None:
        self._across(job, self.config.run, RESULT_TABLES)
        self._revisions(job)
        for name in self.config.run:
            for drawing in (each for step in STEPS if step.figures for each in self.of_step(step, name)):
                pictures = (path for path in drawing.outputs if path.endswith(".png"))
                job.inputs += [Input(path, drawing, name, f"figures/{Path(path).stem}") for path in pictures]
        self._everything_from(job, *map(self.get, ACROSS_THE_RUN))
        self._captions(job)

    def _write_summary(self, job: Job) -> None:
        self._across(job, self.config.run, RESULT_TABLES)
        self._revisions(job)
        job.given = self.config.remarks()

    def extras(self) -> list[Job]:
        """The panels and the sweep, which are built only on request, if they have been."""
        jobs = [self.get("simulate_panel", {"scenario": name}) for name in self.config.run]
        jobs += [self.get("sweep")] if self.config.sweep.grid else []
        return [job for job in jobs if Path(job.outputs[0]).exists()]

    def _export_tables(self, job: Job) -> None:
        self._across(job, self.config.run, RESULT_TABLES)
        makers = (*(self.get(rule) for rule in ACROSS_THE_RUN), *self.extras())
        job.inputs += [Input(maker.outputs[0], maker) for maker in makers]

    def _write_readme(self, job: Job) -> None:
        self._across(job, self.config.run, COMPARED)
        tables = (self.get("tabulate_scenario", {"scenario": name}) for name in self.config.run)
        self._everything_from(job, self.get("write_report"), self.get("gather_evidence"), *tables)
        self._captions(job)
