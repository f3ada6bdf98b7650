"""Each shock's share of the variance of each series' yearly changes."""

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.likelihood.diagnostics import LITTLE_LEARNED
from sortcycle.estimation.state_space.density import StateSpace
from sortcycle.estimation.state_space.structure import OBSERVABLE, WEDGES

PRIOR_DRAWS = 20_000
BINS = 40  # of equal probability, in which the prior's density of a share is measured
LEAST_ODDS = 1e-3  # below which a share is as good as zero
NEGLIGIBLE = 1e-9
MOST_SHIFT = (0.06, 0.15, 0.15)  # of a share's median and of its two ends, which are noisier, under another prior


def shares_of(model: StateSpace, theta: Array) -> pd.DataFrame:
    """A row for each parameter vector, and a column for each (series, shock).

    Beside the model's shocks stand a series' own `trend` and `noise`, and these all add up to one. `wedges` is the sum
    of z and z_k.
    """
    with np.errstate(all="ignore"):
        system, columns = model.system(theta), dict[tuple[str, str], Array]()
        of_shocks = 2 * (system.loadings[0] * system.innovation) ** 2 / (1 + system.persistence)
        for place, series in enumerate(model.observed.series):
            parts = dict(zip(model.shocks, of_shocks[place], strict=True))
            if "A" in model.active:
                parts["A"] = system.step[place] ** 2 if series == "tfp" else np.zeros(len(theta))
            if OBSERVABLE[series].noise:
                parts |= {"trend": system.step[place] ** 2, "noise": 2 * system.noise[place] ** 2}
            total = sum(parts.values())
            parts["wedges"] = sum(parts.get(name, 0.0) for name in WEDGES)
            columns |= {(series, shock): part / total for shock, part in parts.items()}
    return pd.DataFrame(columns).rename_axis(columns=["series", "shock"])


def shares_at(model: StateSpace) -> pd.DataFrame:
    """As `summary_of`, for a model with nothing free, whose shares have no intervals."""
    table = shares_of(model, np.empty((1, 0))).iloc[0].rename("share").reset_index()
    return table.assign(lower=np.nan, upper=np.nan, flat_upper=np.nan, prior_driven=False)


def interval_of(values: Array, level: float, weights: Array | None = None) -> Array:
    """The median, and the two ends."""
    marks = [0.5, (1 - level) / 2, (1 + level) / 2]
    if weights is None:
        return np.quantile(values, marks)
    return np.quantile(values, marks, weights=weights, method="inverted_cdf")


def _flattening(drawn: Array, prior: Array) -> Array:
    """Weights that turn the draws of a share into those under a prior that makes all its values equally likely."""
    edges = np.unique([0, *np.quantile(prior, np.arange(1, BINS) / BINS), 1])
    density = np.maximum(np.histogram(prior, edges)[0], 1) / np.diff(edges)
    return 1 / density[np.clip(np.searchsorted(edges, drawn) - 1, 0, len(density) - 1)]


def _against_prior(drawn: Array, prior: Array, level: float) -> tuple[float, bool]:
    """(the upper end under a flat prior on the share, whether the data leave the share to its prior).

    They do if it moves much under a prior that is flat in the share or in its log odds, or if its interval is nearly
    that of its prior or of a flat one.
    """
    if np.ptp(drawn) < NEGLIGIBLE:
        return drawn.max(), False
    own, flat, odds = interval_of(drawn, level), _flattening(drawn, prior), drawn.clip(LEAST_ODDS, 1 - LEAST_ODDS)
    others = np.array([interval_of(drawn, level, weights) for weights in (flat, flat / (odds * (1 - odds)))])
    covered = max(np.mean((own[1] <= prior) & (prior <= own[2])), own[2] - own[1])
    return others[0, 2], bool(np.any(np.abs(others - own) > MOST_SHIFT) or covered > LITTLE_LEARNED * level)


def summary_of(drawn: pd.DataFrame, prior: pd.DataFrame, level: float) -> pd.DataFrame:
    """A row for each series and shock, from `shares_of` the posterior's draws and of the prior's."""
    prior = prior.dropna()
    rows = [
        (*key, *interval_of(own, level), *_against_prior(own, prior[key].to_numpy(), level))
        for key, own in zip(drawn, drawn.to_numpy().T, strict=True)
    ]
    return pd.DataFrame(rows, columns=["series", "shock", "share", "lower", "upper", "flat_upper", "prior_driven"])
