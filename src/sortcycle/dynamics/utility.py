"""What consumption plans are worth, for a batch of economies with the same preferences.

With risk aversion s, utility is C^(1 - s) / (1 - s), or log C. A plan is worth its certainty equivalent: the constant
consumption with the same expected discounted utility. If A is a random walk, today's trend is 1.

Expectations are taken backwards, year by year, of log certainty equivalents on nodes in log K. Those are nearly linear
where utility itself spans many orders of magnitude, so high risk aversion costs no accuracy.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from sortcycle.arrays import Array
from sortcycle.dynamics.distribution import Motion
from sortcycle.dynamics.trend import CHANCES
from sortcycle.errors import SortcycleError
from sortcycle.model import chains

MAX_YEARS = 50_000
SETTLED = 1e-9  # in logs, the most that today's state and capital may still matter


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
    """Arrays have the axes (economy, state, node), and a value of the whole economy has only the first."""

    def __init__(self, motions: Sequence[Motion]) -> None:
        self.motions, budget = motions, motions[0].budget
        self.beta, self.aversion, self.grows = budget.beta, budget.risk_aversion, budget.growth is not None
        self.consumption = np.log([motion.consumption for motion in motions])
        self.transition = np.array([motion.budget.transition for motion in motions])
        self.landings = np.stack([motion.landings for motion in motions], axis=1)
        if self.grows:
            self.growth = np.log([motion.budget.growth for motion in motions]).T[..., None, None]

    def _outlooks(self, logs: Array, aversion: float, growing: bool) -> Iterator[Array]:
        """The equivalent of `logs` at dates 0, 1 and on, until today no longer matters. `growing` adds the trend."""
        for _ in range(MAX_YEARS):
            yield logs
            if (spread := np.ptp(logs.reshape(len(logs), -1), axis=1).max()) < SETTLED:
                return
            if not np.isfinite(spread):
                break
            logs = np.matvec(self.landings, _equivalent(self.transition, logs, aversion))
            logs = _among(CHANCES, logs + growing * self.growth, aversion) if self.grows else logs[0]
        raise SortcycleError(
            f"Expected utility does not settle in {MAX_YEARS:,} years. Raise delta or lower risk_aversion."
        )

    def ergodic(self, logs: Array, aversion: float) -> Array:
        """The equivalent of `logs` in the ergodic distribution. With no aversion it is the log of the mean."""
        return deque(self._outlooks(logs, aversion, growing=False), 1).pop().mean(axis=(1, 2))

    def _discounted(self, years: Iterable[Array], aversion_to_trend: float) -> Array:
        """The equivalent of these years, followed for ever by the last of them growing with any trend."""
        beta, power, later = self.beta, 1 - self.aversion, 1.0  # the weight of the years to come
        value = None
        for logs in years:
            share = (1 - beta) * later / (1 - beta * later)
            both = np.array([logs if value is None else value, logs])
            value = _among(np.array([1 - share, share]), both, self.aversion)
            later *= beta
        if self.grows:
            rate = _among(CHANCES, self.growth, aversion_to_trend)
            if np.any(beta * np.exp(power * rate) >= 1):
                raise SortcycleError("Expected consumption grows too fast for its utility to be finite. Lower beta.")
            logs = logs + (-np.log1p(np.expm1(-power * rate) / (1 - beta)) / power if power else rate / (1 - beta))
        return _among(np.array([1 - later, later]), np.array([value, logs]), self.aversion)

    @cached_property
    def lifetime(self) -> Array:
        """The equivalent of all consumption from today on."""
        return self._discounted(self._outlooks(self.consumption, self.aversion, growing=True), self.aversion)

    @cached_property
    def worth(self) -> Array:
        """The same before today's state and capital are known. With no trend, every year is then worth the same."""
        return self.ergodic(self.lifetime if self.grows else self.consumption, self.aversion)

    @cached_property
    def worth_without_risk(self) -> Array:
        """That of a plan that gives, for certain, each year's expected consumption."""
        if not self.grows:
            return self.ergodic(self.consumption, 0)
        today = np.array([m.ergodic(chains.stationary(m.budget.transition)).reshape(1, -1) for m in self.motions])
        outlooks = self._outlooks(self.consumption, 0, growing=True)
        return self._discounted((_equivalent(today, logs.reshape(len(logs), -1, 1), 0) for logs in outlooks), 0).ravel()
