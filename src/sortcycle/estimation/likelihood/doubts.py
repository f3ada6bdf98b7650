"""What a reader of a posterior must be told."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtr

from sortcycle.arrays import Array
from sortcycle.estimation.likelihood.density import Likelihood
from sortcycle.estimation.likelihood.limits import measured_ceiling
from sortcycle.estimation.likelihood.posterior import MOST_EVIDENCE_ERROR, MOST_R_HAT, Evidence
from sortcycle.estimation.likelihood.priors import Priors, score_of
from sortcycle.notes import FAILED_FIT, NOT_CONVERGED, Caveat, Note

HELD_BY_PRIOR, CORRELATED, YEARS_LEFT_OUT = "held by its prior", "shocks correlated", "years left out"
SET_BY_PRIOR, LOW_SHARE = "set by its prior", "low labor share"
LITTLE_LEARNED = 0.85  # the width of the posterior's interval over that of the prior's
AT_THE_END = 1e-3  # the prior's probability beyond the likelihood's maximum
MORE_PARTICLES = "Raise estimation.particles."
MOST_ERRORS = 3  # standard errors, beyond which a gap is not put down to chance


def disagreement(summary: pd.DataFrame, evidence: Evidence) -> Iterator[Note]:
    worst, signs = summary.loc[summary["r_hat"].idxmax()], []
    if worst["r_hat"] > MOST_R_HAT:
        signs.append(f"R-hat is {worst['r_hat']:.3f} for {worst['parameter']}, and should be below {MOST_R_HAT}.")
    if np.isnan(evidence.log_evidence):
        signs.append("A run never reached the posterior.")
    elif not evidence.converged:
        error = f"The log evidence has a standard error of {evidence.std_error:.2f}"
        signs.append(f"{error}, and should have less than {MOST_EVIDENCE_ERROR}.")
    if signs:
        fact = "The sampler has not converged: its independent runs disagree, so the posterior cannot be trusted."
        yield Caveat(NOT_CONVERGED, fact, " ".join([*signs, MORE_PARTICLES]))


def unsure_comparison(comparison: pd.DataFrame) -> Iterator[Note]:
    for name in comparison.loc[~comparison["converged"], "moved_by"]:
        fact = f"The runs disagree on the evidence for a labor share moved by {name}, so the comparison is unsure."
        yield Caveat("comparison unsure", fact, MORE_PARTICLES)


def against_priors(summary: pd.DataFrame, priors: Priors, level: float) -> Iterator[Note]:
    """Where the prior decides: it cuts off the values that the data favor, or the data hardly narrow it."""
    rows = summary.set_index("parameter").reindex(columns=["estimate", "lower", "upper", "maximum"])
    for name, prior in priors.by_name.items():
        median, lower, upper, maximum = ndtr(score_of(prior, rows.loc[name].to_numpy()))  # as ranks under the prior
        if abs(median - 0.5) > level / 2 or min(maximum, 1 - maximum) < AT_THE_END:
            fact = f"The data push {name} to the far end of its prior, which may hold it back."
            yield Caveat(HELD_BY_PRIOR, fact, f"Widen priors.{name} if it can be.", (name,))
        elif upper - lower > LITTLE_LEARNED * level:
            fact = f"The data say little about {name}: its posterior is almost as wide as its prior."
            yield Caveat(SET_BY_PRIOR, fact, "Fix it, widen its prior, or add a target that it moves.", (name,))


def low_labor_share(likelihood: Likelihood) -> Iterator[Note]:
    without_wedges = measured_ceiling(likelihood, replace(likelihood.fixed, sigma_1=0.0))
    if "gamma" not in likelihood.free and (mean := likelihood.observed.labor_share.mean()) < without_wedges:
        fact = (
            f"The labor share averages {mean:.3f}, below the {without_wedges:.3f} that this gamma gives without "
            "wedges, which forces z to be large."
        )
        yield Caveat(LOW_SHARE, fact, "Add gamma to estimation.free.", ("gamma", "z_bar"))


def dependent_shocks(likelihood: Likelihood, centre: Array) -> Iterator[Note]:
    """If A keeps undoing what z does to TFP, z's share can be large although TFP does not follow z."""
    history = likelihood.history(centre[None])
    of_z, of_A = (likelihood.surprises(path)[:, 0] for path in (history.log_tfp, history.log_A))
    r = np.corrcoef(of_z, of_A)[0, 1]
    if r * r * (len(of_z) - 2) > MOST_ERRORS**2 * (1 - r * r):
        fact = (
            f"The parts of z and A in TFP growth have a correlation of {r:.2f}, though the model takes them to be "
            "independent, so z's share may mislead."
        )
        advice = "The model does not describe how these two series move together."
        advice += " Try estimation.output_measure: output." * (likelihood.measures.output == "income")
        yield Caveat(CORRELATED, fact, advice, ("z_share",))


def missed(likelihood: Likelihood, fit: pd.DataFrame) -> Iterator[Note]:
    model = fit.set_index("moment")["model"]
    for name, (_, value, error) in likelihood.measurements.items():
        if abs(model[name] - value) > MOST_ERRORS * error:
            fact = f"The model misses {name}: {model[name]:.4g} against {value:.4g}, whose stated error is {error:g}."
            advice = "Check the target, give it a larger std_error, or free another parameter."
            yield Caveat(FAILED_FIT, fact, advice, (name,))
