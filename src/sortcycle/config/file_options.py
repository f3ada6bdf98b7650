"""The options that say how to read a file, and data that stand in for one."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from sortcycle.config.types import Integer, Positive, Section, between


def as_csv(values: Any) -> str:
    """A pandas Series or DataFrame as the text of a CSV file, which settings can store and the reader can check."""
    if isinstance(values, str) and "\n" in values.strip():
        return values
    if not hasattr(values, "to_csv"):
        raise ValueError("it must be a pandas Series or DataFrame, by year or date. The path of a file goes in `file`")
    if values.ndim == 1:
        values = values.to_frame("value" if values.name is None else values.name)
    index = values.index
    only_counts_rows = index.names == [None] and index.tolist() == list(range(len(index)))
    return values.to_csv(index=not only_counts_rows, lineterminator="\n")


Values = Annotated[str, BeforeValidator(as_csv)]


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
    real: Literal[True] | None = None  # take GDP, consumption or investment as real, whatever the file says
    annual_rate: bool | None = None  # of quarterly or monthly growth
    log_change: bool | None = None  # growth is a difference of logs, not an ordinary rate
    scale: Positive | None = None
    decimal: Literal[".", ","] | None = None
    day_first: bool | None = None
    encoding: str | None = None
