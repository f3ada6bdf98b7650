"""How often the 95% interval for the wedges' share of wage inequality holds the truth, in the model's own samples.

The samples come from the nonlinear economy, with the years and the targets of the scenario `dispersion`, whose priors
are used. To save time, a posterior is one run of 1,000 particles. The true share is that of a very long sample.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd

from sortcycle import Parameters
from sortcycle.arrays import Array, one_thread
from sortcycle.config.load import one_scenario
from sortcycle.estimation.likelihood import smc
from sortcycle.estimation.likelihood.priors import Priors
from sortcycle.estimation.state_space import kalman
from sortcycle.estimation.state_space.density import StateSpace
from sortcycle.estimation.state_space.guide import at_distances
from sortcycle.estimation.state_space.shares import PRIOR_DRAWS, shares_of, summary_of
from sortcycle.methods.state_space.estimator import ByStateSpace
from sortcycle.steps.scenario import Scenario

SAMPLES, PARTICLES, LONG = 100, 1000, 200_000
SMALL = Parameters(psi=0.58, lambda_theta=2.61, sigma_1=0.372, z_k_l=0.1, sigma_l=0.005, sigma_A=0.008)
LARGE = replace(SMALL, z_bar=0.2, sigma_z=0.05, step_wage_inequality=0.005, noise_wage_inequality=0.004)
# Here the truth lies at the ends of three priors, and the capital wedge, which the labor share hardly shows, does most.
EDGE = replace(SMALL, sigma_z=0.06, sigma_z_k=0.1, step_wage_inequality=0.003, noise_wage_inequality=0.0025)
ECONOMIES = {"small": SMALL, "large": LARGE, "edge": EDGE}


def simulate(model: StateSpace, p: Parameters, years: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """(the shocks' part of each series in the nonlinear economy, the rest), by year and series."""
    system = replace(model, fixed=p, free=[]).system(np.empty((1, 0)))
    shocks = kalman.random_shocks(system, years, rng)[..., 0]
    return model.series_at(p, shocks.T).T, kalman.random_rest(system, years, rng)[..., 0]


def own_sample(template: StateSpace, p: Parameters, rng: np.random.Generator) -> StateSpace:
    observed, medians, measurements = template.observed, template.equilibrium(p), {}
    values = np.where(np.isnan(observed.values), np.nan, sum(simulate(template, p, len(observed.years), rng)))
    for name, one in template.measurements.items():
        truth = float(template.measures.of(medians, one.variable))
        if one.in_logs:
            value = truth * np.exp(rng.normal(0, one.error / one.value))
            measurements[name] = one._replace(value=value, error=value * one.error / one.value)
        else:
            measurements[name] = one._replace(value=rng.normal(truth, one.error))
    return replace(template, observed=observed._replace(values=values), measurements=measurements)


def interval(model: StateSpace, priors: Priors, rng: np.random.Generator) -> pd.Series:
    found = smc.sample(lambda distances: at_distances(model, priors, distances)[1], len(model.free), PARTICLES, rng)
    scores = at_distances(model, priors, found.points)[0], rng.standard_normal((PRIOR_DRAWS, len(model.free)))
    drawn, prior = (shares_of(model, priors.values(each))[[("wage_inequality", "wedges")]] for each in scores)
    return summary_of(drawn, prior, 0.95).iloc[0]


def study(template: StateSpace, priors: Priors, name: str) -> None:
    p, wages = ECONOMIES[name], template.observed.series.index("wage_inequality")
    of_wedges, rest = (part[:, wages] for part in simulate(template, p, LONG, np.random.default_rng(1978)))
    truth, streams = (
        np.diff(of_wedges).var() / np.diff(of_wedges + rest).var(),
        map(np.random.default_rng, range(SAMPLES)),
    )
    table = pd.DataFrame([interval(own_sample(template, p, rng), priors, rng) for rng in streams])
    held = (table["lower"] <= truth) & (truth <= table["upper"])
    print(f"{name}, {truth:.1%}: {held.sum()} of {SAMPLES} intervals hold it. Of those that do not,", end=" ")
    print(f"{table['prior_driven'][~held].sum()} are marked prior_driven; of all, {table['prior_driven'].sum()}.")
    print(f"On average: {table[['lower', 'share', 'upper']].mean().round(3).to_dict()}", flush=True)


if __name__ == "__main__":
    own = ByStateSpace(Scenario("dispersion", one_scenario("dispersion", None))).problem()
    with one_thread():
        for economy in sys.argv[1:] or ECONOMIES:
            study(own.likelihood, own.priors, economy)
