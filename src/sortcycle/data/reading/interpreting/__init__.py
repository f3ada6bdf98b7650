"""Stage 4: turn the cells of a series into annual levels, and record how, and what had to be assumed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from sortcycle.config.file_options import FileOptions
from sortcycle.config.variables import VARIABLES
from sortcycle.data.reading.interpreting import units
from sortcycle.data.reading.interpreting.growth import cumulate
from sortcycle.data.reading.interpreting.meaning import Description, check_meaning
from sortcycle.data.reading.interpreting.observations import FREQUENCIES, annual_means, by_frequency, observe
from sortcycle.data.reading.interpreting.recessions import cycles_to_indicator, recession_spans
from sortcycle.data.reading.names import GROWTH, PERCENT, QUANTITIES, says
from sortcycle.data.reading.refusals import WrongSeriesError, hint, one_of
from sortcycle.data.reading.selecting import Candidate, Choice
from sortcycle.data.sample import year_ranges
from sortcycle.errors import DataError
from sortcycle.notes import Note, add_notes, each_once, reading

KINDS: dict[str | None, str] = {variable.series: variable.kind for variable in VARIABLES.values()}
KINDS |= {**dict.fromkeys(QUANTITIES, "level"), "recessions": "indicator"}
TRANSFORMS = {"variance": ("level",), "indicator": ("level",), "share": ("level", "log")}  # others take any
AGREEMENT = 0.005  # between two frequencies of one series, which are rounded separately


def _idle_options(series: str | None, kind: str, options: FileOptions, split: bool) -> Iterator[Note]:
    """Refuse a `transform` that makes no sense for the series, and report the options that have no effect."""
    if options.transform not in (None, *TRANSFORMS.get(kind, [options.transform])):
        why = " A dispersion of logs needs none: `measure` says which it is." if kind == "variance" else ""
        raise DataError(f"the transform {options.transform} does not apply to {series}.{why} Remove `transform`.")
    used = {"measure": kind == "variance", "top50_column": series == "revenue_shares", "real": series in QUANTITIES}
    used |= dict.fromkeys(("annual_rate", "log_change"), options.transform == "growth") | {"period_column": split}
    return (reading.idle_option(o) for o in used if not used[o] and getattr(options, o) is not None)


def _would_be_compounded(values: pd.Series, kind: str, about: Description) -> bool:
    """Whether the values are said to be growth, or look so much like it that a hint would suggest that."""
    like_growth = values.min() <= 0 or says(PERCENT, about.names) or says(GROWTH, about.names)
    return about.options.transform == "growth" or bool(kind == "level" and not about.options.transform and like_growth)


def _levels(values: pd.Series, per_year: int, kind: str, about: Description) -> pd.Series:
    options, scaled = about.options, values * (about.options.scale or 1)
    if about.in_percent and options.scale == 0.01:
        raise DataError("its percent signs already divide the values by 100. Remove `scale`.")
    if about.power and options.scale is None and (kind != "level" or options.transform in ("log", "growth")):
        factor = np.format_float_positional(10.0**about.power, trim="-")
        about.assume(reading.multiplier_not_applied(factor))
    if (code := about.unknown_transformation) and _would_be_compounded(values, kind, about):
        cause = f"{code} is not known to be a level, or growth over one period."
        raise WrongSeriesError(f"{cause} Supply one of those.")
    if options.transform == "growth":
        return cumulate(values, per_year, about)
    if kind == "level" and (label := about.states(GROWTH)):
        remedy = hint(transform="growth", scale=0.01 if says(PERCENT, about.names) and not about.in_percent else None)
        raise DataError(f"{label} says that it is a growth rate. {one_of('transform', [remedy])}")
    if options.transform == "log":
        return units.from_logs(scaled, about)
    if kind == "variance" and (options.measure == "std" if options.measure else units.is_std(about)):
        about.transformation = "squared, from a std"
        return scaled * scaled.abs()  # a negative one stays so, and is refused later
    if kind == "share" or (kind == "level" and options.transform is None):
        (units.check_share if kind == "share" else units.check_level)(values, about)
    return scaled


def _annual(values: pd.Series, per_year: int, rows: int, kind: str, about: Description) -> pd.Series:
    """Annual values, with how they were made in `attrs`."""
    levels, scale = _levels(values, per_year, kind, about), about.options.scale
    means, incomplete = annual_means(levels, per_year)
    steps = [about.transformation, f"scaled by {scale:g}" if scale not in (None, 1) else ""]
    means.attrs = {"rows_kept": rows, "frequency": FREQUENCIES[per_year], "incomplete_years": incomplete}
    means.attrs["transformation"] = "; ".join(filter(None, steps)) or "none"
    means.attrs |= {"measure": "std" if about.transformation else "variance"} if kind == "variance" else {}
    means.attrs |= {"spans": recession_spans(levels)} if kind == "indicator" else {}
    return means


def _series(choice: Choice, kind: str, about: Description) -> pd.Series:
    """A lower frequency supplies the years that only it has, if it is the mean or the sum wherever both are known."""
    cells, *others = by_frequency(choice, about.options.day_first)
    values, per_year = observe(choice, cells, about)
    means = _annual(values, per_year, len({id(cell.row) for cell in cells}), kind, about)
    for cells in others:
        attrs, own, lower, count = means.attrs, replace(about, assumptions=[]), means[:0], 1
        with suppress(DataError):
            if about.options.transform != "growth" and kind != "indicator":
                values, count = observe(choice, cells, own)
                lower = _annual(values, count, 0, kind, own)
        ratio, years = (lower / means).dropna(), lower.dropna().index.difference(means.dropna().index)
        parts = next((n for n in (1, per_year // count) if len(ratio) and np.allclose(ratio, n, AGREEMENT)), None)
        if not parts:
            about.assume(reading.mixed_frequencies(year_ranges(years)))
        elif len(years):
            means = means.combine_first(lower / parts).rename_axis("year")
            step = f"{year_ranges(years)} from the {FREQUENCIES[count]} values"
            step += f", divided by {parts}" if parts > 1 else ""
            means.attrs = attrs | {"transformation": f"{attrs['transformation']}; {step}".removeprefix("none; ")}
            means.attrs["incomplete_years"] = [year for year in attrs["incomplete_years"] if year not in years]
            about.assumptions += own.assumptions
    return means


def interpret(found: Candidate, series: str | None) -> pd.DataFrame:
    table, options, kind = found.table, found.options, KINDS.get(series, "")
    idle = list(_idle_options(series, kind, options, bool(table.date_parts)))
    said, parts = [*table.sheet.assumptions, *table.assumptions], {}
    if found.cycles:
        indicator, rows = cycles_to_indicator(found.cycles, about := Description(series, options, table, "", [], said))
        parts[series] = _annual(indicator, 12, rows, kind, about)
    for variable, choice in found.choices.items():
        said += choice.assumptions
        about = Description(variable, options, table, choice.name, choice.labels, said)
        check_meaning(about, found.wanted)
        parts[variable or "value"] = _series(choice, kind, about)
    first, where = next(iter(parts.values())), {"sheet": table.sheet.name, "table": str(table.number or "")}
    frame = pd.DataFrame({name: part.reindex(first.index) for name, part in parts.items()})
    if {"revenue_top10", "revenue_top50"} <= set(frame):
        frame["revenue_top50_10"] = frame.pop("revenue_top50") - frame["revenue_top10"]
    frame.attrs = first.attrs | {
        "sheet": table.sheet.name or None,
        "column": ", ".join([c.name for c in found.choices.values()] or map(table.label, found.cycles or ())),
        "selection": {name: value for name, value in where.items() if value} | found.chosen,
        "country": found.country,
        "rows_in_table": table.size,
        "assumptions": list(dict.fromkeys(map(str, said + idle))),
    }
    add_notes(frame, each_once(said + idle))
    return frame
