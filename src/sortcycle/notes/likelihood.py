"""What a reader of a posterior must be told."""

from collections.abc import Sequence
from typing import NamedTuple

from sortcycle.notes import FAILED_FIT, NOT_CONVERGED, TAGS, Note
from sortcycle.prose import listed

HELD_BY_PRIOR, SET_BY_PRIOR = "held by its prior", "set by its prior"  # tags, which the table of a sweep explains
CORRELATED, LOW_SHARE, YEARS_LEFT_OUT = "shocks correlated", "low labor share", "years left out"
INFINITE_PRIOR = "infinite prior"
MORE_PARTICLES = "Raise estimation.particles."


class Excess(NamedTuple):
    value: float
    limit: float


def not_converged(parameter: str, r_hat: Excess | None, unfinished: bool, error: Excess | None) -> Note:
    """`r_hat` is that of the parameter, and `error` the standard error of the log evidence."""
    signs = []
    if r_hat:
        signs.append(f"R-hat is {r_hat.value:.3f} for {parameter}, and should be below {r_hat.limit}.")
    if unfinished:
        signs.append("A run never reached the posterior.")
    elif error:
        signs.append(
            f"The log evidence has a standard error of {error.value:.2f}, and should have less than {error.limit}."
        )
    fact = "The sampler has not converged: its independent runs disagree, so the posterior cannot be trusted."
    return Note(NOT_CONVERGED, "warning", fact, " ".join([*signs, MORE_PARTICLES]), tag=TAGS[NOT_CONVERGED])


def comparison_unsure(moved_by: str) -> Note:
    fact = f"The runs disagree on the evidence for a labor share moved by {moved_by}, so the comparison is unsure."
    return Note("comparison_unsure", "warning", fact, MORE_PARTICLES, tag="comparison unsure")


def held_by_its_prior(names: Sequence[str]) -> Note:
    if len(names) == 1:
        fact = f"The data push {names[0]} to the far end of its prior, which may hold it back."
        advice = f"Widen priors.{names[0]} if it can be."
    else:
        fact = f"The data push {listed(names)} to the far ends of their priors, which may hold them back."
        advice = "Widen those under `priors` if they can be."
    return Note("held_by_its_prior", "warning", fact, advice, tuple(names), HELD_BY_PRIOR)


def set_by_its_prior(names: Sequence[str]) -> Note:
    if len(names) == 1:
        fact = f"The data say little about {names[0]}: its posterior is almost as wide as its prior."
        advice = "Fix it, widen its prior, or add a target that it moves."
    else:
        fact = f"The data say little about {listed(names)}: their posteriors are almost as wide as their priors."
        advice = "Do not quote their estimates, unless you add data that they move."
    return Note("set_by_its_prior", "warning", fact, advice, tuple(names), SET_BY_PRIOR)


def prior_is_infinite(name: str, prior: str, ends: Sequence[int]) -> Note:
    fact = (
        f"The prior of {name} ({prior}) has an infinite density at {listed(map(str, ends))}, which can pull the "
        "estimate there."
    )
    advice = f"Give priors.{name} a smaller standard deviation, or make it uniform."
    return Note("prior_is_infinite", "warning", fact, advice, (name,), INFINITE_PRIOR)


def low_labor_share(mean: float, without_wedges: float) -> Note:
    fact = (
        f"The labor share averages {mean:.3f}, below the {without_wedges:.3f} that this gamma gives without "
        "wedges, which forces z to be large."
    )
    return Note("low_labor_share", "warning", fact, "Add gamma to estimation.free.", ("gamma", "z_bar"), LOW_SHARE)


def shocks_correlated(correlation: float, on_income: bool) -> Note:
    fact = (
        f"The parts of z and A in TFP growth have a correlation of {correlation:.2f}, though the model takes them to "
        "be independent, so z's share may mislead."
    )
    advice = "The model does not describe how these two series move together."
    if on_income:
        advice += " Try estimation.output_measure: output."
    return Note("shocks_correlated", "warning", fact, advice, ("z_share",), CORRELATED)


def target_missed(name: str, model: float, target: float, error: float) -> Note:
    fact = f"The model misses {name}: {model:.4g} against {target:.4g}, whose stated error is {error:g}."
    advice = "Check the target, give it a larger std_error, or free another parameter."
    return Note(FAILED_FIT, "warning", fact, advice, (name,), TAGS[FAILED_FIT])


def likelihood_zero(causes: str) -> Note:
    fact = "These parameters cannot produce the observed series, so their likelihood is zero."
    return Note("likelihood_zero", "warning", fact, causes, tag="likelihood zero")


def out_of_reach(years_above: str, ceiling: float, years_below: str) -> str:
    """The causes of `likelihood_zero`, which also end the error of a sampler that cannot start."""
    causes = []
    if years_above:
        causes.append(
            f"In {years_above} the labor share is above the model's ceiling of {ceiling:.4f}, its value at z = 0, "
            "which gamma, xi, alpha and sigma_1 set. A higher gamma or sigma_1 raises it."
        )
    if years_below:
        causes.append(
            f"In {years_below} the labor share is below the lowest that any z gives in an equilibrium. That floor is "
            "set by gamma, xi, alpha, sigma_1, psi, lambda_theta and lambda_x. A lower gamma or sigma_1, or a higher "
            "lambda_theta, lowers it."
        )
    return " ".join(causes) or "A parameter is outside its range, a shock has no variance, or a target is undefined."


def years_left_out(years: str) -> Note:
    fact = f"The source only repeats or interpolates the labor share in {years}, which are left out."
    return Note("years_left_out", "note", fact, about=("labor_share",), tag=YEARS_LEFT_OUT)


def years_used(series: str, years: str) -> Note:
    return Note("years_used", "note", f"The likelihood uses {series} of {years}, unfiltered.")


def target_ignored(name: str) -> Note:
    fact = f"The likelihood ignores the target {name}, since it filters nothing and takes the series year by year."
    advice = f"Only means of the cross-section enter. Set targets.{name} to null in this scenario."
    return Note("target_ignored", "warning", fact, advice, (name,))


def bounds_do_not_bind(name: str) -> Note:
    fact = f"estimation.bounds.{name} does not bind the likelihood, and some draws lie outside it."
    return Note("bounds_do_not_bind", "warning", fact, f"Set priors.{name} instead.", (name,))


def prior_ignored(name: str) -> Note:
    fact = f"priors.{name} is ignored, since {name} is fixed."
    return Note("prior_ignored", "warning", fact, "Add it to estimation.free.", (name,))


def centre_is_a_draw() -> Note:
    fact = "The posterior medians do not fit well together, so the economy is solved at the draw nearest to them."
    return Note("centre_is_a_draw", "note", fact)


def maxima_not_found(failed: int, searches: int) -> Note:
    fact = f"{failed} of the {searches} searches for a maximum of the likelihood found none."
    return Note("maxima_not_found", "note", fact)


def too_few_draws(fewest: int) -> Note:
    return Note("too_few_draws", "warning", f"Intervals need {fewest} draws.", "Raise inference.bootstrap.draws.")
