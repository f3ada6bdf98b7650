"""Each rule's measured memory and time, beside what it would ask Slurm for. Memory is that of the shared worker."""

import tempfile
from pathlib import Path
from typing import Any

import pandas as pd

from measure import run
from sortcycle.config.files import defaults, expanded, merge
from sortcycle.config.load import Config
from sortcycle.config.sizing import request

SWEEP = {"sweep.scenario": "joint", "sweep.grid": {"seed": [1]}}
WORKLOADS: dict[str, dict[str, Any]] = {
    "default": {"run": ["joint"]},
    "long": {"run": ["joint"], "estimation.starts": 100_000, "inference.bootstrap.draws": 2000, "panel.firms": 200_000},
    "long path": {"run": ["joint"], "simulation.periods": 1_000_000},
    "180 states": {"run": ["shocks"], "simulation.periods": 130_000, "inference.bootstrap.draws": 10}
    | {"sweep.scenario": "shocks", "scenarios.shocks.estimation.free": ["psi", "z_h", "lambda_theta", "sigma_1"]}
    | {"targets.tfp_std": "data"},
}


def measured(changes: dict[str, Any], folder: Path) -> pd.DataFrame:
    settings = Config(merge(defaults(), expanded(changes))).scenario(changes["run"][0])
    table = (
        pd.DataFrame(run(folder, changes, "all", "sweep", "panel").jobs)
        .groupby("rule")[["peak_mb", "cpu_seconds"]]
        .max()
    )
    table[["asks_mb", "asks_minutes"]] = [request(rule, settings) for rule in table.index]
    return table.assign(
        fits=(table["peak_mb"] < table["asks_mb"]) & (table["cpu_seconds"] < 60 * table["asks_minutes"])
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        for name, workload in WORKLOADS.items():
            print(f"\n{name}: {workload}\n{measured(SWEEP | workload, Path(temporary, name)).to_string()}", flush=True)
