"""What a function of one's own costs, and how far the error of an own statistic can be trusted.

    python benchmarks/own_functions.py

Costs are processor seconds. Coverage is that of 95% intervals for the statistic itself, on made-up samples of 36
years from a Gaussian AR(1) with a coefficient of 0.5.
"""

from collections.abc import Callable
from time import process_time
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from sortcycle import Model
from sortcycle.arrays import Array
from sortcycle.config.variables import Definition
from sortcycle.data.statistics import terms_of
from sortcycle.estimation.inference.sampling import critical_value, long_run_covariance

SAMPLES, YEARS, RHO = 1000, 36, 0.5


def skewness(x: Array) -> float:
    d = x - x.mean()
    return float(np.mean(d * d * d) / np.mean(d * d) ** 1.5)


def autocorrelation(x: Array) -> float:
    return float(np.corrcoef(x[1:], x[:-1])[0, 1])


def own(function: Callable[[Array], Any]) -> Definition:
    return Definition("own", ["x"], function=function, detrend=False)


SPREAD = (1 - RHO**2) ** -0.5
STATISTICS = {
    "std, built in": (Definition("std", ["x"]), SPREAD),
    "std, own": (own(lambda x: x.std(ddof=1)), SPREAD),
    "autocorrelation, built in": (Definition("autocorrelation", ["x"], 1), RHO),
    "autocorrelation, own": (own(autocorrelation), RHO),
    "median": (own(np.median), 0),
    "skewness": (own(skewness), 0),
}
ESTIMATIONS: dict[str, dict[str, Any]] = {
    "built in": {},
    "own variable": {"variables.v": lambda eq: eq.revenue_share(0.1), "moments.revenue_top10.of": "v"},
    "own statistic": {"moments.tfp_std.statistic": lambda x: x.std(ddof=1)},
}


def coverage(moment: Definition, truth: float) -> float:
    paths = lfilter([1], [1, -RHO], np.random.default_rng(0).standard_normal((SAMPLES, YEARS + 50)))[:, 50:]
    covered = 0
    for path in paths:
        term = terms_of(moment, pd.DataFrame({"x": path}), None)
        found = long_run_covariance({"x": term}, ["x"], small_sample=True)
        covered += abs(term.value - truth) <= (critical_value(0.95, found.freedom) * found.matrix**0.5).item()
    return covered / SAMPLES


if __name__ == "__main__":
    Model("data", {"estimation.starts": 2}).estimate()  # imports
    for name, changes in ESTIMATIONS.items():
        start = process_time()
        result = Model("data", changes).estimate()
        searched = process_time()
        width = result.intervals["upper"].sub(result.intervals["lower"]).iloc[1]
        print(
            f"{name}: search {searched - start:.1f} s, bootstrap {process_time() - searched:.1f} s, width {width:.4f}"
        )
    for name, (moment, truth) in STATISTICS.items():
        print(f"{name}: covers {coverage(moment, truth):.0%}")
