"""Milliseconds of processor time for one local search, and for one bootstrap draw with the economy that it implies."""

import os
import time
from typing import Any

os.environ["OMP_NUM_THREADS"] = "1"

import pandas as pd

from sortcycle import Model

STARTS, DRAWS = 2000, 200
FREE = ["psi", "z_h", "lambda_theta", "sigma_1"]
PERSISTENCE = {"estimation.moments": "ergodic", "targets.tfp_autocorr": "data", "data.detrend.method": "linear"}
WORKLOADS: dict[str, tuple[str, dict[str, Any]]] = {
    "z alone": ("data", {}),
    "z and A": ("joint", {}),
    "z alone, p_h free": ("data", PERSISTENCE | {"estimation.free": [*FREE, "p_h"]}),
    "z and A, sample moments": ("joint", {"estimation.moments": "sample"}),
    "z and A, draws by inversion": ("joint", {"inference.bootstrap.method": "model"}),
    "z and A, rho_A free": ("joint", PERSISTENCE | {"estimation.free": [*FREE, "sigma_A", "rho_A"]}),
}


def measured(scenario: str, changes: dict[str, Any]) -> dict[str, float]:
    model = Model(scenario, changes | {"estimation.starts": STARTS, "inference.bootstrap.draws": DRAWS})
    model.objective()  # reads the data
    began = time.process_time()
    result = model.estimate()
    searched = time.process_time()
    draws = result.irf_bands.attrs["draws"]
    return {"search": 1000 * (searched - began) / STARTS, "draw": 1000 * (time.process_time() - searched) / draws}


if __name__ == "__main__":
    print(pd.DataFrame({name: measured(*workload) for name, workload in WORKLOADS.items()}).T.round(2).to_string())
