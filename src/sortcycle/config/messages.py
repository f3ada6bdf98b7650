"""Turn pydantic's report into one message that names the key."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from sortcycle.config.layers import SPANNING, defaults
from sortcycle.errors import ConfigError, suggest

Model = TypeVar("Model", bound=BaseModel)

PLAIN_WORDS = {
    "model_type": "it must be a section of `key: value` pairs",
    "dict_type": "it must be a section of `key: value` pairs",
    "list_type": "it must be a list in square brackets",
    "tuple_type": "it must be a pair, [first, last]",
    "too_long": "it must be a pair, [first, last]",
}


def _section_at(model: type[BaseModel], location: tuple[Any, ...]) -> type[BaseModel]:
    """The section that holds the last key of `location`."""
    for key in location[:-1]:
        if key in model.model_fields:
            annotation = model.model_fields[key].annotation
            for candidate in (annotation, *get_args(annotation)):
                if isinstance(candidate, type) and issubclass(candidate, BaseModel):
                    model = candidate
    return model


def _locate(raw: Any, location: tuple[Any, ...]) -> tuple[str, Any]:
    """The dotted key and value at `location`, less what pydantic appends for lists and unions."""
    keys = []
    for key in location:
        if not (isinstance(raw, dict) and key in raw):
            break
        keys.append(str(key))
        raw = raw[key]
    return ".".join(keys), raw


def _cause(error: Any) -> str:
    if error["type"] == "missing":
        return PLAIN_WORDS["tuple_type"]
    text = error["msg"].removeprefix("Value error, ").replace("Input should", "it must")
    return PLAIN_WORDS.get(error["type"], text.partition(", unable to")[0])


def _cut(text: str) -> str:
    return text if len(text) <= 100 else f"{text[:97]}..."


def _shown(value: Any) -> str:
    """On one line, and with no address in memory."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {_shown(inner)}" for key, inner in value.items()) + "}"
    if callable(value):
        return f"<function {getattr(value, '__name__', '').strip('<>')}>"
    return f"<{type(value).__name__}>" if "\n" in repr(value) else _cut(repr(value))


def _homes(values: Mapping[str, Any], name: str, within: str = "") -> Iterator[str]:
    """The dotted keys that end in this name in the defaults."""
    if name in values and within:
        yield within + name
    for key, part in values.items():
        if isinstance(part, Mapping) and key not in SPANNING:
            yield from _homes(part, name, f"{within}{key}.")


def validate(model: type[Model], raw: Any, also_valid: tuple[str, ...] = ()) -> Model:
    """`also_valid` are top-level keys that belong elsewhere, offered when one is misspelt."""
    try:
        return model.model_validate(raw)
    except ValidationError as failure:
        errors = sorted(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
    first = errors[0]
    key, value = _locate(raw, first["loc"])
    if first["type"] == "extra_forbidden":
        known = [*_section_at(model, first["loc"]).model_fields, *(() if "." in key else also_valid)]
        home = None if "." in key else next(_homes(defaults(), key), None)
        remedy = f"Did you mean '{home}'?" if home else suggest(first["loc"][-1], known)
        raise ConfigError(f"{key} is not a setting. {remedy}")
    if first["type"] == "missing" and isinstance(first["loc"][-1], str):
        raise ConfigError(f"{'.'.join(map(str, first['loc']))} is missing. Add it.")
    if key.startswith("targets.") and hasattr(value, "to_csv"):
        raise ConfigError(f"{key} is a series. Set it to `data`, and give the series as data.series.NAME.values.")
    causes = dict.fromkeys(_cause(error) for error in errors if _locate(raw, error["loc"])[0] == key)
    raise ConfigError(f"{key} = {_shown(value)} is not valid: {', or '.join(causes).rstrip('.')}.")
