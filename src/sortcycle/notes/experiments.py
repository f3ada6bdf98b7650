"""What the reader of an experiment must be told. `name` is the experiment's, and is empty for one asked in Python."""

from collections.abc import Sequence

from sortcycle.notes import Note
from sortcycle.prose import listed

UNIT_DEPENDENT, UNIT_TAG = "unit_dependent", "depends on the unit"
SCALE = "lambda_x^psi * lambda_theta^(1-psi)"


def _the(name: str) -> str:
    return f"the experiment “{name}”" if name else "the experiment"


def psi_moved_alone() -> Note:
    """By `moments` or `evaluate`."""
    fact = (
        "Moving psi at a given lambda_x has effects whose size, and even sign, depends on the unit of types, which no "
        "data identify."
    )
    advice = f"experiment(psi=...) holds the identified scale {SCALE} fixed, and is the same in every unit."
    return Note(UNIT_DEPENDENT, "warning", fact, advice, ("psi",), UNIT_TAG)


def scale_held_fixed(name: str) -> Note:
    fact = (
        f"In {_the(name)}, lambda_x moves with psi so as to hold the identified scale {SCALE} fixed. The effect of "
        "psi is then the same in every unit of types."
    )
    return Note("scale_held_fixed", "note", fact, "", ("psi", "lambda_x"), "scale held fixed")


def scale_not_held(name: str) -> Note:
    fact = (
        f"In {_the(name)}, psi moves while lambda_x is given, so the size and even the sign of the effects depend on "
        "the unit of types, which no data identify."
    )
    advice = "Leave lambda_x out, or give it as a multiple."
    return Note(UNIT_DEPENDENT, "warning", fact, advice, ("psi", "lambda_x"), UNIT_TAG)


def level_in_units(name: str, moved: Sequence[str], lambda_x: float, lambda_theta: float) -> Note:
    fact = (
        f"In {_the(name)}, the levels of {listed(moved)} are in the unit of types in which lambda_x is {lambda_x:.4g} "
        f"and lambda_theta is {lambda_theta:.4g}. In another unit the same numbers would be another experiment."
    )
    advice = "A multiple, or the name of a parameter such as z_h, means the same in every unit."
    return Note(UNIT_DEPENDENT, "note", fact, advice, tuple(moved), UNIT_TAG)


def exponent_moved(name: str, moved: Sequence[str]) -> Note:
    fact = (
        f"In {_the(name)}, a change in {listed(moved)} also rescales output by a factor that depends on the units in "
        "which capital and labor are counted. The effects on output, wages and welfare include that factor."
    )
    advice = "The shares and the dispersions do not depend on it."
    return Note(UNIT_DEPENDENT, "warning", fact, advice, tuple(moved), UNIT_TAG)


def multiple_of_zero(name: str, moved: str) -> Note:
    fact = f"In {_the(name)}, {moved} is a multiple of its present value. That is 0, so the multiple changes nothing."
    return Note("multiple_of_zero", "warning", fact, f"Give {moved} as a level.", (moved,), "no change")


def growth_left_out(name: str, growth_A: float) -> Note:
    fact = f"In {_the(name)}, A is at rest, though in the model its log has a drift of {growth_A:.2g} a year."
    return Note("growth_left_out", "note", fact, "Set `growth` to keep the drift.", ("growth_A",), "no growth")


def capital_wedge_at_rest(name: str) -> Note:
    fact = f"In {_the(name)}, z reaches z_h while z_k stays at z_k_l, though the model's recessions move both."
    return Note("capital_wedge_at_rest", "note", fact, "Give z_k a path too.", ("z_k",), "z_k at rest")


def capital_eaten(name: str, years: Sequence[int]) -> Note:
    when = f"year {years[0]}" if len(years) == 1 else f"{len(years)} years, of which the first is year {years[0]}"
    fact = f"In {_the(name)}, investment is negative in {when}: the household consumes some of its capital."
    return Note("capital_eaten", "note", fact, tag="negative investment")


def gains_disagree(name: str) -> Note:
    fact = (
        f"Whether {_the(name)} is a gain or a loss depends on the budget. Under the paper's, nobody pays for the "
        "wedges that are subsidies, and nobody receives those that are taxes."
    )
    return Note("gains_disagree", "warning", fact, "Report both gains.", tag="sign depends on the budget")


def unsolved_draws(name: str, unsolved: int, draws: int, reason: str, fill_a_tail: bool) -> Note:
    """`reason` is the error at the first of them."""
    fact = f"The intervals of {_the(name)} leave out {unsolved} of {draws} draws, at which it has no solution."
    if fill_a_tail:
        fact += " Those are more than lie beyond an interval's end, so the intervals may be much too narrow."
    return Note("draws_left_out", "warning", fact, f"At the first of them: {reason}", tag="draws left out")
