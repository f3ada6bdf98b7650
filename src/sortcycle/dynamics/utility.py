"""What consumption plans are worth, for a batch of economies with the same preferences.

With risk aversion s, utility is C^(1 - s) / (1 - s), or log C. A plan is worth its certainty equivalent: the constant
consumption with the same expected discounted utility. If A is a random walk, today's trend is 1.

Expectations are taken backwards, year by year, of log certainty equivalents on nodes in log K. Those are nearly linear
where utility itself spans many orders of magnitude, so high risk aversion costs no accuracy.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from sortcycle.arrays import Array
from sortcycle.dynamics.distribution import Motion
from sortcycle.dynamics.trend import CHANCES
from sortcycle.errors import SortcycleError

MAX_YEARS = 50_000


def _equivalent(chances: Array, logs: Array, aversion: float) -> Array:
    """The log certainty equivalent of outcomes along the last axis but one. Accurate however close aversion is to 1."""
    if (power := 1 - aversion) == 0:
        return chances @ logs
    scaled = power * logs
    least = scaled.min(axis=-2, keepdims=True)
    return (least + np.log1p(chances @ np.expm1(scaled - least))) / power


def _among(chances: Array, outcomes: Array, aversion: float) -> Array:
    """The same, of outcomes along the first axis."""
    return _equivalent(chances, outcomes.reshape(len(chances), -1), aversion).reshape(outcomes.shape[1:])


class Plans:
    """Arrays have the axes (economy, state, node), and a value of the whole economy has only the first.

    Years are followed until today's state and capital matter by less than `settled`, in logs.
    """

    def __init__(self, motions: Sequence[Motion], settled: float) -> None:
        self.motions, self.settled, budget = motions, settled, motions[0].budget
        self.beta, self.aversion, self.grows = budget.beta, budget.risk_aversion, budget.growth is not None
        self.consumption = np.log([motion.consumption for motion in motions])
        self.transition = np.array([motion.budget.transition for motion in motions])
        self.landings = np.array([motion.landings for motion in motions])
        if self.grows:
            self.growth = np.log([motion.budget.growth for motion in motions])[:, None, :, None]
            self.today = np.array([motion.fixed_point().reshape(1, -1) for motion in motions])

    def _a_year_earlier(self, logs: Array, aversion: float) -> Array:
        landed = np.matvec(self.landings, _equivalent(self.transition, logs, aversion))
        if not self.grows:
            return landed
        by_innovation = landed.reshape(*logs.shape[:2], len(CHANCES), -1) + self.growth
        return _equivalent(CHANCES[None], by_innovation, aversion)[:, :, 0]

    def _outlooks(self, logs: Array, aversion: float, discount: float = 1) -> Iterator[Array]:
        """The equivalent of `logs` times the trend at dates 0, 1 and on, until today's state hardly matters."""
        for year in range(MAX_YEARS):
            yield logs
            if (spread := np.ptp(logs.reshape(len(logs), -1), axis=1).max()) * discount**year < self.settled:
                return
            if not np.isfinite(spread):
                break
            logs = self._a_year_earlier(logs, aversion)
        raise SortcycleError(
            f"Expected utility does not settle in {MAX_YEARS:,} years. Raise delta or lower risk_aversion."
        )

    def ergodic(self, logs: Array, aversion: float) -> Array:
        """The equivalent of `logs` in the ergodic distribution. With no aversion it is the log of the mean."""
        if self.grows:
            return _equivalent(self.today, logs.reshape(len(logs), -1, 1), aversion).ravel()
        return deque(self._outlooks(logs, aversion), 1).pop().mean(axis=(1, 2))

    def _growth_rate(self, aversion: float) -> Array:
        """That of the equivalent of the trend, in logs."""
        return _equivalent(CHANCES[None], self.growth, aversion)[:, 0] if self.grows else np.zeros(())

    def _discounted(self, aversion: float, then: Callable[[Array], Array] = np.asarray) -> Array:
        """The equivalent of all years' consumption, of which each is first reduced to its equivalent at `aversion`."""
        beta, power, later = self.beta, 1 - self.aversion, 1.0  # the weight of the years to come
        rate, value = self._growth_rate(aversion), None
        if (discount := beta * np.exp(power * rate).max()) >= 1:
            raise SortcycleError("Expected consumption grows too fast for its utility to be finite. Lower beta.")
        for logs in map(then, self._outlooks(self.consumption, aversion, discount if self.grows else 1)):
            share = (1 - beta) * later / (1 - beta * later)
            both = np.array([logs if value is None else value, logs])
            value, later = _among(np.array([1 - share, share]), both, self.aversion), beta * later
        ever_after = logs + (-np.log1p(np.expm1(-power * rate) / (1 - beta)) / power if power else rate / (1 - beta))
        return _among(np.array([1 - later, later]), np.array([value, ever_after]), self.aversion)

    @cached_property
    def lifetime(self) -> Array:
        """The equivalent of all consumption from today on."""
        return self._discounted(self.aversion)

    @cached_property
    def worth(self) -> Array:
        """The same before today's state and capital are known. With no trend, every year is then worth the same."""
        return self.ergodic(self.lifetime if self.grows else self.consumption, self.aversion)

    @cached_property
    def worth_without_risk(self) -> Array:
        """That of a plan that gives, for certain, each year's expected consumption."""
        if not self.grows:
            return self.ergodic(self.consumption, 0)
        return self._discounted(0, lambda logs: self.ergodic(logs, 0)[:, None, None]).ravel()
