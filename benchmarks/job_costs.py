"""Each rule's memory and time, beside what it would ask Slurm for."""

import tempfile
from pathlib import Path
from typing import Any

import pandas as pd

from measure import run
from sortcycle.config.layers import combined
from sortcycle.config.load import Config
from sortcycle.config.sizing import request
from sortcycle.steps.plan import expected_cost

SWEEP = {"sweep.scenario": "joint", "sweep.grid": {"seed": [1]}}
WORKLOADS: dict[str, dict[str, Any]] = {
    "default": {"run": ["joint"]},
    "likelihood": {"run": ["likelihood"], "sweep.scenario": "likelihood"},
    "long": {"run": ["joint"], "estimation.starts": 100_000, "inference.bootstrap.draws": 2000, "panel.firms": 200_000},
    "long path": {"run": ["joint"], "simulation.periods": 1_000_000},
    "180 states": {"run": ["shocks"], "simulation.periods": 130_000, "inference.bootstrap.draws": 10}
    | {"sweep.scenario": "shocks", "scenarios.shocks.estimation.free": ["psi", "z_h", "lambda_theta", "sigma_1"]}
    | {"targets.tfp_std": "data"},
}


def measured(changes: dict[str, Any], folder: Path) -> pd.DataFrame:
    """The largest job of each rule."""
    jobs = sorted(run(folder, changes, "all", "sweep", "panel").jobs, key=lambda job: job["peak_mb"])
    settings, rows = Config(combined([folder / "config.yaml"])).scenario(changes["run"][0]), {}
    for job in jobs:
        megabytes, minutes = request(expected_cost(job["rule"], settings))
        fits = job["peak_mb"] < megabytes and job["cpu_seconds"] < 60 * minutes
        rows[job["rule"]] = (job["peak_mb"], megabytes, job["cpu_seconds"], 60 * minutes, fits)
    return pd.DataFrame.from_dict(rows, "index", columns=["mb", "asks_mb", "seconds", "asks_seconds", "fits"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        for name, workload in WORKLOADS.items():
            print(f"\n{name}: {workload}\n{measured(SWEEP | workload, Path(temporary, name)).to_string()}", flush=True)
