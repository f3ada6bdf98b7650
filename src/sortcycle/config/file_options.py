"""The options that say how to read a file, and data that stand in for one."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from sortcycle.config.types import Integer, Positive, Section, between
from sortcycle.errors import DataError


def as_csv(values: Any) -> str:
    """A pandas Series or DataFrame as the text of a CSV file, which settings can store and the reader can check."""
    if isinstance(values, str) and "\n" in values.strip():
        return values
    if not hasattr(values, "to_csv"):
        raise ValueError("it must be a pandas Series or DataFrame, by year or date. The path of a file goes in `file`")
    index = values.index
    only_counts_rows = index.names == [None] and index.tolist() == list(range(len(index)))
    if values.ndim == 1:
        if only_counts_rows:
            raise DataError("the index of a Series must hold its years or dates. Set them with `set_axis`")
        values = values.to_frame("value" if values.name is None else values.name)
        values = values.rename_axis("date") if index.names == [None] else values
    values = values.astype({name: "Int64" for name, kind in values.dtypes.items() if kind.kind == "b"})
    return values.to_csv(index=not only_counts_rows, lineterminator="\n")


Values = Annotated[str, BeforeValidator(as_csv)]


class FileOptions(Section):
    """How to read a user's file. None means: detect it, or stop if the file is ambiguous."""

    column: str | None = None
    """The name or code of the series in the file: the header of its column, or the label of its rows."""
    top50_column: str | None = None
    """For revenue shares, the column of the top 50% of firms. `column` is then that of the top 10%."""
    date_column: str | None = None
    """The header of the column of years or dates."""
    period_column: str | None = None
    """The header of a column of quarters or months beside the years, if that header does not say so itself."""
    sheet: str | None = None
    """The name of the sheet to read, in a workbook."""
    table: Annotated[Integer, between(1, 1000)] | None = None
    """Which table to read, counted from 1, where a sheet holds several."""
    country: str | None = None
    """The country of this series, by code or name, if it is not the scenario's. The file's own spelling works too."""
    gender: str | None = None
    """Keep only the rows with this value in the column of gender or sex."""
    age: str | None = None
    """Keep only the rows with this value in the column of age."""
    where: dict[str, str] | None = None
    """Keep only the rows that have these values, given by the header of each column, as in `{SECTOR: S1}`."""
    measure: Literal["variance", "std"] | None = None
    """Whether a dispersion is a variance or a standard deviation. A standard deviation is squared."""
    transform: Literal["level", "log", "growth"] | None = None
    """What the file holds. Logs and growth rates are turned back into levels."""
    real: Literal[True] | None = None
    """Take GDP, consumption or investment as adjusted for inflation, whatever the file says or leaves unsaid."""
    compare: bool | None = None
    """Set this to false if the series is meant to differ from the bundled one, so that no caveat says that it does."""
    annual_rate: bool | None = None
    """Whether quarterly or monthly growth is quoted at an annual rate, or else as the change over one period."""
    log_change: bool | None = None
    """Whether growth is a difference of logs, or else an ordinary rate of change."""
    scale: Positive | None = None
    """A number by which every value is multiplied first, such as 0.01 for percent."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, for a file in which 1.234 could mean either of two numbers."""
    day_first: bool | None = None
    """Whether the date 01/02/2024 is 1 February, or else 2 January."""
    encoding: str | None = None
    """The encoding of a text file, such as `cp1250`, if its names come out garbled."""
