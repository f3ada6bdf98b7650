"""Lay settings over one another: the defaults, then each file, then the command line.

Settings travel one way. parsing.py reads them, this module merges them, and load.py validates the whole.
"""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from functools import cache, reduce
from pathlib import Path
from typing import Any

from sortcycle.config.parsing import as_typed, measured, parse, read_file, require_within_limits
from sortcycle.errors import ConfigError, suggest
from sortcycle.files import PathLike
from sortcycle.locations import DEFAULT_CONFIG

SPANNING = ("run", "sweep", "scenarios")  # the keys that belong to no one scenario
ALREADY_MERGED = "sortcycle_merged"  # the key under which the command hands its settings to Snakemake, as JSON
SCENARIO_NAME = r"[^\W_][\w.-]{0,59}"
UNNAMED = "saved"  # the scenario of saved settings whose name is not known
FIRST_SCENARIOS = ("published", "paper", "data", "shocks", "joint")
# Built in since release 1.0, so that an older configuration may use these names for scenarios of its own.
LATER_SCENARIOS = ("reconstructed", "distorted", "full", "likelihood", "capital_wedge", "dispersion", "dispersion_full")
BEFORE_WEIGHTS = {"panel": {"weighted": False}}  # what complete settings meant before they had this key
_SECTIONS_OF_A_WHOLE_FILE = frozenset(  # as `init` wrote it in 1.0
    {"parameters", "shocks", "household", "data", "moments", "targets"}
    | {"simulation", "irf", "estimation", "inference", "sweep", "panel"}
)


@cache
def _defaults() -> dict[str, Any]:
    return read_file(DEFAULT_CONFIG)


def defaults() -> dict[str, Any]:
    return deepcopy(_defaults())


def merge(base: Mapping[str, Any], override: Mapping[str, Any], within: str = "") -> dict[str, Any]:
    """Sections merge key by key, and an empty one changes nothing. Anything else, lists included, is replaced."""
    merged = dict(base)
    for key, value in override.items():
        is_section = isinstance(merged.get(key), Mapping) and within != "targets"
        if is_section and isinstance(value, Mapping):
            merged[key] = merge(merged[key], value, key)
        elif not (is_section and value is None and key != "where"):
            merged[key] = value
    return merged


def _nested(key: str, value: Any) -> dict[str, Any]:
    require_within_limits(f"The key {key[:40]}...", depth=key.count("."))
    head, _, rest = key.partition(".")
    return {head: _nested(rest, value) if rest else value}


def expanded(dotted: Mapping[str, Any]) -> dict[str, Any]:
    """{'a': {'b': 1}} for {'a.b': 1}."""
    return reduce(merge, (_nested(key, value) for key, value in dotted.items()), {})


def is_saved(values: Mapping[str, Any]) -> bool:
    """Whether these are one scenario's complete settings, as in results/SCENARIO/config.yaml."""
    with suppress(KeyError, TypeError):  # only a saved file spells out options that are not set
        return "scenarios" not in values and values["data"]["series"]["recessions"]["top50_column"] is None
    return False


def as_changes(saved: Mapping[str, Any]) -> dict[str, Any]:
    """Saved settings, such that merging them over any scenario brings back no target that they had dropped."""
    own = merge(BEFORE_WEIGHTS, {key: value for key, value in saved.items() if key not in ("run", "sweep")})
    return own | {"targets": own["targets"] | {n: None for n in _defaults()["moments"] if n not in own["targets"]}}


def merge_file(base: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """As `merge`, but a whole file's scenario takes nothing from a later built-in one of the same name."""
    own, ours = values.get("scenarios"), base.get("scenarios")
    if is_whole := values.keys() >= _SECTIONS_OF_A_WHOLE_FILE:
        base = merge(base, BEFORE_WEIGHTS)
    if is_whole and isinstance(own, Mapping) and isinstance(ours, Mapping):
        built_in = _defaults()["scenarios"]  # which a checkout may have edited
        taken = [name for name in LATER_SCENARIOS if name in own and ours.get(name) == built_in.get(name, ...)]
        base = {**base, "scenarios": {**ours, **{name: {} for name in taken}}}
    return merge(base, values)


def _over(base: dict[str, Any], values: Mapping[str, Any], folder: str = "") -> dict[str, Any]:
    """`folder` holds the file that the values come from. It names saved settings that do not name themselves."""
    if not is_saved(values):
        return merge_file(base, values)
    run = values.get("run") or [folder if re.fullmatch(SCENARIO_NAME, folder) else UNNAMED]
    whole = merge(base, as_changes(values))  # at the top level, so that later files and --config can change them
    return whole | {"run": run, "scenarios": {name: {} for name in run}, "sweep": {"scenario": run[0], "grid": {}}}


def combined(files: Iterable[Path | str], assignments: Iterable[str] = ()) -> dict[str, Any]:
    """For the command: the defaults, then each file, then each KEY=VALUE of --config."""
    raw = defaults()
    for path in map(Path, files):
        raw = _over(raw, read_file(path), path.resolve().parent.name)
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not (key and equals):
            raise ConfigError(f"--config {assignment}: write KEY=VALUE, as in --config estimation.starts=500.")
        raw = merge(raw, _nested(key.strip(), parse(value, f"--config {key}")))
    return raw


def from_snakemake(config: Mapping[str, Any]) -> dict[str, Any]:
    """For the workflow: the defaults, then Snakemake's `config`, or its section `sortcycle` if it has one."""
    if ALREADY_MERGED in config:
        return json.loads(config[ALREADY_MERGED])
    values = as_typed(measured(config.get("sortcycle", config) or {}, "The configuration"))
    raw = _over(defaults(), values)
    if not is_saved(values) or values.get("run"):
        return raw
    # Release 1.0 saved no name, and built its five scenarios on top of such settings.
    scenarios = {name: body for name, body in defaults()["scenarios"].items() if name in FIRST_SCENARIOS}
    return raw | {"run": [*scenarios, UNNAMED], "scenarios": scenarios | raw["scenarios"]}


def scenario_values(raw: Mapping[str, Any], name: str) -> dict[str, Any]:
    """One scenario's complete settings, as written: its own over those of the top level."""
    overrides = {str(each): override for each, override in raw["scenarios"].items()}
    return merge({key: value for key, value in raw.items() if key not in SPANNING}, overrides[name] or {})


def for_model(name: str, changes: Mapping[str, Any] | PathLike | None) -> dict[str, Any]:
    """For `Model`: a whole configuration if the changes hold a key that spans scenarios, and else one scenario's."""
    if isinstance(changes, Mapping | None):
        own = expanded(measured(changes or {}, "The dict of changes"))
    else:
        own = read_file(Path(changes).expanduser())
    if is_saved(own):
        own = as_changes(own)
        name = name if name in _defaults()["scenarios"] else "paper"  # whose every setting is replaced
    if own.keys() & SPANNING:
        return merge_file(defaults(), own | {"run": [name]})
    if name not in (names := _defaults()["scenarios"]):
        raise ConfigError(f"'{name}' is not a scenario. {suggest(name, names)}")
    return merge(scenario_values(defaults(), name), own)
