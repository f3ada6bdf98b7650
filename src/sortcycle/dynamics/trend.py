"""A random walk in log A, and how it is scaled out of the household's problem.

Output is proportional to A K^alpha. So capital, consumption and income all move with the trend X = A^(1 / (1 - alpha)),
and divided by it they solve the problem at A = 1, with one change. What is saved today meets a trend that has grown
by a factor G, so it is worth 1 / G tomorrow, and tomorrow's consumption is worth G times today's unit.
"""

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from sortcycle.arrays import Array, random_stream
from sortcycle.errors import SortcycleError
from sortcycle.model.parameters import Parameters

# Expectations over the innovation to log A are exact for polynomials up to the ninth degree.
INNOVATIONS, _weights = hermegauss(5)
CHANCES = _weights / _weights.sum()


def growth_factors(p: Parameters) -> Array:
    """G at each of INNOVATIONS. Refused if the household's expected utility would not be finite."""
    growth = np.exp((p.growth_A + p.sigma_A * INNOVATIONS) / (1 - p.alpha))
    if (factor := p.beta * CHANCES @ growth ** (1 - p.risk_aversion)) >= 1:
        raise SortcycleError(
            f"Expected utility is not finite: with growth_A = {p.growth_A:g} and sigma_A = {p.sigma_A:g}, each year "
            f"weighs {factor:.4g} times as much as the one before. Lower beta, or move risk_aversion towards 1."
        )
    if p.beta * CHANCES @ growth**-p.risk_aversion * (1 - p.delta) >= 1:
        raise SortcycleError(
            f"Capital has no balanced path: with growth_A = {p.growth_A:g} and sigma_A = {p.sigma_A:g}, the household "
            "would save even if capital earned nothing. Raise growth_A or delta, or lower beta or risk_aversion."
        )
    return growth


def random_walk(p: Parameters, periods: int, seed: int) -> Array:
    """log A, from 0. Its innovations are normal, and the same for any parameters."""
    steps = p.growth_A + p.sigma_A * random_stream(seed, "A").standard_normal(periods - 1)
    return np.concatenate([[0], np.cumsum(steps)])
