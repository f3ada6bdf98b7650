"""Hand each job only the settings that it uses.

A job reruns when its subset changes. Reading a setting outside the subset raises AttributeError,
so a job cannot come to depend on one without being rerun by it.
"""

from collections.abc import Mapping
from functools import reduce
from typing import Annotated, Any

from pydantic import BaseModel, TypeAdapter

from sortcycle.config.load import expanded
from sortcycle.config.schema import Settings


def subset(settings: Settings, keys: list[str]) -> dict[str, Any]:
    """The dotted `keys`, as plain nested data."""
    whole = settings.model_dump(mode="json")
    return expanded({key: reduce(lambda section, name: section[name], key.split("."), whole) for key in keys})


def _restore(model: type[BaseModel], values: Mapping[str, Any]) -> Any:
    restored = {}
    for name, value in values.items():
        field = model.model_fields[name]
        kind: Any = field.annotation
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            restored[name] = _restore(kind, value)
        else:
            restored[name] = TypeAdapter(Annotated[kind, field]).validate_python(value)
    return model.model_construct(**restored)


def restore(values: Mapping[str, Any]) -> Settings:
    """Typed settings that hold a subset and nothing else."""
    return _restore(Settings, values)
