"""Wages by percentile, in a boom and in a recession."""

import numpy as np
import pandas as pd

from sortcycle.dynamics.economy import Economy

PERCENTILES = np.arange(1, 100)


def wage_percentiles(economy: Economy) -> pd.DataFrame:
    """Exact, at K = 1, and averaged over any other shocks. Without z the recession's columns are NaN.

    Every wage is proportional to K^alpha, so the ratios, and the fall at a given capital, hold for any K. A worker
    keeps the same percentile in every state, so the fall is also that worker's own.
    """
    eq, shocks = economy.phases.equilibrium, economy.phases.shocks
    wages = eq.wage_percentile(PERCENTILES[:, None])
    table = pd.DataFrame({"percentile": PERCENTILES})
    for suffix, values in (("", wages), ("_over_p10", wages / eq.wage_percentile(10))):
        for phase, states in (("boom", ~shocks.recession), ("recession", shocks.recession)):
            mean = np.average(values, 1, shocks.probability * states) if states.any() else np.nan
            table[phase + suffix] = mean
    table.insert(3, "fall", 100 * (1 - table["recession"] / table["boom"]))
    return table
