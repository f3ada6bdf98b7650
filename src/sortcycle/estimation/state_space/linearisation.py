"""How far the linear likelihood is from that of the nonlinear economy.

We linearise again, in each year around that year's smoothed shocks, and repeat until the path settles. This is the
Gauss-Newton method for the most probable path, and the last filter's density is a Laplace approximation to the
nonlinear likelihood. It is exact if the series reveal the shocks, as the labor share reveals a lone z.
"""

from collections.abc import Sequence
from functools import partial
from math import ceil
from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array
from sortcycle.estimation.state_space import kalman
from sortcycle.estimation.state_space.density import StateSpace, in_batches
from sortcycle.estimation.state_space.shares import interval_of, shares_of

MOST_ROUNDS = 40
LONGEST_STEP = 0.5  # of a log shock in one round
SETTLED = 1e-3  # the last step, in long-run standard deviations
BATCH = 250
DRAWS = 1000  # at which the error is measured
MOST_ERROR = 2.0  # in the log likelihood, at the median draw
MOST_SHIFT = 0.5  # of a share or an end of its interval when the error is corrected, in widths of that interval
NARROWEST = 0.05  # an interval counts as at least this wide


def _errors(model: StateSpace, theta: Array) -> Array:
    observed, errors = model.observed.values[..., None], np.full(len(theta), np.nan)
    target, linear = kalman.smooth(system := model.system(theta), observed)
    path, moving = np.zeros_like(target), np.arange(len(theta))
    for _ in range(MOST_ROUNDS):
        path += np.clip(target - path, -LONGEST_STEP, LONGEST_STEP)
        target, density = kalman.smooth(system := model.system(theta[moving], around=path), observed)
        settled = (np.abs(target - path) <= SETTLED * system.long_run_std).all(axis=(0, 1))
        errors[moving[settled]] = (density - linear[moving])[settled]
        going = ~settled & np.isfinite(density)
        if not going.any():
            break
        moving, path, target = moving[going], path[..., going], target[..., going]
    return errors


def linearisation_errors(model: StateSpace, theta: Array) -> Array:
    """The nonlinear log likelihood less the linear one. NaN if no path of the nonlinear economy was found."""
    return in_batches(partial(_errors, model), theta, BATCH)


class Linearisation(NamedTuple):
    error: float  # its size in the log likelihood at the median draw; infinite if most draws had no path
    shift: float  # the most that a share or an end of its interval moves once that is corrected, over the width

    @property
    def matters(self) -> bool:
        return self.error > MOST_ERROR or self.shift > MOST_SHIFT


def linearisation_at(
    model: StateSpace, theta: Array, level: float, disowned: Sequence[tuple[str, str]] = ()
) -> Linearisation:
    """Weighing each draw by the ratio of the two likelihoods turns the linear posterior into the nonlinear one.

    The shares in `disowned`, by series and shock, are no findings in any case, so their shifts do not count.
    """
    theta = theta[:: ceil(len(theta) / DRAWS)]
    errors, equal = linearisation_errors(model, theta), np.ones(len(theta))
    errors[np.isnan(errors)] = -np.inf
    weights = np.exp(errors - errors.max()) if np.isfinite(errors).any() else equal
    shares = shares_of(model, theta).drop(columns=list(disowned)).to_numpy().T
    linear, corrected = (np.array([interval_of(share, level, each) for share in shares]) for each in (equal, weights))
    widths = np.maximum(linear[:, 2:] - linear[:, 1:2], NARROWEST)
    return Linearisation(float(np.median(np.abs(errors))), float((np.abs(corrected - linear) / widths).max()))
