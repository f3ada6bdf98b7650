"""When intervals that rest on the data's own variation are known to cover the truth too seldom.

benchmarks/coverage_study.py and outcome_intervals.py measure that. For intervals by inversion, see `too_calm`.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sortcycle.data.terms import Terms
from sortcycle.estimation.inference.identification import Identification
from sortcycle.estimation.inference.sampling import corrected_persistence, years_of
from sortcycle.estimation.moments.short_paths import leading_switch

TRENDING = 0.85  # above this autocorrelation, corrected for its bias, the coverage study finds intervals too narrow
RARE = 0.01  # of samples with no change of state. At 3%, in 150 years, some intervals still cover only 84%
LONG_SAMPLE = 100  # years, from which a sample is not called short


def persistent(terms: Mapping[str, Terms]) -> dict[str, float]:
    """The targets whose years are too alike for their errors to be measured well, each with its autocorrelation."""
    return {name: term.persistence() for name, term in terms.items() if corrected_persistence(term) > TRENDING}


def quiet_chance(found: Identification, years: int) -> float:
    """The probability that the leading two-state shock keeps one state through a whole sample."""
    shocks = found.moments.shocks.at(found.moments.point(found.theta))
    if not (name := leading_switch(shocks)):
        return 0.0
    stay = np.diag(shocks.components[shocks.names.index(name)].transition)
    return float(np.average(stay ** (years - 1), weights=1 / (1 - stay)))


class Narrowness(NamedTuple):
    """The causes, each of which is empty or false where it does not apply."""

    constant: list[str]  # the targets with a constant series
    persistent: dict[str, float]
    rare_switch: str | None  # the two-state shock that too often keeps its state through a whole sample ...
    quiet_chance: float  # ... and how often
    short_volatility: bool  # whether, with no such shock, a std rests on few years
    pinned: list[str]  # the parameters that a bound holds
    uncorrected: bool  # whether a short sample is taken for a long one
    years: int


def narrowness(found: Identification, terms: Mapping[str, Terms], corrected: bool) -> Narrowness | None:
    years = len(years_of(terms))
    short, quiet = 0 < years < LONG_SAMPLE, quiet_chance(found, years) if terms else 0.0
    rare = leading_switch(found.moments.shocks) if quiet > RARE else None
    constant, trending = [name for name, term in terms.items() if term.constant], persistent(terms)
    volatility = short and not rare and any(term.statistic == "std" and not term.constant for term in terms.values())
    pinned, uncorrected = np.array(found.moments.free)[found.pinned].tolist(), short and not corrected
    if not (constant or trending or rare or volatility or pinned or uncorrected):
        return None
    return Narrowness(constant, trending, rare, quiet, volatility, pinned, uncorrected, years)
