"""What a reader of the state-space likelihood must be told."""

from collections.abc import Mapping, Sequence
from math import isinf

from sortcycle.config.variables import VARIABLES
from sortcycle.estimation.state_space.structure import IN_WORDS
from sortcycle.notes import Note
from sortcycle.prose import listed

POOR_LINEARISATION, PRIOR_DRIVEN = "poor_linearisation", "prior_driven"


def _error_in_words(error: float, shift: float) -> str:
    if isinf(error):
        return "at most of the parameters tried, no history of the nonlinear economy gives these series"
    moved = f", and correcting it moves a share's interval by up to {shift:.0%} of its width" if shift else ""
    return f"its typical error in the log likelihood is {error:.2g}{moved}"


def poor_linearisation(error: float, shift: float) -> Note:
    """`shift` is the most by which the error moves a share, over the width of its interval."""
    fact = f"The linear approximation is poor, so the shares cannot be trusted: {_error_in_words(error, shift)}."
    advice = (
        "It holds while the shocks move by a small part of their level. Lower sigma_z, sigma_z_k and sigma_l, or the "
        "upper ends of their priors, and raise z_bar and z_k_l, or the lower ends of theirs."
    )
    return Note(POOR_LINEARISATION, "warning", fact, advice, tag="poor linearisation")


def linearisation_measured(error: float, shift: float) -> Note:
    fact = f"The linear approximation holds: {_error_in_words(error, shift)}."
    return Note("linearisation_measured", "note", fact)


def prior_driven(shares: Sequence[tuple[str, str]]) -> Note:
    """Each share is a series and a shock. Of a series' own trend and noise, only the table of shares says so."""
    by_series: dict[str, list[str]] = {}
    for series, shock in shares:
        by_series.setdefault(series, []).append("the two wedges" if shock == "wedges" else shock)
    named = "; ".join(f"{listed(shocks)} in {IN_WORDS[series]}" for series, shocks in by_series.items())
    fact = f"The data leave these shares of variance to the prior: {named}."
    advice = "Do not report them as findings. The column prior_driven of shock_shares marks them."
    about = dict.fromkeys(name for share in shares for name in share)
    return Note(PRIOR_DRIVEN, "warning", fact, advice, tuple(about), "some shares prior-driven")


def trend_not_estimated(names: Sequence[str]) -> Note:
    fact = f"The shares of variance rest on set values of {listed(names)}, which were not estimated."
    return Note("trend_not_estimated", "warning", fact, "Add them to estimation.free.", tuple(names), "trend as set")


def series_left_out(name: str, country: str) -> Note:
    fact = f"The likelihood leaves out {IN_WORDS[name]}, since there is no series of it for {country}."
    advice = f"To observe it, give data.series.{VARIABLES[name].series}.file."
    return Note("series_left_out", "note", fact, advice, (name,), "series left out")


def years_used(spans: Mapping[str, str]) -> Note:
    """`spans` has the years of each series, by its name in words."""
    used = listed(f"{series} of {years}" for series, years in spans.items())
    return Note("years_used", "note", f"The likelihood uses {used}, unfiltered.")


def why_impossible(has_equilibrium: bool) -> str:
    """Why a likelihood is zero, which also ends the error of a sampler that cannot start."""
    if has_equilibrium:
        return (
            "A parameter is outside its range, a series has no variance, or a target is undefined. Check `parameters`, "
            "`priors` and `targets`."
        )
    return (
        "The economy has no equilibrium at the shocks' medians. Raise lambda_theta, or lower alpha or gamma, under "
        "`parameters` or `priors`."
    )


def second_shock_unsure() -> Note:
    fact = "The share of z when sigma_1 moves too is left out: its sampler or its linear approximation failed."
    return Note("second_shock_unsure", "note", fact, "To see which, estimate it with estimation.method: state_space.")
