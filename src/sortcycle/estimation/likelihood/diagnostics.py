"""Signs that a posterior should not be taken at its word."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtr

from sortcycle.arrays import Array
from sortcycle.config.priors import in_words
from sortcycle.estimation.likelihood.density import Likelihood
from sortcycle.estimation.likelihood.limits import measured_ceiling
from sortcycle.estimation.likelihood.measurement import Measurement
from sortcycle.estimation.likelihood.posterior import MOST_EVIDENCE_ERROR, MOST_R_HAT, LogEvidence
from sortcycle.estimation.likelihood.priors import Priors, infinite_at, score_of
from sortcycle.notes import Note
from sortcycle.notes import likelihood as notes

LITTLE_LEARNED = 0.85  # the width of the posterior's interval over that of the prior's
AT_THE_END = 1e-3  # the prior's probability beyond the likelihood's maximum
MOST_ERRORS = 3  # standard errors, beyond which a gap is not put down to chance


def disagreement(summary: pd.DataFrame, found: LogEvidence) -> Iterator[Note]:
    worst = summary.loc[summary["r_hat"].idxmax()]
    r_hat = notes.Excess(worst["r_hat"], MOST_R_HAT) if worst["r_hat"] > MOST_R_HAT else None
    error = None if found.converged else notes.Excess(found.std_error, MOST_EVIDENCE_ERROR)
    if r_hat or error or np.isnan(found.log_evidence):
        yield notes.not_converged(worst["parameter"], r_hat, np.isnan(found.log_evidence), error)


def against_priors(summary: pd.DataFrame, priors: Priors, level: float) -> Iterator[Note]:
    """Where the prior decides: it is infinite, it cuts off what the data favor, or the data hardly narrow it."""
    rows = summary.set_index("parameter").reindex(columns=["estimate", "lower", "upper", "maximum"])
    held, unlearned = [], []
    for name, prior in priors.by_name.items():
        if ends := infinite_at(prior):
            yield notes.prior_is_infinite(name, in_words(prior), ends)
        median, lower, upper, maximum = ndtr(score_of(prior, rows.loc[name].to_numpy()))  # as ranks under the prior
        if abs(median - 0.5) > level / 2 or min(maximum, 1 - maximum) < AT_THE_END:
            held.append(name)
        elif upper - lower > LITTLE_LEARNED * level:
            unlearned.append(name)
    if held:
        yield notes.held_by_its_prior(held)
    if unlearned:
        yield notes.set_by_its_prior(unlearned)


def low_labor_share(likelihood: Likelihood) -> Iterator[Note]:
    without_wedges = measured_ceiling(likelihood, replace(likelihood.fixed, sigma_1=0.0))
    if "gamma" not in likelihood.free and (mean := likelihood.observed.labor_share.mean()) < without_wedges:
        yield notes.low_labor_share(mean, float(without_wedges))


def dependent_shocks(likelihood: Likelihood, centre: Array) -> Iterator[Note]:
    """If A keeps undoing what z does to TFP, z's share can be large although TFP does not follow z."""
    history = likelihood.history(centre[None])
    of_z, of_A = (likelihood.surprises(path)[:, 0] for path in (history.log_tfp, history.log_A))
    r = np.corrcoef(of_z, of_A)[0, 1]
    if r * r * (len(of_z) - 2) > MOST_ERRORS**2 * (1 - r * r):
        yield notes.shocks_correlated(r, on_income=likelihood.measures.output == "income")


def missed(measurements: Mapping[str, Measurement], fit: pd.DataFrame) -> Iterator[Note]:
    model = fit.set_index("moment")["model"]
    for name, one in measurements.items():
        if abs(one.gap(model[name])) > MOST_ERRORS * one.error:
            yield notes.target_missed(name, model[name], one.value, one.error)
