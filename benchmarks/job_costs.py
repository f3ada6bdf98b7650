"""Each rule's memory and time in a process of its own, as on a cluster, beside what it would ask Slurm for."""

import multiprocessing
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir
from pathlib import Path
from typing import Any

import pandas as pd

from measure import run
from sortcycle.config.sizing import request
from sortcycle.workflow.execute import execute
from sortcycle.workflow.receipts import read_receipt
from sortcycle.workflow.run import Run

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
    """A run shares its workers, so one job of each rule is repeated alone."""
    run(folder, changes, "all", "sweep", "panel")
    rows = {}
    with chdir(folder), ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        frozen = Run.start([Path("config.yaml")], [], complete=False)
        jobs = [*frozen.jobs.default(), *(job for extra in frozen.jobs.extras() for job in extra.with_ancestors())]
        for rule, job in {job.rule.name: job for job in jobs}.items():
            if failure := pool.submit(execute, str(frozen.file), rule, dict(job.wildcards)).result():
                sys.exit(failure)
            used = read_receipt(job) or {}
            megabytes, minutes = request(rule, job.sized_by or frozen.config.scenario(frozen.config.run[0]))
            fits = used["peak_mb"] < megabytes and used["cpu_seconds"] < 60 * minutes
            rows[rule] = (used["peak_mb"], megabytes, used["cpu_seconds"], 60 * minutes, fits)
    return pd.DataFrame.from_dict(rows, "index", columns=["mb", "asks_mb", "seconds", "asks_seconds", "fits"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        for name, workload in WORKLOADS.items():
            print(f"\n{name}: {workload}\n{measured(SWEEP | workload, Path(temporary, name)).to_string()}", flush=True)
