"""Each shock's share of the variance of log TFP, in the ergodic distribution."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.schema import Detrend
from sortcycle.data.kernels import NO_VARIATION
from sortcycle.estimation.moments.function import cycle_loadings
from sortcycle.estimation.moments.indicators import ErgodicIndicators
from sortcycle.model.parameters import Parameters
from sortcycle.model.shocks import Shocks

ALMOST_ONE = 1 - 1e-7  # the persistence of an AR(1) that no filter can tell from a random walk


def _main_effects(shocks: Shocks, values: Array) -> dict[str, Array]:
    """The mean of `values` given one shock, in each state; what their sum leaves out is the interaction."""
    centred, effects = values - values @ shocks.probability, {}
    for name, level in zip(shocks.names, np.unravel_index(np.arange(len(values)), shocks.shape), strict=True):
        means = np.bincount(level, centred * shocks.probability) / np.bincount(level, shocks.probability)
        effects[name] = means[level]
    return effects | {"interaction": centred - sum(effects.values())}


def _shares(shocks: Shocks, log_tfp: Array, detrend: Detrend | None) -> Array:
    """The shocks are independent, so their effects are uncorrelated at every lag and the shares sum to one."""
    indicators, effects = ErgodicIndicators(shocks, detrend), _main_effects(shocks, log_tfp)
    centred = sum(effects.values(), np.zeros(len(log_tfp)))
    if np.ptp(centred) < NO_VARIATION:
        return np.full(len(effects), np.nan)
    # Each effect passes through the filter that TFP as a whole gets, which matters for Hamilton's.
    coefficients = cycle_loadings(centred[None], indicators).reshape(-1, len(centred)) @ centred
    loadings = np.array([np.kron(coefficients, effect) for effect in effects.values()])
    variances = np.maximum(np.vecdot(loadings @ indicators.covariances(0).now, loadings), 0)
    return variances / variances.sum()


def with_random_walk(shocks: Shocks, p: Parameters, log_tfp: Array) -> tuple[Shocks, Array]:
    """A chain, and log TFP in its states, in which A has the random walk's second moments. `log_tfp` is at A = 1."""
    p = replace(p, rho_A=ALMOST_ONE)
    chain = Shocks(p, shocks.names, dict(zip(shocks.names, shocks.shape, strict=True)) | {"A": 2}, shocks.z_process)
    log_A = p.sigma_A * chain.grid("A")
    return chain, chain.by_state(log_tfp.reshape(*shocks.shape, 1) + log_A, 1)[0]


def tfp_variance_shares(shocks: Shocks, log_tfp: Array, detrend: Detrend | None) -> pd.DataFrame:
    """`share` is after the filter that the model's moments use, and `share_unfiltered` before it."""
    shares = {"share": _shares(shocks, log_tfp, detrend), "share_unfiltered": _shares(shocks, log_tfp, None)}
    table = pd.DataFrame({"shock": [*shocks.names, "interaction"]} | shares)
    return table if len(shocks.names) > 1 else table.head(1)
