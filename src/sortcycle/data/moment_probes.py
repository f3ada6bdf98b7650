"""Probes of a moment on an arbitrary cycle, for the ways in which it may mean something other than was intended."""

from contextlib import suppress

import numpy as np

from sortcycle.arrays import random_stream
from sortcycle.config.variables import Definition
from sortcycle.errors import FunctionError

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


def looks_like_a_level(moment: Definition) -> bool:
    """For a statistic of the user's own that gets cycles by default: is it a mean, a quantile or a ratio to one?"""
    centred, raised = _at_two_levels(moment)
    return abs(raised - centred - 1) < 1e-6 or abs(centred) > HUGE


def depends_on_units(moment: Definition) -> bool:
    """For a moment of a series such as TFP, whose unit is arbitrary and shifts its log."""
    centred, raised = _at_two_levels(moment)
    return not moment.filtered and abs(raised - centred) > 1e-6 * max(abs(centred), PROBE_SIZE)
