"""Write the list of settings from the schema that validates them, and their defaults from config.yaml."""

from __future__ import annotations

import ast
import inspect
from collections.abc import Iterator
from dataclasses import fields
from itertools import pairwise
from textwrap import indent
from typing import TYPE_CHECKING, Any

import yaml
from pydantic.json_schema import GenerateJsonSchema

from sortcycle import Parameters
from sortcycle.config.schema import Selection, Settings
from sortcycle.config.types import Section
from sortcycle.config.variables import VARIABLES
from sortcycle.locations import ROOT

if TYPE_CHECKING:  # the quick tests use this module, and do not install Sphinx
    from sphinx.application import Sphinx

Schema = dict[str, Any]

PLACE = "<!-- settings -->"
NO_DEFAULT = object()
KINDS = {"integer": "a whole number", "number": "a number", "boolean": "`true` or `false`"}
LIMITS = {"minimum": "at least", "exclusiveMinimum": "above", "maximum": "at most", "exclusiveMaximum": "below"}
LIMITS |= dict(zip(("ge", "gt", "le", "lt"), LIMITS.values(), strict=True))  # pydantic's names after a validator
LONGEST_DEFAULT = 200  # characters


def _docstrings(section: type) -> Iterator[tuple[str, str]]:
    """The string under each field. pydantic can read these too, but then every job would parse the source."""
    for cls in (base for base in reversed(section.__mro__) if issubclass(base, Section)):
        for field, following in pairwise(ast.parse(inspect.getsource(cls)).body[0].body):
            if isinstance(field, ast.AnnAssign) and isinstance(following, ast.Expr):
                yield field.target.id, following.value.value


class _Described(GenerateJsonSchema):
    def model_schema(self, schema: Any) -> Schema:
        described = super().model_schema(schema)
        for name, words in _docstrings(schema["cls"]):
            described["properties"].get(name, {})["description"] = words
        return described

    def handle_invalid_for_json_schema(self, schema: Any, error_info: str) -> Schema:
        """A function or a pandas Series has no JSON type, and its description says what it is."""
        return {}


def _resolved(node: Any, definitions: Schema) -> Any:
    if isinstance(node, list):
        return [_resolved(item, definitions) for item in node]
    if not isinstance(node, dict):
        return node
    named = definitions[node["$ref"].rpartition("/")[2]] if "$ref" in node else {}
    return {key: _resolved(value, definitions) for key, value in (named | node).items() if key != "$ref"}


def _properties() -> Schema:
    schemas = [model.model_json_schema(schema_generator=_Described) for model in (Selection, Settings)]
    found = {name: node for s in schemas for name, node in _resolved(s["properties"], s["$defs"]).items()}
    found["parameters"]["properties"] = {
        f.name: {"description": f"{f.metadata['description']}.", "takes": f"a number in {f.metadata['range']}"}
        for f in fields(Parameters)
    }
    built_in = ", ".join(f"`{name}`" for name in VARIABLES)
    found["variables"]["description"] += f" The built-in ones are {built_in}."
    found["parameters"]["description"] += " The [table of notation](model.md#notation) says more about each."
    return found


def _takes(node: Schema) -> str:
    """The values that a setting accepts, in words; empty for a group of settings."""
    if "takes" in node:
        return node["takes"]
    if choices := node.get("enum") or ("const" in node and [node["const"]]):
        return ", ".join(f"`{str(choice).lower()}`" for choice in choices)
    if "anyOf" in node:
        return ", or ".join(filter(None, map(_takes, node["anyOf"])))
    if node.get("type") == "array":
        return "a list of two numbers" if "prefixItems" in node else "a list"
    limits = " and ".join(f"{words} {node[key]:,}" for key, words in LIMITS.items() if key in node)
    return ", ".join(filter(None, [KINDS.get(node.get("type", ""), ""), limits]))


def settings(properties: Schema, values: Any, prefix: str = "") -> Iterator[tuple[str, Schema, Any]]:
    """(dotted name, schema, default) of each setting and each group. NAME stands for a name of the user's choice."""
    for name, node in properties.items():
        value = values.get(name, NO_DEFAULT) if isinstance(values, dict) else NO_DEFAULT
        yield prefix + name, node, value
        for option in node.get("anyOf", [node]):
            yield from settings(option.get("properties", {}), value, f"{prefix}{name}.")
            if isinstance(each := option.get("additionalProperties"), dict):
                for kind in each.get("anyOf", [each]):
                    yield from settings(kind.get("properties", {}), None, f"{prefix}{name}.NAME.")


def _flow(value: Any) -> str:
    return yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=10_000).strip()[1:-1]


def _entry(name: str, node: Schema, default: Any) -> str:
    facts = [f"*Values:* {takes}."] if (takes := _takes(node)) else []
    if default is not NO_DEFAULT and "properties" not in node:
        if len(_flow(default)) <= LONGEST_DEFAULT:
            facts.append(f"*Default:* `{_flow(default)}`.")
        else:
            lines = "".join(f"{key}: {_flow(value)}\n" for key, value in default.items())
            facts.append(f"*Default:*\n\n```yaml\n{lines}```")
    words = " ".join(node.get("description", "").split()) + "\n\n" + " ".join(facts)
    return f"`{name}`\n: {indent(words, '  ').lstrip()}" if "." in name else f"## {name}\n\n{words}"


def every_setting() -> list[tuple[str, Schema, Any]]:
    """In the order of config.yaml."""
    properties, values = _properties(), yaml.safe_load((ROOT / "config.yaml").read_text(encoding="utf-8"))
    return list(settings({name: properties[name] for name in values} | properties, values))


def insert(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "settings":
        source[0] = source[0].replace(PLACE, "\n\n".join(_entry(*setting) for setting in every_setting()))


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", insert)
    return {"parallel_read_safe": True}
