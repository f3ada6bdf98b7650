"""The labor shares that the model cannot reach."""

from dataclasses import replace

import numpy as np

from sortcycle.arrays import Array
from sortcycle.data.sample import year_ranges
from sortcycle.estimation.likelihood.density import Likelihood, Observed
from sortcycle.estimation.likelihood.inversion import ceiling, other_income
from sortcycle.model.parameters import Parameters
from sortcycle.notes import likelihood as notes


def measured_ceiling(likelihood: Likelihood, p: Parameters) -> Array:
    """The labor share at z = 0, measured as the data are."""
    top = ceiling(p)
    return top / (top + other_income(p)) if likelihood.measures.output == "income" else top


def _reachable(likelihood: Likelihood, theta: Array) -> Array:
    """Year by parameter vector: whether some z gives that year's labor share."""
    years = (Observed(*columns[:, None]) for columns in np.column_stack(likelihood.observed))
    return np.array([np.isfinite(replace(likelihood, observed=year).history(theta).shock[0]) for year in years])


def out_of_reach(likelihood: Likelihood, theta: Array) -> str:
    """What keeps the closest of these parameter vectors from producing the data."""
    reachable, (years, shares, _) = _reachable(likelihood, theta), likelihood.observed
    with np.errstate(all="ignore"):
        tops = np.broadcast_to(measured_ceiling(likelihood, likelihood.parameters(theta)), len(theta))
    closest = np.lexsort((-tops, -reachable.sum(axis=0)))[0]
    above = shares >= tops[closest]
    below = ~above & ~reachable[:, closest]
    return notes.out_of_reach(year_ranges(years[above]), tops[closest], year_ranges(years[below]))
