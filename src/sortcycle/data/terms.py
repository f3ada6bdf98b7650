"""What each year contributes to a moment: its value, its resampled values and each year's influence."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.data.kernels import NO_VARIATION, correlation


def drawn_years(years: Array, block: int, rng: np.random.Generator) -> Array:
    """One resample of the circular block bootstrap, in the order drawn."""
    firsts = rng.integers(len(years), size=-(-len(years) // block))
    return years[(firsts[:, None] + np.arange(block)).ravel()[: len(years)] % len(years)]


@dataclass(frozen=True, eq=False)
class Terms:
    """What each year contributes to a moment. Detrending and lagging have already been done."""

    statistic: str
    years: Array
    x: Array
    y: Array  # the other member of a correlation; otherwise x again

    def resampled(self, counts: Array) -> Array:
        """The moment when each year is counted `counts[..., year]` times. NaN if it is undefined."""
        size = counts.sum(axis=-1)
        with np.errstate(all="ignore"):
            mean_x, mean_y = np.vecdot(counts, self.x) / size, np.vecdot(counts, self.y) / size
            if self.statistic == "mean":
                return mean_x
            dx, dy = self.x - mean_x[..., None], self.y - mean_y[..., None]
            std_x, std_y = (np.sqrt(np.vecdot(counts, d * d) / (size - 1)) for d in (dx, dy))
            if self.statistic == "std":
                return np.where(size > 1, std_x, np.nan)
            return correlation(np.vecdot(counts, dx * dy) / (size - 1), std_x, std_y)

    @property
    def value(self) -> float:
        return float(self.resampled(np.ones(len(self.years))))

    @property
    def constant(self) -> bool:
        return bool(self.x.std() < NO_VARIATION)

    def influence(self) -> pd.Series:
        """Each year's first-order contribution to the moment's sampling error."""
        dx, dy = self.x - self.x.mean(), self.y - self.y.mean()
        if self.statistic == "mean" or self.constant:
            effect = dx
        elif self.statistic == "std":
            effect = (dx * dx - dx.var()) / (2 * dx.std())
        else:
            u, v = dx / dx.std(), dy / dy.std()
            effect = u * v - self.value * (u * u + v * v) / 2
        return pd.Series(effect / len(effect), index=self.years)

    def run_effects(self, width: int, years: Array, scale: float) -> Array:
        """The influence of each run of `width` years that overlaps `years`, times `scale`."""
        influence = np.zeros(np.ptp(years) + 1)
        influence[self.years - years[0]] = scale * self.influence()
        return np.convolve(influence, np.ones(width))

    def deviations(self, drawn: Array, block: int) -> Array:
        """How far the moment moves in each resample. `drawn` has its `drawn_years` as a row."""
        return self.resampled((drawn[..., None] == self.years).sum(axis=-2, dtype=float)) - self.value

    def persistence(self) -> float:
        """The first-order autoregressive coefficient of the influences."""
        x = self.influence().to_numpy()
        return float(x[1:] @ x[:-1] / (x[:-1] @ x[:-1])) if x[:-1].any() and not self.constant else 0.0
