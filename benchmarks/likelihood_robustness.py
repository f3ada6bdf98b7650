"""Attempts to overturn the finding that z explains little of US TFP, each by changing one assumption."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sortcycle.arrays import Array
from sortcycle.config.load import one_scenario
from sortcycle.estimation.likelihood.density import MOVERS, History, Likelihood, log_autoregression
from sortcycle.estimation.likelihood.exact import ExactProblem
from sortcycle.estimation.likelihood.inversion import ONE, Inverted, ceiling
from sortcycle.estimation.likelihood.posterior import log_evidence_of
from sortcycle.estimation.likelihood.priors import Priors
from sortcycle.methods.likelihood.estimator import ByLikelihood
from sortcycle.model import sorting
from sortcycle.model.equilibrium import Equilibrium
from sortcycle.model.parameters import Parameters
from sortcycle.steps.scenario import Scenario

RUNS, PARTICLES = 4, 1000
FREE = one_scenario("likelihood", None).estimation.free
CHANGES: dict[str, dict[str, Any]] = {
    "As in the scenario": {},
    "Prior of z_bar flat from 0 to 1": {"priors.z_bar": ["uniform", 0, 1]},
    "Prior of z_bar near 0.4": {"priors.z_bar": ["gamma", 0.4, 0.1]},
    "Every prior flat": {f"priors.{name}": ["uniform", 0, 1] for name in ("z_bar", "sigma_z", "sigma_A")}
    | {"priors.lambda_theta": ["uniform", 0.5, 10], "priors.growth_A": ["uniform", -0.1, 0.1]},
    "1954-2023": {"data.window": [1954, 2023]},
    "GDP measured as income": {"estimation.output_measure": "income"},
    "Targets with errors of 0.005": {"estimation.target_error": 0.005},
    "No cross-section targets": {
        f"targets.{x}": None for x in ("wage_inequality", "revenue_top10", "revenue_top50_10")
    },
    "gamma and xi estimated": {"estimation.free": [*FREE, "gamma", "xi"]},
}
WIDE = {
    "priors.z_bar": ["log_uniform", 0.005, 50],
    "priors.sigma_z": ["log_uniform", 0.0005, 1],
    "priors.lambda_theta": ["log_uniform", 0.1, 50],
}


class TrendStationary(Likelihood):
    """log A is an AR(1) around a line. Its level is integrated out under a flat prior, which leaves its changes."""

    def log_density_of_A(self, history: History) -> Array:
        p, years = history.p, self.observed.years
        gaps = history.log_A - p.growth_A * (years - years[0])[:, None]
        precision = 1 - p.rho_A**2 + (len(years) - 1) * (1 - p.rho_A) ** 2
        level = ((1 - p.rho_A**2) * gaps[0] + (1 - p.rho_A) * (gaps[1:] - p.rho_A * gaps[:-1]).sum(axis=0)) / precision
        density = log_autoregression(gaps - level, years, p.rho_A, p.sigma_A)
        return density + 0.5 * np.log(2 * np.pi * p.sigma_A**2 / precision)


def z_beyond_the_floor(p: Parameters, labor_share: Array) -> Inverted:
    """The second z that gives each labor share, where the share rises with z. See `inversion.z_behind`."""
    top, elasticity = ceiling(p), sorting.kappa(p) * sorting.eta_Q(p)
    u, d, log_lambda = 1 - labor_share / top, 1 + elasticity * p.gamma, np.full(labor_share.shape, 30.0)
    m, B = np.where(d * u > 1, d * u - 1, np.nan), elasticity - d * p.psi / p.gamma * (1 - u)
    for _ in range(12):
        lambda_t, g = np.exp(log_lambda), np.exp(p.psi * (log_lambda - np.log(p.lambda_x)))
        slope = p.psi - m * lambda_t / (right := p.lambda_theta + m * lambda_t)
        log_lambda -= (step := np.log(B * g / right) / np.where(slope < 0, slope, np.nan))
    z = u * (lambda_t - p.psi / p.gamma * g)
    z = np.where((np.abs(step) < 1e-7) & (z > 0), z, np.nan)
    here, higher = Equilibrium(p, z, ONE, ONE), Equilibrium(p, z * (1 + 1e-5), ONE, ONE)
    return Inverted(here, z, (higher.labor_share - here.labor_share) / 1e-5)


def posed(changes: dict[str, Any], moved_by: str = "z") -> ExactProblem:
    return ByLikelihood(Scenario("likelihood", one_scenario("likelihood", changes))).problem(moved_by)


def trend_stationary(own: ExactProblem) -> ExactProblem:
    likelihood = replace(TrendStationary(**vars(own.likelihood)), free=[*own.likelihood.free, "rho_A"])
    return ExactProblem(likelihood, Priors({**own.priors.by_name, "rho_A": ("uniform", 0, 0.99)}))


def report(name: str, own: ExactProblem) -> None:
    runs = pd.concat([own.run(number, PARTICLES, 1978) for number in range(RUNS)])
    summary, found = own.summary(own.draws(runs), 0.95).set_index("parameter"), log_evidence_of(runs, RUNS)
    share, z_bar = (summary.loc[x, ["estimate", "lower", "upper"]].to_numpy(float) for x in ("z_share", "z_bar"))
    print(
        "{:34} share {:5.2f}% ({:.2f} to {:.1f})  z_bar {:.3f} ({:.3f} to {:.3f})".format(name, *100 * share, *z_bar),
        f" log evidence {found.log_evidence:.1f} ({found.std_error:.2f})  R-hat {summary['r_hat'].max():.3f}",
        flush=True,
    )


def main() -> None:
    for name, changes in CHANGES.items():
        report(name, posed(changes))
    report("A trend-stationary A", trend_stationary(posed({})))
    for name in ("As in the scenario", "1954-2023", "GDP measured as income"):
        report(f"sigma_1 moves: {name}", posed(CHANGES[name], "sigma_1"))
    report("Very wide priors", posed(WIDE))
    MOVERS["z"] = MOVERS["z"]._replace(invert=z_beyond_the_floor)
    report("The same, beyond the floor", posed(WIDE))


if __name__ == "__main__":
    main()
