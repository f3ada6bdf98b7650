"""The kinds of value that settings take."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("it must be a number")
    return value


def _from_exponent(value: Any) -> Any:
    return float(value) if isinstance(value, str) and re.fullmatch(r"\d+(\.\d*)?[eE]\+?\d+", value) else value


def _written_as_date(value: Any) -> date:
    """pydantic alone would take 20240630 for a count of seconds."""
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", str(value)):
            return date.fromisoformat(str(value))
    raise ValueError("it must be a day of the calendar, written YYYY-MM-DD")


def _path_as_text(value: Any) -> Any:
    if hasattr(value, "to_csv"):
        raise ValueError("it must be the path of a file. pandas data go in `values`")
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def ascending(pair: tuple[Any, Any]) -> tuple[Any, Any]:
    if pair[0] >= pair[1]:
        raise ValueError("the first number must be below the second")
    return pair


def _distinct(names: list[str]) -> list[str]:
    if len(set(names)) < len(names):
        raise ValueError("a name is repeated; list each once")
    return names


@dataclass(frozen=True)
class between:  # named as it reads in an annotation
    """The limits of a whole number, which the JSON schema tells too."""

    low: int
    high: int

    def _check(self, value: int) -> int:
        if not self.low <= value <= self.high:
            raise ValueError(f"it must be at least {self.low:,}, and the limit is {self.high:,}")
        return value

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return AfterValidator(self._check).__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        return handler(schema) | {"minimum": self.low, "maximum": self.high}


Number = Annotated[float, BeforeValidator(_not_boolean), Field(allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
Integer = Annotated[int, BeforeValidator(_not_boolean), BeforeValidator(_from_exponent)]
FilePath = Annotated[str, Field(min_length=1), BeforeValidator(_path_as_text)]
Day = Annotated[date, BeforeValidator(_written_as_date)]
Year = Annotated[Integer, between(1700, 2200)]
Window = Annotated[tuple[Year, Year], AfterValidator(ascending)]
Names = Annotated[list[str], AfterValidator(_distinct)]
Shards = Annotated[Integer, between(1, 1000)] | Literal["auto"]
Years = Annotated[Integer, between(1, 100)] | Literal["auto"]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)
