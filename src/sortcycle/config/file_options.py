"""The options that say how to read a file."""

from typing import Annotated, Literal

from sortcycle.config.types import Integer, Positive, Section, between


class FileOptions(Section):
    """How to read a user's file. None means: detect it, or stop if the file is ambiguous."""

    column: str | None = None
    top50_column: str | None = None
    date_column: str | None = None
    sheet: str | None = None
    table: Annotated[Integer, between(1, 1000)] | None = None
    country: str | None = None
    gender: str | None = None
    age: str | None = None
    where: dict[str, str] | None = None
    measure: Literal["variance", "std"] | None = None
    transform: Literal["level", "log", "growth"] | None = None  # what the file holds
    annual_rate: bool | None = None  # of quarterly or monthly growth
    log_change: bool | None = None  # growth is a difference of logs, not an ordinary rate
    scale: Positive | None = None
    decimal: Literal[".", ","] | None = None
    day_first: bool | None = None
    encoding: str | None = None
