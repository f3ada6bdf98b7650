"""Notes on identification, standard errors, the J-test and the bootstrap."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from math import isnan
from typing import TYPE_CHECKING

from sortcycle.notes import NARROW_INTERVALS, NO_CONFIDENCE, NOT_IDENTIFIED, TAGS, Note
from sortcycle.prose import listed

if TYPE_CHECKING:
    from sortcycle.estimation.inference.coverage import Narrowness

AT_EDGE = "the best fit lies at the edge of existence"
WHY_NO_J_TEST = {  # by the names of `Inference.obstacle_to_j_test`
    "at_edge": AT_EDGE,
    "not_wanted": "inference.j_test is false",
    "exact_target": "a quoted target has no sampling variance",
    "weights": "it needs optimal weights",
    "no_restrictions": "there are no more targets than identified parameters",
    "on_a_bound": "an estimate lies on a bound",
    "short_sample": "the sample is too short for so many restrictions",
}

Direction = Mapping[str, float]  # the percent change in each parameter that moves

# Identification


def _along(direction: Direction, weakly: bool) -> str:
    if len(direction) == 1:
        return f"no target {'responds much' if weakly else 'responds'} to {listed(direction)} at the estimate"
    moves = listed(f"{name} by {change:+.3g}%" for name, change in direction.items())
    return f"moving {moves} leaves every targeted moment {'almost unchanged' if weakly else 'unchanged'}"


def flat_direction(direction: Direction) -> Note:
    return Note("flat_direction", "warning", f"Flat direction: {_along(direction, False)}.", about=tuple(direction))


def not_identified(names: Sequence[str], identified: Sequence[str], locally: bool, free: int, targets: int) -> Note:
    """`identified` has parameters and their combinations, some of which may hold only `locally`."""
    advice = f"{'Near this point, the' if locally else 'The'} targets identify {listed(identified or ['nothing'])}."
    if targets < free:
        advice = f"There are {free} free parameters for only {targets} target(s). {advice}"
    fact = f"Not identified: {listed(names)}."
    return Note(NOT_IDENTIFIED, "warning", fact, advice, tuple(names), TAGS[NOT_IDENTIFIED])


def weakly_identified(direction: Direction) -> Note:
    fact = f"Weak identification: {_along(direction, True)}."
    return Note("weakly_identified", "warning", fact, "", tuple(direction), "weakly identified")


def full_rank(rank: int) -> Note:
    return Note("full_rank", "note", f"No flat direction: the Jacobian has full rank, {rank}.")


def identified_off_the_bounds() -> Note:
    return Note("identified_off_the_bounds", "note", "No flat direction among the parameters that no bound holds.")


def identification_at_edge() -> Note:
    return Note("identification_at_edge", "note", f"Nothing is said of identification: {AT_EDGE}.")


# What the errors measure


def no_errors_at_edge() -> Note:
    return Note("no_errors_at_edge", "note", f"There are no errors or intervals: {AT_EDGE}.")


def no_errors_after_failure() -> Note:
    fact = "There are no standard errors, since their formula assumes that the model fits."
    return Note("no_errors_after_failure", "note", fact)


def nothing_uncertain() -> Note:
    fact = "Every target is quoted and nothing is simulated, so there are no standard errors."
    return Note("nothing_uncertain", "note", fact)


def simulation_noise_only() -> Note:
    fact = (
        "Every target is quoted and has no sampling variance, so there is no confidence interval. Errors are "
        "conditional on the targets and measure simulation noise alone."
    )
    return Note("simulation_noise_only", "note", fact)


def conditional_errors(exact: Sequence[str]) -> Note:
    fact = f"Errors are conditional on the quoted targets ({', '.join(exact)}), which have no sampling variance."
    return Note("conditional_errors", "note", fact, about=tuple(exact))


def complete_errors() -> Note:
    return Note("complete_errors", "note", "Every target has a sampling variance, so the errors leave nothing out.")


def most_exposed(name: str, target: str, errors: float) -> Note:
    fact = f"A change of 1% in the quoted {target} would move {name} by {errors:.2g} standard errors."
    return Note("most_exposed", "note", fact, about=(name, target))


def quoted_errors(targets: Sequence[str]) -> Note:
    fact = (
        f"Quoted standard errors ({', '.join(targets)}) are taken as known, and those targets as uncorrelated with "
        "every other."
    )
    return Note("quoted_errors", "note", fact, about=tuple(targets))


def constant_series(target: str) -> Note:
    fact = (
        f"A series behind {target} is constant, so sandwich and block intervals treat the target as exact and may "
        "miss widely."
    )
    return Note("constant_series", "warning", fact, "Set inference.bootstrap.method: model.", (target,))


def rough_errors(target: str, cap: float, other_caps: Sequence[float], factors: Sequence[float]) -> Note:
    """Each of two other caps on the target's autocorrelation would multiply its error by one of `factors`."""
    fact = (
        f"The standard errors are rough, because {target} is very persistent. They rest on a cap of {cap} on its "
        f"autocorrelation. A cap of {other_caps[0]} would multiply its error by {factors[0]:.2f}, and one of "
        f"{other_caps[1]} by {factors[1]:.2f}."
    )
    return Note("rough_errors", "warning", fact, "Try other windows.", (target,))


