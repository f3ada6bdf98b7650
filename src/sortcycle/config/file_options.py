"""The options that say how to read a file."""

from typing import Literal

from sortcycle.config.types import Positive, Section


class FileOptions(Section):
    """How to read a user's file. None means: detect it, or stop if the file is ambiguous."""

    column: str | None = None
    top50_column: str | None = None
    date_column: str | None = None
    sheet: str | None = None
    country: str | None = None
    gender: str | None = None
    age: str | None = None
    where: dict[str, str] | None = None
    measure: Literal["variance", "std"] | None = None
    scale: Positive | None = None
    decimal: Literal[".", ","] | None = None
    day_first: bool | None = None
    encoding: str | None = None
