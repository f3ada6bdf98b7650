"""How often the 95% intervals cover the true parameters, by Monte Carlo.

Each replication draws a sample from a known process, then estimates with the library's own code and a
new simulation seed. Quoted targets are given their true values, since errors are conditional on them.
A missing interval, as for an estimate on a bound, counts as a miss.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from typing import NamedTuple

os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from sortcycle.arrays import Array
from sortcycle.config.load import Config, defaults, merge
from sortcycle.config.schema import Settings
from sortcycle.data.detrend import hp_cycle
from sortcycle.data.targets import target_terms
from sortcycle.errors import EstimationError
from sortcycle.estimation.bootstrap import bootstrap_shard, gather_draws, parameter_intervals
from sortcycle.estimation.criterion import build_criterion
from sortcycle.estimation.inference import Inference
from sortcycle.estimation.moments import MomentFunction
from sortcycle.estimation.search import estimate_of, search_shard, select
from sortcycle.estimation.starts import draw_starts

TRUTH = {"data": (0.508, 0.117, 2.551, 0.232), "joint": (0.495, 0.0084, 2.557, 0.212, 0.010)}  # near the estimates
LABOR_SHARE_STD = 0.013  # about that of the Penn World Table's series over 1978-2013


class Design(NamedTuple):
    scenario: str
    years: int
    persistence: float | None = None  # of two Gaussian AR(1) series; None draws from the model itself

    def __str__(self) -> str:
        process = "the model" if self.persistence is None else f"AR(1), rho {self.persistence}"
        return f"{self.scenario}, {self.years} years of {process}"


DESIGNS = (
    *(Design("data", 36, rho) for rho in (0.0, 0.5, 0.9)),
    *(Design(scenario, years) for years in (36, 150, 500) for scenario in TRUTH),
)


@cache
def scenario(name: str, moments: str = "simulated") -> Settings:
    small = {"estimation": {"starts": 8, "moments": moments}, "inference": {"bootstrap": {"starts": 1}}}
    return Config(merge(defaults(), small)).scenario(name)


@cache
def true_moments(name: str) -> dict[str, float]:
    ergodic = MomentFunction(scenario(name, "ergodic"))
    return dict(zip(ergodic.names, ergodic(np.array([TRUTH[name]]))[0], strict=True))


def autoregressions(rho: float, years: int, rng: np.random.Generator) -> Array:
    """Two independent series with unit variance."""
    return lfilter([np.sqrt(1 - rho**2)], [1, -rho], rng.standard_normal((2, years + 200)))[:, 200:]


@cache
def cycle_std(rho: float) -> float:
    return float(hp_cycle(autoregressions(rho, 1_000_000, np.random.default_rng(0))[0], 100).std())


def draw_sample(design: Design, replication: int) -> pd.DataFrame:
    seed, truth = 10**6 + replication, true_moments(design.scenario)
    if design.persistence is None:
        process = MomentFunction(scenario(design.scenario).model_copy(update={"seed": seed}))
        sample = process.simulated_sample(np.array(TRUTH[design.scenario])).head(design.years)
    else:
        share, tfp = autoregressions(design.persistence, design.years, np.random.default_rng(seed))
        scale = truth["tfp_std"] / cycle_std(design.persistence)
        sample = pd.DataFrame({"labor_share": truth["labor_share"] + LABOR_SHARE_STD * share, "tfp": scale * tfp})
    return sample.rename_axis("year").reset_index()


def replicate(design: Design, replication: int) -> dict[tuple[str, str], bool]:
    settings, sample = (
        scenario(design.scenario).model_copy(update={"seed": replication}),
        draw_sample(design, replication),
    )
    truth = pd.Series(TRUTH[design.scenario], settings.estimation.free)
    values = true_moments(design.scenario) | {name: t.value for name, t in target_terms(settings, sample).items()}
    criterion = build_criterion(settings, pd.DataFrame(values.items(), columns=["moment", "value"]), sample)
    covered = {("no recession", ""): bool(sample["labor_share"].std() < 1e-12)}
    try:
        starts = select(criterion.moments, [search_shard(criterion, draw_starts(criterion.moments))])
    except EstimationError:
        return covered | {("search failed", ""): True}
    inference = Inference(criterion, estimate_of(starts, criterion.moments.free), sample)
    draws = gather_draws([bootstrap_shard(criterion, sample, starts)])
    tables = {
        "sandwich": inference.standard_errors(),
        "bootstrap": parameter_intervals(inference.identification, draws),
    }
    for method, table in tables.items():
        ends = table.set_index("parameter").reindex(truth.index)
        covered |= {(method, name): hit for name, hit in truth.between(ends["lower"], ends["upper"]).items()}
    return covered


def main(replications: int) -> None:
    print(f"Percent of {replications} replications; the standard error is at most {50 / replications**0.5:.1f} points.")
    with ProcessPoolExecutor() as pool:
        for design in DESIGNS:
            outcomes = pd.DataFrame(pool.map(partial(replicate, design), range(replications), chunksize=10))
            shares = (100 * outcomes.eq(True).mean()).items()
            print(
                f"{design}: " + ", ".join(f"{' '.join(key).strip()} {share:.0f}" for key, share in shares), flush=True
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 500)
