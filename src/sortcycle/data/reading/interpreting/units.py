"""What the numbers are (a level or a log, a variance or a standard deviation), and their conversion."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from sortcycle.config.file_options import FileOptions
from sortcycle.data.reading import names
from sortcycle.data.reading.interpreting.meaning import Description
from sortcycle.data.reading.names import is_official, says
from sortcycle.data.reading.refusals import choose_from, hint
from sortcycle.errors import DataError

LARGEST_LOG = 50  # exp(50) exceeds any aggregate in any currency
ERRATIC = 0.25  # a typical change in the log from one period to the next that no aggregate has
NO_EVIDENCE = re.compile(rf"^sources?\b|{names.INDEX.pattern}")  # titles that name no other unit
WHAT_IT_HOLDS = choose_from("transform", ["level", "log", "growth"])


class Levels(NamedTuple):
    values: pd.Series
    transformation: str
    assumptions: list[str]


def _require_no_other_unit(values: pd.Series, about: Description) -> None:
    """Refuse what is named like a log or a growth rate."""
    own = [name for name in about.names if not is_official(about.variable or "", [name])]
    titles = [] if about.official else [title for title in about.titles if not says(NO_EVIDENCE, [title])]
    small = values.abs().median() < LARGEST_LOG
    for pattern, unit, word, texts in (
        (names.GROWTH, "a growth rate", "growth", own + titles * int(small)),
        (names.LOG, "a log", "log", own + titles),
    ):
        if text := says(pattern, texts):
            remedy = choose_from("transform", [word, "level"])
            raise DataError(f"{about.quote(text)} suggests {unit}. {remedy}")


def require_no_stated_growth(about: Description) -> None:
    if label := about.states(names.GROWTH):
        scale = 0.01 if says(names.PERCENT, about.names) and not about.in_percent else None
        raise DataError(f"{label} says that it is a growth rate. Set {hint(transform='growth', scale=scale)}.")


def as_level(values: pd.Series, about: Description, options: FileOptions) -> Levels:
    scaled = values * (options.scale or 1)
    if options.transform == "level":
        return Levels(scaled, "", [])
    _require_no_other_unit(values, about)
    if len(negative := values[(values < 0) & ~values.isin([-9, -99, -999, -9999, -99999])]):
        raise DataError(
            f"it has a negative value in {negative.index[0] // 12}, as a log or growth may. {WHAT_IT_HOLDS}"
        )
    if about.in_percent or (values.median() < LARGEST_LOG and says(names.PERCENT, about.names)):
        raise DataError(f"'{about.name}' is in percent, as a growth rate may be. {WHAT_IT_HOLDS}")
    changes = np.log(values[values > 0]).diff().abs().dropna()
    erratic = len(changes) > 5 and changes.median() > ERRATIC
    plain = about.official or says(names.LEVEL, about.names) or is_official(about.variable or "", about.names)
    if erratic or (not plain and values.median() < LARGEST_LOG):
        said = f"'{about.name}' is taken to be a level, not a log or a growth rate. Set `transform: level` to confirm."
        return Levels(scaled, "", [said])
    return Levels(scaled, "", [])


def from_logs(values: pd.Series, about: Description, options: FileOptions) -> Levels:
    if options.scale is None and (name := says(names.LOG_10, about.names)):
        raise DataError(f"'{name}' is a log to base 10. Set `scale: 2.302585093`, which makes it a natural log.")
    if (largest := (logs := values * (options.scale or 1)).abs().max()) > LARGEST_LOG:
        raise DataError(
            f"it reaches {largest:g}, which is too large for a log. If it is a level, remove `transform`. "
            "If it is 100 times a log, set `scale: 0.01`."
        )
    said = []
    if about.official and not says(names.LOG, about.names):
        said.append(f"'{about.name}' is published as a level, but is read as a log, as `transform` says.")
    if options.scale is None and len(logs) > 1 and logs.diff().abs().median() > ERRATIC:
        said.append(f"'{about.name}' moves too much for a log. If it is 100 times a log, set `scale: 0.01`.")
    if name := says(names.GROWTH, about.names):
        said.append(f"'{name}' suggests a growth rate, but is read as a log, as `transform` says.")
    return Levels(np.exp(logs), "exponentiated, from a log", said)


def as_share(values: pd.Series, about: Description, options: FileOptions) -> Levels:
    scaled = values * (options.scale or 1)
    if options.transform is None:
        _require_no_other_unit(values, about)
    index = says(names.INDEX, about.names + about.titles * int(values.median() > 80))
    if index and values.max() > 1 and options.scale in (None, 0.01):
        raise DataError(f"'{index[:80]}' is an index, which does not give the share itself. Supply the share.")
    if options.scale and options.scale < 1 and scaled.max() <= 0.01:
        raise DataError(
            f"with `scale`, the share never exceeds {scaled.max():g}. It is a fraction already: remove `scale`."
        )
    return Levels(scaled, "", [])


def _measure(about: Description, options: FileOptions) -> tuple[str, list[str]]:
    """'variance' or 'std', and what was assumed."""
    if options.measure:
        return options.measure, []
    ask = choose_from("measure", ["std", "variance"])
    if name := says(names.OTHER_STATISTIC, about.names):
        raise DataError(f"'{name[:80]}' is neither a variance nor a standard deviation. Supply one of those, of logs.")
    std, variance = says(names.STD, about.names), says(names.VARIANCE, about.names)
    if (std and variance) or ((std or variance) and says(names.SQUARED, about.names)):
        raise DataError(f"'{std or variance}' could be a standard deviation or a variance. {ask}")
    if std or variance:
        changes = says(names.GROWTH, about.names)
        said = [f"'{changes}' is taken for the dispersion of a log level, not of its growth."] if changes else []
        return "std" if std else "variance", said
    if name := says(names.CENTRE, about.names):
        raise DataError(
            f"'{name[:80]}' is not a dispersion. Set `column` to a variance or a standard deviation of logs."
        )
    if text := says(names.PERHAPS_STD, about.names) or says(names.STD, about.titles + about.footnotes):
        raise DataError(f"'{text[:80]}' suggests a standard deviation, but the column's name does not settle it. {ask}")
    if says(names.VARIANCE, about.titles):
        return "variance", []
    return "variance", [f"'{about.name}' is taken to be a variance. If it is a standard deviation, set `measure: std`."]


def as_variance(values: pd.Series, about: Description, options: FileOptions) -> Levels:
    scaled, (measure, said) = values * (options.scale or 1), _measure(about, options)
    if measure == "std":  # a negative one stays so, and is refused later
        return Levels(scaled * scaled.abs(), "squared, from a std", said)
    return Levels(scaled, "", said)
