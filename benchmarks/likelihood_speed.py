"""The sampler against emcee on the US posterior: effective draws for each processor-second, and whether they agree.

Both get the same batched function. Our effective draws come from the spread of the means of independent runs, and
emcee's from its autocorrelation time. Each is the harmonic mean over the parameters. emcee is given every
advantage: its walkers start at our draws, so that it pays for no burn-in, and it tries each of its usual moves. A last
line also lends it our change of variables.
"""

import resource
import time
from collections.abc import Callable
from typing import Any

import emcee
import numpy as np

from sortcycle import Model
from sortcycle.arrays import Array
from sortcycle.config.load import one_scenario
from sortcycle.estimation.likelihood import smc
from sortcycle.methods.likelihood.estimator import ByLikelihood
from sortcycle.steps.scenario import Scenario

RUNS, WALKERS, STEPS = 20, 200, 3000
MOVES = {
    "stretch": emcee.moves.StretchMove(),
    "differential evolution": emcee.moves.DEMove(),
    "the same with snooker": [(emcee.moves.DEMove(), 0.8), (emcee.moves.DESnookerMove(), 0.2)],
}
QUANTILES = [0.025, 0.5, 0.975]


def by_emcee(log_likelihood: Callable[[Array], Array], start: Array, moves: Any) -> tuple[Array, float]:
    """(draws, effective draws a second)."""
    began = time.process_time()
    sampler = emcee.EnsembleSampler(
        *start.shape, lambda x: log_likelihood(x) - np.vecdot(x, x) / 2, moves=moves, vectorize=True
    )
    sampler.random_state = np.random.RandomState(1).get_state()
    sampler.run_mcmc(start, STEPS)
    seconds, chain = time.process_time() - began, sampler.get_chain()
    effective = chain[..., 0].size / emcee.autocorr.integrated_time(chain, tol=0).mean()
    return chain[STEPS // 4 :: 25].reshape(-1, start.shape[1]), effective / seconds


def main() -> None:
    start = time.process_time()
    Model("likelihood").estimate()
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"Posterior, rival and profile: {time.process_time() - start:.1f} s and {megabytes:.0f} MB")

    settings = one_scenario("likelihood", None)
    own = ByLikelihood(Scenario("likelihood", settings)).problem()
    free, start = own.likelihood.free, time.process_time()
    runs = np.array([own.run(i, settings.estimation.particles, settings.seed)[free] for i in range(RUNS)])
    seconds, scores = time.process_time() - start, runs.reshape(-1, len(free))
    ours = RUNS / np.mean(runs.mean(axis=1).var(axis=0, ddof=1) / scores.var(axis=0)) / seconds

    def share(scores: Array) -> Array:
        return (100 * np.quantile(own.likelihood.share(own.priors.values(scores)), QUANTILES)).round(3)

    start = time.process_time()
    own.at_scores(scores)
    print(f"An evaluation: {1e6 * (time.process_time() - start) / len(scores):.0f} microseconds")
    print(f"sortcycle: {ours:.0f} a second, in {seconds:.0f} s. z's share in percent: {share(scores)}")

    def compare(name: str, draws: Array, rate: float) -> None:
        print(f"emcee, {name}: {rate:.0f} a second; we are {ours / rate:.1f} times as fast. z's share: {share(draws)}")

    for name, moves in MOVES.items():
        compare(name, *by_emcee(own.at_scores, scores[:: len(scores) // WALKERS], moves))
    distances = smc.sample(lambda x: own.at_distances(x)[1], len(free), 2000, np.random.default_rng(1)).points
    draws, rate = by_emcee(lambda x: own.at_distances(x)[1], distances[:WALKERS], MOVES["differential evolution"])
    compare("guided", own.at_distances(draws)[0], rate)


if __name__ == "__main__":
    main()
