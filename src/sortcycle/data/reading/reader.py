"""One reader for every file that a series can come from."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from sortcycle.config.file_options import FileOptions
from sortcycle.config.messages import validate
from sortcycle.config.variables import SERIES, VARIABLES
from sortcycle.data.reading import units
from sortcycle.data.reading.annual import FREQUENCIES, annual_means, by_month
from sortcycle.data.reading.columns import Choice
from sortcycle.data.reading.growth import cumulate
from sortcycle.data.reading.meaning import doubts
from sortcycle.data.reading.names import QUANTITIES
from sortcycle.data.reading.observations import Observations, observe
from sortcycle.data.reading.recessions import cycle_columns, cycles_to_indicator, recession_spans
from sortcycle.data.reading.search import Candidate, search
from sortcycle.data.reading.selection import Country
from sortcycle.data.reading.split_periods import ONE_QUARTER
from sortcycle.data.reading.units import Description, Levels
from sortcycle.errors import DataError, suggest
from sortcycle.store import PathLike

TRANSFORMS = {"variance": ("level",), "indicator": ("level",), "share": ("level", "log")}  # others take any


def _kind(series: str | None) -> str | None:
    if series in QUANTITIES:
        return "level"
    kinds = (variable.kind for variable in VARIABLES.values() if variable.series == series)
    return "indicator" if series == "recessions" else next(kinds, None)


def _idle_options(series: str | None, options: FileOptions) -> Iterator[str]:
    """Refuse a `transform` that makes no sense for the series, and report the options that have no effect."""
    kind, growth = _kind(series), options.transform == "growth"
    if options.transform not in (None, *TRANSFORMS.get(kind or "", [options.transform])):
        hint = " A dispersion of logs needs none: `measure` says which it is." * (kind == "variance")
        raise DataError(
            f"`transform: {options.transform}` does not apply to {series}.{hint} Remove it, or supply {series} itself."
        )
    applies = {"measure": kind == "variance", "top50_column": series == "revenue_shares"}
    for option, used in (applies | {"annual_rate": growth, "log_change": growth}).items():
        if getattr(options, option) is not None and not used:
            yield f"`{option}` has no effect on this series."


def _describe(found: Candidate, variable: str | None, choice: Choice, seen: Observations) -> Description:
    label = found.sheet.labels.get(choice.name)
    names = list(dict.fromkeys([*choice.names, *filter(None, [label]), *choice.labels]))
    titles = [*choice.table.titles, *filter(None, [found.sheet_name])]
    return Description(variable, names, titles, list(choice.table.footnotes), seen.in_percent)


def _levels(values: pd.Series, per_year: int, kind: str | None, about: Description, options: FileOptions) -> Levels:
    if about.in_percent and options.scale == 0.01:
        raise DataError("its percent signs already divide the values by 100. Remove `scale`.")
    if options.transform == "growth":
        return cumulate(values, per_year, about, options)
    if options.transform == "log":
        return units.from_logs(values, about, options)
    if kind == "variance":
        return units.as_variance(values, about, options)
    if kind == "share":
        return units.as_share(values, about, options)
    if kind == "level":
        return units.as_level(values, about, options)
    return Levels(values * (options.scale or 1), "", [])


def _annual(seen: Observations, kind: str | None, about: Description, options: FileOptions) -> pd.Series:
    """Annual values, with how they were made in `attrs`."""
    values, per_year = by_month(seen.periods, seen.values)
    levels = _levels(values, per_year, kind, about, options)
    means, incomplete = annual_means(levels.values, per_year)
    said = seen.assumptions + levels.assumptions
    if per_year == 1 and seen.periods[0].months in (3, 6):
        said.append(ONE_QUARTER)
    steps = [levels.transformation, f"scaled by {options.scale:g}" if options.scale not in (None, 1) else ""]
    means.attrs = {
        "rows_kept": seen.rows,
        "frequency": FREQUENCIES[per_year],
        "incomplete_years": incomplete,
        "transformation": "; ".join(filter(None, steps)) or "none",
        "assumptions": said,
    }
    if kind == "variance":
        means.attrs["measure"] = "std" if levels.transformation else "variance"
    if kind == "indicator":
        means.attrs["spans"] = recession_spans(levels.values)
    return means


def _variables(found: Candidate, series: str | None, options: FileOptions, country: Country) -> Iterator[pd.Series]:
    if not found.choices and found.selection and (columns := cycle_columns(found.table)):
        seen = cycles_to_indicator(found.selection.table, columns, options.day_first)
        means = _annual(seen, "indicator", Description(series, [], [], [], False), options).rename(series)
        means.attrs["column"] = ", ".join(map(found.table.label, columns))
        means.attrs["transformation"] = "an indicator, from peaks and troughs"
        yield means
    for variable, choice in found.choices.items():
        seen = observe(choice, options, found.sheet.delimiter)
        about = _describe(found, variable, choice, seen)
        said = [*choice.table.assumptions, *doubts(about, country, choice.named, options.column is not None)]
        means = _annual(seen, _kind(series), about, options).rename(variable or "value")
        means.attrs |= {"column": choice.name, "assumptions": said + means.attrs["assumptions"]}
        yield means


def _origin(found: Candidate) -> dict[str, Any]:
    chosen = found.selection.chosen if found.selection else {}
    where = {"sheet": found.sheet_name, "table": str(found.number or "")}
    by_name = next((choice.country for choice in found.choices.values()), None)
    return {
        "sheet": found.sheet_name or None,
        "selection": {name: value for name, value in where.items() if value} | chosen,
        "country": chosen.get("country") or by_name or found.country,
        "rows_in_table": len(found.table.rows),
    }


def read_file(path: Path | str, series: str | None, options: FileOptions, country: Sequence[str] = ()) -> pd.DataFrame:
    """`read_series` with validated options. Its errors leave the file for the caller to name.

    `country` holds every spelling of the country that is wanted. Without it, a file of several countries gives the
    United States, and a file of one gives that one.
    """
    idle, wanted = list(_idle_options(series, options)), Country.wanted(country, options.country)
    found = search(path, series, options, wanted)
    parts = list(_variables(found, series, options, wanted))
    frame = pd.DataFrame({part.name: part.reindex(parts[0].index) for part in parts})
    if "revenue_top50" in frame:
        frame["revenue_top50_10"] = frame.pop("revenue_top50") - frame["revenue_top10"]
    said = [*found.sheet.assumptions, *found.table.assumptions]
    said += [*(text for part in parts for text in part.attrs["assumptions"]), *idle]
    frame.attrs = _origin(found) | parts[0].attrs
    frame.attrs |= {
        "column": ", ".join(part.attrs["column"] for part in parts),
        "assumptions": list(dict.fromkeys(said)),
    }
    return frame


def read_series(path: PathLike, series: str | None = None, **options: Any) -> pd.DataFrame:
    """Annual values from a CSV, Excel, Stata or Parquet file, indexed by year. Incomplete years are NaN.

    `series` is a key of `data.series`, which lets the reader recognise the column, and `options` are
    that section's options for files. Logs and growth rates come back as levels, and dispersions as variances.
    `attrs` records how the file was read, and what was assumed.
    """
    if series is not None and series not in SERIES:
        raise DataError(f"'{series}' is not a series. {suggest(series, SERIES)}")
    try:
        return read_file(Path(path).expanduser(), series, validate(FileOptions, options))
    except DataError as error:
        raise DataError(f"{path}: {error}") from None
