"""The sampler against emcee on the US posterior: effective draws for each processor-second, and whether they agree.

Both get the same batched function. Our effective draws come from the spread of the means of independent runs, and
emcee's from its autocorrelation time. Each is the harmonic mean over the parameters. emcee uses differential
evolution, which suits correlated parameters. It starts from the prior, as we do, and is scored twice: on its whole
time, and on the time after its burn-in. A last line also lends it our change of variables.
"""

import resource
import time
from collections.abc import Callable

import emcee
import numpy as np

from sortcycle import Model
from sortcycle.arrays import Array
from sortcycle.config.load import one_scenario
from sortcycle.steps.likelihood import problem
from sortcycle.steps.scenario import Scenario

RUNS, WALKERS, STEPS = 20, 200, 4000
QUANTILES = [0.025, 0.5, 0.975]


def by_emcee(log_likelihood: Callable[[Array], Array], size: int, steps: int) -> tuple[Array, float, float, float]:
    """(draws, effective draws, seconds, the share of the steps that is kept)."""
    start, prior = time.process_time(), np.random.default_rng(1).standard_normal((40 * WALKERS, size))
    sampler = emcee.EnsembleSampler(
        WALKERS, size, lambda x: log_likelihood(x) - np.vecdot(x, x) / 2, moves=emcee.moves.DEMove(), vectorize=True
    )
    sampler.random_state = np.random.RandomState(1).get_state()
    sampler.run_mcmc(prior[np.argsort(-log_likelihood(prior))[:WALKERS]], steps)
    seconds, chain = time.process_time() - start, sampler.get_chain(discard=steps // 4)
    effective = chain[..., 0].size / emcee.autocorr.integrated_time(chain, tol=0).mean()
    return chain[::25].reshape(-1, size), effective, seconds, len(chain) / steps


def main() -> None:
    start = time.process_time()
    Model("likelihood").estimate()
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"Posterior, rival and profile: {time.process_time() - start:.1f} s and {megabytes:.0f} MB")

    settings = one_scenario("likelihood", None)
    own = problem(Scenario("likelihood", settings))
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
    for name, function, as_scores, steps in (
        ("emcee", own.at_scores, lambda x: x, STEPS),
        ("emcee, guided", lambda x: own.at_distances(x)[1], lambda x: own.at_distances(x)[0], STEPS // 2),
    ):
        draws, effective, seconds, kept = by_emcee(function, len(free), steps)
        rate = effective / seconds
        print(
            f"{name}: {rate:.0f} a second, in {seconds:.0f} s, so we are {ours / rate:.1f} times as fast, or "
            f"{ours / rate * kept:.1f} without its burn-in. z's share in percent: {share(as_scores(draws))}"
        )


if __name__ == "__main__":
    main()
