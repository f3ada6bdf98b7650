"""Likelihoods a second beside statsmodels' filter on the same system, and the cost of the posterior of `dispersion`."""

import resource
import runpy
import time
import timeit
from collections.abc import Callable

from measure import spread
from sortcycle import Model
from sortcycle.arrays import one_thread
from sortcycle.config.load import one_scenario
from sortcycle.estimation.state_space import kalman
from sortcycle.locations import ROOT
from sortcycle.methods.state_space.estimator import ByStateSpace
from sortcycle.steps.scenario import Scenario

BATCH, PEER_CALLS, REPEATS = 2000, 200, 5


def seconds(work: Callable[[], object], number: int = 1) -> float:
    return timeit.timeit(work, timer=time.process_time, number=number) / number


def filters() -> None:
    """The peer is timed at its fastest: its matrices are filled in already, and it stores nothing."""
    problem = ByStateSpace(Scenario("dispersion", one_scenario("dispersion", None))).problem()
    model, theta = (
        problem.likelihood,
        problem.priors.values(problem.run(0, BATCH, 0)[problem.likelihood.free].to_numpy()),
    )
    system, observed = model.system(theta), model.observed.values
    peer = runpy.run_path(str(ROOT / "tests/estimation/state_space/state_space_peer.py"))["peer_of"](system, observed)
    rates: dict[str, list[float]] = {"our filter": [], "our likelihood, with the equilibrium": [], "statsmodels": []}
    for _ in range(REPEATS):
        rates["our filter"].append(BATCH / seconds(lambda: kalman.log_density(system, observed[..., None]), 10))
        rates["our likelihood, with the equilibrium"].append(BATCH / seconds(lambda: model(theta), 10))
        by_setting = []
        for peer.filter_univariate in (False, True):
            by_setting.append(1 / seconds(peer.loglike, PEER_CALLS))
        rates["statsmodels"].append(max(by_setting))
    for name, own in rates.items():
        ratios = [one / other for one, other in zip(own, rates["statsmodels"], strict=True)]
        print(f"{name}: {spread(own, ',.0f')} a second, {spread(ratios)} times the peer's")


if __name__ == "__main__":
    cost = seconds(Model("dispersion").estimate)
    print(f"The posterior: {cost:.1f} s and {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB")
    with one_thread():
        filters()
