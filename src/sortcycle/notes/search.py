"""Notes on the search for the best fit: where it ended, what it misses, and what would reach the targets."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sortcycle.notes import FAILED_FIT, NOT_CONVERGED, ON_A_BOUND, TAGS, Note
from sortcycle.prose import listed

EDGES = {  # by the names of `MomentFunction.edges`
    "revenue": "the equilibrium ceases to exist, as the largest firms take all revenue",
    "returns": "the equilibrium ceases to exist, as alpha + gamma reaches 1",
    "z": "recessions cease to exist, as z_l reaches z_h",
    "z_k": "the capital wedge ceases to rise in a recession, as z_k_l reaches z_k_h",
    "types": "the law of firm types ceases to exist, as rho_theta * lambda_theta_ratio reaches 1",
}

Gaps = Mapping[str, tuple[float, float]]  # by moment, the model's value and the target


class Change(NamedTuple):
    """Of a fixed parameter."""

    parameter: str
    present: float
    value: float

    def __str__(self) -> str:
        return f"{self.parameter} = {self.value:g} (now {self.present:g})"


class Freeing(NamedTuple):
    """What it takes to estimate some fixed parameters."""

    names: Sequence[str]
    possible: bool
    needs_sample_moments: bool

    def __str__(self) -> str:
        it, key = ("it", f"parameters.{self.names[0]}") if len(self.names) == 1 else ("one", "one under parameters")
        if not self.possible:
            return f"Set {key}."
        also = " with estimation.moments: sample" if self.needs_sample_moments else ""
        return f"Set {key}, or add {it} to estimation.free{also}."


class Remedies(NamedTuple):
    """What was found that would reach the targets, or failing that, come closest."""

    beyond_bounds: Mapping[str, float] | None = None  # where parameters go once their bounds give way
    changes: Sequence[Change] = ()  # each of which fits
    freeing: Freeing | None = None  # of the first of those
    closest: tuple[Change, Gaps] | None = None  # with what it still misses


def starts_reached(best: int, starts: int, statuses: str) -> Note:
    return Note("starts_reached", "note", f"{best:,} of {starts:,} starts reached the best value ({statuses}).")


def at_edge(edge: str) -> Note:
    advice = (
        "The values shown are where the search stopped, and are no estimate: they have no errors, intervals, "
        "identified combinations or J-test. Change estimation.weights or the targets, or free other parameters."
    )
    fact = f"The best fit lies at the edge where {EDGES[edge]}."
    return Note(FAILED_FIT, "warning", fact, advice, tag=TAGS[FAILED_FIT])


def on_a_bound(name: str, bound: float, ends_the_model: bool) -> Note:
    if ends_the_model:
        advice = "The model allows it to go no further, so it has no standard error."
    else:
        advice = f"Widen estimation.bounds.{name} to let it go further."
    fact = f"{name} = {bound:g} lies on a bound of the search."
    return Note(ON_A_BOUND, "warning", fact, advice, (name,), TAGS[ON_A_BOUND])


def searches_unmoved(unmoved: int, starts: int, selected_too: bool) -> Note:
    among = ", the selected one among them" if selected_too else ""
    fact = f"{unmoved:,} of {starts:,} searches never moved from their starts{among}."
    return Note("searches_unmoved", "warning", fact, "Check that the targets depend on the free parameters.")


def one_best_start() -> Note:
    fact = "Only one start reached the best value, so a better may exist."
    return Note(NOT_CONVERGED, "warning", fact, "Raise estimation.starts.", tag=TAGS[NOT_CONVERGED])


def unfinished_search_lower(lowest: float, selected: float) -> Note:
    fact = f"A search that did not converge got lower ({lowest:.6g}) than the selected one ({selected:.6g})."
    advice = (
        "Raise estimation.max_iterations; if its status is stalled, it stopped where a targeted moment ceases to "
        "be defined."
    )
    return Note(NOT_CONVERGED, "warning", fact, advice, tag=TAGS[NOT_CONVERGED])


def _against(gaps: Gaps) -> str:
    return listed(f"{name} is {model:.3g} against a target of {target:.3g}" for name, (model, target) in gaps.items())


def _advice_from(remedies: Remedies) -> list[str]:
    if beyond := remedies.beyond_bounds:
        reached = listed(f"{name} = {value:.3g}" for name, value in beyond.items())
        return [f"Wider bounds would mend it, at {reached}: change {listed(f'estimation.bounds.{n}' for n in beyond)}."]
    if remedies.changes:
        first, *others = map(str, remedies.changes)
        also = [f"So would {listed(others, 'or')}."] if others else []
        return [f"The fixed parameter {first} would reach the targets.", *also, str(remedies.freeing)]
    sentences = ["No one fixed parameter was found that reaches every target."]
    if remedies.closest:
        change, left = remedies.closest
        sentences.append(f"The closest is {change}, where {_against(left)}.")
    return [*sentences, "Free several parameters, activate another shock, change estimation.weights or drop a target."]


def failed_fit(missed: Gaps, on_bound: Mapping[str, float], remedies: Remedies) -> Note:
    held = [f"{name} at its bound of {at:g}" for name, at in on_bound.items()]
    cause = [f"The search could come no closer, with {listed(held)}."] if held else []
    fact, advice = f"The fit failed: in the model, {_against(missed)}.", " ".join([*cause, *_advice_from(remedies)])
    return Note(FAILED_FIT, "warning", fact, advice, tuple(missed), TAGS[FAILED_FIT])


def unmoved_target(name: str, model: float, target: float, fixed: Freeing, shocks: Sequence[str]) -> Note:
    """`fixed` has the fixed parameters that would move it, and `shocks` the idle shocks."""
    if fixed.names:
        advice = f"The fixed {listed(fixed.names)} would move it. {fixed} Or drop the target."
    elif shocks:
        advice = (
            f"No fixed parameter moves it either. A shock to {listed(shocks, 'or')} would: add it to shocks.active, "
            "or drop the target."
        )
    else:
        advice = "No fixed parameter or other shock moves it either. Drop the target."
    fact = f"No free parameter moves {name}, which stays at {model:.3g} against a target of {target:.3g}."
    return Note("unmoved_target", "warning", fact, advice, (name,), "unmoved target")
