"""The weight of z if sigma_1 moves the labor share too. The two can offset each other in TFP, and so hide z."""

import numpy as np
import pandas as pd

from sortcycle.config.priors import Prior
from sortcycle.estimation.likelihood.diagnostics import disagreement
from sortcycle.estimation.likelihood.posterior import log_evidence_of
from sortcycle.estimation.likelihood.priors import Priors
from sortcycle.estimation.state_space.density import Observed, StateSpace
from sortcycle.estimation.state_space.linearisation import linearisation_at
from sortcycle.estimation.state_space.problem import StateSpaceProblem
from sortcycle.methods.likelihood.estimator import ByLikelihood
from sortcycle.notes import add_notes
from sortcycle.notes.state_space import second_shock_unsure
from sortcycle.steps.scenario import Scenario, Tables

COLUMNS = ["z_share", "lower", "upper", "log_evidence"]
# They favor no size of either shock over another, within the range in which the linear approximation holds.
FLAT: dict[str, Prior] = {"z_bar": ("uniform", 0.04, 1), "sigma_z": ("uniform", 0, 0.1), "sigma_l": ("uniform", 0, 0.1)}


def _problem(method: ByLikelihood) -> StateSpaceProblem:
    exact = method.problem().likelihood
    years, *values = exact.observed
    series = pd.DataFrame(np.transpose(values), years).reindex(range(years[0], years[-1] + 1))
    observed = Observed(series.index.to_numpy(), ["labor_share", "tfp"], series.to_numpy())
    free = [*exact.free, *method.of_rivals]
    priors = {name: FLAT.get(name, prior) for name, prior in method.priors(free).by_name.items()}
    model = StateSpace(observed, ["z", "A", "sigma_1"], exact.fixed, free, exact.measures, exact.measurements)
    return StateSpaceProblem(model, Priors(priors))


def weigh_second_shock(r: Scenario) -> Tables:
    """The table has no row if the linear likelihood or its sampler cannot be trusted on these data."""
    s, problem, table = r.settings, _problem(method := ByLikelihood(r)), pd.DataFrame(columns=COLUMNS, dtype=float)
    runs = [problem.run(number, s.estimation.particles, s.seed) for number in range(s.estimation.runs)]
    if all(map(len, runs)):
        draws, evidence = problem.draws(pooled := pd.concat(runs)), log_evidence_of(pooled, len(runs))
        summary = problem.summary(draws, s.inference.level).query("parameter == 'z_share'")
        linear = linearisation_at(problem.likelihood, draws[problem.likelihood.free].to_numpy(), s.inference.level)
        if not (linear.matters or any(disagreement(summary, evidence))):
            table.loc[0] = [*summary[["estimate", "lower", "upper"]].iloc[0], evidence.log_evidence]
    table.attrs["level"] = s.inference.level
    method.describe_data(table)
    if table.empty:
        add_notes(table, [second_shock_unsure()])
    return {"second_shock": table}
