"""Notes on the results that are derived from an estimation as a whole: intervals, sweeps and evaluations."""

from collections.abc import Sequence

from sortcycle.notes import TAGS, US_TARGETS, Note


def wedge_falls_in_recessions() -> Note:
    fact = "The capital wedge is flatter in a recession than in a boom, which raises TFP there."
    advice = "For a wedge that does not change, set z_k_h to the value of z_k_l."
    return Note("wedge_falls_in_recessions", "warning", fact, advice, ("z_k_h",), "wedge falls in recessions")


def draws_left_out(subject: str, count: int, source: str) -> Note:
    fact = f"Intervals for {subject} leave out {count} {source} draw(s) that could not be solved."
    return Note("draws_left_out", "warning", fact, tag="draws left out")


def of_the_starting_estimates(caveat: Note) -> Note:
    """A caveat of the estimates, for a result that changes some of them."""
    return caveat._replace(fact=f"Of the estimates that this starts from: {caveat.fact}")


def no_such_table(name: str) -> Note:
    return Note("no_such_table", "note", f"This scenario has no table `{name}`.", "See docs/results.md.")


def countries_borrow_us_figures(targets: Sequence[str]) -> Note:
    fact = (
        f"Other countries borrow the paper's figures for the United States: the targets {', '.join(targets)}, and "
        "the parameters that are not estimated."
    )
    advice = "Quote a country's own in a scenario of its own."
    return Note(US_TARGETS, "warning", fact, advice, tuple(targets), TAGS[US_TARGETS])


def at_points(note: Note, points: Sequence[int]) -> Note:
    """A note that holds only at some points of a sweep."""
    return note._replace(fact=f"At point {', '.join(map(str, points))}: {note.fact}")


def points_failed(failed: int, points: int) -> Note:
    return Note(
        "points_failed", "warning", f"{failed} of {points} points of the sweep failed: see the column `message`."
    )
