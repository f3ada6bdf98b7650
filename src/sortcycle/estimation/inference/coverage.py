"""When intervals that rest on the data's own variation are known to cover the truth too seldom.

The evidence is benchmarks/coverage_study.py and outcome_intervals.py. For intervals by inversion, see `checked`.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from sortcycle.data.statistics import Terms
from sortcycle.estimation.inference.identification import Identification
from sortcycle.estimation.inference.sampling import corrected_persistence, years_of
from sortcycle.estimation.moments.short_paths import leading_switch
from sortcycle.notes import NARROW_INTERVALS, Caveat, Note
from sortcycle.prose import listed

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


def _causes(found: Identification, terms: Mapping[str, Terms], corrected: bool) -> Iterator[tuple[str, str]]:
    """Each as a clause, and as a sentence that says how much it matters."""
    years = len(years_of(terms))
    if constant := [name for name, term in terms.items() if term.constant]:
        yield f"a series behind {listed(constant)} is constant", "A constant series is taken for an exact one."
    if trending := persistent(terms):
        yield (
            f"{listed(trending)} {'is' if len(trending) == 1 else 'are'} persistent",
            f"The years' autocorrelation reaches {max(trending.values()):.2f}. In simulations of 36 years at 0.9, "
            "95% intervals held the truth in as few as 81% of samples.",
        )
    if terms and (quiet := quiet_chance(found, years)) > RARE:
        event = "recession" if leading_switch(found.moments.shocks) == "z" else "change of state"
        yield (
            "recessions are rare" if event == "recession" else "changes of state are rare",
            f"Of the model's own samples of {years} years, {quiet:.0%} hold no {event}, and the intervals then miss.",
        )
    elif years < LONG_SAMPLE and any(term.statistic == "std" and not term.constant for term in terms.values()):
        yield (
            "few years lie behind a volatility",
            "In simulations of 36 years, 95% intervals that rest on one held the truth in 84 to 90% of samples.",
        )
    if held := np.array(found.moments.free)[found.pinned].tolist():
        yield f"a bound holds {listed(held)}", "A parameter on a bound is taken as known in the standard errors."
    if terms and not corrected and years < LONG_SAMPLE:
        yield "they do not allow for the short sample", "Set inference.small_sample: true."


def narrow_intervals(found: Identification, terms: Mapping[str, Terms], corrected: bool) -> Note | None:
    if not (causes := dict(_causes(found, terms, corrected))):
        return None
    fact = f"The intervals are probably too narrow, and cover too seldom, since {listed(causes)}."
    return Caveat(NARROW_INTERVALS, fact, " ".join(causes.values()))