def _causes(found: Narrowness) -> Iterator[tuple[str, str]]:
    """Each as a clause, and as a sentence that says how much it matters."""
    if found.constant:
        yield f"a series behind {listed(found.constant)} is constant", "A constant series is taken for an exact one."
    if found.persistent:
        yield (
            f"{listed(found.persistent)} {'is' if len(found.persistent) == 1 else 'are'} persistent",
            f"The years' autocorrelation reaches {max(found.persistent.values()):.2f}. In simulations of 36 years at "
            "0.9, 95% intervals held the truth in as few as 81% of samples.",
        )
    if found.rare_switch:
        events, event = (
            ("recessions", "recession") if found.rare_switch == "z" else ("changes of state", "change of state")
        )
        yield (
            f"{events} are rare",
            f"Of the model's own samples of {found.years} years, {found.quiet_chance:.0%} hold no {event}, and the "
            "intervals then miss.",
        )
    if found.short_volatility:
        yield (
            "few years lie behind a volatility",
            "In simulations of 36 years, 95% intervals that rest on one held the truth in 84 to 90% of samples.",
        )
    if found.pinned:
        yield (
            f"a bound holds {listed(found.pinned)}",
            "A parameter on a bound is taken as known in the standard errors.",
        )
    if found.uncorrected:
        yield "they do not allow for the short sample", "Set inference.small_sample: true."


def narrow_intervals(found: Narrowness) -> Note:
    causes = dict(_causes(found))
    fact = f"The intervals are probably too narrow, and cover too seldom, since {listed(causes)}."
    return Note(NARROW_INTERVALS, "note", fact, " ".join(causes.values()), tag=TAGS[NARROW_INTERVALS])


# The J-test


def j_test(statistic: float, freedom: int, p_value: float, p_small_sample: float) -> Note:
    also = "" if isnan(p_small_sample) else f", and {p_small_sample:.3g} allowing for the short sample"
    fact = f"J = {statistic:.3g} on {freedom} degree(s) of freedom: p = {p_value:.3g} by the chi-square law{also}."
    return Note("j_test", "note", fact)


def no_j_test(obstacle: str, insisted: bool) -> Note:
    return Note("no_j_test", "warning" if insisted else "note", f"No J-test: {WHY_NO_J_TEST[obstacle]}.")


# The bootstrap


def bootstrap_draws(
    *, draws: int, failed: int, causes: str, on_bound: int, at_edge: int, years: int, block: int | None, fewest: int
) -> Note:
    """With no `years` only quoted targets were drawn, and with no `block` the draws are by inversion."""
    why = f" ({causes})" if causes else ""
    fact = f"Bootstrap: {failed:,} of {draws:,} draws failed{why}, and {on_bound:,} ended on a bound."
    if at_edge:
        fact += f" {at_edge:,} ran to the edge of existence, and count as they stopped."
    if not years:
        fact += " Quoted targets were drawn from normal laws."
    elif block is not None:
        fact += f" Blocks of {block} years were drawn from {years}."
    else:
        fact += f" Each draw inverts a path of {years} years from the model."
    if draws - failed < fewest:
        return Note("too_few_draws", "warning", fact, f"Intervals need {fewest} draws that succeed.")
    return Note("bootstrap_draws", "warning" if failed or at_edge else "note", fact)


def around_a_failure() -> Note:
    fact = "The bootstrap's intervals are no confidence intervals, since the fit failed."
    advice = "They show only how the closest point of a model that misses moves from sample to sample."
    return Note(NO_CONFIDENCE, "warning", fact, advice, tag=TAGS[NO_CONFIDENCE])


def silent_sample(names: Sequence[str]) -> Note:
    fact = (
        f"A series is constant, so the sample says nothing of {listed(names)}, whose interval is its whole range. "
        "The other intervals span every draw across that range."
    )
    return Note("silent_sample", "warning", fact, about=tuple(names))


def inversion_too_calm(names: Sequence[str], some_have_none: bool) -> Note:
    fact = f"The intervals by inversion for {listed(names)} are too narrow: the data vary more than the model can."
    none = " Those that no active shock moves get no interval." if some_have_none else ""
    advice = (
        f"Their draws spread less than half as far as the sandwich errors.{none} "
        "Prefer inference.bootstrap.method: block for these."
    )
    return Note(NARROW_INTERVALS, "warning", fact, advice, tuple(names), TAGS[NARROW_INTERVALS])


def outside_its_interval(names: Sequence[str]) -> Note:
    fact = (
        f"The estimate of {', '.join(names)} lies outside its interval by inversion, which has none of a long path's "
        "bias or noise."
    )
    return Note("outside_its_interval", "note", fact, about=tuple(names))
