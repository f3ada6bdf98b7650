"""What the intervals of the standard table and of welfare cost, and how often they hold the truth.

    python benchmarks/outcome_intervals.py speed
    python benchmarks/outcome_intervals.py coverage [SAMPLES]

The samples are made up: 36 years of the labor share and TFP, from a normal AR(1) in log z with no grid.
"""

import sys
import time

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from sortcycle import Model, Parameters, solve
from sortcycle.api.result import Result
from sortcycle.arrays import one_thread
from sortcycle.steps import bands

YEARS, DRAWS = np.arange(1978, 2014), 79
TRUTH = {"psi": 0.7, "lambda_theta": 3.3, "sigma_1": 0.5, "z_bar": 0.2, "rho_z": 0.7, "sigma_z": 0.05}
SETTINGS = {
    "shocks.z_process": "continuous",
    "parameters": TRUTH,
    "estimation": {"free": ["z_bar", "sigma_z"], "starts": 2, "moments": "ergodic", "bounds": {"z_bar": [0.02, 0.5]}},
    "targets": dict.fromkeys(["wage_inequality", "revenue_top10", "revenue_top50_10"]),
    "simulation.periods": 2000,
    "irf.horizon": 4,
}


def speed() -> None:
    """Processor seconds for 200 draws, the least of three runs."""
    for name in ("data", "joint", "distorted", "likelihood"):
        r = Model(name).estimate()._scenario
        r["simulation"], r.shared(bands.usable_draws)
        outcomes, seconds = r.shared(bands._outcomes), []
        for wanted in (["irf"], list(outcomes)):
            points = r.shared(bands.usable_draws)[r.settings.estimation.free].to_numpy(float)
            runs = []
            for _ in range(3):
                began = time.process_time()
                with one_thread():
                    for batch in np.array_split(points, 3):
                        own = {key: outcomes[key] for key in wanted}
                        bands.outcomes_at(r.shared(bands.economy), r.settings.estimation.free, batch, own)
                runs.append(time.process_time() - began)
            seconds.append(min(runs))
        print(f"{name}: responses alone {seconds[0]:.2f} s, with the standard table and welfare {seconds[1]:.2f} s")


def _chosen(result: Result, end: str = "") -> pd.Series:
    cycle, costs = result.business_cycle.set_index("variable"), result.welfare.set_index("comparison")
    suffix = f"_{end}" if end else ""
    return pd.Series(
        {
            "std of GDP": cycle[f"model_std{suffix}"]["gdp"],
            "std of consumption over GDP's": cycle[f"model_relative_std{suffix}"]["consumption"],
            **costs[end or "cost"][["permanent_boom", "constant_consumption"]],
        }
    )


def coverage(samples: int = 100) -> None:
    held = {}
    for seed in range(samples):
        truth = _chosen(Model("data", SETTINGS | {"seed": seed}).evaluate())
        gaps = lfilter([0.05], [1, -0.7], np.random.default_rng(seed).standard_normal(136))[100:]
        eq = solve(Parameters(**TRUTH), 0.2 * np.exp(gaps))
        series = {"labor_share": eq.labor_share, "tfp": np.exp(eq.log_tfp)}
        data = {f"data.series.{name}.values": pd.Series(values, YEARS) for name, values in series.items()}
        for method in ("block", "model"):
            bootstrap = {"inference.bootstrap": {"method": method, "draws": DRAWS, "starts": 1}}
            result = Model("data", SETTINGS | data | bootstrap | {"seed": seed}).estimate()
            held[method, seed] = truth.between(_chosen(result, "lower"), _chosen(result, "upper"))
    print(f"Share of {samples} samples in which the 95% interval holds the truth:")
    print(pd.DataFrame(held).T.groupby(level=0).mean().T)


if __name__ == "__main__":
    speed() if sys.argv[1] == "speed" else coverage(*map(int, sys.argv[2:]))
