"""Levels from growth rates."""

from math import isclose, log10

import numpy as np
import pandas as pd

from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading import names
from sortcycle.data.reading.interpreting.meaning import Description
from sortcycle.data.reading.interpreting.observations import FREQUENCIES
from sortcycle.data.reading.interpreting.units import Levels
from sortcycle.data.reading.names import says
from sortcycle.errors import DataError

# The median absolute rate a year: aggregates stay below these as fractions, and above them in percent.
HIGHEST_TYPICAL_RATE = {"investment": 0.4, None: 0.15}
LOWEST_PEAK_RATE = 0.002


def _notes(about: Description) -> list[str]:
    """Those that speak of growth: 'at annual rates' elsewhere may describe the level."""
    return [note for note in about.titles + about.footnotes if says(names.GROWTH, [note])]


def _scale_divides(scale: float | None, per_year: int) -> bool:
    """Whether `scale` already turns an annual rate into a period's, as 0.0025 does for quarters."""
    return scale is not None and isclose(power := log10(scale * per_year), round(power), abs_tol=0.005)


def _is_annual_rate(about: Description, options: FileOptions, per_year: int) -> bool:
    """Whether rates must be divided among the periods of a year. The option or the file must say so."""
    notes = _notes(about)
    if name := says(names.YEAR_ON_YEAR, about.names + ([] if options.annual_rate is not None else about.titles)):
        raise DataError(
            f"{about.quote(name)} is growth over a year, from which a {FREQUENCIES[per_year]} level cannot be rebuilt. "
            "Supply the level, or growth from one period to the next."
        )
    if options.annual_rate is not None:
        if options.annual_rate and _scale_divides(options.scale, per_year):
            raise DataError("`annual_rate` and `scale` both divide the rates. Let `scale` be 0.01 for percent, or 1.")
        return options.annual_rate
    if _scale_divides(options.scale, per_year):
        return False
    for texts in (about.names, notes):
        if says(names.NOT_ANNUAL_RATE, texts):
            return False
        if says(names.ANNUAL_RATE, texts):
            return True
        if says(names.PERIOD_RATE, texts):
            if says(names.ANNUAL_RATE, about.titles + about.footnotes):
                break
            return False
    raise DataError(
        f"it does not say whether its {FREQUENCIES[per_year]} growth is at an annual rate. Set `annual_rate: true` "
        "if it is, as in US national accounts, and `annual_rate: false` if it is the change over one period."
    )


def _require_fractions(rates: pd.Series, yearly: pd.Series, about: Description, options: FileOptions) -> None:
    """`rates` are as written, and `yearly` are scaled and at an annual rate."""
    typical = float(yearly.abs().median())
    if (rates.between(0.85, 1.2).all() and (len(rates) > 5 or not options.scale)) or rates.min() > 50:
        raise DataError(
            f"its values lie between {rates.min():g} and {rates.max():g}, like a level or a gross rate and not like "
            "growth. For a level, remove `transform`. From gross rates, subtract 1 or 100."
        )
    limit = HIGHEST_TYPICAL_RATE.get(about.variable, HIGHEST_TYPICAL_RATE[None])
    if typical > limit or yearly.abs().max() > 10 * limit:
        remedy = (
            "Check `scale` and the column."
            if options.scale or about.in_percent
            else "If it is in percent, set `scale: 0.01`."
        )
        raise DataError(
            f"its growth would typically be {typical:.0%} a year, and reach {yearly.abs().max():.0%}. {remedy}"
        )
    if options.scale and options.scale < 1 and 0 < yearly.abs().max() < LOWEST_PEAK_RATE:
        raise DataError(
            f"with `scale`, its growth never exceeds {yearly.abs().max():.3%} a year. "
            "If it is a fraction, remove `scale`."
        )
    if options.scale is None and not about.in_percent and (name := says(names.PERCENT, about.names)):
        raise DataError(
            f"{about.quote(name)} is in percent, but its values are small. Set `scale: 0.01` or `scale: 1`."
        )


def cumulate(rates: pd.Series, per_year: int, about: Description, options: FileOptions) -> Levels:
    """A level that is 1 in the period before the first rate. `rates` are indexed by month.

    With g a scaled rate, and n the periods that it is quoted over (those of a year at an annual rate, else one),
    the log of the level rises by g / n for a change in logs, and by log(1 + g) / n for an ordinary rate.
    """
    step, said = 12 // per_year, []
    if gaps := np.flatnonzero(np.diff(rates.index) != step).tolist():
        raise DataError(
            f"its growth rates have a gap in {(rates.index[gaps[0]] + step) // 12}, which breaks the level. "
            "Supply what is missing, or remove the rows on one side of the gap."
        )
    annual_rate = per_year > 1 and _is_annual_rate(about, options, per_year)
    scaled, periods = rates * (options.scale or 1), per_year if annual_rate else 1
    _require_fractions(rates, scaled * per_year / periods, about, options)
    log_change = options.log_change
    if log_change is None:
        notes = _notes(about)
        in_logs = says(names.LOG_CHANGE, about.names + notes)
        log_change = bool(in_logs) or not (about.in_percent or says(names.PERCENT, about.names + notes))
        if not in_logs:
            taken = "a change in logs" if log_change else "an ordinary rate, not a change in logs"
            said.append(f"Growth is taken to be {taken}. Set `log_change: {str(log_change).lower()}` to confirm that.")
    if not log_change and scaled.min() <= -1:
        raise DataError(f"a growth rate of {scaled.min():.0%} leaves no level. Check `scale` and `log_change`.")
    with np.errstate(over="ignore"):
        level = np.exp(((scaled if log_change else np.log1p(scaled)) / periods).cumsum())
    if per_year == 1 or rates.index[0] % 12 >= step:  # else the base would be alone in its year
        level = pd.concat([pd.Series([1.0], index=[rates.index[0] - step]), level])
    return Levels(
        level, f"growth{' at an annual rate' * annual_rate}, {'cumulated' if log_change else 'compounded'}", said
    )
