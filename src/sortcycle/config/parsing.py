"""From text to plain values. They stay as they were typed, whatever YAML would make of them."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from math import inf
from pathlib import Path
from typing import Any, TypeVar

import yaml

from sortcycle.errors import ConfigError

DEEPEST = 50  # sections and lists within one another
LONGEST = 5_000_000  # characters, with every alias written out
SHORTEST_VALUE = 10  # characters that any value counts for, since it takes more memory than its text

Values = TypeVar("Values")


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


def require_within_limits(source: str, depth: float = 0, length: float = 0) -> None:
    if depth > DEEPEST:
        raise ConfigError(f"{source} is nested more than {DEEPEST} deep, or holds itself. No setting needs that.")
    if length > LONGEST:
        raise ConfigError(
            f"{source} holds more than {LONGEST:,} characters, counting what each alias (*name) stands for. Remove the "
            "aliases, and keep long series in data files."
        )


def _measure_text(text: str, source: str) -> None:
    """Before anything is built, since a few aliases of aliases can stand for more than any memory holds."""
    length, deepest = 0.0, 0.0
    anchors: dict[str | None, tuple[float, float]] = {}  # the depth and the length of what each stands for
    unclosed: list[tuple[str | None, float, float]] = []  # each section's anchor, and both measures at its start
    for event in yaml.parse(text, _AsTyped):
        if isinstance(event, yaml.ScalarEvent):
            anchors[event.anchor] = 0, max(len(event.value), SHORTEST_VALUE)
        if isinstance(event, yaml.ScalarEvent | yaml.AliasEvent):
            depth, added = anchors.get(event.anchor, (0, 0))
            length, deepest = length + added, max(deepest, len(unclosed) + depth)
        elif isinstance(event, yaml.CollectionStartEvent):
            unclosed.append((event.anchor, length, deepest))
            anchors[event.anchor] = inf, inf  # for an alias of itself
            length, deepest = length + SHORTEST_VALUE, len(unclosed)
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start, earlier = unclosed.pop()
            anchors[anchor] = deepest - len(unclosed), length - start
            deepest = max(deepest, earlier)
        require_within_limits(source, deepest, length)


def measured(values: Values, source: str) -> Values:
    """The same limits, for settings that Snakemake has read or that were given in Python."""
    length, waiting = 0, [(values, 1)]
    while waiting:
        value, depth = waiting.pop()
        if isinstance(value, Mapping | list | tuple):
            require_within_limits(source, depth, length := length + SHORTEST_VALUE * len(value))
            waiting += [(part, depth + 1) for part in (value.values() if isinstance(value, Mapping) else value)]
    return values


def parse(text: str, source: str) -> Any:
    try:
        _measure_text(text, source)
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
        with path.open(encoding="utf-8-sig") as file:
            text = file.read(LONGEST + 1)
    except OSError as error:
        raise ConfigError(f"{path} cannot be opened ({error.strerror}). Check the path.") from None
    except UnicodeError:
        raise ConfigError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    require_within_limits(str(path), length=len(text))
    if path.suffix == ".json":  # which YAML reads too, but for tabs and escaped pairs of characters
        with suppress(ValueError, RecursionError):
            text = json.dumps(json.loads(text), ensure_ascii=False)
    if not isinstance(values := parse(text, str(path)), dict):
        raise ConfigError(f"{path} holds no `key: value` pairs. Add a setting, or remove the file.")
    return values


def as_typed(value: Any, key: str = "") -> Any:
    """Undo, as far as that can be told, what Snakemake's YAML reader made of the text."""
    if isinstance(value, Mapping):
        return {str(name): as_typed(part, str(name)) for name, part in value.items()}
    if isinstance(value, list | tuple):
        return [as_typed(part, key) for part in value]
    if value is False and key.rpartition(".")[2] == "country":
        return "NO"  # Norway
    if isinstance(value, date | Path):
        return str(value)
    return None if isinstance(value, str) and value in ("null", "~") else value  # --config leaves these as text


def as_yaml(values: Mapping[str, Any]) -> str:
    return yaml.safe_dump(values, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120)
