"""Milliseconds of processor time for one local search, and for one bootstrap draw with its impulse responses."""

import os
import time
from typing import Any

os.environ["OMP_NUM_THREADS"] = "1"

import pandas as pd

from sortcycle.config.load import Config, defaults, expanded, merge
from sortcycle.config.sources import reading_of, series_behind
from sortcycle.data.series import prepare_series
from sortcycle.data.targets import build_targets, target_sample
from sortcycle.dynamics.draws import responses_by_draw
from sortcycle.dynamics.economy import Economy
from sortcycle.estimation.bootstrap import bootstrap_shard
from sortcycle.estimation.criterion import build_criterion
from sortcycle.estimation.search import estimate_of, search_shard, select
from sortcycle.estimation.starts import draw_starts
from sortcycle.locations import BUNDLED_DATA

STARTS, DRAWS = 5000, 200
FREE = ["psi", "z_h", "lambda_theta", "sigma_1"]
PERSISTENCE = {"estimation.moments": "ergodic", "targets.tfp_autocorr": "data", "data.detrend.method": "linear"}
WORKLOADS: dict[str, tuple[str, dict[str, Any]]] = {
    "z alone": ("data", {}),
    "z and A": ("joint", {}),
    "z alone, p_h free": ("data", PERSISTENCE | {"estimation.free": [*FREE, "p_h"]}),
    "z and A, rho_A free": ("joint", PERSISTENCE | {"estimation.free": [*FREE, "sigma_A", "rho_A"]}),
}


def measured(scenario: str, changes: dict[str, Any]) -> dict[str, float]:
    changes = expanded(changes | {"estimation.starts": STARTS, "inference.bootstrap.draws": DRAWS})
    settings = Config(merge(defaults(), {"scenarios": {scenario: changes}})).scenario(scenario)
    readings = {name: reading_of(settings.data, name) for name in series_behind(settings, settings.computed_targets)}
    series = {name: prepare_series(r, BUNDLED_DATA / r["record"]["file"]) for name, r in readings.items()}
    sample = target_sample(settings, series)
    criterion = build_criterion(settings, build_targets(settings, series, sample), sample)
    moments, points = criterion.moments, draw_starts(criterion.moments)

    began = time.process_time()
    starts = select(moments, [search_shard(criterion, points)])
    searched = time.process_time()
    p = moments.parameters(estimate_of(starts, moments.free))
    economy = Economy(p, moments.shocks.at(p))
    responses_by_draw(economy, bootstrap_shard(criterion, sample, starts), moments.free, settings.irf)
    return {"search": 1000 * (searched - began) / STARTS, "draw": 1000 * (time.process_time() - searched) / DRAWS}


if __name__ == "__main__":
    print(pd.DataFrame({name: measured(*workload) for name, workload in WORKLOADS.items()}).T.round(2).to_string())
