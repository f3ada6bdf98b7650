"""Refusals, and their hints: options written as YAML, so that each works when it is pasted back."""

import json
import re
from collections.abc import Iterable
from typing import Any

from sortcycle.errors import DataError

MOST_SHOWN = 25
BARE = re.compile(r"(?!(y|n|yes|no|on|off|true|false|null)$)[a-z_]([\w .()/-]*[\w)])?", re.IGNORECASE)


class AbsentError(DataError):
    """The table does not hold the series, though another table may."""


class WrongSeriesError(DataError):
    """What was chosen is not the series, by the file's own account, or yields no values."""


class CountryError(AbsentError):
    """The table is of other countries."""


class UnnamedError(DataError):
    """Several columns or rows could hold the series, and none has a name that is recognised."""


def as_yaml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{as_yaml(name)}: {as_yaml(own)}" for name, own in value.items()) + "}"
    return value if isinstance(value, str) and BARE.fullmatch(value) else json.dumps(value, ensure_ascii=False)


def hint(**options: Any) -> str:
    """Options that go together. One that is None is left out."""
    return " with ".join(f"`{name}: {as_yaml(value)}`" for name, value in options.items() if value is not None)


def listing(names: Iterable[Any], between: str = ", ") -> str:
    distinct = list(dict.fromkeys(map(str, names)))
    more = len(distinct) - MOST_SHOWN
    return between.join(distinct[:MOST_SHOWN]) + (f" and {more:,} more" if more > 0 else "")


def one_of(option: str, hints: Iterable[str]) -> str:
    """Long hints get a line each."""
    distinct = list(dict.fromkeys(hints))
    gap = "\n  " if sum(map(len, distinct)) > 80 else " "
    return f"Set `{option}`. Choose from:{gap}{listing(distinct, f',{gap}')}"


def choose_from(option: str, values: Iterable[Any]) -> str:
    return one_of(option, (hint(**{option: value}) for value in values))
