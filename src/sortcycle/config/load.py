"""Validate merged settings, and give each scenario its own."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import product
from math import prod
from typing import Any

from sortcycle.config import every_country
from sortcycle.config.checks import check_names, check_runnable
from sortcycle.config.countries import UNITED_STATES
from sortcycle.config.layers import (
    LATER_SCENARIOS,
    SCENARIO_NAME,
    defaults,
    expanded,
    for_model,
    merge,
    scenario_values,
)
from sortcycle.config.messages import validate
from sortcycle.config.schema import Selection, Settings
from sortcycle.errors import ConfigError, suggest
from sortcycle.files import PathLike

RESERVED_NAMES = (  # what else results/ holds
    *("comparisons", "history", "logs", "series", "sweep", "tables"),
    *("readme.md", "replication.parquet", "report.html", "summary.txt", "evidence.parquet"),
)
MAX_SWEEP_POINTS = 500


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except ConfigError as error:
        raise ConfigError(f"{error} ({place})") from None


def _as_written(raw: Mapping[str, Any], also_valid: tuple[str, ...] = ()) -> Settings:
    settings = validate(Settings, raw, also_valid)
    check_names(settings)
    return settings


def valid_settings(raw: Mapping[str, Any]) -> Settings:
    """Of one scenario."""
    settings = _as_written(raw)
    return settings.method.settled(settings)


class Config:
    """A whole configuration, validated on construction."""

    def __init__(self, raw: Mapping[str, Any]) -> None:
        spanning = tuple(Selection.model_fields)
        self._raw = raw
        self._top = _as_written({key: value for key, value in raw.items() if key not in spanning}, spanning)
        selection = validate(Selection, {key: raw[key] for key in spanning if key in raw})
        self.run, self.sweep = selection.run, selection.sweep
        self.swept = every_country.scenario_of(self.sweep)
        lowered = [name.lower() for name in selection.scenarios]  # the user's `Full` displaces our `full`
        self.names = [name for name in selection.scenarios if name not in LATER_SCENARIOS or lowered.count(name) == 1]
        self.run = [name for name in self.run if name in self.names or name not in selection.scenarios]
        self._scenarios = {name: self._define(name) for name in self.names}
        self._check_shared_files()
        self._checked: set[str] = set()
        self._left_out = self._leave_out_likelihood()
        for name in self.run:
            self.scenario(name, "run")
        if self.sweep.grid:
            self.sweep_points()

    def _define(self, name: str) -> Settings:
        if not re.fullmatch(SCENARIO_NAME, name) or name.lower() in RESERVED_NAMES or ".vs." in name:
            raise ConfigError(
                f"scenarios: {name!r} cannot name a folder of results/. Use up to 60 letters, digits and ._-, "
                f"avoid .vs. and the names that results/ uses itself, and put other text in the scenario's `label`."
            )
        with _within(f"In scenarios.{name}."):
            return valid_settings(scenario_values(self._raw, name))

    def _leave_out_likelihood(self) -> list[str]:
        """Settings that ran before `likelihood` joined the default run still do, though it might refuse them."""
        if self._raw["run"] != defaults()["run"] or "likelihood" not in self.run:
            return []
        try:
            if self.scenario("likelihood").data.country == UNITED_STATES:
                return []
            reason = "not every country's data suit it. To try it, call: sortcycle run likelihood"
        except ConfigError as error:
            reason = str(error)
        self.run.remove("likelihood")
        return [f"The scenario likelihood was left out: {reason}"]

    def _check_shared_files(self) -> None:
        if len({name.lower() for name in self.names}) < len(self.names):
            raise ConfigError("scenarios: two names differ only in letter case, and would share a folder. Rename one.")
        if len({settings.data.fred.url for settings in self.defined()}) > 1:
            raise ConfigError("data.fred.url must be the same in every scenario, since they share their downloads.")

    def scenario(self, name: str, key: str = "scenarios") -> Settings:
        """A scenario that is about to run; `key` is the setting that asked for it."""
        if name not in self._scenarios:
            raise ConfigError(f"{key}: '{name}' is not defined under scenarios. {suggest(name, self.names)}")
        if name not in self._checked:
            with _within(f"In the scenario '{name}'."):
                check_runnable(self._scenarios[name])
            self._checked.add(name)
        return self._scenarios[name]

    def runnable(self) -> Iterator[Settings]:
        for name in self.names:
            with suppress(ConfigError):
                yield self.scenario(name)

    def plain(self) -> dict[str, Any]:
        """The top level with its values typed, and the keys that span scenarios as written."""
        return self._top.model_dump(mode="json") | {key: self._raw[key] for key in Selection.model_fields}

    def lines_on_scenarios(self) -> list[str]:
        """What the summary says of scenarios that the user wrote."""
        ours, theirs = defaults()["scenarios"], {str(name): body for name, body in self._raw["scenarios"].items()}
        edited = [name for name in self.names if theirs[name] != ours.get(name, ...)]
        lines = [
            f"Your scenarios.{name} is merged over the built-in scenario of that name. To start afresh, rename it."
            if merge(ours[name], theirs[name] or {}) == theirs[name]
            else f"Your scenarios.{name} replaces the built-in scenario of that name, and takes nothing from it."
            for name in edited
            if name in LATER_SCENARIOS and name in ours and name in self.run
        ]
        if idle := [name for name in edited if name not in self.run]:
            lines.append(f"Defined but not run: {', '.join(idle)}. Add to `run`, or call: sortcycle run {idle[0]}")
        return [*self._left_out, *lines]

    def defined(self) -> list[Settings]:
        """Every scenario, whether or not it could run."""
        return list(self._scenarios.values())

    def sweep_points(self) -> list[tuple[dict[str, Any], Settings]]:
        """Every combination of the grid's values, with the settings that it gives."""
        grid = every_country.grid_of(self.sweep)
        if not grid:
            raise ConfigError("sweep.grid is empty. List values to try, such as {parameters.xi: [6, 9]}.")
        if (count := prod(map(len, grid.values()))) > MAX_SWEEP_POINTS:
            raise ConfigError(f"sweep.grid has {count:,} points, and the limit is {MAX_SWEEP_POINTS}.")
        changes = every_country.changes_of(self.sweep, self.scenario(self.swept, "sweep.scenario"))
        base = merge(scenario_values(self._raw, self.swept), changes)
        points = []
        for values in product(*grid.values()):
            point = dict(zip(grid, values, strict=True))
            raw = merge(base, expanded(point))
            with _within(f"In sweep.grid, at {point}."):
                settings = valid_settings(raw)
                check_runnable(settings)
                if not settings.estimation.free:
                    raise ConfigError("estimation.free is empty, so there is nothing to re-estimate.")
                for name in settings.estimation.free:
                    if f"parameters.{name}" in point:
                        raise ConfigError(f"parameters.{name} is estimated. Remove it from estimation.free.")
            points.append((point, settings))
        return points


def runnable(raw: Mapping[str, Any]) -> Settings:
    settings = valid_settings(raw)
    check_runnable(settings)
    return settings


def changed(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """With some values replaced. Keys may be dotted."""
    return runnable(merge(settings.model_dump(), expanded(changes)))


def one_scenario(name: str, changes: Mapping[str, Any] | PathLike | None) -> Settings:
    """See `Model`."""
    raw = for_model(name, changes)
    return Config(raw).scenario(name) if "run" in raw else runnable(raw)
