"""Levels from growth rates."""

from math import isclose, log10

import numpy as np
import pandas as pd

from sortcycle.data.reading import names
from sortcycle.data.reading.interpreting.meaning import Description
from sortcycle.data.reading.interpreting.observations import FREQUENCIES
from sortcycle.data.reading.names import says
from sortcycle.data.reading.refusals import WrongSeriesError, choose_from, hint
from sortcycle.errors import DataError
from sortcycle.notes import reading

# The median absolute rate a year: aggregates stay below these as fractions, and above them in percent.
HIGHEST_TYPICAL_RATE, HIGHEST_FOR_INVESTMENT = 0.15, 0.4
LOWEST_PEAK_RATE = 0.002


def _is_annual_rate(about: Description, notes: list[str], per_year: int) -> bool:
    """Whether rates must be divided among the periods of a year. The option or the file must say so."""
    stated, scale, frequency = about.options.annual_rate, about.options.scale, FREQUENCIES[per_year]
    if name := says(names.YEAR_ON_YEAR, about.names + about.titles if stated is None else about.names):
        cause = f"{about.quote(name)} is growth over a year, from which a {frequency} level cannot be rebuilt."
        raise WrongSeriesError(f"{cause} Supply the level, or growth from one period to the next.")
    divides = scale and isclose(power := log10(scale * per_year), round(power), abs_tol=0.005)  # as 0.0025 for quarters
    if stated and divides:
        raise DataError("`annual_rate` and `scale` both divide the rates. Let `scale` be 0.01 for percent, or 1.")
    if stated is not None or divides:
        return bool(stated)
    for texts in (about.names, notes):
        if says(names.NOT_ANNUAL_RATE, texts) or says(names.ANNUAL_RATE, texts):
            return not says(names.NOT_ANNUAL_RATE, texts)
        if says(names.PERIOD_RATE, texts):
            if says(names.ANNUAL_RATE, about.notes):
                break
            return False
    raise DataError(
        f"it does not say whether its {frequency} growth is at an annual rate. Set `annual_rate: true` "
        "if it is, as in US national accounts, and `annual_rate: false` if it is the change over one period."
    )


def _require_fractions(rates: pd.Series, yearly: pd.Series, about: Description) -> None:
    """`rates` are as written, and `yearly` are scaled and at an annual rate."""
    scale, typical, peak = about.options.scale, yearly.abs().median(), yearly.abs().max()
    if (rates.between(0.85, 1.2).all() and (len(rates) > 5 or not scale)) or rates.min() > 50:
        cause = f"its values lie between {rates.min():g} and {rates.max():g}, like a level or a gross rate."
        raise DataError(f"{cause} For a level, remove `transform`. From gross rates, subtract 1 or 100.")
    limit = HIGHEST_FOR_INVESTMENT if about.variable == "investment" else HIGHEST_TYPICAL_RATE
    unscaled = not (scale or about.in_percent)
    if typical > limit or peak > 10 * limit:
        remedy = "If it is in percent, set `scale: 0.01`." if unscaled else "Check `scale` and the column."
        raise DataError(f"its growth would typically be {typical:.0%} a year, and reach {peak:.0%}. {remedy}")
    if scale and scale < 1 and 0 < peak < LOWEST_PEAK_RATE:
        raise DataError(f"with `scale`, its growth never exceeds {peak:.3%} a year. For a fraction, remove `scale`.")
    if unscaled and (name := says(names.PERCENT, about.names)):
        raise DataError(f"{about.quote(name)} is in percent, but its values are low. {choose_from('scale', [0.01, 1])}")


def cumulate(rates: pd.Series, per_year: int, about: Description) -> pd.Series:
    """A level that is 1 in the period before the first rate. `rates` are indexed by month.

    With g a scaled rate, and n the periods that it is quoted over (those of a year at an annual rate, else one),
    the log of the level rises by g / n for a change in logs, and by log(1 + g) / n for an ordinary rate.
    """
    step, log_change = 12 // per_year, about.options.log_change
    notes = [note for note in about.notes if says(names.GROWTH, [note])]  # 'at annual rates' elsewhere is of the level
    if gaps := np.flatnonzero(np.diff(rates.index) != step).tolist():
        cause = f"its growth rates have a gap in {(rates.index[gaps[0]] + step) // 12}, which breaks the level."
        raise DataError(f"{cause} Supply what is missing, or remove the rows on one side of the gap.")
    annual_rate = per_year > 1 and _is_annual_rate(about, notes, per_year)
    scaled, periods = rates * (about.options.scale or 1), per_year if annual_rate else 1
    _require_fractions(rates, scaled * per_year / periods, about)
    if log_change is None and not (log_change := bool(says(names.LOG_CHANGE, about.names + notes))):
        log_change = not (about.in_percent or says(names.PERCENT, about.names + notes))
        if log_change or not about.states(names.GROWTH):
            about.assume(reading.kind_of_growth(log_change, hint(log_change=log_change)))
    if not log_change and scaled.min() <= -1:
        raise DataError(f"a growth rate of {scaled.min():.0%} leaves no level. Check `scale` and `log_change`.")
    with np.errstate(over="ignore"):
        level = np.exp(((scaled if log_change else np.log1p(scaled)) / periods).cumsum())
    if per_year == 1 or rates.index[0] % 12 >= step:  # else the base would be alone in its year
        level = pd.concat([pd.Series([1.0], index=[rates.index[0] - step]), level])
    quoted = "growth at an annual rate" if annual_rate else "growth"
    about.transformation = f"{quoted}, {'cumulated' if log_change else 'compounded'}"
    return level
