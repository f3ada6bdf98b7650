"""Moments that are easily defined to mean something other than was intended."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from sortcycle.arrays import random_stream
from sortcycle.config.variables import Definition
from sortcycle.errors import FunctionError
from sortcycle.notes import Caveat, Note

PROBE_YEARS, PROBE_SIZE = 40, 0.01
HUGE = 1e10  # what dividing by a mean of zero gives


def _at_two_levels(moment: Definition) -> tuple[float, float]:
    """The statistic of an arbitrary cycle around 0, and of the same cycle around 1. NaN if it has none."""
    if moment.function is None:
        return (0, 1) if moment.statistic == "mean" else (0, 0)
    cycles = PROBE_SIZE * random_stream(0, "probe").standard_normal((len(moment.of), PROBE_YEARS))
    cycles -= cycles.mean(axis=1, keepdims=True)
    with suppress(FunctionError):
        return moment.function(*cycles), moment.function(*(cycles + 1))
    return np.nan, np.nan


def of_centring(name: str, moment: Definition) -> Iterator[Note]:
    """For a statistic of the user's own that gets cycles by default: is it a mean, a quantile or a ratio to one?"""
    centred, raised = _at_two_levels(moment)
    if abs(raised - centred - 1) < 1e-6 or abs(centred) > HUGE:
        fact = f"The moment {name} looks like a statistic of a level, but is taken after removing the trend and mean."
        advice = f"For levels, set moments.{name}.detrend to false. To keep the cycles, set it to true."
        yield Caveat("cycles, not levels", fact, advice, (name,))


def of_units(name: str, moment: Definition) -> Iterator[Note]:
    """For a moment of a series such as TFP, whose unit is arbitrary and shifts its log."""
    centred, raised = _at_two_levels(moment)
    if not moment.filtered and abs(raised - centred) > 1e-6 * max(abs(centred), PROBE_SIZE):
        fact = f"The moment {name} depends on the units of its series, which differ between the data and the model."
        yield Caveat("units differ", fact, "Use a statistic of its cycle or of its growth.", (name,))
