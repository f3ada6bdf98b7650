"""Whether an estimate fits: which targets it misses, and which of them no free parameter moves.

A search always ends somewhere, and its best point may be far from the targets. A miss counts when it is large enough
to matter and too large to be the target's sampling error.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sortcycle.arrays import Array
from sortcycle.config.variables import Definition
from sortcycle.estimation.moments.function import MomentFunction
from sortcycle.estimation.search.criterion import Criterion

SHARE_POINTS = 0.025  # the largest miss that does not matter, in the mean of a share
CORRELATION_POINTS = 0.15  # in a correlation
OF_MEAN, OF_OTHERS = 0.1, 0.2  # in any other mean and any other statistic, as a part of the target
NEGLIGIBLE = 1e-4  # in a target of about 0
STANDARD_ERRORS = 2  # a miss within this many may be chance
MOST_EXCUSED = 2  # times the harmless miss, however noisy the target
NUDGE = 0.01  # of a parameter's range: no derivative, since that of a square vanishes at 0
ROUNDING = 1e-7  # a smaller relative change in a moment is none


def harmless_miss(moment: Definition, kind: str, target: float) -> float:
    """`kind` is that of the moment's variable."""
    if moment.statistic in ("correlation", "autocorrelation"):
        return CORRELATION_POINTS
    if moment.statistic == "mean" and kind == "share":
        return SHARE_POINTS
    if moment.statistic == "mean" and kind == "level":  # in logs
        return OF_MEAN
    return max((OF_MEAN if moment.statistic == "mean" else OF_OTHERS) * abs(target), NEGLIGIBLE)


def nudged(value: float, bounds: tuple[float, float]) -> Array:
    """A little less and a little more, within the bounds."""
    return np.clip(value + NUDGE * (bounds[1] - bounds[0]) * np.array([-1, 1]), *bounds)


def moved(before: Array, after: Iterable[Array]) -> Array:
    """Which moments differ from `before` in any row of `after` that has them."""
    return (np.abs(np.array(list(after)) - before) > ROUNDING * np.abs(before) + 1e-12).any(axis=0)


@dataclass(frozen=True, eq=False)
class Misses:
    """Masks by target. `errors` gives the targets' standard errors, and is called only if a miss matters."""

    criterion: Criterion
    theta: Array
    errors: Callable[[], Array]
    by_variance: bool = False  # whether the weights ask that a noisy target be missed by more

    @property
    def moments(self) -> MomentFunction:
        return self.criterion.moments

    @cached_property
    def model(self) -> Array:
        return self.moments(self.theta[None])[0]

    @property
    def gaps(self) -> Array:
        return np.abs(self.model - self.criterion.targets)

    @cached_property
    def unmoved(self) -> Array:
        points = np.tile(self.theta, (len(self.theta), 2, 1))
        for i, bounds in enumerate(self.moments.ranges.values()):
            points[i, :, i] = nudged(self.theta[i], bounds)
        found = self.moments(points.reshape(-1, len(self.theta)))
        return ~moved(self.model, found) & np.isfinite(found).any(axis=0)

    @cached_property
    def _harmless(self) -> Array:
        variables, pairs = (
            self.moments.measures.variables,
            zip(self.moments.moments, self.criterion.targets, strict=True),
        )
        return np.array([harmless_miss(moment, variables[moment.of[0]].kind, target) for moment, target in pairs])

    @cached_property
    def tolerance(self) -> Array:
        """Infinite for a target that no free parameter moves: missing it pulls no estimate astray."""
        own = np.array([bool(moment.function) for moment in self.moments.moments])  # whose scale only its error shows
        most = np.where(own | self.by_variance, np.inf, MOST_EXCUSED * self._harmless)
        return np.where(self.unmoved, np.inf, np.clip(STANDARD_ERRORS * self.errors(), self._harmless, most))

    @cached_property
    def missed(self) -> Array:
        matters = (self.gaps > self._harmless) & ~self.unmoved
        return self.gaps > self.tolerance if matters.any() else matters

    @property
    def status(self) -> Array:
        return np.select([self.unmoved, self.missed], ["unmoved", "missed"], "matched")

    def names(self, mask: Array) -> list[str]:
        return np.array(self.moments.names)[mask].tolist()
