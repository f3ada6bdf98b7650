"""What the numbers are (a level or a log, a variance or a standard deviation), and their conversion."""

import re

import numpy as np
import pandas as pd

from sortcycle.data.reading import names
from sortcycle.data.reading.interpreting.meaning import Description
from sortcycle.data.reading.names import is_official, says
from sortcycle.data.reading.refusals import WrongSeriesError, choose_from
from sortcycle.errors import DataError
from sortcycle.notes import reading

LARGEST_LOG = 50  # exp(50) exceeds any aggregate in any currency
ERRATIC = 0.25  # a typical change in the log from one period to the next that no aggregate has
NO_EVIDENCE = re.compile(rf"^sources?\b|{names.INDEX.pattern}")  # titles that name no other unit
WHAT_IT_HOLDS = choose_from("transform", ["level", "log", "growth"])


def _require_no_other_unit(values: pd.Series, about: Description) -> None:
    """Refuse what is named like a log or a growth rate."""
    own = [name for name in about.names if not is_official(about.variable or "", [name])]
    titles = [] if about.official else [title for title in about.titles if not says(NO_EVIDENCE, [title])]
    growth = says(names.GROWTH, own + titles if values.abs().median() < LARGEST_LOG else own)
    if text := growth or says(names.LOG, own + titles):
        remedy = choose_from("transform", ["growth" if growth else "log", "level"])
        raise DataError(f"{about.quote(text)} suggests {'a growth rate' if growth else 'a log'}. {remedy}")


def check_level(values: pd.Series, about: Description) -> None:
    _require_no_other_unit(values, about)
    if len(negative := values.index[(values < 0) & ~values.isin([-9, -99, -999, -9999, -99999])]):
        raise DataError(f"it has a negative value in {negative[0] // 12}, as a log or growth may. {WHAT_IT_HOLDS}")
    if about.in_percent or (values.median() < LARGEST_LOG and says(names.PERCENT, about.names)):
        raise DataError(f"'{about.name}' is in percent, as a growth rate may be. {WHAT_IT_HOLDS}")
    changes = np.log(values[values > 0]).diff().abs().dropna()
    plain = says(names.LEVEL, about.names) or is_official(about.variable or "", about.names)
    if (len(changes) > 5 and changes.median() > ERRATIC) or (not plain and values.median() < LARGEST_LOG):
        about.assume(reading.taken_as_level(about.name))


def from_logs(logs: pd.Series, about: Description) -> pd.Series:
    if about.options.scale is None and (name := says(names.LOG_10, about.names)):
        raise DataError(f"'{name}' is a log to base 10. Set `scale: 2.302585093`, which makes it a natural log.")
    if (largest := logs.abs().max()) > LARGEST_LOG:
        remedy = "If it is a level, remove `transform`. If it is 100 times a log, set `scale: 0.01`."
        raise DataError(f"it reaches {largest:g}, which is too large for a log. {remedy}")
    if (about.official and not says(names.LOG, about.names)) or says(names.GROWTH, about.names):
        about.assume(reading.taken_as_log(about.name))
    if about.options.scale is None and len(logs) > 1 and logs.diff().abs().median() > ERRATIC:
        about.assume(reading.erratic_log(about.name))
    about.transformation = "exponentiated, from a log"
    return np.exp(logs)


def check_share(values: pd.Series, about: Description) -> None:
    if about.options.transform is None:
        _require_no_other_unit(values, about)
    scale, index = (
        about.options.scale,
        says(names.INDEX, about.names + about.titles if values.median() > 80 else about.names),
    )
    if index and values.max() > 1 and scale in (None, 0.01):
        raise WrongSeriesError(
            f"{about.quote(index)} is an index, which does not give the share itself. Supply the share."
        )
    if scale and scale < 1 and (most := scale * values.max()) <= 0.01:
        raise DataError(f"with `scale`, the share never exceeds {most:g}. It is a fraction already: remove `scale`.")


def is_std(about: Description) -> bool:
    """Whether a dispersion is a standard deviation, or else a variance, by what the file says."""
    ask = choose_from("measure", ["std", "variance"])
    std, variance = says(names.STD, about.names), says(names.VARIANCE, about.names)
    if name := says(names.OTHER_STATISTIC, about.names) or says(names.CENTRE, [] if std or variance else about.names):
        raise WrongSeriesError(
            f"{about.quote(name)} is neither a variance nor a standard deviation. Supply one, of logs."
        )
    if (std and variance) or ((std or variance) and says(names.SQUARED, about.names)):
        raise DataError(f"'{std or variance}' could be a standard deviation or a variance. {ask}")
    if std or variance:
        if changes := says(names.GROWTH, about.names):
            about.assume(reading.dispersion_of_level(changes))
    elif text := says(names.PERHAPS_STD, about.names) or says(names.STD, about.notes):
        raise DataError(f"{about.quote(text)} suggests a standard deviation, but does not settle it. {ask}")
    elif not says(names.VARIANCE, about.titles):
        about.assume(reading.taken_as_variance(about.name))
    return bool(std)
