"""The two steps of any posterior."""

from itertools import product

import pandas as pd

from sortcycle.methods.estimator import estimator
from sortcycle.methods.posterior.estimator import PosteriorEstimator
from sortcycle.steps.scenario import Scenario, Tables


def sampler(r: Scenario) -> PosteriorEstimator:
    found = r.shared(estimator)
    assert isinstance(found, PosteriorEstimator)
    return found


def sample_posterior(r: Scenario, shard: int, shards: int) -> Tables:
    """Each run has its own random stream, so it does not matter which shard makes it."""
    every_run = list(product(sampler(r).models, range(r.settings.estimation.runs)))
    return {"runs": pd.concat([sampler(r).run(*run) for run in every_run[shard::shards]], ignore_index=True)}


def summarise_posterior(r: Scenario) -> Tables:
    return sampler(r).summarise(pd.concat(r.shards("runs"), ignore_index=True).sort_values("run", kind="stable"))
