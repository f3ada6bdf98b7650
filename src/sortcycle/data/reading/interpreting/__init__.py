"""Stage 4: turn the cells of a series into annual levels, and record how, and what had to be assumed."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from sortcycle.config.file_options import FileOptions
from sortcycle.config.variables import VARIABLES
from sortcycle.data.reading.codes import Label
from sortcycle.data.reading.interpreting import units
from sortcycle.data.reading.interpreting.growth import cumulate
from sortcycle.data.reading.interpreting.meaning import Description, doubts
from sortcycle.data.reading.interpreting.observations import (
    FREQUENCIES,
    Observations,
    annual_means,
    by_frequency,
    observe,
)
from sortcycle.data.reading.interpreting.recessions import cycles_to_indicator, recession_spans
from sortcycle.data.reading.names import QUANTITIES
from sortcycle.data.reading.selecting import Candidate
from sortcycle.data.reading.selecting.columns import Choice
from sortcycle.data.sample import year_ranges
from sortcycle.errors import DataError

TRANSFORMS = {"variance": ("level",), "indicator": ("level",), "share": ("level", "log")}  # others take any
MIXED = "The file mixes frequencies, and only the highest is read."
AGREEMENT = 0.005  # between two frequencies of one series, which are rounded separately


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
    applies["real"] = series in QUANTITIES
    for option, used in (applies | {"annual_rate": growth, "log_change": growth}).items():
        if getattr(options, option) is not None and not used:
            yield f"`{option}` has no effect on this series."


def _levels(seen: Observations, kind: str | None, about: Description, options: FileOptions) -> units.Levels:
    if about.in_percent and options.scale == 0.01:
        raise DataError("its percent signs already divide the values by 100. Remove `scale`.")
    if options.transform == "growth":
        return cumulate(seen.values, seen.per_year, about, options)
    if kind == "level":
        units.require_no_stated_growth(about)
    if options.transform == "log":
        return units.from_logs(seen.values, about, options)
    if convert := {"variance": units.as_variance, "share": units.as_share, "level": units.as_level}.get(kind or ""):
        return convert(seen.values, about, options)
    return units.Levels(seen.values * (options.scale or 1), "", [])


def _annual(seen: Observations, kind: str | None, about: Description, options: FileOptions) -> pd.Series:
    """Annual values, with how they were made in `attrs`."""
    levels = _levels(seen, kind, about, options)
    means, incomplete = annual_means(levels.values, seen.per_year)
    steps = [levels.transformation, f"scaled by {options.scale:g}" if options.scale not in (None, 1) else ""]
    means.attrs = {
        "rows_kept": seen.rows,
        "frequency": FREQUENCIES[seen.per_year],
        "incomplete_years": incomplete,
        "transformation": "; ".join(filter(None, steps)) or "none",
        "assumptions": seen.assumptions + levels.assumptions,
    }
    if seen.power and options.scale is None and (kind != "level" or options.transform in ("log", "growth")):
        said = f"Its unit multiplier is not applied. If it should be, set `scale: {10.0**seen.power:f}`."
        means.attrs["assumptions"].append(said)
    if kind == "variance":
        means.attrs["measure"] = "std" if levels.transformation else "variance"
    if kind == "indicator":
        means.attrs["spans"] = recession_spans(levels.values)
    return means


def _extended(means: pd.Series, lower: pd.Series, parts: int) -> pd.Series:
    """Years that only a lower frequency has, if it is the mean or the sum of its `parts` wherever both are known."""
    attrs, years = means.attrs, lower.dropna().index.difference(means.dropna().index)
    ratio = (lower / means).dropna()
    divisor = next((n for n in (1, parts) if len(ratio) and np.allclose(ratio, n, rtol=AGREEMENT, atol=0)), None)
    source = f"{year_ranges(years)} from the {lower.attrs['frequency']} values"
    if len(years) and divisor:
        means = means.combine_first(lower / divisor)
        means = means.reindex(range(means.index[0], means.index[-1] + 1)).rename_axis("year")
        steps = [attrs["transformation"], source + f", divided by {divisor}" * (divisor > 1)]
        attrs["transformation"] = "; ".join(step for step in steps if step != "none")
        attrs["incomplete_years"] = [year for year in attrs["incomplete_years"] if year not in years]
        attrs["rows_kept"] += len(years)
        attrs["assumptions"] += lower.attrs["assumptions"]
    elif not divisor:
        lost = f" That leaves out {year_ranges(years)}." * bool(len(years))
        attrs["assumptions"].append(f"{MIXED} The {lower.attrs['frequency']} values cannot be matched to it.{lost}")
    means.attrs = attrs
    return means


def _series(
    found: Candidate, variable: str | None, choice: Choice, kind: str | None, options: FileOptions
) -> pd.Series:
    highest, *others = by_frequency(choice, options.day_first)
    seen, table = observe(choice, highest, options), choice.table
    labels = [*choice.names, *map(Label, filter(None, [table.sheet.labels.get(choice.name)])), *choice.labels]
    about = Description(variable, choice.name, labels, found.titles, list(table.footnotes), seen.in_percent)
    said = [*choice.assumptions, *doubts(about, found.wanted, choice.named, options)]
    means = _annual(seen, kind, about, options)
    for cells in others:
        lower = None
        with suppress(DataError):
            if options.transform != "growth" and kind != "indicator":
                own = observe(choice, cells, options)
                own = own._replace(values=own.values * 10.0 ** (own.power - seen.power))
                lower = _annual(own, kind, about, options)
                means = _extended(means, lower, seen.per_year // own.per_year)
        said += [MIXED] * (lower is None)
    means.attrs |= {"column": choice.name, "assumptions": said + means.attrs["assumptions"]}
    return means.rename(variable or "value")


def interpret(found: Candidate, series: str | None, options: FileOptions) -> pd.DataFrame:
    assert found.selection
    idle = list(_idle_options(series, options))
    table, chosen = found.selection.table, found.selection.chosen
    parts = [_series(found, variable, choice, _kind(series), options) for variable, choice in found.choices.items()]
    if found.cycles:
        seen = cycles_to_indicator(table, found.cycles, options.day_first)
        parts = [_annual(seen, "indicator", Description(series, "", [], [], [], False), options).rename(series)]
        parts[0].attrs["column"] = ", ".join(map(table.label, found.cycles))
        parts[0].attrs["transformation"] = "an indicator, from peaks and troughs"
    frame = pd.DataFrame({part.name: part.reindex(parts[0].index) for part in parts})
    if "revenue_top50" in frame:
        frame["revenue_top50_10"] = frame.pop("revenue_top50") - frame["revenue_top10"]
    said = [*table.sheet.assumptions, *table.assumptions, *found.assumptions]
    said += [*(text for part in parts for text in part.attrs["assumptions"]), *idle]
    where = {"sheet": table.sheet.name, "table": str(table.number or "")}
    frame.attrs = parts[0].attrs | {
        "sheet": table.sheet.name or None,
        "column": ", ".join(part.attrs["column"] for part in parts),
        "selection": {name: value for name, value in where.items() if value} | chosen,
        "country": found.country,
        "rows_in_table": len(found.table.rows),
        "assumptions": list(dict.fromkeys(said)),
    }
    return frame
