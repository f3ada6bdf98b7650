"""Read configuration files and merge them. Values stay as they were typed, whatever YAML would make of them."""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from functools import cache, reduce
from pathlib import Path
from typing import Any

import yaml

from sortcycle.errors import ConfigError
from sortcycle.locations import DEFAULT_CONFIG

SCENARIO_NAME = r"[^\W_][\w.-]{0,59}"
# Built in since release 1.0, so that an older configuration may use these names for scenarios of its own.
LATER_SCENARIOS = ("reconstructed", "distorted", "full", "likelihood", "capital_wedge")
_SECTIONS_OF_A_WHOLE_FILE = frozenset(  # as `init` wrote it in 1.0
    {"parameters", "shocks", "household", "data", "moments", "targets"}
    | {"simulation", "irf", "estimation", "inference", "sweep", "panel"}
)


class _AsTyped(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """YAML reads 0123 as 83, 1978_2013 as a number and NO as false. This leaves such text to the setting's own type."""

    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012

    def construct_plain(self, node: yaml.ScalarNode) -> Any:
        if node.value in ("", "~", "null", "Null", "NULL", "true", "false"):
            return {"true": True, "false": False}.get(node.value)
        with suppress(ValueError):
            if json.dumps(number := json.loads(node.value)) == node.value and isinstance(number, int | float):
                return number
        return node.value

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[str, Any]:
        self.flatten_mapping(node)
        return {str(key.value): self.construct_object(value, deep=True) for key, value in node.value}


_AsTyped.add_implicit_resolver("tag:yaml.org,2002:merge", re.compile("<<$"), ["<"])
_AsTyped.add_implicit_resolver("!plain", re.compile(""), None)
_AsTyped.add_constructor("!plain", _AsTyped.construct_plain)


def _refuse_repeats(node: yaml.Node | None, source: str) -> None:
    if not isinstance(node, yaml.MappingNode):
        return
    lines: dict[str, int] = {}
    for key, value in node.value:
        if (name := str(key.value)) in lines:
            raise ConfigError(
                f"{source}: `{name}` is set at line {lines[name]} and again at line {key.start_mark.line + 1}. "
                "Merge the two."
            )
        lines[name] = key.start_mark.line + 1
        _refuse_repeats(value, source)


def _parse(text: str, source: str) -> Any:
    try:
        _refuse_repeats(yaml.compose(text, _AsTyped), source)
        return yaml.load(text, _AsTyped)
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", "a control character")
        raise ConfigError(
            f"{source} is not valid YAML{f' at line {mark.line + 1}' if mark else ''}: {problem}. "
            "Indent with spaces, and write `key: value`."
        ) from None


def read_file(path: Path) -> dict[str, Any]:
    try:
        text = path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise ConfigError(f"{path} cannot be opened ({error.strerror}). Check the path.") from None
    except UnicodeError:
        raise ConfigError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    if path.suffix == ".json":  # which YAML reads too, but for tabs and escaped pairs of characters
        with suppress(ValueError):
            text = json.dumps(json.loads(text), ensure_ascii=False)
    if not isinstance(values := _parse(text, str(path)), dict):
        raise ConfigError(f"{path} holds no `key: value` pairs. Add a setting, or remove the file.")
    return values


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
    own = {key: value for key, value in saved.items() if key not in ("run", "sweep")}
    own["panel"] = {"weighted": False} | own.get("panel", {})  # a release that did not save it drew plain samples
    return own | {"targets": own["targets"] | {n: None for n in _defaults()["moments"] if n not in own["targets"]}}


def merge_file(base: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """As `merge`, but a whole file's scenario takes nothing from a later built-in one of the same name."""
    own, ours = values.get("scenarios"), base.get("scenarios")
    if values.keys() >= _SECTIONS_OF_A_WHOLE_FILE and isinstance(own, Mapping) and isinstance(ours, Mapping):
        built_in = _defaults()["scenarios"]  # which a checkout may have edited
        taken = [name for name in LATER_SCENARIOS if name in own and ours.get(name) == built_in.get(name, ...)]
        base = {**base, "scenarios": {**ours, **{name: {} for name in taken}}}
    return merge(base, values)


def _over(base: dict[str, Any], path: Path) -> dict[str, Any]:
    values = read_file(path)
    if not is_saved(values):
        return merge_file(base, values)
    folder = path.resolve().parent.name
    run = values.get("run") or [folder if re.fullmatch(SCENARIO_NAME, folder) else "saved"]
    whole = merge(base, as_changes(values))  # at the top level, so that later files and --config can change them
    return whole | {"run": run, "scenarios": {name: {} for name in run}, "sweep": {"scenario": run[0], "grid": {}}}


def combined(files: Iterable[Path | str], assignments: Iterable[str] = (), complete: bool = False) -> dict[str, Any]:
    """The defaults unless the files are `complete`, then each file, then each KEY=VALUE of --config."""
    raw = reduce(_over, map(Path, files), {} if complete else defaults())
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not (key and equals):
            raise ConfigError(f"--config {assignment}: write KEY=VALUE, as in --config estimation.starts=500.")
        raw = merge(raw, _nested(key.strip(), _parse(value, f"--config {key}")))
    return raw
