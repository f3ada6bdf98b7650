"""How often the 95% interval for the wedges' share of wage inequality holds the truth, in the model's own samples.

The samples come from the nonlinear economy, with the years and the targets of the scenario `dispersion`, whose priors
are used. To save time, a posterior is one run of 1,000 particles. The true share is that of a very long sample.
"""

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
from sortcycle.estimation.state_space.shares import shares_of
from sortcycle.methods.state_space.estimator import ByStateSpace
from sortcycle.steps.scenario import Scenario

SAMPLES, PARTICLES, LONG = 100, 1000, 200_000
SMALL = Parameters(psi=0.58, lambda_theta=2.61, sigma_1=0.372, z_k_l=0.1, sigma_l=0.005, sigma_A=0.008)
LARGE = replace(SMALL, sigma_z=0.06, sigma_z_k=0.1, step_wage_inequality=0.003, noise_wage_inequality=0.0025)
ECONOMIES = {"A small share": SMALL, "A large share": LARGE}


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


def interval(model: StateSpace, priors: Priors, rng: np.random.Generator) -> Array:
    found = smc.sample(lambda distances: at_distances(model, priors, distances)[1], len(model.free), PARTICLES, rng)
    shares = shares_of(model, priors.values(at_distances(model, priors, found.points)[0]))
    return np.quantile(shares["wage_inequality", "wedges"], [0.025, 0.5, 0.975])


def study(template: StateSpace, priors: Priors) -> None:
    wages = template.observed.series.index("wage_inequality")
    for name, p in ECONOMIES.items():
        of_wedges, rest = (part[:, wages] for part in simulate(template, p, LONG, np.random.default_rng(1978)))
        truth, found = np.diff(of_wedges).var() / np.diff(of_wedges + rest).var(), []
        for sample in range(SAMPLES):
            rng = np.random.default_rng(sample)
            found.append(interval(own_sample(template, p, rng), priors, rng))
        table = pd.DataFrame(found, columns=["lower", "median", "upper"])
        above, below = (table["lower"] > truth).sum(), (table["upper"] < truth).sum()
        print(f"{name}, {truth:.1%}: {SAMPLES - above - below} of {SAMPLES} intervals hold it.", end=" ")
        print(f"{above} lie above and {below} below. On average: {table.mean().round(3).to_dict()}", flush=True)


if __name__ == "__main__":
    own = ByStateSpace(Scenario("dispersion", one_scenario("dispersion", None))).problem()
    with one_thread():
        study(own.likelihood, own.priors)
