"""Histories of firms that oversample the largest, with the weights that undo it.

Revenue has a Pareto index near 1, so most of it is earned by firms too rare for any plain sample to hold. Half of
the firms here follow the model's law. Each of the others has a date, and its history is drawn with probability in
proportion to its revenue at that date. A firm's weight is the probability of its history under the model over that
under this mixture. So one weight serves every period, and statistics that span periods too.

A type is a sum of independent innovations, discounted by rho, so weighting by revenue tilts each innovation by
itself and histories can be drawn forwards. The weight needs the whole history, which is drawn twice instead of kept.
"""

from collections.abc import Iterator
from itertools import count
from math import gcd

import numpy as np
import scipy

from sortcycle.arrays import Array, random_stream
from sortcycle.model.cross_section import loadings
from sortcycle.model.equilibrium import Equilibrium

LATTICE = np.array([(5**0.5 - 1) / 2, 2**0.5 - 1, 3**0.5 - 1])[:, None]  # their multiples spread evenly, modulo 1
LARGEST_LOG = 600  # of what a firm's type adds to any of its variables; floating point ends at 709
NO_DATE = -1

Draw = tuple[Array, Array, Array]  # theta, eps_1 and eps_2, by firm


def _even_uniforms(order: Array, rng: np.random.Generator) -> Array:
    """Three for each firm. They are uniform and independent, but firms close in `order` get values far apart."""
    uniforms = np.empty((3, len(order)))
    uniforms[:, order] = (rng.random((3, 1)) + LATTICE * np.arange(len(order))) % 1
    return np.maximum(uniforms, 2.0**-53)


class Oversample:
    """`firms` firms, along a path with one state of `eq` and one value of `recession` for each period."""

    def __init__(self, eq: Equilibrium, recession: Array, firms: int, seed: int) -> None:
        logs, self.seed = loadings(eq), seed
        self.rho = float(eq.p.rho_theta)
        self.rate, *sigmas = np.broadcast_arrays(eq.p.lambda_theta, eq.p.sigma_1, eq.p.sigma_2, eq.output)[:3]
        self.sigmas = np.array(sigmas)
        self.tilt, self.shift = logs["revenue"][0] * self.rate, logs["revenue"][1:]
        # A type held at the ceiling stands for those above it: its weight times its revenue is the same as theirs.
        self.ceiling = LARGEST_LOG / max(np.abs(each[0] * self.rate).max() for each in logs.values())
        # Comparisons rest on the few periods of the rarer phase, so each of those gets more firms.
        # A recession's claim counts double: its revenue is less concentrated, which makes its top share less certain.
        alike = np.where(recession, recession.sum(), (~recession).sum())
        claims = np.cumsum(np.where(recession, 2, 1) / np.sqrt(alike))
        self.dated_by = np.round(claims / claims[-1] * (firms // 2))  # the number of firms with each date or an earlier
        self.shares = np.diff(self.dated_by, prepend=0) / firms

    def _dates(self, firms: range) -> Array:
        """Every other firm has one. They are dealt in long strides, so that any run of firms is a fair sample."""
        number, dated = np.asarray(firms, dtype=np.int64), max(int(self.dated_by[-1]), 1)
        stride = next(step for step in count(int(LATTICE[0, 0] * dated)) if gcd(step, dated) == 1)
        return np.where(number % 2, np.searchsorted(self.dated_by, number // 2 * stride % dated, "right"), NO_DATE)

    def _histories(self, firms: range) -> Iterator[tuple[Array, Array]]:
        """Types, and the two wedge draws over their standard deviations."""
        rng, date = random_stream(self.seed, "weighted panel", firms.start), self._dates(firms)
        theta = np.zeros(len(firms))
        for t, rate in enumerate(self.rate):
            tilt = np.where(date >= t, self.tilt[date] * self.rho ** np.maximum(date - t, 0), 0)
            stays = self.rho * rate / self.rate[t - 1] if t else 0  # the chance of no innovation, as in next_types
            jumps = (1 - stays) * rate / (rate - tilt)
            uniforms = _even_uniforms(np.lexsort((theta, date)), rng)
            innovation = np.maximum(np.log(jumps / (jumps + stays) / uniforms[0]), 0) / (rate - tilt)
            theta = np.minimum(self.rho * theta + innovation, self.ceiling)
            yield theta, scipy.special.ndtri(uniforms[1:]) + np.where(date == t, self.shift[:, [t]], 0)

    def draws(self, firms: range) -> Iterator[Draw]:
        """Period by period."""
        for sigmas, (theta, normals) in zip(self.sigmas.T, self._histories(firms), strict=True):
            yield theta, sigmas[0] * normals[0], sigmas[1] * normals[1]

    def weights(self, firms: range) -> Array:
        """They average about 1, and none exceeds 2."""
        density = np.full(len(firms), 1 - self.shares.sum())
        for t, (theta, normals) in enumerate(self._histories(firms)):
            shift = self.shift[:, [t]]
            log_revenue = self.tilt[t] * theta + np.sum(shift * (normals - shift / 2), axis=0)
            density += self.shares[t] * (1 - self.tilt[t] / self.rate[t]) * np.exp(log_revenue)  # over its mean
        return 1 / density
