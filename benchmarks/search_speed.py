"""Searches that reach the best objective per second, on one core: ours and optimagic's multistart.

Both get the same residual function, bounds and starts. optimagic runs every start, unmixed with the best so far.
"""

import os
import time
import warnings

os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
import optimagic as om
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.load import Config, defaults
from sortcycle.data.targets import build_targets
from sortcycle.estimation.criterion import Criterion, build_criterion
from sortcycle.estimation.search import SAME_OBJECTIVE
from sortcycle.estimation.starts import draw_starts

PEERS = ("scipy_ls_trf", "scipy_ls_dogbox")
REPEATS = 3


def ours(criterion: Criterion, starts: Array) -> Array:
    return criterion.search(starts, "Starts").objective


def optimagic(criterion: Criterion, starts: Array, algorithm: str) -> Array:
    options = om.MultistartOptions(
        sample=list(starts),
        stopping_maxopt=len(starts),
        convergence_max_discoveries=len(starts) + 1,
        mixing_weight_bounds=(0, 0),
        batch_size=1,
        n_cores=1,
    )
    lower, upper = criterion.moments.bounds
    result = om.minimize(
        om.mark.least_squares(lambda theta: criterion.residuals(theta[None])[0]),
        starts[0],
        algorithm,
        bounds=om.Bounds(lower=lower, upper=upper),
        multistart=options,
        collect_history=False,
    )
    return np.array([optimum.fun for optimum in result.multistart_info.local_optima])


def main() -> None:
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    warnings.simplefilter("ignore")
    settings, no_sample = Config(defaults()).scenario("paper"), pd.DataFrame({"year": []})
    criterion = build_criterion(settings, build_targets(settings, {}, no_sample), no_sample)
    starts = draw_starts(criterion.moments).to_numpy()
    best, rows = ours(criterion, starts).min(), {}
    for name in ("sortcycle", *PEERS):
        seconds = []
        for _ in range(REPEATS):
            began = time.perf_counter()
            found = ours(criterion, starts) if name == "sortcycle" else optimagic(criterion, starts, name)
            seconds.append(time.perf_counter() - began)
        reached = np.isclose(found, best, *SAME_OBJECTIVE).sum()
        rows[name] = {"searches": len(found), "reached_best": reached, "seconds": np.median(seconds)}
    table = pd.DataFrame(rows).T.assign(per_second=lambda t: t["reached_best"] / t["seconds"])
    print(table.round(3).to_string())
    print(
        f"Over the faster peer: {table['per_second'].iloc[0] / table['per_second'].iloc[1:].max():.0f} times (aim: 20)"
    )


if __name__ == "__main__":
    main()
