"""The history that the likelihood reads from the data: z in each year, and what z and A did to TFP and GDP."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.estimation.likelihood.density import Likelihood

DISPERSIONS = ("wage_inequality", "tfpr_dispersion")
GDP_PARTS = ["log_gdp_z", "log_gdp_A", "log_gdp_unexplained"]


def history_of(likelihood: Likelihood, draws: Array, level: float) -> pd.DataFrame:
    """By year, the median of each path over the draws, with its band if there are several.

    Both parts of log TFP are 0 in the first year. They add up in every draw, and so do their medians.
    """
    history = likelihood.history(draws)
    with np.errstate(all="ignore"):
        paths = {
            "z": history.shock,
            "log_tfp_z": history.log_tfp - history.log_tfp[0],
            "log_tfp_A": history.log_A - history.log_A[0],
        } | {f"{name}_implied": likelihood.measures.of(history.equilibrium, name) for name in DISPERSIONS}
    columns: dict[str, Array] = {}
    for name, path in paths.items():
        lower, median, upper = np.quantile(path, [(1 - level) / 2, 0.5, (1 + level) / 2], axis=1)
        no_band = np.nan if len(draws) == 1 else 0
        columns |= {name: median, f"{name}_lower": lower + no_band, f"{name}_upper": upper + no_band}
    return pd.DataFrame(columns, pd.Index(likelihood.observed.years, name="year"))


def gdp_parts(
    history: pd.DataFrame, log_gdp: pd.Series, alpha: float, drift: float, log_capital: Callable[[Array, Array], Array]
) -> pd.DataFrame:
    """The parts of log GDP since the first year, given the household's `log_capital` along paths of z and log A.

    z's part is its effect on TFP and on capital, had A kept to its drift. A's is the rest of the model's GDP. What is
    left of the observed GDP is unexplained: the model's labor force is constant, and its saving is not the data's.
    """
    years = pd.RangeIndex(history.index[0], history.index[-1] + 1)
    every_year = history.reindex(years).interpolate()  # capital also builds up in the years that were not observed
    z, log_A, trend = every_year["z"].to_numpy(), every_year["log_tfp_A"].to_numpy(), drift * np.arange(len(years))

    def from_capital(z: Array, log_A: Array) -> pd.Series:
        path = log_capital(z, log_A)
        return alpha * pd.Series(path - path[0], years)[history.index]

    of_z = history["log_tfp_z"] + from_capital(z, trend) - from_capital(np.full(len(z), z[0]), trend)
    model = history["log_tfp_z"] + history["log_tfp_A"] + from_capital(z, log_A)
    unexplained = log_gdp.reindex(history.index) - model
    unexplained -= unexplained.bfill().iloc[0]
    return pd.DataFrame(dict(zip(GDP_PARTS, (of_z, model - of_z, unexplained), strict=True)))
