"""How often the posterior's 95% intervals hold the truth, over samples that the model itself produces.

Each sample has 36 years, and cross-section targets with the error that the scenario states. The priors are the
defaults. To save time, a posterior has 2 runs of 400 particles. The true share is that of the sample's own shocks.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from sortcycle import Parameters, solve
from sortcycle.config.load import one_scenario
from sortcycle.estimation.likelihood.density import Observed
from sortcycle.estimation.likelihood.exact import ExactProblem
from sortcycle.estimation.likelihood.posterior import MOST_R_HAT
from sortcycle.methods.likelihood.estimator import ByLikelihood
from sortcycle.steps.scenario import Scenario

SAMPLES, YEARS, RUNS, PARTICLES = 100, 36, 2, 400
ECONOMIES = {
    "z matters little": Parameters(psi=0.58, lambda_theta=2.61, sigma_1=0.372, z_bar=0.05, sigma_z=0.045, sigma_A=0.01),
    "z explains most": Parameters(psi=0.69, lambda_theta=3.18, sigma_1=0.498, z_bar=0.2, sigma_z=0.03, sigma_A=0.002),
}


def own_sample(template: ExactProblem, p: Parameters, rng: np.random.Generator) -> tuple[ExactProblem, float]:
    """(the problem that a simulated sample poses, the true share of z in it)."""
    log_z = [p.sigma_z / np.sqrt(1 - p.rho_z**2) * rng.standard_normal()]
    for shock in p.sigma_z * rng.standard_normal(YEARS - 1):
        log_z.append(p.rho_z * log_z[-1] + shock)
    z, log_A = p.z_bar * np.exp(log_z), np.cumsum(p.growth_A + p.sigma_A * rng.standard_normal(YEARS))
    years, average, likelihood = solve(p, z), solve(p, z.mean()), template.likelihood
    measurements = {
        name: one._replace(value=rng.normal(float(likelihood.measures.of(average, one.variable)), one.error))
        for name, one in likelihood.measurements.items()
    }
    observed = Observed(np.arange(YEARS), years.labor_share, years.log_tfp + log_A)
    share = 1 / (1 + np.diff(log_A).var() / np.diff(years.log_tfp).var())
    return replace(template, likelihood=replace(likelihood, observed=observed, measurements=measurements)), share


def main() -> None:
    template = ByLikelihood(Scenario("likelihood", one_scenario("likelihood", None))).problem()
    for name, p in ECONOMIES.items():
        found = []
        for sample in range(SAMPLES):
            own, share = own_sample(template, p, np.random.default_rng(sample))
            draws = own.draws(pd.concat([own.run(number, PARTICLES, sample) for number in range(RUNS)]))
            summary = own.summary(draws, 0.95)
            found.append(summary.assign(sample=sample, truth=[*(getattr(p, x) for x in own.likelihood.free), share]))
        table = pd.concat(found)
        table["covered"] = table["truth"].between(table["lower"], table["upper"])
        failed = (table.groupby("sample")["r_hat"].max() > MOST_R_HAT).sum()
        print(f"{name}: {SAMPLES} samples, all counted; the runs disagree in {failed}")
        print(table.groupby("parameter", sort=False)[["truth", "estimate", "covered"]].mean().round(4), flush=True)


if __name__ == "__main__":
    main()
