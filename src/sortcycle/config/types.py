"""The kinds of value that settings take."""

import re
from contextlib import suppress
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


def ascending(pair: tuple[Any, Any]) -> tuple[Any, Any]:
    if pair[0] >= pair[1]:
        raise ValueError("the first number must be below the second")
    return pair


def _distinct(names: list[str]) -> list[str]:
    if len(set(names)) < len(names):
        raise ValueError("a name is repeated; list each once")
    return names


def between(low: int, high: int) -> AfterValidator:
    def check(value: int) -> int:
        if not low <= value <= high:
            raise ValueError(f"it must be at least {low:,}, and the limit is {high:,}")
        return value

    return AfterValidator(check)


Number = Annotated[float, BeforeValidator(_not_boolean), Field(allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
Integer = Annotated[int, BeforeValidator(_not_boolean), BeforeValidator(_from_exponent)]
Day = Annotated[date, BeforeValidator(_written_as_date)]
Year = Annotated[Integer, between(1700, 2200)]
Window = Annotated[tuple[Year, Year], AfterValidator(ascending)]
Names = Annotated[list[str], AfterValidator(_distinct)]
Shards = Annotated[Integer, between(1, 1000)] | Literal["auto"]
Years = Annotated[Integer, between(1, 100)] | Literal["auto"]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)
