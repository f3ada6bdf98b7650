"""Intervals for anything that the economy produces, from its values at draws of the parameters."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.inference.intervals import FEWEST_DRAWS, bands
from sortcycle.estimation.moments.function import MomentFunction

MOST_PROBES = 12  # parameter vectors beyond the draws at which the economy is solved
HALVINGS = 5  # of the way to one of those, until it has an equilibrium

Probe = Callable[[pd.DataFrame, float], list[Array | None]]  # the values at some draws, moved outward by a factor


def beyond(moments: MomentFunction, theta: Array, points: Array, factor: float) -> Array:
    """Each point moved `factor` times as far from theta, or as much of that as leaves it an equilibrium."""
    found, waiting = points.copy(), np.arange(len(points))
    for halvings in range(HALVINGS):
        moved = np.clip(theta + (1 + (factor - 1) / 2**halvings) * (points[waiting] - theta), *moments.bounds)
        inside = (moments.margins(moved) > 0).all(axis=1)
        found[waiting[inside]], waiting = moved[inside], waiting[~inside]
    return found


def _where_defined(estimate: Array, values: Array, draws: pd.DataFrame, level: float) -> pd.DataFrame:
    """Each quantity's interval from the draws in which it has a value, unless the others would fill a whole tail."""
    defined = np.isfinite(values + estimate)
    patterns, kind = np.unique(defined & (defined.mean(axis=0) > (1 + level) / 2), axis=1, return_inverse=True)
    pieces = []
    for number, rows in enumerate(patterns.T):
        own = np.flatnonzero(kind.ravel() == number)
        pieces.append(bands(estimate[own], values[np.ix_(rows, own)], draws[rows], level).set_axis(own))
    details = max((piece.attrs for piece in pieces), key=lambda attrs: attrs["widening"])
    table = pd.concat(pieces).sort_index().reset_index(drop=True)
    table.attrs = details
    return table


def outcome_bands(estimate: Array, values: Array, draws: pd.DataFrame, level: float, probe: Probe) -> pd.DataFrame:
    """One row for each quantity. `values` has one row for each of `draws`.

    The block bootstrap widens its intervals along a line, and the model is not linear. So an interval stops at the
    furthest value that the model has produced: at the estimate, at a draw, or at an extreme draw moved outward as far
    as the widening goes. Every value in between is then one that some parameters give.
    """
    if len(values) < FEWEST_DRAWS:
        table = bands(estimate, values, draws, level)
    else:
        table = _where_defined(estimate, values, draws, level)
        lowest, highest = np.nan_to_num(values, nan=np.inf), np.nan_to_num(values, nan=-np.inf)
        too_low, too_high = table["lower"] < lowest.min(axis=0), table["upper"] > highest.max(axis=0)
        extremes = pd.Series([*lowest.argmin(axis=0)[too_low], *highest.argmax(axis=0)[too_high]], dtype=int)
        chosen = draws.iloc[extremes.value_counts().index[:MOST_PROBES]]
        further = probe(chosen, table.attrs["widening"]) if len(chosen) and table.attrs["widening"] > 1 else []
        produced = np.vstack([estimate, values, *(found for found in further if found is not None)])
        for end in ("lower", "upper"):
            table[end] = table[end].clip(np.fmin.reduce(produced), np.fmax.reduce(produced))
    table.attrs["draws"] = len(values)
    return table
