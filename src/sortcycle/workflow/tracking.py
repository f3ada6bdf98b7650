"""Record which settings a step reads, so that it reruns when one of those changes and at no other time."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial, reduce
from typing import Any, cast

from sortcycle.config.schema import Detrend, Settings
from sortcycle.config.types import Section

TRACKED_BY_KEY = ("parameters", "variables", "moments", "estimation.bounds", "data.series")
NAMES = "(names)"  # the last part of a key that stands for which entries a section has, and not for their values


class _Reads:
    def __init__(self, value: Any, key: str, read: set[str]) -> None:
        self._value, self._key, self._read = value, key, read

    def _part(self, name: str, value: Any) -> Any:
        key = f"{self._key}.{name}".lstrip(".")
        if key in TRACKED_BY_KEY:
            return _Entries(value, key, self._read)
        if isinstance(value, Section) and not isinstance(value, Detrend):  # a filter goes whole to numerical code
            return _Fields(value, key, self._read)
        self._read.add(key)
        return value


class _Fields(_Reads):
    def __getattr__(self, name: str) -> Any:
        kind = type(self._value)
        if name in kind.model_fields:
            return self._part(name, getattr(self._value, name))
        if hasattr(Section, name):  # pydantic's own methods see every field
            self._read.update([self._key] if self._key else kind.model_fields)
            return getattr(self._value, name)
        member: Any = getattr(kind, name)
        return member.__get__(self) if isinstance(member, property) else partial(member, self)


class _Entries(_Reads, Mapping[str, Any]):
    def __getitem__(self, name: str) -> Any:
        if name not in self._value:
            self._read.add(f"{self._key}.{NAMES}")
        return self._part(name, self._value[name])

    def __iter__(self) -> Iterator[str]:
        self._read.add(f"{self._key}.{NAMES}")
        return iter(self._value)

    def __len__(self) -> int:
        return len(list(iter(self)))


def tracked(settings: Settings, read: set[str]) -> Settings:
    """A stand-in for `settings` that adds the dotted key of every value that it hands out to `read`."""
    return cast(Settings, _Fields(settings, "", read))


def values_at(whole: Mapping[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    """The values of dotted keys in nested plain data; None for a key that is not there."""

    def inside(part: Any, name: str) -> Any:
        if not isinstance(part, Mapping):
            return None
        return list(part) if name == NAMES else part.get(name)

    return {key: reduce(inside, key.split("."), whole) for key in sorted(keys)}
