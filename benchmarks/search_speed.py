"""Searches that reach the best objective per second, on one core: ours, a loop over SciPy, and optimagic's multistart.

All get the same residual function, bounds and starts. SciPy also gets its Jacobian from one batched call, which makes
it the stronger peer. optimagic runs every start, unmixed with the best so far.
"""

import os
import time
import warnings
from functools import partial

os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
import optimagic as om
from scipy.optimize import least_squares

from measure import spread
from sortcycle.arrays import Array
from sortcycle.config.load import one_scenario
from sortcycle.estimation.search.criterion import Criterion
from sortcycle.estimation.search.multistart import SAME_OBJECTIVE
from sortcycle.steps import problem
from sortcycle.steps.scenario import Scenario

REPEATS = 3
STEP = 1.5e-8


def ours(criterion: Criterion, starts: Array) -> Array:
    return criterion.search(starts, "Starts").objective


def scipy_loop(criterion: Criterion, starts: Array, algorithm: str) -> Array:
    bounds = criterion.moments.bounds

    def jacobian(x: Array) -> Array:
        steps = STEP * np.maximum(np.abs(x), 1) * np.where(x + STEP * np.maximum(np.abs(x), 1) > bounds[1], -1, 1)
        values = criterion.residuals(np.vstack([x, x + np.diag(steps)]))
        return np.nan_to_num((values[1:] - values[0]).T / steps)

    def residuals(x: Array) -> Array:
        return criterion.residuals(x[None])[0]

    return np.array([2 * least_squares(residuals, start, jacobian, bounds, algorithm).cost for start in starts])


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
    paper = Scenario("paper", one_scenario("paper", None))
    criterion, starts = paper.shared(problem.criterion), paper["points"].to_numpy()
    methods = {"sortcycle": partial(ours)}
    for algorithm in ("trf", "dogbox"):
        methods[f"SciPy loop, {algorithm}"] = partial(scipy_loop, algorithm=algorithm)
        methods[f"optimagic, {algorithm}"] = partial(optimagic, algorithm=f"scipy_ls_{algorithm}")
    best, rates = ours(criterion, starts).min(), {name: list[float]() for name in methods}
    for _ in range(REPEATS):  # taking turns, since a machine's speed drifts
        for name, method in methods.items():
            began = time.process_time()
            reached = np.isclose(method(criterion, starts), best, *SAME_OBJECTIVE).sum()
            rates[name].append(reached / (time.process_time() - began))
    for name, own in rates.items():
        ratios = np.divide(rates["sortcycle"], own).tolist()
        print(f"{name}: {spread(own, '.0f')} searches a second; ours is {spread(ratios, '.0f')} times that")


if __name__ == "__main__":
    main()
