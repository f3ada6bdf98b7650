"""How often the 95% intervals cover the true parameters, and how wide they are, by Monte Carlo.

Each replication draws a sample from a known process, then runs a scenario's own steps on it with a new simulation
seed. Quoted targets are given their true values, since errors are conditional on them. A missing interval, as for an
estimate on a bound, counts as a miss and has no width. The model can fit every design, so a fit that is said to
have failed is a false alarm.

Usage: python benchmarks/coverage_study.py [REPLICATIONS] [PROCESSES] [sandwich] [block] [model]
"""

import os
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from sortcycle.arrays import Array
from sortcycle.config.load import one_scenario
from sortcycle.config.schema import Settings
from sortcycle.data.detrend import hp_cycle
from sortcycle.data.targets import target_terms
from sortcycle.errors import EstimationError
from sortcycle.estimation.moments.function import MomentFunction, ShockPath
from sortcycle.steps.problem import moment_function
from sortcycle.steps.scenario import Scenario

TRUTH = {"data": (0.508, 0.117, 2.551, 0.232), "joint": (0.495, 0.0084, 2.557, 0.212, 0.010)}  # near the estimates
LABOR_SHARE_STD = 0.013  # about that of the Penn World Table's series over 1978-2013
METHODS = ("sandwich", "block", "model")
LAST_YEAR = 2200  # the latest that a window may have, so that 500 years fit


class Design(NamedTuple):
    scenario: str
    years: int
    persistence: float | None = None  # of two Gaussian AR(1) series; None draws from the model itself

    def __str__(self) -> str:
        process = "the model" if self.persistence is None else f"AR(1), rho {self.persistence}"
        return f"{self.scenario}, {self.years} years of {process}"


DESIGNS = (
    *(Design(scenario, years) for years in (36, 150, 500) for scenario in TRUTH),
    *(Design("data", 36, rho) for rho in (0.0, 0.5, 0.9)),
)


class OnSample(Scenario):
    """A scenario some of whose tables are given."""

    def __init__(self, settings: Settings, given: dict[str, pd.DataFrame]) -> None:
        super().__init__("study", settings)
        self.given = given

    def shards(self, table: str) -> list[pd.DataFrame]:
        return [self.given[table]] if table in self.given else super().shards(table)


@cache
def settings(design: Design, method: str = "block") -> Settings:
    small = {"estimation.starts": 8, "inference.bootstrap": {"starts": 1, "method": method}}
    return one_scenario(design.scenario, small | {"data.window": [LAST_YEAR + 1 - design.years, LAST_YEAR]})


@cache
def model(design: Design) -> MomentFunction:
    return moment_function(Scenario("truth", settings(design)))


@cache
def true_moments(design: Design) -> dict[str, float]:
    return dict(zip(model(design).names, model(design).ergodic(np.array([TRUTH[design.scenario]]))[0], strict=True))


def autoregressions(rho: float, years: int, rng: np.random.Generator) -> Array:
    """Two independent series with unit variance."""
    return lfilter([np.sqrt(1 - rho**2)], [1, -rho], rng.standard_normal((2, years + 200)))[:, 200:]


@cache
def cycle_std(rho: float) -> float:
    return float(hp_cycle(autoregressions(rho, 1_000_000, np.random.default_rng(0))[0], 100).std())


def draw_sample(design: Design, replication: int) -> pd.DataFrame:
    seed, truth = 10**6 + replication, true_moments(design)
    if design.persistence is None:
        process = replace(model(design), simulation=ShockPath(100 + design.years, 100, seed))
        sample = process.simulated_sample(np.array(TRUTH[design.scenario]))
    else:
        share, tfp = autoregressions(design.persistence, design.years, np.random.default_rng(seed))
        scale = truth["tfp_std"] / cycle_std(design.persistence)
        sample = pd.DataFrame({"labor_share": truth["labor_share"] + LABOR_SHARE_STD * share, "tfp": scale * tfp})
    return sample.assign(year=range(LAST_YEAR + 1 - design.years, LAST_YEAR + 1))


def replicate(design: Design, methods: Sequence[str], replication: int) -> pd.DataFrame:
    """One row for each method and parameter."""
    block, inverse = (
        settings(design, method).model_copy(update={"seed": replication}) for method in ("block", "model")
    )
    sample, truth = draw_sample(design, replication), pd.Series(TRUTH[design.scenario], block.estimation.free)
    terms = target_terms(block.definitions(block.computed_targets), sample, block.data.detrend)
    values = true_moments(design) | {name: term.value for name, term in terms.items()}
    r = OnSample(block, {"sample": sample, "targets": pd.DataFrame(values.items(), columns=["moment", "value"])})
    try:
        inverted = OnSample(inverse, r.given | {"starts": r["starts"]})
        sources = {"sandwich": (r, "standard_errors"), "block": (r, "intervals"), "model": (inverted, "intervals")}
        tables = {method: source[name] for method, (source, name) in sources.items() if method in methods}
        failed = bool(r["fit"].attrs["missed"])
    except EstimationError:
        tables, failed = dict.fromkeys(methods, pd.DataFrame(columns=["parameter", "lower", "upper"])), True
    rows = []
    for method, table in tables.items():
        ends = table.set_index("parameter").reindex(truth.index)[["lower", "upper"]].astype(float)
        found = {"covered": truth.between(ends["lower"], ends["upper"]), "width": ends["upper"] - ends["lower"]}
        rows.append(pd.DataFrame(found).assign(method=method).reset_index(names="parameter"))
    return pd.concat(rows).assign(recession=sample["labor_share"].std() > 1e-12, failed=failed)


def summary(outcomes: pd.DataFrame) -> pd.DataFrame:
    """Coverage in percent, with the median width in parentheses."""
    found = outcomes.groupby(["method", "parameter"], sort=False).agg({"covered": "mean", "width": "median"})
    cells = pd.Series([f"{100 * covered:.0f} ({width:.2g})" for covered, width in found.to_numpy()], found.index)
    return cells.unstack(sort=False).rename_axis(index=None, columns=None)


def main(replications: int = 200, processes: int | None = None, methods: Sequence[str] = METHODS) -> None:
    error = 100 * (0.9 * 0.1 / replications) ** 0.5
    print(f"Percent covered (median width) in {replications} replications. At 90, its standard error is {error:.1f}.")
    with ProcessPoolExecutor(processes) as pool:
        for design in DESIGNS:
            outcomes = pd.concat(pool.map(partial(replicate, design, methods), range(replications), chunksize=10))
            failures = f"{outcomes['failed'].mean():.1%} of the fits failed"
            print(f"\n{design}: {failures}\n{summary(outcomes).to_string()}", flush=True)
            if (share := outcomes["recession"].mean()) < 1:
                held = summary(outcomes[outcomes["recession"]])
                print(f"Among the {100 * share:.0f}% that hold a recession\n{held.to_string()}", flush=True)


if __name__ == "__main__":
    replications, processes = (*map(int, sys.argv[1:3]), None, None)[:2]
    main(replications or 200, processes, sys.argv[3:] or METHODS)
